/* Grows and skins a grammar for a test, which fails at any error or broken invariant. */
#ifndef LINDEN_SPECIMEN_H
#define LINDEN_SPECIMEN_H

#include "base/vector.h"
#include "invariants.h"

#include <stdarg.h>

#include <cmocka.h>

typedef struct specimen {
    linden_plant *plant;
    linden_grow_options growing;
    linden_skin_options skinning;
    const linden_skeleton *skeleton;
    const linden_mesh *mesh;
} specimen;

/* These leave the options at their defaults. A file's includes are read from beside it. */
specimen specimen_from_text(const char *text);
specimen specimen_from_file(const char *path, uint32_t threads);

/* Grows and skins it with the options as they now are. */
const linden_surface *specimen_build(specimen *self);

specimen specimen_built(const char *text);

vec3 face_normal(const linden_surface *surface, size_t face);
vec3 vertex_at(const linden_surface *surface, size_t index);
size_t triangle_count(const linden_surface *surface);

/* With all instances. */
size_t mesh_triangle_count(const linden_mesh *mesh);

double surface_area(const linden_surface *surface);

/* Of a closed surface; negative if its faces look inward. */
double enclosed_volume(const linden_surface *surface);

/* Edges with a face on one side only. */
size_t open_edge_count(const linden_surface *surface);

/* Of a regular polygon with its corners at that radius. */
double polygon_area(int sides, double radius);

#define assert_near(found, expected, tolerance)                                                    \
    check_near(found, expected, tolerance, __FILE__, __LINE__)
void check_near(double found, double expected, double tolerance, const char *file, int line);

#endif
