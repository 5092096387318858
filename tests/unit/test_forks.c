/* Welded forks. Faces that share their vertices share their smooth normals, so a fork has no
 * shading seam if it is one closed surface that doesn't pass through itself. */
#include "specimen.h"

#include <stdio.h>

static const int SIDES[] = {3, 4, 5, 6, 9, 16};

/* Closed, and by Euler's formula one piece without a handle. */
static void assert_one_solid(const specimen *s) {
    const linden_surface *wood = &s->mesh->surface;
    if (open_edge_count(wood) != 0 || wood->vertex_count + wood->face_count != wood->edge_count + 2)
        fail_msg("not one solid at %g:\n%s", s->growing.iterations,
                 linden_describe(s->plant)->text);
}

static double signed_volume(vec3 a, vec3 b, vec3 c, vec3 d) {
    return vec_dot(vec_cross(vec_sub(b, a), vec_sub(c, a)), vec_sub(d, a));
}

static bool pierces(vec3 from, vec3 to, vec3 a, vec3 b, vec3 c) {
    const double least = 1e-9;
    if (signed_volume(a, b, c, from) > -least || signed_volume(a, b, c, to) < least)
        return false;
    return signed_volume(from, to, a, b) > least && signed_volume(from, to, b, c) > least &&
           signed_volume(from, to, c, a) > least;
}

static size_t crossing_count(const linden_surface *wood) {
    size_t count = 0;
    for (size_t face = 0; face < wood->face_count; face++) {
        const int32_t *corners = &wood->corner_vertices[wood->face_starts[face]];
        for (int32_t k = 2; k < wood->face_starts[face + 1] - wood->face_starts[face]; k++) {
            vec3 a = vertex_at(wood, corners[0]), b = vertex_at(wood, corners[k - 1]);
            vec3 c = vertex_at(wood, corners[k]);
            for (size_t i = 0; i < 2 * wood->edge_count; i++)
                count += pierces(vertex_at(wood, wood->edges[i]),
                                 vertex_at(wood, wood->edges[i ^ 1]), a, b, c);
        }
    }
    return count;
}

static specimen smooth_tree(int sides, const char *word) {
    char text[600];
    snprintf(text, sizeof text, "smooth: 1\nsides: %d\nwidth: 0.2\naxiom: %s", sides, word);
    return specimen_built(text);
}

static void a_side_branch_is_welded(void **state) {
    (void)state;
    for (int trial = 0; trial < 6 * 5 * 4; trial++) {
        char word[100];
        snprintf(word, sizeof word, "F(2) [/(%d) &(%d) !(%g) F(2)] F(2)", 47 * trial,
                 30 + 25 * (trial / 6 % 5), 0.02 + 0.05 * floor(trial / 30.0));
        specimen s = smooth_tree(SIDES[trial % 6], word);
        assert_one_solid(&s);
        if (crossing_count(&s.mesh->surface) > 0)
            fail_msg("passes through itself with %d sides: %s", SIDES[trial % 6], word);
        linden_free(s.plant);
    }
}

/* The check above can fail: a loose branch does pass through its parent. */
static void a_loose_branch_crosses_its_parent(void **state) {
    (void)state;
    specimen s = specimen_built("sides: 4\nwidth: 0.2\naxiom: F [/(20) &(60) !(0.1) F] F");
    assert_true(crossing_count(&s.mesh->surface) >= 4);
    linden_free(s.plant);
}

