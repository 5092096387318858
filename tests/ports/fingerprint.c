/* Prints a hash of every bit of each named grammar's mesh, grown and between two ages. */
#include "../../libcore/cli/files.h"
#include "linden.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct origin {
    const char *path;
    file_text included;
} origin;

static bool include(void *user, const char *name, const char **bytes, size_t *size) {
    origin *from = user;
    bool is_found = read_beside(from->path, name, &from->included);
    *bytes = from->included.bytes;
    *size = from->included.size;
    return is_found;
}

/* FNV-1a, over an array of `count` four-byte numbers that may be absent. */
static void mix(uint64_t *hash, const void *array, size_t count) {
    const unsigned char *bytes = array;
    for (size_t i = 0; bytes && i < 4 * count; i++)
        *hash = (*hash ^ bytes[i]) * UINT64_C(0x100000001b3);
}

static void mix_surface(uint64_t *hash, const linden_surface *surface) {
    mix(hash, surface->positions, 3 * surface->vertex_count);
    mix(hash, surface->colors, 4 * surface->vertex_count);
    mix(hash, surface->flex, surface->vertex_count);
    mix(hash, surface->edges, 2 * surface->edge_count);
    mix(hash, surface->corner_vertices, surface->corner_count);
    mix(hash, surface->uvs, 2 * surface->corner_count);
}

static void mix_mesh(uint64_t *hash, const linden_mesh *mesh) {
    const linden_organs *organs = &mesh->organs;
    mix_surface(hash, &mesh->surface);
    mix(hash, mesh->grain, 3 * mesh->surface.vertex_count);
    mix(hash, organs->positions, 3 * organs->count);
    mix(hash, organs->headings, 3 * organs->count);
    mix(hash, organs->ups, 3 * organs->count);
    mix(hash, organs->sizes, organs->count);
    mix(hash, organs->tints, organs->count);
    for (size_t i = 0; i < mesh->prototype_count; i++)
        mix_surface(hash, &mesh->prototypes[i].surface);
}

static bool mix_plant(uint64_t *hash, linden_plant *plant, linden_error *error) {
    linden_grow_options growing = linden_default_grow_options(plant);
    linden_skin_options skinning = linden_default_skin_options();
    for (int age = 0; age < 2; age++) {
        const linden_mesh *mesh =
            linden_grow(plant, &growing, error) ? linden_skin(plant, &skinning, error) : NULL;
        if (!mesh)
            return false;
        mix_mesh(hash, mesh);
        growing.iterations -= 0.625;
    }
    return true;
}

static bool print_fingerprint(const char *path) {
    origin from = {.path = path};
    file_text text = {0};
    linden_error error = {.message = "can't be read"};
    linden_load_options options = linden_default_load_options();
    options.include = include;
    options.user = &from;
    linden_plant *plant =
        read_file(path, &text) ? linden_load(text.bytes, text.size, &options, &error) : NULL;
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    bool is_grown = plant && mix_plant(&hash, plant, &error);
    if (is_grown)
        printf("%016" PRIx64 " %s\n", hash, path);
    else
        fprintf(stderr, "%s: %s\n", path, error.message);
    linden_free(plant);
    free(text.bytes);
    free(from.included.bytes);
    return is_grown;
}

int main(int count, char **paths) {
    for (int i = 1; i < count; i++)
        if (!print_fingerprint(paths[i]))
            return 1;
    return 0;
}
