/* Programs in the rest of the pipeline: the raster position, feedback, pixel rectangles and state. */
#include "programs.h"

#define SHIFTING_VERTEX_SHADER \
    "uniform vec4 shift; void main() { gl_Position = gl_Vertex + shift; gl_FrontColor = gl_Color.bgra;" \
    " gl_TexCoord[0] = 2.0 * gl_MultiTexCoord0; }"

static void use_shift(float x, float y) {
    glUniform4f(glGetUniformLocation(use_sources(SHIFTING_VERTEX_SHADER, NULL), "shift"), x, y, 0, 0);
}

TEST(the_raster_position_goes_through_the_vertex_shader) {
    use_shift(0.5, -0.25);
    glColor4f(0.25, 0.5, 0.75, 1);
    glTexCoord4f(1, 2, 3, 4);
    glRasterPos3f(0, 0, 0.5);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_POSITION, 48, 24, 0.75, 1);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_COLOR, 0.75, 0.5, 0.25, 1);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_TEXTURE_COORDS, 2, 4, 6, 8);
    glRasterPos2f(0.75, 0);
    EXPECT_GET_INTS(GL_CURRENT_RASTER_POSITION_VALID, 0);
}

TEST(the_raster_position_goes_through_the_vertex_program) {
    use_assembly(GL_VERTEX_PROGRAM_ARB,
                 "!!ARBvp1.0\nADD result.position, vertex.position, program.env[1];"
                 "MOV result.color, {0, 0.5, 1, 1};END");
    glProgramEnvParameter4fARB(GL_VERTEX_PROGRAM_ARB, 1, -0.5, 0.5, 0, 0);
    glRasterPos2f(0, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_POSITION, 16, 48, 0.5, 1);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_COLOR, 0, 0.5, 1, 1);
}

TEST(feedback_goes_through_the_vertex_shader) {
    GLfloat buffer[16];
    use_shift(0.5, 0);
    glFeedbackBuffer(COUNT(buffer), GL_3D_COLOR, buffer);
    glRenderMode(GL_FEEDBACK);
    glColor4f(1, 0.5, 0, 1);
    glBegin(GL_POINTS);
    glVertex2f(0, 0);
    glVertex2f(0.75, 0);
    glEnd();
    EXPECT_EQ(glRenderMode(GL_RENDER), 8);
    EXPECT_FLOATS(buffer, GL_POINT_TOKEN, 48, 32, 0.5, 0, 0.5, 1, 1);
}

TEST(selection_goes_through_the_vertex_shader) {
    GLuint buffer[16];
    use_shift(4, 0);
    glSelectBuffer(COUNT(buffer), buffer);
    glRenderMode(GL_SELECT);
    glPushName(1);
    cover();
    glLoadName(2);
    glRectf(-5, -1, -3, 1);
    EXPECT_EQ(glRenderMode(GL_RENDER), 1);
    EXPECT_EQ(buffer[3], 2);
}

TEST(bitmaps_go_through_the_fragment_shader) {
    SKIP_ON_MESA("its bitmaps lack the raster position's texture coordinates");
    use_sources(NULL,
                "void main() { if (gl_FragCoord.x > 13.0) discard;"
                " gl_FragColor = vec4(gl_Color.gr, gl_TexCoord[1].t, 1); }");
    glColor3f(1, 0.25, 0);
    glMultiTexCoord2f(GL_TEXTURE1, 0, 0.5);
    glWindowPos2i(10, 20);
    glBitmap(8, 1, 0, 0, 0, 0, (GLubyte[]){0xBF, 0, 0, 0});
    EXPECT_PIXEL(10, 20, 0.25, 1, 0.5, 1);
    EXPECT_PIXEL(12, 20, 0.25, 1, 0.5, 1);
    EXPECT_EQ(count_pixels(0, 0, 0, 0), WIDTH * HEIGHT - 2);
}

TEST(pixel_rectangles_go_through_the_fragment_shader) {
    use_sources(NULL, "void main() { gl_FragColor = gl_Color.gbra; }");
    glWindowPos2i(10, 20);
    glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){255, 0, 51, 255, 0, 255, 0, 102});
    EXPECT_PIXEL(10, 20, 0, 0.2, 1, 1);
    EXPECT_PIXEL(11, 20, 1, 0, 0, 0.4);
    glWindowPos2i(30, 20);
    glCopyPixels(10, 20, 1, 1, GL_COLOR);
    EXPECT_PIXEL(30, 20, 0.2, 1, 0, 1);
}

