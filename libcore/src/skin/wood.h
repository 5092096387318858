/* The wood of one stage: its surveys, and the plan of its tubes. */
#ifndef LINDEN_WOOD_H
#define LINDEN_WOOD_H

#include "skin/detail.h"
#include "skin/welds.h"

/* The stage's poses. Only wood that swings is surveyed as it is now. */
enum { END, START, NOW };
enum { MOST_SIDES = 64 };

/* Where an edge lies in the bark's texture. Lengths are in turns: one is the girth there. */
typedef struct bark_span {
    double base; /* along its axis */
    float length;
    float radius; /* that its repeats are chosen by */
} bark_span;

/* A joint that keeps a ring: the tip of an edge, or for a tube's first knot the base. */
typedef struct knot {
    int32_t edge;
    int32_t first_edge; /* of the span that ends here */
    uint8_t pieces;     /* of that span */
    bool is_sharp;      /* has a ring on either side as well */
} knot;

typedef enum root_kind {
    ROOT_OPEN,   /* free, or hidden in the parent */
    ROOT_CAPPED, /* free, and closed flat */
    ROOT_FOOTED, /* the same, with a second ring that keeps the cap out of the side's shading */
    ROOT_NECKED, /* narrowed to fit in the parent */
    ROOT_DOMED
} root_kind;

typedef enum tip_kind { TIP_OPEN, TIP_POINTED, TIP_DOMED } tip_kind;

/* Its vertices are its rings from the root up, then the root's pole, then the tip's. In smooth
 * wood its rows take the place of its rings. */
typedef struct tube {
    uint32_t first_knot, knot_count, ring_count;
    uint32_t first_vertex, first_edge, first_face, first_corner;
    uint8_t sides, root, tip;
    uint8_t measured_in; /* END, or START if it is gone by then */
} tube;

/* Where an edge's tip is in the plan. */
typedef struct seat {
    int32_t tube;  /* -1 if it is in none */
    uint32_t ring; /* of that tube: the first at or past it */
} seat;

struct wood {
    skin_style style;
    detail detail;
    double scale;
    int pose_count; /* 1 at a whole age, when there is only END */
    link_array links;
    survey surveys[3];
    bool swings; /* turns too far in this stage for rings to be blended */

    ARRAY(bark_span) bark;
    float3_array leavings; /* per edge of smooth wood: its direction in its parent's frame */
    float_array rolls;     /* per edge if the style `twists`: turns from its normal to its left */
    bool is_pinned;

    ARRAY(tube) tubes;
    ARRAY(knot) knots;
    ARRAY(seat) seats;
    joinery joins; /* of smooth wood */
    extent size;
    ARRAY(float2) marks; /* per vertex, its place in the bark */

    /* The corners of a ring of n sides start at n(n-1)/2. */
    sine_cosine circles[MOST_SIDES * (MOST_SIDES + 1) / 2];
};

static inline const sine_cosine *wood_circle(const wood *self, int sides) {
    return &self->circles[sides * (sides - 1) / 2];
}

static inline bool has_root_pole(const tube *self) {
    return self->root == ROOT_CAPPED || self->root == ROOT_FOOTED || self->root == ROOT_DOMED;
}

static inline uint32_t pole_count(const tube *self) {
    return (uint32_t)has_root_pole(self) + (self->tip != TIP_OPEN);
}

/* With that many rings, and no holes. */
static inline extent tube_extent(const tube *self, size_t rings) {
    size_t sides = self->sides, poles = pole_count(self);
    return (extent){rings * sides + poles, (2 * rings - 1 + poles) * sides,
                    (rings - 1 + poles) * sides, (4 * (rings - 1) + 3 * poles) * sides};
}

static inline double wood_size(const wood *self) {
    return larger(self->surveys[END].size, self->surveys[self->pose_count - 1].size);
}

static inline int32_t tube_first_edge(const wood *self, const tube *which) {
    return self->knots.items[which->first_knot].edge;
}

/* The edge with a length that an edge stands on, or -1. */
static inline int32_t wood_host(const wood *self, const survey *in, int32_t index) {
    int32_t below = self->links.items[index].below;
    return below < 0 ? -1 : in->limbs.items[below].host;
}

/* Whether an edge shows in either pose. */
static inline bool wood_shows(const wood *self, int32_t index) {
    for (int i = 0; i < self->pose_count; i++) {
        const limb *at = &self->surveys[i].limbs.items[index];
        if (at->length > 0 && limb_girth(at) > 0)
            return true;
    }
    return false;
}

/* The pose to take an edge's measure from. */
static inline const survey *wood_fullest(const wood *self, int32_t index) {
    bool is_gone = self->pose_count == 2 && self->surveys[END].limbs.items[index].length == 0;
    return &self->surveys[is_gone ? START : END];
}

/* bark.c. `pinned` may be NULL. */
void lay_bark(context *ctx, wood *self, const pose *pinned, double thickness);
int bark_repeats(const wood *self, int32_t index);

/* plan.c. Fills in the tubes, knots, seats and sizes. */
void plan_tubes(context *ctx, wood *self);

/* The radius of the largest ring that fits inside the tip of an edge. */
double room_inside(const wood *self, const survey *in, int32_t host);

/* Gives the tube its place in the mesh, after those before it. */
void reserve_tube(wood *self, tube *which, extent taken);

/* rings.c. Traces a tube's rings and then its poles in one pose: into the mesh if there is a
 * writer, and otherwise into `sections`. */
void trace_tube(const wood *self, const tube *which, int in_pose, vertex_writer *writer,
                section *sections);

/* tubes.c and ribbons.c. Make `out` the wood, with its vertices in each pose in `poses`. */
void build_tubes(context *ctx, wood *self, surface *out, vertex_data *const poses[2]);
size_t count_ribbons(const wood *self);
void build_ribbons(context *ctx, const wood *self, surface *out, vertex_data *const poses[2]);

/* Places the same tubes' vertices in the pose NOW. */
void move_tubes(context *ctx, wood *self, vertex_data *vertices);

#endif
