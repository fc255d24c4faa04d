/* A picture follows from the drawing commands alone (OpenGL 2.1, appendix A): not from flushes and reads between them,
 * from display lists, or from how primitives are grouped. SEEDS=N in the environment tries more drawings. */
#include "programs.h"

enum { SIDE = 80, STEPS = 60, LONG_PRIMITIVE = 5000 };
enum way { PLAIN, INTERRUPTED, IN_ONE_LIST, IN_MANY_LISTS, WHILE_COMPILING, REGROUPED, WAYS };
static const char *const WAY_NAMES[WAYS] = {"plain", "interrupted", "in one list", "in many lists", "while compiling", "regrouped"};

static enum way way;
/* The first decides what is drawn, and the second only where the way steps in. */
static unsigned content, meddling;
static GLuint programs[5], program, last_list;

static unsigned below(unsigned *seed, unsigned limit) {
    *seed = *seed * 1664525u + 1013904223u;
    return (*seed >> 10) % limit;
}
static unsigned pick(unsigned limit) { return below(&content, limit); }
#define ONE_OF(...) ((const GLenum[]){__VA_ARGS__})[pick(COUNT(((const GLenum[]){__VA_ARGS__})))]

/* Few enough values that repeats, ties and flat triangles are common. Valid until the next call. */
static const GLfloat *values(float low, float high) {
    static GLfloat four[4];
    unsigned steps = pick(3) ? 1000 : 2;
    for (int i = 0; i < 4; i++) four[i] = low + (high - low) * (float)pick(steps + 1) / (float)steps;
    return four;
}

static void interrupt(void) {
    GLfloat read[4];
    switch (below(&meddling, 8)) {
    case 0: glFlush(); break;
    case 1: glFinish(); break;
    case 2: glBindFramebuffer(GL_READ_FRAMEBUFFER, 0), glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, read); break;
    case 3: glGetMaterialfv(GL_FRONT, GL_DIFFUSE, read); break;
    case 4: glPushAttrib(GL_ALL_ATTRIB_BITS), glPopAttrib(); break;
    case 5: glPushMatrix(), glScalef(2, 2, 2), glPopMatrix(); break;
    case 6: glDeleteSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0)); break;
    default: {
        GLint target;
        glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &target);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0), glClear(GL_COLOR_BUFFER_BIT);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, (GLuint)target);
    }
    }
}

static void maybe_start_a_list(unsigned odds) {
    if (way == IN_MANY_LISTS && below(&meddling, odds) == 0) glEndList(), glNewList(++last_list, GL_COMPILE);
}

static void set_attribute(void) {
    unsigned which = pick(12);
    const GLfloat *v = values(0, 1);
    switch (which) {
    case 0: glColor3fv(v); break;
    case 1: glNormal3f(v[0] - .5f, v[1] - .5f, v[2]); break;
    case 2: glTexCoord2fv(v); break;
    case 3: glTexCoord4f(v[0], v[1], v[2], 1 + v[3]); break;
    case 4: glSecondaryColor3fv(v); break;
    case 5: glFogCoordf(v[0]); break;
    case 6: glEdgeFlag(v[0] < .7f); break;
    case 7: glMaterialfv(v[0] < .5f ? GL_FRONT : GL_BACK, ONE_OF(GL_DIFFUSE, GL_EMISSION, GL_SPECULAR), v); break;
    case 8: glMaterialf(GL_FRONT_AND_BACK, GL_SHININESS, 20 * v[0]); break;
    default: glColor4fv(v);
    }
}

static void toggle(void) {
    GLenum capability = ONE_OF(GL_BLEND, GL_DEPTH_TEST, GL_STENCIL_TEST, GL_ALPHA_TEST, GL_SCISSOR_TEST, GL_CULL_FACE, GL_LIGHTING,
                               GL_LIGHT1, GL_COLOR_MATERIAL, GL_NORMALIZE, GL_FOG, GL_COLOR_SUM, GL_TEXTURE_2D, GL_TEXTURE_GEN_S,
                               GL_POINT_SMOOTH, GL_POINT_SPRITE, GL_LINE_SMOOTH, GL_LINE_STIPPLE, GL_POLYGON_SMOOTH,
                               GL_POLYGON_STIPPLE, GL_POLYGON_OFFSET_FILL, GL_POLYGON_OFFSET_LINE, GL_CLIP_PLANE0, GL_DEPTH_CLAMP,
                               GL_COLOR_LOGIC_OP, GL_MULTISAMPLE, GL_SAMPLE_ALPHA_TO_COVERAGE, GL_VERTEX_PROGRAM_TWO_SIDE,
                               GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB);
    int is_rare = capability == GL_VERTEX_PROGRAM_ARB || capability == GL_FRAGMENT_PROGRAM_ARB || capability == GL_COLOR_LOGIC_OP;
    (pick(is_rare ? 4 : 2) ? glDisable : glEnable)(capability);
}

