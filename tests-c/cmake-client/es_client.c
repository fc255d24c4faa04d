/* Draws green below blue through OpenGL ES with no display, checks the pixels and prints the renderer.
 * With OPEN_LIBRARIES it links nothing, and opens the two libraries as toolkits do. */
#include <EGL/egl.h>
#include <GLES2/gl2.h>
#include <stdio.h>
#include <string.h>

#ifdef OPEN_LIBRARIES
#include <dlfcn.h>
#define CALL(name) ((__typeof__(&name))dlsym(dlopen(#name[0] == 'e' ? "libEGL.so.1" : "libGLESv2.so.2", RTLD_NOW), #name))
#else
#define CALL(name) name
#endif

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = CALL(glCreateShader)(stage);
    CALL(glShaderSource)(shader, 1, &source, NULL);
    CALL(glCompileShader)(shader);
    CALL(glAttachShader)(program, shader);
}

int main(void) {
    static const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_NONE};
    static const EGLint size[] = {EGL_WIDTH, 8, EGL_HEIGHT, 8, EGL_NONE}, version[] = {EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE};
    static const GLfloat corners[] = {-1, -1, 1, -1, -1, 0, 1, 0};
    static GLubyte pixels[8][8][4];
    EGLDisplay display = CALL(eglGetDisplay)(EGL_DEFAULT_DISPLAY);
    EGLConfig config;
    EGLint count;
    if (!CALL(eglInitialize)(display, NULL, NULL) || !CALL(eglChooseConfig)(display, wanted, &config, 1, &count) || !count) return 1;
    EGLSurface surface = CALL(eglCreatePbufferSurface)(display, config, size);
    if (!CALL(eglMakeCurrent)(display, surface, surface, CALL(eglCreateContext)(display, config, EGL_NO_CONTEXT, version))) return 2;
    const char *api = (const char *)CALL(glGetString)(GL_VERSION);
    if (!api || strncmp(api, "OpenGL ES ", 10)) return 3;

    GLuint program = CALL(glCreateProgram)();
    attach(program, GL_VERTEX_SHADER, "#version 100\nattribute vec4 place; void main() { gl_Position = place; }");
    attach(program, GL_FRAGMENT_SHADER, "#version 100\nvoid main() { gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0); }");
    CALL(glBindAttribLocation)(program, 0, "place");
    CALL(glLinkProgram)(program);
    CALL(glUseProgram)(program);
    CALL(glVertexAttribPointer)(0, 2, GL_FLOAT, GL_FALSE, 0, corners);
    CALL(glEnableVertexAttribArray)(0);
    CALL(glClearColor)(0, 0, 1, 1);
    CALL(glClear)(GL_COLOR_BUFFER_BIT);
    CALL(glDrawArrays)(GL_TRIANGLE_STRIP, 0, 4);
    CALL(glReadPixels)(0, 0, 8, 8, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    puts((const char *)CALL(glGetString)(GL_RENDERER));
    return pixels[3][0][1] == 255 && pixels[4][0][2] == 255 ? 0 : 4;
}
