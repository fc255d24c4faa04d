/* Habits of programs, each repeated around a small draw. */
#include "sweep.h"

enum { TURNS = 100, SIDE = 256 };
static GLubyte bytes[SIDE * SIDE * 16];
static GLfloat floats[SIDE * SIDE * 8];
static GLuint programs[2], names[2];

static void patch(int n) {
    float x = n % 10 / 5.0f - 1, y = n / 10 / 5.0f - 1;
    glBegin(GL_QUADS);
    for (int corner = 0; corner < 4; corner++) {
        int right = corner == 1 || corner == 2, up = corner >= 2;
        glTexCoord2i(right, up), glVertex2f(x + 0.08f * right, y + 0.08f * up);
    }
    glEnd();
}

static void textures(void) {
    for (int name = 1; name <= 2; name++) {
        glBindTexture(GL_TEXTURE_2D, name);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
        glGenerateMipmap(GL_TEXTURE_2D);
    }
    glEnable(GL_TEXTURE_2D);
}

static void framebuffers(void) {
    textures(), glDisable(GL_TEXTURE_2D), glGenFramebuffers(2, names);
    for (int i = 0; i < 2; i++) {
        glBindFramebuffer(GL_FRAMEBUFFER, names[i]);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, i + 1, 0);
    }
}

static void shaders(void) {
    const char *sources[] = {"varying vec3 n; void main() { n = gl_NormalMatrix * gl_Normal; gl_Position = ftransform(); }",
                             "uniform vec4 tint; varying vec3 n; void main() { gl_FragColor = tint * normalize(n).z; }"};
    for (int i = 0; i < 2; i++) {
        programs[i] = glCreateProgram();
        for (int stage = 0; stage < 2; stage++) {
            GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
            glShaderSource(shader, 1, sources + stage, NULL), glCompileShader(shader), glAttachShader(programs[i], shader);
        }
        glLinkProgram(programs[i]), glUseProgram(programs[i]);
    }
}

/* The first triangle of a buffer of a megabyte. */
static void buffer(void) {
    glBindBuffer(GL_ARRAY_BUFFER, 1), glBufferData(GL_ARRAY_BUFFER, 1 << 20, floats, GL_DYNAMIC_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, NULL), glEnableClientState(GL_VERTEX_ARRAY);
}
static const GLfloat TRIANGLE[] = {0, 0, 0.1f, 0, 0, 0.1f};
static void triangle(void) { glDrawArrays(GL_TRIANGLES, 0, 3); }
static void map_buffer(void) {
    memcpy(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), TRIANGLE, sizeof TRIANGLE), glUnmapBuffer(GL_ARRAY_BUFFER);
}

static void surface(void) {
    GLfloat points[16][3];
    for (int i = 0; i < 16; i++) points[i][0] = i % 4 / 20.0f, points[i][1] = i / 4 / 20.0f, points[i][2] = i % 3 / 9.0f;
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 4, 0, 1, 12, 4, *points), glMapGrid2f(10, 0, 1, 10, 0, 1);
    glEnable(GL_MAP2_VERTEX_3), glEnable(GL_AUTO_NORMAL), glEnable(GL_LIGHTING);
}

enum { LISTS = 50000 };
static GLuint lists[LISTS];
static void many_lists(void) {
    for (int i = 0; i < LISTS; i++) lists[i] = glGenLists(1);
}
static void replace_list(int n) {
    GLuint *list = lists + rand() % LISTS;
    glDeleteLists(*list, 1), *list = glGenLists(1);
    glNewList(*list, GL_COMPILE), patch(n), glEndList(), glCallList(*list);
}

