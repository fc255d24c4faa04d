//! Counters, and the limits on iterations.

use ferrogl_ir::limits::{LOOP_ITERATIONS, TOTAL_ITERATIONS};
use ferrogl_ir::{Instruction, Rate, rates};

use super::harness::{Colors, PIXELS, Ramp, build, run_at, shade};
use crate::bind::Binder;
use crate::hoist::Sources;
use crate::program::GROUPS;
use crate::tier::Tier;

fn in_main(globals: &str, body: &str) -> String {
    format!(
        "#version 120
        uniform int count = 9;
        {globals}
        void main() {{ int n = int(gl_TexCoord[0].x); float s = 0.0, t = 0.0; {body} gl_FragColor = vec4(s, t, 0, 0); }}"
    )
}

/// The colours of the first group, and whether a loop was reported as cut.
fn run_group(source: &str, live: u16, n: impl Fn(usize) -> u32) -> (Colors, bool) {
    let (built, mut binder) = (build(source).unwrap(), Binder::default());
    let bound =
        binder.bind(&built.executable, &Sources { uniforms: &built.uniforms, ..Sources::default() }, None);
    let live: [u16; GROUPS] = std::array::from_fn(|group| if group == 0 { live } else { 0 });
    let colors = run_at(Tier::fastest(), &bound, live, &Ramp::default(), &|pixel| [n(pixel) as f32; 4]);
    let was_cut = binder.take_cut_loop();
    assert!(!binder.take_cut_loop());
    (colors, was_cut)
}

#[test]
fn a_counter_stays_scalar_though_pixels_leave_at_different_times() {
    let source = in_main(
        "uniform float weights[9] = float[](1, 2, 3, 4, 5, 6, 7, 8, 9);",
        "int i; for (i = 0; i < count; i++) { s += weights[i] * float(n); if (s > 100.0) break; } t = float(i);",
    );
    let code = build(&source).unwrap().code;
    let rates = rates(&code);
    let of = |wanted: fn(Instruction) -> bool| -> Vec<_> {
        code.each().filter(|each| wanted(each.1)).map(|(value, _)| rates[value.index()]).collect()
    };
    assert_eq!(
        of(|instruction| matches!(instruction, Instruction::Variable(_))),
        [Rate::Invocation, Rate::Iteration]
    );
    assert_eq!(of(|instruction| matches!(instruction, Instruction::Lookup { .. })), [Rate::Iteration]);
    for (n, color) in (0..PIXELS).zip(shade(&source, |pixel| [pixel as f32; 4])) {
        let sum = |i: usize| n * (i + 1) * (i + 2) / 2;
        let last = (0..9).find(|&i| sum(i) > 100);
        assert_eq!(color, Some([sum(last.unwrap_or(8)) as f32, last.unwrap_or(9) as f32, 0.0, 0.0]));
    }
}

#[test]
fn divergence_reaches_the_end_of_a_long_chain_of_variables() {
    let body = "float a[20]; for (int i = 0; i < 3 * count; i++) { for (int j = 19; j > 0; j--) a[j] = a[j - 1]; a[0] = float(n + i); } s = a[19];";
    assert_eq!(shade(in_main("", body), |pixel| [pixel as f32; 4])[5], Some([12.0, 0.0, 0.0, 0.0]));
}

#[test]
fn a_loop_is_cut_only_past_its_limit_and_only_for_a_live_pixel() {
    let (source, most) = (in_main("", "for (int i = 0; i < n; i++) s++;"), LOOP_ITERATIONS);
    for (n, live, is_cut) in [(most, 3, false), (most + 1, 3, true), (most + 1, 2, false)] {
        let (colors, was_cut) = run_group(&source, live, |pixel| if pixel == 0 { n } else { 5 });
        assert_eq!(
            colors[..2],
            [(live == 3).then_some([most as f32, 0.0, 0.0, 0.0]), Some([5.0, 0.0, 0.0, 0.0])]
        );
        assert_eq!(was_cut, is_cut);
    }
}

#[test]
fn nested_loops_cut_only_the_invocation_that_overran() {
    let source = in_main(
        "",
        "for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) s++; for (int i = 0; i < n; i++) t++;",
    );
    let (colors, was_cut) = run_group(&source, 7, |pixel| if pixel == 1 { 1100 } else { 3 });
    assert_eq!(
        (colors[0], colors[2], was_cut),
        (Some([9.0, 3.0, 0.0, 0.0]), Some([9.0, 3.0, 0.0, 0.0]), true)
    );
    // Each outer iteration counts as one more.
    let inner = TOTAL_ITERATIONS - TOTAL_ITERATIONS / 1101;
    assert_eq!(colors[1], Some([inner as f32, 1.0, 0.0, 0.0]));
}

#[test]
fn the_iterations_of_different_invocations_do_not_add_up() {
    let body = "for (int turn = 0; turn < count; turn++) if (turn == n) for (int i = 0; i < 70 * count; i++) for (int j = 0; j < 100 * count; j++) s++;";
    let (colors, was_cut) = run_group(&in_main("", body), 3, |pixel| pixel as u32);
    assert_eq!((&colors[..2], was_cut), (&[Some([630.0 * 900.0, 0.0, 0.0, 0.0]); 2][..], false));
}

#[test]
fn endless_loops_end_however_they_nest() {
    let conditions: String = (1..10)
        .map(|n| format!("bool f{n}(inout float s) {{ while (f{}(s)) {{}} return true; }}", n - 1))
        .collect();
    let in_conditions =
        in_main(&format!("bool f0(inout float s) {{ s++; return true; }} {conditions}"), "f9(s);");
    for source in [in_main("", &format!("{} s++;", "while (true) ".repeat(12))), in_conditions] {
        let (colors, was_cut) = run_group(&source, 1, |_| 0);
        assert!(was_cut && colors[0].is_some_and(|color| color[0] <= TOTAL_ITERATIONS as f32));
    }
}
