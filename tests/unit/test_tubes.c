/* Wood and polygons against the closed forms of prisms, cones and tori. */
#include "specimen.h"

#include <stdio.h>

static double from_z_axis(vec3 at) {
    return hypot(at.x, at.y);
}

static void a_straight_run_is_one_prism(void **state) {
    (void)state;
    specimen s = specimen_built("sides: 5\ncaps: no\nwidth: 0.2\naxiom: FF/(40)F(2)F");
    const linden_surface *wood = &s.mesh->surface;
    assert_int_equal(wood->face_count, 5);
    assert_near(surface_area(wood), 5 * 5 * 0.2 * sin(PI / 5), 1e-5);
    for (size_t i = 0; i < wood->vertex_count; i++) {
        assert_near(from_z_axis(vertex_at(wood, i)), 0.1, 1e-7);
        assert_near(wood->radii[i], 0.1, 1e-7);
    }
    linden_free(s.plant);
}

static void steps_too_short_for_floats_still_make_wood(void **state) {
    (void)state;
    specimen s = specimen_built(
        "sides: 4\ncaps: no\nwidth: 2\niterations: 10\nstep: 0.05\naxiom: f(1e5) F\nF -> FF");
    assert_int_equal(s.mesh->surface.face_count, 4);
    assert_near(surface_area(&s.mesh->surface) / (4 * sqrt(2) * 1024 * 0.05), 1, 0.01);
    linden_free(s.plant);
}

static void caps_close_a_tube_and_face_outward(void **state) {
    (void)state;
    specimen s = specimen_built("sides: 4\nwidth: 1\naxiom: F(3)");
    assert_int_equal(open_edge_count(&s.mesh->surface), 0);
    /* A prism under a pyramid one radius high. */
    assert_near(enclosed_volume(&s.mesh->surface), polygon_area(4, 0.5) * (3 + 0.5 / 3), 1e-6);
    linden_free(s.plant);
}

static void a_tapered_step_is_a_frustum(void **state) {
    (void)state;
    specimen s = specimen_built("sides: 4\nwidth: 2\naxiom: @Taper(1) F(3)");
    double base = polygon_area(4, 1), top = polygon_area(4, 0.5);
    assert_near(enclosed_volume(&s.mesh->surface), base + top + sqrt(base * top) + top * 0.5 / 3,
                1e-5);
    linden_free(s.plant);
}

/* A mitred bend takes from its inside what it adds to its outside. */
static void bends_do_not_pinch(void **state) {
    (void)state;
    for (int angle = 10; angle <= 100; angle += 15) {
        char text[100];
        snprintf(text, sizeof text, "sides: 4\nwidth: 0.2\naxiom: F /(33) +(%d) F &(%d) F", angle,
                 angle);
        specimen s = specimen_built(text);
        assert_near(enclosed_volume(&s.mesh->surface), polygon_area(4, 0.1) * (3 + 0.1 / 3), 1e-6);
        linden_free(s.plant);
    }
}

/* Whatever the turtle rolls, the sides of a tube along a helix stay flat, as a prism's are. */
static void frames_do_not_twist(void **state) {
    (void)state;
    specimen s =
        specimen_built("sides: 3\ncaps: no\niterations: 40\naxiom: A\nA -> F +(20) /(137) A");
    assert_int_equal(s.mesh->surface.face_count, 3 * 40);
    assert_near(surface_area(&s.mesh->surface), 40 * 3 * 0.1 * sin(PI / 3), 1e-4);
    linden_free(s.plant);
}

