/* Initial values, queries and the attribute stack (OpenGL 2.1, chapter 6). */
#include "scene.h"

static void change_everything(void) {
    glColor4f(RED), glNormal3f(1, 0, 0), glEdgeFlag(GL_FALSE);
    glPointSize(2), glPointParameterf(GL_POINT_SIZE_MIN, 2), glLineWidth(2), glLineStipple(2, 1);
    glCullFace(GL_FRONT), glFrontFace(GL_CW), glPolygonMode(GL_FRONT, GL_LINE), glPolygonOffset(1, 2);
    glShadeModel(GL_FLAT), glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1), glColorMaterial(GL_BACK, GL_EMISSION);
    glProvokingVertex(GL_FIRST_VERTEX_CONVENTION);
    glFogi(GL_FOG_MODE, GL_LINEAR), glFogf(GL_FOG_END, 3);
    glDepthFunc(GL_EQUAL), glDepthMask(GL_FALSE), glClearDepth(0), glClearAccum(1, 0, 0, 0);
    glStencilFunc(GL_LESS, 1, 1), glStencilOp(GL_ZERO, GL_ZERO, GL_ZERO), glClearStencil(1);
    glViewport(1, 1, 1, 1), glDepthRange(1, 0), glMatrixMode(GL_PROJECTION), glScissor(1, 1, 1, 1);
    glAlphaFunc(GL_LESS, 1), glBlendFunc(GL_ZERO, GL_ONE), glBlendEquation(GL_MAX), glBlendColor(RED);
    glLogicOp(GL_XOR), glColorMask(0, 0, 0, 0), glClearColor(RED), glSampleCoverage(0, GL_TRUE);
    glHint(GL_FOG_HINT, GL_NICEST), glMapGrid1f(2, 0, 1), glListBase(1), glPixelZoom(2, 2);
    glActiveTexture(GL_TEXTURE1);
}

static const struct { GLenum name; GLfloat initial; GLbitfield group; } VALUES[] = {
    {GL_CURRENT_NORMAL, 0, GL_CURRENT_BIT},
    {GL_EDGE_FLAG, 1, GL_CURRENT_BIT},
    {GL_POINT_SIZE, 1, GL_POINT_BIT},
    {GL_POINT_SIZE_MIN, 0, GL_POINT_BIT},
    {GL_LINE_WIDTH, 1, GL_LINE_BIT},
    {GL_LINE_STIPPLE_PATTERN, 0xFFFF, GL_LINE_BIT},
    {GL_CULL_FACE_MODE, GL_BACK, GL_POLYGON_BIT},
    {GL_FRONT_FACE, GL_CCW, GL_POLYGON_BIT},
    {GL_POLYGON_MODE, GL_FILL, GL_POLYGON_BIT},
    {GL_POLYGON_OFFSET_UNITS, 0, GL_POLYGON_BIT},
    {GL_SHADE_MODEL, GL_SMOOTH, GL_LIGHTING_BIT},
    {GL_LIGHT_MODEL_TWO_SIDE, 0, GL_LIGHTING_BIT},
    {GL_COLOR_MATERIAL_PARAMETER, GL_AMBIENT_AND_DIFFUSE, GL_LIGHTING_BIT},
    {GL_FOG_MODE, GL_EXP, GL_FOG_BIT},
    {GL_FOG_END, 1, GL_FOG_BIT},
    {GL_DEPTH_FUNC, GL_LESS, GL_DEPTH_BUFFER_BIT},
    {GL_DEPTH_WRITEMASK, 1, GL_DEPTH_BUFFER_BIT},
    {GL_DEPTH_CLEAR_VALUE, 1, GL_DEPTH_BUFFER_BIT},
    {GL_ACCUM_CLEAR_VALUE, 0, GL_ACCUM_BUFFER_BIT},
    {GL_STENCIL_FUNC, GL_ALWAYS, GL_STENCIL_BUFFER_BIT},
    {GL_STENCIL_PASS_DEPTH_FAIL, GL_KEEP, GL_STENCIL_BUFFER_BIT},
    {GL_STENCIL_CLEAR_VALUE, 0, GL_STENCIL_BUFFER_BIT},
    {GL_VIEWPORT, 0, GL_VIEWPORT_BIT},
    {GL_DEPTH_RANGE, 0, GL_VIEWPORT_BIT},
    {GL_MATRIX_MODE, GL_MODELVIEW, GL_TRANSFORM_BIT},
    {GL_SCISSOR_BOX, 0, GL_SCISSOR_BIT},
    {GL_ALPHA_TEST_FUNC, GL_ALWAYS, GL_COLOR_BUFFER_BIT},
    {GL_BLEND_SRC, GL_ONE, GL_COLOR_BUFFER_BIT},
    {GL_BLEND_EQUATION_ALPHA, GL_FUNC_ADD, GL_COLOR_BUFFER_BIT},
    {GL_BLEND_COLOR, 0, GL_COLOR_BUFFER_BIT},
    {GL_LOGIC_OP_MODE, GL_COPY, GL_COLOR_BUFFER_BIT},
    {GL_COLOR_WRITEMASK, 1, GL_COLOR_BUFFER_BIT},
    {GL_COLOR_CLEAR_VALUE, 0, GL_COLOR_BUFFER_BIT},
    {GL_SAMPLE_COVERAGE_VALUE, 1, GL_MULTISAMPLE_BIT},
    {GL_FOG_HINT, GL_DONT_CARE, GL_HINT_BIT},
    {GL_MAP1_GRID_SEGMENTS, 1, GL_EVAL_BIT},
    {GL_LIST_BASE, 0, GL_LIST_BIT},
    {GL_ZOOM_X, 1, GL_PIXEL_MODE_BIT},
    {GL_ACTIVE_TEXTURE, GL_TEXTURE0, GL_TEXTURE_BIT}};