static void change_state(void) {
    unsigned which = pick(26), small = pick(4);
    GLenum face = ONE_OF(GL_FRONT, GL_BACK, GL_FRONT_AND_BACK);
    const GLfloat *v = values(0, 1);
    switch (which) {
    case 0: glBlendFunc(ONE_OF(GL_SRC_ALPHA, GL_ONE, GL_DST_COLOR), small ? GL_ONE_MINUS_SRC_ALPHA : GL_ONE); break;
    case 1: glDepthFunc(ONE_OF(GL_LESS, GL_LEQUAL, GL_GREATER, GL_ALWAYS)), glDepthMask(small > 0); break;
    case 2: glStencilFunc(ONE_OF(GL_ALWAYS, GL_GEQUAL), 1, 3), glStencilOpSeparate(face, GL_DECR, GL_INVERT, GL_INCR); break;
    case 3: glShadeModel(small ? GL_SMOOTH : GL_FLAT); break;
    case 4: glProvokingVertex(small & 1 ? GL_FIRST_VERTEX_CONVENTION : GL_LAST_VERTEX_CONVENTION); break;
    case 5:
    case 6: glPolygonMode(face, ONE_OF(GL_FILL, GL_FILL, GL_LINE, GL_LINE, GL_POINT)); break;
    case 7: glLineWidth(.5f + 4 * v[0]), glPointSize(.5f + 8 * v[1]); break;
    case 8: glLineStipple(1 + (GLint)small, (GLushort)pick(65536)); break;
    case 9: glColorMaterial(face, ONE_OF(GL_AMBIENT_AND_DIFFUSE, GL_DIFFUSE, GL_EMISSION, GL_SPECULAR)); break;
    case 10: glLightModeli(small & 1 ? GL_LIGHT_MODEL_TWO_SIDE : GL_LIGHT_MODEL_LOCAL_VIEWER, small / 2); break;
    case 11: glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, small & 1 ? GL_SINGLE_COLOR : GL_SEPARATE_SPECULAR_COLOR); break;
    case 12: glLightfv(GL_LIGHT1, ONE_OF(GL_POSITION, GL_DIFFUSE, GL_SPECULAR), v); break;
    case 13: glFogi(GL_FOG_COORD_SRC, small & 1 ? GL_FOG_COORD : GL_FRAGMENT_DEPTH), glFogfv(GL_FOG_COLOR, v); break;
    case 14: glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, (GLint)ONE_OF(GL_MODULATE, GL_DECAL, GL_ADD, GL_REPLACE)); break;
    case 15: glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, (GLint)ONE_OF(GL_NEAREST, GL_LINEAR, GL_LINEAR_MIPMAP_LINEAR)); break;
    case 16: glTexSubImage2D(GL_TEXTURE_2D, 0, (GLint)small, 1, 1, 1, GL_RGBA, GL_FLOAT, v); break;
    case 17: glRotatef(90 * v[3], v[0], v[1], v[2]); break;
    case 18: glLoadIdentity(); break;
    case 19:
        glMatrixMode(GL_PROJECTION), glLoadIdentity();
        if (small) glFrustum(-.5, .5, -.5, .5, 1, 4), glTranslatef(0, 0, -2);
        glMatrixMode(GL_MODELVIEW);
        break;
    case 20: glColorMask(1, small > 0, 1, 1); break;
    case 21: glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, (GLfloat[]){1, small & 1 ? v[0] : 0, 0}); break;
    case 22: glScissor((GLint)(20 * v[0]), (GLint)(20 * v[1]), 55, 55), glClear(small ? 0 : GL_DEPTH_BUFFER_BIT); break;
    case 23: if (program) glUniform4fv(glGetUniformLocation(program, "tint"), 1, v); break;
    default: glUseProgram(program = programs[pick(2) ? 0 : pick(COUNT(programs))]);
    }
}

