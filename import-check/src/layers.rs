//! The layers of `docs/architecture.md`, as data.

/// Modules are named by their path from `src/`, whether they are crates, folders or files.
pub struct Layers {
    /// For a folder, its modules from the lowest up. Those between two `<` do not import each other.
    /// Every module directly in `src/` needs a place. Elsewhere, one without a place may lie wherever
    /// it makes no circle and leads no lower module to a higher one.
    pub orders: &'static [(&'static str, &'static str)],
    /// A type that owns the state of every topic in its folder, each of which adds methods to it.
    /// Naming it from there is the only import that may run against the order.
    pub hub: Option<(&'static str, &'static str)>,
    /// Between modules with a place, calls of the hub's methods keep the order too, except for these.
    pub hooks: &'static [&'static str],
}

pub const FERROGL: Layers = Layers {
    orders: &[
        (
            "",
            "bin, base < simd < jit, image < ir < glsl, arb < exec < sampler < render \
             < client, memory < gl < platform < abi",
        ),
        ("render", "state < pipeline < vertex < geometry < raster < fragment < tile < queue < renderer"),
        ("gl", "formats, buffers < transfer < textures < framebuffers < pixels, draw < legacy"),
        ("platform", "x11, wayland < egl, glx"),
    ],
    hub: Some(("gl/context", "Context")),
    // Any command may go into a display list, a deleted texture leaves the bound framebuffers, and one that is read
    // may hold a frame.
    hooks: &["record", "execute_now", "detach_texture", "watch_texture_read"],
};

impl Layers {
    /// How high a module lies in its folder, if it has a place.
    pub fn rank(&self, folder: &str, module: &str) -> Option<usize> {
        let (_, order) = self.orders.iter().find(|(known, _)| *known == folder)?;
        order.split('<').position(|rank| rank.split(',').any(|name| name.trim() == module))
    }
}
