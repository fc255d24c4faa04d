#ifndef __glx_glxext_h_
#define __glx_glxext_h_ 1

#include <GL/glx.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct __GLXFBConfigRec *GLXFBConfigSGIX;
typedef XID GLXFBConfigIDSGIX;
typedef XID GLXPbufferSGIX;

@DECLARATIONS@

#ifdef __cplusplus
}
#endif

#endif
