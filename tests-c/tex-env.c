/* Texture environments and combiners (OpenGL 2.1, section 3.8.13). */
#include "scene.h"

static const GLfloat PRIMARY[] = {.8f, .6f, .4f, .5f}, TEXEL[] = {.2f, .4f, .8f, .6f}, CONSTANT[] = {.4f, 1, 0, .2f};

static void env(GLenum name, GLint value) { glTexEnvi(GL_TEXTURE_ENV, name, value); }

static void set_up(GLenum format, GLenum mode) {
    solid_texture(0, format, TEXEL);
    glColor4fv(PRIMARY);
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, CONSTANT);
    env(GL_TEXTURE_ENV_MODE, mode);
}

static void expect_result(const double c[4]) {
    double clamped[4];
    for (int i = 0; i < 4; i++) clamped[i] = fmin(fmax(c[i], 0), 1);
    cover(0);
    EXPECT_PIXEL(9, 9, clamped[0], clamped[1], clamped[2], clamped[3]);
}

/* Tables 3.22 and 3.23. */
static double classic(GLenum mode, GLenum format, int i) {
    int is_grey = format != GL_RGB && format != GL_RGBA;
    double f = PRIMARY[i], s = TEXEL[format == GL_INTENSITY || (is_grey && i < 3) ? 0 : i];
    if (i < 3 ? format == GL_ALPHA : format == GL_RGB || format == GL_LUMINANCE) return f;
    if (mode == GL_REPLACE) return s;
    if (mode == GL_DECAL) return i == 3 ? f : format == GL_RGB ? s : f * (1 - TEXEL[3]) + s * TEXEL[3];
    if (mode == GL_MODULATE || (i == 3 && format != GL_INTENSITY)) return f * s;
    return mode == GL_ADD ? f + s : f * (1 - s) + CONSTANT[i] * s;
}

TEST(every_function_on_every_base_format) {
    static const GLenum formats[] = {GL_RGB, GL_RGBA, GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_INTENSITY};
    static const GLenum modes[] = {GL_DECAL, GL_REPLACE, GL_MODULATE, GL_BLEND, GL_ADD};
    for (int f = 0; f < COUNT(formats); f++)
        for (int m = f < 2 ? 0 : 1; m < COUNT(modes); m++) {
            double expected[4];
            describe("format %#x, mode %#x", formats[f], modes[m]);
            set_up(formats[f], modes[m]);
            for (int i = 0; i < 4; i++) expected[i] = classic(modes[m], formats[f], i);
            expect_result(expected);
        }
}

static double combine(GLenum function, double a, double b, double c) {
    switch (function) {
    case GL_REPLACE: return a;
    case GL_MODULATE: return a * b;
    case GL_ADD: return a + b;
    case GL_ADD_SIGNED: return a + b - .5;
    case GL_SUBTRACT: return a - b;
    case GL_INTERPOLATE: return a * c + b * (1 - c);
    case GL_MODULATE_ADD_ATI: return a * c + b;
    case GL_MODULATE_SIGNED_ADD_ATI: return a * c + b - .5;
    default: return a * c - b;
    }
}

TEST(every_combiner_function) {
    static const GLenum functions[] = {GL_REPLACE, GL_MODULATE, GL_ADD, GL_ADD_SIGNED, GL_SUBTRACT, GL_INTERPOLATE,
                                       GL_MODULATE_ADD_ATI, GL_MODULATE_SIGNED_ADD_ATI, GL_MODULATE_SUBTRACT_ATI};
    set_up(GL_RGBA, GL_COMBINE);
    env(GL_OPERAND1_RGB, GL_ONE_MINUS_SRC_COLOR), env(GL_ALPHA_SCALE, 2);
    for (int f = 0; f < COUNT(functions); f++) {
        double expected[4] = {[3] = 2 * combine(functions[f], TEXEL[3], PRIMARY[3], CONSTANT[3])};
        describe("function %#x", functions[f]);
        env(GL_COMBINE_RGB, functions[f]), env(GL_COMBINE_ALPHA, functions[f]);
        for (int i = 0; i < 3; i++) expected[i] = combine(functions[f], TEXEL[i], 1 - PRIMARY[i], CONSTANT[3]);
        expect_result(expected);
    }
}

TEST(dot_products_and_four_arguments) {
    set_up(GL_RGBA, GL_COMBINE);
    env(GL_COMBINE_RGB, GL_DOT3_RGBA), env(GL_OPERAND1_RGB, GL_ONE_MINUS_SRC_COLOR);
    expect_result(DOUBLES(.52, .52, .52, .52));
    env(GL_TEXTURE_ENV_MODE, GL_COMBINE4_NV);
    env(GL_COMBINE_RGB, GL_ADD), env(GL_COMBINE_ALPHA, GL_ADD_SIGNED), env(GL_SOURCE3_RGB_NV, GL_CONSTANT);
    env(GL_OPERAND3_RGB_NV, GL_ONE_MINUS_SRC_COLOR);
    expect_result(DOUBLES(.04 + .2 * .6, .16, .48 + .2, 0));
}

TEST(eight_units_apply_in_turn_and_read_each_other) {
    glColor4f(0, 0, 0, 1);
    for (int unit = 0; unit < 8; unit++) {
        solid_texture(unit, GL_RGB, FLOATS(25 / 255.f, unit == 2, unit == 7, 1));
        env(GL_TEXTURE_ENV_MODE, GL_ADD);
    }
    expect_result(DOUBLES(200 / 255., 1, 1, 1));
    env(GL_TEXTURE_ENV_MODE, GL_COMBINE), env(GL_COMBINE_RGB, GL_REPLACE), env(GL_SRC0_RGB, GL_TEXTURE2);
    expect_result(DOUBLES(25 / 255., 1, 0, 1));
}

TEST(parameters_are_checked) {
    GLint value;
    EXPECT_RAISES(GL_INVALID_ENUM, env(GL_COMBINE_ALPHA, GL_DOT3_RGB));
    EXPECT_RAISES(GL_INVALID_ENUM, env(GL_OPERAND0_ALPHA, GL_SRC_COLOR));
    EXPECT_RAISES(GL_INVALID_VALUE, env(GL_RGB_SCALE, 3));
    glGetTexEnviv(GL_TEXTURE_ENV, GL_SRC2_ALPHA, &value);
    EXPECT_EQ(value, GL_CONSTANT);
}
