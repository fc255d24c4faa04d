/* Pixels on their way into textures and the target, and back. */
#include "sweep.h"

#define FORMAT (formats + job->which)
static GLuint texture;

static void replace_texture(GLenum target) { glDeleteTextures(1, &texture), texture = new_texture(target, GL_NEAREST); }

static void upload(void) {
    replace_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, FORMAT->internal, side, side, 0, FORMAT->components, FORMAT->type, noise);
}
static void update(void) { glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, side, side, FORMAT->components, FORMAT->type, noise); }
static void download(void) { glGetTexImage(GL_TEXTURE_2D, 0, FORMAT->components, FORMAT->type, results); }
static void mipmap(void) { glGenerateMipmap(GL_TEXTURE_2D); }
static void upload_layers(void) {
    replace_texture(job->variant);
    glTexImage3D(job->variant, 0, FORMAT->internal, 64, 64, 64 * scale, 0, FORMAT->components, FORMAT->type, noise);
}

/* Every pair of a format and a type, against an ordinary texture and the window's buffers. */
static struct { GLenum components, type; } pairs[200];
#define PAIR pairs[job->which].components, pairs[job->which].type

static GLenum usual_format(void) {
    GLenum components = pairs[job->which].components;
    return components == GL_DEPTH_COMPONENT ? GL_DEPTH_COMPONENT24 : components == GL_DEPTH_STENCIL ? GL_DEPTH24_STENCIL8 : GL_RGBA8;
}
static void unpack(void) { glTexImage2D(GL_TEXTURE_2D, 0, usual_format(), side, side, 0, PAIR, noise); }
static void drawn(void) {
    glEnable(GL_DEPTH_TEST), glDepthFunc(GL_ALWAYS), glEnable(GL_STENCIL_TEST), glStencilOp(GL_INCR, GL_INCR, GL_INCR);
    use_filler(formats), draw_square(1);
}
static void read_pixels(void) { glReadPixels(0, 0, width, height, PAIR, results); }
static void at_corner(void) {
    glWindowPos2i(0, 0);
    if (usual_format() != GL_RGBA8) glEnable(GL_DEPTH_TEST), glDepthFunc(GL_ALWAYS);
}
static void draw_pixels(void) { glDrawPixels(side, side, PAIR, noise); }

static void add_pair(GLenum components, GLenum type, const char *components_name, const char *type_name) {
    static int count;
    pairs[count].components = components, pairs[count].type = type;
    if (components != GL_STENCIL_INDEX) add(nothing, unpack, count, 0, "unpack/%s/%s", components_name, type_name);
    add(drawn, read_pixels, count, 0, "pack/%s/%s", components_name, type_name);
    add(at_corner, draw_pixels, count++, 0, "draw-pixels/%s/%s", components_name, type_name);
}
#define ONE(components, type) add_pair(GL_##components, GL_##type, #components, #type)
#define USUAL(components) ONE(components, UNSIGNED_BYTE), ONE(components, UNSIGNED_SHORT), ONE(components, FLOAT)

#define BLOCKS(name, bytes) {#name, GL_COMPRESSED_##name, bytes}
static const struct { const char *name; GLenum internal; int block_bytes; } compressions[] = {
    BLOCKS(RGB_S3TC_DXT1_EXT, 8), BLOCKS(RGBA_S3TC_DXT3_EXT, 16), BLOCKS(RGBA_S3TC_DXT5_EXT, 16), BLOCKS(RED_RGTC1, 8),
    BLOCKS(RG_RGTC2, 16),         BLOCKS(RGB8_ETC2, 8),           BLOCKS(RGBA8_ETC2_EAC, 16),     BLOCKS(R11_EAC, 8)};
enum { ENCODED_COMPRESSIONS = 5 };
#define COMPRESSION compressions[job->which]

static void upload_blocks(void) {
    replace_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, COMPRESSION.internal, side, side, 0, side * side / 16 * COMPRESSION.block_bytes, noise);
}
static void update_blocks(void) {
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, side, side, COMPRESSION.internal, side * side / 16 * COMPRESSION.block_bytes, noise);
}
static void sampling(void) { use_fragment_shader("uniform sampler2D image; out vec4 color;", "color = texture(image, at);"); }
static void upload_and_draw_blocks(void) { upload_blocks(), draw_square(1); }
static void download_blocks(void) { glGetCompressedTexImage(GL_TEXTURE_2D, 0, results); }
static void compress(void) { glTexImage2D(GL_TEXTURE_2D, 0, COMPRESSION.internal, side / 4, side / 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise); }

