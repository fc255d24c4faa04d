//! What a change of uniforms makes the context derive again.

use std::sync::Arc;

use crate::gl::capabilities::{Capabilities, Kind, Profile};
use crate::gl::constants::*;
use crate::gl::context::{Context, ContextOptions};
use crate::gl::dirty::Dirty;

const VERTEX: &str = "uniform float shift; void main() { gl_Position = gl_Vertex + shift; }";
const FRAGMENT: &str = "uniform float gain; uniform int mode; uniform sampler2D image;
    void main() { gl_FragColor = mode == 0 ? texture2D(image, gl_TexCoord[0].xy) * gain : gl_Fog.color; }";

#[test]
fn only_a_switch_or_a_unit_makes_a_stage_dirty() {
    let capabilities =
        Capabilities::without_extensions(Kind { profile: Profile::Compatibility, version: [2, 1] });
    let mut context = Context::new(Arc::default(), Box::leak(capabilities), ContextOptions::default());
    let program = context.create_program().unwrap();
    for (kind, source) in [(GL_VERTEX_SHADER, VERTEX), (GL_FRAGMENT_SHADER, FRAGMENT)] {
        let shader = context.create_shader(kind).unwrap();
        context.shader_source(shader, &[source.as_bytes()]).unwrap();
        context.compile_shader(shader).unwrap();
        context.attach_shader(program, shader).unwrap();
    }
    context.link_program(program).unwrap();
    context.use_program(program).unwrap();
    context.update_programs().unwrap();
    let [shift, gain, mode, image] = ["shift", "gain", "mode", "image"]
        .map(|name| context.get_uniform_location(program, name.as_bytes()).unwrap());

    // What is then dirty, and whether each stage has new uniforms.
    let mut after = |change: &dyn Fn(&mut Context)| {
        let before = context.renderer.uniform_versions();
        context.dirty = Dirty::empty();
        change(&mut context);
        context.update_programs().unwrap();
        let now = context.renderer.uniform_versions();
        (context.dirty.bits(), [0, 1].map(|stage| before[stage] != now[stage]))
    };
    assert_eq!(after(&|context| context.uniform(shift, 1, 1, &[2f32]).unwrap()), (0, [true, false]));
    assert_eq!(after(&|context| context.uniform(gain, 1, 1, &[2f32]).unwrap()), (0, [false, true]));
    assert_eq!(after(&|context| context.uniform(gain, 1, 1, &[2f32]).unwrap()), (0, [false, false]));
    let resampled = (Dirty::FRAGMENT | Dirty::TEXTURES).bits();
    assert_eq!(after(&|context| context.uniform(image, 1, 1, &[3]).unwrap()), (resampled, [false, true]));
    assert_eq!(
        after(&|context| context.uniform(mode, 1, 1, &[1]).unwrap()),
        (Dirty::FRAGMENT.bits(), [false, true])
    );
    assert_eq!(after(&|context| context.uniform(mode, 1, 1, &[2]).unwrap()), (0, [false, false]));
    assert_eq!(after(&|context| context.state.fog.color.x = 0.5), (0, [false, true]));
}
