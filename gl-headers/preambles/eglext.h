#ifndef __eglext_h_
#define __eglext_h_ 1

#include <EGL/egl.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef void *EGLDeviceEXT;
typedef void *EGLSyncKHR;
typedef uint64_t EGLTimeKHR;

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
