/* Per-fragment operations, occlusion queries and fences (OpenGL 2.1, section 4.1). */
#include "scene.h"

/* Whether a function from GL_NEVER to GL_ALWAYS passes for less (0), equal (1) or greater (2). */
static int passes(GLenum function, int order) { return (function - GL_NEVER) >> order & 1; }

static void expect_cover(float z, int is_drawn) {
    glClear(GL_COLOR_BUFFER_BIT);
    cover(z);
    EXPECT_EQ(count_pixels(NOTHING), is_drawn ? 0 : WIDTH * HEIGHT);
}

TEST(the_alpha_stencil_and_depth_tests_take_every_function) {
    glClearStencil(0xF5), glClear(GL_STENCIL_BUFFER_BIT);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST), cover(0);
    glDepthFunc(GL_ALWAYS), glDepthMask(GL_FALSE);
    glEnable(GL_ALPHA_TEST), glEnable(GL_STENCIL_TEST);
    for (GLenum function = GL_NEVER; function <= GL_ALWAYS; function++)
        for (int order = 0; order < 3; order++) {
            describe("function %#x, order %d", function, order);
            glColor4ub(255, 255, 255, (GLubyte)(50 + order));
            glAlphaFunc(function, 51 / 255.f), expect_cover(0, passes(function, order)), glAlphaFunc(GL_ALWAYS, 0);
            glDepthFunc(function), expect_cover((order - 1) * .1f, passes(function, order)), glDepthFunc(GL_ALWAYS);
            glStencilFunc(function, 4 + order, 0x0F), expect_cover(0, passes(function, order));
            glStencilFunc(GL_ALWAYS, 0, 0);
        }
}

TEST(stencil_operations_saturate_or_wrap) {
    static const GLenum cases[][3] = {{GL_KEEP, 9, 9},  {GL_ZERO, 9, 0},        {GL_REPLACE, 9, 255},
                                      {GL_INCR, 9, 10}, {GL_INCR, 255, 255},    {GL_INCR_WRAP, 255, 0},
                                      {GL_DECR, 0, 0},  {GL_DECR_WRAP, 0, 255}, {GL_INVERT, 9, 246}};
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_NEVER, 300, ~0u);
    for (int i = 0; i < COUNT(cases); i++) {
        glClearStencil(cases[i][1]), glClear(GL_STENCIL_BUFFER_BIT);
        glStencilOp(cases[i][0], GL_KEEP, GL_KEEP);
        cover(0);
        EXPECT_STENCIL(9, 9, cases[i][2]);
    }
}

TEST(back_faces_have_two_sets_of_stencil_state) {
    SKIP_ON_MESA("its OSMesa library does not export glActiveStencilFaceEXT");
    glClear(GL_STENCIL_BUFFER_BIT);
    glEnable(GL_STENCIL_TEST);
    glFrontFace(GL_CW);
    glStencilOpSeparate(GL_BACK, GL_KEEP, GL_KEEP, GL_INCR);
    glActiveStencilFaceEXT(GL_BACK);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT), glStencilMask(0x0F);
    cover(0);
    EXPECT_STENCIL(9, 9, 1);
    glEnable(GL_STENCIL_TEST_TWO_SIDE_EXT);
    cover(0);
    EXPECT_STENCIL(9, 9, 14);
}

static const GLfloat SOURCE[] = {.2f, .4f, .6f, .8f}, DESTINATION[] = {.6f, .2f, .4f, .6f}, CONSTANT[] = {1, .5f, 0, .25f};

static void expect_blend(const double c[4]) {
    glClearColor(DESTINATION[0], DESTINATION[1], DESTINATION[2], DESTINATION[3]);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor4fv(SOURCE);
    cover(0);
    EXPECT_PIXEL(9, 9, c[0], c[1], c[2], c[3]);
}

