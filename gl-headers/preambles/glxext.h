#ifndef __glx_glxext_h_
#define __glx_glxext_h_ 1

#include <GL/glx.h>
#include <inttypes.h>

#define GLX_GLXEXT_VERSION 20220530
#define GLEXT_64_TYPES_DEFINED

#ifdef __cplusplus
extern "C" {
#endif

@OTHER_TYPES@

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
