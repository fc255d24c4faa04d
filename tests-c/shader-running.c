/* Uniforms that change between draws, discarded fragments, and the limits on loops. */
#include "programs.h"

static void column(int x) { glRectf(x / 32.f - 1, -1, (x + 1) / 32.f - 1, 1); }

/* Two texels wide, in the given unit. Each level has one colour. */
static void two_levels(int unit, const GLubyte large[4], const GLubyte small[4]) {
    GLubyte texels[2][4];
    GLuint texture;
    memcpy(texels[0], large, 4), memcpy(texels[1], large, 4);
    glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
    glGenTextures(1, &texture), glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, small);
}

static const GLubyte RED[4] = {255, 0, 0, 255}, GREEN[4] = {0, 255, 0, 255};

TEST(each_queued_draw_keeps_the_uniforms_and_state_that_it_had) {
    GLuint program = use_sources("uniform float red; void main() { gl_Position = gl_Vertex; gl_FrontColor = vec4(red); }",
                                 "uniform float green; uniform bool textured; uniform sampler2D image; void main() {"
                                 " float alpha = textured ? texture2D(image, vec2(0)).r : 0.5;"
                                 " gl_FragColor = vec4(gl_Color.r, green, gl_Fog.density, alpha); }");
    two_levels(0, RED, RED), two_levels(1, GREEN, GREEN);
    /* In Gray code, so that one thing changes at a time. */
    for (int x = 0; x < 32; x++) {
        int code = x ^ x >> 1;
        glUniform1f(glGetUniformLocation(program, "red"), code & 1);
        glUniform1f(glGetUniformLocation(program, "green"), code >> 1 & 1);
        glFogf(GL_FOG_DENSITY, code >> 2 & 1);
        glUniform1i(glGetUniformLocation(program, "image"), code >> 3 & 1);
        glUniform1i(glGetUniformLocation(program, "textured"), !(code >> 4));
        column(x);
    }
    for (int x = 0; x < 32; x++) {
        int code = x ^ x >> 1;
        EXPECT_RECT(x, 0, 1, HEIGHT, code & 1, code >> 1 & 1, code >> 2 & 1, code >> 4 ? 0.5 : !(code >> 3 & 1));
    }
}

TEST(a_uniform_reaches_both_stages_and_survives_another_program) {
    GLuint both = use_sources("uniform float u; void main() { gl_Position = gl_Vertex; gl_FrontColor = vec4(u); }",
                              "uniform float u; void main() { gl_FragColor = vec4(gl_Color.r, u, 0, 1); }");
    for (int x = 0; x < 4; x++) glUniform1f(glGetUniformLocation(both, "u"), x / 4.f), column(x);
    use_sources(NULL, "void main() { gl_FragColor = vec4(0, 0, 1, 1); }"), column(4);
    glUseProgram(0), column(5);
    glUseProgram(both), column(6);
    for (int x = 0; x < 4; x++) EXPECT_PIXEL(x, 0, x / 4., x / 4., 0, 1);
    EXPECT_PIXEL(4, 0, 0, 0, 1, 1);
    EXPECT_PIXEL(5, 0, 1, 1, 1, 1);
    EXPECT_PIXEL(6, 0, 0.75, 0.75, 0, 1);
}

TEST(a_discarded_neighbour_still_decides_the_level_of_a_look_up) {
    two_levels(0, RED, GREEN);
    GLuint program = use_sources(NULL, "uniform sampler2D image; uniform int count; void main() {"
                                       " if (mod(floor(gl_FragCoord.x), 2.0) == 1.0) discard; float s = 0.0;"
                                       " for (int i = 0; i < count; i++) s += gl_FragCoord.x / 64.0;"
                                       " gl_FragColor = texture2D(image, vec2(s, 0)); }");
    glUniform1i(glGetUniformLocation(program, "count"), 8);
    cover();
    EXPECT_EQ(count_pixels(1, 0, 0, 1), WIDTH * HEIGHT / 2);
}

static int messages_that_mention(const char *words) {
    char text[4096];
    int count = 0;
    while (glGetDebugMessageLog(1, sizeof text, NULL, NULL, NULL, NULL, NULL, text)) count += !!strstr(text, words);
    return count;
}

TEST(an_endless_loop_is_reported_once_and_is_no_error) {
    SKIP_ON_MESA("it says nothing");
    glEnable(GL_DEBUG_OUTPUT);
    GLuint program = use_sources(NULL, "uniform float step; void main() { float x = gl_FragCoord.x;"
                                       " while (x < 100.0) x += step; gl_FragColor = vec4(x); }");
    glViewport(0, 0, 2, 2);
    glUniform1f(glGetUniformLocation(program, "step"), 1), cover(), glFinish();
    EXPECT_EQ(messages_that_mention("loop"), 0);
    glUniform1f(glGetUniformLocation(program, "step"), 0), cover();
    glUseProgram(0), glDeleteProgram(program);
    glFinish(), glFinish();
    EXPECT_EQ(messages_that_mention("a loop in a fragment shader"), 1);
}

