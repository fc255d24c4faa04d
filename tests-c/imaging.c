/* ARB_imaging, which Mesa lacks: the expected values come from the formulas of section 3.6.5. */
#include "images.h"

#define IMAGING_TEST(name) \
    static void name(void); \
    TEST(name) { \
        SKIP_ON_MESA("it has no imaging subset"); \
        glWindowPos2i(0, 0); \
        name(); \
    } \
    static void name(void)
#define FLOATS(...) ((const GLfloat[]){__VA_ARGS__})

static void draw_color(float r, float g, float b, float a) {
    glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, FLOATS(r, g, b, a));
}

/* Sends a gray image through the pipeline into a float texture, and returns its red. */
static const GLfloat *filtered(int width, int height, const GLfloat *grays) {
    static GLfloat reds[64];
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, width, height, 0, GL_LUMINANCE, GL_FLOAT, grays);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_FLOAT, reds);
    return reds;
}

static GLint parameter(void (APIENTRY *get)(GLenum, GLenum, GLint *), GLenum target, GLenum name) {
    GLint value = -1;
    get(target, name, &value);
    return value;
}

static void invert_with(GLenum table) {
    glColorTable(table, GL_LUMINANCE, 2, GL_LUMINANCE, GL_FLOAT, FLOATS(1, 0));
    glEnable(table);
}

IMAGING_TEST(a_table_replaces_the_components_of_its_format) {
    static const struct { GLenum format; double r, g, b, a; } cases[] = {
        {GL_ALPHA, 0, .8, .4, .9},     {GL_LUMINANCE, .1, .6, .1, 1}, {GL_LUMINANCE_ALPHA, .1, .6, .1, .9},
        {GL_INTENSITY, .1, .6, .1, .6}, {GL_RGB8, .1, .7, .3, 1},      {GL_RGBA, .1, .7, .3, .9},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        describe("format %#x", cases[i].format);
        glColorTable(GL_COLOR_TABLE, cases[i].format, 2, GL_RGBA, GL_FLOAT, FLOATS(.1f, .2f, .3f, .4f, .6f, .7f, .8f, .9f));
        glEnable(GL_COLOR_TABLE);
        draw_color(0, .8f, .4f, 1);
        glDisable(GL_COLOR_TABLE);
        EXPECT_PIXEL(0, 0, cases[i].r, cases[i].g, cases[i].b, cases[i].a);
    }
}

IMAGING_TEST(a_table_is_scaled_biased_and_clamped_but_not_transferred) {
    GLfloat read[8];
    glPixelTransferf(GL_RED_SCALE, 0);
    glColorTableParameterfv(GL_COLOR_TABLE, GL_COLOR_TABLE_SCALE, FLOATS(2, 1, 1, 1));
    glColorTableParameterfv(GL_COLOR_TABLE, GL_COLOR_TABLE_BIAS, FLOATS(0, 0, 0, -.25f));
    glColorTable(GL_COLOR_TABLE, GL_LUMINANCE_ALPHA, 2, GL_RED, GL_FLOAT, FLOATS(.25f, .75f));
    glGetColorTable(GL_COLOR_TABLE, GL_RGBA, GL_FLOAT, read);
    EXPECT_FLOATS(read, .5, 0, 0, .75, 1, 0, 0, .75);
    glColorSubTable(GL_COLOR_TABLE, 1, 1, GL_RED, GL_FLOAT, FLOATS(.1f));
    clear_to(.2f, 0, 0, 1);
    glCopyColorSubTable(GL_COLOR_TABLE, 0, 0, 0, 1);
    glGetColorTable(GL_COLOR_TABLE, GL_LUMINANCE, GL_FLOAT, read);
    EXPECT_FLOATS(read, .4, .2);
    glCopyColorTable(GL_POST_CONVOLUTION_COLOR_TABLE, GL_RGB, 0, 0, 4);
    glGetColorTable(GL_POST_CONVOLUTION_COLOR_TABLE, GL_RED, GL_FLOAT, read);
    EXPECT_FLOATS(read, .2, .2, .2, .2);
}

