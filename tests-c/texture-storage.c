/* Layered, multisampled and immutable images, and clearing and copying them. */
#include "images.h"

static GLubyte *counting(void) {
    static GLubyte bytes[2048];
    for (int i = 0; i < COUNT(bytes); i++) bytes[i] = (GLubyte)i;
    return bytes;
}

static void *texels(GLenum target, int level, GLenum format, GLenum type) {
    static double memory[512];
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glGetTexImage(target, level, format, type, memory);
    return memory;
}

static GLuint new_storage(GLenum target, GLenum format, int width, int height) {
    GLuint texture = new_texture(target);
    glTexStorage2D(target, 1, format, width, height);
    return texture;
}

CORE_TEST(mipmaps_of_arrays_keep_their_layers) {
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_R8, 4, 2, 3, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
    for (int layer = 0; layer < 3; layer++) {
        GLubyte b = (GLubyte)(50 * layer), given[8] = {b, b, 8, 8, b + 4, b + 4, 16, 16};
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, layer, 4, 2, 1, GL_RED, GL_UNSIGNED_BYTE, given);
    }
    glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
    EXPECT_BYTES(texels(GL_TEXTURE_2D_ARRAY, 1, GL_RED, GL_UNSIGNED_BYTE), ((GLubyte[]){2, 12, 52, 12, 102, 12}), 6);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D_ARRAY, 2, GL_TEXTURE_DEPTH), 3);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D_ARRAY, 3, GL_TEXTURE_WIDTH), 0);
    glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_R32F, 2, 3, 0, GL_RED, GL_FLOAT, (GLfloat[]){1, 3, 10, 30, -4, 0});
    glGenerateMipmap(GL_TEXTURE_1D_ARRAY);
    EXPECT_FLOATS(texels(GL_TEXTURE_1D_ARRAY, 1, GL_RED, GL_FLOAT), 2, 20, -2);
}

CORE_TEST(srgb_mipmaps_average_light) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){0, 77, 255, 0, 255, 77, 255, 200});
    glGenerateMipmap(GL_TEXTURE_2D);
    const GLubyte *mean = texels(GL_TEXTURE_2D, 1, GL_RGBA, GL_UNSIGNED_BYTE);
    EXPECT_NEAR(mean[0], 255 * (1.055 * pow(0.5, 1 / 2.4) - 0.055), 0.6);
    EXPECT_BYTES(mean + 1, ((GLubyte[]){77, 255, 100}), 3);
}

CORE_TEST(layered_images_have_their_own_rules) {
    GLint layers;
    glGetIntegerv(GL_MAX_ARRAY_TEXTURE_LAYERS, &layers);
    glTexImage3D(GL_TEXTURE_CUBE_MAP_ARRAY_ARB, 0, GL_R8, 4, 4, 7, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glTexImage3D(GL_TEXTURE_CUBE_MAP_ARRAY_ARB, 0, GL_R8, 4, 2, 6, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_R8, 1, layers + 1, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    for (int more = 0; more < 2; more++) {
        glTexImage3D(GL_PROXY_TEXTURE_2D_ARRAY, 6, GL_DEPTH_COMPONENT, 1, 1, layers + more, 0, GL_DEPTH_COMPONENT, GL_FLOAT, NULL);
        EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_2D_ARRAY, 6, GL_TEXTURE_DEPTH), more ? 0 : layers);
    }
}

CORE_TEST(a_copy_from_the_framebuffer_fills_one_layer) {
    clear_to(RED);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, 1, 1, 3, 0, GL_RGBA, GL_UNSIGNED_BYTE, counting());
    glCopyTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, 1, 5, 5, 1, 1);
    EXPECT_BYTES(texels(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA, GL_UNSIGNED_BYTE), ((GLubyte[]){0, 1, 2, 3, 255, 0, 0, 255, 8, 9, 10, 11}), 12);
}

