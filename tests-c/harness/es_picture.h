/* Draws through OpenGL ES in a context that a window system's test has made. `PROC` finds a function by its name. */
#ifndef ES_PICTURE_H
#define ES_PICTURE_H

#include "harness.h"

#define ES(type, name) ((type)(void (*)(void))PROC(#name))

/* Blue, with a lower left quarter whose green is 0x33. Encoding it as sRGB would give 0x7C. */
static void draw_es_picture(void) {
    static const char *const sources[] = {
        "#version 100\nattribute vec4 place; void main() { gl_Position = place; }",
        "#version 100\nprecision mediump float; void main() { gl_FragColor = vec4(0.0, 0.2, 0.0, 1.0); }"};
    static const GLfloat corners[] = {-1, -1, 0, -1, -1, 0, 0, 0};
    EXPECT(!strncmp((const char *)glGetString(GL_VERSION), "OpenGL ES 3.", 12));
    GLuint program = ES(PFNGLCREATEPROGRAMPROC, glCreateProgram)();
    for (int i = 0; i < COUNT(sources); i++) {
        GLuint shader = ES(PFNGLCREATESHADERPROC, glCreateShader)(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        ES(PFNGLSHADERSOURCEPROC, glShaderSource)(shader, 1, &sources[i], NULL);
        ES(PFNGLCOMPILESHADERPROC, glCompileShader)(shader);
        ES(PFNGLATTACHSHADERPROC, glAttachShader)(program, shader);
    }
    ES(PFNGLBINDATTRIBLOCATIONPROC, glBindAttribLocation)(program, 0, "place");
    ES(PFNGLLINKPROGRAMPROC, glLinkProgram)(program);
    ES(PFNGLUSEPROGRAMPROC, glUseProgram)(program);
    /* A name that only OpenGL ES has. */
    ES(PFNGLBINDVERTEXARRAYPROC, glBindVertexArrayOES)(0);
    ES(PFNGLVERTEXATTRIBPOINTERPROC, glVertexAttribPointer)(0, 2, GL_FLOAT, GL_FALSE, 0, corners);
    ES(PFNGLENABLEVERTEXATTRIBARRAYPROC, glEnableVertexAttribArray)(0);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_ERROR(GL_NO_ERROR);
    glMatrixMode(GL_MODELVIEW);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

#endif
