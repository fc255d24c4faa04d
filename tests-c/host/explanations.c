/* What FERROGL_DEBUG prints. The setting is read once, so each test sets it in a child that has not used GL. */
#include "../scene.h"

#include <GL/osmesa.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *printed(const char *setting, void (*calls)(void)) {
    static char text[4096];
    int status = -1;
    FILE *file = tmpfile();
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        setenv("FERROGL_DEBUG", setting, 1), dup2(fileno(file), STDERR_FILENO);
        calls();
        _exit(0);
    }
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
    rewind(file);
    text[fread(text, 1, sizeof text - 1, file)] = 0;
    fclose(file);
    return text;
}

/* Exported, but in no header of ours. */
void glMinSampleShading(GLfloat value);

static void make_mistakes(void) {
    static GLuint pixel;
    glClear(GL_COLOR_BUFFER_BIT);
    OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), &pixel, GL_UNSIGNED_BYTE, 1, 1);
    glMinSampleShading(0);
    for (int i = 0; i < 10000; i++) glCullFace(GL_CW);
}

BARE_TEST(each_mistake_is_printed_once_and_then_counted) {
    SKIP_ON_MESA("the setting is ours");
    const char *expected = "ferrogl: glClear: ignored, because this thread has no current context\n"
                           "ferrogl: glMinSampleShading: GL_INVALID_OPERATION: it is beyond OpenGL 3.3 and ferrogl's extensions\n"
                           "ferrogl: glCullFace: GL_INVALID_ENUM: GL_CW is not a valid face\n"
                           "ferrogl: 1000 times so far: glCullFace\n"
                           "ferrogl: 10000 times so far: glCullFace\n";
    const char *text = printed("1", make_mistakes);
    EXPECT_CONTAINS(text, expected);
    EXPECT_EQ(strlen(text), strlen(expected));
}

BARE_TEST(nothing_is_printed_unasked) {
    SKIP_ON_MESA("the setting is ours");
    EXPECT_EQ(strlen(printed("0", make_mistakes)), 0);
}
