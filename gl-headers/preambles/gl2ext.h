#ifndef __gles2_gl2ext_h_
#define __gles2_gl2ext_h_ 1

/* It follows gl2.h or gl3.h. */

#ifndef GL_APIENTRYP
#define GL_APIENTRYP GL_APIENTRY *
#endif

#ifdef __cplusplus
extern "C" {
#endif

#ifndef GL_OES_EGL_image
typedef void *GLeglImageOES;
#endif
#ifndef GL_EXT_external_buffer
typedef void *GLeglClientBufferEXT;
#endif
typedef khronos_int64_t GLint64EXT;
typedef khronos_uint64_t GLuint64EXT;
typedef double GLdouble;
typedef void (GL_APIENTRY *GLDEBUGPROCKHR)(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                                           const GLchar *message, const void *userParam);
typedef void (GL_APIENTRY *GLVULKANPROCNV)(void);

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
