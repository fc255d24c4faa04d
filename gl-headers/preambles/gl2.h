#ifndef __gles2_gl2_h_
#define __gles2_gl2_h_ 1

#include <GLES2/gl2platform.h>

#ifdef __cplusplus
extern "C" {
#endif

@ES_TYPES@

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
