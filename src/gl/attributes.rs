//! The attributes of a vertex, and sets of them.

use ferrogl_render::{Attribute, Material};

/// The renderer's attributes, then [`INDEX`].
pub const ATTRIBUTES: usize = Attribute::COUNT + 1;
/// The colour index. It takes the colour's place when a draw in index mode reaches the renderer.
pub const INDEX: Attribute = Attribute(Attribute::COUNT as u8);
pub const MATERIALS: std::ops::Range<usize> =
    Attribute::material(false, Material::Ambient).index()..Attribute::COUNT;

pub type Current = [[f32; 4]; ATTRIBUTES];

pub const fn bit(attribute: Attribute) -> u64 {
    1 << attribute.0
}

/// The positions of the set bits, lowest first.
pub fn bits(mask: u64) -> impl Iterator<Item = usize> {
    ferrogl_simd::set_bits(mask)
}

pub fn initial_attributes() -> Current {
    let mut current = [[0.0, 0.0, 0.0, 1.0]; ATTRIBUTES];
    current[Attribute::NORMAL.index()][2] = 1.0;
    current[Attribute::COLOR.index()] = [1.0; 4];
    current[Attribute::EDGE_FLAG.index()][0] = 1.0;
    current[INDEX.index()][0] = 1.0;
    for back in [false, true] {
        current[Attribute::material(back, Material::Ambient).index()] = [0.2, 0.2, 0.2, 1.0];
        current[Attribute::material(back, Material::Diffuse).index()] = [0.8, 0.8, 0.8, 1.0];
        current[Attribute::material(back, Material::ShininessAndIndices).index()] = [0.0, 0.0, 1.0, 1.0];
    }
    current
}

/// The current attributes as the renderer takes them: in index mode, the index is the colour.
pub fn render_current(current: &Current, index_mode: bool) -> ferrogl_render::Current {
    let mut values: ferrogl_render::Current = std::array::from_fn(|index| current[index]);
    if index_mode {
        values[Attribute::COLOR.index()] = current[INDEX.index()];
    }
    values
}
