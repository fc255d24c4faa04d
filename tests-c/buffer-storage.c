/* ARB_buffer_storage, ARB_map_buffer_alignment and ARB_invalidate_subdata. */
#include "stages.h"
#include <stdint.h>

enum { LASTING = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT };

static GLuint new_storage(GLenum target, GLsizeiptr size, GLbitfield flags) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferStorage(target, size, NULL, flags);
    return buffer;
}

static void wait_for_commands(void) {
    EXPECT(glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), GL_SYNC_FLUSH_COMMANDS_BIT, ~0ull) != GL_WAIT_FAILED);
}

CORE_TEST(draws_read_a_persistent_mapping_and_commands_write_it) {
    use_stages(SHADER(in vec4 given; flat out vec4 shade; void main() {
        shade = given; gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 2 - 1, 0, 1); }), NULL,
        SHADER(flat in vec4 shade; layout(std140) uniform Block { vec4 more; }; out vec4 color; void main() { color = shade + more; }));
    GLuint buffer = new_storage(GL_ARRAY_BUFFER, 1024, LASTING | GL_DYNAMIC_STORAGE_BIT);
    GLfloat *mapped = memset(glMapBufferRange(GL_ARRAY_BUFFER, 0, 1024, LASTING), 0, 1024);
    EXPECT_EQ((uintptr_t)mapped % 64, 0);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL), glVertexAttribDivisor(0, 1), glEnableVertexAttribArray(0);
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, 256, 16);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    for (int round = 0; round < 2; round++) {
        mapped[round] = mapped[64 + 2 + round] = 1;
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, (void *)512);
        glBufferSubData(GL_ARRAY_BUFFER, 528, 4, &(GLfloat){(GLfloat)round});
        wait_for_commands();
        EXPECT_FLOATS(mapped + 128, 1, round, 1, round, round);
    }
}

CORE_TEST(a_persistent_buffer_can_feed_and_record_one_draw) {
    use_recording(SHADER(in float given; out float twice; void main() { twice = 2.0 * given; gl_Position = vec4(0); }), NULL, NULL,
                  GL_INTERLEAVED_ATTRIBS, 1, (const char *[]){"twice"});
    GLuint buffer = new_storage(GL_ARRAY_BUFFER, 8, LASTING);
    GLfloat *mapped = glMapBufferRange(GL_ARRAY_BUFFER, 0, 8, LASTING);
    mapped[0] = 3;
    glVertexAttribPointer(0, 1, GL_FLOAT, GL_FALSE, 0, NULL), glEnableVertexAttribArray(0);
    glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer, 4, 4);
    glBeginTransformFeedback(GL_POINTS), glDrawArrays(GL_POINTS, 0, 1), glEndTransformFeedback();
    wait_for_commands();
    EXPECT_FLOATS(mapped, 3, 6);
}

CORE_TEST(the_flags_bound_what_may_be_done) {
    GLuint buffer = new_storage(GL_ARRAY_BUFFER, 16, GL_MAP_COHERENT_BIT);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glBufferStorage(GL_ARRAY_BUFFER, 16, NULL, GL_MAP_READ_BIT);
    glBufferData(GL_ARRAY_BUFFER, 16, NULL, GL_STATIC_DRAW);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 1, "");
    EXPECT_ERROR(GL_INVALID_OPERATION);
    EXPECT(!glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY));
    EXPECT_ERROR(GL_INVALID_OPERATION);
    EXPECT(glMapBufferRange(GL_ARRAY_BUFFER, 8, 8, GL_MAP_READ_BIT));
    glInvalidateBufferSubData(buffer, 0, 8);
    EXPECT_ERROR(GL_NO_ERROR);
    glInvalidateBufferData(buffer);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}
