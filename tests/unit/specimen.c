#include "specimen.h"

#include <stdio.h>
#include <string.h>

enum { LARGEST_FILE = 1 << 16 };

static specimen load(const char *bytes, size_t size, const linden_load_options *options) {
    linden_error error;
    specimen made = {.plant = linden_load(bytes, size, options, &error)};
    if (!made.plant)
        fail_msg("%d:%d: %s", error.line, error.column, error.message);
    made.growing = linden_default_grow_options(made.plant);
    made.skinning = linden_default_skin_options();
    return made;
}

specimen specimen_from_text(const char *text) {
    linden_load_options options = linden_default_load_options();
    return load(text, strlen(text), &options);
}

/* 0 if it is missing or doesn't fit. */
static size_t read_file(const char *path, char *bytes) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return 0;
    size_t size = fread(bytes, 1, LARGEST_FILE, file);
    fclose(file);
    return size < LARGEST_FILE ? size : 0;
}

static bool read_beside(void *user, const char *name, const char **bytes, size_t *size) {
    static char included[LARGEST_FILE];
    const char *main_path = user;
    char path[512];
    snprintf(path, sizeof path, "%.*s/%s", (int)(strrchr(main_path, '/') - main_path), main_path,
             name);
    *bytes = included;
    *size = read_file(path, included);
    return *size > 0;
}

specimen specimen_from_file(const char *path, uint32_t threads) {
    static char bytes[LARGEST_FILE];
    size_t size = read_file(path, bytes);
    if (size == 0)
        fail_msg("can't read %s", path);
    linden_load_options options = linden_default_load_options();
    options.include = read_beside;
    options.user = (void *)path;
    options.threads = threads;
    return load(bytes, size, &options);
}

static void check(const specimen *self, const char *fault) {
    if (fault)
        fail_msg("%s at %g iterations, detail %g: %s", linden_describe(self->plant)->name,
                 self->growing.iterations, self->skinning.detail, fault);
}

const linden_surface *specimen_build(specimen *self) {
    linden_error error;
    self->skeleton = linden_grow(self->plant, &self->growing, &error);
    check(self, self->skeleton ? skeleton_fault(self->skeleton) : error.message);
    self->mesh = linden_skin(self->plant, &self->skinning, &error);
    check(self, self->mesh ? mesh_fault(self->mesh) : error.message);
    if (self->growing.iterations == floor(self->growing.iterations))
        check(self, collapsed_faces(&self->mesh->surface) ? "a face has no area" : NULL);
    return &self->mesh->surface;
}

specimen specimen_built(const char *text) {
    specimen made = specimen_from_text(text);
    specimen_build(&made);
    return made;
}

vec3 vertex_at(const linden_surface *surface, size_t index) {
    const float *at = &surface->positions[3 * index];
    return (vec3){at[0], at[1], at[2]};
}

size_t triangle_count(const linden_surface *surface) {
    return surface->corner_count - 2 * surface->face_count;
}

size_t mesh_triangle_count(const linden_mesh *mesh) {
    size_t count = triangle_count(&mesh->surface);
    for (size_t i = 0; i < mesh->organs.count; i++)
        count += triangle_count(&mesh->prototypes[mesh->organs.kinds[i]].surface);
    return count;
}

static vec3 area_of(const linden_surface *surface, size_t face) {
    double area[3];
    face_area_vector(surface, face, area);
    return (vec3){area[0], area[1], area[2]};
}

vec3 face_normal(const linden_surface *surface, size_t face) {
    return vec_unit(area_of(surface, face), (vec3){0, 0, 0});
}

double polygon_area(int sides, double radius) {
    return sides * radius * radius * sin(2 * PI / sides) / 2;
}

double surface_area(const linden_surface *surface) {
    double sum = 0;
    for (size_t face = 0; face < surface->face_count; face++)
        sum += vec_length(area_of(surface, face));
    return sum;
}

double enclosed_volume(const linden_surface *surface) {
    double sum = 0;
    for (size_t face = 0; face < surface->face_count; face++) {
        int32_t first = surface->face_starts[face], end = surface->face_starts[face + 1];
        for (int32_t at = first; at < end; at++)
            sum +=
                vec_dot(vertex_at(surface, surface->corner_vertices[at]), area_of(surface, face)) /
                (3 * (end - first));
    }
    return sum;
}

size_t open_edge_count(const linden_surface *surface) {
    /* By the invariants, every edge has one corner or two. */
    return 2 * surface->edge_count - surface->corner_count;
}

void check_near(double found, double expected, double tolerance, const char *file, int line) {
    if (!(fabs(found - expected) <= tolerance))
        fail_msg("%s:%d: %.9g is not within %g of %.9g", file, line, found, tolerance, expected);
}
