#ifndef OSMESA_H
#define OSMESA_H

#include <GL/gl.h>

/* The release of the interface that this header matches. */
#define OSMESA_MAJOR_VERSION 11
#define OSMESA_MINOR_VERSION 2
#define OSMESA_PATCH_VERSION 0

#ifdef __cplusplus
extern "C" {
#endif

typedef struct osmesa_context *OSMesaContext;
typedef void (*OSMESAproc)(void);

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
