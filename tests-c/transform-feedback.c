/* Transform feedback (OpenGL 3.3, sections 2.16 and 2.17), with ARB_transform_feedback2. */
#include "stages.h"

static const char *numbering = SHADER(flat out int id; void main() { id = gl_VertexID + 100 * gl_InstanceID; gl_Position = vec4(0, 0, 0, 1); });

static GLuint record_numbers(const char *geometry, const char *name, size_t words) {
    use_recording(numbering, geometry, NULL, GL_INTERLEAVED_ATTRIBS, 1, &name);
    glEnable(GL_RASTERIZER_DISCARD);
    return record_into(0, words);
}

static void record_draw(GLenum primitive, GLenum mode, int count) {
    glBeginTransformFeedback(primitive);
    glDrawArrays(mode, 0, count);
    glEndTransformFeedback();
}

CORE_TEST(strips_loops_and_fans_are_taken_apart) {
    GLuint buffer = record_numbers(NULL, "id", 10);
    record_draw(GL_LINES, GL_LINE_LOOP, 3);
    EXPECT_WORDS(buffer, 0, 1, 1, 2, 2, 0, -1);
    record_draw(GL_TRIANGLES, GL_TRIANGLE_STRIP, 5);
    EXPECT_WORDS(buffer, 0, 1, 2, 2, 1, 3, 2, 3, 4, -1);
    record_draw(GL_TRIANGLES, GL_TRIANGLE_FAN, 4);
    EXPECT_WORDS(buffer, 0, 1, 2, 0, 2, 3);
    glProvokingVertex(GL_FIRST_VERTEX_CONVENTION);
    record_draw(GL_TRIANGLES, GL_TRIANGLE_STRIP, 4);
    EXPECT_WORDS(buffer, 0, 1, 2, 1, 3, 2);
}

CORE_TEST(only_whole_primitives_are_written_but_all_are_counted) {
    GLuint buffer = record_numbers(NULL, "id", 8);
    GLuint generated = begin_query(GL_PRIMITIVES_GENERATED), written = begin_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    glBeginTransformFeedback(GL_TRIANGLES);
    glDrawArraysInstanced(GL_TRIANGLES, 3, 4, 5);
    glEndTransformFeedback();
    glEndQuery(GL_PRIMITIVES_GENERATED), glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    EXPECT_WORDS(buffer, 3, 4, 5, 103, 104, 105, -1, -1);
    EXPECT_EQ(query_result(generated), 5);
    EXPECT_EQ(query_result(written), 2);
}

CORE_TEST(varyings_go_to_one_buffer_or_to_ranges_of_several) {
    const char *vertex = SHADER(flat out ivec2 pair; flat out ivec3 triple[2]; void main() {
        pair = ivec2(gl_VertexID, 9); triple = ivec3[](ivec3(1, 2, 3), ivec3(gl_VertexID + 4)); gl_Position = vec4(0); });
    const char *names[] = {"triple", "pair"};
    use_recording(vertex, NULL, GREEN_SHADER, GL_INTERLEAVED_ATTRIBS, 2, names);
    GLuint first = record_into(0, 17), second = record_into(1, 6);
    record_draw(GL_POINTS, GL_POINTS, 2);
    EXPECT_WORDS(first, 1, 2, 3, 4, 4, 4, 0, 9, 1, 2, 3, 5, 5, 5, 1, 9, -1);
    use_recording(vertex, NULL, GREEN_SHADER, GL_SEPARATE_ATTRIBS, 2, (const char *[]){"triple[1]", "pair"});
    glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 1, second, 4, 16);
    record_draw(GL_POINTS, GL_POINTS, 3);
    EXPECT_WORDS(first, 4, 4, 4, 5, 5, 5, 0, 9);
    EXPECT_WORDS(second, -1, 0, 9, 1, 9, -1);
}

