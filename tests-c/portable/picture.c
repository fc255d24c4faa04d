/* Prints a hash of a picture that takes in most of the pipeline, for comparing one platform's bytes with
 * another's. Its own arithmetic is all in integers, which every C compiler agrees on. */
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <stdio.h>

enum { SIZE = 200 };
static GLubyte pixels[SIZE * SIZE * 4];

static int random_below(int limit) {
    static unsigned state = 1;
    state = state * 1664525u + 1013904223u;
    return (state >> 8) % limit;
}

static void draw(GLenum mode, int vertices) {
    glBegin(mode);
    for (int i = 0; i < vertices; i++) {
        GLbyte values[12];
        for (int j = 0; j < 12; j++) values[j] = random_below(255) - 127;
        glColor4ubv((GLubyte *)values);
        glNormal3bv(values + 4);
        glTexCoord2i(values[7] / 32, values[8] / 32);
        glVertex3i(values[9], values[10], values[11]);
    }
    glEnd();
    glRotatef(17, 1, 2, 3);
}

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 2, (const char *[]){"#version 330 compatibility\n", source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void use_shaders(void) {
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color; }");
    attach(program, GL_GEOMETRY_SHADER,
           "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; noperspective out vec4 shade; flat out uint bits;"
           "void main() { for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; shade = gl_in[i].gl_FrontColor;"
           " bits = floatBitsToUint(shade.r) / 7u; EmitVertex(); } }");
    attach(program, GL_FRAGMENT_SHADER,
           "noperspective in vec4 shade; flat in uint bits;"
           "void main() { gl_FragColor = vec4(sin(gl_FragCoord.xy * 0.1), pow(shade.b, 2.2), float(bits & 255u) / 255.0); }");
    glLinkProgram(program);
    glUseProgram(program);
}

int main(void) {
    if (!OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), pixels, GL_UNSIGNED_BYTE, SIZE, SIZE)) return 1;
    GLubyte texels[16 * 16 * 4];
    for (unsigned i = 0; i < sizeof texels; i++) texels[i] = random_below(256);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-50, 50, -50, 50, 100, 400);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, 0, -220);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glFogf(GL_FOG_DENSITY, 0.00390625f);
    glMateriali(GL_FRONT, GL_SHININESS, 20);
    glMaterialfv(GL_FRONT, GL_SPECULAR, (GLfloat[]){1, 1, 1, 1});
    glEnable(GL_LIGHT0);

    static const GLenum features[] = {GL_BLEND, GL_DEPTH_TEST, GL_TEXTURE_2D, GL_LINE_SMOOTH, GL_FOG, GL_LIGHTING};
    for (unsigned i = 0; i < sizeof features / sizeof *features; i++) {
        glEnable(features[i]);
        draw(GL_TRIANGLES, 12), draw(GL_LINES, 20), draw(GL_POINTS, 50);
    }
    glEnable(GL_FRAMEBUFFER_SRGB);
    use_shaders();
    draw(GL_TRIANGLES, 12);
    glFinish();

    unsigned hash = 2166136261u, lit = 0;
    for (unsigned i = 0; i < sizeof pixels; i++) hash = (hash ^ pixels[i]) * 16777619u, lit += pixels[i] > 0;
    printf("%08x", hash);
    return glGetError() || lit < sizeof pixels / 4;
}
