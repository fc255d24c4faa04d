/* What the families of the sweep have in common. Each lists its jobs with `add`. */
#include <string.h>

#include "../offscreen.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* `setup` runs once in a new context, and `round` is timed up to a glFinish. */
struct job {
    char name[80];
    void (*setup)(void), (*round)(void);
    /* Their meaning is the job's own. */
    int which, variant;
};
__attribute__((format(printf, 5, 6))) void add(void (*setup)(void), void (*round)(void), int which, int variant,
                                               const char *name, ...);

void add_transfers(void), add_samplers(void), add_targets(void), add_primitives(void), add_objects(void),
    add_states(void), add_habits(void);

/* The one being run. */
extern const struct job *job;
/* 1 or 10, and the sizes of the target and of a square texture, which have that many times the usual pixels. */
extern int scale, width, height, side;
/* Enough for any transfer: bits that are ordinary numbers in every type, and room for results. */
extern void *noise, *results;

/* Links and uses a program whose vertex shader passes attribute 0 on as `at`, from 0 to 1 over the target. */
GLuint use_fragment_shader(const char *declarations, const char *body);
GLuint use_program(const char *vertex, const char *fragment);
/* Covers this share of the target's width and height. */
void draw_square(float share);
void nothing(void);
GLuint new_texture(GLenum target, GLenum filter);
GLuint new_buffer(GLenum target, GLsizeiptr bytes, const void *data);

enum kind { COLOR, SIGNED, UNSIGNED, DEPTH, DEPTH_STENCIL };

/* An internal format, and the pixels that a program would give it. */
struct format {
    const char *name;
    GLenum internal, components, type;
    enum kind kind;
    int is_renderable;
};
extern const struct format formats[];
extern const int format_count;

/* Binds a framebuffer as large as the target, with one attachment. */
GLuint new_target(const struct format *format, int samples);
/* Uses a program that draws something into such a format. */
void use_filler(const struct format *format);
GLbitfield buffer_bits(const struct format *format);
