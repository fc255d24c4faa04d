/* DrawPixels, ReadPixels and CopyPixels with the storage, transfer, map and zoom modes. */
#include "images.h"

static void draw_quarters(int x, int y) {
    glWindowPos2i(x, y);
    glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
}

static void draw_one(GLenum format, GLenum type, const void *pixel) {
    glWindowPos2i(0, 0);
    glDrawPixels(1, 1, format, type, pixel);
}

TEST(draw_pixels_starts_at_the_raster_position) {
    draw_quarters(3, 5);
    expect_quarters(3, 5, 1);
    EXPECT_EQ(count_pixels(CLEARED), WIDTH * HEIGHT - 4);
}

TEST(draw_pixels_is_clipped_by_window_and_scissor) {
    draw_quarters(-1, -1);
    EXPECT_PIXEL(0, 0, WHITE);
    draw_quarters(WIDTH - 1, HEIGHT - 1);
    EXPECT_PIXEL(WIDTH - 1, HEIGHT - 1, RED);
    glEnable(GL_SCISSOR_TEST);
    glScissor(11, 10, 9, 1);
    draw_quarters(10, 10);
    EXPECT_PIXEL(11, 10, GREEN);
    EXPECT_EQ(count_pixels(CLEARED), WIDTH * HEIGHT - 3);
}

TEST(formats_fill_in_missing_components) {
    static const GLubyte pixel[4] = {51, 102, 153, 204};
    static const struct { GLenum format; double r, g, b, a; } cases[] = {
        {GL_RED, .2, 0, 0, 1},    {GL_GREEN, 0, .2, 0, 1},    {GL_BLUE, 0, 0, .2, 1},
        {GL_ALPHA, 0, 0, 0, .2},  {GL_RG, .2, .4, 0, 1},      {GL_RGB, .2, .4, .6, 1},
        {GL_BGR, .6, .4, .2, 1},  {GL_RGBA, .2, .4, .6, .8},  {GL_BGRA, .6, .4, .2, .8},
        {GL_ABGR_EXT, .8, .6, .4, .2}, {GL_LUMINANCE, .2, .2, .2, 1}, {GL_LUMINANCE_ALPHA, .2, .2, .2, .4},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        describe("format %#x", cases[i].format);
        draw_one(cases[i].format, GL_UNSIGNED_BYTE, pixel);
        EXPECT_PIXEL(0, 0, cases[i].r, cases[i].g, cases[i].b, cases[i].a);
    }
}

TEST(types_map_their_range_to_one) {
    draw_one(GL_RGB, GL_BYTE, (GLbyte[]){127, 63, -128});
    EXPECT_PIXEL(0, 0, 1, .5, 0, 1);
    draw_one(GL_RGB, GL_UNSIGNED_SHORT, (GLushort[]){0, 0xFFFF, 0x4000});
    EXPECT_PIXEL(0, 0, 0, 1, .25, 1);
    draw_one(GL_RGB, GL_SHORT, (GLshort[]){0x4000, -5, 0x7FFF});
    EXPECT_PIXEL(0, 0, .5, 0, 1, 1);
    draw_one(GL_RGB, GL_UNSIGNED_INT, (GLuint[]){0xFFFFFFFF, 0x80000000, 0});
    EXPECT_PIXEL(0, 0, 1, .5, 0, 1);
    draw_one(GL_RGB, GL_INT, (GLint[]){0x20000000, 0x7FFFFFFF, 0});
    EXPECT_PIXEL(0, 0, .25, 1, 0, 1);
    draw_one(GL_RGB, GL_FLOAT, (GLfloat[]){7, -1, .75f});
    EXPECT_PIXEL(0, 0, 1, 0, .75, 1);
    draw_one(GL_RGB, GL_HALF_FLOAT, (GLushort[]){0x3800, 0x3C00, 0x3400});
    EXPECT_PIXEL(0, 0, .5, 1, .25, 1);
}

