/* When the secondary colour is added (OpenGL 2.1, section 3.9). */
#include "stages.h"

#define GREEN 0, 1, 0, 1
#define YELLOW 1, 1, 0, 1

/* Each of these covers pixel (32, 32). */
static void draw_point(void) { glPointSize(4), glBegin(GL_POINTS), glVertex2f(0, 0), glEnd(); }
static void draw_line(void) { glLineWidth(4), glBegin(GL_LINES), glVertex2f(-1, 0), glVertex2f(1, 0), glEnd(); }
static void draw_back_face(void) { glRectf(1, -1, -1, 1); }
static void draw_list(void) { glNewList(1, GL_COMPILE), cover(), glEndList(), glCallList(1); }
static void draw_array(void) {
    glVertexPointer(2, GL_FLOAT, 0, (GLfloat[]){-1, -1, 3, -1, -1, 3});
    glEnableClientState(GL_VERTEX_ARRAY), glDrawArrays(GL_TRIANGLES, 0, 3);
}
static void draw_bit(void) { glBitmap(1, 1, 0, 0, 0, 0, (GLubyte[]){0x80}); }
static void draw_pixel(void) { glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, (GLfloat[]){GREEN}); }

/* The primary colour must be green and the secondary red. */
static void expect_only_the_enable_decides(void (*draw)(void)) {
    for (int i = 0; i < 6; i++) {
        describe("sum %d, lighting %d", i & 1, i / 2);
        (i & 1 ? glEnable : glDisable)(GL_COLOR_SUM);
        (i >= 2 ? glEnable : glDisable)(GL_LIGHTING);
        /* Mesa lets separate specular lighting reach past a program. */
        glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, i >= 4 && !on_mesa() ? GL_SEPARATE_SPECULAR_COLOR : GL_SINGLE_COLOR);
        glClear(GL_COLOR_BUFFER_BIT), draw();
        EXPECT_PIXEL(32, 32, i & 1, 1, 0, 1);
    }
}

static void expect_of_every_primitive(void) {
    void (*const draws[])(void) = {cover, draw_point, draw_line, draw_back_face, draw_list, draw_array, draw_bit, draw_pixel};
    glRasterPos2f(.001f, .001f);
    glEnable(GL_VERTEX_PROGRAM_TWO_SIDE);
    /* Mesa leaves the secondary colour out of pixels. */
    for (int i = 0; i < COUNT(draws) - 2 * on_mesa(); i++) expect_only_the_enable_decides(draws[i]);
}

TEST(a_vertex_shader_leaves_the_sum_to_the_enable) {
    use_sources("void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_BackColor = vec4(0, 1, 0, 1);"
                "gl_FrontSecondaryColor = gl_BackSecondaryColor = vec4(1, 0, 0, 0); }", NULL);
    expect_of_every_primitive();
}

TEST(a_vertex_program_leaves_the_sum_to_the_enable) {
    use_assembly(GL_VERTEX_PROGRAM_ARB,
                 "!!ARBvp1.0 PARAM c = {0, 1}; MOV result.position, vertex.position;"
                 "MOV result.color, c.xyxy; MOV result.color.back, c.xyxy;"
                 "MOV result.color.secondary, c.yxxx; MOV result.color.back.secondary, c.yxxx; END");
    expect_of_every_primitive();
}

TEST(a_geometry_shader_leaves_the_sum_to_the_enable) {
    use_stages(COMPATIBLE_SHADER(void main() { gl_Position = gl_Vertex; }),
               COMPATIBLE_SHADER(layout(points) in; layout(points, max_vertices = 1) out; void main() {
                   gl_Position = gl_in[0].gl_Position;
                   gl_FrontColor = vec4(0, 1, 0, 1), gl_FrontSecondaryColor = vec4(1, 0, 0, 0);
                   EmitVertex();
               }),
               NULL);
    expect_only_the_enable_decides(draw_point);
}

TEST(a_fragment_shader_replaces_the_sum) {
    use_sources(NULL, "void main() { gl_FragColor = gl_Color; }");
    glColor4f(GREEN), glSecondaryColor3f(1, 0, 0), glEnable(GL_COLOR_SUM);
    cover();
    EXPECT_PIXEL(32, 32, GREEN);
}

TEST(fixed_lighting_adds_the_raster_secondary_color_whatever_the_enable) {
    SKIP_ON_MESA("it leaves the secondary colour out of pixels");
    glColor4f(GREEN), glEnable(GL_LIGHTING);
    glWindowPos2i(0, 0), draw_bit();
    glSecondaryColor3f(1, 0, 0);
    glWindowPos2i(1, 0), draw_bit();
    glWindowPos2i(2, 0), draw_pixel();
    glDisable(GL_LIGHTING);
    glWindowPos2i(3, 0), draw_bit();
    EXPECT_PIXEL(0, 0, GREEN);
    EXPECT_RECT(1, 0, 2, 1, YELLOW);
    EXPECT_PIXEL(3, 0, GREEN);
}
