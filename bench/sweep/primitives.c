/* Every kind of primitive, by every way of giving its vertices. */
#include <math.h>

#include "sweep.h"

enum { USUAL_VERTICES = 24000, RUN = 12 };
static GLfloat vertices[10 * USUAL_VERTICES][3];
static GLuint indices[10 * USUAL_VERTICES];
static int count;

#define MODE(name) {#name, GL_##name}
static const struct { const char *name; GLenum mode; } modes[] = {
    MODE(TRIANGLES), MODE(LINES), MODE(POINTS), MODE(TRIANGLE_STRIP), MODE(TRIANGLE_FAN), MODE(QUADS), MODE(QUAD_STRIP), MODE(POLYGON),
    MODE(LINE_STRIP), MODE(LINE_LOOP), MODE(LINES_ADJACENCY), MODE(LINE_STRIP_ADJACENCY), MODE(TRIANGLES_ADJACENCY),
    MODE(TRIANGLE_STRIP_ADJACENCY)};
enum { TRIANGLES, LINES, POINTS, CLASSIC_MODES = 10 };
#define CHOSEN modes[job->which].mode

/* Rings of twelve vertices, some pixels wide, row by row over the target. */
static void in_memory(void) {
    int across = sqrt((count = USUAL_VERTICES * scale) / RUN) + 1;
    for (int i = 0; i < count; i++) {
        float angle = i % RUN * 0.52f, x = i / RUN % across + 0.5f + 0.6f * cosf(angle), y = i / RUN / across + 0.5f + 0.6f * sinf(angle);
        memcpy(vertices[i], (GLfloat[]){2 * x / across - 1, 2 * y / across - 1, angle / 9}, sizeof *vertices);
        indices[i] = i;
    }
    glVertexPointer(3, GL_FLOAT, 0, vertices), glEnableClientState(GL_VERTEX_ARRAY), glEnable(GL_DEPTH_TEST), glDepthFunc(GL_LEQUAL);
}
static void in_buffers(void) {
    in_memory();
    new_buffer(GL_ARRAY_BUFFER, count * sizeof *vertices, vertices), glVertexPointer(3, GL_FLOAT, 0, NULL);
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, count * sizeof *indices, indices);
}

static void immediate(void) {
    for (int first = 0; first < count; first += RUN) {
        glBegin(CHOSEN);
        for (int i = first; i < first + RUN; i++) glColor3fv(vertices[i]), glVertex3fv(vertices[i]);
        glEnd();
    }
}
static void compile_list(void) { glNewList(1, GL_COMPILE), immediate(), glEndList(); }
static void in_list(void) { in_memory(), compile_list(); }
static void call_list(void) { glCallList(1); }
static void small_arrays(void) {
    for (int first = 0; first < count; first += RUN) glDrawArrays(CHOSEN, first, RUN);
}
static void small_elements(void) {
    for (int first = 0; first < count; first += RUN) glDrawElements(CHOSEN, RUN, GL_UNSIGNED_INT, (void *)(first * sizeof *indices));
}
static void multi_draw(void) {
    static GLint firsts[10 * USUAL_VERTICES / RUN], counts[10 * USUAL_VERTICES / RUN];
    for (int i = 0; i < count / RUN; i++) firsts[i] = RUN * i, counts[i] = RUN;
    glMultiDrawArrays(CHOSEN, firsts, counts, count / RUN);
}
static void restarting(void) {
    in_buffers();
    for (int i = 0; i < count; i += RUN) indices[i] = ~0u;
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 0, count * sizeof *indices, indices), glEnable(GL_PRIMITIVE_RESTART), glPrimitiveRestartIndex(~0u);
}
static void all_elements(void) { glDrawElements(CHOSEN, count, GL_UNSIGNED_INT, NULL); }
static void client_elements(void) { glDrawElements(CHOSEN, count, GL_UNSIGNED_INT, indices); }
static void all_arrays(void) { glDrawArrays(CHOSEN, 0, count); }

#define PLAIN_FRAGMENT "out vec4 color; void main() { color = vec4(0.5); }"
static void instancing(void) {
    in_buffers();
    use_program("void main() { gl_Position = gl_Vertex + vec4(gl_InstanceID % 97, gl_InstanceID % 89, 0, 0) * 0.02; }", PLAIN_FRAGMENT);
}
static void instances(void) { glDrawArraysInstanced(CHOSEN, 0, RUN, count / RUN); }

static void selection(void) { glSelectBuffer(1 << 20, results), glRenderMode(GL_SELECT), glInitNames(), glPushName(1), all_elements(), glRenderMode(GL_RENDER); }
static void feedback(void) { glFeedbackBuffer(1 << 24, GL_3D_COLOR, results), glRenderMode(GL_FEEDBACK), all_elements(), glRenderMode(GL_RENDER); }
static void recording(void) {
    in_buffers();
    GLuint program = use_program("out vec3 moved; void main() { moved = 0.5 * gl_Vertex.xyz; gl_Position = gl_Vertex; }", PLAIN_FRAGMENT);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"moved"}, GL_INTERLEAVED_ATTRIBS), glLinkProgram(program);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, new_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, count * sizeof *vertices, NULL));
    if (job->variant) glEnable(GL_RASTERIZER_DISCARD);
}
static void record(void) { glBeginTransformFeedback(CHOSEN), all_arrays(), glEndTransformFeedback(); }

