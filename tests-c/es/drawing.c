/* Programs, vertices and queries in OpenGL ES, and the extensions of its shading language. */
#include "es.h"

ES_TEST(it_says_what_it_is) {
    EXPECT_CONTAINS(glGetString(GL_VERSION), "OpenGL ES 3.");
    EXPECT_CONTAINS(glGetString(GL_SHADING_LANGUAGE_VERSION), "OpenGL ES GLSL ES 3.");
    EXPECT_CONTAINS(glGetString(GL_EXTENSIONS), "GL_EXT_unpack_subimage ");
    EXPECT(!strstr((const char *)glGetString(GL_EXTENSIONS), "GL_ARB_"));
    EXPECT(!shader_parameter(compile(GL_VERTEX_SHADER, "#version 110\nvoid main() {}"), GL_COMPILE_STATUS));
}

ES_TEST(a_program_has_one_shader_of_each_stage) {
    GLuint program = link_sources(VERTEX_100, NULL);
    EXPECT(!program_parameter(program, GL_LINK_STATUS));
    glAttachShader(program, compile(GL_VERTEX_SHADER, VERTEX_100));
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

ES_TEST(points_take_their_size_from_the_shader) {
    use_sources("void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 6.; }", "void main() { gl_FragColor = vec4(1); }");
    glDrawArrays(GL_POINTS, 0, 1);
    EXPECT_EQ(count_pixels(1, 1, 1, 1), 36);
}

ES_TEST(only_the_default_vertex_array_reads_client_memory) {
    static const GLushort halves[] = {0xBC00, 0xBC00, 0x4200, 0xBC00, 0xBC00, 0x4200};
    use_fragment(NULL, "void main() { gl_FragColor = vec4(1); }");
    glVertexAttribPointer(0, 2, GL_HALF_FLOAT_OES, GL_FALSE, 0, halves);
    glEnableVertexAttribArray(0);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, "\0\1\2");
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 1, 1, 1, 1);
    GLuint array;
    FUNCTION(PFNGLGENVERTEXARRAYSOESPROC, "glGenVertexArraysOES")(1, &array);
    glBindVertexArray(array);
    glVertexAttribPointer(0, 2, GL_HALF_FLOAT, GL_FALSE, 0, halves);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

ES_TEST(names_need_no_generating_but_those_of_queries) {
    glBindTexture(GL_TEXTURE_2D, 77), glBindBuffer(GL_ARRAY_BUFFER, 77), glBindFramebuffer(GL_FRAMEBUFFER, 77);
    EXPECT(glIsTexture(77) && glIsBuffer(77) && glIsFramebuffer(77));
    glBeginQuery(GL_ANY_SAMPLES_PASSED, 77);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

ES_TEST(feedback_records_only_what_it_can_count_and_hold) {
    SKIP_ON_MESA("it has geometry shaders, which lift these rules");
    GLuint program = use_sources(VERTEX_300, "#version 300 es\nvoid main() {}");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"place"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 1);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 5 * 2 * sizeof(GLfloat), NULL, GL_STREAM_READ);
    glBeginTransformFeedback(GL_TRIANGLES);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4), EXPECT_ERROR(GL_INVALID_OPERATION);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, "\0\1\2"), EXPECT_ERROR(GL_INVALID_OPERATION);
    fill(), EXPECT_ERROR(GL_NO_ERROR);
    fill(), EXPECT_ERROR(GL_INVALID_OPERATION);
    glEndTransformFeedback();
    const GLfloat *recorded = glMapBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 24, GL_MAP_READ_BIT);
    if (EXPECT(recorded)) EXPECT_FLOATS(recorded, 0, 0, 2, 0, 0, 2);
}

/* The shader needs the extension, and fills the viewport with it. */
static void fill_with(const char *extension, const char *code) {
    char source[512];
    describe("%s", extension);
    snprintf(source, sizeof source, "precision highp float; varying vec2 place; %s", code);
    EXPECT(!shader_parameter(compile(GL_FRAGMENT_SHADER, source), GL_COMPILE_STATUS));
    use_fragment(extension, code);
    fill();
}

ES_TEST(derivatives) {
    fill_with("GL_OES_standard_derivatives", "void main() { gl_FragColor = vec4(32. * dFdx(place), 16. * fwidth(place.y), 1); }");
    EXPECT_PIXEL(9, 9, .5, 0, .25, 1);
}

ES_TEST(fragment_depth) {
    glClearDepthf(.25), glClear(GL_DEPTH_BUFFER_BIT), glEnable(GL_DEPTH_TEST);
    fill_with("GL_EXT_frag_depth", "void main() { gl_FragColor = vec4(1); gl_FragDepthEXT = place.x; }");
    EXPECT_EQ(count_pixels(1, 1, 1, 1), WIDTH / 4 * HEIGHT);
}

ES_TEST(explicit_levels_and_gradients) {
    SKIP_ON_MESA("Mesa 22 lacks the extension");
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[8]){0});
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "\0\x80\0\x80");
    fill_with("GL_EXT_shader_texture_lod", "uniform sampler2D image; void main() {"
              "gl_FragColor = texture2DLodEXT(image, place, 1.) + texture2DGradEXT(image, place, vec2(1, 0), vec2(0)); }");
    EXPECT_PIXEL(9, 9, GREEN);
}

ES_TEST(volumes) {
    new_texture(GL_TEXTURE_3D);
    FUNCTION(PFNGLTEXIMAGE3DOESPROC, "glTexImage3DOES")(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, "\xFF\0\0\xFF\0\0\xFF\xFF");
    fill_with("GL_OES_texture_3D", "uniform lowp sampler3D image; void main() { gl_FragColor = texture3D(image, place.yyx); }");
    EXPECT_PIXEL(0, 0, RED);
    EXPECT_PIXEL(WIDTH - 1, 0, BLUE);
}

