/* Which context a program gets, and the settings that change that. */
#include "host.h"

static int bind_context(int profile, int major, int minor) {
    static GLubyte pixel[4];
    const int attributes[] = {OSMESA_PROFILE, profile, OSMESA_CONTEXT_MAJOR_VERSION, major, OSMESA_CONTEXT_MINOR_VERSION, minor, 0};
    OSMesaContext context = OSMesaCreateContextAttribs(attributes, NULL);
    return context && OSMesaMakeCurrent(context, pixel, GL_UNSIGNED_BYTE, 1, 1);
}

static int lists(const char *extension) {
    GLint count = 0;
    glGetIntegerv(GL_NUM_EXTENSIONS, &count);
    while (count--)
        if (!strcmp((const char *)glGetStringi(GL_EXTENSIONS, count), extension)) return 1;
    return 0;
}

PROCESS_TEST(no_version_gives_the_compatibility_profile_and_a_short_string) {
    char whole[8192] = "";
    GLint count = 0;
    open_canvas(NULL);
    EXPECT_CONTAINS(glGetString(GL_VERSION), "3.3 (Compatibility Profile)");
    EXPECT_GET_INTS(GL_CONTEXT_PROFILE_MASK, GL_CONTEXT_COMPATIBILITY_PROFILE_BIT), EXPECT_GET_INTS(GL_CONTEXT_FLAGS, 0);
    glGetIntegerv(GL_NUM_EXTENSIONS, &count);
    for (int i = 0; i < count; i++) strcat(strcat(whole, (const char *)glGetStringi(GL_EXTENSIONS, i)), " ");
    EXPECT(!glGetStringi(GL_EXTENSIONS, count)), EXPECT_ERROR(GL_INVALID_VALUE);
    const char *start = (const char *)glGetString(GL_EXTENSIONS);
    EXPECT(strlen(start) < 4096 && !strncmp(start, whole, strlen(start)) && strstr(start, "GL_KHR_debug "));
    /* MuJoCo names no version, and needs both for exact depths. */
    EXPECT(strstr(start, "GL_ARB_clip_control ") && strstr(start, "GL_ARB_depth_buffer_float "));
    EXPECT(bind_context(OSMESA_COMPAT_PROFILE, 3, 1) && lists("GL_ARB_compatibility"));
    EXPECT(!strcmp((const char *)glGetString(GL_EXTENSIONS), whole));
    EXPECT(!bind_context(OSMESA_CORE_PROFILE, 4, 0));
}

PROCESS_TEST(the_core_profile_refuses_what_it_removed) {
    static const GLenum enables[] = {GL_LIGHTING, GL_ALPHA_TEST, GL_TEXTURE_2D, GL_POINT_SPRITE, GL_VERTEX_ARRAY, GL_LINE_STIPPLE,
                                     GL_COLOR_SUM, GL_VERTEX_PROGRAM_TWO_SIDE, GL_HISTOGRAM};
    static const GLenum queries[] = {GL_MODELVIEW_MATRIX, GL_CURRENT_COLOR, GL_MAX_TEXTURE_COORDS, GL_ACCUM_RED_BITS, GL_RED_BITS,
                                     GL_CLAMP_VERTEX_COLOR, GL_VERTEX_ARRAY_BUFFER_BINDING, GL_FOG_HINT, GL_LIST_BASE};
    GLint values[16];
    EXPECT(bind_context(OSMESA_CORE_PROFILE, 3, 2));
    EXPECT_GET_INTS(GL_MINOR_VERSION, 3), EXPECT_GET_INTS(GL_CONTEXT_PROFILE_MASK, GL_CONTEXT_CORE_PROFILE_BIT);
    EXPECT(lists("GL_EXT_texture_filter_anisotropic") && lists("GL_EXT_texture_compression_s3tc"));
    EXPECT(!lists("GL_ARB_compatibility") && !lists("GL_ARB_imaging") && !lists("GL_ARB_vertex_program"));
    for (int i = 0; i < COUNT(enables); i++) describe("%#x", enables[i]), glEnable(enables[i]), EXPECT_ERROR(GL_INVALID_ENUM);
    for (int i = 0; i < COUNT(queries); i++)
        describe("%#x", queries[i]), glGetIntegerv(queries[i], values), EXPECT_ERROR(GL_INVALID_ENUM);
    EXPECT(!glGetString(GL_EXTENSIONS)), EXPECT_ERROR(GL_INVALID_ENUM);
    glHint(GL_GENERATE_MIPMAP_HINT, GL_NICEST), EXPECT_ERROR(GL_INVALID_ENUM);
    glClear(GL_ACCUM_BUFFER_BIT), EXPECT_ERROR(GL_INVALID_VALUE);
    glBegin(GL_POINTS), EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindFramebuffer(GL_FRAMEBUFFER, 7), EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindRenderbuffer(GL_RENDERBUFFER, 7), EXPECT_ERROR(GL_INVALID_OPERATION);
    glLineWidth(2), EXPECT_ERROR(GL_NO_ERROR);
}

