/* Chooses each tube's sides, the joints that keep a ring, and its ends. A choice holds for both
 * poses of a stage. Runs are merged in one pass, after Zhao and Saalfeld, "Linear-time
 * sleeve-fitting polyline simplification algorithms" (1997). */
#include "skin/wood.h"

/* Shares of the radius by which a merged run may miss a joint's place, and its radius. */
static const double STRAY = 0.1, SWELL = 0.03;

/* Cosines of the sharpest bend that one mitred ring can take, and that a tube can. */
static const double SHARPEST_MITRE = -0.3, HAIRPIN = -0.98;

enum { MOST_PIECES = 6 };

/* The slopes of the lines from a run's start that pass near enough to all of its joints. */
typedef struct sleeve {
    double low, high;
} sleeve;

enum { SLEEVE_RADIUS, SLEEVE_GROWTH = 2, SLEEVE_BARK, SLEEVE_COUNT };

/* The edges since the last knot. */
typedef struct span {
    int32_t first, last;
    double lengths[2];
    double tolerance;
    sleeve sleeves[SLEEVE_COUNT];
} span;

static const limb *limb_in(const wood *self, int which, int32_t index) {
    return &self->surveys[which].limbs.items[index];
}

static bool has_length(const wood *self, int32_t index) {
    return wood_fullest(self, index)->limbs.items[index].length > 0;
}

/* The next edge of the axis that has a length in either pose, or -1. */
static int32_t edge_after(const wood *self, int32_t index) {
    do
        index = self->links.items[index].next;
    while (index >= 0 && !has_length(self, index));
    return index;
}

static double bend_cosine(const wood *self, int32_t from, int32_t to) {
    double least = 1;
    for (int i = 0; i < self->pose_count; i++)
        least = smaller(least, vec_dot(widen(limb_in(self, i, from)->direction),
                                       widen(limb_in(self, i, to)->direction)));
    return least;
}

static int32_t tube_edge_after(const wood *self, int32_t index) {
    int32_t next = self->style.tube == TUBE_JOINTED ? -1 : edge_after(self, index);
    bool goes_on = next >= 0 && wood_shows(self, next) && bend_cosine(self, index, next) > HAIRPIN;
    return goes_on ? next : -1;
}

static double color_change(const pose *in, int32_t from, int32_t to) {
    if (!in->has_colors)
        return 0;
    return vec_length(vec_sub(widen(in->colors.items[from]), widen(in->colors.items[to])));
}

static bool is_sharp(const wood *self, int32_t from, int32_t to) {
    for (int i = 0; i < self->pose_count; i++) {
        const limb *a = limb_in(self, i, from), *b = limb_in(self, i, to);
        if (b->base_radius > 1.01F * a->tip_radius ||
            color_change(self->surveys[i].pose, from, to) > 0.15)
            return true;
    }
    return bend_cosine(self, from, to) < SHARPEST_MITRE;
}

static void start_span(const wood *self, span *run, int32_t first) {
    run->first = run->last = first;
    run->tolerance = INFINITY;
    for (int i = 0; i < 2; i++)
        run->lengths[i] = i < self->pose_count ? limb_in(self, i, first)->length : 0;
    for (int i = 0; i < SLEEVE_COUNT; i++)
        run->sleeves[i] = (sleeve){-INFINITY, INFINITY};
}

/* Narrows the sleeve to pass near (x, y), and says whether it still holds (next_x, next_y). */
static bool sleeve_holds(sleeve *self, double x, double y, double slack, double next_x,
                         double next_y) {
    self->low = larger(self->low, (y - slack) / x);
    self->high = smaller(self->high, (y + slack) / x);
    return next_y >= self->low * next_x && next_y <= self->high * next_x;
}

static bool stays_straight(const wood *self, span *run, int32_t next, double loose) {
    for (int i = 0; i < self->pose_count; i++) {
        const limb *joint = limb_in(self, i, run->last);
        /* A branch must still start inside the tube. */
        double own = larger(STRAY * joint->tip_radius, joint->fork > 0 ? 0 : loose);
        if (joint->tip_radius > 0)
            run->tolerance = smaller(run->tolerance, own);
    }
    for (int i = 0; i < self->pose_count; i++) {
        const pose *in = self->surveys[i].pose;
        vec3 chord = vec_sub(pose_tip(in, (size_t)next), limb_base(&self->surveys[i], run->first));
        double arc = run->lengths[i] + limb_in(self, i, next)->length;
        /* A path stays within the ellipse that its ends and its length define. Lengths are
         * floats, and so a little uncertain. */
        if (arc * arc * (1 - 3e-7) - vec_dot(chord, chord) > 4 * run->tolerance * run->tolerance)
            return false;
    }
    return true;
}