TEST(packed_types_go_both_ways) {
    /* Each is red 1, green 0, blue 1 and, where there is one, alpha 0. */
    static const struct { GLenum format, type; int size; GLuint word; } cases[] = {
        {GL_RGB, GL_UNSIGNED_BYTE_3_3_2, 1, 0xE3},            {GL_RGB, GL_UNSIGNED_BYTE_2_3_3_REV, 1, 0xC7},
        {GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 2, 0xF81F},         {GL_RGB, GL_UNSIGNED_SHORT_5_6_5_REV, 2, 0xF81F},
        {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, 2, 0xF0F0},      {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4_REV, 2, 0x0F0F},
        {GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, 2, 0xF83E},      {GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV, 2, 0x7C1F},
        {GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, 4, 0xFF00FF00},    {GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, 4, 0x00FF00FF},
        {GL_RGBA, GL_UNSIGNED_INT_10_10_10_2, 4, 0xFFC00FFC}, {GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, 4, 0x3FF003FF},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        GLuint word = 0;
        describe("type %#x", cases[i].type);
        clear_to(GREEN);
        draw_one(cases[i].format, cases[i].type, &cases[i].word);
        EXPECT_PIXEL(0, 0, 1, 0, 1, cases[i].format == GL_RGB);
        glReadPixels(0, 0, 1, 1, cases[i].format, cases[i].type, &word);
        EXPECT_BYTES(&word, &cases[i].word, cases[i].size);
    }
}

TEST(unpack_modes_select_a_rectangle) {
    GLubyte image[4][16] = {{0}}; /* 5 RGB pixels a row, padded to 8 bytes */
    for (int i = 0; i < 4; i++) memcpy(&image[1 + i / 2][3 * (2 + i % 2)], QUARTERS + 4 * i, 3);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 5);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 8);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 2);
    glPixelStoref(GL_UNPACK_SKIP_ROWS, 0.6f);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 9);
    glWindowPos2i(0, 0);
    glDrawPixels(2, 2, GL_RGB, GL_UNSIGNED_BYTE, image);
    expect_quarters(0, 0, 1);
}

TEST(pack_modes_leave_other_bytes_alone) {
    GLubyte image[3][8], expected[3][8];
    memset(image, 7, sizeof image), memset(expected, 7, sizeof expected);
    expected[1][1] = 255, expected[1][2] = 0, expected[2][1] = 0, expected[2][2] = 255;
    draw_quarters(0, 0);
    glPixelStorei(GL_PACK_ROW_LENGTH, 5);
    glPixelStorei(GL_PACK_SKIP_PIXELS, 1);
    glPixelStorei(GL_PACK_SKIP_ROWS, 1);
    glReadPixels(0, 0, 2, 2, GL_RED, GL_UNSIGNED_BYTE, image);
    EXPECT_BYTES(image, expected, sizeof image);
}

TEST(bytes_swap_both_ways) {
    GLushort red = 0;
    glPixelStorei(GL_UNPACK_SWAP_BYTES, GL_TRUE);
    draw_one(GL_RED, GL_UNSIGNED_SHORT, (GLushort[]){0x0040});
    EXPECT_PIXEL(0, 0, .25, 0, 0, 1);
    clear_to(RED);
    glPixelStorei(GL_PACK_SWAP_BYTES, GL_TRUE);
    glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, &red);
    EXPECT_EQ(red, 0x00F8);
}

TEST(pack_invert_puts_the_top_row_first) {
    GLubyte image[16];
    draw_quarters(0, 0);
    glPixelStorei(GL_PACK_INVERT_MESA, GL_TRUE);
    glReadPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, image);
    EXPECT_BYTES(image, QUARTERS + 8, 8);
    EXPECT_BYTES(image + 8, QUARTERS, 8);
}

TEST(reading_outside_the_window_writes_only_what_is_inside) {
    GLubyte image[2][4] = {{7, 7, 7, 7}, {7, 7, 7, 7}};
    clear_to(RED);
    glReadPixels(-1, HEIGHT - 1, 2, 2, GL_RED, GL_UNSIGNED_BYTE, image);
    EXPECT_BYTES(image, ((GLubyte[]){7, 255, 7, 7, 7, 7, 7, 7}), 8);
}