CORE_TEST(compressed_arrays_are_edited_by_block_and_layer) {
    const GLubyte flat[8] = {99, 99};
    GLubyte expected[48], blocks[48];
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_COMPRESSED_RED_RGTC1, 6, 1, 3, 0, 48, counting());
    glCompressedTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 4, 0, 1, 2, 1, 1, GL_COMPRESSED_RED_RGTC1, 8, flat);
    memcpy(expected, counting(), 48), memcpy(expected + 24, flat, 8);
    glGetCompressedTexImage(GL_TEXTURE_2D_ARRAY, 0, blocks);
    EXPECT_BYTES(blocks, expected, 48);
    EXPECT_BYTES((GLubyte *)texels(GL_TEXTURE_2D_ARRAY, 0, GL_RED, GL_UNSIGNED_BYTE) + 10, flat, 2);
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_COMPRESSED_RED_RGTC1, 6, 1, 3, 0, 16, counting());
    EXPECT_ERROR(GL_INVALID_VALUE);
}

TEST(compressed_images_obey_the_storage_modes_once_their_blocks_are_described) {
    GLubyte blocks[40] = {0};
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 12), glPixelStorei(GL_UNPACK_SKIP_PIXELS, 4), glPixelStorei(GL_UNPACK_SKIP_ROWS, 4);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 8, 0, 16, counting());
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, blocks);
    EXPECT_BYTES(blocks, counting(), 16);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 8), glPixelStorei(GL_PACK_COMPRESSED_BLOCK_SIZE, 8);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4), glPixelStorei(GL_PACK_COMPRESSED_BLOCK_WIDTH, 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4), glPixelStorei(GL_PACK_ROW_LENGTH, 16);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 8, 0, 16, counting());
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, blocks);
    EXPECT_BYTES(blocks, counting() + 32, 8);
    EXPECT_BYTES(blocks + 32, counting() + 56, 8);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 2);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 8, 0, 16, counting());
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(storage_makes_every_level_once) {
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 8, 8);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    new_texture(GL_TEXTURE_CUBE_MAP);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 1, GL_RGBA, 8, 8);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 1, GL_RGBA8, 8, 8);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 0, GL_RGBA8, 8, 8);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 5, GL_RGBA8, 8, 8);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 2, GL_RGBA8, 8, 8);
    glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
    EXPECT_EQ(level_parameter(GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, 1, GL_TEXTURE_WIDTH), 4);
    EXPECT_EQ(level_parameter(GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, 2, GL_TEXTURE_WIDTH), 0);
    EXPECT_ERROR(GL_NO_ERROR);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 2, GL_RGBA8, 8, 8);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glCopyTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA8, 0, 0, 8, 8, 0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glTexStorage3D(GL_PROXY_TEXTURE_2D_ARRAY, 3, GL_R8, 4, 2, 5);
    EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_2D_ARRAY, 2, GL_TEXTURE_DEPTH), 5);
}