/* Whether radius, growth and bark all change evenly enough for one band of faces. */
static bool stays_even(const wood *self, span *run, int32_t next, double loose, int sides) {
    double x = run->lengths[END] + run->lengths[START], next_x = x;
    for (int i = 0; i < self->pose_count; i++)
        next_x += limb_in(self, i, next)->length;
    for (int i = 0; i < self->pose_count; i++) {
        double base = limb_in(self, i, run->first)->base_radius;
        double here = limb_in(self, i, run->last)->tip_radius;
        if (!sleeve_holds(&run->sleeves[SLEEVE_RADIUS + i], x, here - base,
                          SWELL * here + 0.3 * loose, next_x,
                          limb_in(self, i, next)->tip_radius - base))
            return false;
    }
    if (self->pose_count == 2 &&
        !sleeve_holds(&run->sleeves[SLEEVE_GROWTH], x, run->lengths[END],
                      smaller(run->tolerance, 0.01 * x) + loose, next_x,
                      run->lengths[END] + limb_in(self, END, next)->length))
        return false;
    if (sides <= 4 || loose > 0)
        return true;
    const bark_span *bark = self->bark.items;
    double here = bark[next].base - bark[run->first].base;
    return sleeve_holds(&run->sleeves[SLEEVE_BARK], x, here, self->is_pinned ? 0.01 : 0.2, next_x,
                        here + bark[next].length);
}

static bool can_merge(const wood *self, span *run, int32_t next, int sides) {
    double loose = self->detail.tolerance * wood_size(self);
    if (loose == 0 && (color_change(self->surveys[END].pose, run->first, next) > 0.02 ||
                       (self->style.twists &&
                        fabsf(self->rolls.items[next] - self->rolls.items[run->first]) > 1e-3F)))
        return false;
    return stays_straight(self, run, next, loose) && stays_even(self, run, next, loose, sides);
}

static void choose_knots(context *ctx, wood *self, tube *made, int32_t first, int32_t last) {
    *array_push(ctx, &self->knots) = (knot){first, first, 0, false};
    span run;
    start_span(self, &run, first);
    while (run.last != last) {
        int32_t next = edge_after(self, run.last);
        bool sharp = self->detail.tolerance == 0 && is_sharp(self, run.last, next);
        if (!sharp && can_merge(self, &run, next, made->sides)) {
            for (int i = 0; i < self->pose_count; i++)
                run.lengths[i] += limb_in(self, i, next)->length;
            run.last = next;
        } else {
            *array_push(ctx, &self->knots) = (knot){run.last, run.first, 1, sharp};
            start_span(self, &run, next);
        }
        work_add(ctx, 8);
    }
    *array_push(ctx, &self->knots) = (knot){run.last, run.first, 1, false};
    made->knot_count = (uint32_t)self->knots.count - made->first_knot;
}

static vec3 span_direction(const survey *in, const knot *end) {
    vec3 chord = vec_sub(pose_tip(in->pose, (size_t)end->edge), limb_base(in, end->first_edge));
    return vec_unit(chord, widen(in->limbs.items[end->edge].direction));
}

/* Cuts the spans on either side of each bend into enough pieces to look curved. */
static void curve_spans(wood *self, const tube *made) {
    knot *knots = &self->knots.items[made->first_knot];
    double finest = self->detail.finest_curve * wood_size(self);
    for (int i = 0; i < self->pose_count; i++) {
        const survey *in = &self->surveys[i];
        for (uint32_t k = 1; k + 1 < made->knot_count; k++) {
            if (knots[k].is_sharp || in->limbs.items[knots[k].edge].tip_radius <= finest)
                continue;
            double bend = vec_length(
                vec_sub(span_direction(in, &knots[k]), span_direction(in, &knots[k + 1])));
            uint8_t pieces = (uint8_t)clamp(bend * self->style.smoothing / self->detail.bend + 0.8,
                                            1, MOST_PIECES);
            for (uint32_t side = k; side <= k + 1; side++)
                knots[side].pieces = pieces > knots[side].pieces ? pieces : knots[side].pieces;
        }
    }
}

static int choose_sides(const wood *self, double radius) {
    if (self->style.sides > 0)
        return (int)clamp(self->style.sides, 3, MOST_SIDES);
    double sides = self->detail.side_factor * sqrt(radius / wood_size(self));
    return (int)clamp(sides + 0.5, self->detail.fewest_sides, self->detail.side_factor / 5);
}

