#include "invariants.h"

#include <math.h>
#include <stdlib.h>

static bool all_finite(const float *items, size_t count) {
    for (size_t i = 0; items && i < count; i++)
        if (!isfinite(items[i]))
            return false;
    return true;
}

static bool none_negative(const float *items, size_t count) {
    for (size_t i = 0; items && i < count; i++)
        if (items[i] < 0)
            return false;
    return all_finite(items, count);
}

static bool all_below(const int32_t *items, size_t count, size_t bound) {
    for (size_t i = 0; i < count; i++)
        if (items[i] < 0 || (size_t)items[i] >= bound)
            return false;
    return true;
}

static void *zeros(size_t count, size_t size) {
    void *items = calloc(count + 1, size);
    if (!items)
        abort();
    return items;
}

static float dot(const float *a, const float *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static const char *organs_fault(const linden_organs *organs, size_t kind_count) {
    size_t count = organs->count;
    if (!all_below(organs->kinds, count, kind_count))
        return "an organ's kind is out of range";
    if (!all_finite(organs->positions, 3 * count) || !all_finite(organs->stretches, 3 * count) ||
        !all_finite(organs->colors, 3 * count) || !none_negative(organs->sizes, count) ||
        !none_negative(organs->tints, count) || !none_negative(organs->flex, count))
        return "an organ has a number that is negative or not finite";
    for (size_t i = 0; i < count; i++) {
        const float *heading = &organs->headings[3 * i], *up = &organs->ups[3 * i];
        if (!(fabsf(dot(heading, heading) - 1) + fabsf(dot(up, up) - 1) + fabsf(dot(heading, up)) <
              1e-3F))
            return "an organ's frame is not orthonormal";
    }
    return NULL;
}

const char *skeleton_fault(const linden_skeleton *skeleton) {
    if (!all_finite(skeleton->vertices, 3 * skeleton->vertex_count) ||
        !none_negative(skeleton->radii, skeleton->edge_count))
        return "the skeleton has a negative radius or a number that is not finite";
    if (!all_below(skeleton->edges, 2 * skeleton->edge_count, skeleton->vertex_count))
        return "a skeleton edge's vertex is out of range";
    bool *is_used = zeros(skeleton->vertex_count, sizeof *is_used), is_forest = true;
    for (size_t i = 0; i < skeleton->edge_count && is_forest; i++) {
        is_used[skeleton->edges[2 * i]] = true;
        is_forest = !is_used[skeleton->edges[2 * i + 1]];
        is_used[skeleton->edges[2 * i + 1]] = true;
    }
    free(is_used);
    return is_forest ? organs_fault(&skeleton->organs, skeleton->kind_count)
                     : "a skeleton edge ends at a vertex that an earlier one has used";
}

static const char *range_fault(const linden_surface *s, size_t material_count) {
    if (!all_finite(s->positions, 3 * s->vertex_count) ||
        !all_finite(s->uvs, 2 * s->corner_count) || !all_finite(s->colors, 4 * s->vertex_count))
        return "a position, UV or colour is not finite";
    if (!none_negative(s->radii, s->vertex_count) || !none_negative(s->orders, s->vertex_count) ||
        !none_negative(s->births, s->vertex_count) || !none_negative(s->flex, s->vertex_count))
        return "an attribute is negative or not finite";
    if (!all_below(s->edges, 2 * s->edge_count, s->vertex_count) ||
        !all_below(s->corner_vertices, s->corner_count, s->vertex_count) ||
        !all_below(s->corner_edges, s->corner_count, s->edge_count) ||
        !all_below(s->face_materials, s->face_count, material_count))
        return "an index is out of range";
    if (s->face_starts[0] != 0 || (size_t)s->face_starts[s->face_count] != s->corner_count)
        return "the faces don't cover the corners";
    for (size_t face = 0; face < s->face_count; face++)
        if (s->face_starts[face + 1] - s->face_starts[face] < 3)
            return "a face has fewer than three corners";
    return NULL;
}

/* `ways` has a bit for each direction in which an edge has been walked, and `last_faces` is 1
 * more than the latest face that each vertex is in. */
static const char *face_fault(const linden_surface *s, size_t face, uint8_t *ways,
                              size_t *last_faces) {
    int32_t first = s->face_starts[face], end = s->face_starts[face + 1];
    for (int32_t at = first; at < end; at++) {
        int32_t from = s->corner_vertices[at];
        int32_t to = s->corner_vertices[at + 1 < end ? at + 1 : first];
        const int32_t *ends = &s->edges[2 * (size_t)s->corner_edges[at]];
        uint8_t way = ends[0] == from && ends[1] == to   ? 1
                      : ends[0] == to && ends[1] == from ? 2
                                                         : 0;
        if (last_faces[from] == face + 1)
            return "a face repeats a vertex";
        if (way == 0)
            return "a corner's edge doesn't lead to the next corner";
        if (ways[s->corner_edges[at]] & way)
            return "two faces wind the same way along an edge";
        ways[s->corner_edges[at]] |= way;
        last_faces[from] = face + 1;
    }
    return NULL;
}

/* Sorts the edges by their lower vertex, by counting. */
static bool repeats_an_edge(const linden_surface *s) {
    size_t *starts = zeros(s->vertex_count + 1, sizeof *starts);
    size_t *last_lows = zeros(s->vertex_count, sizeof *last_lows);
    int32_t *highs = zeros(s->edge_count, sizeof *highs);
    const int32_t *ends = s->edges;
    for (size_t i = 0; i < 2 * s->edge_count; i += 2)
        starts[ends[i + (ends[i] > ends[i + 1])]]++;
    for (size_t i = 1; i <= s->vertex_count; i++)
        starts[i] += starts[i - 1];
    for (size_t i = 0; i < 2 * s->edge_count; i += 2)
        highs[--starts[ends[i + (ends[i] > ends[i + 1])]]] = ends[i + (ends[i] <= ends[i + 1])];
    bool repeats = false;
    for (size_t low = 0; low < s->vertex_count; low++) {
        for (size_t i = starts[low]; i < starts[low + 1]; i++) {
            repeats = repeats || last_lows[highs[i]] == low + 1;
            last_lows[highs[i]] = low + 1;
        }
    }
    free(starts);
    free(last_lows);
    free(highs);
    return repeats;
}

const char *surface_fault(const linden_surface *surface, size_t material_count) {
    const char *fault = range_fault(surface, material_count);
    if (fault)
        return fault;
    uint8_t *ways = zeros(surface->edge_count, sizeof *ways);
    size_t *last_faces = zeros(surface->vertex_count, sizeof *last_faces);
    for (size_t face = 0; !fault && face < surface->face_count; face++)
        fault = face_fault(surface, face, ways, last_faces);
    for (size_t i = 0; !fault && i < surface->edge_count; i++)
        fault = ways[i] ? NULL : "an edge is in no face";
    for (size_t i = 0; !fault && i < surface->vertex_count; i++)
        fault = last_faces[i] ? NULL : "a vertex is in no face";
    free(ways);
    free(last_faces);
    return !fault && repeats_an_edge(surface) ? "two edges join the same vertices" : fault;
}

const char *mesh_fault(const linden_mesh *mesh) {
    const char *fault = surface_fault(&mesh->surface, mesh->material_count);
    if (!fault && !all_finite(mesh->grain, 3 * mesh->surface.vertex_count))
        return "the grain is not finite";
    for (size_t i = 0; !fault && i < mesh->prototype_count; i++)
        fault = surface_fault(&mesh->prototypes[i].surface, mesh->material_count);
    return fault ? fault : organs_fault(&mesh->organs, mesh->prototype_count);
}

void face_area_vector(const linden_surface *surface, size_t face, double area[3]) {
    const int32_t *vertices = &surface->corner_vertices[surface->face_starts[face]];
    const float *origin = &surface->positions[3 * (size_t)vertices[0]];
    area[0] = area[1] = area[2] = 0;
    for (int32_t i = 2; i < surface->face_starts[face + 1] - surface->face_starts[face]; i++) {
        double a[3], b[3];
        for (size_t k = 0; k < 3; k++) {
            a[k] = (double)surface->positions[3 * (size_t)vertices[i - 1] + k] - origin[k];
            b[k] = (double)surface->positions[3 * (size_t)vertices[i] + k] - origin[k];
        }
        area[0] += (a[1] * b[2] - a[2] * b[1]) / 2;
        area[1] += (a[2] * b[0] - a[0] * b[2]) / 2;
        area[2] += (a[0] * b[1] - a[1] * b[0]) / 2;
    }
}

size_t collapsed_faces(const linden_surface *surface) {
    size_t count = 0;
    for (size_t face = 0; face < surface->face_count; face++) {
        double area[3];
        face_area_vector(surface, face, area);
        count += area[0] == 0 && area[1] == 0 && area[2] == 0;
    }
    return count;
}