static void every_kind_of_fork_is_welded(void **state) {
    (void)state;
    static const char *const WORDS[] = {
        "[&(30) F(2)] [^(30) F(2)]",
        "[&(90) F(2)] [^(90) F(2)]",
        "[&(50) F(2)]",
        "[F(2)]",
        "[&(12) !(0.15) F(3)] F(3)",
        "[&(50) !(0.3) F(2)] F(2)",
        "[&(30) !(0.13) F(2)] [&(75) !(0.13) F(2)] F(2)",
        "[&(35) F(2)] /(120) [&(35) F(2)] /(120) [&(35) F(2)]",
        "[&(60) !(.1) F] /(90) [&(60) !(.1) F] /(90) [&(60) !(.1) F] /(90) [&(60) !(.1) F] F",
        "[&(60) !(0.14) F(0.2) [+(60) !(0.1) F] F] F",
        "[&(50) !(0.15) F] F(0.1) [&(50) !(0.02) F] F",
        "[&(60) !(0.05) F] [^(60) !(0.05) F]"};
    for (int trial = 0; trial < 6 * 3 * (int)COUNT_OF(WORDS); trial++) {
        char word[200];
        snprintf(word, sizeof word, "F(2) /(%d) %s", 47 * trial, WORDS[trial / 18]);
        specimen s = smooth_tree(SIDES[trial % 6], word);
        assert_one_solid(&s);
        linden_free(s.plant);
    }
}

/* The cosine of the sharpest fold between two faces, above that height. */
static double sharpest_fold(const linden_surface *wood, double height) {
    vec3 *normals = test_calloc(wood->edge_count, sizeof *normals);
    double least = 1;
    for (size_t face = 0; face < wood->face_count; face++) {
        for (int32_t at = wood->face_starts[face]; at < wood->face_starts[face + 1]; at++) {
            vec3 *other = &normals[wood->corner_edges[at]];
            if (vec_length(*other) > 0 && vertex_at(wood, wood->corner_vertices[at]).z > height)
                least = smaller(least, vec_dot(*other, face_normal(wood, face)));
            *other = face_normal(wood, face);
        }
    }
    test_free(normals);
    return least;
}

/* The bare branch would meet the trunk in a fold of 120 degrees. */
static void a_collar_rounds_the_crotch(void **state) {
    (void)state;
    for (int roll = 0; roll < 360; roll += 47) {
        char word[100];
        snprintf(word, sizeof word, "F [/(%d) &(60) !(0.1) F] F", roll);
        specimen s = smooth_tree(16, word);
        assert_true(sharpest_fold(&s.mesh->surface, 0.5) > cos(PI / 3));
        linden_free(s.plant);
    }
}

/* A collar lies within a ring one radius high and 1.1 wide around the branch, and fills less than
 * half of it. */
static void a_weld_adds_only_the_branch_and_its_collar(void **state) {
    (void)state;
    specimen trunk = smooth_tree(32, "FF"), branch = smooth_tree(32, "!(0.04) F(0.9)");
    specimen both = smooth_tree(32, "F [/(20) &(90) !(0.04) F] F");
    double collar = enclosed_volume(&both.mesh->surface) - enclosed_volume(&trunk.mesh->surface) -
                    enclosed_volume(&branch.mesh->surface);
    double ring = (polygon_area(32, 0.042) - polygon_area(32, 0.02)) * 0.02;
    assert_near(collar, ring / 4, ring / 4);
    linden_free(trunk.plant);
    linden_free(branch.plant);
    linden_free(both.plant);
}

static void a_branch_that_stays_buried_leaves_its_parent_whole(void **state) {
    (void)state;
    specimen s = smooth_tree(8, "F [&(60) !(0.02) F(0.05)] F");
    assert_int_equal(open_edge_count(&s.mesh->surface), 8);
    assert_int_equal(crossing_count(&s.mesh->surface), 0);
    linden_free(s.plant);
}

/* There is no room for them all, and no loss if some stay loose. */
static void a_crowd_at_one_joint_makes_a_sound_mesh(void **state) {
    (void)state;
    for (int sides = 3; sides <= 64; sides += 61) {
        char text[200];
        snprintf(text, sizeof text,
                 "smooth: 1\nsides: %d\niterations: 300\naxiom: F A F\n"
                 "A -> [&(rand(10, 170)) !(rand(0.01, 0.1)) F] /(137.5) A",
                 sides);
        specimen s = specimen_built(text);
        assert_in_range(open_edge_count(&s.mesh->surface), 1, 297 * sides);
        linden_free(s.plant);
    }
}

