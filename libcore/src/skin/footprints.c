/* Where a branch comes out of its parent. Its upper and lower sides are followed from its root to
 * the parent's faces; the rest is taken to be an oval, whatever polygons the two are. */
#include "skin/wood.h"

/* A branch that is still inside after this many strides, each 1.5 times both radii, stays loose. */
enum { MOST_STRIDES = 20 };

/* The cosine of the most that a branch may turn on its parent from one pose to the other. */
static const double LEAST_AGREEMENT = 0.7;

typedef struct emergence {
    double station; /* of the branch */
    spot on_parent;
} emergence;

static bearing side_bearing(spine *parent, spine *branch, sine_cosine side, double station) {
    section ring = spine_section(branch, station);
    return spine_locate(parent, section_point(&ring, side));
}

/* Strides out, then closes in by false position. */
static bool find_exit(spine parent, spine branch, sine_cosine side, double stride,
                      emergence *found) {
    range stations = {0, 0}, depths = {0, 0};
    bearing seen = side_bearing(&parent, &branch, side, 0);
    for (int strides = 0; !(seen.depth >= 1); strides++) {
        if (strides == MOST_STRIDES || stations.high == spine_end(&branch))
            return false;
        stations = (range){stations.high, spine_advance(&branch, stations.high, stride)};
        depths.low = seen.depth;
        seen = side_bearing(&parent, &branch, side, stations.high);
    }
    depths.high = seen.depth;
    double station = stations.high;
    for (int round = 0; round < 6 && station > 0 && fabs(seen.depth - 1) > 0.01; round++) {
        station = mix(stations.low, stations.high,
                      clamp((1 - depths.low) / range_size(depths), 0.05, 0.95));
        seen = side_bearing(&parent, &branch, side, station);
        *(seen.depth < 1 ? &stations.low : &stations.high) = station;
        *(seen.depth < 1 ? &depths.low : &depths.high) = seen.depth;
    }
    *found = (emergence){station, seen.over};
    return true;
}

/* `columns` is the width of the bare branch, in sides of the parent. Where it fills a face of a
 * parent that has few, the hole's own edge makes the best rim. */
static int count_collar_rings(int sides, int parent_sides, double columns, bool is_fine) {
    if (parent_sides < ROUND_SIDES && columns > 0.4)
        return 0;
    return is_fine ? 1 : sides < 7 ? 2 : sides < 10 ? 3 : 4;
}

static vec3 in_frame(const section *frame, float3 direction) {
    vec3 unit = vec_unit(widen(direction), (vec3){0, 0, 0}), axis = widen(frame->tangent);
    vec3 normal = vec_across(axis, widen(frame->across));
    return (vec3){vec_dot(unit, normal), vec_dot(unit, vec_cross(axis, normal)),
                  vec_dot(unit, axis)};
}

/* The neck must stand clear in the other pose too, and face the same way on the parent. */
static bool fits_other_pose(const wood *self, int32_t index, weld *fork) {
    section roots[2], necks[2], hosts[2];
    for (int i = END; i <= START; i++) {
        spine parent = parent_spine(self, fork, i), branch = spine_of(self, index, i);
        roots[i] = *branch.rings;
        necks[i] = spine_section(&branch, fork->neck);
        hosts[i] = spine_section(&parent, range_middle(fork->footprint.spans[ALONG]));
        if (necks[i].radius == 0 || hosts[i].radius == 0)
            return true;
    }
    int seen = self->tubes.items[index].measured_in, other = seen == END ? START : END;
    double reach = vec_length(vec_sub(widen(necks[seen].centre), widen(roots[seen].centre))) *
                   (necks[other].radius + hosts[other].radius) /
                   (necks[seen].radius + hosts[seen].radius);
    spine branch = spine_of(self, index, other);
    fork->neck = clamp(spine_advance(&branch, 0, reach), fork->neck, fork->farthest_neck);
    return vec_dot(in_frame(&hosts[END], necks[END].tangent),
                   in_frame(&hosts[START], necks[START].tangent)) > LEAST_AGREEMENT &&
           vec_dot(in_frame(&hosts[END], necks[END].across),
                   in_frame(&hosts[START], necks[START].across)) > LEAST_AGREEMENT;
}

