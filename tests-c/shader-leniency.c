/* Sloppy shaders: FERROGL_LENIENT=1 draws with them, and without it the log names the cure. */
#include "programs.h"

#define SETTING "FERROGL_LENIENT=1"
#define GREEN "vec4(0.0, 1.0, 0.0, 1.0)"
#define MAIN(body) "\nvoid main() { " body " }\n"
#define PAINT(color) MAIN("gl_FragColor = " color ";")
#define PLACE_AND(body) MAIN("gl_Position = gl_Vertex; " body)
#define ES_VERTEX(declarations, z) \
    "#version 100\nattribute vec2 p; " declarations MAIN("gl_Position = vec4(p, " z ", 1.0);")

/* Each draws green. The cure is what the log names beside the setting. */
static const struct sloppy {
    const char *cure, *fragment, *vertex;
} sloppy[] = {
    {"`#version 120`", MAIN("float one = 1; gl_FragColor = vec4(0, one * 3 / 3, 0, 1);"), NULL},
    {"`#version 120`", "uniform int i;" PAINT("vec4(0, float[2](1.0, 0.0)[i], 0, 1)"), NULL},
    {"`#version 120`", "const float c = cos(0.0);" PAINT("vec4(0, c, 0, 1)"), NULL},
    {"`#version 130`", "#version 120\nout vec4 c; uniform uint u;" MAIN("c = vec4(0, (u + 5u) & 1u, 0, 1);"), NULL},
    {"`#version 140`", "#version 130" PAINT("vec4(0, inverse(mat2(1))[1][1], 0, 1)"), NULL},
    {"`#extension GL_ARB_shader_texture_lod : enable`",
     "uniform sampler2D s;" PAINT("texture2DLod(s, vec2(0.0), 0.0).rarr + vec4(0, 0, 0, 1)"), NULL},
    {"`#version 120` and `#extension GL_ARB_shader_texture_lod : enable`",
     "uniform sampler2D s;" PAINT("texture2DGradARB(s, vec2(0), vec2(0), vec2(0)).rara * 1"), NULL},
    {"`#extension GL_ARB_explicit_attrib_location : enable`",
     "#version 130\nlayout(location = 0) out vec4 c;" MAIN("c = " GREEN ";"), NULL},
    {"GL_ATI_shader_texture_lod is not supported",
     "#extension GL_ATI_shader_texture_lod : require\nuniform sampler2D s;" PAINT("texture2DLod(s, vec2(0), 0.0).rara"), NULL},
    {"`#extension GL_ARB_compatibility : enable`", "#version 150" PAINT("gl_Color * " GREEN), NULL},
    {"`#version 130`", "precision highp float; uniform lowp vec4 v;" PAINT("v + " GREEN), NULL},
    {NULL, "#version 120\nmediump float f(highp float filter) { precision lowp int; return filter; }"
           PAINT("vec4(0, f(1), 0, 1)"), NULL},
    {NULL, "uniform float precision, flat, layout, input;" PAINT("vec4(precision, 1 - flat, layout, 1 - input)"), NULL},
    {NULL, "#version 100\nvec4 c = " GREEN ";" PAINT("c"), ES_VERTEX("", "0.0")},
    {NULL, "#version 130\n#ifdef A B\n#else A\n#define C " GREEN "\n#endif A" PAINT("C"), NULL},
    {NULL, "#version 120;\n#extension GL_ARB_draw_buffers : enable;\n#if 1 A\n#define C " GREEN "\n#endif" PAINT("C"), NULL},
    {NULL, "#define G 0\n#version 120\n#define G 1" PAINT("vec4(0, G, 0, __VERSION__ == 120)"), NULL},
    {NULL,
     "#version 100\nprecision lowp float;\n#extension all : warn" PAINT(GREEN), ES_VERTEX("", "0.0")},
    {NULL, "// C:\\shaders\\\nconst vec4 c = " GREEN ";" PAINT("c"), NULL},
    {NULL, "#version 130\nout vec4 gl_FragColor;" PAINT(GREEN),
     "#version 130\nout vec4 gl_Position; in int gl_VertexID; uniform mat4 gl_ModelViewMatrix;" PLACE_AND("")},
    {NULL,
     "uniform vec4 u; const float k = 1.0;" MAIN("u.x = 1.0; u += 1.0; k = 0.0; gl_FragColor = u + k * " GREEN ";"), NULL},
    {NULL, "#version 130\nflat in float g;" PAINT("vec4(0, g, 0, 1)"),
     "#version 130\nsmooth out float g;" PLACE_AND("g = 1.0;")},
    {NULL, "varying vec4 v;" PAINT("v + " GREEN), "varying vec4 v;" PLACE_AND("")},
    {NULL, "varying vec4 v;" PAINT("v + " GREEN), PLACE_AND("")},
    {NULL, "#version 100\nuniform lowp vec4 u; lowp vec4 c = u + " GREEN ";" PAINT("c"),
     ES_VERTEX("", "0.0")},
    {NULL, "#version 100\nuniform lowp vec4 u;" PAINT("u + " GREEN),
     ES_VERTEX("uniform highp vec4 u;", "u.z")},
    {NULL, "#version 120" PAINT(GREEN), ES_VERTEX("", "0.0")},
    {NULL, PAINT("gl_Color"), "uniform sampler2D s;" PLACE_AND("gl_FrontColor = texture2D(s, vec2(0), 1.0).rara;")},
    {NULL, "#version 130\nuniform uint u; float f(uint x) { return float(x); }"
           MAIN("uint two = 2; gl_FragColor = vec4(0, f(1) * float((u + 5) & 1), 0, u < two);"), NULL},
    {NULL, "#version 130\nuniform sampler2D s[2]; uniform int i;" PAINT("texture(s[i], vec2(0)).rara"), NULL}};

