/* What images and queued drawing take of the process's memory. */
#include "host.h"

#include "../sized-formats.h"

#include <malloc.h>
#include <sys/resource.h>

static double address_space(void) {
    unsigned long pages = 0;
    FILE *status = fopen("/proc/self/statm", "r");
    EXPECT(status && fscanf(status, "%lu", &pages) == 1 && !fclose(status));
    return (double)pages * getpagesize();
}

static double peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss / 1024.0;
}

PROCESS_TEST(a_texel_takes_its_own_size) {
    enum { ACROSS = 2000, LAYERS = 10 };
    SKIP_ON_MESA("it pads some formats");
    /* A worker that starts late would reserve a heap of its own between two looks. */
    mallopt(M_ARENA_MAX, 1);
    EXPECT(can_draw(1) && open_canvas(NULL));
    for (int i = 0; i < COUNT(SIZED_FORMATS); i++) {
        describe("format %#x", SIZED_FORMATS[i].name);
        double before = address_space();
        glTexImage3D(GL_TEXTURE_3D, 0, SIZED_FORMATS[i].name, ACROSS, ACROSS, LAYERS, 0, GL_RGBA, GL_FLOAT, NULL);
        EXPECT_NEAR((address_space() - before) / (ACROSS * ACROSS * LAYERS), SIZED_FORMATS[i].bytes, 0.05 * SIZED_FORMATS[i].bytes);
        glTexImage3D(GL_TEXTURE_3D, 0, GL_ALPHA, 0, 0, 0, 0, GL_RGBA, GL_FLOAT, NULL);
    }
}

/* The slivers touch every tile, and a stipple runs through its whole strip. */
PROCESS_TEST(queued_work_is_bounded_for_any_draw) {
    enum { LARGE = 4096, SLIVERS = 20000, STRIP = 6000000 };
    static GLfloat slivers[SLIVERS][6];
    SKIP_ON_MESA("it does not promise this");
    OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), calloc(LARGE * LARGE, 4), GL_UNSIGNED_BYTE, LARGE, LARGE);
    for (int i = 0; i < SLIVERS; i++) memcpy(slivers[i], (GLfloat[]){-1, -1, 1, 1, 1, 0.99999f}, sizeof *slivers);
    GLshort(*strip)[2] = calloc(STRIP, sizeof *strip);
    for (int i = 0; i < STRIP; i++) strip[i][0] = i % 2;
    glRectf(-1, -1, 1, 1), glFinish();
    double before = peak_megabytes();
    glEnableClientState(GL_VERTEX_ARRAY), glVertexPointer(2, GL_FLOAT, 0, slivers);
    glDrawArrays(GL_TRIANGLES, 0, 3 * SLIVERS), glDrawArraysInstancedARB(GL_TRIANGLES, 0, 3, SLIVERS);
    glViewport(0, 0, 2, 2), glEnable(GL_LINE_STIPPLE), glLineStipple(1, 0x5555);
    glVertexPointer(2, GL_SHORT, 0, strip), glDrawArrays(GL_LINE_STRIP, 0, STRIP), glFinish();
    EXPECT_ERROR(GL_NO_ERROR);
    describe("%.0f MB", peak_megabytes() - before);
    EXPECT(peak_megabytes() - before < 100);
}
