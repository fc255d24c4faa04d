/* Vertex arrays, vertex array objects and buffer objects (OpenGL 2.1, sections 2.8 and 2.9). */
#include "scene.h"

/* Two squares of 16 pixels, side by side. */
static const GLfloat SQUARES[] = {0, 0, 4, 0, 4, 4, 0, 4, 8, 0, 12, 0, 12, 4, 8, 4};

static void use_positions(const void *pointer) {
    pixel_view();
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, pointer);
}

static GLuint new_buffer(GLenum target, GLsizeiptr size, const void *data) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_DYNAMIC_DRAW);
    return buffer;
}

static void expect_squares(int left, int right) {
    EXPECT_RECT(0, 0, 4, 4, left, left, left, left);
    EXPECT_RECT(8, 0, 4, 4, right, right, right, right);
    glClear(GL_COLOR_BUFFER_BIT);
}

TEST(every_drawing_command_picks_its_vertices) {
    static const GLushort first[] = {0, 1, 2, 3}, second[] = {4, 5, 6, 7};
    use_positions(SQUARES);
    glDrawArrays(GL_QUADS, 4, 4), expect_squares(0, 1);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_INT, (GLuint[]){7, 6, 5, 4}), expect_squares(0, 1);
    glDrawRangeElements(GL_QUADS, 0, 3, 4, GL_UNSIGNED_SHORT, first), expect_squares(1, 0);
    glDrawElementsBaseVertex(GL_QUADS, 4, GL_UNSIGNED_SHORT, second, -4), expect_squares(1, 0);
    glMultiDrawArrays(GL_POLYGON, (GLint[]){0, 4}, (GLsizei[]){4, 4}, 2), expect_squares(1, 1);
    glMultiDrawElements(GL_POLYGON, (GLsizei[]){4, 4}, GL_UNSIGNED_SHORT, (const void *[]){first, second}, 2);
    expect_squares(1, 1);
    glBegin(GL_QUADS);
    for (int i = 4; i < 8; i++) glArrayElement(i);
    glEnd();
    expect_squares(0, 1);
}

TEST(colors_of_every_type_are_normalized) {
    const struct { GLint size; GLenum type; const void *color; } cases[] = {
        {3, GL_BYTE, (GLbyte[]){127, 25, 0}},           {3, GL_UNSIGNED_BYTE, (GLubyte[]){255, 51, 0}},
        {3, GL_SHORT, (GLshort[]){32767, 6553, 0}},     {3, GL_UNSIGNED_SHORT, (GLushort[]){65535, 13107, 0}},
        {3, GL_INT, (GLint[]){0x7FFFFFFF, 0x19999999, 0}}, {3, GL_UNSIGNED_INT, (GLuint[]){~0u, 0x33333333, 0}},
        {4, GL_DOUBLE, DOUBLES(1, .2, 0, 1)},           {3, GL_HALF_FLOAT, (GLushort[]){0x3C00, 0x3266, 0}},
        {GL_BGRA, GL_UNSIGNED_BYTE, (GLubyte[]){0, 51, 255, 255}}};
    const GLfloat position[] = {.5f, .5f};
    use_positions(position);
    glEnableClientState(GL_COLOR_ARRAY);
    for (int i = 0; i < 2 * COUNT(cases); i++) {
        /* Mesa's glArrayElement knows neither half floats nor BGRA. */
        if (on_mesa() && i % 2 && i / 2 >= 7) continue;
        describe("case %d", i);
        glClear(GL_COLOR_BUFFER_BIT);
        glColorPointer(cases[i / 2].size, cases[i / 2].type, 0, cases[i / 2].color);
        if (i % 2) glBegin(GL_POINTS), glArrayElement(0), glEnd();
        else glDrawArrays(GL_POINTS, 0, 1);
        EXPECT_PIXEL(0, 0, 1, .2, 0, 1);
    }
}

