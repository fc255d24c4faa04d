//! What a change of uniforms changes, and uniforms that switch parts of a shader on and off.

use std::sync::Arc;

use ferrogl_ir::Word;

use super::harness::{build, run};
use crate::bind::{Binder, Bound};
use crate::hoist::Sources;
use crate::program::Program;

#[test]
fn a_discard_that_is_switched_off_leaves_nothing_behind() {
    let source = "uniform int test;
        void main() { if (test == 1) { if (gl_TexCoord[0].y < 100.0) discard; } gl_FragColor = gl_TexCoord[0].xxxx; }";
    let built = build(source).unwrap();
    for is_on in [false, true, false] {
        let bound = built.bind(&[is_on.into()]);
        assert_eq!(
            (bound.program.interface().discards, bound.program.interface().inputs.len()),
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
    let built = build(source).unwrap();
    for mix in (0..64).chain(0..64) {
        let switches: Vec<_> = (0..6).rev().map(|bit| (mix >> bit & 1 == 1).to_word()).collect();
        let colors = run(&built.bind(&switches), |pixel| [pixel as f32; 4]);
        assert_eq!(colors[3], Some([(3 * 64 + mix) as f32; 4]));
    }
}

#[test]
fn a_look_up_that_is_switched_off_still_claims_its_unit() {
    let source = "uniform bool on; uniform sampler2D image;
        void main() { gl_FragColor = on ? texture2D(image, gl_TexCoord[0].xy) : gl_TexCoord[0]; }";
    let bound = build(source).unwrap().bind(&[0; 2]);
    assert_eq!(
        (bound.program.interface().texture_units.iter().count(), bound.program.samplers().count()),
        (0, 1)
    );
}

#[test]
fn only_a_switch_or_a_unit_changes_the_program() {
    let source = "uniform float gain, limit; uniform sampler2D image;
        void main() { gl_FragColor = limit > 1.0 ? texture2D(image, gl_TexCoord[0].xy) * gain : gl_TexCoord[0]; }";
    let (built, mut binder) = (build(source).unwrap(), Binder::default());
    let mut bind = |gain: f32, limit: f32, unit, previous: Option<Bound>| {
        let uniforms = &[gain.to_word(), limit.to_word(), unit];
        binder.bind(&built.executable, &Sources { uniforms, ..Sources::default() }, previous)
    };
    let first = bind(2.0, 5.0, 0, None);
    let mut kept = |gain, limit, unit| {
        let next = bind(gain, limit, unit, Some(first.clone()));
        let expected = if limit > 1.0 { 3.0 * gain } else { 3.0 };
        assert_eq!(run(&next, |_| [3.0; 4])[0], Some([expected; 4]));
        assert_eq!(
            next.program.interface().texture_units,
            ferrogl_ir::UnitSet::from_bits(u32::from(limit > 1.0) << unit)
        );
        (Arc::ptr_eq(&first.program, &next.program), !first.uniforms.clone().set(next.uniforms.get()))
    };
    assert_eq!(kept(4.0, 5.0, 0), (true, false));
    assert_eq!(kept(2.0, 6.0, 0), (true, true));
    assert_eq!(kept(2.0, 0.0, 0), (false, false));
    assert_eq!(kept(2.0, 5.0, 3), (false, false));
    assert_eq!(run(&first, |_| [3.0; 4])[0], Some([6.0; 4]));
}

#[test]
fn a_stage_knows_the_uniforms_that_it_reads() {
    let built = build("uniform vec4 v; void main() { gl_FragColor = v.yyzz; }").unwrap();
    assert_eq!(
        [0..1, 0..2, 2..4, 3..4].map(|slots| built.executable.reads(slots)),
        [false, true, true, false]
    );
}
