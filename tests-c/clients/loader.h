/* What the tests of function loaders share. The loader's own header comes first, in place of gl.h. */
#include "window.h"

static inline Window make_window_current(Display *display) {
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1, None});
    Window window = open_window(display, visual, 0, WIDTH, HEIGHT);
    EXPECT(glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True)));
    XFree(visual);
    return window;
}

static inline void draw_with_loaded_functions(Display *display, Window window) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, 8 * sizeof(GLfloat), (GLfloat[]){-1, -1, 0, -1, 0, 0, -1, 0}, GL_STATIC_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    clear_to(BLUE);
    glColor3f(0, 1, 0);
    glDrawArrays(GL_QUADS, 0, 4);
    glXSwapBuffers(display, window);
    expect_picture(display, window, WIDTH, HEIGHT);
}
