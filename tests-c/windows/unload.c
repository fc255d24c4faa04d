/* A toolkit frees the DLL while its workers live. This program does not link it. */
#include <windows.h>

#include <GL/osmesa.h>

#define CALL(name) ((__typeof__(&name))(void (*)(void))GetProcAddress(library, #name))

int main(void) {
    static GLubyte pixels[200 * 200][4];
    HMODULE library = LoadLibraryA("opengl32.dll");
    OSMesaContext context = CALL(OSMesaCreateContext)(OSMESA_RGBA, NULL);
    CALL(OSMesaMakeCurrent)(context, pixels, GL_UNSIGNED_BYTE, 200, 200);
    CALL(glRectf)(-1, -1, 1, 1), CALL(glFinish)(), CALL(OSMesaDestroyContext)(context);
    return !(pixels[0][0] == 255 && FreeLibrary(library) && GetModuleHandleA("opengl32.dll") == library);
}
