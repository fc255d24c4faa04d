/* A GLUT program: a teapot with a stencilled shadow and a reflection, on a floor that fades into fog. */
#include <GL/glut.h>
#include <stdlib.h>

static const GLfloat haze[] = {0.10f, 0.12f, 0.17f, 1}, sun[] = {-0.7f, 1, 0.5f, 0};
static int frame;

static void teapot(void) {
    glPushMatrix();
    glTranslatef(0, 0.75f, 0);
    glRotatef(frame * 0.6f - 25, 0, 1, 0);
    glutSolidTeapot(1);
    glPopMatrix();
}

static void lit_teapot(void) {
    glLightfv(GL_LIGHT0, GL_POSITION, sun);
    glEnable(GL_LIGHTING);
    teapot();
    glDisable(GL_LIGHTING);
}

static void floor_tiles(void) {
    glBegin(GL_QUADS);
    for (int x = -20; x < 20; x++)
        for (int z = -20; z < 8; z++) {
            float shade = (x + z) & 1 ? 0.28f : 0.78f;
            glColor4f(shade, shade, shade * 1.08f, 0.75f);
            glVertex3i(x, 0, z), glVertex3i(x, 0, z + 1), glVertex3i(x + 1, 0, z + 1), glVertex3i(x + 1, 0, z);
        }
    glEnd();
}

/* The stencil buffer darkens each pixel once, however many faces are flattened onto it. */
static void shadow(void) {
    const GLfloat flatten[] = {1, 0, 0, 0, -sun[0], 0, -sun[2], 0, 0, 0, 1, 0, 0, 0, 0, 1};
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_EQUAL, 0, 1);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    glColor4f(0, 0, 0, 0.5f);
    glPushMatrix();
    glMultMatrixf(flatten);
    teapot();
    glPopMatrix();
    glDisable(GL_STENCIL_TEST);
}

static void display(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glLoadIdentity();
    gluLookAt(0, 2.4, 5.6, 0, 0.55, 0, 0, 1, 0);
    glEnable(GL_DEPTH_TEST);
    glPushMatrix();
    glScalef(1, -1, 1);
    lit_teapot();
    glPopMatrix();

    glDisable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    floor_tiles();
    shadow();
    glDisable(GL_BLEND);
    glEnable(GL_DEPTH_TEST);
    lit_teapot();

    glColor3f(1, 1, 1);
    glRasterPos3f(0, 1.8f, 0);
    const char *name = (const char *)glGetString(GL_RENDERER);
    glBitmap(0, 0, 0, 0, -glutBitmapLength(GLUT_BITMAP_HELVETICA_18, (const unsigned char *)name) / 2, 0, NULL);
    while (*name) glutBitmapCharacter(GLUT_BITMAP_HELVETICA_18, *name++);
    glutSwapBuffers();
}

static void reshape(int width, int height) {
    glViewport(0, 0, width, height);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    gluPerspective(36, (double)width / height, 1, 40);
    glMatrixMode(GL_MODELVIEW);
}

static void tick(int next) {
    frame = next;
    glutPostRedisplay();
    glutTimerFunc(16, tick, next + 1);
}

static void quit(unsigned char key, int x, int y) { (void)key, (void)x, (void)y, exit(0); }

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE | GLUT_DEPTH | GLUT_STENCIL | GLUT_MULTISAMPLE);
    glutInitWindowSize(800, 500);
    glutCreateWindow("ferrogl: teapot (any key quits)");
    glutDisplayFunc(display);
    glutReshapeFunc(reshape);
    glutKeyboardFunc(quit);

    glClearColor(haze[0], haze[1], haze[2], 1);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glFogf(GL_FOG_START, 6);
    glFogf(GL_FOG_END, 13);
    glFogfv(GL_FOG_COLOR, haze);
    glEnable(GL_LIGHT0);
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, (GLfloat[]){0.90f, 0.36f, 0.14f, 1});
    glMaterialfv(GL_FRONT, GL_SPECULAR, (GLfloat[]){0.8f, 0.75f, 0.65f, 1});
    glMaterialf(GL_FRONT, GL_SHININESS, 40);

    tick(0);
    glutMainLoop();
    return 0;
}
