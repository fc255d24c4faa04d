/* SDL 2, which keeps only a visual's ID and unloads the library between uses. */
#include "window.h"

#include <GL/glx.h>
#include <SDL2/SDL.h>

BARE_TEST(a_context_has_the_buffers_that_were_asked_for) {
    EXPECT_EQ(SDL_Init(SDL_INIT_VIDEO), 0);
    SDL_GL_SetAttribute(SDL_GL_STENCIL_SIZE, 8);
    SDL_Window *window = SDL_CreateWindow("sdl2", 0, 0, WIDTH, HEIGHT, SDL_WINDOW_OPENGL);
    if (!EXPECT(SDL_GL_CreateContext(window))) return;
    EXPECT_GET_INTS(GL_STENCIL_BITS, 8);
    draw_picture();
    SDL_GL_SwapWindow(window);
    expect_picture(glXGetCurrentDisplay(), glXGetCurrentDrawable(), WIDTH, HEIGHT);
    SDL_Quit();
}

BARE_TEST(its_own_renderer_draws_with_shaders) {
    EXPECT_EQ(SDL_Init(SDL_INIT_VIDEO), 0);
    SDL_SetHint(SDL_HINT_RENDER_DRIVER, "opengl");
    SDL_Window *window = SDL_CreateWindow("sdl2", 0, 0, WIDTH, HEIGHT, 0);
    SDL_Renderer *renderer = SDL_CreateRenderer(window, -1, SDL_RENDERER_ACCELERATED);
    if (!EXPECT(renderer)) return;
    SDL_Texture *texture = SDL_CreateTexture(renderer, SDL_PIXELFORMAT_RGB888, SDL_TEXTUREACCESS_STATIC, 2, 2);
    SDL_UpdateTexture(texture, NULL, (Uint32[]){BLUE, BLUE, GREEN, BLUE}, 8);
    SDL_RenderCopy(renderer, texture, NULL, NULL);
    SDL_RenderPresent(renderer);
    expect_picture(glXGetCurrentDisplay(), glXGetCurrentDrawable(), WIDTH, HEIGHT);
    SDL_Quit();
}
