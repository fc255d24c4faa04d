/* Draws of very many primitives, or of large ones, take ways of their own, and give what the general ways do. */
#include "images.h"
#include "programs.h"

enum { SIDE = 512, MANY = 30000 };
static struct vertex { GLubyte color[4]; GLfloat x, y, z; } vertices[3 * MANY];
static GLubyte pictures[2][SIDE * SIDE * 4];

static unsigned random_below(unsigned *seed, unsigned end) { return ((*seed = *seed * 1664525u + 1013904223u) >> 8) % end; }

/* Primitives of `corners` vertices, a few pixels wide, anywhere on the target and a little beyond it. */
static void scatter(int corners) {
    unsigned seed = 1;
    for (int i = 0; i < COUNT(vertices); i += corners) {
        int x = random_below(&seed, SIDE + 16) - 8, y = random_below(&seed, SIDE + 16) - 8;
        for (struct vertex *vertex = vertices + i; vertex < vertices + i + corners; vertex++) {
            for (int channel = 0; channel < 4; channel++) vertex->color[channel] = random_below(&seed, 256);
            vertex->x = x + random_below(&seed, 64) / 8.0f, vertex->y = y + random_below(&seed, 64) / 8.0f;
            vertex->z = random_below(&seed, 128) / 128.0f;
        }
    }
    new_framebuffer(GL_RGBA8, SIDE, SIDE, 0), glViewport(0, 0, SIDE, SIDE), pixel_view();
    new_buffer(GL_ARRAY_BUFFER, sizeof vertices, vertices), glInterleavedArrays(GL_C4UB_V3F, 0, NULL);
    glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

static void draw_in_parts(GLenum mode, int part) {
    for (int first = 0; first < COUNT(vertices); first += part) glDrawArrays(mode, first, part), glFlush();
}

static void expect_one_picture(GLenum mode) {
    for (int i = 0; i < 2; i++) {
        glClear(GL_COLOR_BUFFER_BIT), draw_in_parts(mode, i ? 12 : COUNT(vertices));
        read_rgba(0, 0, SIDE, SIDE, pictures[i]);
    }
    EXPECT_BYTES(pictures[0], pictures[1], sizeof *pictures);
    EXPECT(count_pixels(CLEARED) < WIDTH * HEIGHT * 9 / 10);
}

TEST(scattered_points_blend_in_their_order) {
    scatter(1), expect_one_picture(GL_POINTS);
    glPointSize(3), expect_one_picture(GL_POINTS);
}

TEST(outlines_are_the_edges_of_the_triangles_that_face_forwards) {
    scatter(3), glEnable(GL_CULL_FACE), glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    expect_one_picture(GL_TRIANGLES);
    glShadeModel(GL_FLAT), expect_one_picture(GL_TRIANGLES);
}

TEST(culled_triangles_among_clipped_ones_keep_their_order) {
    scatter(3), glEnable(GL_CULL_FACE), glEnable(GL_CLIP_PLANE0);
    glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){1, 0, 0, -8});
    expect_one_picture(GL_TRIANGLES);
}

TEST(varyings_are_the_same_for_few_blocks_and_for_many) {
    scatter(3);
    use_sources("varying vec4 color; varying vec3 place;"
                "void main() { color = gl_Color, place = gl_Vertex.xyz, gl_Position = ftransform() * (1.0 + place.z); }",
                "varying vec4 color; varying vec3 place; void main() { gl_FragColor = color * fract(place).xyzz; }");
    expect_one_picture(GL_TRIANGLES);
    attach_new(GL_COLOR_ATTACHMENT0, GL_RGBA16F, SIDE, SIDE, 0), expect_one_picture(GL_TRIANGLES);
}

TEST(a_change_to_its_buffer_comes_after_the_draw) {
    scatter(3), expect_one_picture(GL_TRIANGLES);
    glClear(GL_COLOR_BUFFER_BIT), glDrawArrays(GL_TRIANGLES, 0, COUNT(vertices));
    memset(vertices, 0, sizeof vertices), glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof vertices, vertices);
    read_rgba(0, 0, SIDE, SIDE, pictures[0]);
    EXPECT_BYTES(pictures[0], pictures[1], sizeof *pictures);
}

static int is_inside(const struct vertex *vertex) { return vertex->x >= 0 && vertex->x <= SIDE && vertex->y >= 0 && vertex->y <= SIDE; }

