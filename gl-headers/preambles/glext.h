#ifndef __gl_glext_h_
#define __gl_glext_h_ 1

#include <GL/gl.h>
#include <KHR/khrplatform.h>
#include <stddef.h>

/* Where the platform's own gl.h came first. */
#ifndef GLAPI
#define GLAPI extern
#endif
#ifndef GLAPIENTRY
#define GLAPIENTRY APIENTRY
#endif

#define GL_GLEXT_VERSION 20220530

#ifdef __cplusplus
extern "C" {
#endif

@EXTENSION_TYPES@
#ifndef GL_OES_EGL_image
typedef void *GLeglImageOES;
#endif

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
