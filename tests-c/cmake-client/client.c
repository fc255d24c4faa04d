/* Draws green below blue with no display, checks the pixels and prints the renderer.
 * Given a major version, it asks for that and makes one mistake for --debug to explain. */
#include <GL/osmesa.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    static GLubyte pixels[8][8][4];
    const int attributes[] = {OSMESA_CONTEXT_MAJOR_VERSION, argc > 1 ? atoi(argv[1]) : 1, 0};
    if (!OSMesaMakeCurrent(OSMesaCreateContextAttribs(attributes, NULL), pixels, GL_UNSIGNED_BYTE, 8, 8)) return 1;
    if (argc > 1) glEnable(GL_TRIANGLES);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(0, 1, 0);
    glRectf(-1, -1, 1, 0);
    glFinish();
    puts((const char *)glGetString(GL_RENDERER));
    return !(pixels[3][0][1] == 255 && pixels[4][0][2] == 255);
}
