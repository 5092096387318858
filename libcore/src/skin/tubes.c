/* Builds the planned tubes, on all threads. */
#include "base/parallel.h"
#include "skin/stitch.h"
#include "skin/writer.h"

/* Of a collar without rings. Were it as thick as its parent, a corner could lie in line with an
 * edge of the hole, and the face between them would have no area. */
static const double NECK_SWELLING = 1.03;

typedef struct tube_job {
    const wood *wood;
    int first_pose, end_pose;
    vertex_data *poses[3];
    surface *out; /* NULL if the faces are there already */
} tube_job;

static void write_stem(const wood *self, int32_t index, int in_pose, vertex_writer *writer) {
    const tube *which = &self->tubes.items[index];
    const stem *own = writer->stem = &self->joins.stems.items[index];
    uint32_t collar_rings = own->weld.parent >= 0 ? own->weld.collar_rings : 0;
    if (collar_rings > 0)
        write_collar(self, index, in_pose, writer);
    spine path = spine_of(self, index, in_pose);
    for (uint32_t i = collar_rings; i < own->row_count; i++) {
        const row *at = &self->joins.rows.items[own->first_row + i];
        section ring = spine_section(&path, at->station);
        if (i == 0 && own->weld.parent >= 0) {
            ring.across = narrow(vec_scale(widen(ring.across), NECK_SWELLING));
            ring.beside = narrow(vec_scale(widen(ring.beside), NECK_SWELLING));
        }
        write_ring(writer, &ring, which->sides, at->lost_corners);
    }
    for (uint32_t i = 0; i < pole_count(which); i++)
        write_ring(writer, &path.rings[which->ring_count + i], 1, 0);
}

static void stitch_batch(void *shared, size_t first, size_t end) {
    const tube_job *job = shared;
    for (size_t t = first; t < end; t++)
        stitch_tube(job->wood, (int32_t)t, job->poses[job->wood->tubes.items[t].measured_in],
                    job->out);
}

static void place_batch(void *shared, size_t first, size_t end) {
    const tube_job *job = shared;
    const wood *self = job->wood;
    bool has_welds = is_smooth(&self->style);
    for (size_t t = first; t < end; t++) {
        const tube *which = &self->tubes.items[t];
        for (int i = job->first_pose; i < job->end_pose; i++) {
            vertex_writer writer = {.wood = self,
                                    .in = self->surveys[i].pose,
                                    .vertices = job->poses[i],
                                    .out = i == which->measured_in ? job->out : NULL,
                                    .at = which->first_vertex};
            if (has_welds)
                write_stem(self, (int32_t)t, i, &writer);
            else
                trace_tube(self, which, i, &writer, NULL);
        }
        /* While its marks are still in the cache. */
        if (!has_welds && job->out)
            stitch_batch(shared, t, t + 1);
    }
}

void build_tubes(context *ctx, wood *self, surface *out, vertex_data *const poses[2]) {
    bool has_welds = is_smooth(&self->style);
    surface_resize(ctx, out, self->size);
    for (int i = 0; i < self->pose_count; i++)
        vertex_data_resize(ctx, poses[i], self->size.vertices);
    array_resize(ctx, &self->marks, self->size.vertices);
    array_resize(ctx, &self->joins.grain, has_welds ? self->size.vertices : 0);
    tube_job job = {self, 0, self->pose_count, {poses[END], poses[START]}, out};
    parallel_for(ctx, self->tubes.count, 4 * (uint64_t)self->size.vertices, place_batch, &job);
    if (has_welds)
        parallel_for(ctx, self->tubes.count, 4 * (uint64_t)self->size.vertices, stitch_batch, &job);
}

void move_tubes(context *ctx, wood *self, vertex_data *vertices) {
    if (is_smooth(&self->style))
        pose_welds(ctx, self, NOW);
    parallel_for(ctx, self->tubes.count, 4 * (uint64_t)self->size.vertices, place_batch,
                 &(tube_job){self, NOW, NOW + 1, {[NOW] = vertices}, NULL});
}
