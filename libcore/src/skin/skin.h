/* The mesher: from a stage of growth to faces and instances. */
#ifndef LINDEN_SKIN_H
#define LINDEN_SKIN_H

#include "skeleton/pose.h"

typedef enum tube_style { TUBE_CONTINUOUS, TUBE_JOINTED, TUBE_FLAT } tube_style;

/* What a grammar says about its own surface. */
typedef struct skin_style {
    tube_style tube; /* TUBE_FLAT and `twists` need a pose that `has_lefts` */
    bool has_caps;
    bool twists;              /* rings roll with the turtle */
    bool is_faceted;          /* polygons are shaded flat */
    int sides;                /* 0 to choose by radius and detail */
    int bark_repeats;         /* around a tube; 0 to choose by radius */
    double smoothing;         /* 0 keeps the skeleton's corners; 1 curves limbs and welds forks */
    int32_t polygon_material; /* tubes have material 0 */
} skin_style;

/* Smooth wood has welded forks, and a grain. */
static inline bool is_smooth(const skin_style *style) {
    return style->smoothing > 0 && style->tube == TUBE_CONTINUOUS;
}

/* One kind of organ: a built-in shape, or the mesh of an included grammar. */
typedef struct skin_kind {
    const char *name;
    int shape;                     /* from shape_find, or -1 */
    const linden_surface *surface; /* if there is no shape */
    int32_t material;              /* of the shape, or added to the surface's own indices */
} skin_kind;

typedef struct skin_input {
    stage stage;
    skin_style style;
    size_t kind_count;
    const skin_kind *kinds;
    size_t own_kind_count; /* the first are the grammar's; the options have added the rest */
} skin_input;

/* Buffers and the plan of the latest stage, kept from call to call. */
typedef struct skinner skinner;

skinner *skinner_new(context *ctx);

/* Fills in all of `mesh` but its materials and time. The options are finite and not negative.
 * Style and kinds change only together with the stage's stamp. */
void skin_stage(context *ctx, skinner *self, const skin_input *input,
                const linden_skin_options *options, linden_mesh *mesh);

#endif
