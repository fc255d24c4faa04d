/* Sampler objects. */
#include "lookups.h"

static GLuint new_sampler(GLenum filter) {
    GLuint sampler;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, filter);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, filter);
    return sampler;
}

CORE_TEST(a_sampler_replaces_the_state_and_decides_completeness) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R32F, 2, 1, 0, GL_RED, GL_FLOAT, counting(4));
    EXPECT_FLOATS(look_up("sampler2D", "texture(t, vec2(0.375))"), 0, 0, 0, 1);
    GLuint sampler = new_sampler(GL_LINEAR);
    glBindSampler(0, sampler);
    EXPECT_FLOATS(draw_again(), 4.25);
    glSamplerParameterf(sampler, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    EXPECT_FLOATS(draw_again(), 4);
    EXPECT_GET_INTS(GL_SAMPLER_BINDING, sampler);
    glDeleteSamplers(1, &sampler);
    EXPECT_GET_INTS(GL_SAMPLER_BINDING, 0);
    EXPECT(!glIsSampler(sampler));
    EXPECT_FLOATS(draw_again(), 0, 0, 0, 1);
}

TEST(samplers_serve_the_fixed_functions_and_go_into_lists) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 2, 1, 0, GL_RGB, GL_FLOAT, (GLfloat[]){1, 0, 0, 0, 0, 1});
    glEnable(GL_TEXTURE_2D);
    GLuint sampler = new_sampler(GL_NEAREST);
    glNewList(1, GL_COMPILE);
    glBindSampler(0, sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    glEndList();
    EXPECT_GET_INTS(GL_SAMPLER_BINDING, 0);
    glCallList(1);
    cover();
    EXPECT_PIXEL(5, 5, 0.5, 0, 0.5, 1);
}

CORE_TEST(border_colours_keep_what_was_given) {
    const GLuint whole[4] = {0xFFFFFFFF, 0x80000001, 0, 7};
    GLuint sampler = new_sampler(GL_NEAREST), given[4];
    glSamplerParameterIuiv(sampler, GL_TEXTURE_BORDER_COLOR, whole);
    glGetSamplerParameterIuiv(sampler, GL_TEXTURE_BORDER_COLOR, given);
    EXPECT_BYTES(given, whole, sizeof given);
    glGetSamplerParameterIiv(sampler, GL_TEXTURE_BORDER_COLOR, (GLint *)given);
    EXPECT_BYTES(given, whole, sizeof given);
    glSamplerParameterfv(sampler, GL_TEXTURE_BORDER_COLOR, (GLfloat[]){-3, 0.5f, 9, 2});
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_BORDER);
    glBindSampler(0, sampler);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, 1, 1, 0, GL_RGBA, GL_FLOAT, counting(0));
    EXPECT_FLOATS(look_up("sampler2D", "texture(t, vec2(-1))"), -3, 0.5, 9, 2);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16_SNORM, 1, 1, 0, GL_RGBA, GL_FLOAT, counting(0));
    EXPECT_FLOATS(draw_again(), -1, 0.5, 1, 1);
}

CORE_TEST(bad_names_units_and_parameters_are_refused) {
    GLuint sampler = new_sampler(GL_NEAREST);
    GLint value = -1;
    glBindSampler(0, sampler + 1);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindSampler(1000, sampler);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glGetSamplerParameteriv(0, GL_TEXTURE_WRAP_S, &value);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glSamplerParameteri(sampler, GL_TEXTURE_BASE_LEVEL, 0);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glSamplerParameterf(sampler, GL_TEXTURE_BORDER_COLOR, 0);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glSamplerParameterf(sampler, GL_TEXTURE_MAX_ANISOTROPY, 0.5f);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glGetSamplerParameteriv(sampler, GL_TEXTURE_MAG_FILTER, &value);
    EXPECT_EQ(value, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

CORE_TEST(samplers_take_labels) {
    char label[8];
    GLuint sampler = new_sampler(GL_NEAREST);
    glObjectLabel(GL_SAMPLER, sampler, -1, "sharp");
    glGetObjectLabel(GL_SAMPLER, sampler, sizeof label, NULL, label);
    EXPECT_CONTAINS(label, "sharp");
}
