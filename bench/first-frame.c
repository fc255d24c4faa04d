/* One lit, textured frame through OSMesa, then exit: time the whole process to measure start-up.
 * Prints the renderer, and the peak memory in kilobytes.
 *
 *   cc first-frame.c -o first-frame -lOSMesa */
#include <GL/osmesa.h>
#include <stdio.h>

#include "memory.h"

enum { SIZE = 256 };
static GLubyte pixels[SIZE][SIZE][4];

int main(void) {
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 0, NULL);
    if (!OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, SIZE, SIZE)) return 1;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, (GLubyte[4]){255, 0, 0});
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glRectf(-0.5f, -0.5f, 0.5f, 0.5f);
    glFinish();
    const GLubyte *centre = pixels[SIZE / 2][SIZE / 2];
    printf("%s\n%ld\n", (const char *)glGetString(GL_RENDERER), peak_kilobytes());
    return !(centre[0] > 200 && centre[1] == 0);
}
