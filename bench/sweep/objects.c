/* Making, changing, asking about and deleting objects, among a thousand of them or ten thousand. */
#include "sweep.h"

enum { USUAL_COUNT = 1000 };
static GLuint names[10 * USUAL_COUNT];
static int count;

static void make_texture(GLuint name) { glBindTexture(GL_TEXTURE_2D, name), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise); }
static void bind_texture(GLuint name) { glBindTexture(GL_TEXTURE_2D, name); }
static void make_buffer(GLuint name) { glBindBuffer(GL_ARRAY_BUFFER, name), glBufferData(GL_ARRAY_BUFFER, 256, noise, GL_STATIC_DRAW); }
static void bind_buffer(GLuint name) { glBindBuffer(GL_ARRAY_BUFFER, name); }
static void make_renderbuffer(GLuint name) { glBindRenderbuffer(GL_RENDERBUFFER, name), glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 16, 16); }
static void bind_renderbuffer(GLuint name) { glBindRenderbuffer(GL_RENDERBUFFER, name); }
static void bind_framebuffer(GLuint name) { glBindFramebuffer(GL_FRAMEBUFFER, name); }
static void make_framebuffer(GLuint name) {
    if (!glIsTexture(1)) make_texture(1);
    bind_framebuffer(name), glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0), glCheckFramebufferStatus(GL_FRAMEBUFFER);
}
static void make_array(GLuint name) { glBindVertexArray(name), glBindBuffer(GL_ARRAY_BUFFER, 1), glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL), glEnableVertexAttribArray(0); }
static void make_sampler(GLuint name) { glSamplerParameteri(name, GL_TEXTURE_MIN_FILTER, GL_LINEAR); }
static void bind_sampler(GLuint name) { glBindSampler(0, name); }
static void run_query(GLuint name) { glBeginQuery(GL_SAMPLES_PASSED, name), glEndQuery(GL_SAMPLES_PASSED); }
static void make_list(GLuint name) { glNewList(name, GL_COMPILE), glColor3f(1, 0, 0), glTranslatef(0, 0, 0), glEndList(); }
#define ONE_BY_ONE(kind, make, delete) \
    static void gen_##kind(GLsizei n, GLuint *made) { while (n--) *made++ = make; } \
    static void delete_##kind(GLsizei n, const GLuint *name) { for (; n--; name++) delete; }
ONE_BY_ONE(lists, glGenLists(1), glDeleteLists(*name, 1))
ONE_BY_ONE(shaders, glCreateShader(GL_VERTEX_SHADER), glDeleteShader(*name))
ONE_BY_ONE(programs, glCreateProgram(), glDeleteProgram(*name))
static void give_source(GLuint name) { glShaderSource(name, 1, (const char *[]){"void main() {}"}, NULL); }
static void name_attribute(GLuint name) { glBindAttribLocation(name, 1, "normal"); }

static const struct {
    const char *name;
    void (*generate)(GLsizei, GLuint *), (*delete)(GLsizei, const GLuint *), (*make)(GLuint), (*use)(GLuint);
    GLboolean (*exists)(GLuint);
} kinds[] = {
    {"texture", glGenTextures, glDeleteTextures, make_texture, bind_texture, glIsTexture},
    {"buffer", glGenBuffers, glDeleteBuffers, make_buffer, bind_buffer, glIsBuffer},
    {"renderbuffer", glGenRenderbuffers, glDeleteRenderbuffers, make_renderbuffer, bind_renderbuffer, glIsRenderbuffer},
    {"framebuffer", glGenFramebuffers, glDeleteFramebuffers, make_framebuffer, bind_framebuffer, glIsFramebuffer},
    {"vertex-array", glGenVertexArrays, glDeleteVertexArrays, make_array, glBindVertexArray, glIsVertexArray},
    {"sampler", glGenSamplers, glDeleteSamplers, make_sampler, bind_sampler, glIsSampler},
    {"query", glGenQueries, glDeleteQueries, run_query, run_query, glIsQuery},
    {"list", gen_lists, delete_lists, make_list, glCallList, glIsList},
    {"shader", gen_shaders, delete_shaders, give_source, give_source, glIsShader},
    {"program", gen_programs, delete_programs, name_attribute, name_attribute, glIsProgram},
};
#define KIND kinds[job->which]

