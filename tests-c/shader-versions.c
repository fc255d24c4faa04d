/* What each version of GLSL accepts, and the commands that came with the later ones. */
#include "stages.h"

#define MAIN "\nvoid main() {}"

static int compiles(GLenum stage, const char *source) {
    describe("%s", source);
    return shader_parameter(compile(stage, source), GL_COMPILE_STATUS);
}

static int links(const char *vertex, const char *fragment) {
    describe("%s\n%s", vertex, fragment);
    return program_parameter(link_sources(vertex, fragment), GL_LINK_STATUS);
}

CORE_TEST(a_feature_needs_its_version_or_its_extension) {
    static const char *const pairs[][2] = {
        {"#version 130\nuint u = 1u << 2;", "#version 120\nint i = 1 << 2;"},
        {"#version 140\nuniform B { float f; };", "#version 130\nuniform B { float f; };"},
        {"#version 150\nin B { float f; } b;", "#version 140\nin B { float f; } b;"},
        {"#version 330\nlayout(location = 1) out vec4 v;", "#version 150\nlayout(location = 1) out vec4 v;"},
        {"#version 150\n#extension GL_ARB_explicit_attrib_location : require\nlayout(location = 1) out vec4 v;",
         "#version 330\nlayout(location = 1) uniform vec4 v;"},
        {"#version 330\n#extension GL_ARB_shading_language_420pack : require\nvec2 v[] = {{1, 2}, vec2(3)};",
         "#version 330\nvec2 v = {1, 2};"},
        {"#version 330\nstruct S { sampler2D s; }; uniform S a[2]; vec4 f(int i) { return texture(a[i].s, vec2(0)); }",
         "#version 330\nuniform sampler2D a[2]; vec4 f(int i) { return texture(a[i], vec2(0)); }"},
        {"#version 330\nflat in int i;", "#version 330\nin int i;"},
        {"#version 330\nvec4 f() { return gl_FragCoord; }", "#version 330\nvec4 f() { return gl_Color; }"},
        {"#version 150 core", "#version 150 compatibility"},
        {"#version 100\nmediump float f = 1.0;", "#version 100\nfloat f = 1.0;"},
        {"#version 300 es\nprecision lowp float; float f = 1.0;", "#version 300 es\nprecision lowp float; float f = 1;"},
        {"#version 300 es\nuniform lowp sampler3D s;", "#version 300 es\nuniform sampler3D s;"},
        {"#version 300 es\nin lowp float f;", "#version 300 es\nvarying lowp float f;"},
        {"#version 330", "#version 300"}};
    for (int i = 0; i < COUNT(pairs); i++) {
        for (int refused = 0; refused < 2; refused++) {
            char source[256];
            snprintf(source, sizeof source, "%s" MAIN, pairs[i][refused]);
            EXPECT_EQ(compiles(GL_FRAGMENT_SHADER, source), !refused);
        }
    }
}

CORE_TEST(a_type_without_variables_may_be_vast) {
    EXPECT(compiles(GL_VERTEX_SHADER, SHADER(struct Vast { vec4 v[65535]; }; void main() {})));
}

CORE_TEST(stages_must_agree) {
    const char *vertex = SHADER(out B { flat int i; vec2 v; } b; out float f; uniform U { float u; }; void main() {});
    EXPECT(links(vertex, SHADER(in B { flat int i; vec2 v; }; out vec2 o; void main() { o = v; })));
    EXPECT(!links(vertex, SHADER(in B { vec2 v; flat int i; }; out vec2 o; void main() { o = v; })));
    EXPECT(!links(vertex, SHADER(flat in float f; out float o; void main() { o = f; })));
    /* Mesa takes an input that no stage declares as undefined. */
    if (!on_mesa()) EXPECT(!links(vertex, SHADER(in float g; out float o; void main() { o = g; })));
    EXPECT(!links(vertex, SHADER(uniform U { int u; }; out int o; void main() { o = u; })));
    EXPECT(!links(vertex, "#version 300 es" MAIN));
}

CORE_TEST(a_log_names_every_error) {
    char log[1024] = "";
    GLuint shader = compile(GL_VERTEX_SHADER, SHADER(void main() { first = 1; if (second) { third(); } }));
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    EXPECT_CONTAINS(log, "first");
    EXPECT_CONTAINS(log, "second");
    EXPECT_CONTAINS(log, "third");
}

