/* Texture images: formats, sub-images, copies, borders, proxies, mipmaps and compression. */
#include "images.h"

static void define_2d(GLint level, GLenum format, int width, int height, const void *rgba) {
    glTexImage2D(GL_TEXTURE_2D, level, format, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
}

static const GLubyte *texels(GLenum target, GLint level) {
    static GLubyte image[1024];
    glGetTexImage(target, level, GL_RGBA, GL_UNSIGNED_BYTE, image);
    return image;
}
#define EXPECT_TEXELS(target, level, ...) \
    EXPECT_BYTES(texels(target, level), ((GLubyte[]){__VA_ARGS__}), sizeof((GLubyte[]){__VA_ARGS__}))

TEST(base_formats_keep_their_components) {
    static const struct { GLenum format; GLubyte read[4]; double r, g, b, a; } cases[] = {
        {GL_ALPHA8, {0, 0, 0, 204}, 1, 1, 1, .8},         {GL_LUMINANCE8, {51, 0, 0, 255}, .2, .2, .2, 1},
        {2, {51, 0, 0, 204}, .2, .2, .2, .8},             {GL_INTENSITY, {51, 0, 0, 255}, .2, .2, .2, .2},
        {GL_R8, {51, 0, 0, 255}, .2, 0, 0, 1},            {GL_RG, {51, 102, 0, 255}, .2, .4, 0, 1},
        {3, {51, 102, 153, 255}, .2, .4, .6, 1},          {GL_RGBA16, {51, 102, 153, 204}, .2, .4, .6, .8},
        {GL_RGB32F, {51, 102, 153, 255}, .2, .4, .6, 1},  {GL_INTENSITY32F_ARB, {51, 0, 0, 255}, .2, .2, .2, .2},
    };
    new_texture(GL_TEXTURE_2D);
    for (int i = 0; i < COUNT(cases); i++) {
        describe("format %#x", cases[i].format);
        define_2d(0, cases[i].format, 1, 1, (GLubyte[]){51, 102, 153, 204});
        EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT), cases[i].format);
        EXPECT_BYTES(texels(GL_TEXTURE_2D, 0), cases[i].read, 4);
        show_texture();
        EXPECT_PIXEL(9, 9, cases[i].r, cases[i].g, cases[i].b, cases[i].a);
    }
}

TEST(an_image_without_data_shows_no_stale_memory) {
    SKIP_ON_MESA("its contents are undefined");
    define_2d(0, GL_RGB, 2, 2, QUARTERS);
    define_2d(0, GL_RGB, 2, 2, NULL);
    EXPECT_TEXELS(GL_TEXTURE_2D, 0, 0, 0, 0, 255, 0, 0, 0, 255);
}

TEST(queued_draws_see_the_image_as_it_was) {
    new_texture(GL_TEXTURE_2D);
    define_2d(0, GL_RGBA, 1, 1, QUARTERS);
    glViewport(0, 0, 8, 8), show_texture();
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS + 4);
    glViewport(8, 0, 8, 8), show_texture();
    define_2d(0, GL_RGBA, 1, 1, QUARTERS + 8);
    glViewport(0, 8, 8, 8), show_texture();
    define_2d(0, GL_RGB, 1, 1, QUARTERS + 12);
    glViewport(8, 8, 8, 8), show_texture();
    expect_quarters(0, 0, 8);
}

TEST(an_edit_shows_across_the_seams_of_a_repeating_image) {
    static const GLubyte BLACK[4 * 4 * 4 * 4];
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 4, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, BLACK);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR), glEnable(GL_TEXTURE_3D);
    for (int layer = 3; layer >= 0; layer--) {
        describe("layer %d", layer);
        /* The layer's corner, where its four corner texels weigh the same. */
        glTexCoord3f(0, 0, (layer + .5f) / 4), glRectf(-1, -1, 1, 1);
        EXPECT_PIXEL(9, 9, 0, 0, 0, 0);
        glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, layer, 1, 1, 1, GL_RGBA, GL_FLOAT, (GLfloat[]){1, 0, 0, 1});
        glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 3, layer, 1, 1, 1, GL_RGBA, GL_FLOAT, (GLfloat[]){0, 1, 0, 1});
        glRectf(-1, -1, 1, 1);
        EXPECT_PIXEL(9, 9, .25, .25, 0, .5);
    }
}

TEST(float_images_are_not_clamped) {
    GLfloat read[4];
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA16F, 1, 0, GL_RGBA, GL_FLOAT, (GLfloat[]){-2, 100, .5f, 3});
    glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_FLOAT, read);
    EXPECT_FLOATS(read, -2, 100, .5, 3);
    EXPECT_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_RED_TYPE), GL_FLOAT);
}

