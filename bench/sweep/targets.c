/* Drawing into each format, and taking the result out again. */
#include "sweep.h"

#define FORMAT (formats + job->which)

/* The variant is the number of samples. */
static void target(void) { new_target(FORMAT, job->variant), use_filler(FORMAT), glEnable(GL_FRAMEBUFFER_SRGB); }
static void fill(void) { draw_square(1); }
static void drawn(void) { target(), fill(); }
static void blended(void) { target(), glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA); }

static void clear(void) {
    if (FORMAT->kind == SIGNED) glClearBufferiv(GL_COLOR, 0, (GLint[]){1, 2, 3, 4});
    else if (FORMAT->kind == UNSIGNED) glClearBufferuiv(GL_COLOR, 0, (GLuint[]){1, 2, 3, 4});
    else glClearColor(0.1f, 0.2f, 0.3f, 0.4f), glClear(buffer_bits(FORMAT));
}
static void scissored(void) { target(), glEnable(GL_SCISSOR_TEST), glScissor(9, 9, width - 18, height - 18); }
static void read_back(void) { glReadPixels(0, 0, width, height, FORMAT->components, FORMAT->type, results); }
static void clear_and_read(void) { clear(), read_back(); }

static void pair(void) {
    GLuint second = new_target(FORMAT, 0);
    drawn(), glBindFramebuffer(GL_DRAW_FRAMEBUFFER, second);
}
static void blit(void) { glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, buffer_bits(FORMAT), GL_NEAREST); }
static void stretch(void) {
    glBlitFramebuffer(0, 0, width * 2 / 3, height * 2 / 3, 0, height, width, 0, buffer_bits(FORMAT), FORMAT->kind == COLOR ? GL_LINEAR : GL_NEAREST);
}
static void with_texture(void) { drawn(), glTexImage2D(GL_TEXTURE_2D, 0, FORMAT->internal, width, height, 0, FORMAT->components, FORMAT->type, NULL); }
static void copy_to_texture(void) { glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, width, height); }

void add_targets(void) {
    for (int i = 0; i < format_count; i++) {
        const char *name = formats[i].name;
        if (!formats[i].is_renderable) continue;
        add(target, clear, i, 0, "clear/%s", name);
        add(target, clear_and_read, i, 0, "clear-and-read/%s", name);
        add(target, fill, i, 0, "fill/%s", name);
        add(drawn, read_back, i, 0, "read/%s", name);
        add(pair, blit, i, 0, "blit/%s", name);
        add(with_texture, copy_to_texture, i, 0, "copy-to-texture/%s", name);
        if (formats[i].kind == COLOR) add(blended, fill, i, 0, "blend/%s", name);
        /* The signed formats take the same ways as the unsigned. */
        if (formats[i].kind == SIGNED) continue;
        add(scissored, clear, i, 0, "scissored-clear/%s", name);
        add(pair, stretch, i, 0, "stretch/%s", name);
        if (formats[i].kind == UNSIGNED) continue;
        add(target, fill, i, 4, "fill-samples/%s", name);
        add(pair, blit, i, 4, "resolve/%s", name);
    }
}
