//! The states of all stages, joined.

use std::sync::Arc;

use ferrogl_exec::{UniformStore, Uniforms};
use ferrogl_image::{Depth, Rect};
use ferrogl_ir::{SLOTS, TEXTURE_UNITS, UnitSet, Varying};
use ferrogl_sampler::Samplers;
use ferrogl_simd::{F32, Isa, set_bits};

use super::inputs::{FragmentInputs, varying_of};
use super::layout::{Layout, Needs};
use super::outputs::FragmentOutputs;
use super::vertex_stage::VertexStage;
use crate::state::{
    FragmentState, LEAST_WIDTH, MAX_LINE_WIDTH, PolygonMode, RasterState, Source, Target, Texturing,
};

// Its count of references, which the caller changes, gets a cache line of its own.
#[repr(align(64))]
pub struct Pipeline {
    pub vertex: Arc<VertexStage>,
    pub raster: Arc<RasterState>,
    pub fragment: Arc<FragmentState>,
    pub layout: Layout,
    /// A bit for each attribute that is read.
    pub attributes: u64,
    /// Primitives are wanted for themselves, not for their pixels.
    pub captures: bool,
    pub assembly: Assembly,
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
    /// A fragment that passes the early tests leaves nothing of what those held.
    pub is_opaque: bool,
    pub depth_bits: Depth,
    pub greatest_stencil: u16,
    /// Shading can remove a fragment.
    pub discards: bool,
    pub program_writes_depth: bool,
    /// A bit for each unit with an environment.
    pub environments: u8,
    /// A bit for each unit whose texture an environment reads.
    pub textures_read: u8,
    /// A unit and what it does, if nothing else changes the primary colour.
    pub lone_texturing: Option<(usize, Texturing)>,
    pub inputs: FragmentInputs,
    pub outputs: FragmentOutputs,
}

/// What is wanted of a draw's primitives, besides their corners.
#[derive(Clone, Copy)]
pub struct Assembly {
    /// Fragments take something from the provoking vertex.
    pub provokes: bool,
    /// The order of the corners shows, so the provoking vertex comes first or last.
    pub is_ordered: bool,
    pub is_numbered: bool,
}

/// The states that a pipeline is made of.
#[derive(Clone, Default)]
pub struct States {
    pub vertex: Arc<VertexStage>,
    pub raster: Arc<RasterState>,
    pub fragment: Arc<FragmentState>,
}

/// What a call is drawn with.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub pipeline: &'a Arc<Pipeline>,
    /// These two change far more often than a pipeline, so they travel beside it.
    pub uniforms: &'a [UniformStore; 3],
    pub samplers: &'a Samplers,
    /// Counts the changes to each stage's uniforms, and then to the samplers.
    pub versions: &'a [u64; 4],
}

/// What programs and texture environments read.
#[derive(Clone, Copy)]
pub struct Resources<'a> {
    /// For each `Stage`.
    pub uniforms: [Uniforms<'a>; 3],
    pub samplers: &'a Samplers,
}