/* The logs of the shaders and of their program, which must have failed. */
static const char *refusal(const char *vertex, const char *fragment) {
    static char log[4096];
    GLuint program = link_sources(vertex, fragment), shaders[2];
    GLsizei count = 0;
    describe("%s", fragment);
    EXPECT(!program_parameter(program, GL_LINK_STATUS));
    glGetProgramInfoLog(program, 1024, NULL, log);
    glGetAttachedShaders(program, 2, &count, shaders);
    while (count--) glGetShaderInfoLog(shaders[count], 1024, NULL, log + strlen(log));
    return log;
}

static void expect_green(const char *vertex, const char *fragment) {
    describe("%s", fragment);
    glClear(GL_COLOR_BUFFER_BIT);
    use_sources(vertex, fragment);
    cover();
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 0, 1, 0, 1);
}

/* Each context reads the setting at its first shader. */
TEST(the_setting_accepts_them) {
    SKIP_ON_MESA("the setting is ferrogl's own");
    putenv("FERROGL_LENIENT=1");
    for (int i = 0; i < COUNT(sloppy); i++) expect_green(sloppy[i].vertex, sloppy[i].fragment);
}

TEST(without_it_the_log_names_the_cure) {
    SKIP_ON_MESA("the logs are ferrogl's own");
    putenv("FERROGL_LENIENT=0");
    for (int i = 0; i < COUNT(sloppy); i++) {
        const char *log = refusal(sloppy[i].vertex, sloppy[i].fragment);
        EXPECT_CONTAINS(log, SETTING);
        if (sloppy[i].cure) EXPECT_CONTAINS(log, sloppy[i].cure);
    }
}

TEST(a_log_names_an_extension_that_is_lacking_and_no_false_cure) {
    static const char *const cases[][2] = {
        {"#version 330\n#extension GL_NV_unheard_of : enable" PAINT("unheardOf()"), "GL_NV_unheard_of is not supported"},
        {"#version 330" PAINT("vec4(bitCount(7))"), "GL_ARB_gpu_shader5"},
        {"#version 330\nuniform dvec3 d;" PAINT(GREEN), "GL_ARB_gpu_shader_fp64"},
        {"#version 330" PAINT("vec4(gl_SampleID)"), "GL_ARB_sample_shading"},
        {"#version 410" PAINT(GREEN), "FERROGL_VERSION=4.1"},
        {"void f(float filter) { one; two; }" PAINT("three"), "`one` is not declared"}};
    SKIP_ON_MESA("the logs are ferrogl's own");
    putenv("FERROGL_LENIENT=");
    for (int i = 0; i < COUNT(cases); i++) {
        const char *log = refusal(NULL, cases[i][0]);
        EXPECT_CONTAINS(log, cases[i][1]);
        EXPECT(!strstr(log, SETTING) && !strstr(log, "the shader needs `"));
    }
}

TEST(the_setting_leaves_real_errors_and_valid_shaders_alone) {
    SKIP_ON_MESA("the setting is ferrogl's own");
    putenv("FERROGL_LENIENT=1");
    const char *log = refusal(NULL, MAIN("float one = 1;\ngl_FragColor = missing;"));
    EXPECT(strstr(log, "`missing`") && !strstr(log, "`one`") && !strstr(log, SETTING));
    refusal(NULL, MAIN("1.0 = 2.0;"));
    refusal(NULL, "uniform vec4 u;" MAIN("u = true;"));
    refusal(NULL, "#version 130\nout vec3 gl_FragColor;" MAIN(""));
    expect_green(NULL, "float lowp = 1.0; // \\\nlowp = 0.0;" PAINT("vec4(0, lowp, 0, __VERSION__ == 110)"));
    expect_green(NULL, "#version 130\nfloat f(uint x) { return 0.0; } float f(float x) { return x; }"
                       PAINT("vec4(0, f(1), 0, -2 >> 1u == -1)"));
    /* An integer division stays one, and the macros do not tell of the version that the shader is read in. */
    expect_green(NULL, MAIN("float g = 3 / 2; gl_FragColor = vec4(g - 1, g, 0, __VERSION__ == 110);"));
}

TEST(the_setting_keeps_uniform_arrays_whole) {
    SKIP_ON_MESA("the setting is ferrogl's own");
    putenv("FERROGL_LENIENT=1");
    EXPECT(glGetUniformLocation(use_sources(NULL, "uniform vec4 a[8];" PAINT("a[1]")), "a[7]") >= 0);
}

CORE_TEST(the_setting_accepts_the_compatibility_profile_in_a_core_context) {
    SKIP_ON_MESA("the setting is ferrogl's own");
    putenv("FERROGL_LENIENT=1");
    use_sources("#version 150 compatibility" MAIN("gl_TexCoord[0] = " GREEN ";"
                                                  "gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 2 - 1, 0, 1);"),
                "#version 150" PAINT("gl_TexCoord[0]"));
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 0, 1, 0, 1);
}
