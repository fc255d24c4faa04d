/* Under a cap on the address space, what the caller sizes fails with GL_OUT_OF_MEMORY and the context works on. */
#include "../scene.h"

#include <sys/resource.h>
#include <unistd.h>

enum { MIB = 1 << 20, ROOM = 48 * MIB, SIDE = 8192, ENOUGH = 50000000 };
static struct rlimit uncapped;

static void expect_drawing_works(void) {
    glClear(GL_COLOR_BUFFER_BIT), glColor4f(GREEN), glRectf(-1, -1, 0, 1);
    EXPECT_ERROR(GL_NO_ERROR);
    EXPECT_PIXEL(0, 0, GREEN);
    EXPECT_PIXEL(WIDTH - 1, 0, NOTHING);
}

static void cap_memory(void) {
    unsigned long pages = 0;
    expect_drawing_works();
    FILE *status = fopen("/proc/self/statm", "r");
    EXPECT(status && fscanf(status, "%lu", &pages) == 1 && !fclose(status) && !getrlimit(RLIMIT_AS, &uncapped));
    EXPECT(!setrlimit(RLIMIT_AS, &(struct rlimit){pages * (rlim_t)getpagesize() + ROOM, uncapped.rlim_max}));
}

#define CAPPED_TEST(name) \
    static void name(void); \
    TEST(name) { \
        SKIP_ON_MESA("it does not promise this"); \
        SKIP_IF_EMULATED("QEMU ignores the cap"); \
        name(); \
        expect_drawing_works(); \
        setrlimit(RLIMIT_AS, &uncapped); \
    } \
    static void name(void)

/* Repeats a statement, with `n` counting from 1, until it runs out of memory. */
#define EXPECT_EXHAUSTS(...) \
    do { \
        GLenum error = GL_NO_ERROR; \
        for (GLuint n = 1; n < ENOUGH && !error; n++, error = glGetError()) __VA_ARGS__; \
        EXPECT_EQ(error, GL_OUT_OF_MEMORY); \
    } while (0)

static GLuint shader_from(const char *text) {
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &text, NULL);
    return shader;
}

/* Each line multiplies the one before, so that a short text takes much memory. This comes first,
 * because what other tests free stays in the heap and adds to the room. */
CAPPED_TEST(shaders_that_grow) {
    char macros[2048] = "#define M0 ;\n", calls[2048] = "uniform vec4 u; vec4 f0(vec4 x) { return x * x + u; }\n";
    for (int i = 1; i <= 19; i++) sprintf(macros + strlen(macros), "#define M%d M%d M%d\n", i, i - 1, i - 1);
    for (int i = 1; i <= 3; i++) {
        sprintf(calls + strlen(calls), "vec4 f%d(vec4 x) {", i);
        for (int call = 0; call < 30; call++) sprintf(calls + strlen(calls), " x = f%d(x);", i - 1);
        strcat(calls, " return x; }\n");
    }
    char brackets[1100] = "float x = ";
    memset(brackets + 10, '(', 1000);
    GLuint deep = shader_from(brackets), expanding = shader_from(strcat(macros, "void main() { M19 }")), program = glCreateProgram();
    GLuint inlining = shader_from(strcat(calls, "void main() { gl_FragColor = f3(gl_Color); }"));
    cap_memory();
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glCompileShader(expanding));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glCompileShader(deep));
    EXPECT_RAISES(GL_NO_ERROR, glCompileShader(inlining), glAttachShader(program, inlining));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glLinkProgram(program));
}

CAPPED_TEST(large_objects) {
    GLint width;
    GLuint *zeros = calloc(SIDE * SIDE, sizeof *zeros);
    solid_texture(0, GL_RGBA, FLOATS(WHITE));
    glBindBuffer(GL_COPY_READ_BUFFER, 1), glBindRenderbuffer(GL_RENDERBUFFER, 1);
    cap_memory();
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, SIDE, SIDE, 0));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, SIDE, SIDE, 0, SIDE * SIDE, zeros));
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    EXPECT_EQ(width, 1);
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glBufferData(GL_COPY_READ_BUFFER, 256 * MIB, zeros, GL_STATIC_DRAW));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glBufferData(GL_COPY_READ_BUFFER, 256 * MIB, NULL, GL_STATIC_DRAW));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glGenTextures(SIDE * SIDE, zeros));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, EXPECT_EQ(glGenLists(SIDE * SIDE), 0));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glDebugMessageControl(GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_OTHER, GL_DONT_CARE, SIDE * SIDE, zeros, 1));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glShaderSource(glCreateShader(GL_VERTEX_SHADER), 1, (const char *[]){(char *)zeros}, (GLint[]){256 * MIB}));
    glEnable(GL_MINMAX);
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glDrawPixels(SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    glDisable(GL_MINMAX);
    glNewList(1, GL_COMPILE);
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glDrawPixels(SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glCallLists(SIDE * SIDE, GL_INT, zeros));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glEndList());
    free(zeros);
}

