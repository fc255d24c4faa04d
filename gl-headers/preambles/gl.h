#ifndef __gl_h_
#define __gl_h_

#ifdef _WIN32
#ifndef APIENTRY
#define APIENTRY __stdcall
#endif
#if !defined(GLAPI) && defined(WINGDIAPI)
#define GLAPI WINGDIAPI
#endif
#endif
#if !defined(GLAPI) && defined(__GNUC__) && !defined(_WIN32)
#define GLAPI __attribute__((visibility("default")))
#endif
#ifndef GLAPI
#define GLAPI extern
#endif
#ifndef GLAPIENTRY
#ifdef APIENTRY
#define GLAPIENTRY APIENTRY
#else
#define GLAPIENTRY
#endif
#endif
#ifndef APIENTRY
#define APIENTRY GLAPIENTRY
#endif
#ifndef APIENTRYP
#define APIENTRYP APIENTRY *
#endif
#ifndef GLAPIENTRYP
#define GLAPIENTRYP GLAPIENTRY *
#endif

#ifdef __cplusplus
extern "C" {
#endif

@TYPES@
typedef void *GLeglImageOES;

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#ifndef GL_GLEXT_LEGACY
#include <GL/glext.h>
#endif

#endif
