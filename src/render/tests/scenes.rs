//! Random states and primitives give the same bytes on every instruction set, and wild ones do no harm.

use std::io::Write;
use std::sync::Arc;

use glam::{Vec3, Vec4};
use proptest::prelude::*;
use proptest::sample::select;

use super::*;

const MODES: [Mode; 10] = {
    use Mode::*;
    [Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan, Quads, QuadStrip, Polygon]
};

const ALPHA_TEST: u32 = 1 << 12;
const DEPTH_TEST: u32 = 1 << 13;
const BLEND: u32 = 1 << 14;
const TEXTURE: u32 = 1 << 16;
const SAMPLES_TARGET: u32 = 3 << 30;
const IDLE_STENCIL: u32 = 1 << 23;
const COPY: u8 = 0b0011;

/// Each bit of `switches` turns on a feature.
fn set_states(renderer: &mut Renderer, switches: u32, logic_op: Option<u8>) {
    let on = |bit: u32| switches >> bit & 1 != 0;
    let mut vertex = Canvas::vertex_state();
    let (color, position) = (Vec3::new(0.9, 0.5, 0.3), Vec4::new(1.0, 2.0, 3.0, 1.0));
    let light = Light {
        ambient: color * 0.1,
        diffuse: color,
        specular: color,
        position,
        spot_direction: -position.truncate(),
        spot_exponent: 3.0,
        spot_cutoff: 60.0,
        attenuation: color * 0.1,
    };
    vertex.lighting =
        on(0).then(|| Lighting { lights: vec![light], local_viewer: on(1), ..Lighting::default() });
    (vertex.two_sided, vertex.depth_clamp) = (on(1), on(2));
    vertex.clip_planes[3] = on(3).then_some(Vec4::new(1.0, 0.5, 0.2, 0.6));
    vertex.tex_coords[0].generate[0] = on(4).then_some(TexGen::SphereMap);
    vertex.point_size.size = 6.5;
    renderer.set_vertex_state(vertex);

    let back = if on(5) { PolygonMode::Line } else { PolygonMode::Fill };
    renderer.set_raster_state(RasterState {
        flat_shading: on(6),
        polygon_mode: [Some(PolygonMode::Fill), Some(back)],
        polygon_offset: PolygonOffset { factor: 1.5, units: 2.0, clamp: 0.0, enabled: [on(7); 3] },
        line_width: 2.5,
        line_stipple: on(8).then_some(LineStipple { factor: 2, pattern: 0xB6D5 }),
        polygon_smooth: on(9),
        line_smooth: on(9),
        point_smooth: on(9),
        ..RasterState::default()
    });

    let destination = if on(10) { BlendFactor::OneMinusSrcAlpha } else { BlendFactor::SrcColor };
    let function = BlendFunction { equation: BlendEquation::Add, source: BlendFactor::SrcAlpha, destination };
    let keep = StencilOp::Keep;
    let idle = Stencil {
        func: Compare::Always,
        reference: 0,
        value_mask: !0,
        write_mask: !0,
        fail: keep,
        depth_fail: keep,
        depth_pass: keep,
    };
    let mut fragment = FragmentState {
        fog: on(11).then_some(Fog { mode: FogMode::Exp2 { density: 0.8 }, color: color.extend(1.0) }),
        alpha_test: on(12).then_some(AlphaTest { func: Compare::Greater, reference: 0.2 }),
        depth: (switches & DEPTH_TEST != 0)
            .then_some(DepthTest { func: Compare::GreaterOrEqual, write: true }),
        stencil: (switches & IDLE_STENCIL != 0).then_some([idle; 2]),
        blends: [on(14).then_some(Blend { color: function, alpha: function }); _],
        color_masks: [if on(2) && on(7) { 0xFF00_FFFF } else { !0 }; _],
        logic_op: logic_op.filter(|_| !on(14)),
        ..FragmentState::default()
    };
    let mode = if on(15) { EnvMode::Modulate } else { EnvMode::Blend };
    fragment.tex_env[0] = on(16).then(|| TexEnv::classic(mode, 0, Channels::Rgba, color.extend(0.5)));
    renderer.set_fragment_state(fragment);

    let filter = if on(17) { Filter::Linear } else { Filter::Nearest };
    let levels = [32, 16, 8, 4, 2, 1].map(|side| noise([side; 2]).0).into();
    let sampling = Sampling {
        mip_filter: on(18).then_some(if on(19) { Filter::Linear } else { Filter::Nearest }),
        max_anisotropy: if on(20) { 8.0 } else { 1.0 },
        ..sampling(filter, [WRAPS[(switches >> 24) as usize % WRAPS.len()]; 2])
    };
    renderer
        .set_texture(0, Some((Arc::new(Texture { srgb: on(21) && on(22), ..texture(levels) }), sampling)));
}

type Scene = Vec<(u32, Mode, Vec<Corner>)>;

fn scene(value: impl Strategy<Value = f32> + Clone) -> impl Strategy<Value = Scene> {
    let corner = prop::array::uniform3(prop::array::uniform4(value)).prop_map(|mut corner| {
        corner[0][3] = 1.0 + corner[0][3] * 0.8;
        corner
    });
    prop::collection::vec((any::<u32>(), select(&MODES), prop::collection::vec(corner, 0..40)), 1..5)
}

