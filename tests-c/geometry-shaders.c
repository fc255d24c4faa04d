/* Geometry shaders, primitives with adjacency, primitive numbers and layers (OpenGL 3.3, sections 2.6.1 and 2.12). */
#include "stages.h"

static const char *numbering = SHADER(flat out int id; void main() { id = gl_VertexID; gl_Position = vec4(0); });

/* Records the vertices that a shader with this input is given. */
static GLuint inputs_of(const char *input, GLenum mode, int count) {
    char geometry[512];
    snprintf(geometry, sizeof geometry, SHADER(layout(%s) in; layout(points, max_vertices = 6) out; flat in int id[]; flat out int seen;
        void main() { for (int i = 0; i < id.length(); i++) { seen = id[i]; EmitVertex(); } }), input);
    use_recording(numbering, geometry, NULL, GL_INTERLEAVED_ATTRIBS, 1, (const char *[]){"seen"});
    GLuint buffer = record_into(0, 32);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(mode, 0, count);
    glEndTransformFeedback();
    return buffer;
}

CORE_TEST(adjacent_vertices_follow_table_2_4) {
    EXPECT_WORDS(inputs_of("lines_adjacency", GL_LINES_ADJACENCY, 9), 0, 1, 2, 3, 4, 5, 6, 7, -1);
    EXPECT_WORDS(inputs_of("lines_adjacency", GL_LINE_STRIP_ADJACENCY, 5), 0, 1, 2, 3, 1, 2, 3, 4, -1);
    EXPECT_WORDS(inputs_of("triangles_adjacency", GL_TRIANGLES_ADJACENCY, 11), 0, 1, 2, 3, 4, 5, -1);
    EXPECT_WORDS(inputs_of("triangles_adjacency", GL_TRIANGLE_STRIP_ADJACENCY, 7), 0, 1, 2, 5, 4, 3, -1);
    EXPECT_WORDS(inputs_of("triangles_adjacency", GL_TRIANGLE_STRIP_ADJACENCY, 10), 0, 1, 2, 6, 4, 3, 4, 0, 2, 5, 6, 8, 4, 2, 6, 9, 8, 7, -1);
}

CORE_TEST(without_a_geometry_shader_adjacent_vertices_are_dropped) {
    use_stages(SHADER(void main() { int corner = gl_VertexID / 2;
        gl_Position = gl_VertexID % 2 == 1 ? vec4(9) : vec4(ivec2(corner & 1, corner >> 1) * 2 - 1, 0, 1); }), NULL, GREEN_SHADER);
    glEnable(GL_CULL_FACE);
    glDrawArrays(GL_TRIANGLE_STRIP_ADJACENCY, 0, 8);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 0, 1, 0, 1);
}

CORE_TEST(a_mode_that_the_shader_does_not_take_is_refused) {
    inputs_of("lines", GL_LINE_LOOP, 2);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glDrawArrays(GL_QUADS, 0, 4);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

/* Point n makes n squares of 8 pixels in row n, and one vertex too many. */
CORE_TEST(strips_end_where_each_invocation_says) {
    use_stages(numbering, SHADER(layout(points) in; layout(triangle_strip, max_vertices = 25) out; flat in int id[]; flat out int square;
        void main() {
            for (int x = 0; x < id[0]; x++) {
                for (int i = 0; i < 4; i++) { square = x; gl_Position = vec4(vec2(x + (i & 1), id[0] + (i >> 1)) / 4.0 - 1.0, 0, 1); EmitVertex(); }
                EndPrimitive();
            }
            gl_Position = vec4(1); EmitVertex();
        }), SHADER(flat in int square; out vec4 color; void main() { color = vec4(square & 1, 1, 0, 1); }));
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_CULL_FACE);
    glDrawArrays(GL_POINTS, 0, 8);
    for (int y = 0; y < 8; y++)
        for (int x = 0; x < 8; x++) {
            int is_drawn = x < y && x < 6;
            EXPECT_RECT(8 * x, 8 * y, 8, 8, is_drawn && x & 1, is_drawn, 0, is_drawn);
        }
}

