/* The mesh between generations, and after a change of options. */
#include "specimen.h"

#include "base/random.h"

#include <stdio.h>

static const char *const SAPLING =
    "smooth: 1\npipe: 2.3\nwidth: 0.03\niterations: 6\norgan Leaf = birch\nmodule Bud\naxiom: Bud\n"
    "Bud -> @Wander(9) F(0.3) [&(50) Bud] /(137) @Wander(9) F(0.3) Leaf(0.1) Bud";

static uint64_t hash_faces(const linden_surface *s) {
    uint64_t hash = hash_bytes(0, s->corner_vertices, s->corner_count * sizeof(int32_t));
    return hash_bytes(hash, s->uvs, 2 * s->corner_count * sizeof(float));
}

static uint64_t hash_mesh(const linden_mesh *mesh) {
    const linden_surface *s = &mesh->surface;
    uint64_t hash = hash_bytes(hash_faces(s), s->positions, s->vertex_count * sizeof(float3));
    hash = hash_bytes(hash, mesh->grain, s->vertex_count * sizeof(float3));
    hash = hash_bytes(hash, s->radii, s->vertex_count * sizeof(float));
    return hash_bytes(hash, mesh->organs.sizes, mesh->organs.count * sizeof(float));
}

static void faces_and_bark_hold_within_a_step(void **state) {
    (void)state;
    specimen s = specimen_from_text(SAPLING);
    s.growing.iterations = 4.1;
    uint64_t faces = hash_faces(specimen_build(&s)), stamp = s.mesh->topology_stamp;
    for (int tenths = 2; tenths < 10; tenths++) {
        s.growing.iterations = 4 + tenths / 10.0;
        assert_int_equal(hash_faces(specimen_build(&s)), faces);
        assert_int_equal(s.mesh->topology_stamp, stamp);
    }
    s.growing.iterations = 5.1;
    specimen_build(&s);
    assert_int_not_equal(s.mesh->topology_stamp, stamp);
    linden_free(s.plant);
}

static void the_surface_does_not_pop_at_a_whole_age(void **state) {
    (void)state;
    specimen s = specimen_from_text(SAPLING);
    for (int age = 2; age <= 6; age++) {
        s.growing.iterations = age;
        double area = surface_area(specimen_build(&s));
        for (int way = -1; way <= 1; way += 2) {
            s.growing.iterations = age + way * 1e-3;
            assert_near(surface_area(specimen_build(&s)) / area, 1, 0.03);
        }
    }
    linden_free(s.plant);
}

/* In Hilbert's curve new steps open at right angles inside the old corners. */
static void a_tube_that_swings_keeps_its_girth(void **state) {
    (void)state;
    specimen s = specimen_from_text("sides: 12\ncaps: no\nwidth: 0.02\naxiom: L\n"
                                    "L -> +RF-LFL-FR+\nR -> -LF+RFR+FL-");
    for (int step = 0; step < 10; step++) {
        s.growing.iterations = 2.01 + step / 10.0;
        double area = surface_area(specimen_build(&s));
        assert_near(area / (s.skeleton->length * 12 * 0.02 * sin(PI / 12)), 1, 0.08);
    }
    linden_free(s.plant);
}

/* The bark's V at the corners of the trunk's ring at that height. */
static double bark_at_height(const linden_surface *wood, double height) {
    for (size_t i = 0; i < wood->corner_count; i++)
        if (fabs(vertex_at(wood, wood->corner_vertices[i]).z - height) < 1e-5)
            return wood->uvs[2 * i + 1];
    return NAN;
}

/* A pole that grows a step a year and thickens. In year 8 its first step is 0.8 across. */
static void pinned_bark_stays_on_the_wood(void **state) {
    (void)state;
    specimen s = specimen_from_text("sides: 8\ncaps: no\nbark-repeats: 1\ntube: jointed\n"
                                    "axiom: A\nA -> !(0.1) F A\n!(w) -> !(w + 0.1)");
    s.growing.bark_iterations = 8;
    for (int halves = 4; halves <= 16; halves++) {
        s.growing.iterations = halves / 2.0;
        assert_near(bark_at_height(specimen_build(&s), 1), 1 / (PI * 0.8), 1e-5);
    }
    linden_free(s.plant);
}

/* Whatever was cached, a mesh is the one that a fresh plant gives. */
static void a_mesh_does_not_depend_on_earlier_ones(void **state) {
    (void)state;
    specimen used = specimen_from_text(SAPLING);
    for (uint64_t trial = 0; trial < 150; trial++) {
        double value = floor(4 * random_uniform(trial, 0)) / 3;
        double *const fields[] = {&used.skinning.scale,        &used.skinning.thickness,
                                  &used.skinning.detail,       &used.skinning.leaf_size,
                                  &used.skinning.leaf_density, &used.growing.iterations};
        size_t field = hash_pair(trial, 1) % COUNT_OF(fields);
        *fields[field] = field == 5 ? 3 + 1.5 * value : field < 2 ? value + 0.5 : value;
        used.skinning.realize_organs = trial / 5 % 2;
        specimen fresh = specimen_from_text(SAPLING);
        fresh.growing = used.growing;
        fresh.skinning = used.skinning;
        specimen_build(&used);
        specimen_build(&fresh);
        assert_int_equal(hash_mesh(used.mesh), hash_mesh(fresh.mesh));
        linden_free(fresh.plant);
    }
    linden_free(used.plant);
}

/* Hairpins, steps of no length or width, swellings and crossed polygons, in every style. */
static void awkward_words_make_sound_meshes(void **state) {
    (void)state;
    static const char *const PARTS[] = {
        "F",        "F",         "F(0)",      "F(0.001)", "F(-1)",    "F(30)",    "f",
        "|",        "+",         "+(179)",    "&(20)",    "/(70)",    "!(0)",     "!(2)",
        "!(0.001)", "!",         "[+FA]",     "[F]",      "[|F]",     "[&(5)!F]", "'",
        "A",        "@Taper(0)", "@Taper(1)", "{.f}",     "{.f+f+f}", "{.f|f}",   "{.f+f&f-f-f}"};
    static const char *const TUBES[] = {"continuous", "continuous", "jointed", "flat"};
    for (uint64_t trial = 0; trial < 1500; trial++) {
        char text[600];
        int used =
            snprintf(text, sizeof text, "name: trial %d\ntube: %s\nsmooth: %d\naxiom: A\nA -> ",
                     (int)trial, TUBES[trial % 4], (int)(trial / 4 % 2));
        for (uint64_t i = 0; i < 9; i++)
            used += snprintf(text + used, sizeof text - (size_t)used, "%s",
                             PARTS[hash_pair(trial, i) % COUNT_OF(PARTS)]);
        specimen s = specimen_from_text(text);
        s.skinning.detail = (double)(trial % 3) / 2;
        for (int halves = 3; halves <= 4; halves++) {
            s.growing.iterations = halves / 2.0;
            specimen_build(&s);
        }
        linden_free(s.plant);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faces_and_bark_hold_within_a_step),
        cmocka_unit_test(the_surface_does_not_pop_at_a_whole_age),
        cmocka_unit_test(a_tube_that_swings_keeps_its_girth),
        cmocka_unit_test(pinned_bark_stays_on_the_wood),
        cmocka_unit_test(a_mesh_does_not_depend_on_earlier_ones),
        cmocka_unit_test(awkward_words_make_sound_meshes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