TEST(a_vertex_that_loops_without_end_leaves_the_others_alone) {
    SKIP_ON_MESA("its limit is shared by the vertices of a batch");
    glEnable(GL_DEBUG_OUTPUT);
    use_sources("void main() { gl_Position = ftransform(); float grey = 0.0, n = gl_MultiTexCoord0.x;"
                " for (float i = 0.0; i != n; i++) for (float j = 0.0; j != n; j++) grey += 0.125;"
                " for (float i = 0.0; i < 2.0 * n; i++) grey += 0.125; gl_FrontColor = vec4(grey); }",
                NULL);
    pixel_view();
    glBegin(GL_POINTS);
    for (int x = 0; x < WIDTH; x++) glTexCoord1f(x ? 2 : -1), glVertex2f(x + 0.5f, 0.5f);
    glEnd();
    EXPECT_RECT(1, 0, WIDTH - 1, 1, 1, 1, 1, 1);
    glFinish();
    EXPECT_EQ(messages_that_mention("a loop in a vertex shader"), 1);
}

/* Dear enough for the fragments of small triangles to be moved together. The blue is 1. */
#define DEAR(statements) \
    "uniform sampler2D image; void main() { vec2 p = floor(gl_FragCoord.xy); float blue = 0.0;" \
    " for (float i = 0.0; i < 64.0; i++) blue += (pow(sin(p.x + i), 2.0) + pow(cos(p.x + i), 2.0)) / 64.0;" statements "}"

/* Covers the target with triangles of three pixels, some of which reach into two quads. */
static void slivers(void) {
    pixel_view();
    for (int y = 0; y < HEIGHT; y += 2)
        for (int x = 0; x < WIDTH; x += 3) glRecti(x, y, x + 3, y + 2);
}

TEST(fragments_of_small_triangles_keep_their_own_colours_depths_and_discards) {
    use_sources(NULL, DEAR("if (mod(p.x + 2.0 * p.y, 5.0) < 0.5) discard;"
                           " gl_FragColor = vec4(p / 255.0, blue, p.x / 255.0); gl_FragDepth = p.y / 255.0;"));
    glEnable(GL_DEPTH_TEST), glClearColor(1, 1, 0, 1), glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    slivers();
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            GLfloat depth;
            glReadPixels(x, y, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
            EXPECT_EQ(lroundf(255 * depth), (x + 2 * y) % 5 ? y : 255);
            if ((x + 2 * y) % 5) EXPECT_PIXEL(x, y, x / 255., y / 255., 1, x / 255.);
            else EXPECT_PIXEL(x, y, 1, 1, 0, 1);
        }
}

TEST(fragments_of_small_triangles_keep_their_neighbours) {
    use_sources(NULL, DEAR("gl_FragColor = vec4(dFdx(p.x), dFdy(p.y), blue, abs(dFdx(p.y)) + abs(dFdy(p.x)));"));
    slivers();
    EXPECT_EQ(count_pixels(1, 1, 1, 0), WIDTH * HEIGHT);
    two_levels(0, RED, GREEN);
    use_sources(NULL, DEAR("gl_FragColor = texture2D(image, p * 0.3) + vec4(0, 0, blue, 0);"));
    slivers();
    EXPECT_EQ(count_pixels(1, 0, 1, 1), WIDTH * HEIGHT);
}

TEST(an_index_picks_one_of_many_samplers_and_its_level) {
    SKIP_ON_MESA("it takes the index of one pixel for several");
    GLuint program = use_sources(NULL, "uniform sampler2D images[7]; uniform int count; void main() {"
                                       " vec2 p = floor(gl_FragCoord.xy); gl_FragColor = texture2D(images[int(p.x)], vec2(0));"
                                       " for (int i = 0; i < count; i++) gl_FragColor += texture2D(images[i], p) / 2.0; }");
    for (int unit = 0; unit < 7; unit++) two_levels(6 - unit, (GLubyte[]){30 * unit, 0, 0, 255}, (GLubyte[]){0, 20 * unit, 0, 255});
    glUniform1iv(glGetUniformLocation(program, "images"), 7, (GLint[]){6, 5, 4, 3, 2, 1, 0});
    glUniform1i(glGetUniformLocation(program, "count"), 5);
    cover();
    for (int x = 0; x < 7; x++) EXPECT_RECT(x, 0, 1, HEIGHT, 30 * x / 255., 100 / 255., 0, 1);
}
