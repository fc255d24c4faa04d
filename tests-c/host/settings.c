/* The environment: bad values, and programs that must not trust it. */
#include "host.h"
#include "../programs.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

static const char *variable, *value;
static FILE *output;

static void *draw_and_err(void *unused) { return glEnable(GL_RGBA), can_draw(10) ? unused : &output; }

static void run_a_shader(void) {
    struct canvas *canvas = open_canvas(NULL);
    use_sources(PLAIN_VERTEX_SHADER, NULL), cover(), glFinish();
    close_canvas(canvas);
}

static void draw_with_the_setting(void) {
    void *fault[2];
    setenv(variable, value, 1);
    dup2(fileno(output), STDOUT_FILENO), dup2(fileno(output), STDERR_FILENO);
    pthread_t threads[] = {start_thread(draw_and_err, NULL), start_thread(draw_and_err, NULL)};
    for (int i = 0; i < COUNT(threads); i++) pthread_join(threads[i], fault + i);
    EXPECT(!fault[0] && !fault[1] && can_draw(20));
    run_a_shader();
}

static const char *output_with(const char *name, const char *setting) {
    static char text[4096];
    variable = name, value = setting, output = tmpfile();
    describe("%s=%s", name, setting);
    EXPECT_EQ(status_of(start_child(draw_with_the_setting)), 0);
    rewind(output);
    text[fread(text, 1, sizeof text - 1, output)] = 0;
    fclose(output);
    return text;
}

BARE_TEST(a_bad_value_gets_one_line_that_names_the_allowed_ones) {
    static const char *allowed[][2] = {
        {"FERROGL_THREADS", "1 to 256"}, {"FERROGL_SIMD", "avx512, avx2, neon or baseline"}, {"FERROGL_DEBUG", "0 or 1"},
        {"FERROGL_VERSION", "an OpenGL version"}, {"FERROGL_JIT", "0, 1 or always"}};
    static const char *bad[] = {"many", "-1", "257", "2 ", "99999999999999999999999", "two\nlines", "\xFF%s%n"};
    for (int i = 0; i < COUNT(allowed); i++)
        for (int j = 0; j < COUNT(bad); j++) {
            const char *text = output_with(allowed[i][0], bad[j]);
            EXPECT(!strncmp(text, "ferrogl: ", 9) && strchr(text, '\n') == text + strlen(text) - 1);
            EXPECT_CONTAINS(text, allowed[i][0]), EXPECT_CONTAINS(text, allowed[i][1]);
        }
    EXPECT_CONTAINS(output_with("FERROGL_THREADS", "0"), "1 to 256");
    EXPECT_CONTAINS(output_with("FERROGL_TASK_LOG", "/nonexistent/tasks"), "a file that can be written");
}

BARE_TEST(a_good_or_empty_value_gets_none) {
    static const char *good[][2] = {{"FERROGL_THREADS", ""}, {"FERROGL_THREADS", "2"}, {"FERROGL_SIMD", ""},
        {"FERROGL_SIMD", "avx512"}, {"FERROGL_SIMD", "neon"},
        {"FERROGL_DEBUG", ""}, {"FERROGL_DEBUG", "0"}, {"FERROGL_LAUNCHER", "/nonexistent"},
        {"FERROGL_JIT", "0"}, {"FERROGL_JIT", "1"}, {"FERROGL_JIT", "always"}};
    for (int i = 0; i < COUNT(good); i++) EXPECT_EQ(strlen(output_with(good[i][0], good[i][1])), 0);
}

static struct sockaddr_un launcher = {.sun_family = AF_UNIX};
static char task_log[64];
static int is_privileged;

PROCESS_TEST(drawing_works_at_any_privilege) { EXPECT(can_draw(10)); }

/* To the kernel and the loader, a program whose effective group is not its real one is setgid. */
static void start_afresh(void) {
    setenv("FERROGL_LAUNCHER", launcher.sun_path, 1), setenv("FERROGL_TASK_LOG", task_log, 1);
    if (!is_privileged || EXPECT(!setegid(getgid() + 1)))
        EXPECT(!execl("/proc/self/exe", "settings", "drawing_works_at_any_privilege", NULL));
}

static int calls_the_launcher(void) {
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), alive[2];
    EXPECT(!bind(listener, (struct sockaddr *)&launcher, sizeof launcher) && !listen(listener, 1) && !pipe(alive));
    pid_t child = start_child(start_afresh);
    close(alive[1]);
    struct pollfd events[] = {{listener, POLLIN, 0}, {alive[0], POLLIN, 0}};
    poll(events, COUNT(events), -1);
    unlink(launcher.sun_path), shutdown(listener, SHUT_RDWR), close(listener), close(alive[0]);
    EXPECT_EQ(status_of(child), 0);
    return events[0].revents & POLLIN;
}

BARE_TEST(a_privileged_program_ignores_the_settings_that_name_files) {
    char directory[] = "/tmp/ferrogl-XXXXXX";
    SKIP_IF_EMULATED("a program cannot start itself again");
    if (geteuid()) return skip_test("only root can change its group");
    snprintf(launcher.sun_path, sizeof launcher.sun_path, "%s/socket", mkdtemp(directory));
    snprintf(task_log, sizeof task_log, "%s/tasks", directory);
    for (is_privileged = 0; is_privileged < 2; is_privileged++) {
        EXPECT_EQ(calls_the_launcher(), !is_privileged);
        EXPECT_EQ(unlink(task_log) == 0, !is_privileged);
    }
    rmdir(directory);
}
