/* Welded forks. A rectangle of faces is cut out of the parent, and a collar runs from the hole's
 * edge to a ring of the branch that stands clear of the parent: its neck. All of it is planned
 * in stations, so the same faces serve every pose of a stage. */
#ifndef LINDEN_WELDS_H
#define LINDEN_WELDS_H

#include "skin/spine.h"

typedef struct wood wood;
typedef struct vertex_writer vertex_writer;

typedef struct range {
    double low, high;
} range;

enum { AROUND, ALONG };

/* With fewer sides, a tube's edges are too sharp for a collar's rim to lie across one. */
enum { ROUND_SIDES = 6 };

/* A rectangle of spots. */
typedef struct patch {
    range spans[2];
} patch;

typedef struct weld {
    int32_t parent;             /* its tube, or -1 if the branch is not welded */
    int32_t band;               /* of the parent, near the fork */
    uint32_t low_row, high_row; /* of the hole, among all rows */
    uint8_t collar_rings;       /* between the hole and the neck */
    double radius;              /* of the branch, in the mesh's units */
    double neck, farthest_neck; /* stations of the branch */
    patch footprint;            /* around the oval that its collar would cover */
    spot core;                  /* the share of that, each way, that the branch itself covers */
    double skew;                /* how far below its middle the oval is widest */
    sine_cosine top;            /* the side of the branch that faces the parent's tip */
    patch hole;                 /* whole sides around */
} weld;

/* A ring of the finished tube. The masks have a bit for each side, or the corner before it. */
typedef struct row {
    double station;
    uint64_t lost_corners, lost_sides;
    uint64_t lost_rails, lost_faces;   /* from here to the next row */
    uint32_t first_vertex, first_edge; /* its sides come first, then its rails */
} row;

/* What a tube has besides, in smooth wood. */
typedef struct stem {
    uint32_t first_section;
    uint32_t first_row, row_count; /* with its collar's rings */
    int32_t first_branch, next_branch;
    float3 grain_origin;
    float grain_girth;
    weld weld;
} stem;

typedef struct joinery {
    ARRAY(stem) stems;          /* one a tube */
    ARRAY(section) sections[3]; /* in each pose: every tube's rings and poles */
    double_array stations;      /* one a section */
    ARRAY(row) rows;
    float3_array grain; /* per vertex */
} joinery;

/* The welds on one tube. */
typedef ARRAY(weld *) weld_list;

static inline double range_size(range self) {
    return self.high - self.low;
}

static inline double range_middle(range self) {
    return (self.low + self.high) / 2;
}

static inline spot patch_middle(patch self) {
    return (spot){range_middle(self.spans[AROUND]), range_middle(self.spans[ALONG])};
}

/* The first ring of a collar lies on the parent. */
static inline bool has_rim(const weld *fork) {
    return fork->collar_rings > 0;
}

/* Most masks are empty, and x86-64's baseline has no instruction for this. */
static inline int32_t count_bits(uint64_t mask) {
    int32_t count = 0;
    for (; mask; mask &= mask - 1)
        count++;
    return count;
}

static inline bool has_bit(uint64_t mask, int32_t side) {
    return mask >> side & 1;
}

/* The place of a side among those that are not lost. */
static inline int32_t rank_among(uint64_t lost, int32_t side) {
    return side - count_bits(lost & (((uint64_t)1 << side) - 1));
}

static inline int32_t row_vertex(const row *self, int32_t side) {
    return (int32_t)self->first_vertex + rank_among(self->lost_corners, side);
}

static inline int32_t row_side(const row *self, int32_t side) {
    return (int32_t)self->first_edge + rank_among(self->lost_sides, side);
}

static inline int32_t row_rail(const row *self, int32_t sides, int32_t side) {
    return (int32_t)self->first_edge + sides - count_bits(self->lost_sides) +
           rank_among(self->lost_rails, side);
}

/* welds.c. Plans the forks of the planned tubes, and counts the mesh again. */
void plan_welds(context *ctx, wood *self);

/* Makes the tubes' sections in a pose that the plan has not seen. */
void pose_welds(context *ctx, wood *self, int in_pose);

spine spine_of(const wood *self, int32_t index, int in_pose);
spine parent_spine(const wood *self, const weld *fork, int in_pose);

/* footprints.c. Finds a branch's footprint and neck. False if it can't be welded. */
bool measure_footprint(const wood *self, int32_t index, weld *fork);

/* Where a corner of the branch's rings lands: on the collar's rim, or with `inward` 1 where the
 * bare branch would come out. */
spot on_oval(const weld *fork, const patch *fitted, sine_cosine way, double inward);

/* holes.c. Gives the branches of a tube holes that don't overlap, or gives them up. */
void share_out_holes(context *ctx, wood *self, int32_t parent, const weld_list *branches);

/* The part of its hole that a weld's footprint is fitted into. */
patch fitted_footprint(const weld *fork);

/* Lengthens the collar by as much as its hole had to move. False if that is too far. */
bool settle_neck(wood *self, int32_t index);

/* rows.c. Adds the tube's rows, and cuts the holes out of them. */
void lay_rows(context *ctx, wood *self, int32_t index, const weld_list *branches);

/* collars.c. Writes the rings of a welded branch's collar. */
void write_collar(const wood *self, int32_t index, int in_pose, vertex_writer *writer);

/* grain.c. Finds each stem's cylinder. */
void lay_grain(wood *self);
void pad_grain(context *ctx, wood *self, size_t vertex_count);

#endif
