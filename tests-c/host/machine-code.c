/* Hot shaders become machine code, where the host allows that, and the picture is the same either way. */
#include "host.h"
#include "../programs.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

/* Each pixel counts to its own column. */
#define COUNTING "void main() { float n = 0.0; while (n < gl_FragCoord.x) n++; gl_FragColor = vec4(n / 255.0); }"
/* Far more than it takes a shader to become hot. */
enum { FRAMES = 30 };

static struct canvas *canvas;
/* QEMU keeps a page of its own for returning from signals. */
static long bytes_at_start;

/* The bytes of executable memory that no file backs. No page may be writable as well. */
static long code_bytes(void) {
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[512], rights[5], name[2];
    long total = 0;
    for (unsigned long start, end; fgets(line, sizeof line, maps);) {
        int is_named = sscanf(line, "%lx-%lx %4s %*s %*s %*s %1s", &start, &end, rights, name) == 4;
        EXPECT(rights[1] != 'w' || rights[2] != 'x');
        if (!is_named && rights[2] == 'x') total += end - start;
    }
    fclose(maps);
    return total - bytes_at_start;
}

__attribute__((constructor)) static void count_at_start(void) {
#ifdef EMULATED
    bytes_at_start = code_bytes();
#endif
}

static int can_compile(void) {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && !getenv("FERROGL_SIMD");
#else
    return 0;
#endif
}

static void draw_frames(int count) {
    while (count--) {
        glClear(GL_COLOR_BUFFER_BIT), cover(), glFinish();
        int wrong = 0;
        for (int i = 0; i < SIDE * SIDE; i++) wrong += canvas->pixels[i][1] != i % SIDE + 1;
        EXPECT_EQ(wrong, 0);
    }
}

static GLuint start(const char *setting) {
    setenv("FERROGL_JIT", setting, 1);
    canvas = open_canvas(NULL);
    return use_sources(NULL, COUNTING);
}

/* A worker compiles, and may be slow to start. */
static void expect_to_become_hot(void) {
    long before = code_bytes();
    for (int frame = 0; frame < 100 * FRAMES && can_compile() && code_bytes() == before; frame++) draw_frames(1);
    EXPECT_EQ(code_bytes() > before, can_compile());
    draw_frames(1);
}

PROCESS_TEST(a_shader_is_interpreted_until_it_is_hot) {
    start("");
    draw_frames(1);
    EXPECT_EQ(code_bytes(), 0);
    expect_to_become_hot();
}

PROCESS_TEST(a_single_thread_compiles_too) {
    setenv("FERROGL_THREADS", "1", 1);
    start(""), expect_to_become_hot();
}

PROCESS_TEST(always_compiles_for_the_first_draw) {
    start("always");
    glViewport(0, 0, 4, 4), cover(), glFinish();
    EXPECT_EQ(code_bytes() > 0, can_compile());
}

PROCESS_TEST(zero_maps_no_code) {
    start("0"), draw_frames(FRAMES);
    EXPECT_EQ(code_bytes(), 0);
}

PROCESS_TEST(code_is_freed_with_its_program) {
    GLuint program = start("always");
    for (int round = 0; round < 20; round++) {
        draw_frames(1), glDeleteProgram(program);
        program = use_sources(NULL, COUNTING);
    }
    EXPECT(code_bytes() <= 3 * sysconf(_SC_PAGESIZE));
    close_canvas(canvas);
    EXPECT_EQ(code_bytes(), 0);
}

static void draw_with_old_and_new_code(void) {
    draw_frames(1);
    GLuint old = 0;
    glGetIntegerv(GL_CURRENT_PROGRAM, (GLint *)&old);
    use_sources(NULL, COUNTING), expect_to_become_hot();
    glUseProgram(old), draw_frames(1);
}

PROCESS_TEST(code_survives_a_fork) {
    start(""), expect_to_become_hot();
    EXPECT_EQ(status_of(start_child(draw_with_old_and_new_code)), 0);
    draw_frames(1);
}

/* As systemd's MemoryDenyWriteExecute does. */
PROCESS_TEST(a_filter_that_refuses_executable_memory_leaves_shaders_interpreted) {
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {COUNT(steps), steps};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter))
        return skip_test("the kernel has no seccomp");
    start("always"), draw_frames(2);
    EXPECT_EQ(code_bytes(), 0);
}

PROCESS_TEST(so_does_a_kernel_that_refuses_it) {
    enum { SET_MDWE = 65, REFUSE_EXEC_GAIN = 1 };
    if (prctl(SET_MDWE, REFUSE_EXEC_GAIN, 0, 0, 0)) return skip_test("the kernel has no PR_SET_MDWE");
    start(""), draw_frames(FRAMES);
    EXPECT_EQ(code_bytes(), 0);
}

static void expect_a_map_for_perf(int is_debugging) {
    char path[64], line[128] = "";
    snprintf(path, sizeof path, "/tmp/perf-%d.map", getpid());
    unlink(path);
    setenv("FERROGL_DEBUG", is_debugging ? "1" : "0", 1);
    start("always"), draw_frames(1);
    FILE *map = fopen(path, "r");
    if (!EXPECT_EQ(map != NULL, is_debugging && can_compile()) || !map) return;
    EXPECT(fgets(line, sizeof line, map));
    EXPECT_CONTAINS(line, " ferrogl fragment shader 1, kernel 1\n");
    fclose(map), unlink(path);
}

PROCESS_TEST(perf_gets_names_when_debugging_is_on) { expect_a_map_for_perf(1); }
PROCESS_TEST(and_otherwise_no_file_is_written) { expect_a_map_for_perf(0); }
