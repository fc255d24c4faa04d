//! A discarded fragment stops working, unless a neighbour's derivative needs it.

use ferrogl_simd::LANES;

use super::harness::{Colors, PIXELS, Ramp, build, run_at};
use crate::bind::Binder;
use crate::hoist::Sources;
use crate::program::GROUPS;
use crate::tier::Tier;

/// `x` is the column within a block, and `group` the block's number. Gives the lanes that look-ups took.
fn run(body: &str) -> (Colors, u32) {
    let built = build(format!(
        "#version 120
        #extension GL_ARB_shader_texture_lod : require
        uniform sampler2D image;
        uniform int count = 10;
        void main() {{ float x = gl_TexCoord[0].x, group = gl_TexCoord[0].y, s = 0.0; {body} gl_FragColor = vec4(s); }}"
    ));
    let (built, mut binder, textures) = (built.unwrap(), Binder::default(), Ramp::default());
    let bound =
        binder.bind(&built.executable, &Sources { uniforms: &built.uniforms, ..Sources::default() }, None);
    let input = |pixel: usize| [pixel % 4, pixel / LANES, 0, 0].map(|number| number as f32);
    let colors = run_at(Tier::fastest(), &bound, [!0; GROUPS], &textures, &input);
    assert!(!binder.take_cut_loop(), "{body}");
    (colors, textures.lanes.get())
}

fn expect(colors: &Colors, value: impl Fn(usize) -> Option<f32>) {
    assert_eq!(
        *colors,
        (0..PIXELS).map(|pixel| value(pixel % 4).map(|value| [value; 4])).collect::<Vec<_>>()
    );
}

#[test]
fn look_ups_leave_out_the_quads_that_are_gone() {
    let look_ups = "for (int i = 0; i < count; i++) s += texture2D(image, vec2(x + float(i))).r;";
    assert_eq!(run(&format!("if (group > 2.0) discard; {look_ups}")).1, 10 * 3 * 16);
    assert_eq!(run(&format!("if (x > 0.0) discard; {look_ups}")).1, 10 * 16 * 8);
    assert_eq!(run(&format!("if (x < 9.0) {{ s = 1.0; discard; }} {look_ups}")), (vec![None; PIXELS], 0));
}

#[test]
fn a_branch_that_only_discarded_fragments_take_is_skipped() {
    let body = "if (x == 1.0) discard; if (x == 1.0) s = texture2DLod(image, vec2(x), 0.0).r; s += dFdx(x);";
    let (colors, lanes) = run(body);
    expect(&colors, |x| (x != 1).then_some(1.0));
    assert_eq!(lanes, 0);
}

#[test]
fn a_discarded_fragment_stays_out_of_a_loop_that_it_would_never_leave() {
    let (colors, _) = run(
        "if (x == 1.0) discard; for (float y = x; y != 4.0; y += 2.0 - mod(y, 2.0) * (x - 1.0) / 2.0) s++; s *= dFdx(x);",
    );
    expect(&colors, |x| [Some(2.0), None, Some(1.0), Some(1.0)][x]);
}

#[test]
fn a_discard_is_a_way_out_of_a_loop() {
    for after in ["", "s += dFdy(s);"] {
        let (colors, _) =
            run(&format!("while (true) {{ s++; if (x == 1.0) discard; else if (s == 3.0) break; }} {after}"));
        expect(&colors, |x| (x != 1).then_some(3.0));
    }
}

#[test]
fn a_neighbours_derivative_keeps_a_discarded_fragment_working() {
    for body in [
        "if (x == 1.0) discard; for (int i = 0; i < count; i++) s += x; s = dFdx(s);",
        "for (int i = 0; i < count; i++) { if (x == 1.0) discard; s += x; } s = dFdx(s);",
        "for (int i = 0; i < count; i++) { if (x == 1.0) discard; s += dFdx(x + s); }",
        "if (x == 1.0) discard; for (int i = 0; i < 10 * int(x); i++) s++; s = dFdx(s);",
        "if (x == 1.0) discard; if (x > 0.0) s = 10.0 * texture2DLod(image, vec2(x), 0.0).r; s = dFdx(s);",
        "if (x == 1.0) discard; float a[99]; a[count] = 10.0 * x; s = dFdx(a[count]);",
    ] {
        expect(&run(body).0, |x| (x != 1).then_some(10.0));
    }
}
