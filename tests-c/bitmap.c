/* Bitmap, and the unpacking that the polygon stipple shares with it. */
#include "images.h"

TEST(set_bits_take_the_latched_color) {
    glColor4f(GREEN);
    glWindowPos2i(10, 20);
    glColor4f(RED);
    glBitmap(9, 2, 2, 1, 0, 0, (GLubyte[]){0x80, 0xFF, 0, 0, 0x01, 0x00, 0, 0});
    EXPECT_PIXEL(8, 19, GREEN);
    EXPECT_PIXEL(16, 19, GREEN);
    EXPECT_PIXEL(15, 20, GREEN);
    EXPECT_EQ(count_pixels(GREEN), 3);
}

TEST(the_corner_is_the_floor_of_position_minus_origin) {
    glWindowPos2f(10.75f, 10.25f);
    glBitmap(1, 1, .5f, .5f, 1.5f, -2, (GLubyte[]){0x80});
    EXPECT_PIXEL(10, 9, WHITE);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_POSITION, 12.25, 8.25);
}

TEST(storage_modes_choose_the_bits) {
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 12);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 7);
    glPixelStorei(GL_UNPACK_LSB_FIRST, GL_TRUE);
    glWindowPos2i(0, 0);
    glBitmap(3, 1, 0, 0, 0, 0, (GLubyte[]){0xFF, 0xFF, 0x81, 0x02});
    EXPECT_PIXEL(0, 0, WHITE);
    EXPECT_PIXEL(2, 0, WHITE);
    EXPECT_EQ(count_pixels(WHITE), 2);
}

TEST(a_list_keeps_the_bits) {
    GLubyte bits[] = {0x01};
    glPixelStorei(GL_UNPACK_LSB_FIRST, GL_TRUE);
    glNewList(1, GL_COMPILE);
    glBitmap(8, 1, 0, 0, 8, 0, bits);
    glEndList();
    bits[0] = 0xFF;
    glWindowPos2i(0, 0);
    glCallList(1), glCallList(1);
    EXPECT_PIXEL(8, 0, WHITE);
    EXPECT_EQ(count_pixels(WHITE), 2);
}

TEST(bits_come_from_a_pixel_buffer) {
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 2, (GLubyte[]){0xE0, 0xC0});
    glWindowPos2i(0, 0);
    glBitmap(8, 1, 0, 0, 0, 0, NULL);
    EXPECT_EQ(count_pixels(WHITE), 3);
    glBitmap(8, 1, 0, 0, 0, 0, (GLubyte *)2);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(a_negative_size_is_an_error_and_moves_nothing) {
    glBitmap(-1, 0, 0, 0, 5, 5, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_POSITION, 0, 0);
}

TEST(the_stipple_is_unpacked_and_packed) {
    GLubyte given[128] = {0x01, 0, 0, 0xC0}, returned[128];
    glPixelStorei(GL_UNPACK_LSB_FIRST, GL_TRUE);
    glPolygonStipple(given);
    glGetPolygonStipple(returned);
    EXPECT_BYTES(returned, ((GLubyte[]){0x80, 0, 0, 0x03, 0}), 5);
    glEnable(GL_POLYGON_STIPPLE);
    glRectf(-1, -1, 1, 1);
    EXPECT_PIXEL(32, 32, WHITE);
    EXPECT_PIXEL(30, 0, WHITE);
    EXPECT_EQ(count_pixels(WHITE), 12);
}

TEST(glyphs_are_cut_to_their_size_and_the_scissor_at_every_alignment) {
    static GLubyte bits[2 * 13], picture[32][32][4];
    for (int i = 0; i < COUNT(bits); i++) bits[i] = (GLubyte)(0xB5 + 0x6B * i);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1), glScissor(6, 7, 15, 14);
    for (int width = 2; width <= 14; width += 3)
        for (int place = 0; place < 19 * 19; place++) {
            int left = place % 19, bottom = place / 19, height = 1 + place % 13, stride = (width + 7) / 8, wrong = 0;
            glDisable(GL_SCISSOR_TEST), glClear(GL_COLOR_BUFFER_BIT), glEnable(GL_SCISSOR_TEST);
            glWindowPos2i(left, bottom), glBitmap(width, height, 0, 0, 0, 0, bits);
            read_rgba(0, 0, 32, 32, **picture);
            for (int y = 0; y < 32; y++)
                for (int x = 0; x < 32; x++) {
                    int column = x - left, row = y - bottom, in_scissor = x >= 6 && x < 21 && y >= 7 && y < 21;
                    int is_inside = in_scissor && column >= 0 && column < width && row >= 0 && row < height;
                    wrong += picture[y][x][0] != (is_inside && (bits[row * stride + column / 8] << column % 8 & 0x80) ? 255 : 0);
                }
            describe("%dx%d at %d, %d", width, height, left, bottom);
            if (!EXPECT_EQ(wrong, 0)) return;
        }
}
