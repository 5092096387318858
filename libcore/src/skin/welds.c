/* Plans smooth wood, from the trunk outward: a tube's neck is settled before its own holes are. */
#include "base/parallel.h"
#include "skin/seam.h"

/* Thinner branches, in units of the floats' resolution, are too fine for a collar. */
static const double FINEST_RADIUS = 40;

spine spine_of(const wood *self, int32_t index, int in_pose) {
    const tube *which = &self->tubes.items[index];
    uint32_t first = self->joins.stems.items[index].first_section;
    return (spine){.rings = &self->joins.sections[in_pose].items[first],
                   .stations = &self->joins.stations.items[first],
                   .circle = wood_circle(self, which->sides),
                   .sides = which->sides,
                   .last_band = (int32_t)which->ring_count - 2};
}

spine parent_spine(const wood *self, const weld *fork, int in_pose) {
    spine made = spine_of(self, fork->parent, in_pose);
    made.band = fork->band;
    return made;
}

static weld propose_weld(const wood *self, int32_t index) {
    const tube *own = &self->tubes.items[index];
    const survey *in = &self->surveys[own->measured_in];
    int32_t first = tube_first_edge(self, own), host = wood_host(self, in, first);
    double radius = in->limbs.items[first].base_radius;
    if (host < 0 || has_root_pole(own) || self->seats.items[host].tube >= index ||
        radius <=
            larger(self->detail.finest_weld * wood_size(self), FINEST_RADIUS * in->resolution))
        return (weld){.parent = -1};
    seat on = self->seats.items[host];
    return (weld){.parent = on.tube, .band = (int32_t)on.ring - 1, .radius = radius * self->scale};
}

static void list_stems(context *ctx, wood *self) {
    joinery *joins = &self->joins;
    array_resize(ctx, &joins->stems, self->tubes.count);
    size_t sections = 0;
    for (int32_t i = 0; i < (int32_t)self->tubes.count; i++) {
        const tube *which = &self->tubes.items[i];
        stem *made = &joins->stems.items[i];
        *made = (stem){(uint32_t)sections, .first_branch = -1, .weld = propose_weld(self, i)};
        sections += which->ring_count + pole_count(which);
        if (made->weld.parent < 0)
            continue;
        made->next_branch = joins->stems.items[made->weld.parent].first_branch;
        joins->stems.items[made->weld.parent].first_branch = i;
    }
    array_resize(ctx, &joins->stations, sections);
}

typedef struct trace_job {
    const wood *wood;
    int first_pose, end_pose;
} trace_job;

static void measure_stations(const wood *self, const tube *which, uint32_t first) {
    double *stations = &self->joins.stations.items[first];
    stations[0] = 0;
    for (uint32_t i = 1; i < which->ring_count; i++) {
        double length = 0;
        for (int in_pose = 0; in_pose < self->pose_count; in_pose++) {
            const section *ring = &self->joins.sections[in_pose].items[first + i];
            length += vec_length(vec_sub(widen(ring->centre), widen(ring[-1].centre)));
        }
        stations[i] = stations[i - 1] + larger(length, 1e-9 * stations[i - 1] + 1e-100);
    }
}

static void trace_batch(void *shared, size_t first, size_t end) {
    const trace_job *job = shared;
    const wood *self = job->wood;
    for (size_t t = first; t < end; t++) {
        uint32_t at = self->joins.stems.items[t].first_section;
        for (int i = job->first_pose; i < job->end_pose; i++)
            trace_tube(self, &self->tubes.items[t], i, NULL, &self->joins.sections[i].items[at]);
        if (job->first_pose == END)
            measure_stations(self, &self->tubes.items[t], at);
    }
}

static void trace_spines(context *ctx, wood *self, int first_pose, int end_pose) {
    for (int i = first_pose; i < end_pose; i++)
        array_resize(ctx, &self->joins.sections[i], self->joins.stations.count);
    parallel_for(ctx, self->tubes.count, 20 * (uint64_t)self->joins.stations.count, trace_batch,
                 &(trace_job){self, first_pose, end_pose});
}

