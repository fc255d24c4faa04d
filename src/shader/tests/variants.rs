//! Uniforms that switch parts of a shader on and off.

use ferrogl_exec::Program;

use super::{build, run};

#[test]
fn a_discard_that_is_switched_off_leaves_nothing_behind() {
    let source = "uniform int test;
        void main() { if (test == 1) { if (gl_TexCoord[0].y < 100.0) discard; } gl_FragColor = gl_TexCoord[0].xxxx; }";
    let executable = build(source).unwrap().fragment.unwrap();
    for is_on in [false, true, false] {
        let bound = executable.bind(&[is_on.into()], &[]);
        assert_eq!(
            (bound.interface().discards, bound.interface().inputs.len()),
            (is_on, 1 + usize::from(is_on))
        );
        let kept = run(&bound, |pixel| [pixel as f32; 4]).into_iter().flatten().count();
        assert_eq!(kept, if is_on { 156 } else { 256 });
    }
}

#[test]
fn more_mixes_of_switches_than_are_kept_all_give_their_own_result() {
    let source = "uniform bool on[6];
        void main() {
            float x = gl_TexCoord[0].x;
            for (int i = 0; i < 6; i++) x = on[i] ? 2.0 * x + 1.0 : 2.0 * x;
            gl_FragColor = vec4(x);
        }";
    let executable = build(source).unwrap().fragment.unwrap();
    for mix in (0..64).chain(0..64) {
        let switches: Vec<_> = (0..6).rev().map(|bit| (mix >> bit & 1) as f32).collect();
        let colors = run(&executable.bind(&switches, &[]), |pixel| [pixel as f32; 4]);
        assert_eq!(colors[3], Some([(3 * 64 + mix) as f32; 4]));
    }
}

#[test]
fn a_look_up_that_is_switched_off_still_claims_its_unit() {
    let source = "uniform bool on; uniform sampler2D image;
        void main() { gl_FragColor = on ? texture2D(image, gl_TexCoord[0].xy) : gl_TexCoord[0]; }";
    let bound = build(source).unwrap().fragment.unwrap().bind(&[0.0; 2], &[]);
    assert_eq!((bound.interface().texture_units, bound.samplers().count()), (0, 1));
}
