/* Meshes that the artist picked, and what a plant may ask about them. */
#ifndef LINDEN_SCENE_H
#define LINDEN_SCENE_H

#include "skeleton/pose.h"

/* A spatial index over triangles. All zeros is an empty one. */
typedef struct solid {
    ARRAY(struct solid_node) nodes;
    ARRAY(struct solid_triangle) triangles;
} solid;

typedef struct scene {
    solid avoid, stay_inside;
    double way_in; /* the solid_way_in() of `stay_inside` */
} scene;

static inline bool solid_is_empty(const solid *self) {
    return self->triangles.count == 0;
}

static inline bool scene_is_empty(const scene *self) {
    return solid_is_empty(&self->avoid) && solid_is_empty(&self->stay_inside);
}

/* Copies the triangles. Any that are not finite are left out. */
void solid_build(context *ctx, solid *self, linden_triangles triangles);

/* True inside any of the closed meshes, which may overlap. An open sheet has no inside. */
bool solid_contains(context *ctx, const solid *self, vec3 point);

/* The height to which a plant at the origin must grow to get in: just above where a straight stem
 * would enter, or else just above the surface's lowest point. Minus infinity if it is empty. */
double solid_way_in(context *ctx, const solid *self);

/* The nearest point of the surface, which must not be empty. */
vec3 solid_nearest(context *ctx, const solid *self, vec3 point);

/* The share of the way at which the line first meets the surface, or more than 1. */
double solid_first_hit(context *ctx, const solid *self, vec3 from, vec3 to);

/* Writes `from` to `to` without the wood, organs and polygons that the scene forbids. */
void scene_prune(context *ctx, const scene *self, const pose *from, pose *to);

#endif
