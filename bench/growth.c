/* How time and memory grow with the work. Prints Markdown. */
#include <math.h>
#include <unistd.h>

#include "memory.h"
#include "offscreen.h"

static int indices;

/* A lit, depth-tested sheet that fills the target. */
static void make_sheet(long triangles) {
    int side = sqrt(triangles / 2.0) + 0.5, row = side + 1;
    GLuint buffers[2];
    glGenBuffers(2, buffers);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferData(GL_ARRAY_BUFFER, sizeof(float) * 6 * row * row, NULL, GL_STATIC_DRAW);
    float *vertex = glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY);
    for (int i = 0; i < row * row; i++) {
        float x = 2.0f * (i % row) / side - 1, y = 2.0f * (i / row) / side - 1;
        *vertex++ = x / 2, *vertex++ = y / 2, *vertex++ = 0.7f;
        *vertex++ = x, *vertex++ = y, *vertex++ = x * y / 2;
    }
    glUnmapBuffer(GL_ARRAY_BUFFER);
    indices = 6 * side * side;
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof(GLuint) * indices, NULL, GL_STATIC_DRAW);
    GLuint *index = glMapBuffer(GL_ELEMENT_ARRAY_BUFFER, GL_WRITE_ONLY);
    for (int i = 0; i < indices; i++) index[i] = i / 6 / side * row + i / 6 % side + (int[]){0, 1, row, row, 1, row + 1}[i % 6];
    glUnmapBuffer(GL_ELEMENT_ARRAY_BUFFER);
    glInterleavedArrays(GL_N3F_V3F, 0, NULL);
    glEnable(GL_LIGHTING), glEnable(GL_LIGHT0), glEnable(GL_DEPTH_TEST);
}

static void draw(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDrawElements(GL_TRIANGLES, indices, GL_UNSIGNED_INT, NULL);
}

static double milliseconds(long triangles, int width, int height) {
    start_afresh(width, height);
    make_sheet(triangles);
    return 1000 / frames_a_second(draw, 0.5);
}

int main(void) {
    start_afresh(1280, 720);
    make_sheet(2000);
    for (int frames = 1; frames <= 10000; frames++) {
        draw();
        if (frames == 1000 || frames == 10000) printf("Peak memory after %d frames with no flush: %.0f MB\n", frames, peak_kilobytes() / 1024.0);
    }
    glFinish();
    double before = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
    sleep(2);
    printf("Processor time in two idle seconds: %.2f ms\n", 1000 * (seconds_on(CLOCK_PROCESS_CPUTIME_ID) - before));

    puts("\n| Triangles | Pixels | Milliseconds |\n|--:|--:|--:|");
    for (long triangles = 10000; triangles <= 10000000; triangles *= 10)
        printf("| %ld | 1280x720 | %.2f |\n", triangles, milliseconds(triangles, 1280, 720));
    const int sizes[][2] = {{405, 228}, {1280, 720}, {4048, 2277}};
    for (int i = 0; i < 3; i++)
        printf("| 200 | %dx%d | %.3f |\n", sizes[i][0], sizes[i][1], milliseconds(200, sizes[i][0], sizes[i][1]));
    return 0;
}