fn render(scene: &Scene, level: Level, format: Format, multisampled: bool) -> (Vec<u8>, Vec<u32>) {
    render_on(Canvas::new(level, format, multisampled), scene, |_| ())
}

fn render_on(mut canvas: Canvas, scene: &Scene, between: impl Fn(&mut Canvas)) -> (Vec<u8>, Vec<u32>) {
    for (switches, mode, corners) in scene {
        set_states(&mut canvas.renderer, *switches, canvas.logic_op);
        if switches & SAMPLES_TARGET == SAMPLES_TARGET {
            let own = Arc::new(texture(vec![canvas.color.clone()]));
            canvas.renderer.set_texture(0, Some((own, sampling(Filter::Linear, [Wrap::Repeat; 2]))));
        }
        canvas.draw(*mode, corners);
        between(&mut canvas);
    }
    (canvas.read(|canvas| &canvas.color), canvas.read(|canvas| &canvas.depth))
}

proptest! {
    #![proptest_config(seeded(192))]

    #[test]
    fn every_instruction_set_gives_the_same_bytes(
        scene in scene(-1.5f32..1.5), format in select(color_formats()), multisampled: bool,
    ) {
        let pictures: Vec<_> = Level::all_testable().into_iter().map(|level| render(&scene, level, format, multisampled)).collect();
        prop_assert!(pictures.iter().all(|picture| *picture == pictures[0]));
    }

    /// An empty second draw buffer and a stencil test that does nothing keep to the separate stages, over
    /// blocks that are not packed.
    #[test]
    fn packed_quads_and_fused_stages_change_nothing(
        mut scene in scene(-1.5f32..1.5), format in select(color_formats()),
        level in select(Level::all_testable()), size in 0.02f32..1.0, off in prop::array::uniform2(any::<u32>()),
    ) {
        for (switches, _, corners) in &mut scene {
            *switches = *switches & !(off[0] & off[1] | IDLE_STENCIL) | DEPTH_TEST;
            corners.iter_mut().for_each(|corner| corner[0][..2].iter_mut().for_each(|side| *side *= size));
        }
        let quick = render(&scene, level, format, false);
        scene.iter_mut().for_each(|(switches, ..)| *switches |= IDLE_STENCIL);
        let mut general = Canvas::new(level, format, false);
        general.target.color.push(None);
        general.renderer.set_target(general.target.clone());
        prop_assert!(quick == render_on(general, &scene, |_| ()));
    }

    /// Under a logic operation, even one that only copies, every fragment is shaded at once.
    #[test]
    fn leaving_out_covered_fragments_changes_nothing(
        mut scene in scene(-1.5f32..1.5), multisampled: bool, size in 0.1f32..1.0, opaque: u8,
    ) {
        for (index, (switches, _, corners)) in scene.iter_mut().enumerate() {
            *switches = if opaque >> (2 * index) & 3 != 0 { *switches & !(ALPHA_TEST | BLEND) | TEXTURE } else { *switches };
            corners.iter_mut().for_each(|corner| corner[0][..2].iter_mut().for_each(|side| *side *= size));
        }
        let canvas = |logic_op| Canvas { logic_op, ..Canvas::new(Level::selected(), Format::Bgra8, multisampled) };
        prop_assert!(render_on(canvas(None), &scene, |_| ()) == render_on(canvas(Some(COPY)), &scene, |_| ()));
    }

    #[test]
    fn passes_in_the_background_change_nothing(scene in scene(-1.5f32..1.5), multisampled: bool) {
        // Full batches of nothing, with the pause that lets workers start on what is queued.
        let dawdle = |canvas: &mut Canvas| {
            let before = canvas.renderer.passes_started();
            for round in 0.. {
                canvas.draw(Mode::Points, &[at(-99.0, -99.0); 1100]);
                if canvas.renderer.passes_started() > before {
                    break;
                }
                assert!(round < 500, "no pass started in the background");
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
        };
        if thread_count() == 1 {
            writeln!(std::io::stderr(), "SKIPPED: passes in the background, for want of a second thread")?;
            return Ok(());
        }
        let canvas = || Canvas::new(Level::selected(), Format::Bgra8, multisampled);
        prop_assert!(render_on(canvas(), &scene, |_| ()) == render_on(canvas(), &scene, dawdle));
    }

    /// A tile that stays loaded must hold no more bits than one that has been stored.
    #[test]
    fn ending_passes_changes_nothing(mut scene in scene(-1.5f32..1.5), format in select(color_formats()), multisampled: bool) {
        scene.iter_mut().for_each(|(switches, ..)| *switches &= !SAMPLES_TARGET);
        let canvas = || Canvas::new(Level::selected(), format, multisampled);
        prop_assert!(render_on(canvas(), &scene, |_| ()) == render_on(canvas(), &scene, |canvas| canvas.renderer.flush()));
    }

    #[test]
    fn wild_numbers_leave_valid_depths(
        scene in scene(prop_oneof![8 => -1.5f32..1.5, 1 => select(&[f32::NAN, f32::INFINITY, -3e38, 1e20, 1e-42, -1.25, 0.0])]),
        level in select(Level::all_testable()), multisampled: bool,
    ) {
        let (_, depths) = render(&scene, level, Format::Bgra8, multisampled);
        prop_assert!(depths.iter().all(|&depth| depth < 1 << 24));
    }
}