static void populate(void) {
    KIND.generate(count = USUAL_COUNT * scale, names);
    for (int i = 0; i < count; i++) KIND.make(names[i]);
}
static void make_and_delete(void) { populate(), KIND.delete(count, names); }
/* In an order that leaves gaps among the names. */
static void replace(void) {
    for (int i = 0; i < count; i += 2) KIND.delete(1, names + i * 7 % count);
    for (int i = 0; i < count; i += 2) KIND.generate(1, names + i * 7 % count), KIND.make(names[i * 7 % count]);
}
static void use(void) {
    for (int i = 0; i < count; i++) KIND.use(names[i * 7 % count]);
}
static void ask(void) {
    for (int i = 0; i < count; i++) KIND.exists(names[i * 7 % count]);
}

static void fragmented_lists(void) {
    GLuint first = glGenLists(count = 10 * USUAL_COUNT * scale);
    for (int i = 0; i < count; i += 2) glDeleteLists(first + i, 1);
}

static GLuint program;
static char uniform_names[500][12];
static void many_uniforms(void) {
    static char source[30000];
    char *end = source;
    for (int i = 0; i < 50 * scale; i++) sprintf(uniform_names[i], "value%d", i), end += sprintf(end, "uniform float value%d;", i);
    end += sprintf(end, "out vec4 color; void main() { color = vec4(0);");
    for (int i = 0; i < 50 * scale; i++) end += sprintf(end, "color += value%d * gl_FragCoord;", i);
    sprintf(end, "}");
    program = use_program("layout(location = 0) in vec4 position; void main() { gl_Position = position; }", source);
}
static void large_array(void) {
    char source[200];
    sprintf(source, "uniform vec4 places[%d]; void main() { gl_Position = gl_Vertex + places[int(gl_Color.r)]; }", 100 * scale);
    program = use_program(source, "out vec4 color; void main() { color = vec4(1); }");
}
static void large_block(void) {
    use_program("uniform Places { vec4 places[1000]; }; void main() { gl_Position = gl_Vertex + places[int(gl_Color.r)]; }",
                "out vec4 color; void main() { color = vec4(1); }");
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, new_buffer(GL_UNIFORM_BUFFER, scale << 20, noise));
}
static void two_buffers(void) { new_buffer(GL_COPY_READ_BUFFER, scale << 20, noise), new_buffer(GL_ARRAY_BUFFER, scale << 20, noise); }
static void target_is_bound(void) {
    new_texture(GL_TEXTURE_2D, GL_NEAREST), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    bind_framebuffer(1), glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0), glEnable(GL_TEXTURE_2D);
}
static void dot(void) { glRectf(0, 0, 0.01f, 0.01f); }
static void fence(void) {
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glClientWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, 1000000000), glDeleteSync(sync);
}
static void write_mapping(GLbitfield flags) { memcpy(glMapBufferRange(GL_ARRAY_BUFFER, 0, scale << 20, flags), noise, scale << 20), glUnmapBuffer(GL_ARRAY_BUFFER); }

