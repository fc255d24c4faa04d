//! The outputs that a program gives for a vertex or a fragment.

use ferrogl_ir::limits::DRAW_BUFFERS;
use ferrogl_ir::{Carried, Output, SLOTS, Varying};

/// The registers that hold the components of an output.
pub type OutputRegisters = [Option<u16>; 4];

const NONE: OutputRegisters = [None; 4];

/// Where a program leaves each output of a vertex.
pub struct OutputMap {
    pub position: OutputRegisters,
    pub clip_vertex: OutputRegisters,
    pub point_size: Option<u16>,
    pub varyings: [OutputRegisters; SLOTS],
    pub back: [OutputRegisters; 2],
}

/// One output, to be kept as it is for a geometry shader or a buffer.
#[derive(Clone, Copy)]
pub struct Scalar {
    pub register: Option<u16>,
    pub default: f32,
    pub is_clamped: bool,
}

impl OutputMap {
    pub fn new(outputs: impl Iterator<Item = (Carried, u16)>) -> Self {
        let mut map = Self {
            position: NONE,
            clip_vertex: NONE,
            point_size: None,
            varyings: [NONE; SLOTS],
            back: [NONE; 2],
        };
        for (output, register) in outputs {
            *match output {
                Carried::Position(i) => &mut map.position[usize::from(i)],
                Carried::ClipVertex(i) => &mut map.clip_vertex[usize::from(i)],
                Carried::PointSize => &mut map.point_size,
                Carried::Varying(varying, i) => &mut map.varyings[varying.slot()][usize::from(i)],
                Carried::Back(varying, i) => &mut map.back[varying.slot()][usize::from(i)],
            } = Some(register);
        }
        for (back, front) in map.back.iter_mut().zip(map.varyings) {
            if *back == NONE {
                *back = front;
            }
        }
        map
    }

    pub fn scalar(&self, output: Carried, clamps_colors: bool) -> Scalar {
        let (registers, component) = match output {
            Carried::Position(i) => (self.position, i),
            Carried::ClipVertex(i) => (self.clip_vertex, i),
            Carried::PointSize => ([self.point_size; 4], 0),
            Carried::Varying(varying, i) => (self.varyings[varying.slot()], i),
            Carried::Back(varying, i) => (self.back[varying.slot()], i),
        };
        let is_color = matches!(
            output,
            Carried::Back(..) | Carried::Varying(Varying::Color | Varying::SecondaryColor, _)
        );
        Scalar {
            register: registers[usize::from(component)],
            default: f32::from(component / 3),
            is_clamped: clamps_colors && is_color,
        }
    }

    pub fn has_clip_vertex(&self) -> bool {
        self.clip_vertex != NONE
    }

    pub fn has(&self, varying: Varying) -> bool {
        self.varyings[varying.slot()] != NONE
    }
}

/// The same for a fragment.
#[derive(Default)]
pub struct FragmentOutputs {
    pub colors: [OutputRegisters; DRAW_BUFFERS],
    /// Each draw buffer has a colour of its own.
    pub are_separate: bool,
    pub second_source: OutputRegisters,
    pub depth: Option<u16>,
}

impl FragmentOutputs {
    pub fn new(outputs: &[(Output, u16)]) -> Self {
        let mut map = Self::default();
        for &(output, register) in outputs {
            match output {
                Output::FragColor(i) => {
                    map.colors.iter_mut().for_each(|color| color[usize::from(i)] = Some(register))
                }
                Output::FragData(buffer, i) => {
                    (map.colors[usize::from(buffer)][usize::from(i)], map.are_separate) =
                        (Some(register), true)
                }
                Output::SecondSource(i) => map.second_source[usize::from(i)] = Some(register),
                Output::FragDepth => map.depth = Some(register),
                _ => {}
            }
        }
        map
    }
}
