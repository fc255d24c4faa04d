/* Timer queries and conditional rendering (OpenGL 3.3, sections 2.15 and 5.1). */
#include "stages.h"

TEST(a_condition_drops_drawing_and_clears_if_no_sample_passed) {
    for (int passes = 0; passes < 2; passes++) {
        GLuint query = begin_query(GL_ANY_SAMPLES_PASSED);
        glRectf(0, 0, (GLfloat)passes, 1);
        glEndQuery(GL_ANY_SAMPLES_PASSED);
        glClearColor(0, 0, 0, 0), glClear(GL_COLOR_BUFFER_BIT);
        glBeginConditionalRender(query, GL_QUERY_WAIT);
        glClearColor(0, 1, 0, 1), glClear(GL_COLOR_BUFFER_BIT);
        glRectf(-1, -1, 0, 1);
        glEndConditionalRender();
        EXPECT_PIXEL(0, 0, passes, passes, passes, passes);
        EXPECT_PIXEL(WIDTH - 1, 0, 0, passes, 0, passes);
    }
}

TEST(a_condition_needs_an_occlusion_query_that_has_ended) {
    GLuint samples = begin_query(GL_SAMPLES_PASSED), primitives = begin_query(GL_PRIMITIVES_GENERATED);
    glEndQuery(GL_PRIMITIVES_GENERATED);
    const GLuint names[] = {samples, primitives, 99};
    for (int i = 0; i < 3; i++) {
        glBeginConditionalRender(names[i], GL_QUERY_NO_WAIT);
        EXPECT_ERROR(i < 2 ? GL_INVALID_OPERATION : GL_INVALID_VALUE);
    }
    glEndQuery(GL_SAMPLES_PASSED);
    glEndConditionalRender();
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(times_come_in_the_order_of_the_commands) {
    SKIP_ON_MESA("its libOSMesa does not export glQueryCounter");
    GLuint stamps[2];
    GLint64 before, after;
    glGenQueries(2, stamps);
    glGetInteger64v(GL_TIMESTAMP, &before);
    glQueryCounter(stamps[0], GL_TIMESTAMP);
    GLuint elapsed = begin_query(GL_TIME_ELAPSED);
    cover();
    glQueryCounter(elapsed, GL_TIMESTAMP);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glEndQuery(GL_TIME_ELAPSED);
    glQueryCounter(stamps[1], GL_TIMESTAMP);
    GLuint64 first, last;
    glGetQueryObjectui64v(stamps[0], GL_QUERY_RESULT, &first), glGetQueryObjectui64v(stamps[1], GL_QUERY_RESULT, &last);
    glGetInteger64v(GL_TIMESTAMP, &after);
    EXPECT((GLuint64)before <= first && first < last && last <= (GLuint64)after);
    EXPECT(query_result(elapsed) > 0 && query_result(elapsed) <= last - first);
}
