/* The rendering threads: none needed, none busy when idle, and none taking the host's signals. */
#include "host.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <sys/resource.h>

static int count_threads(void) {
#ifdef EMULATED
    /* One is QEMU's own. */
    return count_entries("/proc/self/task") - 1;
#else
    return count_entries("/proc/self/task");
#endif
}

static int threads_allowed = INT_MAX, threads_refused;

/* The library's calls come here too. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *argument) {
    if (threads_allowed-- <= 0) return threads_refused++, EAGAIN;
    return ((__typeof__(&pthread_create))dlsym(RTLD_NEXT, "pthread_create"))(thread, attributes, body, argument);
}

static void draw_with_at_most(int workers) {
    threads_allowed = workers;
    EXPECT(can_draw(10) && can_draw(20));
    EXPECT(threads_refused > 0);
    EXPECT_EQ(count_threads(), 1 + workers);
}

PROCESS_TEST(the_caller_renders_alone_if_no_thread_starts) { draw_with_at_most(0); }
PROCESS_TEST(fewer_threads_than_wanted_do_all_the_work) { draw_with_at_most(1); }

PROCESS_TEST(one_thread_means_no_workers) {
    setenv("FERROGL_THREADS", "1", 1);
    EXPECT(can_draw(10));
    EXPECT_EQ(count_threads(), 1);
}

struct workers {
    long long count, asleep, switches, signals_all_block;
};

static struct workers look_at_workers(void) {
    struct workers workers = {.signals_all_block = -1};
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *task; (task = readdir(tasks));) {
        if (task->d_name[0] == '.' || atoi(task->d_name) == getpid()) continue;
        char line[512];
        snprintf(line, sizeof line, "/proc/self/task/%s/status", task->d_name);
        FILE *status = fopen(line, "r");
        for (unsigned long long value; fgets(line, sizeof line, status);) {
            workers.asleep += !strncmp(line, "State:\tS", 8);
            if (strstr(line, "ctxt_switches:")) workers.switches += atoll(strchr(line, ':') + 1);
            if (sscanf(line, "SigBlk: %llx", &value) == 1) workers.signals_all_block &= value;
        }
        fclose(status);
        workers.count++;
    }
    closedir(tasks);
    return workers;
}

/* Returns once the workers sleep and none has run between two looks. One that spins, or wakes by a
 * timer, keeps this from returning until the alarm. A slow machine only makes it look again. */
static struct workers wait_for_stillness(void) {
    for (struct workers before = look_at_workers(), now;; before = now) {
        usleep(300000);
        now = look_at_workers();
        if (now.asleep == now.count && !memcmp(&before, &now, sizeof now)) return now;
    }
}

PROCESS_TEST(an_idle_context_uses_no_cpu) {
    struct canvas *canvas = open_canvas(NULL);
    draw_stripes(10);
    EXPECT(wait_for_stillness().count > 0);
    EXPECT(shows_stripes(canvas, 10));
    EXPECT(wait_for_stillness().switches > 0);
}

static void draw_and_read_masks(void) {
    sigset_t mask;
    sigemptyset(&mask), sigaddset(&mask, SIGUSR2);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    EXPECT(can_draw(10));
    struct workers workers = wait_for_stillness();
    pthread_sigmask(SIG_SETMASK, NULL, &mask);
    EXPECT(workers.count > 0);
    for (int signal = 1; signal < 32; signal++) {
        describe("%s", strsignal(signal));
        EXPECT_EQ(workers.signals_all_block >> (signal - 1) & 1, signal != SIGKILL && signal != SIGSTOP);
        EXPECT_EQ(sigismember(&mask, signal), signal == SIGUSR2);
    }
}

BARE_TEST(workers_block_every_signal_and_the_callers_mask_stays) {
    SKIP_IF_EMULATED("the kernel sees the masks of QEMU's threads");
    EXPECT_EQ(status_of(start_child(draw_and_read_masks)), 0);
}

static long room;

static void draw_with_little_room(void) {
    struct canvas *canvas = open_canvas(NULL);
    unsigned long pages = 0;
    FILE *status = fopen("/proc/self/statm", "r");
    EXPECT(fscanf(status, "%lu", &pages) == 1);
    rlim_t cap = pages * getpagesize() + room;
    setrlimit(RLIMIT_AS, &(struct rlimit){cap, cap});
    draw_stripes(10);
    EXPECT(shows_stripes(canvas, 10) || glGetError() == GL_OUT_OF_MEMORY);
    /* Workers may still be starting. */
    usleep(1000);
}

/* At some of these a worker's stack takes the last page. */
BARE_TEST(a_worker_may_start_with_no_memory_left) {
    SKIP_IF_EMULATED("QEMU ignores the cap");
    for (room = 1 << 20; room < 3 << 20 && !failure_count(); room += 2 * getpagesize())
        describe("%ld bytes", room), EXPECT_EQ(status_of(start_child(draw_with_little_room)), 0);
}

static void draw_on_many_threads_with_little_room(void) {
    setenv("FERROGL_THREADS", "16", 1);
    draw_with_little_room();
}

/* Their stacks and working memory would take more than all of it. */
BARE_TEST(workers_leave_the_reserve_to_the_caller) {
    SKIP_IF_EMULATED("QEMU ignores the cap");
    for (room = 0; room < 1 << 19 && !failure_count(); room += getpagesize())
        describe("%ld bytes", room), EXPECT_EQ(status_of(start_child(draw_on_many_threads_with_little_room)), 0);
}
