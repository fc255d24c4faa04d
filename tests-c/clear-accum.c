/* Clear and the accumulation buffer. */
#include "images.h"

TEST(clear_obeys_scissor_and_masks) {
    glClearDepth(.25), glClearStencil(0x1FF);
    glClearColor(WHITE);
    glEnable(GL_SCISSOR_TEST);
    glScissor(3, 4, 5, 6);
    glColorMask(GL_TRUE, GL_FALSE, GL_FALSE, GL_TRUE);
    glStencilMask(0x0F);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    EXPECT_RECT(3, 4, 5, 6, RED);
    EXPECT_EQ(count_pixels(RED), 30);
    EXPECT_STENCIL(3, 4, 0x0F);
    glDepthMask(GL_FALSE);
    glClearDepth(1);
    glClear(GL_DEPTH_BUFFER_BIT);
    EXPECT_DEPTH(7, 9, .25);
    glClear(0x1);
    EXPECT_ERROR(GL_INVALID_VALUE);
}

TEST(clears_alone_leave_what_lies_beyond_the_smallest_attachment) {
    new_framebuffer(GL_RGBA8, 200, 150, 0);
    clear_to(RED), clear_to(GREEN), glFinish();
    EXPECT_RECT(0, 0, 200, 150, GREEN);
    attach_new(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 70, 70, 0);
    clear_to(BLUE), glFinish();
    attach_new(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 200, 150, 0);
    EXPECT_RECT(0, 0, 70, 70, BLUE);
    EXPECT_RECT(70, 0, 130, 150, GREEN);
    EXPECT_RECT(0, 70, 70, 80, GREEN);
}

TEST(accumulation_follows_its_formulas) {
    clear_to(.8f, .4f, .2f, 1);
    glAccum(GL_LOAD, .5f);
    clear_to(0, .4f, .8f, 0);
    glAccum(GL_ACCUM, .25f); /* .4 .3 .3 .5 */
    glAccum(GL_ADD, -.35f);
    glAccum(GL_MULT, -1); /* -.05 .05 .05 -.15 */
    glAccum(GL_RETURN, -4);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, .2, 0, 0, .6);
}

TEST(accumulation_obeys_scissor_and_color_mask) {
    glClearAccum(.5f, 2, .25f, 1);
    EXPECT_GET_FLOATS(GL_ACCUM_CLEAR_VALUE, .5, 1, .25, 1);
    glClear(GL_ACCUM_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 8, 8);
    glAccum(GL_MULT, .5f);
    glDisable(GL_SCISSOR_TEST);
    glColorMask(GL_TRUE, GL_TRUE, GL_FALSE, GL_TRUE);
    glAccum(GL_RETURN, 1);
    EXPECT_PIXEL(7, 7, .25, .5, 0, .5);
    EXPECT_PIXEL(8, 7, .5, 1, 0, 1);
}

TEST(accumulation_state_and_errors) {
    glPushAttrib(GL_ACCUM_BUFFER_BIT);
    glClearAccum(1, 1, 1, 1);
    glPopAttrib();
    EXPECT_GET_FLOATS(GL_ACCUM_CLEAR_VALUE, 0, 0, 0, 0);
    EXPECT_GET_INTS(GL_ACCUM_RED_BITS, 16);
    glAccum(GL_KEEP, 1);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

INDEX_TEST(index_mode_has_no_accumulation) {
    glAccum(GL_LOAD, 1);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}
