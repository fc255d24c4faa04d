//! The copy of the depth buffer that `OSMesaGetDepthBuffer` lends. Programs keep its address.

use crate::platform::frame::{Frame, Size};

pub struct Depths {
    /// In each value: 2 or 4.
    pub bytes: usize,
    size: Size,
    /// Bottom row first. Empty until the program asks for it.
    values: Vec<u32>,
}

impl Depths {
    pub fn new(bits: i32) -> Self {
        Self { bytes: if bits > 16 { 4 } else { 2 }, size: (0, 0), values: Vec::new() }
    }

    /// The address changes only with the size.
    pub fn lend(&mut self, depth: &mut Frame) -> Option<*mut u32> {
        let size = depth.size();
        if self.size != size {
            self.values = ferrogl_image::zeroed_vec(size.0 as usize * size.1 as usize).ok()?;
            self.size = size;
        }
        self.refresh(depth);
        Some(self.values.as_mut_ptr())
    }

    pub fn refresh(&mut self, depth: &mut Frame) {
        if self.size != depth.size() {
            return;
        }
        depth.read(|rows| {
            let depths = rows.iter().rev().flat_map(|row| row.iter());
            if self.bytes == 4 {
                self.values.iter_mut().zip(depths).for_each(|(out, depth)| *out = *depth);
            } else {
                let shorts: &mut [u16] = bytemuck::cast_slice_mut(&mut self.values);
                shorts.iter_mut().zip(depths).for_each(|(out, depth)| *out = (depth >> 8) as u16);
            }
        });
    }
}
