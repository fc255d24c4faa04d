//! Copies between colour buffers that go through linear colours: to or from sRGB, or averaging samples.

use ferrogl_simd::{F32, Isa, LANES, Level, dispatch, kernel, unrolled};

use crate::{Codec, SAMPLES, View, ViewMut, Workers};

/// Fills `target` with the mean of the layers of `source`, which has one or `SAMPLES`.
pub fn recode(source: View, target: ViewMut, codecs: &[Codec; 2], workers: &dyn Workers) {
    let recode_row = dispatch!(Level::selected(), recode_row as fn(&[&[u8]], &mut [u8], &[Codec; 2]));
    let samples = source.size()[2];
    target.for_each_costly_row(workers, 16, |y, _, row| {
        let rows: [_; SAMPLES] = std::array::from_fn(|sample| source.row(y, sample as u32 % samples));
        let (rows, [from, to]) = (&rows[..samples as usize], codecs.map(|codec| codec.packing.size.bytes()));
        recode_row(rows, row, codecs);
        let done = row.len() / to / LANES * LANES;
        let (rest, mut padded, mut result) =
            (&mut row[done * to..], [[0; MOST_BYTES]; SAMPLES], [0; MOST_BYTES]);
        if !rest.is_empty() {
            for (padded, row) in padded.iter_mut().zip(rows) {
                padded[..row.len() - done * from].copy_from_slice(&row[done * from..]);
            }
            let padded = padded.each_ref().map(|row| &row[..]);
            recode_row(&padded[..rows.len()], &mut result[..LANES * to], codecs);
            rest.copy_from_slice(&result[..rest.len()]);
        }
    });
}

/// Of sixteen pixels.
const MOST_BYTES: usize = LANES * 16;

/// Leaves out the pixels after the last sixteen.
fn recode_row<S: Isa>(rows: &[&[u8]], target: &mut [u8], [from, to]: &[Codec; 2]) {
    kernel!(S, {
        let (read, written) = (from.packing.size, to.packing.size);
        let share = 1.0 / rows.len() as f32;
        for (group, bytes) in target.chunks_exact_mut(LANES * written.bytes()).enumerate() {
            let mut mean = [F32::<S>::splat(-0.0); 4];
            for row in rows {
                let color = from.decode(read.load::<S>(&row[group * LANES * read.bytes()..]));
                mean = unrolled!(4, |i| mean[i] + color[i] * share);
            }
            written.store(to.encode(mean), bytes);
        }
    })
}