CORE_TEST(a_large_draw_keeps_its_order_through_a_geometry_shader) {
    enum { POINTS = 60000 };
    GLuint buffer = record_numbers(SHADER(layout(points) in; layout(points, max_vertices = 3) out; flat in int id[]; flat out int made;
        void main() { for (int i = 0; i < id[0] % 4; i++) { made = 4 * gl_PrimitiveIDIn + i; EmitVertex(); } }), "made", 2 * POINTS);
    GLuint generated = begin_query(GL_PRIMITIVES_GENERATED);
    record_draw(GL_POINTS, GL_POINTS, POINTS);
    glEndQuery(GL_PRIMITIVES_GENERATED);
    const GLint *words = contents(buffer);
    int wrong = 0;
    for (int point = 0; point < POINTS; point++)
        for (int i = 0; i < point % 4; i++) wrong += *words++ != 4 * point + i;
    EXPECT_EQ(wrong, 0);
    EXPECT_EQ(*words, -1);
    EXPECT_EQ(query_result(generated), POINTS / 4 * 6);
}

CORE_TEST(objects_pause_resume_and_remember_their_count) {
    SKIP_ON_MESA("its libOSMesa does not export glDrawTransformFeedback");
    GLuint objects[2], first, second;
    glGenTransformFeedbacks(2, objects);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, objects[0]);
    first = record_numbers(NULL, "id", 4);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 5, 1);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, objects[1]);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glPauseTransformFeedback();
    glDrawArrays(GL_LINES, 0, 2);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, objects[1]);
    second = record_into(0, 4);
    glDeleteTransformFeedbacks(1, objects);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, objects[0]);
    glResumeTransformFeedback();
    glDrawArrays(GL_POINTS, 7, 2);
    glEndTransformFeedback();
    EXPECT_WORDS(first, 5, 7, 8, -1);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, objects[1]);
    glBeginTransformFeedback(GL_POINTS);
    glDrawTransformFeedback(GL_POINTS, objects[0]);
    glEndTransformFeedback();
    EXPECT_WORDS(second, 0, 1, 2, -1);
}

CORE_TEST(misuse_is_refused) {
    use_stages(numbering, NULL, NULL);
    glBeginTransformFeedback(GL_POINTS);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    GLuint program = use_recording(numbering, NULL, NULL, GL_INTERLEAVED_ATTRIBS, 1, (const char *[]){"id"});
    glBeginTransformFeedback(GL_POINTS);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    GLuint buffer = record_into(0, 4);
    glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer, 2, 4);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_LINES, 0, 2);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glUseProgram(0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glLinkProgram(program);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glEndTransformFeedback();
    EXPECT_WORDS(buffer, -1);
}

TEST(lists_and_immediate_quadrilaterals_are_recorded) {
    use_recording(COMPATIBLE_SHADER(flat out int x; void main() { x = int(gl_Vertex.x); gl_Position = gl_Vertex; }), NULL, NULL,
                  GL_INTERLEAVED_ATTRIBS, 1, (const char *[]){"x"});
    GLuint buffer = record_into(0, 13);
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glBeginTransformFeedback(GL_TRIANGLES);
    glBegin(GL_QUADS);
    for (int i = 0; i < 4; i++) glVertex2i(i, 0);
    glEnd();
    glEndList();
    glBegin(GL_TRIANGLES);
    for (int i = 4; i < 7; i++) glVertex2i(i, 0);
    glEnd();
    glEndTransformFeedback();
    EXPECT_WORDS(buffer, 0, 1, 3, 1, 2, 3, 4, 5, 6, -1);
}

TEST(discarding_drops_draws_clears_and_bitmaps) {
    glClear(GL_COLOR_BUFFER_BIT);
    glClearColor(1, 1, 1, 1);
    glEnable(GL_RASTERIZER_DISCARD);
    glClear(GL_COLOR_BUFFER_BIT);
    cover();
    glWindowPos2i(0, 0);
    glBitmap(1, 1, 0, 0, 0, 0, (GLubyte[]){255, 0, 0, 0});
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){255, 255, 255, 255});
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 0, 0, 0, 0);
}
