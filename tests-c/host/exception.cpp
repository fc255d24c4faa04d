// A debug callback may throw, and the caller of the GL function catches it.
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

#include <GL/glext.h>
#include <cstdio>
#include <stdexcept>

static void APIENTRY throw_message(GLenum, GLenum, GLuint, GLenum, GLsizei, const GLchar *text, const void *) {
    throw std::runtime_error(text);
}

static int failures;

template <class Call> static void expect_thrown(const char *name, GLenum error, Call call) {
    bool is_caught = false;
    try {
        call();
    } catch (const std::runtime_error &) {
        is_caught = true;
    }
    if (!is_caught || glGetError() != error) failures++, std::printf("%s: wrong\n", name);
}

#define EXPECT_THROWN(error, ...) expect_thrown(#__VA_ARGS__, error, [] { __VA_ARGS__; })

int main() {
    GLubyte pixel[4] = {};
    OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, nullptr), pixel, GL_UNSIGNED_BYTE, 1, 1);
    glEnable(GL_DEBUG_OUTPUT), glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS), glDebugMessageCallback(throw_message, nullptr);
    static const GLshort shorts[4] = {};
    EXPECT_THROWN(GL_INVALID_ENUM, glEnable(GL_TRIANGLES));
    EXPECT_THROWN(GL_INVALID_VALUE, glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, -1, 1, 0, GL_RGB, GL_FLOAT, nullptr));
    EXPECT_THROWN(GL_INVALID_VALUE, glGenLists(-1));
    EXPECT_THROWN(GL_INVALID_VALUE, glVertexAttrib1f(1000, 0));
    EXPECT_THROWN(GL_INVALID_VALUE, glVertexAttrib4Nsv(1000, shorts));
    EXPECT_THROWN(GL_NO_ERROR, glVertex2f(0, 0));
    EXPECT_THROWN(GL_NO_ERROR, glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, 1, GL_DEBUG_SEVERITY_HIGH, -1, "x"));
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    EXPECT_THROWN(GL_INVALID_ENUM, glCullFace(GL_CW));
    glEndList();
    EXPECT_THROWN(GL_INVALID_ENUM, glCallList(1));

    glColor3f(0, 1, 0), glRectf(-1, -1, 1, 1), glFinish();
    return failures || pixel[1] != 255;
}
