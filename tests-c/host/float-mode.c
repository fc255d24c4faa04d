/* The host's floating-point settings come back after each call, and change no pixel. */
#include "host.h"

#include <fenv.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

/* On x86-64, fegetround and fegetexcept read only the x87's register, which the library does not use. */
static long settings(void) {
    long all = (long)fegetround() << 8 | fegetexcept();
#ifdef __SSE__
    all = all << 16 | (_mm_getcsr() & ~_MM_EXCEPT_MASK);
#elif defined __aarch64__
    all = all << 32 | __builtin_aarch64_get_fpcr();
#endif
    return all;
}

static long wanted;
#define KEEPS(call) (call, expect_equal(HERE, settings(), wanted, "the mode after " #call))

struct picture {
    GLfloat pixels[SIDE * SIDE][4];
    GLuint depths[SIDE * SIDE];
    GLfloat matrix[16], raster[4];
};

/* Does no floating-point arithmetic of its own. */
static void draw(struct picture *picture) {
    static const char *shader = "void main() { gl_FragColor = fract(gl_Color / 0.3 + sin(gl_FragCoord * 0.1)); }";
    OSMesaContext context;
    GLuint fragment, program;
    void *depths;
    wanted = settings();
    KEEPS(context = OSMesaCreateContext(OSMESA_RGBA, NULL));
    KEEPS(OSMesaMakeCurrent(context, picture->pixels, GL_FLOAT, SIDE, SIDE));
    KEEPS(glFrustum(-.1, .1, -.1, .1, .1, 7));
    KEEPS(glTranslated(.1, .1, -1.3));
    KEEPS(glRotatef(33, .3f, .7f, .1f));
    KEEPS(glClear(GL_DEPTH_BUFFER_BIT));
    KEEPS(glEnable(GL_DEPTH_TEST));
    KEEPS(glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE));
    KEEPS(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 2, 2, 0, GL_LUMINANCE, GL_FLOAT, (GLfloat[]){.1f, .3f, .7f, .9f}));
    KEEPS(glEnable(GL_TEXTURE_2D));
    KEEPS(fragment = glCreateShader(GL_FRAGMENT_SHADER));
    KEEPS(glShaderSource(fragment, 1, &shader, NULL));
    KEEPS(glCompileShader(fragment));
    KEEPS(glAttachShader(program = glCreateProgram(), fragment));
    KEEPS(glLinkProgram(program));
    for (int pass = 0; pass < 2; pass++) {
        KEEPS(glBegin(GL_TRIANGLES));
        KEEPS(glColor3us(1000, 30000, 65000));
        KEEPS(glVertex3d(-.9, -.7, .1));
        KEEPS(glTexCoord2d(3.3, .1));
        KEEPS(glVertex3d(.9, -.3, -.3));
        KEEPS(glColor3d(.9, .3, .1));
        KEEPS(glVertex3i(0, 1, 0));
        KEEPS(glEnd());
        KEEPS(glUseProgram(program));
        KEEPS(glScalef(-1, -1, 1));
    }
    KEEPS(glRasterPos2d(.3, .1));
    KEEPS(glGetFloatv(GL_CURRENT_RASTER_POSITION, picture->raster));
    KEEPS(glGetFloatv(GL_MODELVIEW_MATRIX, picture->matrix));
    KEEPS(glFinish());
    EXPECT_ERROR(GL_NO_ERROR);
    KEEPS(glEnable(GL_RGBA));
    KEEPS(OSMesaMakeCurrent(NULL, NULL, 0, 0, 0));
    KEEPS(OSMesaGetDepthBuffer(context, NULL, NULL, NULL, &depths));
    memcpy(picture->depths, depths, sizeof picture->depths);
    KEEPS(OSMesaDestroyContext(context));
}

/* The strange modes come first, so that workers start under one. */
BARE_TEST(every_mode_is_given_back_and_gives_the_same_bytes) {
    static const int modes[][2] = {{FE_UPWARD, FE_ALL_EXCEPT}, {FE_DOWNWARD, 0}, {FE_TOWARDZERO, FE_INVALID},
                                   {FE_TONEAREST, FE_ALL_EXCEPT}, {FE_TONEAREST, 0}};
    static struct picture pictures[COUNT(modes)], *usual = pictures + COUNT(modes) - 1;
    for (int i = 0; i < COUNT(modes); i++) {
        describe("mode %d", i);
        feclearexcept(FE_ALL_EXCEPT), fesetround(modes[i][0]), feenableexcept(modes[i][1]);
#ifdef __aarch64__
        /* Flush to zero, one NaN for all, and Arm's other format of 16-bit floats. */
        if (modes[i][1]) __builtin_aarch64_set_fpcr(__builtin_aarch64_get_fpcr() | 7u << 24);
#endif
        draw(pictures + i);
        fesetenv(FE_DFL_ENV);
    }
    EXPECT(usual->depths[SIDE * SIDE / 2 + SIDE / 2] != usual->depths[0]);
    for (int i = 0; pictures + i < usual; i++) describe("mode %d", i), EXPECT_BYTES(pictures + i, usual, sizeof *usual);
}