CORE_TEST(es_shaders_draw) {
    use_sources("#version 300 es\nflat out uint bits;"
                "void main() { bits = 0xFFFF0000u; gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 2 - 1, 0, 1); }",
                "#version 300 es\nflat in highp uint bits; out lowp vec4 color;"
                "void main() { color = unpackUnorm2x16(bits).xyxy; }");
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 0, 1, 0, 1);
}

TEST(gpu_shader4_has_integers_in_old_versions) {
    GLuint program = use_sources(NULL, "#version 120\n#extension GL_EXT_gpu_shader4 : require\n"
                                       "uniform unsigned int u; varying out vec4 color;"
                                       "void main() { color = vec4(u >> 31, u % 2u, truncate(1.7), 1); }");
    glUniform1ui(glGetUniformLocation(program, "u"), 0x80000002u);
    cover();
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 1, 0, 1, 1);
}

CORE_TEST(the_window_position_follows_its_layout) {
    use_sources(SQUARE_SHADER, SHADER(
        layout(origin_upper_left, pixel_center_integer) in vec4 gl_FragCoord;
        out vec4 color;
        void main() { color = vec4(gl_FragCoord.xy == vec2(2, 1)); }));
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_PIXEL(2, HEIGHT - 2, 1, 1, 1, 1);
    EXPECT_EQ(count_pixels(1, 1, 1, 1), 1);
}

CORE_TEST(outputs_take_declared_then_bound_then_free_locations) {
    GLuint program = link_sources(SQUARE_SHADER, SHADER(
        layout(location = 0) out vec4 declared; out vec4 bound[2]; out vec4 other;
        void main() { declared = bound[0] = bound[1] = other = vec4(1); }));
    glBindFragDataLocation(program, 5, "declared");
    glBindFragDataLocation(program, 2, "bound");
    glLinkProgram(program);
    EXPECT_EQ(glGetFragDataLocation(program, "declared"), 0);
    EXPECT_EQ(glGetFragDataLocation(program, "bound[1]"), 3);
    EXPECT_EQ(glGetFragDataLocation(program, "other"), 1);
    EXPECT_EQ(glGetFragDataLocation(program, "bound[2]"), -1);
    EXPECT_EQ(glGetFragDataIndex(program, "other"), 0);
    glBindFragDataLocation(program, 0, "gl_FragColor");
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindFragDataLocationIndexed(program, 0, 2, "other");
    EXPECT_ERROR(GL_INVALID_VALUE);
    glBindFragDataLocation(program, 3, "other");
    glLinkProgram(program);
    EXPECT(!program_parameter(program, GL_LINK_STATUS));
}

CORE_TEST(uniforms_keep_the_locations_and_units_that_they_declare) {
    GLuint program = use_sources(SQUARE_SHADER,
        "#version 330\n#extension GL_ARB_explicit_uniform_location : require\n"
        "#extension GL_ARB_shading_language_420pack : require\n"
        "layout(location = 4) uniform uvec2 pairs[2]; layout(location = 0) uniform float unused;"
        "layout(binding = 3) uniform sampler2D images[2]; out vec4 color;"
        "void main() { color = texture(images[1], vec2(pairs[1])); }");
    GLuint pair[2] = {0};
    GLint unit = 0;
    EXPECT_EQ(glGetUniformLocation(program, "pairs[1]"), 5);
    glGetUniformiv(program, glGetUniformLocation(program, "images[1]"), &unit);
    EXPECT_EQ(unit, 4);
    glUniform1f(0, 1);
    EXPECT_ERROR(GL_NO_ERROR);
    glUniform2ui(5, 4000000001u, 7);
    glUniform2i(5, 1, 1);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glGetnUniformuivARB(program, 5, 4, pair);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    EXPECT_EQ(pair[0], 0);
    glGetUniformuiv(program, 5, pair);
    EXPECT_EQ(pair[0], 4000000001u);
}

