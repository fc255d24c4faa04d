/* A meadow at dusk in the OpenGL 3.3 core profile: a geometry shader grows the grass, transform feedback moves
 * the fireflies, and a uniform block holds the camera. */
#define GL_GLEXT_PROTOTYPES
#include <GL/freeglut.h>
#include <stdio.h>
#include <stdlib.h>

#define GLSL(...) #__VA_ARGS__
enum { BLADES = 24000, FIREFLIES = 160 };

static const char *common = "#version 330 core\n" GLSL(
    layout(std140) uniform Camera { float aspect, time; };
    float random(int number, int salt) {
        uint bits = uint(number * 8 + salt) * 0x9E3779B1u;
        bits = (bits ^ bits >> 15) * 0x85EBCA77u;
        return float((bits ^ bits >> 13) & 0xFFFFu) / 65535.0;
    }
    float ground(vec2 at) { return 0.25 * sin(0.5 * at.x + 1.0) * sin(0.35 * at.y) - 1.3; }
    vec4 project(vec3 at) { return vec4(2.0 * at.x / aspect, 2.0 * at.y + 0.1 * at.z, at.z - 0.5, at.z); }
    const vec3 haze = vec3(0.95, 0.55, 0.35););

static const char *sky_vertex = GLSL(
    out vec2 at;
    void main() { at = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0; gl_Position = vec4(at, 0.9999, 1); });

static const char *sky_fragment = GLSL(
    in vec2 at; out vec4 color;
    void main() {
        float sun = length((at - vec2(0.35, 0.16)) * vec2(aspect, 1));
        float ridge = 0.12 + 0.05 * sin(4.0 * at.x + 3.0) + 0.02 * sin(11.0 * at.x);
        vec3 sky = mix(haze, vec3(0.1, 0.12, 0.35), smoothstep(0.0, 0.95, at.y)) + vec3(1, 0.75, 0.4) * 0.02 / (sun * sun + 0.01);
        vec3 land = mix(vec3(0.02, 0.05, 0.02), 0.5 * haze, smoothstep(-0.4, 0.15, at.y));
        color = vec4(mix(land, sky, smoothstep(0.0, 0.005, at.y - ridge)), 1);
    });

static const char *grass_vertex = GLSL(
    out vec3 root;
    void main() {
        float depth = 1.8 + 16.0 * pow(random(gl_VertexID, 0), 1.6);
        vec2 at = vec2((random(gl_VertexID, 1) - 0.5) * 1.1 * aspect * depth, depth);
        root = vec3(at.x, ground(at), at.y);
    });

static const char *grass_geometry = GLSL(
    layout(points) in; layout(triangle_strip, max_vertices = 7) out;
    in vec3 root[]; out vec3 shade;
    void main() {
        float height = 0.35 + 0.5 * random(gl_PrimitiveIDIn, 2), tint = random(gl_PrimitiveIDIn, 3);
        float lean = 0.7 * random(gl_PrimitiveIDIn, 4) - 0.25 + 0.15 * sin(1.5 * time + root[0].x + 0.5 * root[0].z);
        for (int i = 0; i < 7; i++) {
            float up = float(i / 2) / 3.0, side = (float(i & 1) - 0.5) * 0.035 * (1.0 - up * up);
            vec3 green = mix(vec3(0.02, 0.06, 0.02), vec3(0.25 + 0.4 * tint, 0.55, 0.15), up);
            shade = mix(green, 0.55 * haze, root[0].z / 22.0);
            gl_Position = project(root[0] + vec3(side + lean * height * up * up, height * up, 0));
            EmitVertex();
        }
    });

static const char *grass_fragment = GLSL(in vec3 shade; out vec4 color; void main() { color = vec4(shade, 1); });

