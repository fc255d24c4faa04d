/* sdl2_wayland RENDERER COMMAND: fills a window, green below and blue above, and runs the command while it shows. */
#include <SDL2/SDL.h>

int main(int argc, char **argv) {
    if (argc != 3 || SDL_Init(SDL_INIT_VIDEO)) return puts(SDL_GetError()), 1;
    SDL_SetHint(SDL_HINT_RENDER_DRIVER, argv[1]);
    SDL_Window *window = SDL_CreateWindow("sdl2", 0, 0, 20, 20, SDL_WINDOW_RESIZABLE | SDL_WINDOW_FULLSCREEN_DESKTOP);
    SDL_Renderer *renderer = SDL_CreateRenderer(window, -1, SDL_RENDERER_ACCELERATED | SDL_RENDERER_PRESENTVSYNC);
    SDL_RendererInfo info;
    if (SDL_GetRendererInfo(renderer, &info)) return puts(SDL_GetError()), 1;
    printf("%s on %s\n", info.name, SDL_GetCurrentVideoDriver());
    SDL_Texture *texture = SDL_CreateTexture(renderer, SDL_PIXELFORMAT_ABGR8888, SDL_TEXTUREACCESS_STATIC, 1, 2);
    SDL_UpdateTexture(texture, NULL, (Uint8[]){0, 0, 255, 255, 0, 255, 0, 255}, 4);
    for (int frame = 0; frame < 5; frame++) {
        SDL_PumpEvents();
        SDL_RenderCopy(renderer, texture, NULL, NULL);
        SDL_RenderPresent(renderer);
    }
    const int status = system(argv[2]);
    SDL_Quit();
    return status != 0;
}
