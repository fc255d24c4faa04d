/* Buffer textures. */
#include "lookups.h"

static GLuint texel_buffer(GLenum format, GLsizeiptr size, const void *texels) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_TEXTURE_BUFFER, buffer);
    glBufferData(GL_TEXTURE_BUFFER, size, texels, GL_DYNAMIC_DRAW);
    glTexBuffer(GL_TEXTURE_BUFFER, format, buffer);
    return buffer;
}

static GLint level_parameter(GLenum name) {
    GLint value = -1;
    glGetTexLevelParameteriv(GL_TEXTURE_BUFFER, 0, name, &value);
    return value;
}

CORE_TEST(components_lie_in_order_up_to_the_last_byte) {
    static const GLubyte bytes[] = {0, 51, 102, 153, 204, 255, 51, 102, 7};
    GLuint buffer = texel_buffer(GL_RGBA8, sizeof bytes, bytes);
    EXPECT_FLOATS(look_up("samplerBuffer", "texelFetch(t, x)"), 0, 0.2, 0.4, 0.6, 0.8, 1, 0.2, 0.4, 0, 0, 0, 0);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R8UI, buffer);
    EXPECT_FLOATS(look_up("usamplerBuffer", "texelFetch(t, 7).r, texelFetch(t, 8).r, texelFetch(t, -1).r, textureSize(t)"),
                  102, 7, 0, 9);
    texel_buffer(GL_RGB32F, 6 * sizeof(GLfloat), counting(1));
    EXPECT_FLOATS(look_up_in(GL_VERTEX_SHADER, "samplerBuffer", "texelFetch(t, 1)"), 4, 5, 6, 1);
}

CORE_TEST(a_range_is_counted_from_its_offset) {
    GLuint buffer = texel_buffer(GL_R32F, 1024, counting(0));
    glTexBufferRange(GL_TEXTURE_BUFFER, GL_RG32F, buffer, 256, 20);
    EXPECT_FLOATS(look_up("samplerBuffer", "texelFetch(t, 1).rg, texelFetch(t, 2).r, textureSize(t)"), 66, 67, 0, 2);
    EXPECT_EQ(level_parameter(GL_TEXTURE_BUFFER_OFFSET), 256);
    EXPECT_EQ(level_parameter(GL_TEXTURE_BUFFER_SIZE), 20);
    EXPECT_EQ(level_parameter(GL_TEXTURE_BUFFER_DATA_STORE_BINDING), buffer);
    EXPECT_EQ(level_parameter(GL_TEXTURE_INTERNAL_FORMAT), GL_RG32F);
    SKIP_ON_MESA("a buffer that shrinks under a range is left undefined");
    glBufferData(GL_TEXTURE_BUFFER, 8, counting(1), GL_STATIC_DRAW);
    EXPECT_FLOATS(draw_again(), 0, 0, 0, 0);
}

/* Draws pixel `x` alone. */
static void draw_pixel(int x) {
    glViewport(x, 0, 1, 1);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

CORE_TEST(each_draw_sees_the_buffer_as_it_was_then) {
    draw_into_floats();
    use_lookup(GL_FRAGMENT_SHADER, "samplerBuffer", "texelFetch(t, 0)");
    for (GLsizeiptr size = 1 << 20; size > 0; size >>= 14) {
        describe("%d bytes", (int)size);
        texel_buffer(GL_R32F, size, NULL);
        glBufferSubData(GL_TEXTURE_BUFFER, 0, 4, counting(1));
        draw_pixel(0);
        glBufferSubData(GL_TEXTURE_BUFFER, 0, 4, counting(2));
        draw_pixel(1);
        *(GLfloat *)glMapBuffer(GL_TEXTURE_BUFFER, GL_WRITE_ONLY) = 3;
        glUnmapBuffer(GL_TEXTURE_BUFFER);
        draw_pixel(2);
        glBufferData(GL_TEXTURE_BUFFER, 4, counting(4), GL_STATIC_DRAW);
        draw_pixel(3);
        EXPECT_FLOATS(drawn_floats(), 1, 0, 0, 1, 2, 0, 0, 1, 3, 0, 0, 1, 4, 0, 0, 1);
    }
}

CORE_TEST(writes_through_a_persistent_mapping_show) {
    const GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    draw_into_floats();
    use_lookup(GL_FRAGMENT_SHADER, "samplerBuffer", "texelFetch(t, 0)");
    for (GLsizeiptr size = 1 << 20; size > 0; size >>= 14) {
        describe("%d bytes", (int)size);
        GLuint buffer;
        glGenBuffers(1, &buffer);
        glBindBuffer(GL_TEXTURE_BUFFER, buffer);
        glBufferStorage(GL_TEXTURE_BUFFER, size, NULL, access | GL_DYNAMIC_STORAGE_BIT);
        glTexBuffer(GL_TEXTURE_BUFFER, GL_R32F, buffer);
        GLfloat *texels = glMapBufferRange(GL_TEXTURE_BUFFER, 0, size, access);
        for (int value = 1; value < 3; value++) {
            texels[0] = (GLfloat)value;
            EXPECT_FLOATS(draw_again(), value);
        }
        glBufferSubData(GL_TEXTURE_BUFFER, 0, 4, counting(9));
        EXPECT_FLOATS(draw_again(), 9);
    }
}

CORE_TEST(a_deleted_buffer_lives_on_in_its_texture) {
    GLuint buffer = texel_buffer(GL_R32F, 4, counting(5));
    glDeleteBuffers(1, &buffer);
    EXPECT_FLOATS(look_up("samplerBuffer", "texelFetch(t, 0)"), 5);
}

CORE_TEST(bad_formats_buffers_and_ranges_are_refused) {
    static const GLenum formats[] = {GL_RGBA, GL_RGB8, GL_RGB16F, GL_R8_SNORM, GL_RGB10_A2UI, GL_LUMINANCE8, GL_DEPTH_COMPONENT32F};
    GLuint buffer = texel_buffer(GL_R32F, 64, NULL);
    for (int i = 0; i < COUNT(formats); i++) {
        describe("format %#x", formats[i]);
        glTexBuffer(GL_TEXTURE_BUFFER, formats[i], buffer);
        EXPECT_ERROR(GL_INVALID_ENUM);
    }
    glTexBuffer(GL_TEXTURE_2D, GL_R8, buffer);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R8, buffer + 1);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    static const int ranges[][2] = {{-16, 16}, {1, 16}, {0, 0}, {16, 64}};
    for (int i = 0; i < COUNT(ranges); i++) {
        glTexBufferRange(GL_TEXTURE_BUFFER, GL_R8, buffer, ranges[i][0], ranges[i][1]);
        EXPECT_ERROR(GL_INVALID_VALUE);
    }
    EXPECT_EQ(level_parameter(GL_TEXTURE_WIDTH), 16);
}