static void measure_batch(void *shared, size_t first, size_t end) {
    const wood *self = shared;
    for (size_t t = first; t < end; t++) {
        weld *fork = &self->joins.stems.items[t].weld;
        if (fork->parent >= 0 && !measure_footprint(self, (int32_t)t, fork))
            fork->parent = -1;
    }
}

static void count_stem(wood *self, int32_t index) {
    tube *which = &self->tubes.items[index];
    const stem *own = &self->joins.stems.items[index];
    extent taken = tube_extent(which, own->row_count);
    size_t vertex = self->size.vertices, edges = self->size.edges;
    for (uint32_t i = 0; i < own->row_count; i++) {
        row *at = &self->joins.rows.items[own->first_row + i];
        at->first_vertex = (uint32_t)vertex;
        at->first_edge = (uint32_t)edges;
        size_t corners = (size_t)count_bits(at->lost_corners);
        size_t lines = (size_t)count_bits(at->lost_sides) + (size_t)count_bits(at->lost_rails);
        size_t faces = (size_t)count_bits(at->lost_faces);
        vertex += which->sides - corners;
        edges += 2 * (size_t)which->sides - lines;
        taken = (extent){taken.vertices - corners, taken.edges - lines, taken.faces - faces,
                         taken.corners - 4 * faces};
    }
    if (own->weld.parent >= 0)
        taken = extent_add(taken, seam_extent(self, index));
    reserve_tube(self, which, taken);
}

/* A branch that has yet to come out of its parent would pull a pit into it. It waits as a point on
 * the surface. */
static void tuck_in_buds(context *ctx, wood *self, int in_pose) {
    for (int32_t i = 0; i < (int32_t)self->tubes.count; i++) {
        const tube *which = &self->tubes.items[i];
        const stem *own = &self->joins.stems.items[i];
        if (own->weld.parent < 0 || which->measured_in == in_pose)
            continue;
        spine parent = parent_spine(self, &own->weld, in_pose), branch = spine_of(self, i, in_pose);
        section neck = spine_section(&branch, own->weld.neck);
        work_add(ctx, 20);
        if (neck.radius > 0 && spine_locate(&parent, widen(neck.centre)).depth >= 1)
            continue;
        float3 bud = narrow(spine_point(&parent, patch_middle(fitted_footprint(&own->weld))));
        section *rings = &self->joins.sections[in_pose].items[own->first_section];
        for (uint32_t k = 0; k < which->ring_count + pole_count(which); k++) {
            rings[k].centre = bud;
            rings[k].across = rings[k].beside = (float3){0, 0, 0};
            rings[k].radius = 0;
        }
    }
}

void plan_welds(context *ctx, wood *self) {
    check_extent(ctx, self->size);
    list_stems(ctx, self);
    lay_grain(self);
    trace_spines(ctx, self, 0, self->pose_count);
    parallel_for(ctx, self->tubes.count, 200 * (uint64_t)self->tubes.count, measure_batch, self);
    stem *stems = self->joins.stems.items;
    weld_list branches = {.is_scratch = true};
    self->joins.rows.count = 0;
    self->size = (extent){0};
    for (int32_t i = 0; i < (int32_t)self->tubes.count; i++) {
        branches.count = 0;
        for (int32_t at = stems[i].first_branch; at >= 0; at = stems[at].next_branch)
            if (stems[at].weld.parent >= 0)
                *array_push(ctx, &branches) = &stems[at].weld;
        if (branches.count > 0)
            share_out_holes(ctx, self, i, &branches);
        lay_rows(ctx, self, i, &branches);
        count_stem(self, i);
    }
    array_free(ctx, &branches);
    for (int i = 0; i < self->pose_count; i++)
        tuck_in_buds(ctx, self, i);
}

void pose_welds(context *ctx, wood *self, int in_pose) {
    trace_spines(ctx, self, in_pose, in_pose + 1);
    tuck_in_buds(ctx, self, in_pose);
}
