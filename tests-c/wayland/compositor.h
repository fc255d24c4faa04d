/* A compositor on a thread of the test, which notes what it is sent and can be told to misbehave. */
#ifndef COMPOSITOR_H
#define COMPOSITOR_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include <wayland-server.h>

enum { MOST_RECTS = 4, MOST_CALLBACKS = 64 };

struct commit {
    int width, height, format, x, y;
    /* Left, top, width and height. Those in the surface's units are only counted. */
    int damage[MOST_RECTS][4], rects, surface_rects;
    uint32_t top_left, bottom_left, bottom_right;
};

static struct compositor {
    atomic_int keeps_buffers, keeps_callbacks, is_frozen, has_ended;
    /* The test reads these after a round trip. */
    struct commit last, pending;
    int commits, callbacks_asked, buffers, most_buffers, waiting;
    struct wl_resource *attached, *callbacks[MOST_CALLBACKS];
    struct wl_display *display;
    pthread_t thread;
} compositor;

static void destroy_resource(struct wl_client *client, struct wl_resource *resource) {
    (void)client, wl_resource_destroy(resource);
}

static void forget_buffer(struct wl_listener *listener, void *buffer) {
    (void)buffer, compositor.buffers--, wl_list_remove(&listener->link), free(listener);
}

static void set_offset(struct wl_client *client, struct wl_resource *surface, int32_t x, int32_t y) {
    (void)client, (void)surface, compositor.pending.x += x, compositor.pending.y += y;
}

static void attach(struct wl_client *client, struct wl_resource *surface, struct wl_resource *buffer, int32_t x, int32_t y) {
    if ((x || y) && wl_resource_get_version(surface) >= WL_SURFACE_OFFSET_SINCE_VERSION)
        wl_resource_post_error(surface, WL_SURFACE_ERROR_INVALID_OFFSET, "an offset beside the buffer");
    set_offset(client, surface, x, y);
    compositor.attached = buffer;
    if (wl_resource_get_destroy_listener(buffer, forget_buffer)) return;
    struct wl_listener *listener = calloc(1, sizeof *listener);
    listener->notify = forget_buffer;
    wl_resource_add_destroy_listener(buffer, listener);
    if (++compositor.buffers > compositor.most_buffers) compositor.most_buffers = compositor.buffers;
}

static void damage_surface(struct wl_client *client, struct wl_resource *surface, int32_t x, int32_t y, int32_t w, int32_t h) {
    (void)client, (void)surface, compositor.pending.surface_rects += x <= 0 && y <= 0 && w > 0 && h > 0;
}

static void damage_buffer(struct wl_client *client, struct wl_resource *surface, int32_t x, int32_t y, int32_t w, int32_t h) {
    (void)client, (void)surface;
    memcpy(compositor.pending.damage[compositor.pending.rects++ % MOST_RECTS], (int[]){x, y, w, h}, sizeof(int[4]));
}

static void ask_for_frame(struct wl_client *client, struct wl_resource *surface, uint32_t id) {
    (void)surface, compositor.callbacks_asked++;
    struct wl_resource *callback = wl_resource_create(client, &wl_callback_interface, 1, id);
    if (compositor.waiting < MOST_CALLBACKS) compositor.callbacks[compositor.waiting++] = callback;
}

static void answer_callbacks(void) {
    for (; compositor.waiting && !compositor.keeps_callbacks; compositor.waiting--) {
        wl_callback_send_done(compositor.callbacks[compositor.waiting - 1], 0);
        wl_resource_destroy(compositor.callbacks[compositor.waiting - 1]);
    }
}

static void commit(struct wl_client *client, struct wl_resource *surface) {
    (void)client, (void)surface, answer_callbacks();
    if (!compositor.attached) return;
    struct wl_shm_buffer *buffer = wl_shm_buffer_get(compositor.attached);
    struct commit *last = &compositor.last;
    *last = compositor.pending, compositor.pending = (struct commit){0};
    last->width = wl_shm_buffer_get_width(buffer), last->height = wl_shm_buffer_get_height(buffer);
    last->format = wl_shm_buffer_get_format(buffer);
    const uint32_t *top = wl_shm_buffer_get_data(buffer), *bottom = top + (last->height - 1) * wl_shm_buffer_get_stride(buffer) / 4;
    const uint32_t mask = last->format == WL_SHM_FORMAT_XRGB8888 ? 0xFFFFFF : ~0u;
    last->top_left = *top & mask, last->bottom_left = *bottom & mask, last->bottom_right = bottom[last->width - 1] & mask;
    if (!compositor.keeps_buffers) wl_buffer_send_release(compositor.attached);
    compositor.attached = NULL, compositor.commits++;
}

static void create_surface(struct wl_client *client, struct wl_resource *maker, uint32_t id) {
    static const struct wl_surface_interface requests = {.destroy = destroy_resource, .attach = attach, .damage = damage_surface,
        .frame = ask_for_frame, .commit = commit, .damage_buffer = damage_buffer, .offset = set_offset};
    wl_resource_set_implementation(wl_resource_create(client, &wl_surface_interface, wl_resource_get_version(maker), id), &requests, NULL, NULL);
}

static void bind_compositor(struct wl_client *client, void *data, uint32_t version, uint32_t id) {
    static const struct wl_compositor_interface requests = {.create_surface = create_surface};
    wl_resource_set_implementation(wl_resource_create(client, &wl_compositor_interface, version, id), &requests, data, NULL);
}

static void *serve(void *unused) {
    while (!compositor.has_ended) {
        if (compositor.is_frozen) {
            usleep(1000);
            continue;
        }
        wl_event_loop_dispatch(wl_display_get_event_loop(compositor.display), 1);
        answer_callbacks();
        wl_display_flush_clients(compositor.display);
    }
    wl_display_destroy_clients(compositor.display);
    wl_display_destroy(compositor.display);
    return unused;
}

/* Returns the socket of its one client. */
static int start_compositor(int has_shm) {
    int ends[2];
    socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
    compositor = (struct compositor){.display = wl_display_create()};
    wl_global_create(compositor.display, &wl_compositor_interface, 5, NULL, bind_compositor);
    if (has_shm) wl_display_init_shm(compositor.display);
    wl_client_create(compositor.display, ends[0]);
    pthread_create(&compositor.thread, NULL, serve, NULL);
    return ends[1];
}

static void end_compositor(void) {
    if (!atomic_exchange(&compositor.has_ended, 1)) pthread_join(compositor.thread, NULL);
}

#endif
