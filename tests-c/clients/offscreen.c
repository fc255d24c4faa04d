/* Draws five frames into a multisampled or a plain framebuffer object, and ends each as its argument says.
 * Frame N is blue above green, with N of red. */
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

#include <GL/glext.h>
#include <stdio.h>
#include <string.h>

enum { SIDE = 8 };

int main(int count, char **arguments) {
    static GLubyte window[SIDE * SIDE][4], read[4 * SIDE * SIDE][4];
    const char *ending = arguments[count - 1];
    GLuint framebuffer, color;
    OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), window, GL_UNSIGNED_BYTE, SIDE, SIDE);
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), glGenTextures(1, &color);
    if (!strcmp(ending, "finish")) {
        glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, color), glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, GL_RGBA8, SIDE, SIDE, GL_TRUE);
    } else {
        /* A read of the viewport leaves out the rest. */
        int side = strcmp(ending, "read") ? SIDE : 2 * SIDE;
        glBindTexture(GL_TEXTURE_2D, color), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, side, side, 0, GL_RGBA, GL_FLOAT, NULL);
    }
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, color, 0);
    for (int frame = 1; frame <= 5; frame++) {
        printf("frame %d\n", frame);
        glColor3ub(frame, 0, 255), glRectf(-1, 0, 1, 1);
        if (strcmp(ending, "finish")) glFlush();
        glColor3ub(frame, 255, 0), glRectf(-1, -1, 1, 0), glFinish();
        if (!strcmp(ending, "texture")) glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
        else if (strcmp(ending, "finish"))
            for (int y = 0; y < SIDE; y++) glReadPixels(0, y, SIDE, 1, GL_RGBA, GL_UNSIGNED_BYTE, read);
        if (!strcmp(ending, "show") && frame % 2) {
            glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0), glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
            glFlush(), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        }
    }
    return glGetError();
}