static void zoomed(void) { at_corner(), glPixelZoom(job->variant / 20.0f, job->variant / 20.0f); }
static void draw_huge(void) { glDrawPixels(2048, 1000 * scale, GL_RGBA, GL_UNSIGNED_BYTE, noise); }
static void draw_small(void) { glDrawPixels(side / 8, side / 8, GL_RGBA, GL_UNSIGNED_BYTE, noise); }
static void draw_bitmap(void) { glBitmap(side, side, 0, 0, 0, 0, noise); }
static void copy_pixels(void) { glCopyPixels(9, 9, side, side, job->variant); }
static void drawn_without_program(void) { drawn(), glUseProgram(0), glDisable(GL_STENCIL_TEST), glWindowPos2i(0, 0); }
static void unpack_buffer(void) { upload(), new_buffer(GL_PIXEL_UNPACK_BUFFER, 4 * side * side, noise); }
static void update_from_buffer(void) { glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, side, side, GL_BGRA, GL_UNSIGNED_BYTE, NULL); }
static void pack_buffer(void) { drawn(), new_buffer(GL_PIXEL_PACK_BUFFER, 4 * width * height, NULL); }
static void read_to_buffer(void) {
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY), glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
}

void add_transfers(void) {
    for (int i = 0; i < format_count; i++) {
        const char *name = formats[i].name;
        add(nothing, upload, i, 0, "upload/%s", name);
        add(upload, update, i, 0, "update/%s", name);
        add(upload, download, i, 0, "download/%s", name);
        if (formats[i].kind == COLOR) add(upload, mipmap, i, 0, "mipmap/%s", name);
        if (formats[i].kind == COLOR && formats[i].is_renderable) add(nothing, upload_layers, i, GL_TEXTURE_3D, "upload-volume/%s", name);
    }
    add(nothing, upload_layers, 0, GL_TEXTURE_2D_ARRAY, "upload-array/RGBA8");

    USUAL(RGBA), USUAL(BGRA), USUAL(RGB), USUAL(BGR), USUAL(RG), USUAL(RED), USUAL(ALPHA), USUAL(LUMINANCE), USUAL(LUMINANCE_ALPHA);
    ONE(RGBA, BYTE), ONE(RGBA, SHORT), ONE(RGBA, UNSIGNED_INT), ONE(RGBA, INT), ONE(RGBA, HALF_FLOAT), ONE(RGB, HALF_FLOAT);
    ONE(RGB, UNSIGNED_BYTE_3_3_2), ONE(RGB, UNSIGNED_SHORT_5_6_5), ONE(RGB, UNSIGNED_SHORT_5_6_5_REV), ONE(RGB, UNSIGNED_INT_10F_11F_11F_REV);
    ONE(RGBA, UNSIGNED_SHORT_4_4_4_4), ONE(BGRA, UNSIGNED_SHORT_4_4_4_4_REV), ONE(RGBA, UNSIGNED_SHORT_5_5_5_1), ONE(BGRA, UNSIGNED_SHORT_1_5_5_5_REV);
    ONE(RGBA, UNSIGNED_INT_8_8_8_8), ONE(BGRA, UNSIGNED_INT_8_8_8_8_REV), ONE(RGBA, UNSIGNED_INT_10_10_10_2), ONE(RGBA, UNSIGNED_INT_2_10_10_10_REV);
    USUAL(DEPTH_COMPONENT), ONE(DEPTH_COMPONENT, UNSIGNED_INT), ONE(STENCIL_INDEX, UNSIGNED_BYTE), ONE(STENCIL_INDEX, UNSIGNED_INT);
    ONE(DEPTH_STENCIL, UNSIGNED_INT_24_8), ONE(DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV);

    for (int i = 0; i < COUNT(compressions); i++) {
        const char *name = compressions[i].name;
        add(nothing, upload_blocks, i, 0, "upload/%s", name);
        add(upload_blocks, update_blocks, i, 0, "update/%s", name);
        add(sampling, upload_and_draw_blocks, i, 0, "upload-and-draw/%s", name);
        add(upload_blocks, download_blocks, i, 0, "download/%s", name);
        if (i < ENCODED_COMPRESSIONS) add(nothing, compress, i, 0, "compress/%s", name);
    }
    add(zoomed, draw_huge, 0, 1, "draw-pixels/zoomed-out");
    add(zoomed, draw_small, 0, 160, "draw-pixels/zoomed-in");
    add(at_corner, draw_huge, 0, 0, "draw-pixels/mostly-outside");
    add(at_corner, draw_bitmap, 0, 0, "draw-pixels/bitmap");
    add(drawn_without_program, copy_pixels, 0, GL_COLOR, "copy-pixels/color");
    add(drawn_without_program, copy_pixels, 0, GL_DEPTH, "copy-pixels/depth");
    add(drawn_without_program, copy_pixels, 0, GL_STENCIL, "copy-pixels/stencil");
    add(unpack_buffer, update_from_buffer, 0, 0, "update/from-buffer");
    add(pack_buffer, read_to_buffer, 0, 0, "pack/to-buffer");
}
