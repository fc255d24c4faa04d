//! Running a geometry shader, with a primitive in each lane.
//!
//! The sixteen vertices that a group of primitives emit at the same turn make a group of vertices, so they are
//! stored without being moved between lanes. Only the list of new primitives is put into the order of the old.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_ir::Stage;
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Mask, first_lanes, kernel};

use super::assemble::Assembled;
use super::topology::flag;
use crate::arena::Arena;
use crate::pipeline::{GeometryStage, Pipeline, Resources};
use crate::registers::{prepare_registers, run_once};
use crate::vertex;

/// The primitives that the shader runs on at once.
pub const CHUNK: usize = GROUPS * LANES;

#[derive(Default)]
pub struct Expansion {
    /// The vertex program's results: for each group, a row for each of `GeometryStage::carried`.
    pub carried: Arena<Lanes<u32>>,
    /// For each group of emitted vertices: the group of primitives, and an index into `GeometryStage::emitted`.
    pub vertices: Arena<[u16; 2]>,
    pub primitives: Assembled,
    /// For each turn of one group: how many vertices of its strip come before the one emitted, or -1.
    places: Arena<Lanes<i32>>,
}

impl Expansion {
    /// Runs the shader on a `CHUNK` of `input` from `start`. The emitted vertices are left in `scratch.registers`,
    /// and numbered from `first`.
    pub fn run<S: Isa>(
        &mut self,
        (pipeline, stage, resources): (&Pipeline, &GeometryStage, &Resources),
        (input, start): (&Assembled, usize),
        first: u32,
        scratch: &mut vertex::Scratch,
    ) {
        kernel!(S, {
            let count = CHUNK.min(input.flags.len() - start);
            let (groups, registers) =
                (count.div_ceil(LANES), prepare_registers(&mut scratch.registers, stage.program.interface()));
            for group in 0..groups {
                self.load_inputs::<S>(stage, input, start + group * LANES, registers, group);
            }
            run_once::<S>(
                &*stage.program,
                (resources, Stage::Geometry),
                &mut scratch.lookup,
                registers,
                groups,
            );
            self.vertices.clear();
            self.primitives.clear();
            for group in 0..groups {
                let first = first + (self.vertices.len() * LANES) as u32;
                self.follow_strips::<S>(stage, registers, group, first_lanes(count - group * LANES));
                self.list_primitives::<S>(stage, pipeline.raster.first_vertex_provokes, first);
            }
            // Lanes past the end must name vertices too.
            self.primitives.corners.iter_mut().for_each(|list| list.spare(LANES).fill(first));
            self.primitives.flags.spare(LANES);
        })
    }

    #[inline(always)]
    fn load_inputs<S: Isa>(
        &self,
        stage: &GeometryStage,
        input: &Assembled,
        start: usize,
        registers: &mut [Register],
        group: usize,
    ) {
        let (words, mut places) = (bytemuck::cast_slice::<_, u32>(&self.carried), [I32::<S>::splat(0); 6]);
        for (place, list) in places.iter_mut().zip(&input.corners).take(stage.layout.input.vertices()) {
            let vertices = I32::<S>::load(list.lanes_at(start));
            *place = ((vertices >> 4) * stage.carried.len() as i32) << 4 | (vertices & 15);
        }
        for &(vertex, row, register) in &stage.inputs {
            I32::gather(&words[usize::from(row) * LANES..], places[usize::from(vertex)])
                .store(&mut registers[usize::from(register)][group]);
        }
        if let Some(register) = stage.primitive_id {
            I32::<S>::load(input.numbers.lanes_at(start)).store(&mut registers[usize::from(register)][group]);
        }
    }

    #[inline(always)]
    fn follow_strips<S: Isa>(
        &mut self,
        stage: &GeometryStage,
        registers: &[Register],
        group: usize,
        live: u16,
    ) {
        let zero = I32::<S>::splat(0);
        let counts = Mask::from_bits(live)
            .select(read(stage.count, registers, group), zero)
            .clamp(0, stage.layout.max_vertices.into());
        let mut place = zero;
        self.places.clear();
        for (turn, places) in self.places.extend(counts.reduce_max() as usize).iter_mut().enumerate() {
            counts.gt(turn as i32).select(place, I32::splat(-1)).store(places);
            place = read::<S>(stage.ends_strip[turn], registers, group).ne(0).select(zero, place + 1);
            self.vertices.push([group as u16, turn.min(stage.emitted.len() - 1) as u16]);
        }
    }

    /// Each vertex that is far enough into its strip completes a primitive.
    #[inline(always)]
    fn list_primitives<S: Isa>(&mut self, stage: &GeometryStage, first_provokes: bool, first: u32) {
        let earlier = stage.layout.output.vertices() as i32 - 1;
        let turns = self.places.len() as i32 - earlier;
        for start in 0..turns {
            let index = I32::<S>::iota() + start * LANES as i32;
            let lane = ((index.to_f32() + 0.5) / turns as f32).truncate_to_int();
            let vertex = (index - lane * turns + earlier) << 4 | lane;
            let place = I32::<S>::gather(bytemuck::cast_slice::<_, u32>(&self.places), vertex);
            let (last, odd) = (vertex + first as i32, (place & 1).ne(0));
            let (oldest, middle) = (last - earlier * LANES as i32, last - LANES as i32);
            let [a, b, c] = match (earlier, first_provokes) {
                (2, true) => [oldest, odd.select(last, middle), odd.select(middle, last)],
                (2, false) => [odd.select(middle, oldest), odd.select(oldest, middle), last],
                _ => [oldest, last, last],
            };
            let resets =
                (place.eq(earlier) | (earlier == 2)).select(I32::splat(flag::RESETS_STIPPLE), I32::splat(0));
            let completes = place.ge(earlier).bits();
            for (list, lanes) in
                self.primitives.corners.iter_mut().zip([a, b, c, if first_provokes { a } else { c }])
            {
                list.push_lanes(lanes, completes);
            }
            self.primitives.flags.push_lanes(resets | flag::SIDES, completes);
        }
    }
}

#[inline(always)]
fn read<S: Isa>(register: Option<u16>, registers: &[Register], group: usize) -> I32<S> {
    match register {
        Some(register) => F32::load(&registers[usize::from(register)][group]).as_i32(),
        None => I32::splat(0),
    }
}