static void lit(void) { glEnable(GL_LIGHTING), glEnable(GL_LIGHT0); }
static void label(int n) {
    glColor3f(n % 2, 1, 1), glRasterPos2f(n % 10 / 5.0f - 1, n / 10 / 5.0f - 1);
    for (int glyph = 0; glyph < 3; glyph++) glBitmap(8, 13, 0, 0, 8, 0, bytes);
}
static void query(int n) {
    glBeginQuery(GL_SAMPLES_PASSED, 1), patch(n), glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(1, GL_QUERY_RESULT, names);
}
static void feed_back(int n) { glFeedbackBuffer(999, GL_3D_COLOR, floats), glRenderMode(GL_FEEDBACK), patch(n), glRenderMode(GL_RENDER); }
static void atlas(void) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_ALPHA8, 2048, 2048, 0, GL_ALPHA, GL_UNSIGNED_BYTE, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR), glEnable(GL_TEXTURE_2D);
}
static void volume(void) {
    glTexImage3D(GL_TEXTURE_3D, 0, GL_LUMINANCE8, 128, 128, 128, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, NULL);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR), glEnable(GL_TEXTURE_3D);
}
static void replace_texture(void) {
    glDeleteTextures(1, names), glGenTextures(1, names), glBindTexture(GL_TEXTURE_2D, *names);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
}
static void client_array(void) {
    memcpy(floats, TRIANGLE, sizeof TRIANGLE);
    glVertexPointer(2, GL_FLOAT, 0, floats), glEnableClientState(GL_VERTEX_ARRAY);
}
static const GLuint FAR_APART[] = {200000, 1, 2};
static void skinning(void) {
    const char *source = "uniform mat4 bones[200]; void main() { gl_Position = bones[int(gl_Color.a)] * gl_Vertex; }";
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &source, NULL), glCompileShader(shader), glAttachShader(program, shader);
    glLinkProgram(program), glUseProgram(program);
}
static void blit(int n) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, names[0]), glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIDE, SIDE, n, n, n + 300, n + 300, GL_COLOR_BUFFER_BIT, GL_LINEAR);
}

