#ifndef __eglext_h_
#define __eglext_h_ 1

#include <EGL/egl.h>

#define EGL_EGLEXT_VERSION 20211210

#ifdef __cplusplus
extern "C" {
#endif

struct wl_buffer;
struct wl_display;
struct wl_resource;
@OTHER_TYPES@

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