TEST(luminance_is_the_clamped_sum) {
    GLfloat pixel[2];
    GLubyte byte;
    clear_to(.2f, .2f, .4f, .6f);
    glReadPixels(0, 0, 1, 1, GL_LUMINANCE_ALPHA, GL_FLOAT, pixel);
    EXPECT_FLOATS(pixel, .8, .6);
    clear_to(.6f, .6f, 0, 0);
    glReadPixels(0, 0, 1, 1, GL_LUMINANCE, GL_UNSIGNED_BYTE, &byte);
    EXPECT_EQ(byte, 255);
}

TEST(scale_and_bias_apply_to_draws_and_reads) {
    glPixelTransferf(GL_RED_SCALE, .5f);
    glPixelTransferf(GL_GREEN_BIAS, .25f);
    draw_one(GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_PIXEL(0, 0, .25, .5, 0, 1);
    EXPECT_GET_FLOATS(GL_RED_SCALE, .5);
}

TEST(color_maps_replace_components) {
    glPixelMapfv(GL_PIXEL_MAP_R_TO_R, 3, (GLfloat[]){.1f, .9f, .3f});
    glPixelMapusv(GL_PIXEL_MAP_G_TO_G, 2, (GLushort[]){0xFFFF, 0});
    glPixelMapuiv(GL_PIXEL_MAP_A_TO_A, 1, (GLuint[]){0x80000000});
    glPixelTransferi(GL_MAP_COLOR, GL_TRUE);
    draw_one(GL_RGBA, GL_FLOAT, (GLfloat[]){.4f, .2f, 1, 1});
    glPixelTransferi(GL_MAP_COLOR, GL_FALSE);
    if (!on_mesa()) EXPECT_PIXEL(0, 0, .9, 1, 0, .5); /* Mesa looks blue and alpha up in the wrong maps. */
    EXPECT_GET_INTS(GL_PIXEL_MAP_R_TO_R_SIZE, 3);
}

TEST(indices_become_colors_through_shift_offset_and_maps) {
    glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 4, (GLfloat[]){0, .2f, .4f, .6f});
    glPixelMapfv(GL_PIXEL_MAP_I_TO_A, 2, (GLfloat[]){0, 1});
    glPixelTransferi(GL_INDEX_SHIFT, 1);
    glPixelTransferi(GL_INDEX_OFFSET, 1);
    draw_one(GL_COLOR_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){3});
    EXPECT_PIXEL(0, 0, .6, 0, 0, 1);
    draw_one(GL_COLOR_INDEX, GL_BITMAP, (GLubyte[]){0x7F});
    if (!on_mesa()) EXPECT_PIXEL(0, 0, .2, 0, 0, 1); /* Mesa does not shift the indices of a bitmap. */
}

TEST(maps_are_queried_in_every_type) {
    GLfloat floats[2];
    GLushort shorts[2];
    GLuint ints[2];
    EXPECT_GET_INTS(GL_PIXEL_MAP_S_TO_S_SIZE, 1);
    glPixelMapfv(GL_PIXEL_MAP_B_TO_B, 2, (GLfloat[]){-3, 2});
    glPixelMapusv(GL_PIXEL_MAP_S_TO_S, 2, (GLushort[]){9, 300});
    glGetPixelMapfv(GL_PIXEL_MAP_B_TO_B, floats);
    EXPECT_FLOATS(floats, 0, 1);
    glGetPixelMapusv(GL_PIXEL_MAP_B_TO_B, shorts);
    EXPECT_EQ(shorts[1], 0xFFFF);
    glGetPixelMapuiv(GL_PIXEL_MAP_S_TO_S, ints);
    if (!on_mesa()) EXPECT_EQ(ints[1], 300); /* Mesa returns the bits of a float. */
    EXPECT_GET_INTS(GL_PIXEL_MAP_B_TO_B_SIZE, 2);
    glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 3, (GLfloat[]){0, 0, 0});
    EXPECT_ERROR(GL_INVALID_VALUE);
}