PROCESS_TEST(a_lower_version_hides_what_came_later) {
    setenv("FERROGL_VERSION", "2.1", 1), setenv("MESA_GL_VERSION_OVERRIDE", "4.5", 1);
    EXPECT(!bind_context(OSMESA_CORE_PROFILE, 3, 2) && !bind_context(OSMESA_COMPAT_PROFILE, 3, 0) && can_draw(9));
    open_canvas(NULL);
    EXPECT_CONTAINS(glGetString(GL_VERSION), "2.1 ferrogl"), EXPECT_CONTAINS(glGetString(GL_SHADING_LANGUAGE_VERSION), "1.20");
    const char *extensions = (const char *)glGetString(GL_EXTENSIONS);
    EXPECT(strstr(extensions, "GL_ARB_framebuffer_object ") && !strstr(extensions, "GL_EXT_texture_array "));
    glGetStringi(GL_EXTENSIONS, 0), EXPECT_ERROR(GL_INVALID_OPERATION);
    glEnable(GL_FRAMEBUFFER_SRGB), EXPECT_ERROR(GL_INVALID_ENUM);
}

PROCESS_TEST(a_higher_version_is_granted_and_shaders_may_name_it) {
    const char *source = "#version 410 core\nvoid main() { gl_Position = vec4(0); }";
    GLint compiled = 0;
    setenv("FERROGL_VERSION", "4.1", 1);
    EXPECT(!bind_context(OSMESA_CORE_PROFILE, 4, 2) && bind_context(OSMESA_CORE_PROFILE, 4, 1));
    EXPECT_GET_INTS(GL_MAJOR_VERSION, 4), EXPECT_CONTAINS(glGetString(GL_SHADING_LANGUAGE_VERSION), "4.10");
    GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &source, NULL), glCompileShader(shader), glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    EXPECT(compiled);
    glCreateShader(GL_TESS_CONTROL_SHADER), EXPECT_ERROR(GL_INVALID_ENUM);
}

PROCESS_TEST(mesas_settings_can_make_every_context_forward_compatible) {
    setenv("MESA_GL_VERSION_OVERRIDE", "3.2FC", 1), setenv("MESA_GLSL_VERSION_OVERRIDE", "330", 1);
    unsetenv("FERROGL_THREADS"), setenv("LP_NUM_THREADS", "5", 1);
    open_canvas(NULL);
    EXPECT_CONTAINS(glGetString(GL_VERSION), "3.2 (Core"), EXPECT_CONTAINS(glGetString(GL_SHADING_LANGUAGE_VERSION), "3.30");
    EXPECT_CONTAINS(glGetString(GL_RENDERER), "5 threads");
    EXPECT_GET_INTS(GL_CONTEXT_FLAGS, GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT);
    glLineWidth(2), EXPECT_ERROR(GL_INVALID_VALUE);
}

PROCESS_TEST(or_give_every_context_the_compatibility_profile) {
    setenv("MESA_GL_VERSION_OVERRIDE", "4.5COMPAT", 1);
    EXPECT(bind_context(OSMESA_CORE_PROFILE, 4, 5));
    EXPECT_CONTAINS(glGetString(GL_VERSION), "4.5 (Compatibility");
}
