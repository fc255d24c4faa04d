/* Shader and program objects, uniforms and their errors. */
#include "programs.h"

#define RED "void main() { gl_FragColor = vec4(1, 0, 0, 1); }"

TEST(logs_name_the_place_and_the_cause) {
    char log[256];
    GLsizei length;
    GLuint shader = compile(GL_FRAGMENT_SHADER, "void main() {\r\n  gl_FragColor = missing;\r\n}");
    EXPECT(!shader_parameter(shader, GL_COMPILE_STATUS));
    glGetShaderInfoLog(shader, sizeof log, &length, log);
    EXPECT_CONTAINS(log, "0:2(");
    EXPECT_CONTAINS(log, "): error: `missing");
    EXPECT_EQ(shader_parameter(shader, GL_INFO_LOG_LENGTH), length + 1);
    glGetShaderInfoLog(shader, 3, &length, log);
    EXPECT_BYTES(log, "0:", 3);
    EXPECT_EQ(length, 2);
}

TEST(each_string_may_have_a_byte_order_mark_and_count_its_nul) {
    SKIP_ON_MESA("Mesa refuses a byte-order mark");
    static const char first[] = "\xEF\xBB\xBF#version 120\r", second[] = "\xEF\xBB\xBF/* \xE9 */" RED;
    const char *strings[] = {first, second};
    GLint lengths[] = {sizeof first, sizeof second};
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER), program = glCreateProgram();
    glShaderSource(shader, 2, strings, lengths);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    cover();
    EXPECT_PIXEL(5, 5, 1, 0, 0, 1);
}

TEST(deleted_objects_last_while_they_are_used) {
    GLuint program = use_sources(NULL, RED), shader;
    glGetAttachedShaders(program, 1, NULL, &shader);
    glDeleteShader(shader);
    glDeleteProgram(program);
    EXPECT(shader_parameter(shader, GL_DELETE_STATUS) && program_parameter(program, GL_DELETE_STATUS));
    cover();
    glUseProgram(0);
    EXPECT(!glIsProgram(program) && !glIsShader(shader));
    EXPECT_PIXEL(5, 5, 1, 0, 0, 1);
}

