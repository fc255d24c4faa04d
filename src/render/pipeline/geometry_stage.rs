//! A geometry shader, prepared.

use std::sync::Arc;

use ferrogl_exec::Program;
use ferrogl_ir::{GeometryLayout, Input, Output};

use super::outputs::{OutputMap, Scalar};

pub struct GeometryStage {
    pub program: Arc<dyn Program>,
    pub layout: GeometryLayout,
    /// The vertex program's outputs that it reads.
    pub carried: Vec<Scalar>,
    /// A vertex of the primitive, an index into `carried`, and the register that takes it.
    pub inputs: Vec<(u8, u8, u16)>,
    pub primitive_id: Option<u16>,
    pub count: Option<u16>,
    /// The last stands for all later vertices, of which the program lists nothing.
    pub emitted: Vec<OutputMap>,
    pub ends_strip: Vec<Option<u16>>,
}

impl GeometryStage {
    pub fn new(program: Arc<dyn Program>, layout: GeometryLayout, vertex_outputs: &OutputMap) -> Self {
        let (mut read, mut inputs, mut primitive_id) = (Vec::new(), Vec::new(), None);
        for &(input, register) in &program.interface().inputs {
            if let Input::Vertex(vertex, output) = input {
                let row = read.iter().position(|&known| known == output).unwrap_or(read.len());
                read.extend((row == read.len()).then_some(output));
                inputs.push((vertex, row as u8, register));
            } else if input == Input::PrimitiveId {
                primitive_id = Some(register);
            }
        }
        let (mut listed, mut ends_strip, mut count) =
            (Vec::<Vec<_>>::new(), vec![None; layout.max_vertices.into()], None);
        for &(output, register) in &program.interface().outputs {
            match output {
                Output::Emitted(vertex, output) => {
                    listed.resize_with(listed.len().max(usize::from(vertex) + 1), Vec::new);
                    listed[usize::from(vertex)].push((output, register));
                }
                Output::EndsStrip(vertex) => ends_strip[usize::from(vertex)] = Some(register),
                Output::EmittedCount => count = Some(register),
                _ => {}
            }
        }
        listed.push(Vec::new());
        let emitted = listed.into_iter().map(|outputs| OutputMap::new(outputs.into_iter())).collect();
        let carried = read.into_iter().map(|output| vertex_outputs.scalar(output, false)).collect();
        Self { program, layout, carried, inputs, primitive_id, count, emitted, ends_strip }
    }
}