TEST(zoom_magnifies_and_flips) {
    glPixelZoom(3, 3);
    draw_quarters(4, 4);
    expect_quarters(4, 4, 3);
    clear_to(CLEARED);
    glPixelZoom(1, -2);
    draw_quarters(20, 20);
    EXPECT_RECT(20, 18, 1, 2, RED);
    EXPECT_RECT(21, 16, 1, 2, WHITE);
    EXPECT_EQ(count_pixels(CLEARED), WIDTH * HEIGHT - 8);
}

TEST(pixel_fragments_are_blended_and_depth_tested) {
    clear_to(BLUE);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glEnable(GL_DEPTH_TEST);
    glClearDepth(.5);
    glClear(GL_DEPTH_BUFFER_BIT);
    glWindowPos3f(0, 0, .75f);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_PIXEL(0, 0, BLUE);
    glWindowPos3f(0, 0, .25f);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_PIXEL(0, 0, 1, 0, 1, 1);
    EXPECT_DEPTH(0, 0, .25);
}

TEST(depth_pixels_take_the_raster_color) {
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    glColor4f(GREEN);
    glPixelTransferf(GL_DEPTH_SCALE, .5f);
    glPixelTransferf(GL_DEPTH_BIAS, .125f);
    draw_one(GL_DEPTH_COMPONENT, GL_FLOAT, (GLfloat[]){.5f});
    EXPECT_PIXEL(0, 0, GREEN);
    EXPECT_DEPTH(0, 0, .3125); /* scaled and biased twice */
}

TEST(stencil_pixels_obey_only_scissor_and_write_mask) {
    glClearStencil(0xF0);
    glClear(GL_STENCIL_BUFFER_BIT);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_NEVER, 0, 0);
    glStencilMask(0x3C);
    glPixelZoom(2, 1);
    draw_one(GL_STENCIL_INDEX, GL_UNSIGNED_SHORT, (GLushort[]){0x10F});
    EXPECT_STENCIL(1, 0, 0xCC);
    EXPECT_STENCIL(2, 0, 0xF0);
    EXPECT_PIXEL(0, 0, CLEARED);
}

TEST(depth_and_stencil_travel_together) {
    GLuint word = 0;
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    draw_one(GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, (GLuint[]){0x4000005A});
    EXPECT_DEPTH(0, 0, .25);
    EXPECT_STENCIL(0, 0, 0x5A);
    glReadPixels(0, 0, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &word);
    EXPECT_EQ(word, 0x4000005A);
}

TEST(copy_pixels_handles_overlap_zoom_and_transfer) {
    draw_quarters(0, 0);
    glWindowPos2i(1, 1);
    glCopyPixels(0, 0, 2, 2, GL_COLOR);
    expect_quarters(1, 1, 1);
    glWindowPos2i(0, 0);
    glCopyPixels(1, 1, 2, 2, GL_COLOR);
    expect_quarters(0, 0, 1);
    glPixelZoom(4, 4);
    glCopyPixels(0, 0, 2, 2, GL_COLOR);
    expect_quarters(0, 0, 4);
    glPixelTransferf(GL_BLUE_BIAS, .5f);
    glCopyPixels(0, 0, 1, 1, GL_COLOR);
    glPixelTransferf(GL_BLUE_BIAS, 0);
    EXPECT_RECT(0, 0, 4, 4, 1, 0, .5, 1);
}

TEST(copy_pixels_moves_depth_and_stencil) {
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    draw_one(GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, (GLuint[]){0x40000007});
    glWindowPos2i(5, 6);
    glCopyPixels(0, 0, 1, 1, GL_DEPTH);
    EXPECT_DEPTH(5, 6, .25);
    glCopyPixels(0, 0, 1, 1, GL_STENCIL);
    EXPECT_STENCIL(5, 6, 7);
    glPixelTransferi(GL_INDEX_OFFSET, 2);
    glCopyPixels(0, 0, 1, 1, GL_STENCIL);
    glPixelTransferi(GL_INDEX_OFFSET, 0);
    if (!on_mesa()) EXPECT_STENCIL(5, 6, 9); /* Mesa leaves out the offset. */
}