TEST(srgb_images_are_decoded_only_when_sampled) {
    new_texture(GL_TEXTURE_2D);
    define_2d(0, GL_SRGB8_ALPHA8, 1, 1, (GLubyte[]){188, 0, 255, 128});
    EXPECT_TEXELS(GL_TEXTURE_2D, 0, 188, 0, 255, 128);
    show_texture();
    EXPECT_PIXEL(0, 0, .503, 0, 1, .502);
}

TEST(three_dimensional_images_obey_the_image_modes) {
    static const GLubyte reds[] = {9, 9, 1, 9, 2, 9};
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 2);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 1);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB, 1, 1, 2, 0, GL_RED, GL_UNSIGNED_BYTE, reds);
    EXPECT_TEXELS(GL_TEXTURE_3D, 0, 1, 0, 0, 255, 2, 0, 0, 255);
    clear_to(GREEN);
    glCopyTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 1, 5, 5, 1, 1);
    EXPECT_TEXELS(GL_TEXTURE_3D, 0, 1, 0, 0, 255, 0, 255, 0, 255);
}

TEST(a_border_is_part_of_the_image) {
    SKIP_ON_MESA("it strips borders");
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 4, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_WIDTH), 4);
    EXPECT_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_BORDER), 1);
    glTexSubImage1D(GL_TEXTURE_1D, 0, -1, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS + 8);
    EXPECT_TEXELS(GL_TEXTURE_1D, 0, 0, 0, 255, 255, 0, 255, 0, 255);
    glTexSubImage1D(GL_TEXTURE_1D, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glGenerateMipmap(GL_TEXTURE_1D);
    EXPECT_TEXELS(GL_TEXTURE_1D, 1, 0, 0, 255, 255, 0, 128, 128, 255, 255, 255, 255, 255);
}

TEST(copies_take_colors_and_depths_from_the_framebuffer) {
    GLfloat depth;
    clear_to(.2f, .4f, .6f, .8f);
    glPixelTransferf(GL_RED_SCALE, 2);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE_ALPHA, 3, 3, 1, 1, 0);
    glPixelTransferf(GL_RED_SCALE, 1);
    EXPECT_TEXELS(GL_TEXTURE_2D, 0, 102, 0, 0, 204);
    define_2d(0, GL_RGBA, 2, 1, QUARTERS);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, -1, 0, 2, 1);
    EXPECT_TEXELS(GL_TEXTURE_2D, 0, 255, 0, 0, 255, 51, 102, 153, 204);
    glClearDepth(.75);
    glClear(GL_DEPTH_BUFFER_BIT);
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT, 0, 0, 1, 0);
    glGetTexImage(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    EXPECT_NEAR(depth, .75, 1e-6);
}

TEST(proxies_answer_without_errors_or_lists) {
    GLint limit;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &limit);
    glNewList(1, GL_COMPILE);
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGB8, limit, 2, 0, GL_RGB, GL_FLOAT, NULL);
    glEndList();
    EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), limit);
    EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_ALPHA_SIZE), 0);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 0);
    glTexImage2D(GL_PROXY_TEXTURE_2D, 1, GL_RGB8, limit, 2, 0, GL_RGB, GL_FLOAT, NULL);
    EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_2D, 1, GL_TEXTURE_WIDTH), 0);
}