impl<'a> Setup<'a> {
    #[inline]
    pub fn resources(self) -> Resources<'a> {
        Resources { uniforms: self.uniforms.each_ref().map(UniformStore::get), samplers: self.samplers }
    }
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
    /// `samples_floats` if a texture environment can meet values outside the range from 0 to 1.
    pub fn new(states: &States, samples_floats: bool, target: &Target) -> Self {
        let States { vertex, raster, fragment } = states.clone();
        let whole =
            if target.layers > 0 { Rect::new(0, 0, target.width, target.height) } else { Rect::default() };
        let whole =
            if vertex.state.cuts_to_viewport { whole.intersect(vertex.viewport_rect()) } else { whole };
        let bounds = raster.scissor.map_or(whole, |scissor| scissor.intersect(whole));
        let multisample = target.multisampled && raster.multisample;
        let written_buffers = fragment.written_buffers(target);
        let writes_color = written_buffers != 0;
        let wide = vertex.state.index_mode || samples_floats || fragment.needs_floats(target);
        let interface = fragment.program.as_deref().map(|program| program.interface());
        let discards = fragment.alpha_test.is_some()
            || interface.is_some_and(|interface| interface.discards)
            || (multisample && fragment.coverage.alpha_to_coverage);
        let outputs = FragmentOutputs::new(interface.map_or(&[], |interface| &interface.outputs));
        let program_writes_depth = outputs.depth.is_some();
        let environments = if interface.is_some() { 0 } else { environments(&fragment) };
        let textures_read = environments & textures_read(&fragment, environments);

        let shades = writes_color || discards || program_writes_depth;
        let inputs = interface.filter(|_| shades).map_or(&[][..], |interface| &interface.inputs);
        let (mut components, mut linear, mut provokes) = ([0; SLOTS], [0; SLOTS], raster.flat_shading);
        for (varying, component, weighting) in inputs.iter().filter_map(|input| varying_of(input.0)) {
            components[varying.slot()] |= 1 << component;
            linear[varying.slot()] |= u8::from(weighting.is_some_and(|it| it.linear)) << component;
            provokes |= weighting.is_none() && varying != Varying::PrimitiveId;
        }
        if target.layers > 1 && vertex.last_outputs().iter().any(|outputs| outputs.has(Varying::Layer)) {
            components[Varying::Layer.slot()] = 1;
        }
        if shades {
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
            linear,
            narrow_colors: !wide && interface.is_none(),
            back_colors: vertex.has_back_colors() && raster.polygon_mode[1].is_some(),
            point_size: vertex.point_size_varies(),
            edge_flag: unfilled,
            clip_position: false,
        });
        let assembly = match &vertex.geometry {
            Some(geometry) => {
                Assembly { provokes: false, is_ordered: true, is_numbered: geometry.primitive_id.is_some() }
            }
            None => Assembly { provokes, is_ordered: false, is_numbered: layout.has(Varying::PrimitiveId) },
        };
        let is_lone = environments.is_power_of_two() && fragment.fog.is_none() && !fragment.color_sum;
        let lone_texturing = set_bits(environments)
            .next()
            .filter(|_| is_lone && !discards)
            .and_then(|unit| Some((unit, fragment.tex_env[unit].as_ref()?.texturing(unit as u8)?)));
        Self {
            lone_texturing,
            is_opaque: writes_color && !discards && replaces_colors(&fragment, target, written_buffers),
            inputs: FragmentInputs::new(inputs, &layout, &raster, multisample),
            outputs,
            assembly,
            attributes: vertex.attributes(&layout),
            polygon_bounds: bounds.intersect(vertex.viewport_rect()),
            captures: false,
            depth_bits: target.depth_bits(),
            greatest_stencil: target.greatest_stencil(),
            vertex,
            raster,
            fragment,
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
    pub fn capturing(states: &States, everything: bool) -> Self {
        let states = States { fragment: Arc::default(), ..states.clone() };
        let drawing = Self::new(&states, false, &Target::default());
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

    /// For transform feedback.
    pub fn streaming(states: &States) -> Self {
        let capturing = Self::capturing(states, false);
        Self { assembly: Assembly { provokes: false, is_ordered: true, ..capturing.assembly }, ..capturing }
    }

    /// Whether fragments need more than their depth and stencil tests.
    pub fn shades(&self) -> bool {
        self.writes_color || self.discards || self.program_writes_depth
    }

    /// Whether shading a fragment costs more than keeping it for later.
    #[inline(always)]
    pub fn is_dear(&self) -> bool {
        self.fragment.program.is_some() || self.textures_read != 0
    }

    /// The least difference from `depth` that survives interpolation and storing, in the rasterizer's steps.
    #[inline(always)]
    fn depth_unit<S: Isa>(&self, depth: F32<S>) -> F32<S> {
        const EXPONENT: i32 = 0x7F80_0000;
        match self.depth_bits {
            Depth::Bits16 => F32::splat(258.0),
            // A depth in steps is the float just before 2^24 times the depth, whose last bit this is.
            Depth::Float => ((depth.as_i32() + 1) & EXPONENT).as_f32() * f32::EPSILON,
            _ => F32::splat(2.0),
        }
    }

    /// The polygon offset of polygons with this greatest slope and this greatest depth.
    #[inline(always)]
    pub fn depth_offset<S: Isa>(&self, slope: F32<S>, depth: F32<S>) -> F32<S> {
        let offset = &self.raster.polygon_offset;
        let [least, greatest] = offset.limits();
        (slope * offset.factor + self.depth_unit(depth) * offset.units).clamp(least, greatest)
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

    /// Whether only the primitives' depths are wanted.
    #[inline(always)]
    pub fn selects(&self) -> bool {
        self.captures && !self.layout.needs.clip_position
    }

    /// Whether each line needs the stipple counter that those before it leave. Feedback reports its resets.
    #[inline(always)]
    pub fn counts_stipple(&self) -> bool {
        if self.captures { !self.selects() } else { self.raster.line_stipple.is_some() }
    }

    /// Whether lines are rectangles of their true width rather than runs of whole pixels.
    #[inline(always)]
    pub fn exact_lines(&self) -> bool {
        self.multisample || self.raster.line_smooth
    }

    #[inline(always)]
    pub fn line_width(&self) -> f32 {
        let width = self.raster.line_width.clamp(LEAST_WIDTH, MAX_LINE_WIDTH);
        if self.exact_lines() { width } else { ((width + 0.5) as i32).max(1) as f32 }
    }
}

fn replaces_colors(fragment: &FragmentState, target: &Target, written_buffers: u8) -> bool {
    let replaces = |place: usize| {
        target.color[place].as_ref().is_some_and(|color| {
            let buffer = color.draw_buffer(place);
            fragment.blends[buffer].is_none()
                && color.written_bits(fragment.color_masks[buffer]) == color.written_bits(!0)
        })
    };
    fragment.logic_op.is_none() && set_bits(written_buffers).all(replaces)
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
