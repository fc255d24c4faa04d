//! Holds bilinear filtering, on every path through the sampler, to the specification's formula.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;

use super::*;

/// The two texels along an axis, if they are not the border, with their weights (OpenGL 2.1, section 3.8.8).
fn taps(coordinate: f64, size: u32, wrap: Wrap) -> [(Option<u32>, f64); 2] {
    let (size, half) = (f64::from(size), 0.5 / f64::from(size));
    let wrapped = match wrap {
        Wrap::Repeat => coordinate,
        Wrap::MirroredRepeat => (1.0 - (coordinate.rem_euclid(2.0) - 1.0).abs()).clamp(half, 1.0 - half),
        Wrap::MirrorClampToEdge => coordinate.abs().clamp(half, 1.0 - half),
        Wrap::Clamp => coordinate.clamp(0.0, 1.0),
        Wrap::ClampToEdge => coordinate.clamp(half, 1.0 - half),
        Wrap::ClampToBorder => coordinate.clamp(-half, 1.0 + half),
    };
    let position = wrapped * size - 0.5;
    [position.floor(), position.floor() + 1.0].map(|texel| {
        let index = if wrap == Wrap::Repeat { texel.rem_euclid(size) } else { texel };
        ((0.0..size).contains(&index).then_some(index as u32), 1.0 - (position - texel).abs())
    })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn bilinear_filtering_follows_the_formula(
        size in [1..70u32, 1..70], wrap in [select(&WRAPS), select(&WRAPS)], level in select(Level::all_testable()),
        planes in prop::array::uniform2([-1.0f32..1.0, -2.0f32..2.0, -2.0f32..2.0]), zoom in select(&[0.2f32, 1.0, 6.0]),
    ) {
        let coordinate = |axis: usize, x: f32, y: f32| {
            planes[axis][0] + zoom * (planes[axis][1] * x / SIZE[0] as f32 + planes[axis][2] * y / SIZE[1] as f32)
        };
        let (image, texel) = noise(size);
        let mut canvas = Canvas::new(level, Format::Bgra8, false);
        let mut state = FragmentState::default();
        state.tex_env[0] = Some(TexEnv::classic(EnvMode::Modulate, 0, Channels::Rgba, glam::Vec4::ZERO));
        canvas.renderer.set_fragment_state(state);
        canvas.renderer.set_texture(0, Some((Arc::new(texture(vec![image])), sampling(Filter::Linear, wrap))));
        let corners = [[0, 0], [SIZE[0], 0], SIZE, [0, SIZE[1]]].map(|corner| corner.map(|side| side as f32));
        canvas.draw(Mode::Quads, &corners.map(|[x, y]| [at(x, y)[0], [1.0; 4], [coordinate(0, x, y), coordinate(1, x, y), 0.0, 1.0]]));

        for (index, pixel) in (0..).zip(canvas.read::<[u8; 4]>(|canvas| &canvas.color)) {
            let [x, y] = [index % SIZE[0], index / SIZE[0]].map(|side| side as f32 + 0.5);
            let [columns, rows] = [0, 1].map(|axis| taps(coordinate(axis, x, y).into(), size[axis], wrap[axis]));
            for (channel, &byte) in pixel.iter().enumerate() {
                let share = |(column, across): (Option<u32>, f64), (row, up): (Option<u32>, f64)| {
                    across * up * f64::from(column.zip(row).map_or(!0, |(x, y)| texel(x, y)).to_le_bytes()[channel])
                };
                let expected: f64 = columns.iter().flat_map(|&column| rows.map(|row| share(column, row))).sum();
                prop_assert!((f64::from(byte) - expected).abs() < 0.75, "{byte} for {expected} at {x}, {y}");
            }
        }
    }
}