TEST(a_refused_image_leaves_the_old_one) {
    define_2d(0, GL_RGBA, 2, 2, QUARTERS);
    define_2d(0, GL_RGBA, 1 << 20, 1, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    define_2d(99, GL_RGBA, 1, 1, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    define_2d(0, 5, 1, 1, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    define_2d(0, GL_DEPTH_COMPONENT, 1, 1, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glTexSubImage2D(GL_TEXTURE_2D, 1, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glTexImage2D(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, GL_RGB, 2, 1, 0, GL_RGB, GL_FLOAT, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glTexImage2D(GL_TEXTURE_3D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_FLOAT, NULL);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 2048, 2048, 2048, 0, GL_RGB, GL_FLOAT, NULL);
    EXPECT_ERROR(GL_OUT_OF_MEMORY);
    EXPECT_BYTES(texels(GL_TEXTURE_2D, 0), QUARTERS, 16);
}

TEST(mipmaps_follow_the_base_level) {
    static const GLubyte grays[] = {0, 40, 80, 120, 8, 48, 88, 128};
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 4, 2, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, grays);
    EXPECT_TEXELS(GL_TEXTURE_2D, 1, 24, 0, 0, 255, 104, 0, 0, 255);
    EXPECT_TEXELS(GL_TEXTURE_2D, 2, 64, 0, 0, 255);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_LUMINANCE, GL_UNSIGNED_BYTE, grays + 3);
    EXPECT_TEXELS(GL_TEXTURE_2D, 1, 54, 0, 0, 255);
    EXPECT_TEXELS(GL_TEXTURE_2D, 2, 64, 0, 0, 255);
    glGenerateMipmap(GL_TEXTURE_RECTANGLE);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGB, 2, 2, 0, GL_RGB, GL_FLOAT, NULL);
    glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(s3tc_blocks_decode_as_specified) {
    /* Blue, red, then the codes 0, 1, 2 and 3 along each row. The first colour is the lesser, so 3 is transparent. */
    static const GLubyte block[8] = {0x1F, 0x00, 0x00, 0xF8, 0xE4, 0xE4, 0xE4, 0xE4};
    GLubyte returned[8];
    new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, 4, 4, 0, 8, block);
    show_texture();
    EXPECT_PIXEL(8, 8, BLUE);
    EXPECT_PIXEL(24, 8, RED);
    EXPECT_PIXEL(40, 8, .5, 0, .5, 1);
    EXPECT_PIXEL(56, 8, CLEARED);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, returned);
    EXPECT_BYTES(returned, block, 8);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 3, 0, 8, block);
    show_texture();
    EXPECT_PIXEL(56, 8, 0, 0, 0, 1);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 5, 4, 0, 8, block);
    EXPECT_ERROR(GL_INVALID_VALUE);
}

TEST(s3tc_images_are_compressed_and_changed_by_blocks) {
    static const GLubyte red[16] = {255, 255, 0, 0, 0, 0, 0, 0, 0x00, 0xF8, 0x00, 0xF8, 0, 0, 0, 0};
    GLubyte green[8 * 4 * 4];
    for (int i = 0; i < 32; i++) memcpy(green + 4 * i, QUARTERS + 4, 4);
    new_texture(GL_TEXTURE_2D);
    define_2d(0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 8, 4, green);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), 32);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 4, 0, 4, 4, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 16, red);
    show_texture();
    EXPECT_RECT(0, 0, 32, 64, GREEN);
    EXPECT_RECT(32, 0, 32, 64, RED);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 2, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, green);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, 16, red);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(a_list_keeps_its_texels) {
    GLubyte image[16];
    memcpy(image, QUARTERS, 16);
    glNewList(1, GL_COMPILE);
    define_2d(0, GL_RGBA, 2, 2, image);
    glEndList();
    memset(image, 0, 16);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 0);
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 1, NULL);
    glCallList(1);
    EXPECT_BYTES(texels(GL_TEXTURE_2D, 0), QUARTERS, 16);
}

TEST(large_images_arrive_whole_in_any_shape) {
    static const struct { GLenum target; int width, height, depth; } shapes[] = {
        {GL_TEXTURE_3D, 61, 63, 110}, {GL_TEXTURE_3D, 301, 299, 5}, {GL_TEXTURE_2D_ARRAY, 16384, 9, 3},
        {GL_TEXTURE_2D_ARRAY, 1, 16383, 26}, {GL_TEXTURE_2D_ARRAY, 700, 640, 1}};
    static const struct { GLenum internal, components; int bytes; } formats[] = {
        {GL_R8, GL_RED, 1}, {GL_RGB8, GL_RGB, 3}, {GL_RGBA8, GL_RGBA, 4}, {GL_RG16, GL_RG, 2}};
    static GLubyte given[4 << 19], returned[sizeof given];
    for (unsigned i = 0; i < sizeof given; i++) given[i] = i * 2654435761u >> 24;
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1), glPixelStorei(GL_PACK_ALIGNMENT, 1);
    for (int i = 0; i < COUNT(shapes) * COUNT(formats); i++) {
        int shape = i / COUNT(formats), format = i % COUNT(formats);
        int width = shapes[shape].width, height = shapes[shape].height, depth = shapes[shape].depth;
        describe("%dx%dx%d of %#x", width, height, depth, formats[format].internal);
        GLuint texture = new_texture(shapes[shape].target);
        glTexImage3D(shapes[shape].target, 0, formats[format].internal, width, height, depth, 0, formats[format].components, GL_UNSIGNED_BYTE, given);
        glGetTexImage(shapes[shape].target, 0, formats[format].components, GL_UNSIGNED_BYTE, returned);
        EXPECT_BYTES(returned, given, (size_t)width * height * depth * formats[format].bytes);
        glDeleteTextures(1, &texture);
    }
}