TEST(large_rectangles_are_copied_exactly) {
    enum { SIDE = 400 };
    static GLubyte given[SIDE][SIDE][4], read[SIDE][SIDE][4];
    for (int i = 0; i < (int)sizeof given; i++) ((GLubyte *)given)[i] = (GLubyte)(i * 2654435761u >> 24);
    new_framebuffer(GL_RGBA8, SIDE, SIDE, 0);
    clear_to(RED);
    glWindowPos2i(-3, SIDE + 2);
    glPixelZoom(1, -1);
    glDrawPixels(SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, given);
    glPixelZoom(1, 1);
    glWindowPos2i(0, 0);
    glCopyPixels(1, SIDE / 2, SIDE, SIDE / 2, GL_COLOR);
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, read);
    for (int y = 0; y < SIDE / 2; y++) {
        describe("row %d", y);
        EXPECT_BYTES(read[SIDE / 2 + y], given[SIDE / 2 + 1 - y][3], 4 * (SIDE - 3));
        EXPECT_BYTES(read[y], given[SIDE / 2 + 1 - y][4], 4 * (SIDE - 4));
    }
    EXPECT_RECT(SIDE - 4, 0, 4, SIDE / 2, RED);
}

TEST(a_list_keeps_pixels_as_unpacked_when_compiled) {
    GLubyte image[20] = {0};
    memcpy(image + 4, QUARTERS, 16);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    glNewList(1, GL_COMPILE);
    glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, image);
    glEndList();
    memset(image, 0, sizeof image);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 3);
    glWindowPos2i(0, 0);
    glCallList(1);
    expect_quarters(0, 0, 1);
    EXPECT_GET_INTS(GL_UNPACK_SKIP_PIXELS, 3);
}

TEST(pixel_buffers_stand_in_for_client_memory) {
    GLubyte image[16];
    GLuint buffer = new_buffer(GL_PIXEL_PACK_BUFFER, 20, NULL);
    draw_quarters(0, 0);
    glReadPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, (void *)4);
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 4, 16, image);
    EXPECT_BYTES(image, QUARTERS, 16);
    glReadPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, (void *)5);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glWindowPos2i(8, 8);
    glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, (void *)4);
    expect_quarters(8, 8, 1);
    glDrawPixels(1, 1, GL_RED, GL_FLOAT, (void *)2);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glMapBuffer(GL_PIXEL_UNPACK_BUFFER, GL_READ_ONLY);
    glDrawPixels(1, 1, GL_RED, GL_FLOAT, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(bad_arguments_raise_errors) {
    GLuint word = 0;
    glDrawPixels(-1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &word);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glDrawPixels(1, 1, GL_RGBA, GL_BITMAP, &word);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5, &word);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glReadPixels(0, 0, 1, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, &word);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glReadPixels(0, 0, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT, &word);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glCopyPixels(0, 0, 1, 1, GL_RGBA);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glPixelStorei(GL_PACK_ALIGNMENT, 3);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, -1);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glPixelTransferf(GL_ZOOM_X, 1);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

TEST(pixel_modes_are_pushed_and_popped) {
    glPushAttrib(GL_PIXEL_MODE_BIT);
    glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
    glPixelZoom(2, 3);
    glPixelTransferf(GL_ALPHA_BIAS, 1);
    glPixelStorei(GL_PACK_ROW_LENGTH, 5);
    glPopClientAttrib();
    glPopAttrib();
    EXPECT_GET_FLOATS(GL_ZOOM_Y, 1);
    EXPECT_GET_FLOATS(GL_ALPHA_BIAS, 0);
    EXPECT_GET_INTS(GL_PACK_ROW_LENGTH, 0);
}

