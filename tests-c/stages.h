/* Programs of three stages, and reading back what transform feedback records. */
#ifndef STAGES_H
#define STAGES_H

#include "programs.h"

#define SHADER(...) "#version 330 core\n" #__VA_ARGS__
#define COMPATIBLE_SHADER(...) "#version 330 compatibility\n" #__VA_ARGS__
#define GREEN_SHADER SHADER(out vec4 color; void main() { color = vec4(0, 1, 0, 1); })
/* Four vertices of a strip cover the viewport. */
#define SQUARE_SHADER SHADER(void main() { gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 2 - 1, 0, 1); })

/* Any stage may be null. `recorded` holds `count` varyings. */
static inline GLuint use_recording(const char *vertex, const char *geometry, const char *fragment, GLenum mode, int count,
                                   const char *const *recorded) {
    GLuint program = glCreateProgram();
    if (vertex) glAttachShader(program, compile(GL_VERTEX_SHADER, vertex));
    if (geometry) glAttachShader(program, compile(GL_GEOMETRY_SHADER, geometry));
    if (fragment) glAttachShader(program, compile(GL_FRAGMENT_SHADER, fragment));
    glTransformFeedbackVaryings(program, count, recorded, mode);
    glLinkProgram(program);
    EXPECT(program_parameter(program, GL_LINK_STATUS));
    glUseProgram(program);
    return program;
}

static inline GLuint use_stages(const char *vertex, const char *geometry, const char *fragment) {
    return use_recording(vertex, geometry, fragment, GL_INTERLEAVED_ATTRIBS, 0, NULL);
}

static inline GLuint new_buffer(GLenum target, size_t size, const void *data) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_DYNAMIC_DRAW);
    return buffer;
}

/* Binds a buffer whose words are all -1. */
static inline GLuint record_into(GLuint index, size_t words) {
    void *ones = memset(malloc(4 * words), 0xFF, 4 * words);
    GLuint buffer = new_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 4 * words, ones);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, buffer);
    free(ones);
    return buffer;
}

/* Valid until the next call. */
static inline const void *contents(GLuint buffer) {
    static GLint words[1 << 18];
    GLint size = 0;
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    glGetBufferParameteriv(GL_COPY_READ_BUFFER, GL_BUFFER_SIZE, &size);
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, size, words);
    return words;
}

#define EXPECT_WORDS(buffer, ...) \
    EXPECT_BYTES(contents(buffer), ((const GLint[]){__VA_ARGS__}), sizeof((const GLint[]){__VA_ARGS__}))

static inline GLuint begin_query(GLenum target) {
    GLuint query;
    glGenQueries(1, &query);
    glBeginQuery(target, query);
    return query;
}

static inline GLuint query_result(GLuint query) {
    GLuint result = ~0u;
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
    return result;
}

#endif