IMAGING_TEST(tables_have_proxies_and_errors) {
    glColorTable(GL_PROXY_COLOR_TABLE, GL_ALPHA, 32, GL_RED, GL_FLOAT, NULL);
    EXPECT_EQ(parameter(glGetColorTableParameteriv, GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_WIDTH), 32);
    EXPECT_EQ(parameter(glGetColorTableParameteriv, GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_RED_SIZE), 0);
    EXPECT(parameter(glGetColorTableParameteriv, GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_ALPHA_SIZE) >= 8);
    glColorTable(GL_PROXY_COLOR_TABLE, GL_ALPHA, 1 << 30, GL_RED, GL_FLOAT, NULL);
    EXPECT_EQ(parameter(glGetColorTableParameteriv, GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_WIDTH), 0);
    glColorTable(GL_COLOR_TABLE, GL_ALPHA, 1 << 30, GL_RED, GL_FLOAT, NULL);
    EXPECT_ERROR(GL_TABLE_TOO_LARGE);
    glColorTable(GL_COLOR_TABLE, GL_ALPHA, 3, GL_RED, GL_FLOAT, FLOATS(0, 0, 0));
    EXPECT_ERROR(GL_INVALID_VALUE);
    glColorTable(GL_COLOR_TABLE, 4, 1, GL_RED, GL_FLOAT, FLOATS(0));
    EXPECT_ERROR(GL_INVALID_ENUM);
    glColorTable(GL_COLOR_TABLE, GL_RGB, 1, GL_DEPTH_COMPONENT, GL_FLOAT, FLOATS(0));
    EXPECT_ERROR(GL_INVALID_ENUM);
    glColorSubTable(GL_COLOR_TABLE, 0, 1, GL_RED, GL_FLOAT, FLOATS(0));
    EXPECT_ERROR(GL_INVALID_VALUE);
}

IMAGING_TEST(every_color_path_goes_through_the_pipeline) {
    GLubyte read[4];
    clear_to(RED);
    invert_with(GL_POST_COLOR_MATRIX_COLOR_TABLE);
    EXPECT_PIXEL(0, 0, 0, 1, 1, 1);
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 0, 0, 1, 0);
    glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
    EXPECT_BYTES(read, ((GLubyte[]){0, 255, 255, 255}), 4);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS + 4);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
    EXPECT_BYTES(read, ((GLubyte[]){255, 0, 255, 255}), 4);
    glCopyPixels(5, 5, 1, 1, GL_COLOR);
    glWindowPos2i(1, 0);
    glDrawPixels(1, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){0});
    glDisable(GL_POST_COLOR_MATRIX_COLOR_TABLE);
    EXPECT_PIXEL(0, 0, 0, 1, 1, 1);
    EXPECT_PIXEL(1, 0, 1, 1, 1, 0);
}

IMAGING_TEST(convolution_obeys_each_border_mode) {
    const GLfloat *image = FLOATS(1, 2, 3, 4, 5, 6);
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_LUMINANCE, 2, 2, GL_LUMINANCE, GL_FLOAT, FLOATS(1, 10, 100, 1000));
    glEnable(GL_CONVOLUTION_2D);
    EXPECT_FLOATS(filtered(3, 2, image), 5421, 6532);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 2);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT), 1);
    glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, GL_REPLICATE_BORDER);
    EXPECT_FLOATS(filtered(3, 2, image), 1111, 2121, 3232, 4411, 5421, 6532);
    glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, GL_CONSTANT_BORDER);
    glConvolutionParameterfv(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_COLOR, FLOATS(.5f, 0, 0, 0));
    EXPECT_FLOATS(filtered(3, 2, image), 1055.5, 2105.5, 3205.5, 4060.5, 5421, 6532);
}

