#ifndef __gles2_gl3_h_
#define __gles2_gl3_h_ 1

#include <GLES3/gl3platform.h>

#ifdef __cplusplus
extern "C" {
#endif

@ES_TYPES@
#ifndef GL_ES_VERSION_3_0
typedef unsigned short GLhalf;
#endif

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