INDEX_TEST(indices_are_drawn_mapped_masked_and_read) {
    GLubyte rgb[3];
    glClearIndex(0xF0);
    glClear(GL_COLOR_BUFFER_BIT);
    EXPECT_INDEX(9, 9, 0xF0);
    draw_one(GL_COLOR_INDEX, GL_UNSIGNED_SHORT, (GLushort[]){0x123});
    EXPECT_INDEX(0, 0, 0x23);
    glPixelMapusv(GL_PIXEL_MAP_I_TO_I, 2, (GLushort[]){0x11, 0x45});
    glPixelTransferi(GL_MAP_COLOR, GL_TRUE);
    glIndexMask(0x0F);
    draw_one(GL_COLOR_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){3});
    glPixelTransferi(GL_MAP_COLOR, GL_FALSE);
    EXPECT_INDEX(0, 0, 0x25);
    glPixelMapfv(GL_PIXEL_MAP_I_TO_G, 2, (GLfloat[]){0, 1});
    glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, rgb);
    EXPECT_BYTES(rgb, ((GLubyte[]){0, 255, 0}), 3);
    draw_one(GL_RGB, GL_UNSIGNED_BYTE, rgb);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

/* A pixel covers the fragments whose centres lie in its zoomed rectangle (OpenGL 2.1, section 3.6.4). */
TEST(zoomed_out_each_fragment_takes_the_pixel_over_its_centre) {
    enum { STEP = 5, SIDE = 40 };
    static GLubyte image[STEP * SIDE][STEP * SIDE][3];
    for (int y = 0; y < STEP * SIDE; y++)
        for (int x = 0; x < STEP * SIDE; x++) image[y][x][0] = x, image[y][x][1] = y;
    glPixelZoom(1.0f / STEP, -1.0f / STEP), glWindowPos2i(30, SIDE), glPixelTransferf(GL_BLUE_BIAS, 1);
    glDrawPixels(STEP * SIDE, STEP * SIDE, GL_RGB, GL_UNSIGNED_BYTE, image);
    glPixelTransferf(GL_BLUE_BIAS, 0), color_tolerance = 0.4 / 255;
    for (int i = 0; 30 + i < WIDTH; i++) EXPECT_PIXEL(30 + i, SIDE - 1 - i, (STEP * i + 2) / 255.0, (STEP * i + 2) / 255.0, 1, 1);
    EXPECT_RECT(0, 0, 30, HEIGHT, CLEARED), EXPECT_RECT(0, SIDE, WIDTH, HEIGHT - SIDE, CLEARED);
}

TEST(depths_and_stencil_values_convert_alike_in_rows_of_any_length) {
    enum { LENGTH = 37 };
    GLuint packed[LENGTH], words[LENGTH], both[LENGTH], wide[LENGTH][2];
    GLfloat floats[LENGTH];
    for (unsigned i = 0; i < LENGTH; i++) packed[i] = i == 1 ? ~0u : i * 2654435761u;
    new_framebuffer(GL_RGBA8, LENGTH, 1, 0), new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH24_STENCIL8, LENGTH, 1, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, packed);
    GLint texture;
    glGetIntegerv(GL_TEXTURE_BINDING_2D, &texture);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_TEXTURE_2D, texture, 0);
    glReadPixels(0, 0, LENGTH, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, both);
    glReadPixels(0, 0, LENGTH, 1, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV, wide);
    glReadPixels(0, 0, LENGTH, 1, GL_DEPTH_COMPONENT, GL_FLOAT, floats);
    glReadPixels(0, 0, LENGTH, 1, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, words);
    EXPECT_BYTES(both, packed, sizeof packed);
    for (int i = 0; i < LENGTH; i++) {
        double depth = (packed[i] >> 8) / 16777215.0;
        EXPECT_NEAR(floats[i], depth, 6e-8), EXPECT_NEAR(words[i], depth * 4294967295.0, on_mesa() ? 1 : 0.5);
        EXPECT_BYTES(wide[i], floats + i, sizeof *floats), EXPECT_EQ(wide[i][1] & 255, packed[i] & 255);
    }
}
