#ifndef __eglext_h_
#define __eglext_h_ 1

#include <EGL/egl.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef void *EGLDeviceEXT;
typedef void *EGLSyncKHR;
typedef uint64_t EGLTimeKHR;

/* The registry files these under EGL_KHR_reusable_sync, but fences need them too. */
#define EGL_SYNC_STATUS_KHR 0x30F1
#define EGL_SIGNALED_KHR 0x30F2
#define EGL_UNSIGNALED_KHR 0x30F3
#define EGL_TIMEOUT_EXPIRED_KHR 0x30F5
#define EGL_CONDITION_SATISFIED_KHR 0x30F6
#define EGL_SYNC_TYPE_KHR 0x30F7
#define EGL_SYNC_FLUSH_COMMANDS_BIT_KHR 0x0001
#define EGL_FOREVER_KHR 0xFFFFFFFFFFFFFFFFull
#define EGL_NO_SYNC_KHR EGL_CAST(EGLSyncKHR,0)

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