TEST(each_group_restores_its_own_values) {
    SKIP_ON_MESA("an outer pop misses changes that an inner one left");
    for (GLbitfield group = 1; group; group <<= 1) {
        glPushAttrib(GL_ALL_ATTRIB_BITS), glPushAttrib(group);
        change_everything();
        glPopAttrib();
        for (int i = 0; i < COUNT(VALUES); i++) {
            GLfloat values[4];
            describe("%#x after group %#x", VALUES[i].name, group);
            glGetFloatv(VALUES[i].name, values);
            EXPECT_EQ(values[0] == VALUES[i].initial, group == VALUES[i].group);
        }
        glPopAttrib();
    }
}

TEST(each_capability_belongs_to_its_group_and_the_enable_group) {
    static const GLenum capabilities[][2] = {
        {GL_ALPHA_TEST, GL_COLOR_BUFFER_BIT},     {GL_BLEND, GL_COLOR_BUFFER_BIT},
        {GL_COLOR_LOGIC_OP, GL_COLOR_BUFFER_BIT}, {GL_DITHER, GL_COLOR_BUFFER_BIT},
        {GL_DEPTH_TEST, GL_DEPTH_BUFFER_BIT},     {GL_STENCIL_TEST, GL_STENCIL_BUFFER_BIT},
        {GL_SCISSOR_TEST, GL_SCISSOR_BIT},        {GL_FOG, GL_FOG_BIT},
        {GL_LIGHTING, GL_LIGHTING_BIT},           {GL_LIGHT7, GL_LIGHTING_BIT},
        {GL_COLOR_MATERIAL, GL_LIGHTING_BIT},     {GL_NORMALIZE, GL_TRANSFORM_BIT},
        {GL_CLIP_PLANE5, GL_TRANSFORM_BIT},       {GL_POINT_SMOOTH, GL_POINT_BIT},
        {GL_LINE_STIPPLE, GL_LINE_BIT},           {GL_CULL_FACE, GL_POLYGON_BIT},
        {GL_POLYGON_OFFSET_LINE, GL_POLYGON_BIT}, {GL_POLYGON_STIPPLE, GL_POLYGON_BIT},
        {GL_MULTISAMPLE, GL_MULTISAMPLE_BIT},     {GL_AUTO_NORMAL, GL_EVAL_BIT},
        {GL_MAP2_VERTEX_4, GL_EVAL_BIT},          {GL_TEXTURE_GEN_Q, GL_TEXTURE_BIT},
        {GL_TEXTURE_3D, GL_TEXTURE_BIT}};
    glActiveTexture(GL_TEXTURE7);
    for (int i = 0; i < COUNT(capabilities); i++) {
        GLenum capability = capabilities[i][0];
        int initial = capability == GL_DITHER || capability == GL_MULTISAMPLE;
        if (on_mesa() && capability == GL_LIGHT7) continue; /* Mesa does not restore it with GL_ENABLE_BIT. */
        GLbitfield masks[] = {capabilities[i][1], GL_ENABLE_BIT, ~(capabilities[i][1] | GL_ENABLE_BIT)};
        for (int m = 0; m < COUNT(masks); m++) {
            describe("%#x under mask %#x", capability, masks[m]);
            glPushAttrib(masks[m]);
            (initial ? glDisable : glEnable)(capability);
            glPopAttrib();
            EXPECT_EQ(glIsEnabled(capability), m < 2 ? initial : !initial);
            EXPECT_GET_INTS(capability, m < 2 ? initial : !initial);
        }
    }
}

TEST(restored_state_is_drawn_with) {
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    change_everything();
    glEnable(GL_LIGHTING), glEnable(GL_CULL_FACE), solid_texture(0, GL_RGB, FLOATS(RED));
    cover(0);
    glPopAttrib();
    cover(0);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, WHITE);
}

TEST(the_attribute_stack_has_ends) {
    EXPECT_RAISES(GL_STACK_UNDERFLOW, glPopAttrib());
    for (int i = 0; i < get_int(GL_MAX_ATTRIB_STACK_DEPTH); i++) glPushAttrib(0);
    EXPECT_ERROR(GL_NO_ERROR);
    EXPECT_RAISES(GL_STACK_OVERFLOW, glPushAttrib(0));
}

TEST(an_unknown_name_leaves_the_result_alone) {
    GLint value = 77;
    EXPECT_RAISES(GL_INVALID_ENUM, glGetIntegerv(GL_FLOAT, &value));
    EXPECT_EQ(value, 77);
    EXPECT_RAISES(GL_INVALID_ENUM, glIsEnabled(GL_LINE_WIDTH));
    EXPECT(!glGetString(GL_FLOAT));
    EXPECT_ERROR(GL_INVALID_ENUM);
}

TEST(the_extension_string_fits_old_games) {
    SKIP_ON_MESA("its string is longer");
    const char *extensions = (const char *)glGetString(GL_EXTENSIONS);
    EXPECT(strlen(extensions) < 4096);
    EXPECT(strstr(extensions, "GL_ARB_multitexture ") < strstr(extensions, "GL_ARB_sync "));
    EXPECT(!strncmp((const char *)glGetString(GL_RENDERER), "ferrogl", 7));
}
