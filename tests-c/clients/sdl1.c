/* SDL 1.2, which uses two connections and asks for DirectColor first. */
#include "window.h"

#include <GL/glx.h>
#include <SDL/SDL.h>

BARE_TEST(it_draws_with_swap_control) {
    EXPECT_EQ(SDL_Init(SDL_INIT_VIDEO), 0);
    SDL_GL_SetAttribute(SDL_GL_DOUBLEBUFFER, 1);
    /* Mesa's software renderer answers this with a fatal X error. */
    if (!on_mesa()) SDL_GL_SetAttribute(SDL_GL_SWAP_CONTROL, 1);
    if (!EXPECT(SDL_SetVideoMode(WIDTH, HEIGHT, 0, SDL_OPENGL))) return;
    draw_picture();
    SDL_GL_SwapBuffers();
    expect_picture(glXGetCurrentDisplay(), glXGetCurrentDrawable(), WIDTH, HEIGHT);
    SDL_Quit();
}
