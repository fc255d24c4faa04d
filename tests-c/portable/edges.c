/* Prints a hash for each way that NaN, infinities, denormals and halfway cases can take through the pipeline, for
 * comparing one architecture's bytes with another's. It does no floating-point arithmetic itself. */
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <stdio.h>

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

static const union { GLuint bits; GLfloat number; } edges[] = {
    {0x00000000}, {0x80000000}, {0x00000005}, {0x807FFFFF}, {0x00800000}, {0x80800000}, {0x33800000}, {0x1F800000},
    {0x3EAAAAAB}, {0x3F000000}, {0xBF000000}, {0x3F7FFFFF}, {0x3F800000}, {0xBF800000}, {0x3FC00000}, {0xC0200000},
    {0x477FE000}, {0x477FF000}, {0xC7000000}, {0x4B000001}, {0x4EFFFFFF}, {0x4F000000}, {0xCF000001}, {0x4F800000},
    {0x60000000}, {0x7F7FFFFF}, {0xFF7FFFFF}, {0x7F800000}, {0xFF800000}, {0x7FC00000}, {0xFFC12345}, {0x7F812345}};
enum { SIDE = COUNT(edges) };

/* Each pair of edges, and two more. */
static GLfloat pairs[SIDE * SIDE][4];
static GLuint words[SIDE * SIDE * 4], hash;

/* Which NaN comes of arithmetic is left open. */
static void take_words(void) {
    for (int i = 0; i < COUNT(words); i++) {
        hash = ((hash ^ ((words[i] & 0x7FFFFFFF) > 0x7F800000 ? ~0u : words[i])) * 0x9E3779B1u) ^ hash >> 15;
        words[i] = 0;
    }
}

static void take_picture(void) {
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_FLOAT, words), take_words();
    glReadPixels(0, 0, SIDE, SIDE, GL_DEPTH_COMPONENT, GL_FLOAT, words), take_words();
}

static int has_failed;
static void report(const char *name, GLenum variant) {
    printf("%08x %s %#x\n", hash, name, variant);
    hash = 0, has_failed |= glGetError() != GL_NO_ERROR;
}

static void render_to(GLenum format) {
    const GLenum formats[] = {format, GL_DEPTH_COMPONENT32F}, places[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT};
    for (GLuint i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, 1 + i);
        glRenderbufferStorage(GL_RENDERBUFFER, formats[i], SIDE, SIDE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, places[i], GL_RENDERBUFFER, 1 + i);
    }
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void upload(GLenum format) { glTexImage2D(GL_TEXTURE_2D, 0, format, SIDE, SIDE, 0, GL_RGBA, GL_FLOAT, pairs); }

static GLuint use_expression(const char *operands, const char *expression) {
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_FRAGMENT_SHADER);
    const char *source[] = {"#version 330 compatibility\n#define f(x) vec4(", expression,
                            ")\nuniform sampler2D pairs, image; uniform vec4 pair; void main() { vec4 p = ", operands,
                            "; float y = p.y, made = p.x / y - p.x; gl_FragColor = gl_FrontFacing ? f(p.x) : f(made); }"};
    glShaderSource(shader, COUNT(source), source, NULL);
    glCompileShader(shader), glAttachShader(program, shader), glLinkProgram(program), glUseProgram(program);
    glUniform1i(glGetUniformLocation(program, "image"), 1);
    return program;
}

/* Back faces take a NaN that the processor has made, whose sign differs between architectures. */
static void cover_twice(void) { glRecti(-1, -1, 1, 1), take_picture(), glRecti(1, -1, -1, 1), take_picture(); }

#define FETCHED "texelFetch(pairs, ivec2(gl_FragCoord.xy), 0)"

static void arithmetic(void) {
    static const char *expressions[] = {
        "x + y, x - y, x * y, x / y", "min(x, y), max(x, y), clamp(x, 0.0, 1.0), clamp(x, y, 2.0)",
        "min(x, 1.0), max(x, 0.0), max(-1.0, x), clamp(x, -1.0, 0.0)", "abs(x), sign(x), step(x, y), smoothstep(0.0, y, x)",
        "floor(x), ceil(x), round(x), trunc(x)", "fract(x), mod(x, y), mix(x, y, 0.25), -x",
        "int(x) >> 16, int(x) & 65535, uint(x) >> 16, uint(x) & 65535u", "x < y, x <= y, x == y, bool(x)",
        "isnan(x), isinf(x), sqrt(x), inversesqrt(x)", "exp2(x), log2(x), pow(x, y), pow(x, 3.0)",
        "sin(x), cos(x), tan(x), tanh(x)", "asin(x), acos(x), atan(x), atan(x, y)", "sinh(x), asinh(x), acosh(x), atanh(x)",
        "normalize(vec2(x, y)), length(vec2(x, y)), dFdx(x)", "refract(vec2(x, y), vec2(0, 1), 0.5), faceforward(vec2(1), vec2(x), vec2(y))"};
    render_to(GL_RGBA32F), upload(GL_RGBA32F);
    for (int i = 0; i < COUNT(expressions); i++) {
        use_expression(FETCHED, expressions[i]), cover_twice(), report(expressions[i], 0);
        /* What depends on uniforms alone is computed once for a draw, by scalar code. */
        GLint location = glGetUniformLocation(use_expression("pair", expressions[i]), "pair");
        for (int side = -1; side <= 1; side += 2) {
            for (int j = 0; j < SIDE * SIDE; j++)
                glUniform4fv(location, 1, pairs[j]), glViewport(j % SIDE, j / SIDE, 1, 1), glRecti(side, -1, -side, 1);
            take_picture();
        }
        glViewport(0, 0, SIDE, SIDE), report(expressions[i], 1);
    }
}

