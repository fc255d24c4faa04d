/* OSMesa: drawing into the caller's memory. */
#include "harness.h"

TEST(a_new_context_covers_its_buffer) {
    EXPECT_GET_INTS(GL_VIEWPORT, 0, 0, WIDTH, HEIGHT);
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 1, 0, 0, 1);
    EXPECT_GET_FLOATS(GL_COLOR_CLEAR_VALUE, 1, 0, 0, 1);
}
