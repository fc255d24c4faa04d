//! Look-ups on behalf of programs.

use std::cell::{Cell, RefCell};

use ferrogl_exec::{GROUPS, Lod, Register, Sample, Textures};
use ferrogl_image::Swizzle;
use ferrogl_ir::Access;
use ferrogl_simd::{I32, Isa, LANES, Lanes, Level, dispatch, kernel};

use crate::color::{Colors, NARROW_ONE};
use crate::fetch::{self, Address};
use crate::gather;
use crate::lookup::{Lookup, LookupScratch};
use crate::place::{LodSource, Place};
use crate::sampler::{Geometry, Sampler};
use crate::units::Samplers;

static ZEROS: Register = [Lanes([0.0; LANES]); GROUPS];

pub struct ProgramTextures<'a> {
    level: Level,
    samplers: &'a Samplers,
    lookup: RefCell<&'a mut Lookup>,
    /// Groups are blocks of pixels rather than unrelated vertices.
    has_neighbours: bool,
    /// What the last look-up has left the scratch memory ready for.
    kept: Cell<Option<&'a Geometry>>,
}

impl<'a> ProgramTextures<'a> {
    #[inline]
    pub fn new(level: Level, samplers: &'a Samplers, lookup: &'a mut Lookup, has_neighbours: bool) -> Self {
        Self { level, samplers, lookup: RefCell::new(lookup), has_neighbours, kept: Cell::new(None) }
    }

    #[inline(always)]
    fn lod_source<'r>(&self, lod: Lod, registers: &'r [Register]) -> LodSource<'r> {
        let register = |index: u16| &registers[usize::from(index)];
        match lod {
            Lod::Implicit if self.has_neighbours => LodSource::Neighbours,
            Lod::Implicit => LodSource::Given(&ZEROS),
            Lod::Bias(bias) if self.has_neighbours => LodSource::NeighboursAndBias(register(bias)),
            Lod::Bias(lod) | Lod::Explicit(lod) => LodSource::Given(register(lod)),
            Lod::Gradients { dx, dy } => LodSource::Gradients([dx.map(register), dy.map(register)]),
        }
    }
}

impl Textures for ProgramTextures<'_> {
    fn sample(&self, sample: &Sample, registers: &mut [Register], live: &[u16]) {
        let Lookup { scratch, result, gathered } = &mut **self.lookup.borrow_mut();
        let kept = self.kept.take().filter(|_| sample.repeats);
        let deliver = dispatch!(self.level, deliver as fn(&Delivery, &Colors, &mut [Register]));
        let mut delivery = Delivery {
            groups: live.len(),
            is_narrow: false,
            one: sample.one(),
            sources: Swizzle::IDENTITY,
            to: sample.result,
        };
        let Some(sampler) = self.samplers.get(sample.unit.into()) else {
            delivery.sources = missing(sample.access);
            return deliver(&delivery, result, registers);
        };
        let register = |index: u16| registers.get(usize::from(index)).unwrap_or(&ZEROS);
        let [s, t, r, _] = sample.coords;
        let (coords, layer) = ([s, t, r].map(register), register(sample.coords[sampler.kind.dimensions()]));
        let place = Place { coords, reference: register(sample.reference), layer, offset: sample.offset };
        let level = if let Lod::Explicit(level) = sample.lod { Some(register(level)) } else { None };
        let coding = &sampler.coding;
        let decoded = Delivery {
            is_narrow: coding.way.is_narrow(),
            sources: coding.swizzle_for(sample.access),
            ..delivery
        };
        match sample.access {
            Access::Filter | Access::Compare => {
                let geometry = sampler.kept_geometry(&place);
                self.kept.set(geometry);
                if geometry.is_some() && geometry == kept {
                    sampler.filter_again(self.level, &place, live, scratch, result);
                } else {
                    sampler.filter(
                        self.level,
                        &place,
                        &self.lod_source(sample.lod, registers),
                        live,
                        scratch,
                        result,
                    );
                }
                deliver(&decoded, result, registers);
            }
            Access::Fetch => {
                let fetch = dispatch!(self.level, fetch::run as fn(&Sampler, &Address, &[u16], &mut Colors));
                fetch(sampler, &Address { coords, level }, live, result);
                deliver(&decoded, result, registers);
            }
            Access::Gather(component) => {
                let texel = dispatch!(
                    self.level,
                    gather::texel as fn(&Sampler, &Place, usize, &[u16], &mut LookupScratch, &mut Colors)
                );
                for index in (0..4).filter(|&index| sample.result[index].is_some()) {
                    texel(sampler, &place, index, live, scratch, result);
                    let mut to = [None; 4];
                    to[usize::from(component)] = Some(index as u16);
                    deliver(&Delivery { to, ..decoded }, result, gathered);
                }
                deliver(&delivery, gathered, registers);
            }
            Access::Size => {
                let measure = dispatch!(self.level, measure as fn(&Sampler, &Register, usize, &mut Colors));
                measure(sampler, level.unwrap_or(&ZEROS), live.len(), result);
                deliver(&delivery, result, registers);
            }
        }
    }
}

/// What a unit without a complete texture gives: that of one texel of (0, 0, 0, 1).
fn missing(access: Access) -> Swizzle {
    let texel = [Swizzle::ZERO, Swizzle::ZERO, Swizzle::ZERO, Swizzle::ONE];
    Swizzle(match access {
        Access::Gather(component) => [texel[usize::from(component)]; 4],
        Access::Size => [Swizzle::ONE; 4],
        _ => texel,
    })
}

fn measure<S: Isa>(sampler: &Sampler, level: &Register, groups: usize, into: &mut Colors) {
    kernel!(S, {
        for (axis, (size, into)) in sampler.size().into_iter().zip(into).enumerate() {
            let (size, is_halved) =
                (I32::<S>::splat(size), axis < sampler.kind.axes() && sampler.kind.has_mipmaps());
            for (level, into) in level.iter().zip(into).take(groups) {
                if is_halved { size.shr_each(I32::load(level)).max(I32::splat(1)) } else { size }.store(into);
            }
        }
    })
}

/// How colours become the registers that a program wants.
#[derive(Clone, Copy)]
struct Delivery {
    groups: usize,
    is_narrow: bool,
    /// The bits that `Swizzle::ONE` stands for.
    one: u32,
    sources: Swizzle,
    to: [Option<u16>; 4],
}

fn deliver<S: Isa>(delivery: &Delivery, colors: &Colors, registers: &mut [Register]) {
    kernel!(S, {
        let Delivery { groups, is_narrow, one, sources, to } = *delivery;
        for (source, register) in sources.0.into_iter().zip(to) {
            let Some(register) = register else { continue };
            let into = (0..groups.min(GROUPS)).zip(&mut registers[usize::from(register)]);
            match colors.get(usize::from(source)) {
                None => {
                    for (_, into) in into {
                        I32::<S>::splat(if source == Swizzle::ONE { one as i32 } else { 0 }).store(into);
                    }
                }
                Some(_) if is_narrow => {
                    let (words, is_high) = (&colors[usize::from(source % 2)], source % 3 == 0);
                    for (group, into) in into {
                        let word = I32::<S>::load(&words[group]);
                        let channel = if is_high { word >> 16 } else { word & 0xFFFF };
                        (channel.to_f32() * (1.0 / f32::from(NARROW_ONE))).store(into);
                    }
                }
                Some(values) => {
                    for (group, into) in into {
                        I32::<S>::load(&values[group]).store(into);
                    }
                }
            }
        }
    })
}
