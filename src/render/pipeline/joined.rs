//! The states of all stages, joined.

use std::sync::Arc;

use ferrogl_exec::Uniforms;
use ferrogl_image::{Depth, Rect};
use ferrogl_ir::{Input, Output, SLOTS, TEXTURE_UNITS, UnitSet, Varying};
use ferrogl_sampler::Samplers;
use ferrogl_simd::set_bits;

use super::layout::{Layout, Needs};
use super::vertex_stage::VertexStage;
use crate::state::{FragmentState, MAX_LINE_WIDTH, PolygonMode, RasterState, Source, Target};

pub struct Pipeline {
    pub vertex: Arc<VertexStage>,
    pub raster: Arc<RasterState>,
    pub fragment: Arc<FragmentState>,

    pub samplers: Samplers,
    pub layout: Layout,
    /// A bit for each attribute that is read.
    pub attributes: u64,
    /// Primitives are wanted for themselves, not for their pixels.
    pub captures: bool,
    /// Fragments take something from the provoking vertex.
    pub provokes: bool,
    /// The pixels that may be drawn.
    pub bounds: Rect,
    /// Those of them inside the viewport. Filled polygons are cut to this rather than clipped.
    pub polygon_bounds: Rect,
    /// Coverage is found for each sample.
    pub multisample: bool,
    /// Colours stay in floats up to the target, because they are indices, need the bits, or may leave the range from 0 to 1.
    pub wide: bool,
    pub writes_color: bool,
    /// A bit for each colour buffer of the target that can change.
    pub written_buffers: u8,
    pub depth_bits: Depth,
    pub greatest_stencil: u16,
    /// Shading can remove a fragment.
    pub discards: bool,
    pub program_writes_depth: bool,
    /// A bit for each unit with an environment.
    pub environments: u8,
    /// A bit for each unit whose texture an environment reads.
    pub textures_read: u8,
    /// The row and the register of each of the fragment program's inputs that is only interpolated.
    pub plain_inputs: Vec<(u8, u16)>,
    /// The same for its colours.
    pub color_inputs: Vec<(u8, u16)>,
}

/// The states that a pipeline is made of.
#[derive(Clone, Default)]
pub struct States {
    pub vertex: Arc<VertexStage>,
    pub raster: Arc<RasterState>,
    pub fragment: Arc<FragmentState>,
}

/// Those of the vertex and the fragment program. They change far more often than a pipeline, so they travel beside it.
pub type StageUniforms = [Arc<Uniforms>; 2];

/// What a call is drawn with.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub pipeline: &'a Arc<Pipeline>,
    pub uniforms: &'a StageUniforms,
}

impl States {
    /// Those that may be sampled.
    pub fn texture_units(&self) -> UnitSet {
        let fragment = match &self.fragment.program {
            Some(program) => program.interface().texture_units,
            None => UnitSet::from_bits(environments(&self.fragment)),
        };
        fragment | self.vertex.texture_units()
    }
}

impl Pipeline {
    pub fn new(states: &States, samplers: Samplers, target: &Target) -> Self {
        let States { vertex, raster, fragment } = states.clone();
        let whole = if raster.layer < target.layers {
            Rect::new(0, 0, target.width, target.height)
        } else {
            Rect::default()
        };
        let bounds = raster.scissor.map_or(whole, |scissor| scissor.intersect(whole));
        let multisample = target.multisampled && raster.multisample;
        let written_buffers = fragment.written_buffers(target);
        let writes_color = written_buffers != 0;
        let wide = vertex.state.index_mode
            || (fragment.program.is_none() && samplers.any_unclamped())
            || fragment.needs_floats(target);
        let interface = fragment.program.as_deref().map(|program| program.interface());
        let discards = fragment.alpha_test.is_some()
            || interface.is_some_and(|interface| interface.discards)
            || (multisample && fragment.coverage.alpha_to_coverage);
        let program_writes_depth = interface
            .is_some_and(|interface| interface.outputs.iter().any(|output| output.0 == Output::FragDepth));
        let environments = if interface.is_some() { 0 } else { environments(&fragment) };
        let textures_read = environments & textures_read(&fragment, environments);

        let mut components = [0; SLOTS];
        if writes_color || discards || program_writes_depth {
            for &(input, _) in interface.map_or(&[][..], |interface| &interface.inputs) {
                if let Input::Varying(varying, component)
                | Input::Centroid(varying, component)
                | Input::Flat(varying, component) = input
                {
                    components[varying.slot()] |= 1 << component;
                }
            }
            if interface.is_none() {
                components[Varying::Color.slot()] = 0b1111;
                components[Varying::SecondaryColor.slot()] = if fragment.color_sum { 0b1111 } else { 0 };
            }
            for unit in set_bits(textures_read) {
                components[Varying::TexCoord(unit as u8).slot()] = 0b1111;
            }
            components[Varying::FogCoord.slot()] |= u8::from(fragment.fog.is_some());
        }
        let unfilled = raster.polygon_mode.iter().flatten().any(|&mode| mode != PolygonMode::Fill);
        let layout = Layout::new(Needs {
            components,
            narrow_colors: !wide && interface.is_none(),
            back_colors: vertex.has_back_colors() && raster.polygon_mode[1].is_some(),
            point_size: vertex.point_size_varies(),
            edge_flag: unfilled,
            clip_position: false,
        });
        let inputs = |is_wanted: &dyn Fn(Varying) -> bool| {
            let inputs = interface.map_or(&[][..], |interface| &interface.inputs).iter();
            let rows = inputs.filter_map(|&(input, register)| match input {
                Input::Varying(varying, index) if is_wanted(varying) => {
                    Some((layout.row(varying) as u8 + index, register))
                }
                _ => None,
            });
            rows.collect()
        };
        Self {
            plain_inputs: inputs(&|varying| is_plain(varying, &raster)),
            color_inputs: inputs(&|varying| matches!(varying, Varying::Color | Varying::SecondaryColor)),
            attributes: vertex.attributes(&layout),
            polygon_bounds: bounds.intersect(vertex.viewport_rect()),
            captures: false,
            depth_bits: target.depth_bits(),
            greatest_stencil: target.greatest_stencil(),
            provokes: raster.flat_shading
                || interface
                    .is_some_and(|it| it.inputs.iter().any(|input| matches!(input.0, Input::Flat(..)))),
            vertex,
            raster,
            fragment,
            samplers,
            layout,
            bounds,
            multisample,
            wide,
            writes_color,
            written_buffers,
            discards,
            program_writes_depth,
            environments,
            textures_read,
        }
    }