ES_TEST(a_second_source_of_blending) {
    glEnable(GL_BLEND), glBlendFunc(GL_SRC1_COLOR_EXT, GL_ZERO);
    fill_with("GL_EXT_blend_func_extended", "void main() { gl_FragColor = vec4(1); gl_SecondaryFragColorEXT = vec4(0, .5, 1, 1); }");
    EXPECT_PIXEL(9, 9, 0, .5, 1, 1);
    use_sources(VERTEX_300, "#version 300 es\n#extension GL_EXT_blend_func_extended : require\nprecision lowp float;"
                "layout(location = 0) out vec4 a; layout(location = 0, index = 1) out vec4 b; void main() { a = vec4(.5); b = vec4(1, 0, 0, 1); }");
    fill();
    EXPECT_PIXEL(9, 9, .5, 0, 0, .5);
}

ES_TEST(several_draw_buffers) {
    new_framebuffer(), attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0), attach_renderbuffer(GL_COLOR_ATTACHMENT1, GL_RGBA8, 0);
    FUNCTION(PFNGLDRAWBUFFERSEXTPROC, "glDrawBuffersEXT")(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    use_fragment("GL_EXT_draw_buffers", "void main() { gl_FragData[0] = vec4(1, 0, 0, 1); gl_FragData[1] = vec4(0, 1, 0, 1); }");
    fill();
    EXPECT_PIXEL(9, 9, RED);
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    EXPECT_PIXEL(9, 9, GREEN);
}

ES_TEST(instances) {
    use_sources("#extension GL_EXT_draw_instanced : require\n"
                "void main() { gl_Position = vec4(float(gl_InstanceIDEXT) * .25, 0, 0, 1); gl_PointSize = 2.; }",
                "void main() { gl_FragColor = vec4(1); }");
    FUNCTION(PFNGLDRAWARRAYSINSTANCEDEXTPROC, "glDrawArraysInstancedEXT")(GL_POINTS, 0, 1, 3);
    EXPECT_EQ(count_pixels(1, 1, 1, 1), 3 * 4);
}

ES_TEST(wide_points_are_cut_to_the_viewport_and_never_pop) {
    use_sources("attribute vec4 at; void main() { gl_Position = at; gl_PointSize = 8.; }", "void main() { gl_FragColor = vec4(1); }");
    glViewport(16, 16, 32, 32);
    /* The centre is one pixel beyond the right side. */
    glVertexAttrib2f(0, 17 / 16.f, 0);
    glDrawArrays(GL_POINTS, 0, 1);
    EXPECT_RECT(45, 28, 3, 8, 1, 1, 1, 1);
    EXPECT_EQ(count_pixels(1, 1, 1, 1), 3 * 8);
}

ES_TEST(a_context_says_whether_its_access_is_robust) {
    EXPECT_GET_INTS(GL_CONTEXT_ROBUST_ACCESS_EXT, GL_FALSE);
    const EGLint robust[] = {EGL_CONTEXT_CLIENT_VERSION, 2, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE, EGL_NONE};
    EXPECT(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, robust)));
    EXPECT_GET_INTS(GL_CONTEXT_ROBUST_ACCESS_EXT, GL_TRUE);
    EXPECT_EQ(FUNCTION(PFNGLGETGRAPHICSRESETSTATUSEXTPROC, "glGetGraphicsResetStatusEXT")(), GL_NO_ERROR);
}

ES_TEST(a_whole_buffer_is_mapped_only_for_writing) {
    PFNGLMAPBUFFEROESPROC map = FUNCTION(PFNGLMAPBUFFEROESPROC, "glMapBufferOES");
    glBindBuffer(GL_ARRAY_BUFFER, 1), glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STATIC_DRAW);
    EXPECT(!map(GL_ARRAY_BUFFER, GL_WRITE_ONLY_OES - 1));
    EXPECT_ERROR(GL_INVALID_ENUM);
    EXPECT(map(GL_ARRAY_BUFFER, GL_WRITE_ONLY_OES));
}

ES_TEST(queries_of_desktop_state_are_those_that_mesa_has) {
    GLint value = -1;
    glGetIntegerv(0x0D32 /* GL_MAX_CLIP_PLANES */, &value), EXPECT_ERROR(GL_NO_ERROR);
    if (!on_mesa()) glGetIntegerv(0x821E /* GL_CONTEXT_FLAGS, from ES 3.2 on */, &value), EXPECT_ERROR(GL_INVALID_ENUM);
}

ES_TEST(outputs_need_no_locations_where_the_program_can_bind_them) {
    use_sources(VERTEX_300, "#version 300 es\n#extension GL_EXT_blend_func_extended : require\n"
                            "out lowp vec4 first, second; void main() { first = vec4(0, 1, 0, 1), second = vec4(1); }");
    fill();
    EXPECT_PIXEL(9, 9, 0, 1, 0, 1);
}

ES_TEST(even_unused_attributes_share_no_location) {
    GLuint program = use_sources("#version 300 es\nin float a, b; void main() { gl_Position = vec4(0); }", "#version 300 es\nvoid main() {}");
    glBindAttribLocation(program, 3, "a"), glBindAttribLocation(program, 3, "b");
    glLinkProgram(program);
    GLint is_linked = -1;
    glGetProgramiv(program, GL_LINK_STATUS, &is_linked), EXPECT_EQ(is_linked, GL_FALSE);
}
