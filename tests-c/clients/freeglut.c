/* freeglut and GLU. */
#include "window.h"

#include <GL/freeglut.h>
#include <GL/glx.h>

BARE_TEST(single_and_double_buffered_windows_draw) {
    for (int is_double = 0; is_double < 2; is_double++) {
        glutInit(&(int){1}, (char *[]){"freeglut", NULL});
        glutInitDisplayMode(GLUT_RGBA | GLUT_DEPTH | GLUT_ACCUM | (is_double ? GLUT_DOUBLE : GLUT_SINGLE));
        glutInitWindowPosition(0, 0);
        glutInitWindowSize(WIDTH, HEIGHT);
        glutCreateWindow("freeglut");
        glutDisplayFunc(draw_picture);
        glutMainLoopEvent();
        EXPECT_EQ(glutGet(GLUT_WINDOW_DOUBLEBUFFER), is_double);
        draw_picture();
        glutSwapBuffers();
        expect_picture(glXGetCurrentDisplay(), glXGetCurrentDrawable(), WIDTH, HEIGHT);

        gluOrtho2D(-2, 2, -2, 2);
        gluDisk(gluNewQuadric(), 0, 1, 64, 1);
        EXPECT_NEAR(count_pixels(1, 0, 0, 1), 3.1416 * 16 * 16, 20);
        glutExit();
    }
}
