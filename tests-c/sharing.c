/* Lists, textures and buffer objects that several contexts and threads use at once. */
#include "scene.h"

#include <GL/osmesa.h>
#include <pthread.h>

enum { THREADS = 4, ROUNDS = 100, LIST = 1, BUFFER = 1, TEXTURE = 1 };
static const GLfloat HALVES[2][8] = {{-1, -1, 0, -1, 0, 1, -1, 1}, {0, -1, 1, -1, 1, 1, 0, 1}};

struct worker {
    pthread_t thread;
    OSMesaContext context;
    void (*work)(struct worker *);
    int wrong_pictures;
    GLubyte pixels[WIDTH * HEIGHT][4];
};

static void *run(void *argument) {
    struct worker *worker = argument;
    OSMesaMakeCurrent(worker->context, worker->pixels, GL_UNSIGNED_BYTE, WIDTH, HEIGHT);
    worker->work(worker);
    glFinish();
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    return NULL;
}

static void start(struct worker *worker, void (*work)(struct worker *)) {
    worker->context = OSMesaCreateContext(OSMESA_RGBA, OSMesaGetCurrentContext());
    worker->work = work;
    pthread_create(&worker->thread, NULL, run, worker);
}

static void join(struct worker *worker) {
    pthread_join(worker->thread, NULL);
    OSMesaDestroyContext(worker->context);
}

static void define_half(int half) {
    glBindBuffer(GL_ARRAY_BUFFER, BUFFER);
    glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof *HALVES, HALVES[half]);
    glNewList(LIST, GL_COMPILE), glRectfv(HALVES[half], HALVES[half] + 4), glEndList();
}

static void use_buffer(void) {
    glBindBuffer(GL_ARRAY_BUFFER, BUFFER);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
}

static void create_objects(void) {
    use_buffer();
    glBufferData(GL_ARRAY_BUFFER, sizeof *HALVES, NULL, GL_DYNAMIC_DRAW);
    define_half(0);
}

static void change_and_delete(struct worker *worker) {
    (void)worker;
    define_half(1);
    glDeleteBuffers(1, (GLuint[]){BUFFER}), glDeleteLists(LIST, 1);
}

TEST(a_bound_buffer_outlives_its_deletion_elsewhere) {
    static struct worker other;
    SKIP_ON_MESA("it needs a flush between the contexts");
    create_objects();
    glColor4f(RED), glDrawArrays(GL_QUADS, 0, 4);
    start(&other, change_and_delete), join(&other);
    EXPECT(!glIsBuffer(BUFFER) && !glIsList(LIST));
    glColor4f(GREEN), glDrawArrays(GL_QUADS, 0, 4);
    EXPECT_RECT(0, 0, WIDTH / 2, HEIGHT, RED);
    EXPECT_RECT(WIDTH / 2, 0, WIDTH / 2, HEIGHT, GREEN);
}

static void define_texture(const GLfloat color[4]) {
    glBindTexture(GL_TEXTURE_2D, TEXTURE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_FLOAT, color);
}

static void make_texture_incomplete(struct worker *worker) {
    (void)worker;
    glBindTexture(GL_TEXTURE_2D, TEXTURE), glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
}

static void replace_texture(struct worker *worker) {
    (void)worker;
    glDeleteTextures(1, (GLuint[]){TEXTURE}), define_texture((GLfloat[]){GREEN});
}

/* Draws the right half with a red texture, before and after another context's change. */
static void draw_around(void (*change)(struct worker *)) {
    static struct worker other;
    define_texture((GLfloat[]){RED}), glEnable(GL_TEXTURE_2D), glFinish();
    glRectfv(HALVES[1], HALVES[1] + 4);
    start(&other, change), join(&other);
    glBindTexture(GL_TEXTURE_2D, TEXTURE), glRectfv(HALVES[1], HALVES[1] + 4);
}

TEST(binding_again_shows_a_change_made_elsewhere) {
    SKIP_ON_MESA("it needs a flush between the contexts");
    draw_around(make_texture_incomplete);
    EXPECT_RECT(WIDTH / 2, 0, WIDTH / 2, HEIGHT, WHITE);
}

TEST(binding_again_finds_a_new_texture_of_the_same_name) {
    draw_around(replace_texture);
    EXPECT_RECT(WIDTH / 2, 0, WIDTH / 2, HEIGHT, GREEN);
}

static void draw_halves(struct worker *worker) {
    use_buffer();
    for (int round = 0; round < ROUNDS; round++) {
        int covered = 0;
        define_half(round / 2 % 2);
        glClear(GL_COLOR_BUFFER_BIT);
        round % 2 ? glCallList(LIST) : glDrawArrays(GL_QUADS, 0, 4);
        glFinish();
        for (int i = 0; i < WIDTH * HEIGHT; i++) covered += worker->pixels[i][0] == 255;
        worker->wrong_pictures += covered != WIDTH * HEIGHT / 2;
    }
}

TEST(each_draw_sees_one_whole_version_of_an_object) {
    static struct worker workers[THREADS];
    SKIP_ON_MESA("it does not promise this");
    create_objects();
    for (int i = 0; i < THREADS; i++) start(workers + i, draw_halves);
    for (int i = 0; i < THREADS; i++) join(workers + i), EXPECT_EQ(workers[i].wrong_pictures, 0);
}