TEST(feedback_keeps_the_order) {
    static GLfloat values[3 * COUNT(vertices)];
    scatter(1), glFeedbackBuffer(COUNT(values), GL_2D, values), glRenderMode(GL_FEEDBACK);
    glDrawArrays(GL_POINTS, 0, COUNT(vertices));
    int written = glRenderMode(GL_RENDER), expected = 0, wrong = 0;
    for (const struct vertex *vertex = vertices; vertex < vertices + COUNT(vertices); vertex++) {
        if (!is_inside(vertex)) continue;
        const GLfloat *point = values + expected;
        wrong += point[0] != GL_POINT_TOKEN || fabs(point[1] - vertex->x) > 0.01 || fabs(point[2] - vertex->y) > 0.01;
        expected += 3;
    }
    EXPECT_EQ(written, expected), EXPECT_EQ(wrong, 0);
}

TEST(selection_finds_the_nearest_and_the_farthest_that_are_not_culled) {
    scatter(3), glEnable(GL_CULL_FACE);
    const struct vertex corners[] = {{{0}, 9, 9, 0}, {{0}, 19, 9, 0}, {{0}, 9, 19, 0}};
    const struct { int triangle, is_backwards; float shift, z; } marked[] = {
        {777, 0, 0, 0.998f}, {MANY - 2, 0, 0, -0.5f}, {4000, 1, 0, -0.9f}, {9000, 0, 2 * SIDE, -0.9f}};
    for (int i = 0; i < COUNT(marked); i++)
        for (int corner = 0; corner < 3; corner++) {
            struct vertex *vertex = vertices + 3 * marked[i].triangle + corner;
            *vertex = corners[marked[i].is_backwards ? 2 - corner : corner];
            vertex->x += marked[i].shift, vertex->z = marked[i].z;
        }
    glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof vertices, vertices);
    GLuint hit[4];
    glSelectBuffer(COUNT(hit), hit), glRenderMode(GL_SELECT), glPushName(5);
    glDrawArrays(GL_TRIANGLES, 0, COUNT(vertices));
    EXPECT_EQ(glRenderMode(GL_RENDER), 1);
    EXPECT_NEAR(hit[1] / 4294967295.0, 0.001, 1e-5), EXPECT_NEAR(hit[2] / 4294967295.0, 0.75, 1e-5);
}

/* An alpha test that always passes changes nothing, but keeps a texture from its own short way. */
TEST(a_lone_texture_gives_what_the_general_stages_do) {
    static const GLenum modes[] = {GL_MODULATE, GL_REPLACE}, formats[] = {GL_RGBA8, GL_RGB8}, filters[] = {GL_LINEAR, GL_NEAREST};
    static const GLenum wraps[] = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_CLAMP}, factors[] = {GL_ZERO, GL_ONE_MINUS_SRC_ALPHA};
    scatter(1), new_texture(GL_TEXTURE_2D), glEnable(GL_TEXTURE_2D), glAlphaFunc(GL_GEQUAL, 0);
    for (int way = 0; way < 3 * 32; way++) {
        describe("way %d", way);
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, modes[way & 1]);
        glTexImage2D(GL_TEXTURE_2D, 0, formats[way >> 1 & 1], 37, 50, 0, GL_RGBA, GL_UNSIGNED_BYTE, vertices);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filters[way >> 2 & 1]);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filters[way >> 2 & 1]);
        glBlendFunc(way & 8 ? GL_SRC_ALPHA : GL_ONE, factors[way >> 3 & 1]), glShadeModel(way & 16 ? GL_FLAT : GL_SMOOTH);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wraps[way / 32]), glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wraps[way / 32]);
        for (int i = 0; i < 2; i++) {
            unsigned seed = way;
            (i ? glEnable : glDisable)(GL_ALPHA_TEST), glClear(GL_COLOR_BUFFER_BIT), glBegin(GL_TRIANGLES);
            for (int corner = 0; corner < 18; corner++) {
                float w = corner < 9 ? 1 : 1 + corner % 3, x = random_below(&seed, 200), y = random_below(&seed, 200);
                glColor4ubv(vertices[corner].color), glTexCoord2f(random_below(&seed, 300) / 100.0f - 1, y / 150);
                glVertex4f(x * w, y * w, 0, w);
            }
            glEnd(), read_rgba(0, 0, 200, 200, pictures[i]);
        }
        EXPECT_BYTES(pictures[0], pictures[1], 200 * 200 * 4);
        EXPECT(memcmp(pictures[0], pictures[0] + 4, 199 * 200 * 4));
    }
}
