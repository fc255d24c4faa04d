/* GLFW 3, which opens libGLX.so.0 or libEGL.so.1 by name. */
#include "window.h"

#define GLFW_EXPOSE_NATIVE_X11
#include <GLFW/glfw3.h>
#include <GLFW/glfw3native.h>

BARE_TEST(it_steps_down_to_a_version_that_exists_and_draws) {
    static const int apis[] = {GLFW_NATIVE_CONTEXT_API, GLFW_EGL_CONTEXT_API};
    for (int i = 0; i < COUNT(apis); i++) {
        EXPECT(glfwInit());
        glfwWindowHint(GLFW_CONTEXT_CREATION_API, apis[i]);
        GLFWwindow *window = NULL;
        /* Mesa would grant a version that lacks glRectf. */
        for (int major = on_mesa() ? 2 : 4; major > 1 && !window; major--) {
            glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, major);
            window = glfwCreateWindow(WIDTH, HEIGHT, "glfw", NULL, NULL);
        }
        if (!EXPECT(window)) return;
        glfwMakeContextCurrent(window);
        glfwSwapInterval(1);
        draw_picture();
        glfwSwapBuffers(window);
        expect_picture(glfwGetX11Display(), glfwGetX11Window(window), WIDTH, HEIGHT);
        glfwTerminate();
    }
}
