#ifndef __gl_glcorearb_h_
#define __gl_glcorearb_h_ 1

/* The core profile alone. It takes the place of gl.h and glext.h. */

#include <KHR/khrplatform.h>
#include <stddef.h>

#if defined(_WIN32) && !defined(APIENTRY)
#define APIENTRY __stdcall
#endif
#ifndef APIENTRY
#define APIENTRY
#endif
#ifndef APIENTRYP
#define APIENTRYP APIENTRY *
#endif
#ifndef GLAPIENTRY
#define GLAPIENTRY APIENTRY
#endif
#ifndef GLAPI
#define GLAPI extern
#endif

#ifdef __cplusplus
extern "C" {
#endif

@TYPES@
@EXTENSION_TYPES@
typedef void *GLeglImageOES;

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