TEST(every_blend_factor) {
    static const GLfloat zero[4];
    static const struct { GLenum factor, inverse; const GLfloat *color; int is_alpha; } factors[] = {
        {GL_ZERO, GL_ONE, zero, 0},
        {GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, SOURCE, 0},
        {GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, SOURCE, 1},
        {GL_DST_COLOR, GL_ONE_MINUS_DST_COLOR, DESTINATION, 0},
        {GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA, DESTINATION, 1},
        {GL_CONSTANT_COLOR, GL_ONE_MINUS_CONSTANT_COLOR, CONSTANT, 0},
        {GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA, CONSTANT, 1}};
    glEnable(GL_BLEND);
    glBlendColor(CONSTANT[0], CONSTANT[1], CONSTANT[2], CONSTANT[3]);
    for (int f = 0; f < 2 * COUNT(factors); f++) {
        GLenum pair[] = {factors[f / 2].factor, factors[f / 2].inverse};
        double expected[4];
        describe("factor %#x", pair[f % 2]);
        glBlendFunc(pair[f % 2], pair[1 - f % 2]);
        for (int i = 0; i < 4; i++) {
            double weight = fabs(f % 2 - factors[f / 2].color[factors[f / 2].is_alpha ? 3 : i]);
            expected[i] = SOURCE[i] * weight + DESTINATION[i] * (1 - weight);
        }
        expect_blend(expected);
    }
    glBlendFunc(GL_SRC_ALPHA_SATURATE, GL_ZERO);
    expect_blend(DOUBLES(.08, .16, .24, .8));
}

TEST(every_blend_equation) {
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_ONE, GL_ONE, GL_ONE, GL_ZERO);
    expect_blend(DOUBLES(.8, .6, 1, .8));
    glBlendEquationSeparate(GL_FUNC_SUBTRACT, GL_MIN), expect_blend(DOUBLES(0, .2, .2, .6));
    glBlendEquation(GL_FUNC_REVERSE_SUBTRACT), expect_blend(DOUBLES(.4, 0, 0, 0));
    glBlendEquation(GL_MAX), expect_blend(DOUBLES(.6, .4, .6, .8));
}

TEST(every_logic_operation_overrides_blending) {
    /* With a source of 0011 and a destination of 0101, the result spells the operation's number. */
    glEnable(GL_COLOR_LOGIC_OP), glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ZERO);
    glClearColor(0x55 / 255.f, 0, 0, 0), glColor3ub(0x33, 0, 0);
    for (int operation = 0; operation < 16; operation++) {
        GLubyte pixel[4];
        glClear(GL_COLOR_BUFFER_BIT);
        glLogicOp(GL_CLEAR + operation);
        cover(0);
        read_rgba(9, 9, 1, 1, pixel);
        EXPECT_EQ(pixel[0], operation * 0x11);
    }
}

TEST(the_scissor_box_and_the_color_mask_limit_writes) {
    glEnable(GL_SCISSOR_TEST);
    glScissor(-5, 60, 10, 0x7FFFFF00);
    glColorMask(GL_TRUE, GL_FALSE, GL_FALSE, GL_TRUE);
    cover(0);
    EXPECT_EQ(count_pixels(RED), 20);
    EXPECT_RAISES(GL_INVALID_VALUE, glScissor(0, 0, -1, 1));
}

TEST(a_query_counts_the_samples_that_pass) {
    GLuint queries[2], result;
    glGenQueries(2, queries);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glRectf(-1, -1, 0, 1);
    glBeginQuery(GL_SAMPLES_PASSED, queries[0]);
    EXPECT_RAISES(GL_INVALID_OPERATION, glBeginQuery(GL_SAMPLES_PASSED, queries[1]));
    EXPECT_RAISES(GL_INVALID_OPERATION, glGetQueryObjectuiv(queries[0], GL_QUERY_RESULT, &result));
    cover(.5f);
    glEndQuery(GL_SAMPLES_PASSED);
    glBeginQuery(GL_ANY_SAMPLES_PASSED, queries[1]), cover(.75f), glEndQuery(GL_ANY_SAMPLES_PASSED);
    cover(-.5f);
    glGetQueryObjectuiv(queries[0], GL_QUERY_RESULT, &result);
    EXPECT_EQ(result, WIDTH * HEIGHT / 2);
    glGetQueryObjectuiv(queries[1], GL_QUERY_RESULT, &result);
    EXPECT_EQ(result, GL_FALSE);
}

TEST(a_fence_is_signaled_after_finishing) {
    GLint status;
    cover(0);
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glFinish();
    EXPECT_EQ(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
    glGetSynciv(fence, GL_SYNC_STATUS, 1, NULL, &status);
    EXPECT_EQ(status, GL_SIGNALED);
    glDeleteSync(fence);
    EXPECT(!glIsSync(fence));
    EXPECT_EQ(glClientWaitSync(fence, 0, 0), GL_WAIT_FAILED);
    EXPECT_ERROR(GL_INVALID_VALUE);
}
