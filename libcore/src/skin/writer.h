/* Writes a tube's vertices in one pose. */
#ifndef LINDEN_WRITER_H
#define LINDEN_WRITER_H

#include "skin/wood.h"

struct vertex_writer {
    const wood *wood;
    const pose *in;
    const stem *stem; /* NULL unless the wood is smooth */
    vertex_data *vertices;
    surface *out; /* gets what is the same in all poses; NULL in all but one */
    size_t at;    /* the next vertex */
};

/* Not rounded here: gcc 12 drops a rounding that is widened again, and other compilers keep it. */
static inline vec3 grain_at(const stem *self, const section *ring, sine_cosine way) {
    vec3 round = {way.cos * (0.5 / PI), way.sin * (0.5 / PI), ring->mark.v};
    if (ring->mark.u != 0)
        round = vec_rotate(round, (vec3){0, 0, 1}, sincos_degrees(-360.0 * ring->mark.u));
    return vec_along(widen(self->grain_origin), round, self->grain_girth);
}

static inline rgba section_color(const pose *in, const section *ring) {
    return (rgba){in->has_colors ? in->colors.items[ring->edge] : WHITE, 1};
}

/* Everything but the positions and the grain of the vertices from `first` up to the next. */
static inline void describe_vertices(vertex_writer *self, const section *ring, size_t first) {
    const section own = *ring;
    size_t end = self->at;
    for (size_t i = first; i < end; i++) {
        self->vertices->radii.items[i] = own.radius;
        self->vertices->flex.items[i] = own.flex;
    }
    for (size_t i = first; self->vertices->has_colors && i < end; i++)
        self->vertices->colors.items[i] = section_color(self->in, &own);
    for (size_t i = first; self->out && i < end; i++) {
        self->out->orders.items[i] = self->in->orders.items[own.edge];
        self->out->births.items[i] = self->in->births.items[own.edge];
        self->wood->marks.items[i] = own.mark;
    }
}

/* A pole is a ring of one corner. `lost` has a bit for each corner to leave out. */
static inline void write_ring(vertex_writer *self, const section *ring, int count, uint64_t lost) {
    const section own = *ring;
    const sine_cosine *circle = wood_circle(self->wood, count);
    size_t first = self->at, at = first;
    for (int i = 0; i < count; i++) {
        if (has_bit(lost, i))
            continue;
        if (self->stem && self->out)
            self->wood->joins.grain.items[at] =
                narrow(grain_at(self->stem, &own, count > 1 ? circle[i] : (sine_cosine){0, 0}));
        self->vertices->positions.items[at++] = narrow(section_point(&own, circle[i]));
    }
    self->at = at;
    describe_vertices(self, &own, first);
}

#endif
