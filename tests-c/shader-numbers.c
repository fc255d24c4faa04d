/* Integers, large angles, NaN and denormals in shaders, against C's own arithmetic. */
#include "programs.h"

#include <limits.h>
#include <stdint.h>

static void float_target(void) {
    GLuint texture, framebuffer;
    glGenTextures(1, &texture), glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, WIDTH, HEIGHT, 0, GL_RGBA, GL_FLOAT, NULL);
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
}

static void draw_row(GLfloat row[WIDTH][4]) {
    cover();
    glReadPixels(0, 0, WIDTH, 1, GL_RGBA, GL_FLOAT, row);
}

TEST(integer_uniforms_keep_all_their_bits) {
    const GLint given[4] = {16777217, -16777219, INT_MAX, INT_MIN};
    GLuint program = use_sources(NULL, "uniform ivec4 v; void main() {"
                                       " gl_FragColor = vec4(equal(v - ivec4(16777216, -16777216, 2147483600, -2147483600),"
                                       " ivec4(1, -3, 47, -48))); }");
    GLint location = glGetUniformLocation(program, "v"), stored[4];
    glUniform4iv(location, 1, given);
    glGetUniformiv(program, location, stored);
    EXPECT_BYTES(stored, given, sizeof given);
    cover();
    EXPECT_PIXEL(0, 0, 1, 1, 1, 1);
}

TEST(initializers_and_booleans_read_back_as_numbers) {
    GLuint program = use_sources(NULL, "#version 120\nuniform int n = 123456789; uniform bvec3 b = bvec3(true, false, true);"
                                       "void main() { gl_FragColor = vec4(b, n); }");
    GLint n, b = glGetUniformLocation(program, "b");
    GLfloat flags[3];
    glGetUniformiv(program, glGetUniformLocation(program, "n"), &n);
    EXPECT_EQ(n, 123456789);
    glGetUniformfv(program, b, flags);
    EXPECT_FLOATS(flags, 1, 0, 1);
    glUniform3f(b, 0, -0.25, 7);
    glGetUniformfv(program, b, flags);
    EXPECT_FLOATS(flags, 0, 1, 1);
    cover();
    EXPECT_PIXEL(0, 0, 0, 1, 1, 1);
}

TEST(integers_wrap_and_divide_as_in_c) {
    GLfloat row[WIDTH][4];
    float_target();
    GLuint program = use_sources(NULL, "uniform int rounds; void main() { int x = int(gl_FragCoord.x), state = x;"
                                       " for (int i = 0; i < rounds; i++) state = state * 1664525 + 1013904223;"
                                       " gl_FragColor = vec4(state / 65536, state - state / 65536 * 65536,"
                                       " state / (1000 + x), (x - 32) / 5); }");
    glUniform1i(glGetUniformLocation(program, "rounds"), 5);
    draw_row(row);
    for (int x = 0; x < WIDTH; x++) {
        uint32_t bits = (uint32_t)x;
        for (int i = 0; i < 5; i++) bits = bits * 1664525u + 1013904223u;
        int32_t state = (int32_t)bits, expected[4] = {state / 65536, state % 65536, state / (1000 + x), (x - 32) / 5};
        for (int i = 0; i < 4; i++) EXPECT_EQ(row[x][i], expected[i]);
    }
}

TEST(no_integer_division_traps) {
    GLuint program = use_sources(NULL, "uniform int a, b; void main() { int c = b * int(gl_FragCoord.x + 1.0);"
                                       " gl_FragColor = vec4(a / b, a / c, 0, 1); }");
    glUniform1i(glGetUniformLocation(program, "a"), INT_MIN);
    for (int b = -1; b <= 0; b++) {
        GLubyte rgba[4];
        glClear(GL_COLOR_BUFFER_BIT);
        glUniform1i(glGetUniformLocation(program, "b"), b);
        cover();
        read_rgba(0, 0, 1, 1, rgba);
        EXPECT_EQ(rgba[3], 255);
    }
}

TEST(sines_of_large_angles_are_accurate) {
    SKIP_ON_MESA("it reduces large angles roughly");
    GLfloat row[WIDTH][4];
    float_target();
    GLuint program = use_sources(NULL, "uniform float unit; void main() { float angle = ceil(gl_FragCoord.x) * unit;"
                                       " gl_FragColor = vec4(sin(angle), cos(angle), sin(unit), cos(unit)); }");
    for (float unit = 1; unit < 1e12f; unit *= -10) {
        glUniform1f(glGetUniformLocation(program, "unit"), unit);
        draw_row(row);
        for (int x = 0; x < WIDTH; x++) {
            double angle = (float)((float)(x + 1) * unit);
            describe("at %g", angle);
            EXPECT_FLOATS(row[x], sin(angle), cos(angle), sin(unit), cos(unit));
        }
    }
}

/* Draws with `x` holding these bits, as a uniform or as a value that may differ between pixels. */
static void draw_with_bits(const char *color, GLuint bits, int varies, GLfloat row[WIDTH][4]) {
    char source[512];
    sprintf(source, "#version 330 compatibility\nuniform uint bits; uniform float one = 1.0; uniform sampler2D image;"
                    "void main() { float x = uintBitsToFloat(bits ^ %s); gl_FragColor = vec4(%s); }",
            varies ? "uint(gl_FragCoord.z > 2.0)" : "0u", color);
    glUniform1ui(glGetUniformLocation(use_sources(NULL, source), "bits"), bits);
    draw_row(row);
}

TEST(choices_and_powers_flush_denormals) {
    GLfloat row[WIDTH][4];
    SKIP_ON_MESA("the specification lets it keep them");
    float_target();
    for (int varies = 0; varies < 2; varies++) {
        draw_with_bits("min(x, one), max(-one, x), clamp(x, -1.0, 1.0), pow(x, one)", 5, varies, row);
        EXPECT_BYTES(row[0], (GLuint[4]){0}, sizeof *row);
    }
}

TEST(no_number_depends_on_which_nan_it_came_from) {
    static const GLuint nans[] = {0x7FC00000, 0xFFC00000, 0x7F800001};
    static const GLfloat finest[4] = {0.5, 0.5, 0.5, 0.5}, expected[4] = {1, 0, 0, 0.5};
    GLfloat row[WIDTH][4];
    SKIP_ON_MESA("the specification leaves these open");
    float_target();
    glBindTexture(GL_TEXTURE_2D, 0);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R32F, 2, 2, 0, GL_RED, GL_FLOAT, finest);
    glTexImage2D(GL_TEXTURE_2D, 1, GL_R32F, 1, 1, 0, GL_RED, GL_FLOAT, (GLfloat[]){1});
    for (int i = 0; i < 2 * COUNT(nans); i++) {
        describe("%#x", nans[i / 2]);
        draw_with_bits("min(one, x), clamp(x, 0.0, 1.0), pow(x, 301.0 * one), textureGrad(image, vec2(0.5), vec2(x), vec2(x)).r",
                       nans[i / 2], i % 2, row);
        EXPECT_BYTES(row[0], expected, sizeof expected);
    }
}