/* Each is done this many times in a round. */
#define OPERATIONS(X) \
    X("list-range-among-gaps", 100, fragmented_lists(), glDeleteLists(glGenLists(2), 2)) \
    X("uniform-location", 1000, many_uniforms(), glGetUniformLocation(program, uniform_names[n % (50 * scale)])) \
    X("attribute-location", 1000, many_uniforms(), glGetAttribLocation(program, "position")) \
    X("active-uniform", 1000, many_uniforms(), glGetActiveUniform(program, n % (50 * scale), 99, NULL, results, results, results)) \
    X("get-uniform", 1000, many_uniforms(), glGetUniformfv(program, n % 50, results)) \
    X("set-uniform", 1000, many_uniforms(), glUniform1f(n % 50, n)) \
    X("set-uniform-and-draw", 100, many_uniforms(), glUniform1f(n % 50, n), dot()) \
    X("array-element-and-draw", 100, large_array(), glUniform4f(n, 0, 0, 0, rand() * 1e-9f), dot()) \
    X("whole-array", 100, large_array(), glUniform4fv(0, 100 * scale, (GLfloat *)noise + n)) \
    X("block-edit-and-draw", 100, large_block(), glBufferSubData(GL_UNIFORM_BUFFER, 16 * n, 16, noise), dot()) \
    X("block-range-and-draw", 100, large_block(), glBindBufferRange(GL_UNIFORM_BUFFER, 0, 1, 256 * n, 16000), dot()) \
    X("compile-and-link", 1, nothing(), many_uniforms(), glDeleteProgram(program)) \
    X("buffer-data", 1, two_buffers(), glBufferData(GL_ARRAY_BUFFER, scale << 20, noise, GL_STREAM_DRAW)) \
    X("buffer-sub-data", 1, two_buffers(), glBufferSubData(GL_ARRAY_BUFFER, 0, scale << 20, noise)) \
    X("buffer-small-edits", 1000, two_buffers(), glBufferSubData(GL_ARRAY_BUFFER, 64 * n, 64, noise)) \
    X("buffer-get", 1, two_buffers(), glGetBufferSubData(GL_ARRAY_BUFFER, 0, scale << 20, results)) \
    X("buffer-copy", 1, two_buffers(), glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ARRAY_BUFFER, 0, 0, scale << 20)) \
    X("buffer-map", 1000, two_buffers(), glMapBufferRange(GL_ARRAY_BUFFER, 0, scale << 20, GL_MAP_WRITE_BIT), glUnmapBuffer(GL_ARRAY_BUFFER)) \
    X("buffer-invalidate", 1, two_buffers(), write_mapping(GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT)) \
    X("flush-while-target-is-bound", 100, target_is_bound(), dot(), glFlush()) \
    X("fence", 100, nothing(), dot(), glFlush(), fence()) \
    X("get-integer", 1000, nothing(), glGetIntegerv((GLenum[]){GL_VIEWPORT, GL_TEXTURE_BINDING_2D, GL_CURRENT_PROGRAM, GL_FRAMEBUFFER_BINDING}[n % 4], results)) \
    X("get-error", 1000, nothing(), glGetError()) \
    X("get-extension", 1000, nothing(), glGetStringi(GL_EXTENSIONS, n % 99)) \
    X("get-texture-size", 1000, target_is_bound(), glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, results)) \
    X("enable", 1000, nothing(), glEnable(GL_BLEND), glIsEnabled(GL_BLEND), glDisable(GL_BLEND)) \
    X("matrices", 1000, nothing(), glPushMatrix(), glTranslatef(n, 1, 2), glRotatef(n, 1, 2, 3), glScalef(1, 2, 3), glPopMatrix())

static void prepare(void) {
    int operation = 0;
#define PREPARE(name, times, setup, ...) if (operation++ == job->which) setup;
    OPERATIONS(PREPARE)
}
static void operate(void) {
    int operation = 0;
#define OPERATE(name, times, setup, ...) if (operation++ == job->which) for (int n = 0; n < times; n++) __VA_ARGS__;
    OPERATIONS(OPERATE)
}

void add_objects(void) {
    for (int i = 0; i < COUNT(kinds); i++) {
        add(nothing, make_and_delete, i, 0, "make/%s", kinds[i].name);
        add(populate, replace, i, 0, "replace/%s", kinds[i].name);
        add(populate, use, i, 0, "use/%s", kinds[i].name);
        add(populate, ask, i, 0, "is/%s", kinds[i].name);
    }
    int operation = 0;
#define ADD(name, ...) add(prepare, operate, operation++, 0, "object/" name);
    OPERATIONS(ADD)
}
