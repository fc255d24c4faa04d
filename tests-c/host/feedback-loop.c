/* The same calls give the same bytes even where the specification leaves them undefined. */
#include "host.h"

static unsigned draw_what_is_sampled(const char *threads) {
    int ends[2];
    unsigned hash = 1, seed = 1;
    EXPECT(!pipe(ends));
    if (!fork()) {
        setenv("FERROGL_THREADS", threads, 1);
        struct canvas *canvas = open_canvas(NULL);
        glBindTexture(GL_TEXTURE_2D, 1), glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glBindFramebuffer(GL_FRAMEBUFFER, 1), glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
        glClearColor(1, 1, 1, 1), glClear(GL_COLOR_BUFFER_BIT), glEnable(GL_TEXTURE_2D);
        for (int i = 0; i < 400000; i++) {
            float x = rand_r(&seed) % 2000 / 1000.f - 1, y = rand_r(&seed) % 2000 / 1000.f - 1;
            glColor3ub(200 + i % 50, 255, 255), glTexCoord2f(x, y), glRectf(x, y, x + 0.02f, y + 0.02f);
            if (i % 150000 == 0) glFlush();
        }
        glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, canvas->pixels);
        for (int i = 0; i < SIDE * SIDE; i++) hash = hash * 31 + canvas->pixels[i][0];
        _exit(write(ends[1], &hash, sizeof hash) != sizeof hash);
    }
    close(ends[1]);
    EXPECT_EQ(read(ends[0], &hash, sizeof hash), sizeof hash);
    close(ends[0]), wait(NULL);
    return hash;
}

BARE_TEST(draws_that_sample_their_target_give_the_same_bytes_on_any_threads) {
    SKIP_ON_MESA("it does not promise this");
    unsigned alone = draw_what_is_sampled("1");
    EXPECT_EQ(draw_what_is_sampled("2"), alone);
    EXPECT_EQ(draw_what_is_sampled("5"), alone);
}