static const GLenum formats[] = {GL_RGBA8, GL_SRGB8_ALPHA8, GL_RGB565, GL_RGBA16, GL_RGBA8_SNORM, GL_RGB10_A2,
                                 GL_RGBA16F, GL_R11F_G11F_B10F, GL_RGBA32F};

static void targets(void) {
    static const GLenum equations[] = {GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_MIN, GL_MAX};
    glBlendFunc(GL_SRC_ALPHA_SATURATE, GL_ONE_MINUS_SRC_COLOR);
    for (int i = 0; i < COUNT(formats); i++) {
        render_to(formats[i]), use_expression(FETCHED, "x, y, p.z, p.w"), cover_twice();
        use_expression(FETCHED, "y, p.w, x, p.z"), glEnable(GL_BLEND);
        for (int j = 0; j < COUNT(equations); j++) glBlendEquation(equations[j]), cover_twice();
        glDisable(GL_BLEND), report("blending", formats[i]);
        for (int j = 0; j < SIDE; j++) glClearBufferfv(GL_COLOR, 0, pairs[j]), take_picture();
        report("clearing", formats[i]);
    }
}

static void look_ups(void) {
    static const GLenum wraps[] = {GL_REPEAT, GL_MIRRORED_REPEAT, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER};
    static const char *expressions[] = {"texture(image, vec2(x, y))", "textureLod(image, vec2(0.3, y), x)",
                                        "textureGrad(image, vec2(0.3), vec2(x, 0), vec2(y))"};
    render_to(GL_RGBA32F), glActiveTexture(GL_TEXTURE1), glBindTexture(GL_TEXTURE_2D, 1);
    for (int i = 0; i < COUNT(formats); i++) {
        upload(formats[i]), glGenerateMipmap(GL_TEXTURE_2D);
        for (int level = 0; level < 2; level++) glGetTexImage(GL_TEXTURE_2D, level, GL_RGBA, GL_FLOAT, words), take_words();
        report("uploading", formats[i]);
        for (int j = 0; j < COUNT(expressions); j++) {
            use_expression(FETCHED, expressions[j]);
            for (int k = 0; k < 2 * COUNT(wraps); k++) {
                glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wraps[k / 2]);
                glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, k % 2 ? GL_LINEAR_MIPMAP_LINEAR : GL_NEAREST);
                cover_twice();
            }
            report(expressions[j], formats[i]);
        }
    }
    glActiveTexture(GL_TEXTURE0);
}

static void fog_coordinate(const GLfloat *value) { glFogCoordfv(value); }
static void color(const GLfloat *value) { glColor4fv(value); }
static void normal(const GLfloat *value) { glNormal3fv(value); }
static void texture_coordinate(const GLfloat *value) { glTexCoord4fv(value); }
static void position(const GLfloat *value) { glVertex4fv(value); }

/* A triangle for each pixel, with an edge in one attribute of its last vertex. */
static void fixed_functions(void) {
    static const struct { GLenum feature; void (*give)(const GLfloat *); } cases[] = {
        {GL_DITHER, color}, {GL_ALPHA_TEST, color}, {GL_LIGHTING, normal}, {GL_FOG, fog_coordinate},
        {GL_TEXTURE_2D, texture_coordinate}, {GL_DEPTH_TEST, position}, {GL_DEPTH_CLAMP, position}};
    glUseProgram(0), glEnable(GL_LIGHT0), glEnable(GL_NORMALIZE), glAlphaFunc(GL_GREATER, 0), upload(GL_RGBA8);
    glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
    for (int i = 0; i < COUNT(cases); i++)
        for (int variant = 0; variant < 4; variant++) {
            render_to(variant / 2 ? GL_RGBA32F : GL_RGBA8), glShadeModel(variant % 2 ? GL_FLAT : GL_SMOOTH);
            glEnable(cases[i].feature);
            for (int j = 0; j < SIDE * SIDE; j++) {
                glViewport(j % SIDE, j / SIDE, 1, 1), glBegin(GL_TRIANGLES);
                glColor3ub(50, 100, 200), glVertex2i(-1, -1), glVertex2i(3, -1), cases[i].give(pairs[j]), glVertex2i(-1, 3);
                glEnd();
            }
            take_picture(), glDisable(cases[i].feature), report(variant / 2 ? "floats" : "bytes", cases[i].feature);
        }
}

int main(void) {
    static GLubyte pixels[SIDE * SIDE * 4];
    if (!OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), pixels, GL_UNSIGNED_BYTE, SIDE, SIDE)) return 1;
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int chosen[] = {i % SIDE, i / SIDE, i * 7 / 3 % SIDE, i * 11 / 5 % SIDE};
        for (int j = 0; j < 4; j++) pairs[i][j] = edges[chosen[j]].number;
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 1), glEnable(GL_FRAMEBUFFER_SRGB);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    arithmetic(), targets(), look_ups(), fixed_functions();
    return has_failed;
}