IMAGING_TEST(a_separable_filter_is_the_product_of_row_and_column) {
    GLfloat row[2], column[2];
    glSeparableFilter2D(GL_SEPARABLE_2D, GL_RGB, 2, 2, GL_LUMINANCE, GL_FLOAT, FLOATS(1, 10), FLOATS(1, 100));
    glEnable(GL_SEPARABLE_2D);
    EXPECT_FLOATS(filtered(3, 2, FLOATS(1, 2, 3, 4, 5, 6)), 5421, 6532);
    glGetSeparableFilter(GL_SEPARABLE_2D, GL_BLUE, GL_FLOAT, row, column, NULL);
    EXPECT_FLOATS(row, 1, 10);
    EXPECT_FLOATS(column, 1, 100);
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGB, 1, 1, GL_LUMINANCE, GL_FLOAT, FLOATS(-1));
    glEnable(GL_CONVOLUTION_2D);
    EXPECT_FLOATS(filtered(1, 1, FLOATS(7)), -7);
}

IMAGING_TEST(the_1d_filter_applies_only_to_1d_textures) {
    GLfloat read[8];
    glConvolutionParameterfv(GL_CONVOLUTION_1D, GL_CONVOLUTION_FILTER_SCALE, FLOATS(1, 1, 1, 2));
    glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_ALPHA, 3, GL_ALPHA, GL_FLOAT, FLOATS(1, 0, -1));
    glGetConvolutionFilter(GL_CONVOLUTION_1D, GL_ALPHA, GL_FLOAT, read);
    EXPECT_FLOATS(read, 2, 0, -2);
    glEnable(GL_CONVOLUTION_1D);
    glPixelTransferf(GL_POST_CONVOLUTION_RED_BIAS, 10);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA32F, 3, 0, GL_LUMINANCE_ALPHA, GL_FLOAT, FLOATS(1, 5, 2, 6, 3, 1));
    glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_FLOAT, read);
    EXPECT_FLOATS(read, 12, 2, 2, 8);
    EXPECT_FLOATS(filtered(3, 1, FLOATS(1, 2, 3)), 1, 2, 3);
}

IMAGING_TEST(reduction_shrinks_draws_and_reads) {
    GLubyte read[8] = {7, 7, 7, 7, 7, 7, 7, 7};
    clear_to(.25f, .25f, .25f, .25f);
    glCopyConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGBA, 0, 0, 2, 2);
    clear_to(BLUE);
    glEnable(GL_CONVOLUTION_2D);
    glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    glReadPixels(8, 8, 3, 2, GL_BLUE, GL_UNSIGNED_BYTE, read);
    glDisable(GL_CONVOLUTION_2D);
    EXPECT_BYTES(read, ((GLubyte[]){255, 255, 7, 7, 7}), 5);
    EXPECT_PIXEL(0, 0, .5, .5, .5, 1);
    EXPECT_EQ(count_pixels(BLUE), WIDTH * HEIGHT - 1);
}

IMAGING_TEST(filters_have_limits) {
    GLint limit = parameter(glGetConvolutionParameteriv, GL_CONVOLUTION_1D, GL_MAX_CONVOLUTION_WIDTH);
    EXPECT(limit >= 3);
    glCopyConvolutionFilter1D(GL_CONVOLUTION_1D, GL_RGB, 0, 0, limit + 1);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glCopyConvolutionFilter1D(GL_CONVOLUTION_2D, GL_RGB, 0, 0, 1);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glConvolutionParameteri(GL_SEPARABLE_2D, GL_CONVOLUTION_BORDER_MODE, GL_CLAMP);
    EXPECT_ERROR(GL_INVALID_ENUM);
    EXPECT_EQ(parameter(glGetConvolutionParameteriv, GL_SEPARABLE_2D, GL_CONVOLUTION_BORDER_MODE), GL_REDUCE);
}

