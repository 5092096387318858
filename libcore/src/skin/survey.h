/* What the mesher measures along a pose before it plans any face: a twist-free frame, a smooth
 * taper and flex for each edge. All of it depends on that pose alone, so a stage ends in the shape
 * that the next one starts with. */
#ifndef LINDEN_SURVEY_H
#define LINDEN_SURVEY_H

#include "skin/skin.h"

/* An edge's neighbours, or -1. They are the same in both poses of a stage. */
typedef struct edge_link {
    int32_t below; /* the edge that it stands on */
    int32_t next;  /* the edge that carries its axis on */
} edge_link;

typedef ARRAY(edge_link) link_array;

typedef struct limb {
    float3 direction, normal; /* unit, at right angles */
    float length;             /* 0 if too short to have a direction */
    float base_radius, tip_radius;
    float fork;     /* the radius of the thickest side branch at its tip */
    float flex;     /* at its tip, before `flex_scale` */
    int32_t host;   /* itself, or if it has no length the nearest edge below that has; or -1 */
    int32_t origin; /* the vertex that its length is measured from */
} limb;

/* Lengths and radii are in the pose's units. */
typedef struct survey {
    const pose *pose;
    ARRAY(limb) limbs;
    double size;       /* the longest side of its bounding box */
    double resolution; /* the least distance that its floats can be trusted to show */
    float flex_scale;
} survey;

/* In smooth wood, an axis that ends in a fork goes on in its thickest branch. */
void link_edges(context *ctx, const pose *from, const skin_style *style, link_array *links);

void survey_pose(context *ctx, survey *self, const pose *from, const edge_link *links,
                 const skin_style *style, double thickness);

/* Where blending would turn rings so far that a tube closed up, gives `start` the frames of
 * `end`. */
void survey_align(survey *start, const survey *end, const edge_link *links);

/* Whether more than a few edges turn through about a right angle, or more. */
bool survey_swings(const survey *start, const survey *end);

float survey_flex_at(const survey *self, const edge_link *links, anchor on);

static inline bool starts_axis(const edge_link *links, int32_t index) {
    return links[index].below < 0 || links[links[index].below].next != index;
}

static inline vec3 limb_base(const survey *self, int32_t index) {
    return widen(self->pose->vertices.items[self->limbs.items[index].origin]);
}

static inline float limb_girth(const limb *self) {
    return self->base_radius > self->tip_radius ? self->base_radius : self->tip_radius;
}

/* Carries `normal` along by the least rotation that takes the unit `from` to the unit `to`. */
static inline vec3 transport(vec3 normal, vec3 from, vec3 to) {
    double closeness = 1 + vec_dot(from, to);
    if (closeness < 1e-4)
        return vec_across(to, normal);
    return vec_along(normal, vec_add(from, to), -vec_dot(normal, to) / closeness);
}

#endif
