/* KHR_debug, and what ferrogl explains through it. */
#include "scene.h"

static char last[4096];
static int heard;

static void APIENTRY listen(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                            const void *user) {
    (void)source, (void)type, (void)id, (void)severity;
    EXPECT(user == last && (size_t)length == strlen(text));
    snprintf(last, sizeof last, "%s", text);
    heard++;
}

static void start_listening(void) {
    heard = 0, last[0] = 0;
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(listen, last);
}

static void insert(GLuint id, GLenum severity, const char *text) {
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, id, severity, -1, text);
}

TEST(an_error_names_the_call_the_argument_and_the_rule) {
    SKIP_ON_MESA("the words are ours");
    start_listening();
    EXPECT_RAISES(GL_INVALID_ENUM, glDepthFunc(GL_TEXTURE_2D));
    EXPECT_CONTAINS(last, "glDepthFunc: GL_INVALID_ENUM: GL_TEXTURE_2D is not a valid func");
    glNewList(1, GL_COMPILE), glLineWidth(-2), glEndList();
    EXPECT_RAISES(GL_INVALID_VALUE, glCallList(1));
    EXPECT_CONTAINS(last, "glLineWidth: GL_INVALID_VALUE: width is -2, and must be positive");
}

TEST(an_invalid_raster_position_is_explained) {
    SKIP_ON_MESA("it says nothing");
    start_listening();
    glRasterPos2i(0, 3);
    glBitmap(1, 1, 0, 0, 0, 0, (GLubyte[]){0x80});
    EXPECT_CONTAINS(last, "glBitmap: ignored");
    EXPECT_CONTAINS(last, "glRasterPos2i put it at (0, 3, 0, 1), which the view volume's top plane clips");
    EXPECT_CONTAINS(last, "glWindowPos");
    glEnable(GL_CLIP_PLANE2);
    glClipPlane(GL_CLIP_PLANE2, DOUBLES(0, 0, 0, -1));
    glRasterPos2f(0, 0);
    glCopyPixels(0, 0, 1, 1, GL_COLOR);
    EXPECT_CONTAINS(last, "GL_CLIP_PLANE2");
}

TEST(other_calls_that_do_nothing_are_explained) {
    SKIP_ON_MESA("it says nothing");
    start_listening();
    glVertex2f(0, 0);
    EXPECT_CONTAINS(last, "not between glBegin and glEnd");
    glDrawArrays(GL_POINTS, 0, 1);
    EXPECT_CONTAINS(last, "GL_VERTEX_ARRAY is disabled");
    glCallList(7);
    EXPECT_CONTAINS(last, "glCallList: ignored, because list 7 has not been defined");
    glDrawPixels(1, 1, GL_RGB, GL_FLOAT, NULL);
    EXPECT_CONTAINS(last, "glDrawPixels: ignored, because pixels is null");
    GLuint shader = glCreateShader(GL_VERTEX_SHADER), program = glCreateProgram();
    glShaderSource(shader, 1, (const char *[]){"void main() { missing; }"}, NULL), glCompileShader(shader);
    EXPECT_CONTAINS(last, "does not compile: 0:1(15): error: `missing`");
    glAttachShader(program, shader), glLinkProgram(program);
    EXPECT_CONTAINS(last, "does not link");
}

TEST(an_incomplete_texture_is_explained) {
    SKIP_ON_MESA("it says nothing");
    start_listening();
    glEnable(GL_TEXTURE_2D), glBindTexture(GL_TEXTURE_2D, 5), cover(0);
    EXPECT_CONTAINS(last, "texture 5 on unit 0 is incomplete, and so not applied: level 0 is missing");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 8, 2, 0, GL_RGB, GL_FLOAT, NULL);
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RGB8, 4, 1, 0, GL_RGB, GL_FLOAT, NULL), cover(0);
    EXPECT_CONTAINS(last, "GL_NEAREST_MIPMAP_LINEAR needs level 2 to be 2x1x1 of GL_RGB8");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR), cover(0);
    EXPECT_EQ(heard, 2);
}

TEST(controls_filter_messages_within_their_group) {
    start_listening();
    insert(1, GL_DEBUG_SEVERITY_LOW, "quiet at first");
    EXPECT_EQ(heard, 0);
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, 5, "group");
    EXPECT(!strcmp(last, "group"));
    glDebugMessageControl(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, GL_DONT_CARE, 1, (GLuint[]){2}, GL_FALSE);
    insert(2, GL_DEBUG_SEVERITY_HIGH, "filtered"), insert(3, GL_DEBUG_SEVERITY_HIGH, "heard");
    EXPECT_EQ(heard, 2);
    glPopDebugGroup();
    insert(2, GL_DEBUG_SEVERITY_HIGH, "heard again");
    EXPECT_EQ(heard, 4);
    EXPECT_RAISES(GL_STACK_UNDERFLOW, glPopDebugGroup());
}

TEST(without_a_callback_messages_wait_in_the_log) {
    char text[8];
    GLuint ids[2];
    GLsizei lengths[2];
    glEnable(GL_DEBUG_OUTPUT);
    insert(5, GL_DEBUG_SEVERITY_HIGH, "first"), insert(6, GL_DEBUG_SEVERITY_HIGH, "second");
    EXPECT_GET_INTS(GL_DEBUG_LOGGED_MESSAGES, 2);
    EXPECT_EQ(glGetDebugMessageLog(2, sizeof text, NULL, NULL, ids, NULL, lengths, text), 1);
    EXPECT(ids[0] == 5 && lengths[0] == 6 && !strcmp(text, "first"));
    EXPECT_GET_INTS(GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH, 7);
}

TEST(a_label_lasts_as_long_as_its_object) {
    char text[4];
    GLsizei length;
    GLuint buffer = 3;
    EXPECT_RAISES(GL_INVALID_VALUE, glObjectLabel(GL_BUFFER, buffer, -1, "terrain"));
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glObjectLabel(GL_BUFFER, buffer, -1, "terrain");
    glGetObjectLabel(GL_BUFFER, buffer, sizeof text, &length, text);
    EXPECT(length == 3 && !strcmp(text, "ter"));
    glDeleteBuffers(1, &buffer), glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glGetObjectLabel(GL_BUFFER, buffer, 0, &length, NULL);
    EXPECT_EQ(length, 0);
}
