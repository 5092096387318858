/* Shares out a tube's surface among its branches. The thickest choose first. Where two want the
 * same faces, each gives way by the other's share of their wood. */
#include "skin/wood.h"

#include <stdlib.h>

/* Branches on either side, along the tube, that one is tried against; and how often. */
enum { NEIGHBOURS = 24, MOST_ROUNDS = 6 };

/* The share of its footprint that a hole keeps, however crowded it is. */
static const double SMALLEST_HOLE = 0.4;

typedef struct parent_tube {
    wood *wood;
    int sides;
    range room; /* stations that holes may take */
} parent_tube;

static int32_t index_of(const wood *self, const weld *fork) {
    return (int32_t)((const stem *)((const char *)fork - offsetof(stem, weld)) -
                     self->joins.stems.items);
}

static double least_size(const weld *fork, int axis) {
    double size = SMALLEST_HOLE * range_size(fork->footprint.spans[axis]);
    return axis == AROUND ? larger(floor(size), 1) : size;
}

/* A collar's rim must lie inside its hole. Without a rim, the hole's own edge is the rim. */
static range first_columns(const weld *fork, int sides) {
    range wanted = fork->footprint.spans[AROUND];
    double middle = range_middle(wanted), size = range_size(wanted);
    double inset = has_rim(fork) ? -0.2 * smaller(size, 1) : 0.5 + 0.125 * size;
    range made = {floor(wanted.low + inset), ceil(wanted.high - inset)};
    if (made.high <= made.low || (has_rim(fork) && sides < ROUND_SIDES))
        made = (range){floor(middle), floor(middle) + 1};
    while (range_size(made) > floor(0.7 * sides))
        made = range_middle(made) > middle ? (range){made.low, made.high - 1}
                                           : (range){made.low + 1, made.high};
    return made;
}

static bool open_hole(const parent_tube *self, weld *fork) {
    range wanted = fork->footprint.spans[ALONG], room = self->room;
    double margin = has_rim(fork) ? 0.15 * range_size(wanted) : 0;
    double least = least_size(fork, ALONG);
    fork->hole.spans[AROUND] = first_columns(fork, self->sides);
    fork->hole.spans[ALONG] = (range){clamp(wanted.low - margin, room.low, room.high - least),
                                      clamp(wanted.high + margin, room.low + least, room.high)};
    return range_size(room) >= least;
}

static bool ranges_overlap(range a, range b) {
    return a.low < b.high && b.low < a.high;
}

/* If they overlap, turns the newcomer by whole turns so that their numbers do. */
static bool holes_overlap(const weld *settled, weld *comer, int sides, double *turned) {
    range own = comer->hole.spans[AROUND], other = settled->hole.spans[AROUND];
    *turned = sides * floor((range_middle(other) - range_middle(own)) / sides + 0.5);
    return ranges_overlap(settled->hole.spans[ALONG], comer->hole.spans[ALONG]) &&
           ranges_overlap(other, (range){own.low + *turned, own.high + *turned});
}

static range mirrored(range self, double way) {
    return way > 0 ? self : (range){-self.high, -self.low};
}

/* One way to part two holes. */
typedef struct parting {
    int axis;
    range settled, comer;
    double cost;
} parting;

/* The newcomer goes above on that axis if `way` is 1, and below if it is -1. */
static parting part_along(const parent_tube *self, const weld *settled, const weld *comer,
                          double turned, int axis, double way) {
    double shift = axis == AROUND ? turned : 0;
    range own = comer->hole.spans[axis];
    range low = mirrored(settled->hole.spans[axis], way);
    range high = mirrored((range){own.low + shift, own.high + shift}, way);
    double ratio = settled->radius / comer->radius;
    double border =
        mix(mirrored(settled->footprint.spans[axis], way).high,
            mirrored(comer->footprint.spans[axis], way).low + way * shift, 1 / (1 + ratio * ratio));
    border = axis == AROUND ? way * floor(way * border + 0.501) : border;
    border = clamp(border, larger(low.low + least_size(settled, axis), high.low), low.high);
    double cost = ratio * (low.high - border) / range_size(settled->footprint.spans[axis]) +
                  (border - high.low) / range_size(comer->footprint.spans[axis]);
    own = mirrored((range){border, larger(high.high, border + least_size(comer, axis))}, way);
    /* A hole must not leave the tube, or turn away from its branch. */
    double facing = way * (range_middle(comer->footprint.spans[axis]) + shift);
    if (axis == ALONG ? own.low < self->room.low || own.high > self->room.high
                      : border - facing > self->sides / 14.0)
        cost = INFINITY;
    return (parting){axis, mirrored((range){low.low, border}, way),
                     (range){own.low - shift, own.high - shift}, cost};
}

static bool part_holes(const parent_tube *self, weld *settled, weld *comer, double turned,
                       bool may_turn) {
    parting best = part_along(self, settled, comer, turned, ALONG, 1);
    for (int i = 1; i < (may_turn ? 4 : 2); i++) {
        parting next =
            part_along(self, settled, comer, turned, i < 2 ? ALONG : AROUND, i % 2 ? -1 : 1);
        best = next.cost < best.cost ? next : best;
    }
    if (best.cost == INFINITY)
        return false;
    settled->hole.spans[best.axis] = best.settled;
    comer->hole.spans[best.axis] = best.comer;
    return true;
}