double room_inside(const wood *self, const survey *in, int32_t host) {
    if (self->seats.items[host].tube < 0)
        return 0;
    int sides = self->tubes.items[self->seats.items[host].tube].sides;
    /* From the half-angle formula: the distance from a ring's centre to the middle of a side. */
    double inradius = sqrt(0.5 + 0.5 * wood_circle(self, sides)[1].cos);
    return in->limbs.items[host].tip_radius * inradius * (1 - STRAY / 2);
}

static root_kind choose_root(const wood *self, const tube *made, int32_t first) {
    const survey *in = &self->surveys[made->measured_in];
    const limb *own = &in->limbs.items[first];
    int32_t host = wood_host(self, in, first);
    double room = host < 0 ? 0 : room_inside(self, in, host);
    if (room == 0)
        return !self->style.has_caps || own->base_radius == 0 ? ROOT_OPEN
               : made->sides < 6 && self->style.sides == 0    ? ROOT_CAPPED
                                                              : ROOT_FOOTED;
    if (self->style.tube == TUBE_JOINTED)
        return own->base_radius > in->limbs.items[host].tip_radius ? ROOT_DOMED : ROOT_OPEN;
    return own->base_radius > room ? ROOT_NECKED : ROOT_OPEN;
}

static tip_kind choose_tip(const wood *self, const tube *made, int32_t last) {
    bool is_joint = self->style.tube == TUBE_JOINTED && edge_after(self, last) >= 0;
    bool has_girth = false;
    for (int i = 0; i < self->pose_count; i++) {
        is_joint = is_joint || limb_in(self, i, last)->fork > 0;
        has_girth = has_girth || limb_in(self, i, last)->tip_radius > 0;
    }
    if (!has_girth || (!is_joint && !self->style.has_caps))
        return TIP_OPEN;
    return is_joint || made->sides >= 6 ? TIP_DOMED : TIP_POINTED;
}

static void count_rings(wood *self, tube *made) {
    made->ring_count = made->root == ROOT_OPEN || made->root == ROOT_CAPPED ? 1 : 2;
    for (uint32_t k = 1; k < made->knot_count; k++) {
        const knot *at = &self->knots.items[made->first_knot + k];
        made->ring_count += at->pieces + (at->is_sharp ? 2 : 0);
        int32_t end = self->links.items[at->edge].next;
        for (int32_t i = at->first_edge; i != end; i = self->links.items[i].next)
            self->seats.items[i] = (seat){(int32_t)self->tubes.count, made->ring_count - 1};
    }
    made->ring_count += made->tip == TIP_DOMED;
}

void reserve_tube(wood *self, tube *which, extent taken) {
    /* Past the vertex limit these wrap, but then they are never used. */
    which->first_vertex = (uint32_t)self->size.vertices;
    which->first_edge = (uint32_t)self->size.edges;
    which->first_face = (uint32_t)self->size.faces;
    which->first_corner = (uint32_t)self->size.corners;
    self->size = extent_add(self->size, taken);
}

/* Returns its last edge. */
static int32_t plan_tube(context *ctx, wood *self, int32_t first) {
    double girths[2] = {0, 0};
    int32_t last = first;
    for (int32_t at = first; at >= 0; at = tube_edge_after(self, at)) {
        girths[END] = larger(girths[END], limb_girth(limb_in(self, END, at)));
        if (self->pose_count == 2)
            girths[START] = larger(girths[START], limb_girth(limb_in(self, START, at)));
        last = at;
    }
    tube made = {.first_knot = (uint32_t)self->knots.count,
                 .sides = (uint8_t)choose_sides(self, larger(girths[END], girths[START])),
                 .measured_in = girths[END] > 0 ? END : START};
    made.root = (uint8_t)choose_root(self, &made, first);
    made.tip = (uint8_t)choose_tip(self, &made, last);
    choose_knots(ctx, self, &made, first, last);
    if (self->style.smoothing > 0)
        curve_spans(self, &made);
    count_rings(self, &made);
    reserve_tube(self, &made, tube_extent(&made, made.ring_count));
    *array_push(ctx, &self->tubes) = made;
    work_add(ctx, 16);
    return last;
}

void plan_tubes(context *ctx, wood *self) {
    self->tubes.count = self->knots.count = 0;
    self->size = (extent){0};
    array_resize(ctx, &self->seats, self->links.count);
    for (size_t i = 0; i < self->seats.count; i++)
        self->seats.items[i].tube = -1;
    for (int32_t first = 0; first < (int32_t)self->links.count; first++) {
        if (!starts_axis(self->links.items, first))
            continue;
        for (int32_t at = first; at >= 0; at = self->links.items[at].next)
            if (wood_shows(self, at))
                at = plan_tube(ctx, self, at);
    }
    if (is_smooth(&self->style))
        plan_welds(ctx, self);
}