static void draw_pairs(GLenum mode, unsigned count) {
    unsigned size = mode == GL_POINTS ? 1 : mode == GL_LINES ? 2 : mode == GL_TRIANGLES ? 3 : mode == GL_QUADS ? 4 : 0;
    /* Programs read the materials as they are at glBegin. */
    int may_split = way == REGROUPED && size && program != programs[3];
    unsigned varies = pick(3), outside = pick(2) ? count * 3 / 4 * pick(2) : 0;
    float reach = count > 100 ? .03f : pick(2) ? 1.5f : .3f, x = values(-1, 1)[0], y = values(-1, 1)[0];
    glBegin(mode);
    for (unsigned i = 0; i < count; i++) {
        if (may_split && i % size == 0 && below(&meddling, 2 + count / 4) == 0) glEnd(), interrupt(), glBegin(mode);
        maybe_start_a_list(8 + count);
        while (varies && pick(3) < varies) set_attribute();
        const GLfloat *v = values(-reach, reach);
        GLfloat position[4] = {x + v[0] - (i < outside ? 5 : 0), y + v[1], v[2], 1 + v[3] / 2};
        (pick(8) == 0 ? glVertex4fv : pick(3) ? glVertex3fv : glVertex2fv)(position);
    }
    glEnd();
}

static void draw_arrays(GLenum mode, unsigned count) {
    static GLfloat positions[12][4], colors[12][4];
    GLubyte indices[12];
    int is_indexed = pick(2), has_colors = pick(2);
    for (unsigned i = 0; i < 12; i++) {
        memcpy(positions[i], values(-1.2f, 1.2f), sizeof *positions), memcpy(colors[i], values(0, 1), sizeof *colors);
        indices[i] = (GLubyte)(is_indexed ? pick(12) : i);
    }
    glVertexPointer(3, GL_FLOAT, sizeof *positions, positions), glColorPointer(4, GL_FLOAT, 0, colors);
    (has_colors ? glEnableClientState : glDisableClientState)(GL_COLOR_ARRAY);
    if (way == REGROUPED) {
        glBegin(mode);
        for (unsigned i = 0; i < count; i++) glArrayElement(indices[i]);
        glEnd();
    } else if (is_indexed) {
        glDrawElements(mode, (GLsizei)count, GL_UNSIGNED_BYTE, indices);
    } else {
        glDrawArrays(mode, 0, (GLsizei)count);
    }
    /* An array leaves its current value undefined. */
    if (has_colors) glColor4fv(colors[0]);
}

static void draw(void) {
    unsigned which = pick(160), count = pick(13);
    GLenum mode = pick(GL_POLYGON + 1);
    const GLfloat *v = values(-1, 1);
    if (which == 0) draw_pairs(mode, LONG_PRIMITIVE + count);
    else if (which < 100) draw_pairs(mode, count);
    else if (which < 125) draw_arrays(mode, count);
    else if (which < 135) glRectfv(v, v + 2);
    else if (which < 145) glRasterPos3fv(v);
    else if (which < 155) glBitmap(8, 2, 0, 0, 5, 1, (GLubyte[8]){0xB7, [4] = 0x7D});
    else glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, v);
}

static void run_steps(void) {
    for (int step = 0; step < 2 * STEPS; step++) {
        /* The first half only sets state, so that drawings start far from the initial one. */
        unsigned which = pick(step < STEPS ? 3 : 8);
        if (which < 2) which ? toggle() : change_state();
        else if (which == 2) step < STEPS ? toggle() : set_attribute();
        else draw();
        if (way == INTERRUPTED && step >= STEPS && below(&meddling, 2)) interrupt();
        maybe_start_a_list(10);
    }
}

struct picture {
    GLfloat colors[SIDE * SIDE][4];
    GLuint depths_and_stencils[SIDE * SIDE];
    GLfloat current[3][4];
    GLuint samples;
};

static void render(unsigned seed, GLuint target, GLuint resolved, struct picture *picture) {
    GLubyte texels[16 * 16 * 4];
    content = meddling = seed * 2654435761u, program = 0, last_list = 1;
    for (int i = 0; i < COUNT(texels); i++) texels[i] = (GLubyte)pick(256);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels), glGenerateMipmap(GL_TEXTURE_2D);
    glPolygonStipple(texels);
    for (int i = COUNT(programs); i--;) {
        glUseProgram(programs[i]);
        if (i) glUniform4f(glGetUniformLocation(programs[i], "tint"), 1, 1, 1, 1);
    }
    glMatrixMode(GL_PROJECTION), glLoadIdentity(), glMatrixMode(GL_MODELVIEW), glLoadIdentity();
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glBeginQuery(GL_SAMPLES_PASSED, 1);

    int compiles = way == IN_ONE_LIST || way == IN_MANY_LISTS;
    if (compiles || way == WHILE_COMPILING) glNewList(1, compiles ? GL_COMPILE : GL_COMPILE_AND_EXECUTE);
    run_steps();
    if (compiles || way == WHILE_COMPILING) glEndList();
    for (GLuint list = 1; compiles && list <= last_list; list++) glCallList(list);

    glEndQuery(GL_SAMPLES_PASSED), glGetQueryObjectuiv(1, GL_QUERY_RESULT, &picture->samples);
    glGetFloatv(GL_CURRENT_COLOR, picture->current[0]), glGetFloatv(GL_CURRENT_RASTER_COLOR, picture->current[1]);
    glGetMaterialfv(GL_FRONT, GL_DIFFUSE, picture->current[2]);
    glPopAttrib();
    glBindFramebuffer(GL_READ_FRAMEBUFFER, target), glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
    glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, resolved);
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_FLOAT, picture->colors);
    glReadPixels(0, 0, SIDE, SIDE, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, picture->depths_and_stencils);
}

