/* Uniform blocks: their layout, their queries, and what draws read of their buffers. */
#include "stages.h"

#define TINT_SHADER SHADER(uniform Tint { vec4 tint; }; out vec4 color; void main() { color = tint; })

static GLint uniform_parameter(GLuint program, const char *name, GLenum pname) {
    GLuint index = 0;
    GLint value = -2;
    glGetUniformIndices(program, 1, &name, &index);
    glGetActiveUniformsiv(program, 1, &index, pname, &value);
    return value;
}

static GLint block_parameter(GLuint program, const char *name, GLenum pname) {
    GLint value = -2;
    glGetActiveUniformBlockiv(program, glGetUniformBlockIndex(program, name), pname, &value);
    return value;
}

static void fill_column(int x) {
    glViewport(x, 0, 1, HEIGHT);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

CORE_TEST(std140_follows_its_rules) {
    GLuint program = use_sources(SQUARE_SHADER, SHADER(
        struct Pair { int first; bvec2 second; };
        layout(std140) uniform Block {
            float a; vec2 b; vec3 c; float d; Pair e[2]; float f[2]; mat2x3 g; layout(row_major) mat2x3 h; uint i;
        } block;
        uniform float loose;
        out vec4 color;
        void main() { color = vec4(block.a, loose, 0, 1); }));
    static const struct { const char *name; GLint offset, array_stride, matrix_stride, row_major; } members[] = {
        {"Block.a", 0, 0, 0, 0},      {"Block.b", 8, 0, 0, 0},          {"Block.c", 16, 0, 0, 0},
        {"Block.d", 28, 0, 0, 0},     {"Block.e[0].first", 32, 0, 0, 0}, {"Block.e[1].second", 56, 0, 0, 0},
        {"Block.f[0]", 64, 16, 0, 0}, {"Block.g", 96, 0, 16, 0},        {"Block.h", 128, 0, 16, 1},
        {"Block.i", 176, 0, 0, 0},    {"loose", -1, -1, -1, 0}};
    for (int i = 0; i < COUNT(members); i++) {
        describe("%s", members[i].name);
        EXPECT_EQ(uniform_parameter(program, members[i].name, GL_UNIFORM_OFFSET), members[i].offset);
        EXPECT_EQ(uniform_parameter(program, members[i].name, GL_UNIFORM_ARRAY_STRIDE), members[i].array_stride);
        EXPECT_EQ(uniform_parameter(program, members[i].name, GL_UNIFORM_MATRIX_STRIDE), members[i].matrix_stride);
        EXPECT_EQ(uniform_parameter(program, members[i].name, GL_UNIFORM_IS_ROW_MAJOR), members[i].row_major);
    }
    EXPECT_EQ(block_parameter(program, "Block", GL_UNIFORM_BLOCK_DATA_SIZE), 192);
    EXPECT_EQ(block_parameter(program, "Block", GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS), 12);
    EXPECT_EQ(block_parameter(program, "Block", GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER), 0);
    EXPECT_EQ(block_parameter(program, "Block", GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER), 1);
    EXPECT_EQ(glGetUniformLocation(program, "Block.a"), -1);
}

CORE_TEST(each_draw_sees_the_buffer_as_it_then_was) {
    GLuint program = use_sources(SQUARE_SHADER, TINT_SHADER);
    GLfloat colors[68] = {1, 0, 0, 1, [64] = 0, 0, 1, 1};
    GLuint buffer = new_buffer(GL_UNIFORM_BUFFER, sizeof colors, colors);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer);
    fill_column(0);
    glBufferSubData(GL_UNIFORM_BUFFER, 0, 16, (GLfloat[]){0, 1, 0, 1});
    fill_column(1);
    glBindBufferRange(GL_UNIFORM_BUFFER, 7, buffer, 256, 16);
    fill_column(2);
    glUniformBlockBinding(program, 0, 7);
    fill_column(3);
    *(GLfloat *)glMapBufferRange(GL_UNIFORM_BUFFER, 256, 4, GL_MAP_WRITE_BIT) = 1;
    glUnmapBuffer(GL_UNIFORM_BUFFER);
    fill_column(4);
    EXPECT_RECT(0, 0, 1, HEIGHT, 1, 0, 0, 1);
    EXPECT_RECT(1, 0, 2, HEIGHT, 0, 1, 0, 1);
    EXPECT_RECT(3, 0, 1, HEIGHT, 0, 0, 1, 1);
    EXPECT_RECT(4, 0, 1, HEIGHT, 1, 0, 1, 1);
}

