/* A Win32 program: lit, extruded letters with raster-positioned labels. It links to the stock opengl32
 * import library. Given a number, it ends after that many frames. */
#include <windows.h>

#include <GL/gl.h>
#include <stdlib.h>
#include <string.h>

enum { LABEL_FONT = 1000, SOLID_FONT = 2000 };
static GLYPHMETRICSFLOAT metrics[128];

static void write_text(GLuint font, const char *text) {
    glListBase(font);
    glCallLists(strlen(text), GL_UNSIGNED_BYTE, text);
}

static void draw(int width, int height, int frame) {
    glViewport(0, 0, width, height);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(-0.4, 0.4, -0.4 * height / width, 0.4 * height / width, 1, 10);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glTranslatef(0, 0, -5.6f);

    glColor3f(1, 1, 1);
    glRasterPos2f(-2.1f, 1.2f);
    write_text(LABEL_FONT, "wglUseFontOutlines, labelled with wglUseFontBitmaps");
    glRasterPos2f(-2.1f, -1.3f);
    write_text(LABEL_FONT, (const char *)glGetString(GL_RENDERER));

    const char *name = "ferrogl";
    float length = 0;
    for (const char *letter = name; *letter; letter++) length += metrics[(int)*letter].gmfCellIncX;
    glRotatef(15, 1, 0, 0);
    glRotatef(abs(frame % 240 - 120) * 0.5f - 30, 0, 1, 0);
    glTranslatef(-length / 2, -0.25f, 0);
    glEnable(GL_LIGHTING);
    write_text(SOLID_FONT, name);
    glDisable(GL_LIGHTING);
}

static LRESULT CALLBACK handle(HWND window, UINT message, WPARAM w, LPARAM l) {
    if (message == WM_CLOSE || message == WM_KEYDOWN) exit(0);
    return DefWindowProcA(window, message, w, l);
}

int main(int argc, char **argv) {
    RegisterClassA(&(WNDCLASSA){.style = CS_OWNDC, .lpfnWndProc = handle, .lpszClassName = "ferrogl"});
    HWND window = CreateWindowA("ferrogl", "ferrogl (any key quits)", WS_OVERLAPPEDWINDOW | WS_VISIBLE, 0, 0, 640, 440,
                                NULL, NULL, NULL, NULL);
    HDC dc = GetDC(window);
    PIXELFORMATDESCRIPTOR wanted = {.nSize = sizeof wanted, .nVersion = 1, .cColorBits = 24, .cDepthBits = 16,
                                    .dwFlags = PFD_DRAW_TO_WINDOW | PFD_SUPPORT_OPENGL | PFD_DOUBLEBUFFER};
    if (!SetPixelFormat(dc, ChoosePixelFormat(dc, &wanted), &wanted) || !wglMakeCurrent(dc, wglCreateContext(dc))) return 1;
    SelectObject(dc, CreateFontA(-16, 0, 0, 0, FW_BOLD, 0, 0, 0, ANSI_CHARSET, OUT_TT_PRECIS, 0, 0, 0, "Tahoma"));
    if (!wglUseFontBitmapsA(dc, 0, 128, LABEL_FONT)) return 1;
    if (!wglUseFontOutlinesA(dc, 'a', 26, SOLID_FONT + 'a', 0.002f, 0.25f, WGL_FONT_POLYGONS, metrics + 'a')) return 1;

    glClearColor(0.10f, 0.12f, 0.17f, 1);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
    glEnable(GL_LIGHT0);
    glLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){0.2f, 0.6f, 1, 0});
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, (GLfloat[]){1, 0.45f, 0.15f, 1});

    for (int frame = 0; argc < 2 || frame < atoi(argv[1]); frame++) {
        for (MSG message; PeekMessageA(&message, NULL, 0, 0, PM_REMOVE);) DispatchMessageA(&message);
        RECT client;
        GetClientRect(window, &client);
        if (client.right && client.bottom) draw(client.right, client.bottom, frame);
        SwapBuffers(dc);
        Sleep(15);
    }
    return 0;
}