static void smooth(GLenum kind) { glEnable(kind), glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA); }
static void samples(void) { new_target(formats, 4); }
#define STYLES(X) \
    X("outlined", TRIANGLES, glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)) \
    X("corners", TRIANGLES, glPolygonMode(GL_FRONT_AND_BACK, GL_POINT)) \
    X("flat", TRIANGLES, glShadeModel(GL_FLAT)) \
    X("culled", TRIANGLES, glEnable(GL_CULL_FACE), glCullFace(GL_FRONT)) \
    X("clipped", TRIANGLES, glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){0, 0, -1, 0.3}), glEnable(GL_CLIP_PLANE0)) \
    X("clipped", LINES, glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){0, 0, -1, 0.3}), glEnable(GL_CLIP_PLANE0)) \
    X("off-screen", TRIANGLES, glTranslatef(5, 0, 0)) \
    X("tiny", TRIANGLES, glScalef(0.02f, 0.02f, 1)) \
    X("thin", TRIANGLES, glRotatef(45, 0, 0, 1), glScalef(10, 0.1f, 1)) \
    X("long", LINES, glRotatef(45, 0, 0, 1), glScalef(40, 1, 1)) \
    X("lit", TRIANGLES, glEnable(GL_LIGHTING), glEnable(GL_LIGHT0), glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1)) \
    X("smooth", TRIANGLES, smooth(GL_POLYGON_SMOOTH)) \
    X("smooth", LINES, smooth(GL_LINE_SMOOTH)) \
    X("smooth", POINTS, smooth(GL_POINT_SMOOTH), glPointSize(4)) \
    X("wide", LINES, glLineWidth(5)) \
    X("wide", POINTS, glPointSize(12)) \
    X("sprites", POINTS, glPointSize(6), glEnable(GL_POINT_SPRITE)) \
    X("stippled", LINES, glEnable(GL_LINE_STIPPLE), glLineStipple(1, 0x3333)) \
    X("samples", TRIANGLES, samples()) \
    X("samples", LINES, samples()) \
    X("samples", POINTS, samples())

static void styled(void) {
    int style = 0;
    in_buffers();
#define APPLY(name, mode, ...) if (style++ == job->variant) __VA_ARGS__;
    STYLES(APPLY)
}

#define TYPE(name, size) {#name, GL_##name, size}
static const struct { const char *name; GLenum type; GLint size; } types[] = {
    TYPE(BYTE, 3), TYPE(UNSIGNED_BYTE, 4), TYPE(UNSIGNED_BYTE, GL_BGRA), TYPE(SHORT, 3), TYPE(UNSIGNED_SHORT, 2), TYPE(INT, 3), TYPE(UNSIGNED_INT, 1),
    TYPE(HALF_FLOAT, 4), TYPE(FLOAT, 4), TYPE(DOUBLE, 3), TYPE(INT_2_10_10_10_REV, 4), TYPE(UNSIGNED_INT_2_10_10_10_REV, 4)};

static void with_attribute(void) {
    in_buffers(), new_buffer(GL_ARRAY_BUFFER, 32 * count, noise);
    glVertexAttribPointer(6, types[job->variant].size, types[job->variant].type, GL_TRUE, 0, NULL), glEnableVertexAttribArray(6);
    use_program("layout(location = 6) in vec4 extra; out vec4 tint; void main() { tint = extra; gl_Position = gl_Vertex; }",
                "in vec4 tint; out vec4 color; void main() { color = tint; }");
}

void add_primitives(void) {
    for (int i = 0; i < COUNT(modes); i++) {
        const char *name = modes[i].name;
        add(in_buffers, small_elements, i, 0, "small-draws/%s", name);
        add(in_buffers, multi_draw, i, 0, "multi-draw/%s", name);
        add(restarting, all_elements, i, 0, "restart/%s", name);
        add(instancing, instances, i, 0, "instances/%s", name);
        if (i >= CLASSIC_MODES) continue;
        add(in_memory, immediate, i, 0, "immediate/%s", name);
        add(in_memory, compile_list, i, 0, "compile-list/%s", name);
        add(in_list, call_list, i, 0, "call-list/%s", name);
        add(in_memory, small_arrays, i, 0, "small-client-draws/%s", name);
        if (i > POINTS) continue;
        add(in_buffers, all_arrays, i, 0, "arrays/%s", name);
        add(in_memory, client_elements, i, 0, "client-elements/%s", name);
        add(in_buffers, selection, i, 0, "selection/%s", name);
        add(in_buffers, feedback, i, 0, "feedback/%s", name);
        add(recording, record, i, 0, "record-and-draw/%s", name);
        add(recording, record, i, 1, "record/%s", name);
    }
    int style = 0;
#define ADD(label, mode, ...) add(styled, all_elements, mode, style++, label "/%s", modes[mode].name);
    STYLES(ADD)
    for (int i = 0; i < COUNT(types); i++) add(with_attribute, all_arrays, TRIANGLES, i, "attribute/%s/%d", types[i].name, types[i].size);
}