/* Two collars would pass through each other if either ended before the branches have parted. */
static void clear_neck(const wood *self, weld *fork, const weld *rival) {
    int32_t index = index_of(self, fork);
    int in_pose = self->tubes.items[index].measured_in;
    spine own = spine_of(self, index, in_pose);
    spine other = spine_of(self, index_of(self, rival), in_pose);
    for (int step = 0; step < 12 && rival->radius > 0.5 * fork->radius; step++) {
        section neck = spine_section(&own, fork->neck);
        if (spine_locate(&other, widen(neck.centre)).depth > 1 + fork->radius / rival->radius)
            return;
        fork->neck =
            smaller(spine_advance(&own, fork->neck, 0.5 * fork->radius), fork->farthest_neck);
    }
}

/* `settled` marks those of the list that have their holes. */
static bool find_room(const parent_tube *self, const weld_list *branches, const bool *settled,
                      size_t rank) {
    weld *comer = branches->items[rank];
    size_t first = rank > NEIGHBOURS ? rank - NEIGHBOURS : 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        bool has_moved = false;
        for (size_t i = first; i < branches->count && i <= rank + NEIGHBOURS; i++) {
            double turned;
            if (!settled[i] || !holes_overlap(branches->items[i], comer, self->sides, &turned))
                continue;
            if (!part_holes(self, branches->items[i], comer, turned, round < 2))
                return false;
            clear_neck(self->wood, comer, branches->items[i]);
            clear_neck(self->wood, branches->items[i], comer);
            has_moved = true;
        }
        if (!has_moved)
            return true;
    }
    return false;
}

static int compare_places(const void *left, const void *right) {
    const weld *a = *(weld *const *)left, *b = *(weld *const *)right;
    double gap = range_middle(a->footprint.spans[ALONG]) - range_middle(b->footprint.spans[ALONG]);
    return gap != 0 ? (gap > 0) - (gap < 0) : (a > b) - (a < b);
}

static int compare_radii(const void *left, const void *right) {
    weld *const *a = *(weld *const *const *)left, *const *b = *(weld *const *const *)right;
    double gap = (*b)->radius - (*a)->radius;
    return gap != 0 ? (gap > 0) - (gap < 0) : (a > b) - (a < b);
}

void share_out_holes(context *ctx, wood *self, int32_t parent, const weld_list *branches) {
    const weld *own = &self->joins.stems.items[parent].weld;
    spine trunk = spine_of(self, parent, END);
    parent_tube host = {self, trunk.sides, {own->parent >= 0 ? own->neck : 0, spine_end(&trunk)}};
    qsort(branches->items, branches->count, sizeof *branches->items, compare_places);
    weld ***order = memory_scratch(ctx, branches->count, sizeof *order);
    bool *settled = memory_scratch(ctx, branches->count, sizeof *settled);
    for (size_t i = 0; i < branches->count; i++)
        order[i] = &branches->items[i];
    qsort(order, branches->count, sizeof *order, compare_radii);
    for (size_t i = 0; i < branches->count; i++) {
        size_t rank = (size_t)(order[i] - branches->items);
        settled[rank] = open_hole(&host, *order[i]) && find_room(&host, branches, settled, rank);
        if (!settled[rank])
            (*order[i])->parent = -1;
        work_add(ctx, 100);
    }
    memory_free(ctx, settled);
    memory_free(ctx, order);
}

patch fitted_footprint(const weld *fork) {
    patch made;
    for (int axis = AROUND; axis <= ALONG; axis++) {
        range wanted = fork->footprint.spans[axis], hole = fork->hole.spans[axis];
        double size = smaller(range_size(wanted), range_size(hole));
        if (!has_rim(fork)) {
            made.spans[axis] = hole;
            continue;
        }
        /* A rim too near the hole's edge would make slivers, whose normals are unsound. */
        double margin = axis == AROUND ? smaller(0.15 * size, 0.3) : 0.08 * size;
        range room = {hole.low + margin, hole.high - margin};
        made.spans[axis] = (range){clamp(wanted.low, room.low, room.high - 0.6 * size),
                                   clamp(wanted.high, room.low + 0.6 * size, room.high)};
    }
    return made;
}

bool settle_neck(wood *self, int32_t index) {
    weld *fork = &self->joins.stems.items[index].weld;
    int in_pose = self->tubes.items[index].measured_in;
    spine parent = parent_spine(self, fork, in_pose), branch = spine_of(self, index, in_pose);
    spot wanted = patch_middle(fork->footprint), given = patch_middle(fitted_footprint(fork));
    double moved = vec_length(vec_sub(spine_point(&parent, wanted), spine_point(&parent, given)));
    fork->neck = smaller(spine_advance(&branch, fork->neck, 1.5 * moved), fork->farthest_neck);
    section neck = spine_section(&branch, fork->neck), under = spine_section(&parent, given.along);
    vec3 offset = section_offset(&under, spine_way(&parent, given.around));
    vec3 way = vec_sub(widen(neck.centre), vec_add(widen(under.centre), offset));
    return moved < 4 * fork->radius + under.radius && vec_dot(way, offset) > 0 &&
           vec_dot(way, widen(neck.tangent)) > 0.3 * vec_length(way);
}