static const char *firefly_vertex = GLSL(
    layout(location = 0) in vec3 old; out vec3 moved;
    void main() {
        float depth = 2.5 + 9.0 * random(gl_VertexID, 5);
        vec3 home = vec3((random(gl_VertexID, 6) - 0.5) * aspect * depth, 1.1 * random(gl_VertexID, 7) - 0.7, depth);
        moved = old.z == 0.0 ? home : mix(old, home, 0.01) + 0.005 * sin(3.0 * old.yzx + time + float(gl_VertexID));
        gl_Position = project(moved);
        gl_PointSize = 90.0 / moved.z;
    });

static const char *firefly_fragment = GLSL(
    out vec4 color;
    void main() { color = vec4(0.9, 1, 0.35, 1) * 1.5 * pow(max(1.0 - 2.0 * length(gl_PointCoord - 0.5), 0.0), 3.0); });

static GLuint sky, grass, fireflies, places[2];

static GLuint make_program(const char *vertex, const char *geometry, const char *fragment, const char *recorded) {
    const GLenum stages[] = {GL_VERTEX_SHADER, GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER};
    const char *sources[] = {vertex, geometry, fragment};
    GLuint program = glCreateProgram();
    for (int i = 0; i < 3; i++) {
        if (!sources[i]) continue;
        GLuint shader = glCreateShader(stages[i]);
        glShaderSource(shader, 2, (const char *[]){common, sources[i]}, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glTransformFeedbackVaryings(program, recorded != NULL, &recorded, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    GLint is_linked;
    glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    if (is_linked) return program;
    char log[1024];
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    fprintf(stderr, "meadow: %s\n", log);
    exit(1);
}

static void set_up(void) {
    static const GLfloat nowhere[FIREFLIES][3];
    GLuint array, camera;
    sky = make_program(sky_vertex, NULL, sky_fragment, NULL);
    grass = make_program(grass_vertex, grass_geometry, grass_fragment, NULL);
    fireflies = make_program(firefly_vertex, NULL, firefly_fragment, "moved");
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &camera);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, camera);
    glGenBuffers(2, places);
    for (int i = 0; i < 2; i++) {
        glBindBuffer(GL_ARRAY_BUFFER, places[i]);
        glBufferData(GL_ARRAY_BUFFER, sizeof nowhere, nowhere, GL_STREAM_COPY);
    }
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_PROGRAM_POINT_SIZE);
    glBlendFunc(GL_ONE, GL_ONE);
}

static void move_and_draw_fireflies(int frame) {
    glUseProgram(fireflies);
    glBindBuffer(GL_ARRAY_BUFFER, places[frame % 2]);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, places[1 - frame % 2]);
    glEnableVertexAttribArray(0), glEnable(GL_BLEND), glDepthMask(GL_FALSE);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, FIREFLIES);
    glEndTransformFeedback();
    glDisableVertexAttribArray(0), glDisable(GL_BLEND), glDepthMask(GL_TRUE);
}

static void draw(void) {
    static int frame;
    GLfloat camera[4] = {(GLfloat)glutGet(GLUT_WINDOW_WIDTH) / glutGet(GLUT_WINDOW_HEIGHT), frame / 60.0f};
    glBufferData(GL_UNIFORM_BUFFER, sizeof camera, camera, GL_STREAM_DRAW);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glUseProgram(grass);
    glDrawArrays(GL_POINTS, 0, BLADES);
    glUseProgram(sky);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    move_and_draw_fireflies(frame++);
    glutSwapBuffers();
}

static void tick(int unused) { glutPostRedisplay(), glutTimerFunc(16, tick, unused); }

static void quit(unsigned char key, int x, int y) { (void)key, (void)x, (void)y, glutLeaveMainLoop(); }

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutInitContextVersion(3, 3);
    glutInitContextProfile(GLUT_CORE_PROFILE);
    glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE | GLUT_DEPTH | GLUT_MULTISAMPLE);
    glutInitWindowSize(1024, 512);
    glutCreateWindow("ferrogl: meadow (any key quits)");
    set_up();
    glutDisplayFunc(draw);
    glutKeyboardFunc(quit);
    tick(0);
    glutMainLoop();
}