TEST(interleaved_arrays_set_every_pointer) {
    static const char base[64];
    void *pointer;
    glEnableClientState(GL_EDGE_FLAG_ARRAY), glEnableClientState(GL_NORMAL_ARRAY);
    glInterleavedArrays(GL_T2F_C4UB_V3F, 0, base);
    EXPECT(!glIsEnabled(GL_EDGE_FLAG_ARRAY) && !glIsEnabled(GL_NORMAL_ARRAY) && glIsEnabled(GL_COLOR_ARRAY));
    EXPECT_GET_INTS(GL_COLOR_ARRAY_TYPE, GL_UNSIGNED_BYTE);
    EXPECT_GET_INTS(GL_VERTEX_ARRAY_STRIDE, 24);
    glGetPointerv(GL_VERTEX_ARRAY_POINTER, &pointer);
    EXPECT(pointer == base + 12);
    glInterleavedArrays(GL_T4F_C4F_N3F_V4F, 0, base);
    EXPECT_GET_INTS(GL_NORMAL_ARRAY_STRIDE, 60);
    glGetPointerv(GL_NORMAL_ARRAY_POINTER, &pointer);
    EXPECT(pointer == base + 32);
}

TEST(bad_arguments_change_nothing) {
    SKIP_ON_MESA("it keeps an array with a negative stride");
    EXPECT_RAISES(GL_INVALID_VALUE, glVertexPointer(1, GL_SHORT, 0, NULL));
    EXPECT_RAISES(GL_INVALID_VALUE, glVertexPointer(2, GL_SHORT, -1, NULL));
    EXPECT_RAISES(GL_INVALID_ENUM, glVertexPointer(2, GL_UNSIGNED_BYTE, 0, NULL));
    EXPECT_RAISES(GL_INVALID_OPERATION, glColorPointer(GL_BGRA, GL_FLOAT, 0, NULL));
    EXPECT_GET_INTS(GL_VERTEX_ARRAY_SIZE, 4);
    EXPECT_GET_INTS(GL_VERTEX_ARRAY_TYPE, GL_FLOAT);
    EXPECT_RAISES(GL_INVALID_VALUE, glDrawArrays(GL_POINTS, 0, -1));
    EXPECT_RAISES(GL_INVALID_ENUM, glDrawElements(GL_POINTS, 1, GL_FLOAT, SQUARES));
    EXPECT_RAISES(GL_INVALID_VALUE, glDrawRangeElements(GL_POINTS, 2, 1, 1, GL_UNSIGNED_BYTE, SQUARES));
    EXPECT_RAISES(GL_INVALID_OPERATION, glUnlockArraysEXT());
}

TEST(a_draw_sees_the_data_as_it_was_when_called) {
    GLfloat corners[8];
    memcpy(corners, SQUARES, sizeof corners);
    use_positions(corners);
    glDrawArrays(GL_QUADS, 0, 4);
    memset(corners, 0, sizeof corners);
    expect_squares(1, 0);
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, sizeof corners, SQUARES);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    for (int round = 0; round < 3; round++) {
        glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof corners, SQUARES);
        glDrawArrays(GL_QUADS, 0, 4);
        if (round == 1) glBufferData(GL_ARRAY_BUFFER, sizeof corners, NULL, GL_STREAM_DRAW);
        memcpy(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), SQUARES + 8, sizeof corners);
        EXPECT(glUnmapBuffer(GL_ARRAY_BUFFER));
        glDrawArrays(GL_QUADS, 0, 4);
        if (round == 2) glDeleteBuffers(1, &buffer);
        expect_squares(1, 1);
    }
    EXPECT_GET_INTS(GL_VERTEX_ARRAY_BUFFER_BINDING, 0);
}

TEST(reads_stay_inside_buffer_objects) {
    SKIP_ON_MESA("it does not promise this");
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, sizeof SQUARES, SQUARES);
    use_positions(NULL);
    glDrawArrays(GL_QUADS, 4, 0x7FFFFFF0), expect_squares(0, 1);
    glDrawElements(GL_POINTS, 2, GL_UNSIGNED_INT, (GLuint[]){0xFFFFFFFF, 0x7FFFFFFF});
    glVertexPointer(2, GL_FLOAT, 0x7FFFFFFF, (void *)-8);
    glDrawArrays(GL_POINTS, 0, 100);
    glBegin(GL_POINTS), glArrayElement(0x7FFFFFFF), glEnd();
    glClear(GL_COLOR_BUFFER_BIT);
    glVertexPointer(2, GL_FLOAT, 0, (void *)32);
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, (GLubyte[]){0, 1, 2, 3});
    glDrawElements(GL_QUADS, 8, GL_UNSIGNED_BYTE, NULL), expect_squares(0, 0);
    glDeleteBuffers(1, &buffer);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, NULL), expect_squares(0, 0);
}