TEST(each_draw_sees_the_state_as_it_was) {
    GLuint program = use_sources("void main() { gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex; }",
                                 "uniform float blue; void main() { gl_FragColor ="
                                 " vec4(gl_FrontMaterial.diffuse.r, gl_LightSource[1].ambient.g, blue, 1); }");
    pixel_view();
    for (int i = 0; i < 8; i++) {
        glMaterialfv(GL_FRONT, GL_DIFFUSE, (GLfloat[]){i & 1, 0, 0, 1});
        if (i % 2 == 0) glLightfv(GL_LIGHT1, GL_AMBIENT, (GLfloat[]){0, i >> 1 & 1, 0, 1});
        if (i % 4 == 0) glUniform1f(glGetUniformLocation(program, "blue"), i >> 2);
        glRecti(0, 0, 8, 8);
        glTranslatef(8, 0, 0);
    }
    for (int i = 0; i < 8; i++) EXPECT_RECT(8 * i, 0, 8, 8, i & 1, i >> 1 & 1, i >> 2, 1);
}

TEST(lists_hold_uniforms_and_use_the_matrices_of_the_call) {
    GLuint program = use_sources("void main() { gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex; }",
                                 "uniform vec4 color; void main() { gl_FragColor = color; }");
    GLint color = glGetUniformLocation(program, "color");
    pixel_view();
    glNewList(1, GL_COMPILE);
    glUniform4f(color, 1, 0, 0, 1);
    glRecti(0, 0, 8, 8);
    glUniform4fv(color, 1, (GLfloat[]){0, 1, 0, 1});
    glRecti(8, 0, 16, 8);
    glEndList();
    glCallList(1);
    glTranslatef(0, 8, 0);
    glCallList(1);
    EXPECT_RECT(0, 0, 8, 16, 1, 0, 0, 1);
    EXPECT_RECT(8, 0, 8, 16, 0, 1, 0, 1);
}

static void slanted_triangle(void) {
    glBegin(GL_TRIANGLES);
    glVertex3f(-0.9f, -0.8f, 0.3f);
    glVertex3f(0.7f, -0.6f, -0.4f);
    glVertex3f(0.1f, 0.9f, 0.1f);
    glEnd();
}

TEST(ftransform_gives_the_depths_of_the_fixed_functions) {
    glRotatef(23, 1, 2, 3);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    slanted_triangle();
    int covered = count_pixels(1, 1, 1, 1);
    glDepthFunc(GL_EQUAL);
    use_sources(PLAIN_VERTEX_SHADER, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }");
    slanted_triangle();
    EXPECT(covered > 500);
    EXPECT_EQ(count_pixels(0, 1, 0, 1), covered);
}

TEST(a_fragment_program_fogs_only_when_it_asks) {
    glEnable(GL_FOG);
    glFogfv(GL_FOG_COLOR, (GLfloat[]){0, 0, 1, 0});
    glFogf(GL_FOG_END, 2);
    glTranslatef(0, 0, -0.5);
    use_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0\nMOV result.color, {1, 0, 0, 1};END");
    cover();
    EXPECT_PIXEL(5, 5, 1, 0, 0, 1);
    use_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0\nOPTION ARB_fog_linear;MOV result.color, {1, 0, 0, 1};END");
    cover();
    EXPECT_PIXEL(5, 5, 0.75, 0, 0.25, 1);
}

TEST(an_endless_loop_ends) {
    use_sources(NULL, "void main() { float x = gl_FragCoord.x; while (x > 0.0) x += 1.0; gl_FragColor = vec4(x); }");
    pixel_view();
    glRecti(0, 0, 4, 4);
    EXPECT_PIXEL(1, 1, 1, 1, 1, 1);
}

/* The rectangle ends before the centres of column 8, so only there can a varying be extrapolated. */
TEST(a_centroid_varying_stays_inside_its_primitive) {
    GLuint framebuffer, renderbuffer;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, WIDTH, HEIGHT);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
#define VARYINGS "#version 120\nvarying float centre; centroid varying float inside;"
    use_sources(VARYINGS "void main() { centre = inside = gl_Vertex.x; gl_Position = ftransform(); }",
                VARYINGS "void main() { gl_FragColor = vec4(centre > 8.45, inside > 8.45, 1, 1); }");
    pixel_view();
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(0, -100, 8.45f, 100);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    EXPECT_RECT(7, 0, 1, HEIGHT, 0, 0, 1, 1);
    EXPECT_RECT(8, 0, 1, HEIGHT, 0.5, 0, 0.5, 0.5);
}