CORE_TEST(feedback_names_parts_of_outputs) {
    static const char *const names[] = {"B.s[1].v", "list[2]", "B.s[0].n", "B.s", "list"};
    GLuint program = use_recording(SHADER(
        struct S { int n; ivec2 v; };
        out B { flat S s[2]; } b;
        flat out int list[3];
        void main() { b.s = S[](S(1, ivec2(2, 3)), S(4, ivec2(5, 6))); list = int[](7, 8, 9); }),
        NULL, NULL, GL_INTERLEAVED_ATTRIBS, 3, names);
    GLuint buffer = record_into(0, 5);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 1);
    glEndTransformFeedback();
    EXPECT_WORDS(buffer, 5, 6, 9, 1, -1);
    char name[16] = "";
    GLsizei size = 0;
    GLenum type = 0;
    glGetTransformFeedbackVarying(program, 0, sizeof name, NULL, &size, &type, name);
    EXPECT(!strcmp(name, names[0]) && size == 1 && type == GL_INT_VEC2);
    glTransformFeedbackVaryings(program, 1, names + 3, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    /* Mesa lets a whole structure be named. */
    if (!on_mesa()) EXPECT(!program_parameter(program, GL_LINK_STATUS));
    glTransformFeedbackVaryings(program, 2, (const char *[]){names[1], names[4]}, GL_SEPARATE_ATTRIBS);
    glLinkProgram(program);
    EXPECT(!program_parameter(program, GL_LINK_STATUS));
}

CORE_TEST(vertices_past_the_maximum_are_dropped_however_they_are_counted) {
    static const char *const recorded[] = {"number"};
    static const struct { int maximum; const char *loop; } cases[] = {
        {3, "i < 6"}, {3, "i < gl_PrimitiveIDIn"}, {20, "i < gl_PrimitiveIDIn"}, {20, "i < 30"}};
    for (int c = 0; c < COUNT(cases); c++) {
        char source[400];
        snprintf(source, sizeof source,
                 "#version 330\nlayout(points) in; layout(points, max_vertices = %d) out; flat out int number;"
                 "void main() { for (int i = 0; %s; i++) if ((i + gl_PrimitiveIDIn) %% 4 != 0) {"
                 "number = 100 * gl_PrimitiveIDIn + i; EmitVertex(); } }", cases[c].maximum, cases[c].loop);
        describe("%s", source);
        GLuint program = use_recording(SQUARE_SHADER, source, NULL, GL_INTERLEAVED_ATTRIBS, 1, recorded);
        EXPECT_EQ(program_parameter(program, GL_GEOMETRY_VERTICES_OUT), cases[c].maximum);
        GLint expected[40 * 20 + 1], count = 0;
        for (int id = 0; id < 40; id++) {
            int end = c == 0 ? 6 : c == 3 ? 30 : id;
            for (int i = 0, emitted = 0; i < end; i++)
                if ((i + id) % 4 != 0 && emitted++ < cases[c].maximum) expected[count++] = 100 * id + i;
        }
        expected[count++] = -1;
        GLuint buffer = record_into(0, COUNT(expected));
        glBeginTransformFeedback(GL_POINTS);
        glDrawArrays(GL_POINTS, 0, 40);
        glEndTransformFeedback();
        EXPECT_BYTES(contents(buffer), expected, 4 * (size_t)count);
    }
}

CORE_TEST(no_binary_is_offered_or_taken) {
    SKIP_ON_MESA("it may have a format");
    GLuint program = use_sources(SQUARE_SHADER, GREEN_SHADER);
    GLint range[2], precision, length = 1;
    GLenum format = 0;
    EXPECT_GET_INTS(GL_NUM_PROGRAM_BINARY_FORMATS, 0);
    EXPECT_EQ(program_parameter(program, GL_PROGRAM_BINARY_LENGTH), 0);
    glGetProgramBinary(program, sizeof range, &length, &format, range);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glProgramBinary(program, format, "", 1);
    EXPECT_ERROR(GL_INVALID_ENUM);
    EXPECT(!program_parameter(program, GL_LINK_STATUS));
    glGetShaderPrecisionFormat(GL_FRAGMENT_SHADER, GL_LOW_FLOAT, range, &precision);
    EXPECT(range[0] == 127 && range[1] == 127 && precision == 23);
}