TEST(buffer_ranges_are_checked_and_copied) {
    char bytes[9] = {0};
    GLint value;
    EXPECT_RAISES(GL_INVALID_OPERATION, glBufferData(GL_ARRAY_BUFFER, 8, NULL, GL_STATIC_DRAW));
    new_buffer(GL_ARRAY_BUFFER, 8, "abcdefgh");
    EXPECT_RAISES(GL_INVALID_VALUE, glBufferSubData(GL_ARRAY_BUFFER, 6, 3, "xyz"));
    EXPECT_RAISES(GL_INVALID_VALUE, glCopyBufferSubData(GL_ARRAY_BUFFER, GL_ARRAY_BUFFER, 0, 2, 3));
    glCopyBufferSubData(GL_ARRAY_BUFFER, GL_ARRAY_BUFFER, 0, 5, 3);
    char *mapped = glMapBufferRange(GL_ARRAY_BUFFER, 3, 2, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT);
    mapped[0] = mapped[1];
    glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_MAP_OFFSET, &value);
    EXPECT_EQ(value, 3);
    EXPECT_RAISES(GL_INVALID_OPERATION, glGetBufferSubData(GL_ARRAY_BUFFER, 0, 8, bytes));
    use_positions(NULL);
    if (!on_mesa()) EXPECT_RAISES(GL_INVALID_OPERATION, glDrawArrays(GL_POINTS, 0, 1)); /* Mesa does not check. */
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 8, bytes);
    EXPECT_BYTES(bytes, "abceeabc", 8);
}

TEST(a_failed_allocation_keeps_the_old_data) {
    char bytes[4];
    SKIP_ON_MESA("it drops the old data");
    new_buffer(GL_ARRAY_BUFFER, 4, "abcd");
    /* A 32-bit process may have room for half of its address space once, but not twice. */
    void *volatile half = malloc((~(size_t)0 >> 1) - 0xFFFF);
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(~(size_t)0 >> 1), NULL, GL_STATIC_DRAW));
    free(half);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4, bytes);
    EXPECT_BYTES(bytes, "abcd", 4);
}

TEST(an_array_object_holds_the_arrays_and_the_element_buffer) {
    GLuint object;
    glGenVertexArrays(1, &object);
    EXPECT(!glIsVertexArray(object));
    glBindVertexArray(object);
    GLuint vertices = new_buffer(GL_ARRAY_BUFFER, sizeof SQUARES, SQUARES);
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, (GLubyte[]){4, 5, 6, 7});
    use_positions(NULL);
    glBindVertexArray(0);
    EXPECT(!glIsEnabled(GL_VERTEX_ARRAY));
    EXPECT_GET_INTS(GL_ELEMENT_ARRAY_BUFFER_BINDING, 0);
    EXPECT_GET_INTS(GL_ARRAY_BUFFER_BINDING, vertices);
    glDeleteBuffers(1, &vertices);
    glBindVertexArray(object);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, NULL), expect_squares(0, 1);
    glDeleteVertexArrays(1, &object);
    EXPECT_GET_INTS(GL_VERTEX_ARRAY_BINDING, 0);
    EXPECT_RAISES(GL_INVALID_OPERATION, glBindVertexArray(object));
}

TEST(the_client_stack_restores_arrays_and_pixel_storage) {
    glClientActiveTexture(GL_TEXTURE2);
    glTexCoordPointer(3, GL_SHORT, 10, SQUARES);
    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
    glTexCoordPointer(1, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glClientActiveTexture(GL_TEXTURE0);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPopClientAttrib();
    EXPECT_GET_INTS(GL_TEXTURE_COORD_ARRAY_STRIDE, 10);
    EXPECT_GET_INTS(GL_PACK_ALIGNMENT, 4);
    EXPECT(!glIsEnabled(GL_TEXTURE_COORD_ARRAY));
    EXPECT_RAISES(GL_STACK_UNDERFLOW, glPopClientAttrib());
}

INDEX_TEST(the_index_array_replaces_the_color_array) {
    use_positions(SQUARES);
    glEnableClientState(GL_INDEX_ARRAY), glEnableClientState(GL_COLOR_ARRAY);
    glIndexPointer(GL_UNSIGNED_BYTE, 0, (GLubyte[]){77, 77, 77, 77});
    glColorPointer(3, GL_FLOAT, 0, SQUARES);
    glDrawArrays(GL_QUADS, 0, 4);
    EXPECT_INDEX(1, 1, 77);
}
