/* Integer, packed and separately formatted attributes, restarts and base instances (OpenGL 3.3, sections 2.7 and 2.8). */
#include "stages.h"

static const char *of_floats = SHADER(layout(location = 1) in vec4 given; out vec4 seen; void main() { seen = given; gl_Position = vec4(0); });
static const char *of_integers = SHADER(layout(location = 1) in ivec4 given; flat out ivec4 seen; void main() { seen = given; gl_Position = vec4(0); });

static GLuint start(const char *vertex, GLenum primitive) {
    use_recording(vertex, NULL, NULL, GL_INTERLEAVED_ATTRIBS, 1, (const char *[]){"seen"});
    GLuint buffer = record_into(0, 64);
    glBeginTransformFeedback(primitive);
    return buffer;
}

/* What one vertex gets. */
static GLuint fetched(const char *vertex) {
    GLuint buffer = start(vertex, GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 1);
    glEndTransformFeedback();
    return buffer;
}

CORE_TEST(integers_keep_their_values) {
    GLint current[4];
    glVertexAttribI2i(1, -7, 0x7FC00001);
    EXPECT_WORDS(fetched(of_integers), -7, 0x7FC00001, 0, 1);
    glGetVertexAttribIiv(1, GL_CURRENT_VERTEX_ATTRIB, current);
    EXPECT_EQ(current[1], 0x7FC00001);
    new_buffer(GL_ARRAY_BUFFER, 6, (GLshort[]){-2, 3, -32768});
    glEnableVertexAttribArray(1);
    glVertexAttribIPointer(1, 3, GL_SHORT, 0, NULL);
    EXPECT_WORDS(fetched(of_integers), -2, 3, -32768, 1);
    glVertexAttribIPointer(1, 3, GL_FLOAT, 0, NULL);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

CORE_TEST(packed_words_and_fixed_point_are_converted) {
    const GLuint word = 511 | 0x200 << 10 | 3u << 30;
    glVertexAttribP4ui(1, GL_INT_2_10_10_10_REV, GL_FALSE, word);
    EXPECT_FLOATS(contents(fetched(of_floats)), 511, -512, 0, -1);
    new_buffer(GL_ARRAY_BUFFER, 8, (GLuint[]){word, 0xFFFE8000});
    glEnableVertexAttribArray(1);
    glVertexAttribPointer(1, 4, GL_INT_2_10_10_10_REV, GL_TRUE, 0, NULL);
    EXPECT_FLOATS(contents(fetched(of_floats)), 1, -1, 0, -1);
    glVertexAttribPointer(1, GL_BGRA, GL_UNSIGNED_INT_2_10_10_10_REV, GL_TRUE, 0, NULL);
    EXPECT_FLOATS(contents(fetched(of_floats)), 0, 512 / 1023.0, 511 / 1023.0, 1);
    glVertexAttribPointer(1, 1, GL_FIXED, GL_TRUE, 0, (void *)4);
    EXPECT_FLOATS(contents(fetched(of_floats)), -1.5, 0, 0, 1);
    glVertexAttribPointer(1, 3, GL_INT_2_10_10_10_REV, GL_TRUE, 0, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(a_binding_gives_the_buffer_the_stride_and_the_divisor) {
    GLint numbers[32], stride;
    for (int i = 0; i < 32; i++) numbers[i] = i;
    GLuint source = new_buffer(GL_COPY_WRITE_BUFFER, sizeof numbers, numbers), buffer = start(of_integers, GL_POINTS);
    glEnableVertexAttribArray(1);
    glVertexAttribIFormat(1, 1, GL_INT, 4);
    glVertexAttribBinding(1, 5);
    glBindVertexBuffer(5, source, 8, 0);
    glDrawArrays(GL_POINTS, 9, 1);
    glBindVertexBuffer(5, source, 8, 12);
    glVertexBindingDivisor(5, 2);
    glDrawArraysInstancedBaseInstance(GL_POINTS, 0, 1, 3, 4);
    glEndTransformFeedback();
    EXPECT_WORDS(buffer, 3, 0, 0, 1, 15, 0, 0, 1, 15, 0, 0, 1, 18, 0, 0, 1, -1);
    glGetIntegeri_v(GL_VERTEX_BINDING_STRIDE, 5, &stride);
    EXPECT_EQ(stride, 12);
}

static const char *of_numbers = SHADER(flat out int seen; void main() { seen = gl_VertexID; gl_Position = vec4(0); });

CORE_TEST(primitives_restart_before_the_base_vertex_is_added) {
    GLuint buffer = start(of_numbers, GL_LINES);
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, 16, (GLushort[]){2, 0, 1, 2, 2, 3, 65535, 4});
    glPrimitiveRestartIndex(2);
    glEnable(GL_PRIMITIVE_RESTART);
    glDrawElementsBaseVertex(GL_LINE_LOOP, 6, GL_UNSIGNED_SHORT, NULL, 2);
    glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    glDrawElements(GL_LINE_STRIP, 4, GL_UNSIGNED_SHORT, (void *)8);
    glEndTransformFeedback();
    EXPECT_WORDS(buffer, 2, 3, 3, 2, 2, 3, -1);
}

TEST(client_arrays_and_lists_restart_too) {
    const GLfloat corners[] = {0, 0, 8, 0, 0, 8, 8, 8, 16, 0, 24, 0, 16, 8, 24, 8};
    const GLuint indices[] = {0, 1, 2, 3, ~0u, 4, 5, 6, 7};
    pixel_view();
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY), glEnableClientState(GL_PRIMITIVE_RESTART_NV);
    glPrimitiveRestartIndexNV(~0u);
    glNewList(1, GL_COMPILE);
    glDrawElements(GL_TRIANGLE_STRIP, 9, GL_UNSIGNED_INT, indices);
    glEndList();
    for (int way = 0; way < 2; way++) {
        glClear(GL_COLOR_BUFFER_BIT);
        way ? glCallList(1) : glDrawElements(GL_TRIANGLE_STRIP, 9, GL_UNSIGNED_INT, indices);
        EXPECT_EQ(count_pixels(1, 1, 1, 1), 128);
    }
}

CORE_TEST(the_core_profile_needs_array_objects_and_buffers) {
    static const GLfloat value;
    glVertexAttribPointer(0, 1, GL_FLOAT, GL_FALSE, 0, &value);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindBuffer(GL_ARRAY_BUFFER, 77);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    use_stages(SQUARE_SHADER, NULL, GREEN_SHADER);
    glBindVertexArray(0);
    glDrawArrays(GL_POINTS, 0, 1);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}
