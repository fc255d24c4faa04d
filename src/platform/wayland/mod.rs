//! Shows frames on a Wayland compositor, through `wl_shm`. libwayland-client is opened on first use.

mod buffer;
mod compositor;
mod native;
mod probe;
mod proxy;
mod queue;
mod swapchain;
mod window;

pub use compositor::Compositor;
pub use probe::is_display;
pub use swapchain::Fault;
pub use window::Window;