CAPPED_TEST(many_small_textures) {
    GLuint last = 0;
    cap_memory();
    EXPECT_EXHAUSTS(glBindTexture(GL_TEXTURE_2D, last = n), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_FLOAT, NULL));
    expect_drawing_works();
    for (; last > 0; last--) glDeleteTextures(1, &last);
    solid_texture(0, GL_RGBA, FLOATS(WHITE));
}

CAPPED_TEST(many_small_objects) {
    cap_memory();
    EXPECT_EXHAUSTS(glBindBuffer(GL_ARRAY_BUFFER, n), glBufferData(GL_ARRAY_BUFFER, 1000, NULL, GL_STATIC_DRAW));
    EXPECT_EXHAUSTS(glBindFramebuffer(GL_READ_FRAMEBUFFER, n));
    EXPECT_EXHAUSTS(glBindRenderbuffer(GL_RENDERBUFFER, n));
    EXPECT_EXHAUSTS(glBindProgramARB(GL_VERTEX_PROGRAM_ARB, n));
    EXPECT_EXHAUSTS(glNewList(n, GL_COMPILE), glEndList());
    EXPECT_EXHAUSTS(glCreateProgram());
    EXPECT_EXHAUSTS(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0));
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
}

CAPPED_TEST(a_list_that_runs_out_leaves_the_old_one) {
    glNewList(1, GL_COMPILE), glLineWidth(3), glEndList();
    cap_memory();
    glNewList(1, GL_COMPILE);
    EXPECT_EXHAUSTS(glLoadMatrixf((GLfloat[16]){0}));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glEndList());
    glNewList(1, GL_COMPILE), glBegin(GL_POINTS);
    EXPECT_EXHAUSTS(glVertex2i(0, 0));
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glEnd(), glEndList());
    glCallList(1);
    EXPECT_GET_FLOATS(GL_LINE_WIDTH, 3);
}

CAPPED_TEST(an_endless_primitive) {
    cap_memory();
    glBegin(GL_LINE_STRIP);
    for (int i = 0; i < 16 * MIB; i++) glVertex4f(2, 2, 2, 1);
    EXPECT_RAISES(GL_OUT_OF_MEMORY, glEnd());
}

CAPPED_TEST(a_draw_that_is_too_large_to_queue) {
    enum { VERTICES = 8 * MIB };
    GLshort *ends = calloc(VERTICES, 2 * sizeof *ends);
    for (int i = 0; i < VERTICES; i += 2) ends[2 * i] = 2;
    ends[2 * VERTICES - 2] = ends[2 * VERTICES - 1] = -1;
    glVertexPointer(2, GL_SHORT, 0, ends), glEnableClientState(GL_VERTEX_ARRAY);
    cap_memory();
    glClear(GL_COLOR_BUFFER_BIT), glViewport(0, 0, 2, 2);
    glDrawArrays(GL_LINE_STRIP, 0, VERTICES), glFinish();
    /* It may also be drawn in pieces. Only the last segment reaches the corner. */
    GLenum error = glGetError();
    if (error == GL_NO_ERROR) EXPECT_PIXEL(0, 0, GREEN);
    else EXPECT_EQ(error, GL_OUT_OF_MEMORY);
    glViewport(0, 0, WIDTH, HEIGHT);
    free(ends);
}

CAPPED_TEST(the_host_takes_the_last_byte) {
    void **hoard = NULL, **block;
    cap_memory();
    for (size_t size = MIB; size >= sizeof *block; size /= 2)
        while ((block = malloc(size))) *block = hoard, hoard = block;
    EXPECT_RAISES(GL_INVALID_ENUM, glDepthFunc(GL_BLEND));
    glPushAttrib(GL_ALL_ATTRIB_BITS), glPopAttrib();
    expect_drawing_works();
    for (; hoard; hoard = block) block = *hoard, free(hoard);
}
