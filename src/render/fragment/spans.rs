//! A program's varyings, collected once for sixteen shapes that have many blocks. Interpolating then takes a third
//! of the instructions that it does from the vertices, and gives the same.

use ferrogl_exec::Register;
use ferrogl_simd::{F32, Isa, kernel, unrolled};

use super::fragments::{Fragments, Spans};
use super::interpolate::{Row, Weights, load_weights};
use crate::arena::Arena;
use crate::raster::{Block, Job, Shapes};

const LEAST_BLOCKS: usize = 40;

/// For each plain input of the program in turn, or for none if there is too little to gain.
#[inline(always)]
pub fn collect<'a, S: Isa>(
    job: &Job,
    shapes: &Shapes,
    blocks: &[Block],
    into: &'a mut Arena<Spans>,
) -> &'a [Spans] {
    into.clear();
    if job.command.kind.corners() > 1
        && blocks.len() >= LEAST_BLOCKS
        && blocks[0].shape() + 1 < blocks[blocks.len() - 1].shape()
    {
        let into = &mut *into;
        kernel!(S, {
            for &(row, _) in job.pipeline.inputs.blended.iter().flat_map(|blended| &blended.plain) {
                let corners = Row::new(job, &shapes.corners, row.into()).all_corners::<S>();
                let [a, b, c] = unrolled!(3, |i| corners[i].as_f32());
                into.push(unrolled!(3, |i| [a, b - a, c - a][i].lanes()));
            }
        });
    }
    into
}

/// Fills a register from each of the spans.
pub fn interpolate<S: Isa>(
    fragments: &Fragments,
    (mut spans, mut rows): (&[Spans], &[(u8, u16)]),
    weights: &Weights,
    registers: &mut [Register],
) {
    kernel!(S, {
        let fragments = *fragments;
        macro_rules! take {
            ($count:tt) => {{
                let into = registers.get_disjoint_mut(unrolled!($count, |i| usize::from(rows[i].1)));
                let (into, own) = (into.expect("each input has a register of its own"), &spans[..$count]);
                for (group, block) in fragments.each() {
                    let ([second, third], shape) = (load_weights::<S>(weights, group), block.shape());
                    unrolled!($count, |i| (F32::splat(own[i][0][shape])
                        + (second * own[i][1][shape] + third * own[i][2][shape]))
                        .store(&mut into[i][group]));
                }
                (spans, rows) = (&spans[$count..], &rows[$count..]);
            }};
        }
        loop {
            match rows.len() {
                0 => break,
                1 => take!(1),
                2 | 4 => take!(2),
                _ => take!(3),
            }
        }
    })
}