/* The corners of an octagon of side 1 lie on a circle, which the smoothed tube should follow. */
static void smooth_limbs_follow_the_circle(void **state) {
    (void)state;
    specimen s = specimen_built("smooth: 1\nangle: 45\nwidth: 0.1\naxiom: F+F+F+F+F+F");
    double radius = 0.5 / sin(PI / 8);
    vec3 centre = {-0.5 / tan(PI / 8), 0, 0.5};
    size_t checked = 0;
    for (size_t i = 0; i < s.mesh->surface.vertex_count; i++) {
        vec3 at = vec_sub(vertex_at(&s.mesh->surface, i), centre);
        if (at.z < 0.6)
            continue;
        assert_near(hypot(hypot(at.x, at.z) - radius, at.y), 0.05, 0.005);
        checked++;
    }
    assert_true(checked > 8 * 10);
    linden_free(s.plant);
}

/* The trunk is a prism, whose sides are the mesh's first faces. In a capped plant the open edges
 * are at the roots of its branches. */
static void assert_rooted_inside_trunk(const linden_surface *wood, int sides, double radius) {
    assert_int_equal(open_edge_count(wood), sides);
    uint8_t *uses = test_calloc(wood->edge_count, 1);
    for (size_t i = 0; i < wood->corner_count; i++)
        uses[wood->corner_edges[i]]++;
    for (size_t i = 0; i < wood->corner_count; i++)
        for (int side = 0; side < sides && uses[wood->corner_edges[i]] == 1; side++)
            assert_true(vec_dot(vertex_at(wood, wood->corner_vertices[i]),
                                face_normal(wood, side)) < radius * cos(PI / sides));
    test_free(uses);
}

static void a_loose_branch_starts_inside_its_parent(void **state) {
    (void)state;
    static const int SIDES[] = {3, 4, 7, 16};
    for (int trial = 0; trial < 4 * 5 * 4; trial++) {
        int sides = SIDES[trial % 4], angle = 15 + 32 * (trial / 4 % 5);
        int quarters = 1 + trial / 20;
        char text[200];
        snprintf(text, sizeof text, "sides: %d\nwidth: 0.2\naxiom: F[/(%d)&(%d)!(%g)F]F", sides,
                 47 * trial, angle, 0.05 * quarters);
        specimen s = specimen_built(text);
        assert_rooted_inside_trunk(&s.mesh->surface, sides, 0.1);
        linden_free(s.plant);
    }
}

static void a_leaning_trunk_stands_level_on_the_ground(void **state) {
    (void)state;
    specimen s = specimen_built("smooth: 1\nsides: 8\nwidth: 0.5\naxiom: /(20) &(40) F(3)");
    size_t on_ground = 0;
    for (size_t i = 0; i < s.mesh->surface.vertex_count; i++) {
        assert_true(vertex_at(&s.mesh->surface, i).z > -1e-6);
        on_ground += vertex_at(&s.mesh->surface, i).z < 1e-6;
    }
    assert_int_equal(on_ground, 8 + 1);
    linden_free(s.plant);
}

static void thick_wood_has_more_sides(void **state) {
    (void)state;
    specimen trunk = specimen_built("caps: no\nwidth: 0.6\naxiom: F(10)");
    specimen twig = specimen_built("caps: no\nwidth: 0.01\naxiom: F(10)");
    assert_true(trunk.mesh->surface.face_count >= 12);
    assert_int_equal(twig.mesh->surface.face_count, 3);
    linden_free(trunk.plant);
    linden_free(twig.plant);
}

static void bark_repeats_whole_and_keeps_its_proportions(void **state) {
    (void)state;
    specimen s = specimen_built("sides: 8\ncaps: no\nbark-repeats: 3\nwidth: 0.5\naxiom: F(2)F(5)");
    float most[2] = {0, 0};
    for (size_t i = 0; i < 2 * s.mesh->surface.corner_count; i++)
        most[i % 2] = fmaxf(most[i % 2], s.mesh->surface.uvs[i]);
    assert_near(most[0], 3, 0);
    assert_near(most[1], 3 * 7 / (PI * 0.5), 1e-5);
    linden_free(s.plant);
}

