#ifndef __gl3ext_h_
#define __gl3ext_h_

/* The extensions of OpenGL ES 3 are in GLES2/gl2ext.h. */

#endif
