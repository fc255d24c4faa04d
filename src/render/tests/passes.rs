//! What waits for a pass, and what does not.

use std::sync::{Arc, mpsc};

use ferrogl_base::pool::{Access, Work};
use glam::Vec4;

use super::*;

const WHOLE: [[f32; 2]; 4] = [[0.0, 0.0], [150.0, 0.0], [150.0, 131.0], [0.0, 131.0]];

fn canvas() -> Canvas {
    Canvas::new(Level::selected(), Format::Bgra8, false)
}

fn clear(renderer: &mut Renderer, color: Vec4) {
    renderer.clear(&Clear { color, color_masks: [!0; _], ..Clear::default() });
}

/// Keeps passes into the image from starting while `body` runs. A call that waited for one would never return.
fn while_held(image: &Image, body: impl FnOnce()) {
    if thread_count() == 1 {
        let _ = std::io::Write::write_all(
            &mut std::io::stderr(),
            b"SKIPPED: holding a pass, for want of a second thread\n",
        );
        return;
    }
    let (release, released) = mpsc::channel::<()>();
    let obstacle = Work::new(vec![(image.timeline(), Access::Write)], move |_| {
        _ = released.recv_timeout(std::time::Duration::from_secs(60))
    });
    body();
    assert!(!obstacle.is_done(), "a call waited for the pass");
    drop(release);
    obstacle.finish();
}

#[test]
fn flushes_fences_and_other_targets_do_not_wait() {
    let (mut first, other) = (canvas(), canvas());
    let mut fence = None;
    while_held(&first.color.clone(), || {
        clear(&mut first.renderer, Vec4::X);
        first.renderer.flush();
        clear(&mut first.renderer, Vec4::Y);
        let fence = fence.insert(first.renderer.fence(first.renderer.mark()));
        assert!(!fence.is_done());
        first.renderer.set_target(other.target.clone());
        clear(&mut first.renderer, Vec4::Z);
        assert_eq!(first.renderer.read(&other.color, Rect::EVERYTHING).row::<u32>(0, 0)[0], 0xFF);
    });
    if let Some(fence) = fence {
        fence.wait();
        assert!(
            fence.is_done() && first.read::<u32>(|canvas| &canvas.color).iter().all(|&pixel| pixel == 0xFF00)
        );
    }
}

/// Each target is drawn, sampled and drawn again before any pass may start.
#[test]
fn a_draw_samples_what_the_calls_before_it_leave() {
    let ([mut source, mut early, mut late], mut was_held) = ([(); 3].map(|()| canvas()), false);
    let (image, mut state) = (source.color.clone(), FragmentState::default());
    state.tex_env[0] = Some(TexEnv::classic(EnvMode::Replace, 0, Channels::Rgba, Vec4::ZERO));
    source.renderer.set_fragment_state(state);
    source.renderer.set_texture(
        0,
        Some((Arc::new(texture(vec![image.clone()])), sampling(Filter::Nearest, [Wrap::Repeat; 2]))),
    );
    while_held(&image, || {
        for (color, into) in [(Vec4::X, &early), (Vec4::Y, &late)] {
            source.renderer.set_target(source.target.clone());
            clear(&mut source.renderer, color);
            source.renderer.set_target(into.target.clone());
            source.draw(Mode::Quads, &WHOLE.map(|[x, y]| at(x, y)));
        }
        was_held = true;
    });
    source.renderer.write(&image, Rect::EVERYTHING).unwrap().data_mut::<u32>().fill(0xFF);
    source.renderer.flush();
    for (canvas, color) in [(&mut early, 0xFF_0000), (&mut late, 0xFF00)].into_iter().filter(|_| was_held) {
        assert!(canvas.read::<u32>(|canvas| &canvas.color).iter().all(|&pixel| pixel == color));
    }
}

#[test]
fn clears_reach_every_layer_and_draws_the_first() {
    for samples in [1, SAMPLES as u32] {
        let (mut canvas, image) =
            (canvas(), Image::new(Format::Bgra8, [SIZE[0], SIZE[1], 4], samples).unwrap());
        let color =
            vec![Some(ColorAttachment::new(Attachment::new(image.clone(), 1), Channels::Rgba, false))];
        canvas.renderer.set_target(Target {
            color,
            depth: None,
            stencil: None,
            layers: 3,
            multisampled: samples > 1,
            ..canvas.target.clone()
        });
        clear(&mut canvas.renderer, Vec4::Z);
        canvas.draw(Mode::Quads, &WHOLE.map(|[x, y]| at(x, y)));
        canvas.color = image;
        let pixels = canvas.read::<u32>(|canvas| &canvas.color);
        for (layer, color) in pixels.chunks(pixels.len() / 4).zip([0, !0, 0xFF, 0xFF]) {
            assert!(layer.iter().all(|&pixel| pixel == color));
        }
    }
}
