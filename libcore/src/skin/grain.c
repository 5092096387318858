/* The grain: coordinates for a solid bark texture. Each tube is an upright cylinder there. A
 * trunk's has a girth of one for each repeat of its UVs, and a branch's is in proportion to its
 * parent's, but at least one. It touches its parent's from inside, along the line where it leaves,
 * so the pattern runs up the parent and on under the branch. */
#include "skin/wood.h"

#include <string.h>

static void follow_parent(const wood *self, stem *own, int32_t first, const stem *parent) {
    const bark_span *start = &self->bark.items[first];
    const bark_span *fork = &self->bark.items[self->links.items[first].below];
    if (self->style.bark_repeats == 0 && fork->radius > 0)
        own->grain_girth =
            (float)larger(parent->grain_girth * smaller(start->radius / fork->radius, 1), 1);
    vec3 leaving = widen(self->leavings.items[first]);
    vec3 outward = vec_unit((vec3){leaving.x, leaving.y, 0}, (vec3){0, 0, 0});
    vec3 origin = vec_along(widen(parent->grain_origin), outward,
                            (parent->grain_girth - own->grain_girth) / (2 * PI));
    origin.z += (fork->base + fork->length) * parent->grain_girth - start->base * own->grain_girth;
    if (start->radius > 0 && fork->radius > start->radius) {
        /* The two are to agree where the branch comes out, and not at its root. */
        double buried = (fork->radius - start->radius) / larger(vec_dot(leaving, outward), 0.3);
        origin.z +=
            buried / (2 * PI) *
            (leaving.z * parent->grain_girth / fork->radius - own->grain_girth / start->radius);
    }
    own->grain_origin = narrow(origin);
}

void lay_grain(wood *self) {
    stem *stems = self->joins.stems.items;
    for (size_t i = 0; i < self->tubes.count; i++) {
        int32_t first = tube_first_edge(self, &self->tubes.items[i]);
        int32_t host = wood_host(self, wood_fullest(self, first), first);
        int32_t parent = host < 0 ? -1 : self->seats.items[host].tube;
        stems[i].grain_girth = (float)bark_repeats(self, first);
        if (parent >= 0 && (size_t)parent < i)
            follow_parent(self, &stems[i], first, &stems[parent]);
    }
}

void pad_grain(context *ctx, wood *self, size_t vertex_count) {
    float3_array *grain = &self->joins.grain;
    array_resize(ctx, grain, vertex_count);
    memset(&grain->items[self->size.vertices], 0,
           (vertex_count - self->size.vertices) * sizeof *grain->items);
}
