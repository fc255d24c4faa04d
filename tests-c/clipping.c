/* Clip distances, clip control, and how clipping treats each kind of varying (OpenGL 3.3, section 2.19). */
#include "stages.h"

static const char *depth_shader = SHADER(out vec4 color; void main() { color = vec4(gl_FragCoord.z, gl_FrontFacing, 0, 1); });

CORE_TEST(enabled_distances_cut_primitives) {
    use_stages(SHADER(out float gl_ClipDistance[8]; void main() {
        gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 2 - 1, 0, 1);
        for (int i = 0; i < 8; i++) gl_ClipDistance[i] = -1.0;
        gl_ClipDistance[1] = gl_Position.x; gl_ClipDistance[7] = 0.5 - gl_Position.y; }), NULL,
        SHADER(in float gl_ClipDistance[8]; out vec4 color; void main() { color = vec4(0, gl_ClipDistance[1] > 0.5, 1, 1); }));
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_CLIP_DISTANCE1), glEnable(GL_CLIP_DISTANCE7);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_RECT(32, 0, 16, 48, 0, 0, 1, 1);
    EXPECT_RECT(48, 0, 16, 48, 0, 1, 1, 1);
    EXPECT_EQ(count_pixels(0, 0, 0, 0), WIDTH * HEIGHT - 32 * 48);
}

/* The right side is three times as far as the left, and the far plane cuts it off. */
CORE_TEST(each_interpolation_survives_clipping) {
    use_stages(SHADER(out float bent; noperspective out float straight; flat out float same; void main() {
        bent = straight = same = float(gl_VertexID & 1);
        gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 2 - 1, 1.25 * bent, 1) * (1.0 + 2.0 * bent); }), NULL,
        SHADER(in float bent; noperspective in float straight; flat in float same; out vec4 color; void main() { color = vec4(bent, straight, same, 1); }));
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    for (int x = 4; x < 50; x += 9) {
        double share = (x + 0.5) / WIDTH;
        EXPECT_PIXEL(x, 63, share / 3 / (1 - share + share / 3), share, 1, 1);
    }
}

CORE_TEST(clip_control_flips_the_picture_and_moves_the_near_plane) {
    SKIP_ON_MESA("its libOSMesa does not export glClipControl");
    use_stages(SHADER(void main() { gl_Position = vec4((gl_VertexID & 1) * 2 - 1, gl_VertexID >> 1, (gl_VertexID & 1) * 2 - 1, 1); }), NULL, depth_shader);
    glClear(GL_COLOR_BUFFER_BIT);
    glClipControl(GL_UPPER_LEFT, GL_ZERO_TO_ONE);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_PIXEL(40, 5, 8.5 / 32, 1, 0, 1);
    EXPECT_EQ(count_pixels(0, 0, 0, 0), 3 * 32 * 32);
    glClipControl(GL_ZERO_TO_ONE, GL_ZERO_TO_ONE);
    EXPECT_ERROR(GL_INVALID_ENUM);
    EXPECT_GET_INTS(GL_CLIP_ORIGIN, GL_UPPER_LEFT);
}

CORE_TEST(the_polygon_offset_is_clamped) {
    SKIP_ON_MESA("its libOSMesa does not export glPolygonOffsetClamp");
    use_stages(SQUARE_SHADER, NULL, GREEN_SHADER);
    glEnable(GL_DEPTH_TEST), glDepthFunc(GL_ALWAYS), glEnable(GL_POLYGON_OFFSET_FILL);
    for (int sign = -1; sign <= 1; sign += 2) {
        glPolygonOffsetClamp(0, sign * 1e7f, sign * 0.125f);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_DEPTH(9, 9, 0.5 + sign * 0.125);
    }
    glPolygonOffset(1, 1);
    EXPECT_GET_FLOATS(GL_POLYGON_OFFSET_CLAMP, 0);
}

/* Three random points in eye coordinates, of which the first is in sight and the second behind the eye. */
static void around_the_eye(unsigned seed, double points[3][3]) {
    for (int i = 0; i < 9; i++) {
        seed = seed * 2654435761u + 12345;
        points[i / 3][i % 3] = (seed >> 8) / 8388608. - 1;
    }
    for (int i = 3; i < 9; i++) points[i / 3][i % 3] *= 40;
    points[0][2] -= 4, points[1][2] = fabs(points[1][2]) + 1;
    glLoadIdentity(), glFrustum(-.01, .01, -.01, .01, .01, 100), glClear(GL_COLOR_BUFFER_BIT);
    (seed >> 20 & 1 ? glEnable : glDisable)(GL_DEPTH_CLAMP);
}

/* In pixels, how far a pixel's centre is from the image of the line through two points. */
static double from_line(const double a[3], const double b[3], int pixel) {
    double x = a[1] * b[2] - a[2] * b[1], y = a[2] * b[0] - a[0] * b[2], z = a[0] * b[1] - a[1] * b[0];
    return (x * (pixel % WIDTH - 31.5) + y * (pixel / WIDTH - 31.5) - z * 32) / hypot(x, y);
}

TEST(a_line_that_passes_the_eye_keeps_its_course) {
    static GLubyte picture[WIDTH * HEIGHT][4];
    for (unsigned seed = 0; seed < 200; seed++) {
        double points[3][3];
        int drawn = 0, strays = 0;
        describe("seed %u", seed);
        around_the_eye(seed, points);
        /* Its far end is out of sight too, so that several planes cut it. */
        for (int i = 0; i < 3; i++) points[2][i] = 3 * points[0][i] - 2 * points[1][i];
        glBegin(GL_LINES), glVertex3dv(points[1 + seed % 2]), glVertex3dv(points[2 - seed % 2]), glEnd();
        read_rgba(0, 0, WIDTH, HEIGHT, picture[0]);
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            if (picture[i][0]) drawn++, strays += fabs(from_line(points[0], points[1], i)) > 1;
        EXPECT(drawn > 0), EXPECT_EQ(strays, 0);
    }
}

TEST(a_triangle_that_passes_the_eye_covers_the_rays_that_meet_it) {
    static GLubyte picture[WIDTH * HEIGHT][4];
    for (unsigned seed = 0; seed < 200; seed++) {
        double p[3][3], volume = 0;
        int wrong = 0;
        describe("seed %u", seed);
        around_the_eye(seed, p);
        glBegin(GL_TRIANGLES), glVertex3dv(p[0]), glVertex3dv(p[1]), glVertex3dv(p[2]), glEnd();
        read_rgba(0, 0, WIDTH, HEIGHT, picture[0]);
        for (int i = 0; i < 3; i++) volume += p[0][i] * (p[1][(i + 1) % 3] * p[2][(i + 2) % 3] - p[1][(i + 2) % 3] * p[2][(i + 1) % 3]);
        for (int i = 0; i < WIDTH * HEIGHT; i++) {
            double inside = HUGE_VAL;
            for (int side = 0; side < 3; side++) inside = fmin(inside, copysign(1, volume) * from_line(p[side], p[(side + 1) % 3], i));
            wrong += fabs(inside) > .1 && (inside > 0) != (picture[i][0] > 0);
        }
        EXPECT_EQ(wrong, 0);
    }
}
