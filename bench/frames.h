/* Draws a scene with no display, and prints a hash of its last frame's colours and depths.
 *
 *   PROGRAM --list
 *   PROGRAM NAME FRAMES WIDTH HEIGHT */
#include "offscreen.h"

static inline void swap(void) { eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW)); }

int main(int argc, char **argv) {
    const struct scene *scene = argc > 1 ? scene_named(argv[1]) : NULL;
    if (argc != 5) fail("give --list, or NAME FRAMES WIDTH HEIGHT");
    start_afresh(width = atoi(argv[3]), height = atoi(argv[4]));
    scene->setup();
    for (int frame = 1; frame <= atoi(argv[2]); frame++) scene->frame(5 * frame), glFinish();

    size_t count = (size_t)width * height, changes = 0;
    GLuint *words = calloc(2 * count, sizeof *words), hash = 0;
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, words);
    glReadPixels(0, 0, width, height, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, words + count);
    for (size_t i = 0; i < 2 * count; i++) hash = ((hash ^ words[i]) * 0x9E3779B1u) ^ hash >> 15;
    for (size_t i = 1; i < count; i++) changes += words[i] != words[i - 1];
    if (glGetError()) fail("a GL error was raised");
    /* `picking` shows only its count of hits, as one colour. */
    if (strcmp(scene->name, "picking") ? changes < 100 : !(GLubyte)words[0]) fail("the picture is blank");
    printf("%s %08x\n", scene->name, hash);
    return 0;
}
