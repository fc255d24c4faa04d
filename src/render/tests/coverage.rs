//! Which pixels primitives cover.

use proptest::prelude::*;

use super::*;

/// A canvas whose stencil buffer counts fragments.
fn counting(multisampled: bool) -> Canvas {
    let mut canvas = Canvas::new(Level::selected(), Format::Bgra8, multisampled);
    let step = StencilOp::Increment;
    let count = Stencil {
        func: Compare::Always,
        reference: 0,
        value_mask: 0,
        write_mask: 255,
        fail: step,
        depth_fail: step,
        depth_pass: step,
    };
    canvas
        .renderer
        .set_fragment_state(FragmentState { stencil: Some([count; 2]), ..FragmentState::default() });
    canvas
}

proptest! {
    #![proptest_config(seeded(64))]

    /// The rim lies outside the viewport, from just beyond it to far past the guard band.
    #[test]
    fn a_fan_covers_every_sample_once(
        centre in [0..300, 0..262], reach in 2.4f32..7.0, turns in prop::collection::vec(0.0f32..1.0, 8..60), multisampled: bool,
    ) {
        let centre = centre.map(|halves| halves as f32 / 2.0);
        let rim = turns.iter().enumerate().chain([(0, &turns[0])]).map(|(index, turn)| {
            let (sine, cosine) = ((index as f32 + turn * 0.9) * std::f32::consts::TAU / turns.len() as f32).sin_cos();
            at(centre[0] + 10f32.powf(reach) * 1.5 * cosine, centre[1] + 10f32.powf(reach) * 1.5 * sine)
        });
        let mut canvas = counting(multisampled);
        canvas.draw(Mode::TriangleFan, &[at(centre[0], centre[1])].into_iter().chain(rim).collect::<Vec<_>>());
        prop_assert!(canvas.read::<u8>(|canvas| &canvas.stencil).iter().all(|&count| count == 1));
    }

    /// Between pixel centres, the diamond-exit rule gives the first pixel and not the last.
    #[test]
    fn a_line_has_a_pixel_for_each_step_of_its_major_axis(from in [0..150i32, 0..131], to in [0..150i32, 0..131]) {
        let mut canvas = counting(false);
        canvas.draw(Mode::Lines, &[from, to].map(|[x, y]| at(x as f32 + 0.5, y as f32 + 0.5)));
        let counts = canvas.read::<u8>(|canvas| &canvas.stencil);
        let count_at = |[x, y]: [i32; 2]| counts[(y * SIZE[0] as i32 + x) as usize];
        let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
        prop_assert_eq!(counts.iter().map(|&count| i32::from(count)).sum::<i32>(), steps);
        prop_assert_eq!((count_at(from), count_at(to)), (u8::from(from != to), 0));
    }
}

#[test]
fn a_draw_too_large_to_queue_loses_no_primitive() {
    let squares =
        (0..SIZE[0] * SIZE[1]).map(|index| [index % SIZE[0], index / SIZE[0]].map(|side| side as f32));
    let corners: Vec<_> =
        squares.flat_map(|[x, y]| [at(x, y), at(x + 1.0, y), at(x + 1.0, y + 1.0), at(x, y + 1.0)]).collect();
    let mut canvas = counting(false);
    canvas.draw(Mode::Quads, &corners);
    assert!(canvas.read::<u8>(|canvas| &canvas.stencil).iter().all(|&count| count == 1));
}

/// Sides of up to 128 pixels are tested in sixteen bits.
#[test]
fn a_square_has_its_area_on_both_sides_of_the_limit_for_short_edges() {
    for side in 122..131 {
        let [low, high] = [0.25, side as f32 + 0.25];
        let mut canvas = counting(false);
        canvas.draw(Mode::Quads, &[at(low, low), at(high, low), at(high, high), at(low, high)]);
        let counts = canvas.read::<u8>(|canvas| &canvas.stencil);
        assert_eq!(counts.iter().filter(|&&count| count == 1).count(), side * side);
        assert!(counts.iter().all(|&count| count <= 1));
    }
}
