/* libepoxy, which probes for the window system and takes old functions with dlsym. */
#include <epoxy/glx.h>

#include "loader.h"

BARE_TEST(it_finds_the_versions_and_their_functions) {
    Display *display = XOpenDisplay(NULL);
    Window window = make_window_current(display);
    EXPECT(epoxy_is_desktop_gl() && epoxy_gl_version() >= 21 && epoxy_glx_version(display, 0) == 14);
    draw_with_loaded_functions(display, window);
}
