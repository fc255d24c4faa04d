/* Times one ordinary operation after another, to find any that is slow out of proportion.
 *
 *   sweep --list
 *   sweep            reads lines of NAME SCALE SECONDS, and prints for each the seconds that one round took
 *
 * A job that is named again at once is not set up again. */
#include <malloc.h>
#include <math.h>
#include <stdarg.h>

#include "sweep.h"

enum { MOST_JOBS = 2000, TRANSFER_BYTES = 80 << 20 };
static struct job jobs[MOST_JOBS];
static int job_count;

const struct job *job;
int scale, width, height, side;
void *noise, *results;

static void fail(const char *why) { fprintf(stderr, "sweep: %s: %s\n", job ? job->name : "", why), exit(1); }

void add(void (*setup)(void), void (*round)(void), int which, int variant, const char *name, ...) {
    if (job_count == MOST_JOBS) fail("too many jobs");
    va_list arguments;
    va_start(arguments, name);
    jobs[job_count] = (struct job){"", setup, round, which, variant};
    vsnprintf(jobs[job_count++].name, sizeof jobs->name, name, arguments);
    va_end(arguments);
}

void nothing(void) {}

GLuint use_program(const char *vertex, const char *fragment) {
    GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 2, (const char *[]){"#version 330 compatibility\n", stage ? fragment : vertex}, NULL);
        glCompileShader(shader), glAttachShader(program, shader), glDeleteShader(shader);
    }
    GLint is_linked;
    glLinkProgram(program), glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    if (!is_linked) fail("a program did not link");
    glUseProgram(program);
    return program;
}

GLuint use_fragment_shader(const char *declarations, const char *body) {
    char source[2000];
    snprintf(source, sizeof source, "in vec2 at; %s void main() { %s }", declarations, body);
    return use_program("out vec2 at; void main() { at = gl_Vertex.xy; gl_Position = vec4(2.0 * at - 1.0, at.x * 0.9, 1); }", source);
}

void draw_square(float share) { glRectf(0, 0, share, share); }

GLuint new_texture(GLenum target, GLenum filter) {
    GLuint texture;
    glGenTextures(1, &texture), glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, filter == GL_NEAREST ? filter : GL_LINEAR);
    return texture;
}

GLuint new_buffer(GLenum target, GLsizeiptr bytes, const void *data) {
    GLuint buffer;
    glGenBuffers(1, &buffer), glBindBuffer(target, buffer), glBufferData(target, bytes, data, GL_DYNAMIC_DRAW);
    return buffer;
}

static void begin(const char *name, int wanted_scale) {
    for (job = jobs; strcmp(job->name, name); job++)
        if (job == jobs + job_count) fail("no such job");
    double factor = sqrt(scale = wanted_scale);
    width = 800 * factor, height = 600 * factor, side = (int)(512 * factor) & ~3;
    start_afresh(width, height);
    job->setup();
    /* Both libraries compile code during the first rounds. */
    frames_a_second(job->round, 0.003);
}

int main(int argc, char **argv) {
    add_transfers(), add_samplers(), add_targets(), add_primitives(), add_objects(), add_states(), add_habits();
    if (argc == 2 && !strcmp(argv[1], "--list")) {
        for (int i = 0; i < job_count; i++) puts(jobs[i].name);
        return 0;
    }
    /* The C library reaches these limits by itself after some large blocks, so earlier jobs would change later ones. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20), mallopt(M_TRIM_THRESHOLD, 64 << 20);
    noise = malloc(TRANSFER_BYTES), results = malloc(TRANSFER_BYTES);
    /* Floats from 0.008 to 0.5, and halves from 0.125 to 2. */
    for (unsigned i = 0; i < TRANSFER_BYTES / 4; i++) ((GLuint *)noise)[i] = 0x3C003000 | (i * 2654435761u >> 4 & 0x02FF0FFF);

    char name[sizeof jobs->name];
    int wanted_scale;
    double seconds;
    while (scanf("%79s %d %lf", name, &wanted_scale, &seconds) == 3) {
        if (!job || strcmp(job->name, name) || scale != wanted_scale) begin(name, wanted_scale);
        printf("%g\n", 1 / frames_a_second(job->round, seconds)), fflush(stdout);
    }
    return 0;
}