/* The side of a branch that faces its parent's tip. */
static sine_cosine upper_side(const section *root, const section *host) {
    vec3 up = in_frame(root, host->tangent);
    up = vec_unit((vec3){up.x, up.y, 0}, (vec3){1, 0, 0});
    return (sine_cosine){up.y, up.x};
}

/* `width` is the collar's. */
static void outline(const wood *self, weld *fork, spine *parent, spine *branch, range exits,
                    double width) {
    section host = spine_section(parent, range_middle(exits));
    section neck = spine_section(branch, fork->neck);
    spine walker = *parent;
    double facing = spine_locate(&walker, widen(neck.centre)).over.around;
    double share = smaller(fork->radius / host.radius, 1);
    /* In sides; the cubic stands for an arcsine that stops short of a right angle. */
    double per_radius = 1 / sqrt(2 - 2 * parent->circle[1].cos);
    double half = (share + 0.2 * share * share * share) * per_radius;
    double rim = half + smaller(width / host.radius, 0.4) * (1 - 0.4 * share) * per_radius;
    bool is_fine = fork->radius < self->detail.finest_collar * wood_size(self) * self->scale;
    fork->collar_rings =
        (uint8_t)count_collar_rings(branch->sides, parent->sides, 2 * half, is_fine);
    double margin = smaller(spine_advance(parent, exits.low, width) - exits.low, range_size(exits));
    double below = has_rim(fork) ? margin : 0.3 * margin;
    /* From a hole much wider than the branch, a short collar would be a knob. */
    if (!has_rim(fork) && half < 0.5)
        fork->neck =
            smaller(spine_advance(branch, fork->neck, (1.5 - 3 * half) * host.radius / per_radius),
                    fork->farthest_neck);
    fork->footprint =
        (patch){{{facing - rim, facing + rim}, {exits.low - below, exits.high + margin}}};
    fork->core = (spot){half / rim, range_size(exits) / range_size(fork->footprint.spans[ALONG])};
    fork->skew = 0.25 * share * vec_dot(widen(host.tangent), widen(neck.tangent));
}

bool measure_footprint(const wood *self, int32_t index, weld *fork) {
    const tube *own = &self->tubes.items[index];
    spine parent = parent_spine(self, fork, own->measured_in);
    spine branch = spine_of(self, index, own->measured_in);
    spot root = spine_locate(&parent, widen(branch.rings->centre)).over;
    section host = spine_section(&parent, root.along);
    fork->band = parent.band;
    fork->top = upper_side(branch.rings, &host);
    double stride = 1.5 * (host.radius + fork->radius);
    emergence upper, lower;
    if (!find_exit(parent, branch, fork->top, stride, &upper) ||
        !find_exit(parent, branch, (sine_cosine){-fork->top.sin, -fork->top.cos}, stride, &lower))
        return false;
    double outermost = larger(upper.station, lower.station);
    double tip = branch.stations[branch.last_band + (own->tip != TIP_DOMED)];
    range exits = {lower.on_parent.along, upper.on_parent.along};
    if (!(host.radius > 0 && range_size(exits) > 0) ||
        spine_advance(&branch, outermost, 0.3 * fork->radius) >= tip)
        return false;
    double width = fork->radius * mix(1.1, 0.6, smaller(fork->radius / host.radius, 1)) *
                   clamp(self->style.smoothing, 0.2, 1.5);
    fork->farthest_neck = mix(outermost, tip, 0.6);
    fork->neck = smaller(spine_advance(&branch, outermost, width), fork->farthest_neck);
    outline(self, fork, &parent, &branch, exits, width);
    return self->pose_count == 1 || fits_other_pose(self, index, fork);
}

spot on_oval(const weld *fork, const patch *fitted, sine_cosine way, double inward) {
    double up = way.cos * fork->top.cos + way.sin * fork->top.sin;
    double right = way.cos * fork->top.sin - way.sin * fork->top.cos;
    up = (up - fork->skew * right * right) * mix(1, fork->core.along, inward);
    right *= mix(1, fork->core.around, inward);
    return (spot){mix(fitted->spans[AROUND].low, fitted->spans[AROUND].high, (1 + right) / 2),
                  mix(fitted->spans[ALONG].low, fitted->spans[ALONG].high, (1 + up) / 2)};
}