#define HABITS(X) \
    X("draw", nothing, patch(n)) \
    X("flush", nothing, patch(n), glFlush()) \
    X("finish", nothing, patch(n), glFinish()) \
    X("get-matrix", nothing, glRotatef(1, 0, 0, 1), glGetFloatv(GL_MODELVIEW_MATRIX, floats), patch(n)) \
    X("push-attrib", nothing, glPushAttrib(GL_ALL_ATTRIB_BITS), glEnable(GL_BLEND), patch(n), glPopAttrib()) \
    X("viewport", nothing, glViewport(n, n, 600, 400), patch(n)) \
    X("scissored-clear", nothing, glEnable(GL_SCISSOR_TEST), glScissor(7 * n, 5 * n, 50, 50), glClear(GL_COLOR_BUFFER_BIT), patch(n)) \
    X("depth-clear", nothing, glEnable(GL_DEPTH_TEST), glClear(GL_DEPTH_BUFFER_BIT), patch(n)) \
    X("light", lit, glLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){n, 1, 2, 1}), patch(n)) \
    X("material", lit, glMaterialfv(GL_FRONT, GL_DIFFUSE, (GLfloat[]){n / 99.0f, 1, 1, 1}), patch(n)) \
    X("label", nothing, label(n)) \
    X("compile-list", nothing, glNewList(1, GL_COMPILE), patch(n), glEndList(), glCallList(1)) \
    X("replace-list", many_lists, replace_list(n)) \
    X("evaluator", surface, glEvalMesh2(GL_FILL, 0, 10, 0, 10)) \
    X("feedback", nothing, feed_back(n)) \
    X("query", nothing, query(n)) \
    X("bind-texture", textures, glBindTexture(GL_TEXTURE_2D, 1 + n % 2), patch(n)) \
    X("rebind-texture", textures, glBindTexture(GL_TEXTURE_2D, 1), patch(n)) \
    X("texture-parameter", textures, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, n % 2 ? GL_REPEAT : GL_CLAMP), patch(n)) \
    X("texture-edit", textures, glTexSubImage2D(GL_TEXTURE_2D, 0, n, n, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, bytes), patch(n)) \
    X("texture-upload", textures, glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_LUMINANCE, GL_FLOAT, floats), patch(n)) \
    X("texture-copy", textures, glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, n, n, 64, 64), patch(n)) \
    X("texture-read", textures, glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE, bytes)) \
    X("mipmaps", textures, glGenerateMipmap(GL_TEXTURE_2D), patch(n)) \
    X("switch-target", framebuffers, glBindFramebuffer(GL_FRAMEBUFFER, names[n % 2]), patch(n % 3)) \
    X("icon", nothing, glWindowPos2i(7 * n, 5 * n), glDrawPixels(32, 32, GL_RGBA, GL_UNSIGNED_BYTE, bytes)) \
    X("read-depth", nothing, glEnable(GL_DEPTH_TEST), patch(n), glReadPixels(0, 0, SIDE, SIDE, GL_DEPTH_COMPONENT, GL_FLOAT, floats)) \
    X("read-floats", nothing, patch(n), glReadPixels(0, 0, SIDE, SIDE, GL_RGB, GL_FLOAT, floats)) \
    X("atlas-edit", atlas, glTexSubImage2D(GL_TEXTURE_2D, 0, n, n, 16, 16, GL_ALPHA, GL_UNSIGNED_BYTE, bytes), patch(n)) \
    X("volume-edit", volume, glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, n, 128, 128, 1, GL_LUMINANCE, GL_UNSIGNED_BYTE, bytes), patch(n)) \
    X("new-texture", textures, replace_texture(), patch(n)) \
    X("compressed-upload", textures, glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, SIDE, SIDE, 0, SIDE * SIDE, bytes)) \
    X("compress", textures, glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes)) \
    X("blit", framebuffers, blit(n)) \
    X("copy-pixels", nothing, glWindowPos2i(n, n), glCopyPixels(300, 300, 64, 64, GL_COLOR), patch(n)) \
    X("zoomed-pixels", nothing, glPixelZoom(2.5f, -2.5f), glWindowPos2i(n, 400), glDrawPixels(99, 99, GL_LUMINANCE, GL_UNSIGNED_SHORT, bytes)) \
    X("scaled-pixels", nothing, glPixelTransferf(GL_RED_SCALE, 2), glDrawPixels(SIDE, SIDE, GL_LUMINANCE, GL_UNSIGNED_SHORT, bytes)) \
    X("draw-depth", nothing, glEnable(GL_DEPTH_TEST), glDrawPixels(SIDE, SIDE, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, bytes)) \
    X("read-stencil", nothing, patch(n), glReadPixels(0, 0, SIDE, SIDE, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, bytes)) \
    X("far-indices", client_array, glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, FAR_APART)) \
    X("array-element", client_array, glBegin(GL_TRIANGLES), glArrayElement(0), glArrayElement(1), glArrayElement(2), glEnd()) \
    X("bones", skinning, glUniformMatrix4fv(1, 1, GL_FALSE, (GLfloat[16]){1, [5] = 1, [12] = n / 999.0f, [15] = 1}), patch(n)) \
    X("uniform", shaders, glUniform4f(0, n / 99.0f, 1, 1, 1), patch(n)) \
    X("switch-program", shaders, glUseProgram(programs[n % 2]), patch(n)) \
    X("buffer-edit", buffer, glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof TRIANGLE, TRIANGLE), triangle()) \
    X("buffer-map", buffer, map_buffer(), triangle()) \
    X("buffer-orphan", buffer, glBufferData(GL_ARRAY_BUFFER, 1 << 20, NULL, GL_STREAM_DRAW), map_buffer(), triangle())

static void take_up(void) {
    int habit = 0;
    for (unsigned i = 0; i < sizeof bytes; i++) bytes[i] = i * 2654435761u >> 24;
#define TAKE_UP(name, setup, ...) if (habit++ == job->which) setup();
    HABITS(TAKE_UP)
}

static void play_round(void) {
    int habit = 0;
#define PLAY(name, setup, ...) if (habit++ == job->which) for (int n = 0; n < TURNS; n++) __VA_ARGS__;
    HABITS(PLAY)
}

void add_habits(void) {
    int habit = 0;
#define ADD(name, ...) add(take_up, play_round, habit++, 0, "habit/" name);
    HABITS(ADD)
}
