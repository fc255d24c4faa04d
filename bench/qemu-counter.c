/* A plug-in for Debian 12's QEMU. It prints how many instructions a program with one thread has run.
 * Debian has no header for plug-ins, so the little that this needs is declared here. */
#include <stdint.h>
#include <stdio.h>

struct block;
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*)(uint64_t, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned, void *), int flags, void *);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*)(uint64_t, void *), void *);
size_t qemu_plugin_tb_n_insns(const struct block *);

const int qemu_plugin_version = 1;
static unsigned long long total;

static void count(unsigned, void *instructions) { total += (size_t)instructions; }

static void translate(uint64_t, struct block *block) {
    qemu_plugin_register_vcpu_tb_exec_cb(block, count, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void report(uint64_t, void *) { fprintf(stderr, "%llu\n", total); }

int qemu_plugin_install(uint64_t id, const void *, int, char **) {
    qemu_plugin_register_vcpu_tb_trans_cb(id, translate);
    qemu_plugin_register_atexit_cb(id, report, NULL);
    return 0;
}
