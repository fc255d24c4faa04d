#ifndef __gl_glext_h_
#define __gl_glext_h_ 1

#include <GL/gl.h>
#include <stddef.h>
#include <stdint.h>

/* Where the platform's own gl.h came first. */
#ifndef GLAPI
#define GLAPI extern
#endif
#ifndef GLAPIENTRY
#define GLAPIENTRY APIENTRY
#endif

#define GL_GLEXT_VERSION 20181031

#ifdef __cplusplus
extern "C" {
#endif

@EXTENSION_TYPES@

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