    /// For the raster position and feedback, which keep `everything` of a vertex, or for selection.
    pub fn capturing(states: &States, samplers: Samplers, everything: bool) -> Self {
        let states = States { fragment: Arc::default(), ..states.clone() };
        let drawing = Self::new(&states, samplers, &Target::default());
        let mut needs =
            Needs { narrow_colors: false, clip_position: everything, ..drawing.layout.needs.clone() };
        if everything {
            needs.components[..Varying::FogCoord.slot()].fill(0b1111);
            // Feedback reports the first unit. The raster position copies the others if nothing changes them.
            for unit in (0..TEXTURE_UNITS).filter(|&unit| unit == 0 || states.vertex.changes_tex_coords(unit))
            {
                needs.components[Varying::TexCoord(unit as u8).slot()] = 0b1111;
            }
            needs.components[Varying::FogCoord.slot()] = 1;
        }
        let layout = Layout::new(needs);
        Self { attributes: drawing.vertex.attributes(&layout), layout, captures: true, ..drawing }
    }

    /// Whether fragments need more than their depth and stencil tests.
    pub fn shades(&self) -> bool {
        self.writes_color || self.discards || self.program_writes_depth
    }

    /// The least difference in depth that survives interpolation and storing, in the rasterizer's steps.
    #[inline(always)]
    pub fn depth_unit(&self) -> f32 {
        if self.depth_bits == Depth::Bits16 { 258.0 } else { 2.0 }
    }

    /// How far from a polygon a pixel's centre may lie and the pixel still be touched, in subpixels.
    #[inline(always)]
    pub fn polygon_reach(&self) -> i32 {
        if self.multisample || self.raster.polygon_smooth { 128 } else { 0 }
    }

    /// The same for the bounding box of a line's ends.
    #[inline(always)]
    pub fn line_reach(&self) -> i32 {
        (self.line_width() * 128.0) as i32 + 130
    }

    /// Whether lines are rectangles of their true width rather than runs of whole pixels.
    #[inline(always)]
    pub fn exact_lines(&self) -> bool {
        self.multisample || self.raster.line_smooth
    }

    #[inline(always)]
    pub fn line_width(&self) -> f32 {
        let width = self.raster.line_width.clamp(0.0, MAX_LINE_WIDTH);
        if self.exact_lines() { width } else { ((width + 0.5) as i32).max(1) as f32 }
    }
}

/// Whether fragments get the vertices' values with nothing but interpolation.
#[inline(always)]
pub fn is_plain(varying: Varying, raster: &RasterState) -> bool {
    match varying {
        Varying::Color | Varying::SecondaryColor | Varying::FogCoord => false,
        Varying::TexCoord(_) => raster.point_sprite.is_none(),
        Varying::Generic(_) | Varying::ClipDistances(_) | Varying::PrimitiveId | Varying::Layer => true,
    }
}

fn environments(fragment: &FragmentState) -> u8 {
    fragment.tex_env.iter().rev().fold(0, |units, env| units << 1 | u8::from(env.is_some()))
}

fn textures_read(fragment: &FragmentState, environments: u8) -> u8 {
    let envs = set_bits(environments).filter_map(|unit| fragment.tex_env[unit].as_ref());
    let combiners = envs.flat_map(|env| [&env.color, &env.alpha]);
    combiners.flat_map(|combiner| &combiner.arguments[..combiner.function.arity()]).fold(
        0,
        |units, argument| match argument.source {
            Source::Texture(unit) => units | 1 << unit,
            _ => units,
        },
    )
}
