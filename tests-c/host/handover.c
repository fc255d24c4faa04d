/* Pictures that one thread renders and another uses, through a shared texture (OpenGL 2.1, appendix D). */
#include "host.h"

enum { TEXTURE = 1, ROUNDS = 12 };
static struct canvas *consumer;
static pthread_barrier_t turn;
static GLsync fence;

static void *produce(void *unused) {
    struct canvas *producer = open_canvas(consumer->context);
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, TEXTURE, 0);
    for (int round = 0; round < ROUNDS; round++) {
        draw_stripes(round);
        if (round % 2) glFinish(), fence = NULL;
        else fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), glFlush();
        pthread_barrier_wait(&turn), pthread_barrier_wait(&turn);
    }
    draw_stripes(255);
    glDeleteTextures(1, (GLuint[]){TEXTURE});
    close_canvas(producer);
    return unused;
}

static void draw_texture(void) {
    glBindTexture(GL_TEXTURE_2D, TEXTURE);
    glBegin(GL_TRIANGLES);
    glTexCoord2i(0, 0), glVertex2i(-1, -1), glTexCoord2i(2, 0), glVertex2i(3, -1), glTexCoord2i(0, 2), glVertex2i(-1, 3);
    glEnd();
}

BARE_TEST(a_fence_or_finish_hands_a_picture_over_and_its_maker_may_go) {
    consumer = open_canvas(NULL);
    glBindTexture(GL_TEXTURE_2D, TEXTURE), glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glFinish();
    pthread_barrier_init(&turn, NULL, 2);
    pthread_t thread = start_thread(produce, NULL);
    for (int round = 0; round < ROUNDS; round++) {
        pthread_barrier_wait(&turn);
        if (fence) glWaitSync(fence, 0, GL_TIMEOUT_IGNORED), glDeleteSync(fence);
        draw_texture();
        describe("round %d", round), EXPECT(shows_stripes(consumer, round));
        pthread_barrier_wait(&turn);
    }
    pthread_join(thread, NULL);
    /* The texture is still bound here. Its last picture was never finished, so green may be either. */
    EXPECT(!glIsTexture(TEXTURE));
    glClear(GL_COLOR_BUFFER_BIT), glColor3f(1, 0, 1), glRecti(-1, -1, 1, 1);
    EXPECT(shows_stripes(consumer, 0));
    EXPECT_ERROR(GL_NO_ERROR);
    close_canvas(consumer);
}