CORE_TEST(multisampled_images_take_the_formats_that_can_be_drawn_into) {
    const GLenum target = GL_TEXTURE_2D_MULTISAMPLE, formats[] = {GL_RGBA8, GL_RG32I, GL_DEPTH32F_STENCIL8};
    GLuint texture;
    GLint most;
    glGetIntegerv(GL_MAX_INTEGER_SAMPLES, &most);
    glGenTextures(1, &texture), glBindTexture(target, texture);
    for (int i = 0; i < COUNT(formats); i++) {
        glTexImage2DMultisample(target, most, formats[i], 3, 2, i == 1);
        EXPECT_EQ(level_parameter(target, 0, GL_TEXTURE_SAMPLES), most);
        EXPECT_EQ(level_parameter(target, 0, GL_TEXTURE_FIXED_SAMPLE_LOCATIONS), i == 1);
    }
    glTexImage2DMultisample(target, most + 1, GL_RGBA8, 3, 2, GL_TRUE);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glTexImage2DMultisample(target, 0, GL_RGBA8, 3, 2, GL_TRUE);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glTexImage2DMultisample(target, 4, GL_COMPRESSED_RED_RGTC1, 3, 2, GL_TRUE);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexImage2D(target, 0, GL_RGBA8, 3, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    EXPECT_ERROR(GL_INVALID_ENUM);
    texels(target, 0, GL_RGBA, GL_UNSIGNED_BYTE);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexStorage2DMultisample(target, 4, GL_RGBA8, 3, 2, GL_TRUE);
    EXPECT_ERROR(GL_NO_ERROR);
    glTexImage2DMultisample(target, 4, GL_RGBA8, 3, 2, GL_TRUE);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(a_format_lists_its_counts_of_samples) {
    SKIP_ON_MESA("its OSMesa lacks the command");
    GLint most, answers[2] = {-1, -1};
    glGetIntegerv(GL_MAX_SAMPLES, &most);
    glGetInternalformativ(GL_RENDERBUFFER, GL_RG32I, GL_SAMPLES, 0, answers);
    EXPECT_EQ(answers[0], -1);
    glGetInternalformativ(GL_TEXTURE_2D_MULTISAMPLE, GL_RG32I, GL_SAMPLES, 1, answers);
    EXPECT(answers[0] == most && answers[1] == -1);
    glGetInternalformativ(GL_RENDERBUFFER, GL_RGBA8, GL_SAMPLES, -1, answers);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glGetInternalformativ(GL_RENDERBUFFER, GL_RGB9_E5, GL_NUM_SAMPLE_COUNTS, 1, answers);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

CORE_TEST(clearing_converts_one_pixel_and_fills_a_box) {
    GLuint cube = new_storage(GL_TEXTURE_CUBE_MAP, GL_RG16I, 2, 2);
    glClearTexImage(cube, 0, GL_RG_INTEGER, GL_INT, NULL);
    glClearTexSubImage(cube, 0, 1, 0, 2, 1, 2, 1, GL_RG_INTEGER, GL_INT, (GLint[]){-7, 9});
    EXPECT_BYTES(texels(GL_TEXTURE_CUBE_MAP_POSITIVE_Y, 0, GL_RG_INTEGER, GL_SHORT), ((GLshort[]){0, 0, -7, 9, 0, 0, -7, 9}), 16);
    EXPECT_BYTES(texels(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, GL_RG_INTEGER, GL_SHORT), ((GLshort[8]){0}), 16);
    glClearTexSubImage(cube, 0, 1, 0, 0, 2, 2, 1, GL_RG_INTEGER, GL_INT, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glClearTexImage(cube, 0, GL_RG, GL_INT, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glClearTexImage(cube, 1, GL_RG_INTEGER, GL_INT, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glClearTexImage(0, 0, GL_RGBA, GL_FLOAT, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    GLuint depth = new_storage(GL_TEXTURE_2D, GL_DEPTH24_STENCIL8, 1, 1), value = 0x12345678;
    glClearTexImage(depth, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &value);
    EXPECT_BYTES(texels(GL_TEXTURE_2D, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8), &value, 4);
    glClearTexImage(new_storage(GL_TEXTURE_2D, GL_COMPRESSED_RED_RGTC1, 4, 4), 0, GL_RED, GL_FLOAT, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(a_list_keeps_the_value_that_it_clears_to) {
    SKIP_ON_MESA("it keeps the pointer");
    GLuint texture = new_storage(GL_TEXTURE_2D, GL_RGB8, 2, 2);
    GLfloat color[4] = {0, 1, 0, 0};
    glNewList(1, GL_COMPILE);
    glClearTexImage(texture, 0, GL_RGBA, GL_FLOAT, color);
    glEndList();
    color[0] = 1;
    glCallList(1);
    show_texture();
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, GREEN);
}

CORE_TEST(invalidating_checks_its_box) {
    GLuint texture = new_storage(GL_TEXTURE_2D, GL_RGBA8, 4, 4);
    glInvalidateTexImage(texture, 0);
    glInvalidateTexSubImage(texture, 0, 1, 1, 0, 3, 3, 1);
    EXPECT_ERROR(GL_NO_ERROR);
    glInvalidateTexSubImage(texture, 0, 1, 1, 0, 4, 3, 1);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glInvalidateTexImage(texture + 1, 0);
    EXPECT_ERROR(GL_INVALID_VALUE);
}

static void copy(GLuint from, GLuint to, int x, int width, int height) {
    glCopyImageSubData(from, GL_TEXTURE_2D, 0, 0, 0, 0, to, GL_TEXTURE_2D, 0, x, 0, 0, width, height, 1);
}

CORE_TEST(a_copy_keeps_the_bits_between_formats_of_one_size) {
    GLuint colors = new_storage(GL_TEXTURE_2D, GL_RGBA8, 2, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 1, GL_RGBA, GL_UNSIGNED_BYTE, counting());
    GLuint words = new_storage(GL_TEXTURE_2D, GL_R32UI, 2, 1);
    copy(colors, words, 0, 2, 1);
    EXPECT_BYTES(texels(GL_TEXTURE_2D, 0, GL_RED_INTEGER, GL_UNSIGNED_INT), counting(), 8);
    copy(words, words, 1, 1, 1);
    copy(words, new_storage(GL_TEXTURE_2D, GL_SRGB8_ALPHA8, 2, 1), 0, 2, 1);
    EXPECT_BYTES(texels(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE), ((GLubyte[]){0, 1, 2, 3, 0, 1, 2, 3}), 8);
    copy(colors, words, 1, 2, 1);
    EXPECT_ERROR(GL_INVALID_VALUE);
    copy(colors, new_storage(GL_TEXTURE_2D, GL_RGB8, 2, 1), 0, 2, 1);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    copy(colors, new_storage(GL_TEXTURE_2D, GL_DEPTH_COMPONENT32F, 2, 1), 0, 2, 1);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glCopyImageSubData(colors, GL_TEXTURE_3D, 0, 0, 0, 0, words, GL_TEXTURE_2D, 0, 0, 0, 0, 1, 1, 1);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

CORE_TEST(a_copy_takes_a_texel_for_a_block) {
    const GLubyte blocks[16] = {10, 10, 0, 0, 0, 0, 0, 0, 200, 200};
    GLuint words = new_storage(GL_TEXTURE_2D, GL_RG32UI, 2, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 1, GL_RG_INTEGER, GL_UNSIGNED_INT, blocks);
    GLuint compressed = new_storage(GL_TEXTURE_2D, GL_COMPRESSED_RED_RGTC1, 8, 4);
    copy(words, compressed, 0, 2, 1);
    EXPECT_BYTES((GLubyte *)texels(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_BYTE) + 3, ((GLubyte[]){10, 200}), 2);
    copy(words, compressed, 2, 1, 1);
    EXPECT_ERROR(GL_INVALID_VALUE);
    copy(compressed, new_storage(GL_TEXTURE_2D, GL_RGBA16, 2, 1), 0, 8, 4);
    EXPECT_BYTES(texels(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_SHORT), blocks, 16);
}

CORE_TEST(a_copy_goes_from_a_renderbuffer_to_faces_and_layers) {
    new_framebuffer(GL_NONE, 0, 0, 0);
    GLuint drawn = attach_new(GL_COLOR_ATTACHMENT0, GL_RGBA8, 1, 1, 0), array = new_texture(GL_TEXTURE_2D_ARRAY);
    GLuint cube = new_storage(GL_TEXTURE_CUBE_MAP, GL_RGBA8, 1, 1);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, 1, 1, 2);
    for (int face = 4; face < 6; face++) {
        clear_to(face == 4, 0, face == 5, 1);
        glCopyImageSubData(drawn, GL_RENDERBUFFER, 0, 0, 0, 0, cube, GL_TEXTURE_CUBE_MAP, 0, 0, 0, face, 1, 1, 1);
    }
    glCopyImageSubData(cube, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 4, array, GL_TEXTURE_2D_ARRAY, 0, 0, 0, 0, 1, 1, 2);
    EXPECT_BYTES(texels(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA, GL_UNSIGNED_BYTE), ((GLubyte[]){255, 0, 0, 255, 0, 0, 255, 255}), 8);
    GLuint samples = attach_new(GL_COLOR_ATTACHMENT0, GL_RGBA8, 1, 1, 4);
    glCopyImageSubData(drawn, GL_RENDERBUFFER, 0, 0, 0, 0, samples, GL_RENDERBUFFER, 0, 0, 0, 0, 1, 1, 1);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}