CORE_TEST(fragments_know_their_primitive_through_restarts_and_clipping) {
    use_stages(SHADER(void main() { gl_Position = vec4((gl_VertexID >> 1) - 1, (gl_VertexID & 1) * 4 - 2, gl_VertexID == 0 ? -2 : 0, 1); }), NULL,
               SHADER(out vec4 color; void main() { color = vec4(gl_PrimitiveID) / 4.0; }));
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, 9, (GLubyte[]){0, 1, 2, 3, 7, 2, 3, 4, 5});
    glEnable(GL_PRIMITIVE_RESTART);
    glPrimitiveRestartIndex(7);
    glDrawElementsInstanced(GL_TRIANGLE_STRIP, 9, GL_UNSIGNED_BYTE, NULL, 2);
    EXPECT_PIXEL(30, 60, 0.25, 0.25, 0.25, 0.25);
    EXPECT_PIXEL(33, 2, 0.5, 0.5, 0.5, 0.5);
    EXPECT_PIXEL(62, 60, 0.75, 0.75, 0.75, 0.75);
}

TEST(each_begin_numbers_its_primitives_anew) {
    use_stages(NULL, NULL, COMPATIBLE_SHADER(void main() { gl_FragColor = vec4(gl_PrimitiveID, 1, 0, 1); }));
    pixel_view();
    glNewList(1, GL_COMPILE);
    for (int list = 1; list >= 0; list--) {
        for (int y = 0; y < 2; y++) {
            glBegin(GL_QUADS);
            for (int x = 0; x < 16; x += 8) glVertex2i(x, 8 * y), glVertex2i(x + 8, 8 * y), glVertex2i(x + 8, 8 * y + 8), glVertex2i(x, 8 * y + 8);
            glEnd();
        }
        if (list) glEndList(), glCallList(1);
        /* Mesa joins the two pairs. */
        EXPECT_RECT(0, 0, 8, on_mesa() ? 8 : 16, 0, 1, 0, 1);
        if (!on_mesa()) EXPECT_RECT(8, 0, 8, 16, 1, 1, 0, 1);
        glClear(GL_COLOR_BUFFER_BIT);
    }
}

CORE_TEST(each_primitive_goes_to_its_layer) {
    enum { LAYERS = 20 };
    GLuint texture, framebuffer;
    GLubyte texels[LAYERS][4][4];
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_R8, 4, 4, LAYERS);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    use_stages(SQUARE_SHADER, SHADER(layout(triangles) in; layout(triangle_strip, max_vertices = 60) out; void main() {
        for (int layer = 19; layer > 0; layer--) {
            for (int i = 0; i < 3; i++) { gl_Layer = gl_PrimitiveID = layer; gl_Position = gl_in[i].gl_Position; EmitVertex(); }
            EndPrimitive();
        } }), SHADER(out vec4 color; void main() { color = vec4(gl_PrimitiveID) / 255.0; }));
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    for (int layer = 0; layer < LAYERS; layer++) EXPECT_EQ(texels[layer][1][2], layer);
}

TEST(selection_sees_what_the_shader_makes) {
    SKIP_ON_MESA("its selection leaves out geometry shaders");
    GLuint hits[8];
    use_stages(COMPATIBLE_SHADER(void main() { gl_Position = gl_Vertex; }), COMPATIBLE_SHADER(layout(points) in; layout(points, max_vertices = 1) out;
        void main() { gl_Position = gl_in[0].gl_Position - vec4(5, 0, 0, 0); EmitVertex(); }), NULL);
    glSelectBuffer(8, hits);
    for (int x = 0; x <= 5; x += 5) {
        glRenderMode(GL_SELECT);
        glBegin(GL_POINTS), glVertex2i(x, 0), glEnd();
        EXPECT_EQ(glRenderMode(GL_RENDER), x == 5);
    }
}
