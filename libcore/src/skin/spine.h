/* A tube as a row of cross-sections, and the coordinates that these give its surface. */
#ifndef LINDEN_SPINE_H
#define LINDEN_SPINE_H

#include "skin/surface.h"

/* In the mesh's units. Corner i of n is at centre + across cos(i/n turn) + beside sin(i/n turn). */
typedef struct section {
    float3 centre, across, beside;
    float3 tangent; /* unit */
    float radius, flex;
    float2 mark; /* in the bark, in turns: its roll, and its place along the tube */
    int32_t edge;
} section;

/* A place on a tube's faces. `around` counts sides from corner 0, and may pass a whole turn.
 * `along` is a station: the length from the root, summed over the poses of the stage, so that it
 * names the same wood in each. */
typedef struct spot {
    double around, along;
} spot;

/* One tube in one pose. Each look-up starts from the band of the last. */
typedef struct spine {
    const section *rings;
    const double *stations; /* of the rings, strictly rising */
    const sine_cosine *circle;
    int32_t sides, last_band, band;
} spine;

/* The spot that a point lies over. */
typedef struct bearing {
    spot over;
    double depth; /* 0 on the axis, 1 on the faces */
} bearing;

static inline vec3 section_offset(const section *self, sine_cosine way) {
    return vec_along(vec_scale(widen(self->across), way.cos), widen(self->beside), way.sin);
}

static inline vec3 section_point(const section *self, sine_cosine way) {
    return vec_add(widen(self->centre), section_offset(self, way));
}

static inline double spine_end(const spine *self) {
    return self->stations[self->last_band + 1];
}

section spine_section(spine *self, double station);

/* A point of the polygon that joins the unit circle's corners. */
sine_cosine spine_way(const spine *self, double around);

vec3 spine_point(spine *self, spot at);

/* The station that lies `distance` further on, or the last. */
double spine_advance(spine *self, double station, double distance);

/* For points near the band of the last look-up. */
bearing spine_locate(spine *self, vec3 point);

#endif
