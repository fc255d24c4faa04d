//! The operations of the imaging subset (OpenGL 2.1, section 3.6.5), on `RgbaF32` images.

use bytemuck::cast_slice_mut;
use ferrogl_simd::vectorized;

use crate::color::quantize;
use crate::{Channels, Format, OutOfMemory, Pixels, Rgba, Workers};

/// Replaces the components that a table with `channels` has; `entries` are expanded as texels are.
pub fn look_up(entries: &[Rgba], channels: Channels, colors: &mut [Rgba]) {
    let Some(last) = entries.len().checked_sub(1) else { return };
    let affected = channels.affected();
    for color in colors {
        for i in (0..4).filter(|&i| affected[i]) {
            color[i] = entries[quantize(color[i], last as u32) as usize][i];
        }
    }
}

/// Multiplies by a matrix, given as its columns.
pub fn transform(columns: &[Rgba; 4], colors: &mut [Rgba]) {
    for color in colors {
        *color = std::array::from_fn(|i| (0..4).map(|j| columns[j][i] * color[j]).sum());
    }
}

/// Adds the colours to the counters of a histogram, a counter for each component in each entry.
pub fn count(histogram: &mut [[u32; 4]], colors: &[Rgba]) {
    let Some(last) = histogram.len().checked_sub(1) else { return };
    for color in colors {
        for (i, &component) in color.iter().enumerate() {
            let counter = &mut histogram[quantize(component, last as u32) as usize][i];
            *counter = counter.saturating_add(1);
        }
    }
}

/// Widens the least and greatest value of each component to take in the colours.
pub fn bound([least, greatest]: &mut [Rgba; 2], colors: &[Rgba]) {
    for color in colors {
        *least = std::array::from_fn(|i| least[i].min(color[i]));
        *greatest = std::array::from_fn(|i| greatest[i].max(color[i]));
    }
}

/// What a convolution does at the edges of the image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Border {
    Reduce,
    Constant(Rgba),
    Replicate,
}

/// A convolution filter, not empty.
pub struct Kernel {
    /// Row after row, expanded as texels are.
    pub weights: Vec<Rgba>,
    pub width: u32,
    /// The components that these lack pass through from the pixel under the centre.
    pub channels: Channels,
    pub border: Border,
}

impl Kernel {
    fn size(&self) -> [u32; 2] {
        [self.width, self.weights.len() as u32 / self.width]
    }

    /// The size of an image after convolution.
    pub fn result_size(&self, size: [u32; 2]) -> [u32; 2] {
        match self.border {
            Border::Reduce => [0, 1].map(|axis| size[axis].saturating_sub(self.size()[axis] - 1)),
            _ => size,
        }
    }

    pub fn convolve(&self, source: &Pixels, workers: &dyn Workers) -> Result<Pixels, OutOfMemory> {
        let [width, height] = self.result_size([source.width(), source.height()]);
        let mut result = Pixels::new(Format::RgbaF32, width, height, 1)?;
        let centre = self.size().map(|side| side / 2);
        let [left, below] = if self.border == Border::Reduce { [0; 2] } else { centre.map(i64::from) };
        let pixel = |x: i64, y: i64| {
            let inside =
                [x.clamp(0, i64::from(source.width()) - 1), y.clamp(0, i64::from(source.height()) - 1)];
            match self.border {
                Border::Constant(color) if inside != [x, y] => color,
                _ => source.row::<Rgba>(inside[1] as u32, 0)[inside[0] as usize],
            }
        };
        let affected = self.channels.affected();
        result.view_mut().for_each_row(workers, &|y, _, row| {
            // In pieces, so that a line takes little memory however wide the image is.
            const PIECE: usize = 4096;
            for (first, sums) in (0..).step_by(PIECE).zip(cast_slice_mut::<u8, Rgba>(row).chunks_mut(PIECE)) {
                for (m, weights) in (0..).zip(self.weights.chunks(self.width as usize)) {
                    let columns = first..first + (sums.len() + weights.len() - 1) as i64;
                    let line: Vec<Rgba> =
                        columns.map(|x| pixel(x - left, i64::from(y + m) - below)).collect();
                    for (n, weight) in (0..).zip(weights) {
                        let passed = f32::from([n, m] == centre);
                        let weight = std::array::from_fn(|i| if affected[i] { weight[i] } else { passed });
                        add_weighted(sums, &line[n as usize..], weight);
                    }
                }
            }
        });
        Ok(result)
    }
}

fn add_weighted(sums: &mut [Rgba], colors: &[Rgba], weight: Rgba) {
    vectorized(
        #[inline(always)]
        || {
            for (sum, color) in sums.iter_mut().zip(colors) {
                *sum = std::array::from_fn(|i| sum[i] + color[i] * weight[i]);
            }
        },
    );
}