CORE_TEST(each_vertex_indexes_an_array_of_blocks_on_its_own) {
    enum { ITEMS = 40, ITEM_WORDS = 16 };
    static const char *const recorded[] = {"picked"};
    GLuint program = use_recording(SHADER(
        struct Item { mat2x3 grid; ivec3 numbers; bool flag; };
        layout(std140, row_major) uniform Items { Item items[40]; } sets[2];
        flat out ivec4 picked;
        void main() {
            int i = gl_VertexID * 7 % 40, j = gl_VertexID % 2;
            picked = ivec4(sets[1].items[i].grid[j].z, sets[1].items[i].numbers.zx, sets[0].items[i].flag);
        }), NULL, NULL, GL_INTERLEAVED_ATTRIBS, 1, recorded);
    union { GLfloat number; GLint integer; } words[ITEMS * ITEM_WORDS];
    for (int set = 0; set < 2; set++) {
        for (int i = 0; i < COUNT(words); i++) {
            if (i % ITEM_WORDS < 12) words[i].number = (GLfloat)(i * set);
            else words[i].integer = set ? i : i / ITEM_WORDS % 3;
        }
        glBindBufferBase(GL_UNIFORM_BUFFER, 3 + set, new_buffer(GL_UNIFORM_BUFFER, sizeof words, words));
        glUniformBlockBinding(program, glGetUniformBlockIndex(program, set ? "Items[1]" : "Items[0]"), 3 + set);
    }
    GLuint buffer = record_into(0, 4 * ITEMS);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, ITEMS);
    glEndTransformFeedback();
    const GLint *picked = contents(buffer);
    for (int vertex = 0; vertex < ITEMS; vertex++) {
        GLint item = vertex * 7 % ITEMS, first = item * ITEM_WORDS;
        GLint expected[] = {first + 8 + vertex % 2, first + 14, first + 12, item % 3 != 0};
        EXPECT_BYTES(picked + 4 * vertex, expected, sizeof expected);
    }
}

CORE_TEST(what_lies_past_the_range_reads_as_zero) {
    SKIP_ON_MESA("the result is undefined");
    use_sources(SQUARE_SHADER, SHADER(
        uniform Tints { vec4 tints[4]; };
        out vec4 color;
        void main() { color = tints[int(gl_FragCoord.x) * 1000] + tints[2]; }));
    GLfloat ones[16];
    for (int i = 0; i < COUNT(ones); i++) ones[i] = 1;
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 0, 0, 0, 0);
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, new_buffer(GL_UNIFORM_BUFFER, sizeof ones, ones), 0, 16);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_RECT(0, 0, 1, HEIGHT, 1, 1, 1, 1);
    EXPECT_RECT(1, 0, WIDTH - 1, HEIGHT, 0, 0, 0, 0);
}

CORE_TEST(bad_indices_and_names_are_refused) {
    GLuint program = use_sources(SQUARE_SHADER, TINT_SHADER), indices[] = {0, 1};
    GLint values[] = {7, 7}, bindings = 0;
    EXPECT_EQ(glGetUniformBlockIndex(program, "tint"), GL_INVALID_INDEX);
    glGetActiveUniformsiv(program, 2, indices, GL_UNIFORM_SIZE, values);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glGetActiveUniformsiv(program, 1, indices, GL_UNIFORM_BLOCK_BINDING, values);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glGetActiveUniformBlockiv(program, 1, GL_UNIFORM_BLOCK_BINDING, values);
    EXPECT_ERROR(GL_INVALID_VALUE);
    EXPECT_EQ(values[0], 7);
    glGetIntegerv(GL_MAX_UNIFORM_BUFFER_BINDINGS, &bindings);
    glUniformBlockBinding(program, 0, (GLuint)bindings);
    EXPECT_ERROR(GL_INVALID_VALUE);
    EXPECT_EQ(block_parameter(program, "Tint", GL_UNIFORM_BLOCK_BINDING), 0);
}

TEST(a_list_holds_a_blocks_binding) {
    GLuint program = use_sources(SQUARE_SHADER, TINT_SHADER);
    glNewList(1, GL_COMPILE);
    glUniformBlockBinding(program, 0, 5);
    glEndList();
    EXPECT_EQ(block_parameter(program, "Tint", GL_UNIFORM_BLOCK_BINDING), 0);
    glCallList(1);
    EXPECT_EQ(block_parameter(program, "Tint", GL_UNIFORM_BLOCK_BINDING), 5);
}