TEST(a_failed_link_leaves_the_program_in_use) {
    GLuint program = use_sources(NULL, RED);
    glAttachShader(program, compile(GL_FRAGMENT_SHADER, RED));
    glLinkProgram(program);
    EXPECT(!program_parameter(program, GL_LINK_STATUS));
    cover();
    EXPECT_PIXEL(5, 5, 1, 0, 0, 1);
    glUseProgram(program);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(names_of_the_wrong_kind_are_refused) {
    GLuint shader = glCreateShader(GL_VERTEX_SHADER), program = glCreateProgram();
    EXPECT_EQ(glCreateShader(GL_TEXTURE_2D), 0);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glShaderSource(program, 1, (const char *[]){(const char *)1}, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glCompileShader(program);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glLinkProgram(shader);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glLinkProgram(shader + program);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glDetachShader(program, shader);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindAttribLocation(program, 1, "gl_Normal");
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(uniforms_keep_their_types_and_elements) {
    GLuint program = use_sources(NULL,
                                 "#version 120\n"
                                 "struct S { bool flag; vec2 pairs[3]; }; uniform S s[2]; uniform mat2x3 m;"
                                 "uniform float given = 0.25; void main() { gl_FragColor ="
                                 " vec4(s[1].pairs[2], float(s[1].flag) * m[1].z, given); }");
    GLint pair = glGetUniformLocation(program, "s[1].pairs[1]"), flag = glGetUniformLocation(program, "s[1].flag");
    GLint matrix = glGetUniformLocation(program, "m");
    GLfloat values[6];
    EXPECT_EQ(glGetUniformLocation(program, "s[1].pairs[3]"), -1);
    EXPECT_EQ(glGetUniformLocation(program, "s[1]"), -1);
    glUniform2fv(pair, 3, (GLfloat[]){9, 9, 0.5, 1, 9, 9});
    glUniform1f(flag, -7);
    glUniformMatrix2x3fv(matrix, 1, GL_TRUE, (GLfloat[]){1, 2, 3, 4, 5, 0.75});
    glGetUniformfv(program, matrix, values);
    EXPECT_FLOATS(values, 1, 3, 5, 2, 4, 0.75);

    glUniform2i(pair, 0, 0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glUniform1fv(flag, 2, (GLfloat[]){0, 0});
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glUniform2fv(pair, -1, values);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glUniform1f(-1, 0);
    cover();
    EXPECT_PIXEL(5, 5, 0.5, 1, 0.75, 0.25);
}

TEST(samplers_of_different_types_cannot_share_a_unit) {
    GLuint program = use_sources(NULL,
                                 "uniform sampler2D a; uniform samplerCube b; void main() {"
                                 " gl_FragColor = texture2D(a, vec2(0)) + textureCube(b, vec3(1)); }");
    GLint b = glGetUniformLocation(program, "b");
    glUniform1i(b, 4096);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glUniform1i(b, 1);
    glValidateProgram(program);
    EXPECT(program_parameter(program, GL_VALIDATE_STATUS));
    glUniform1i(b, 0);
    glValidateProgram(program);
    EXPECT(!program_parameter(program, GL_VALIDATE_STATUS));
    cover();
    EXPECT_ERROR(GL_INVALID_OPERATION);
    EXPECT_PIXEL(5, 5, 0, 0, 0, 0);
}

TEST(attributes_avoid_bound_locations) {
    GLuint program = link_sources("attribute vec4 a, unused; attribute mat3 m; void main() {"
                                  " gl_Position = gl_Vertex + a + vec4(m[0] + m[1] + m[2], 0); }",
                                  NULL);
    glBindAttribLocation(program, 2, "a");
    glLinkProgram(program);
    EXPECT_EQ(glGetAttribLocation(program, "a"), 2);
    EXPECT(glGetAttribLocation(program, "m") >= 3);
    EXPECT_EQ(glGetAttribLocation(program, "unused"), -1);
    EXPECT_EQ(program_parameter(program, GL_ACTIVE_ATTRIBUTES), 3);
}

TEST(a_bad_assembly_program_leaves_the_old_one) {
    use_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0\nMOV result.color, program.local[3];\nEND");
    EXPECT_GET_INTS(GL_PROGRAM_ERROR_POSITION_ARB, -1);
    glProgramLocalParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 3, 0, 1, 0.5, 1);
    cover();
    EXPECT_PIXEL(5, 5, 0, 1, 0.5, 1);
    SKIP_ON_MESA("Mesa counts the position from 1");
    use_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0\nMOV result.color, missing;\nEND");
    EXPECT_ERROR(GL_INVALID_OPERATION);
    EXPECT_GET_INTS(GL_PROGRAM_ERROR_POSITION_ARB, 29);
    EXPECT_CONTAINS(glGetString(GL_PROGRAM_ERROR_STRING_ARB), "0:2(19): error: ");
    glClear(GL_COLOR_BUFFER_BIT);
    cover();
    EXPECT_PIXEL(5, 5, 0, 1, 0.5, 1);
}

TEST(active_variables_are_those_that_the_code_reads) {
    GLuint program = link_sources(PLAIN_VERTEX_SHADER, NULL);
    char name[32];
    GLint size;
    GLenum type;
    glGetActiveAttrib(program, 0, sizeof name, NULL, &size, &type, name);
    EXPECT_CONTAINS(name, "gl_Vertex");
    program = link_sources(NULL, "uniform vec3 a[50], unused; void main() { gl_FragColor = a[24].xyzz; }");
    EXPECT_EQ(program_parameter(program, GL_ACTIVE_UNIFORMS), 1);
    glGetActiveUniform(program, 0, sizeof name, NULL, &size, &type, name);
    EXPECT_EQ(size, 25);
    EXPECT_EQ(glGetUniformLocation(program, "a[25]"), -1);
    EXPECT_EQ(type, GL_FLOAT_VEC3);
}