IMAGING_TEST(the_color_matrix_precedes_its_scale_and_bias) {
    glMatrixMode(GL_COLOR);
    glLoadMatrixf(FLOATS(0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, .5f, 0, 0, 1));
    glPixelTransferf(GL_POST_COLOR_MATRIX_GREEN_SCALE, 2);
    glPixelTransferf(GL_POST_COLOR_MATRIX_BLUE_BIAS, .5f);
    draw_color(.1f, .2f, .3f, .4f);
    glLoadIdentity();
    glPixelTransferf(GL_POST_COLOR_MATRIX_GREEN_SCALE, 1);
    glPixelTransferf(GL_POST_COLOR_MATRIX_BLUE_BIAS, 0);
    EXPECT_PIXEL(0, 0, .5, .2, .7, .4);
}

IMAGING_TEST(the_stages_run_in_order) {
    glPixelTransferf(GL_RED_BIAS, 1);                                                           /* 0 -> 1 */
    glColorTable(GL_COLOR_TABLE, GL_RGB, 2, GL_RED, GL_FLOAT, FLOATS(0, .25f));                 /* .25 */
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGB, 1, 1, GL_RED, GL_FLOAT, FLOATS(2));        /* .5 */
    glPixelTransferf(GL_POST_CONVOLUTION_RED_BIAS, .2f);                                        /* .7, entry 2 */
    glColorTable(GL_POST_CONVOLUTION_COLOR_TABLE, GL_RGB, 4, GL_RED, GL_FLOAT, FLOATS(0, 0, .1f, 0));
    glMatrixMode(GL_COLOR), glScalef(3, 1, 1);                                                  /* .3, entry 1 */
    glColorTable(GL_POST_COLOR_MATRIX_COLOR_TABLE, GL_RGB, 4, GL_RED, GL_FLOAT, FLOATS(0, .9f, 0, 0));
    glEnable(GL_COLOR_TABLE), glEnable(GL_CONVOLUTION_2D);
    glEnable(GL_POST_CONVOLUTION_COLOR_TABLE), glEnable(GL_POST_COLOR_MATRIX_COLOR_TABLE);
    EXPECT_FLOATS(filtered(1, 1, FLOATS(0)), .9);
}

IMAGING_TEST(the_histogram_counts_and_resets) {
    GLuint counts[8];
    GLubyte bytes[4];
    glHistogram(GL_HISTOGRAM, 4, GL_LUMINANCE_ALPHA, GL_FALSE);
    glEnable(GL_HISTOGRAM);
    glDrawPixels(4, 1, GL_LUMINANCE_ALPHA, GL_FLOAT, FLOATS(-1, 1, .16f, 1, .17f, .7f, 9, 1));
    glGetHistogram(GL_HISTOGRAM, GL_TRUE, GL_LUMINANCE_ALPHA, GL_UNSIGNED_INT, counts);
    EXPECT_BYTES(counts, ((GLuint[]){2, 0, 1, 0, 0, 1, 1, 3}), sizeof counts);
    glCopyPixels(0, 8, 32, 32, GL_COLOR);
    glGetHistogram(GL_HISTOGRAM, GL_FALSE, GL_RED, GL_UNSIGNED_BYTE, bytes);
    EXPECT_BYTES(bytes, ((GLubyte[]){255, 0, 0, 0}), 4);
    glGetHistogram(GL_HISTOGRAM, GL_FALSE, GL_GREEN, GL_UNSIGNED_INT, counts);
    EXPECT_EQ(counts[0], 0);
    glGetHistogram(GL_HISTOGRAM, GL_FALSE, GL_ALPHA, GL_UNSIGNED_INT, counts);
    EXPECT_EQ(counts[0], 1024);
    glResetHistogram(GL_HISTOGRAM);
    glGetHistogram(GL_HISTOGRAM, GL_FALSE, GL_ALPHA, GL_UNSIGNED_INT, counts);
    EXPECT_EQ(counts[0], 0);
}