static GLuint new_target(GLenum format, GLsizei samples) {
    GLuint framebuffer, buffers[2];
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), glGenRenderbuffers(2, buffers);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, i ? GL_DEPTH24_STENCIL8 : format, SIDE, SIDE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, buffers[i]);
    }
    return framebuffer;
}

static void set_up(void) {
    GLuint query;
    programs[1] = use_sources("uniform vec4 tint; void main() { gl_Position = ftransform(); gl_TexCoord[0] = gl_MultiTexCoord0;"
                              "gl_FrontColor = gl_Color * tint; gl_BackColor = gl_Normal.xyzz; gl_FrontSecondaryColor = gl_SecondaryColor; }", NULL);
    programs[2] = use_sources(NULL, "uniform vec4 tint; uniform sampler2D image; void main() { if (gl_Color.r < .2) discard;"
                                    "gl_FragColor = gl_Color * tint + texture2D(image, gl_TexCoord[0].st) / 2. + dFdx(gl_Color); }");
    programs[3] = use_sources("uniform vec4 tint; void main() { gl_Position = ftransform();"
                              "gl_FrontColor = gl_FrontMaterial.diffuse * tint + (gl_BackMaterial.emission + gl_Color) / 4.; }", NULL);
    programs[4] = use_sources("#version 130\nflat out vec4 one; noperspective out vec4 other;"
                              "void main() { gl_Position = ftransform(); one = gl_Color; other = gl_Vertex; }",
                              "#version 130\nuniform vec4 tint; flat in vec4 one; noperspective in vec4 other;"
                              "void main() { gl_FragColor = one * tint + other / 4.; gl_FragDepth = one.g; }");
    use_assembly(GL_VERTEX_PROGRAM_ARB, "!!ARBvp1.0 OPTION ARB_position_invariant; MAD result.color, vertex.color, .5, state.light[1].diffuse; END");
    use_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 LRP result.color, .7, fragment.color, state.fog.color; END");
    glDisable(GL_VERTEX_PROGRAM_ARB), glDisable(GL_FRAGMENT_PROGRAM_ARB);
    glGenQueries(1, &query), EXPECT_EQ(query, 1);
    glViewport(0, 0, SIDE, SIDE), glEnable(GL_LIGHT0), glEnableClientState(GL_VERTEX_ARRAY);
    glAlphaFunc(GL_GREATER, .2f), glLogicOp(GL_XOR), glPolygonOffset(1, 2), glLineStipple(1, 0x0F33), glPixelZoom(5, 3);
    glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){1, .5, .2, .6}), glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP);
}

static void expect_one_picture(GLenum format, GLsizei samples, unsigned first_seed) {
    static struct picture plain, other;
    SKIP_ON_MESA("its lists change some pixels");
    unsigned seeds = getenv("SEEDS") ? (unsigned)atoi(getenv("SEEDS")) : 40, drawn = 0;
    GLuint target = new_target(format, samples), resolved = new_target(format, 0);
    set_up();
    for (unsigned seed = first_seed; seed < first_seed + seeds; seed++) {
        way = PLAIN, render(seed, target, resolved, &plain);
        drawn += plain.samples > 100;
        for (way = PLAIN + 1; way < WAYS; way++) {
            describe("seed %u, %s", seed, WAY_NAMES[way]);
            render(seed, target, resolved, &other);
            EXPECT_BYTES(&other, &plain, sizeof plain);
        }
    }
    EXPECT(drawn > seeds / 2);
}

TEST(in_bytes) { expect_one_picture(GL_RGBA8, 0, 0); }
TEST(in_floats) { expect_one_picture(GL_RGBA32F, 0, 1000000); }
TEST(with_four_samples) { expect_one_picture(GL_RGBA8, 4, 2000000); }
