typedef khronos_intptr_t GLintptr;
typedef GLintptr GLsizeiptr;
typedef GLintptr GLintptrARB;
typedef GLintptr GLsizeiptrARB;
typedef int64_t GLint64;
typedef uint64_t GLuint64;
typedef int64_t GLint64EXT;
typedef uint64_t GLuint64EXT;
typedef int32_t GLfixed;
typedef char GLchar;
typedef char GLcharARB;
typedef unsigned int GLhandleARB;
typedef unsigned short GLhalf;
typedef unsigned short GLhalfARB;
typedef unsigned short GLhalfNV;
typedef GLintptr GLvdpauSurfaceNV;
typedef void *GLeglClientBufferEXT;
struct _cl_context;
struct _cl_event;
typedef struct __GLsync *GLsync;
typedef void (GLAPIENTRY *GLDEBUGPROC)(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                                       const GLchar *message, const void *userParam);
typedef GLDEBUGPROC GLDEBUGPROCARB;
typedef void (GLAPIENTRY *GLDEBUGPROCAMD)(GLuint id, GLenum category, GLenum severity, GLsizei length,
                                          const GLchar *message, void *userParam);
typedef void (GLAPIENTRY *GLVULKANPROCNV)(void);
