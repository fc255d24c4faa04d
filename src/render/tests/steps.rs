//! The geometry stage's ways of sharing and cutting work change no pixel.

use std::sync::Arc;

use ferrogl_exec::{Given, Images, Opened, Register};
use proptest::prelude::*;
use proptest::sample::select;

use super::*;

/// Makes the order of primitives matter, and each of them count.
fn ordered(mut canvas: Canvas) -> Canvas {
    let function = BlendFunction {
        equation: BlendEquation::Subtract,
        source: BlendFactor::One,
        destination: BlendFactor::One,
    };
    let blends = [Some(Blend { color: function, alpha: function }); _];
    canvas.renderer.set_fragment_state(FragmentState { blends, ..FragmentState::default() });
    canvas
}

fn corners(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Corner>> {
    let corner = ([-20.0f32..170.0, -20.0f32..150.0], prop::array::uniform4(0.0f32..1.0));
    prop::collection::vec(corner.prop_map(|([x, y], color)| [at(x, y)[0], color, [0.0; 4]]), count)
}

fn picture(draw: impl FnOnce(&mut Canvas)) -> Vec<u32> {
    let mut canvas = ordered(Canvas::new(Level::selected(), Format::RgbaF32, false));
    draw(&mut canvas);
    canvas.read(|canvas| &canvas.color)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn instances_that_share_a_piece_are_drawn_as_if_one_by_one(
        corners in corners(3..14), divisor in 1..300u32, mode in select(&[Mode::Points, Mode::LineLoop, Mode::Triangles, Mode::TriangleFan]),
    ) {
        let instances = divisor * corners.len() as u32;
        let one_by_one = picture(|canvas| for instance in 0..instances {
            let color = corners[(instance / divisor) as usize][1];
            canvas.draw(mode, &corners.iter().map(|&[position, _, coords]| [position, color, coords]).collect::<Vec<_>>());
        });
        prop_assert!(picture(|canvas| canvas.draw_instances(mode, &corners, instances, divisor)) == one_by_one);
    }
}

#[test]
fn spilled_primitives_are_all_drawn_in_order() {
    const SIDE: u32 = 1280;
    let wide = || {
        let (mut canvas, image) = (
            Canvas::new(Level::selected(), Format::Bgra8, false),
            Image::new(Format::RF32, [SIDE, SIDE, 1], 1).unwrap(),
        );
        let color = vec![Some(ColorAttachment::new(Attachment::new(image.clone(), 0), Channels::Red, false))];
        canvas.renderer.set_target(Target {
            width: SIDE,
            height: SIDE,
            layers: 1,
            color,
            ..Target::default()
        });
        canvas.renderer.set_vertex_state(VertexState {
            viewport: Viewport { width: SIDE as f32, height: SIDE as f32, ..Viewport::default() },
            ..VertexState::default()
        });
        (ordered(canvas), image)
    };
    // Lines across 400 tiles, among short ones.
    let ends: Vec<Corner> = (0..2000u16)
        .map(|index| {
            let (reach, side) =
                (if index / 2 % 3 == 0 { 0.01 } else { 1.0 }, f32::from(index % 2) * 2.0 - 1.0);
            [
                [side * reach, side * reach + f32::from(index / 2 % 7) * 0.01, 0.0, 1.0],
                [f32::from(index % 97) / 97.0; 4],
                [0.0; 4],
            ]
        })
        .collect();
    let [spilled, listed] = [ends.len(), 100].map(|size| {
        let (mut canvas, image) = wide();
        for part in ends.chunks(size) {
            canvas.draw(Mode::Lines, part);
            canvas.renderer.flush();
        }
        let pixels = canvas.renderer.read(&image, Rect::EVERYTHING);
        assert_eq!(canvas.renderer.take_loss(), None);
        pixels.data::<u32>().to_vec()
    });
    assert!(spilled == listed && listed.iter().any(|&pixel| pixel != 0));
}

#[test]
fn a_stipple_runs_on_through_a_strip_that_is_cut_into_spans() {
    // To and fro by one pixel, 9,001 times, and then along a row.
    let mut corners: Vec<_> = (0..9002).map(|index| at(0.5 + (index % 2) as f32, 0.5)).collect();
    corners.push(at(101.5, 0.5));
    let mut canvas = Canvas::new(Level::selected(), Format::Bgra8, false);
    canvas.renderer.set_raster_state(RasterState {
        line_stipple: Some(LineStipple { factor: 3, pattern: 0x0F35 }),
        ..RasterState::default()
    });
    canvas.draw(Mode::LineStrip, &corners);
    let row = canvas.read::<u32>(|canvas| &canvas.color);
    assert!((2..101).all(|x| (row[x] != 0) == (0x0F35 >> ((9000 + x) / 3 % 16) & 1 != 0)));
}

/// Moves inputs to outputs, which share their registers.
struct Passing(Interface);

impl Program for Passing {
    fn interface(&self) -> &Interface {
        &self.0
    }

    fn open<'a>(&'a self, _: &Uniforms, _: &'a dyn Images, _: &mut Opened<'a>) {}

    fn run(&self, _: Given, _: &mut [Register], _: &mut [u16]) {}
}

#[test]
fn a_flat_varying_keeps_its_bits_through_clipping() {
    let passing = |pairs: Vec<(Input, Output)>| -> Option<Arc<dyn Program>> {
        let (inputs, outputs) = (0..)
            .zip(&pairs)
            .map(|(register, &(input, output))| ((input, register), (output, register)))
            .unzip();
        Some(Arc::new(Passing(Interface { registers: pairs.len(), inputs, outputs, ..Interface::default() })))
    };
    let (varying, mut canvas) = (Varying::Generic(0), Canvas::new(Level::selected(), Format::RF32, false));
    let position = (0..4).map(|i| (Input::Attribute(Attribute::POSITION, i), Output::Position(i)));
    let program = passing(
        position.chain([(Input::Attribute(Attribute::COLOR, 0), Output::Varying(varying, 0))]).collect(),
    );
    canvas.renderer.set_vertex_state(VertexState { program, ..Canvas::vertex_state() });
    canvas.renderer.set_fragment_state(FragmentState {
        program: passing(vec![(Input::Flat(varying, 0), Output::FragColor(0))]),
        clamps_color: false,
        ..FragmentState::default()
    });
    // As floats, these integers are a denormal and a NaN. The provoking vertex is beyond the near plane.
    for bits in [7, -7i32 as u32] {
        let corner = |x, y, z, bits| [[x, y, z, 1.0], [f32::from_bits(bits); 4], [0.0; 4]];
        canvas.draw(
            Mode::Triangles,
            &[corner(-1.0, -1.0, 0.0, 1 << 30), corner(3.0, -1.0, 0.0, 0), corner(-1.0, 9.0, -2.0, bits)],
        );
        assert!(
            canvas.read::<u32>(|canvas| &canvas.color)[..SIZE[0] as usize].iter().all(|&pixel| pixel == bits)
        );
    }
}
