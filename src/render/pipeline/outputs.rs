//! The outputs of a vertex program.

use ferrogl_exec::Interface;
use ferrogl_ir::{Output, SLOTS};

use crate::registers::OutputRegisters;

/// Where a program leaves each output.
pub struct OutputMap {
    pub position: OutputRegisters,
    pub clip_vertex: OutputRegisters,
    pub point_size: Option<u16>,
    pub varyings: [OutputRegisters; SLOTS],
    pub back: [OutputRegisters; 2],
}

impl OutputMap {
    pub fn new(interface: &Interface) -> Box<Self> {
        let none = [None; 4];
        let mut map = Self {
            position: none,
            clip_vertex: none,
            point_size: None,
            varyings: [none; SLOTS],
            back: [none; 2],
        };
        for &(output, register) in &interface.outputs {
            *match output {
                Output::Position(i) => &mut map.position[usize::from(i)],
                Output::ClipVertex(i) => &mut map.clip_vertex[usize::from(i)],
                Output::PointSize => &mut map.point_size,
                Output::Varying(varying, i) => &mut map.varyings[varying.slot()][usize::from(i)],
                Output::Back(varying, i) => &mut map.back[varying.slot()][usize::from(i)],
                _ => continue,
            } = Some(register);
        }
        for (back, front) in map.back.iter_mut().zip(map.varyings) {
            if *back == none {
                *back = front;
            }
        }
        Box::new(map)
    }

    pub fn has_clip_vertex(&self) -> bool {
        self.clip_vertex != [None; 4]
    }
}