IMAGING_TEST(the_histogram_has_a_proxy_and_errors) {
    glHistogram(GL_PROXY_HISTOGRAM, 32, GL_RGB, GL_TRUE);
    EXPECT_EQ(parameter(glGetHistogramParameteriv, GL_PROXY_HISTOGRAM, GL_HISTOGRAM_WIDTH), 32);
    EXPECT_EQ(parameter(glGetHistogramParameteriv, GL_PROXY_HISTOGRAM, GL_HISTOGRAM_ALPHA_SIZE), 0);
    EXPECT_EQ(parameter(glGetHistogramParameteriv, GL_HISTOGRAM, GL_HISTOGRAM_WIDTH), 0);
    glHistogram(GL_HISTOGRAM, 1 << 30, GL_RGB, GL_FALSE);
    EXPECT_ERROR(GL_TABLE_TOO_LARGE);
    glHistogram(GL_HISTOGRAM, 6, GL_RGB, GL_FALSE);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glHistogram(GL_HISTOGRAM, 4, GL_INTENSITY, GL_FALSE);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

IMAGING_TEST(minmax_keeps_unclamped_bounds) {
    GLfloat bounds[6];
    glMinmax(GL_MINMAX, GL_RGB, GL_FALSE);
    glEnable(GL_MINMAX);
    draw_color(-2, .5f, .3f, 1), draw_color(.25f, 3, .3f, 1);
    glGetMinmax(GL_MINMAX, GL_TRUE, GL_RGB, GL_FLOAT, bounds);
    EXPECT_FLOATS(bounds, -2, .5, .3, .25, 3, .3);
    glGetMinmax(GL_MINMAX, GL_FALSE, GL_RED, GL_FLOAT, bounds);
    EXPECT(bounds[0] > 1e30 && bounds[1] < -1e30);
    EXPECT_EQ(parameter(glGetMinmaxParameteriv, GL_MINMAX, GL_MINMAX_FORMAT), GL_RGB);
}

IMAGING_TEST(a_sink_ends_the_way) {
    GLfloat bounds[2];
    GLubyte byte = 7;
    glHistogram(GL_HISTOGRAM, 2, GL_RGB, GL_TRUE);
    glEnable(GL_HISTOGRAM), glEnable(GL_MINMAX);
    draw_color(RED);
    glReadPixels(0, 0, 1, 1, GL_RED, GL_UNSIGNED_BYTE, &byte);
    EXPECT_EQ(byte, 7);
    glGetMinmax(GL_MINMAX, GL_FALSE, GL_RED, GL_FLOAT, bounds);
    EXPECT(bounds[0] > bounds[1]);
    glDisable(GL_HISTOGRAM);
    glMinmax(GL_MINMAX, GL_RGB, GL_TRUE);
    filtered(1, 1, FLOATS(1));
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 0);
    glDisable(GL_MINMAX);
    EXPECT_PIXEL(0, 0, CLEARED);
}

IMAGING_TEST(lists_and_attribute_stacks_hold_imaging_state) {
    glNewList(1, GL_COMPILE);
    invert_with(GL_COLOR_TABLE);
    glSeparableFilter2D(GL_SEPARABLE_2D, GL_RGB, 1, 1, GL_RED, GL_FLOAT, FLOATS(2), FLOATS(3));
    glEnable(GL_SEPARABLE_2D);
    glConvolutionParameteri(GL_SEPARABLE_2D, GL_CONVOLUTION_BORDER_MODE, GL_REPLICATE_BORDER);
    glEndList();
    glPushAttrib(GL_PIXEL_MODE_BIT);
    EXPECT_FLOATS(filtered(1, 1, FLOATS(0)), 0);
    glCallList(1);
    EXPECT_FLOATS(filtered(1, 1, FLOATS(0)), 6);
    glPopAttrib();
    EXPECT(!glIsEnabled(GL_COLOR_TABLE));
    EXPECT_EQ(parameter(glGetConvolutionParameteriv, GL_SEPARABLE_2D, GL_CONVOLUTION_BORDER_MODE), GL_REDUCE);
}