static void a_bud_makes_no_dent_as_it_sprouts(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(SIDES); i++) {
        char text[200];
        snprintf(text, sizeof text,
                 "smooth: 1\nsides: %d\nwidth: 0.2\naxiom: F /(20) [&(50) A] F\nA -> !(0.08) F",
                 SIDES[i]);
        specimen s = specimen_from_text(text);
        s.growing.iterations = 0;
        double volume = enclosed_volume(specimen_build(&s));
        s.growing.iterations = 1e-3;
        assert_near(enclosed_volume(specimen_build(&s)) / volume, 1, 0.02);
        for (int tenths = 1; tenths <= 10; tenths++) {
            s.growing.iterations = tenths / 10.0;
            specimen_build(&s);
            assert_one_solid(&s);
            assert_int_equal(crossing_count(&s.mesh->surface), 0);
        }
        linden_free(s.plant);
    }
}

static vec3 grain_of(const linden_mesh *mesh, size_t vertex) {
    const float *at = &mesh->grain[3 * vertex];
    return (vec3){at[0], at[1], at[2]};
}

/* The trunk's girth of 2 takes four repeats, so a metre is two units of grain. */
static void the_grain_has_one_scale_on_trunk_and_limb(void **state) {
    (void)state;
    specimen s = specimen_built("smooth: 1\nsides: 12\nwidth: 2 / 3.14159265\n"
                                "axiom: F(3) [/(20) &(60) !(0.3) F(3)] F(3)");
    const linden_surface *wood = &s.mesh->surface;
    size_t on_limb = 0;
    for (size_t i = 0; i < 2 * wood->edge_count; i += 2) {
        size_t a = wood->edges[i], b = wood->edges[i + 1];
        vec3 from = vertex_at(wood, a), to = vertex_at(wood, b);
        bool is_limb = hypot(from.x, from.y) > 1 || hypot(to.x, to.y) > 1;
        bool is_pole = (from.x == 0 && from.y == 0) || (to.x == 0 && to.y == 0);
        bool is_trunk = from.z < 2 && !is_pole;
        double length = vec_length(vec_sub(to, from));
        if (!is_trunk && !(is_limb && length > 1))
            continue;
        assert_near(vec_length(vec_sub(grain_of(s.mesh, a), grain_of(s.mesh, b))) / length, 2, 0.1);
        on_limb += is_limb;
    }
    assert_int_equal(on_limb, 12);
    linden_free(s.plant);
}

static void only_smooth_wood_has_a_grain(void **state) {
    (void)state;
    specimen rough = specimen_built("axiom: F");
    assert_null(rough.mesh->grain);
    specimen s = specimen_from_text("smooth: 1\norgan Leaf = ovate\naxiom: F {.f+f+f} Leaf");
    s.skinning.realize_organs = true;
    const linden_surface *all = specimen_build(&s);
    for (size_t i = 0; i < all->vertex_count; i++)
        assert_int_equal(vec_length(grain_of(s.mesh, i)) > 0, all->radii[i] > 0);
    linden_free(rough.plant);
    linden_free(s.plant);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_side_branch_is_welded),
        cmocka_unit_test(a_loose_branch_crosses_its_parent),
        cmocka_unit_test(every_kind_of_fork_is_welded),
        cmocka_unit_test(a_collar_rounds_the_crotch),
        cmocka_unit_test(a_weld_adds_only_the_branch_and_its_collar),
        cmocka_unit_test(a_branch_that_stays_buried_leaves_its_parent_whole),
        cmocka_unit_test(a_crowd_at_one_joint_makes_a_sound_mesh),
        cmocka_unit_test(a_bud_makes_no_dent_as_it_sprouts),
        cmocka_unit_test(the_grain_has_one_scale_on_trunk_and_limb),
        cmocka_unit_test(only_smooth_wood_has_a_grain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