static void twisted_bark_rolls_with_the_turtle(void **state) {
    (void)state;
    specimen s =
        specimen_built("twist: yes\nsides: 4\ncaps: no\nbark-repeats: 1\naxiom: F /(90) F");
    const linden_surface *wood = &s.mesh->surface;
    /* The first and last corners of a quad are on one side of the tube. */
    const float *quad = &wood->uvs[2 * (wood->corner_count - 4)];
    assert_near(fabsf(quad[6] - quad[0]), 0.25, 1e-6);
    linden_free(s.plant);
}

static void jointed_pipes_keep_each_step_s_radius(void **state) {
    (void)state;
    specimen s = specimen_built("tube: jointed\nwidth: 0.4\naxiom: F !(0.2) +(90) F");
    const linden_surface *wood = &s.mesh->surface;
    for (size_t i = 0; i < wood->vertex_count; i++) {
        vec3 at = vertex_at(wood, i);
        double from_first = hypot(from_z_axis(at), larger(at.z - 1, 0));
        double from_second = hypot(hypot(at.y, at.z - 1), larger(-1 - at.x, 0));
        assert_true(at.z == 0 || fabs(from_first - 0.2) < 1e-6 || fabs(from_second - 0.1) < 1e-6);
    }
    linden_free(s.plant);
}

static void flat_steps_are_rectangles_that_face_up(void **state) {
    (void)state;
    specimen s = specimen_built("tube: flat\nwidth: 0.5\naxiom: F(2) +(30) F(3)");
    assert_int_equal(s.mesh->surface.face_count, 2);
    for (size_t face = 0; face < 2; face++) {
        double area[3];
        face_area_vector(&s.mesh->surface, face, area);
        assert_near(area[1], face ? -1.5 : -1, 1e-6);
    }
    linden_free(s.plant);
}

static void a_change_of_colour_is_sharp(void **state) {
    (void)state;
    specimen s = specimen_built("axiom: '(1,0,0) F '(0,0,1) F");
    const linden_surface *wood = &s.mesh->surface;
    for (size_t i = 0; i < wood->vertex_count; i++)
        assert_near(wood->colors[4 * i + 2], vertex_at(wood, i).z > 1, 0);
    linden_free(s.plant);
}

static void concave_polygons_fill_their_outline(void **state) {
    (void)state;
    specimen comb = specimen_built("axiom: {.f(3)-f-f(2)+f+f(2)-f-f(3)-f(3)}");
    assert_near(surface_area(&comb.mesh->surface), 9 - 2, 1e-6);
    linden_free(comb.plant);
    specimen flake = specimen_built("angle: 60\niterations: 4\naxiom: {.F(1)--F(1)--F(1)}\n"
                                    "F(l) -> F(l/3)+F(l/3)--F(l/3)+F(l/3)");
    assert_near(surface_area(&flake.mesh->surface), sqrt(3) / 20 * (8 - 3 * pow(4.0 / 9, 4)), 1e-6);
    linden_free(flake.plant);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_straight_run_is_one_prism),
        cmocka_unit_test(steps_too_short_for_floats_still_make_wood),
        cmocka_unit_test(caps_close_a_tube_and_face_outward),
        cmocka_unit_test(a_tapered_step_is_a_frustum),
        cmocka_unit_test(bends_do_not_pinch),
        cmocka_unit_test(frames_do_not_twist),
        cmocka_unit_test(smooth_limbs_follow_the_circle),
        cmocka_unit_test(a_loose_branch_starts_inside_its_parent),
        cmocka_unit_test(a_leaning_trunk_stands_level_on_the_ground),
        cmocka_unit_test(thick_wood_has_more_sides),
        cmocka_unit_test(bark_repeats_whole_and_keeps_its_proportions),
        cmocka_unit_test(twisted_bark_rolls_with_the_turtle),
        cmocka_unit_test(jointed_pipes_keep_each_step_s_radius),
        cmocka_unit_test(flat_steps_are_rectangles_that_face_up),
        cmocka_unit_test(a_change_of_colour_is_sharp),
        cmocka_unit_test(concave_polygons_fill_their_outline),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
