//! What each instruction computes.

use ferrogl_ir::{Builder, Lod, Sample, Scalar, Stage, Value};

use crate::assembler::{Assembler, DEFAULT, Symbol, Vector};
use crate::destination::Destination;
use crate::scanner::Result;

#[derive(Clone, Copy)]
pub enum Opcode {
    /// With its number of operands; applies to each component on its own.
    Each(usize, fn(&mut Builder, [Value; 3]) -> Value),
    /// With its number of operands, which are scalars.
    Scalar(usize, fn(&mut Builder, Value, Value) -> Vector),
    Whole(usize, fn(&mut Builder, Vector, Vector) -> Vector),
    Swizzle,
    Texture {
        projective: bool,
        biased: bool,
    },
    Kill,
    LoadAddress,
}

/// The opcode of this name, and whether it saturates.
pub fn opcode(stage: Stage, name: &str) -> Option<(Opcode, bool)> {
    use Opcode::*;
    let fragment = stage == Stage::Fragment;
    let plain = name.strip_suffix("_SAT").filter(|&plain| fragment && plain != "KIL");
    let opcode = match plain.unwrap_or(name) {
        "ABS" => Each(1, |b, [x, ..]| b.abs(x)),
        "ADD" => Each(2, |b, [x, y, _]| b.add(x, y)),
        "ARL" if !fragment => LoadAddress,
        "CMP" if fragment => Each(3, compare),
        "COS" if fragment => Scalar(1, |b, x, _| [b.cos(x); 4]),
        "DP3" => Whole(2, |b, x, y| [b.dot(&x[..3], &y); 4]),
        "DP4" => Whole(2, |b, x, y| [b.dot(&x, &y); 4]),
        "DPH" => Whole(2, |b, x, y| [b.dot(&[x[0], x[1], x[2], Value::ONE], &y); 4]),
        "DST" => Whole(2, |b, x, y| [Value::ONE, b.mul(x[1], y[1]), x[2], y[3]]),
        "EX2" => Scalar(1, |b, x, _| [b.exp2(x); 4]),
        "EXP" if !fragment => Scalar(1, split_exponential),
        "FLR" => Each(1, |b, [x, ..]| b.floor(x)),
        "FRC" => Each(1, |b, [x, ..]| b.fract(x)),
        "KIL" if fragment => Kill,
        "LG2" => Scalar(1, |b, x, _| [b.log2(x); 4]),
        "LIT" => Whole(1, lighting),
        "LOG" if !fragment => Scalar(1, split_logarithm),
        "LRP" if fragment => Each(3, |b, [weight, x, y]| b.mix(y, x, weight)),
        "MAD" => Each(3, |b, [x, y, z]| b.dot(&[x, z], &[y, Value::ONE])),
        "MAX" => Each(2, |b, [x, y, _]| b.max(x, y)),
        "MIN" => Each(2, |b, [x, y, _]| b.min(x, y)),
        "MOV" => Each(1, |_, [x, ..]| x),
        "MUL" => Each(2, |b, [x, y, _]| b.mul(x, y)),
        "POW" => Scalar(2, |b, x, y| [b.pow(x, y); 4]),
        "RCP" => Scalar(1, |b, x, _| [b.div(Value::ONE, x); 4]),
        "RSQ" => Scalar(1, reciprocal_root),
        "SCS" if fragment => Scalar(1, |b, x, _| [b.cos(x), b.sin(x), Value::ZERO, Value::ONE]),
        "SGE" => Each(2, |b, [x, y, _]| b.step(y, x)),
        "SIN" if fragment => Scalar(1, |b, x, _| [b.sin(x); 4]),
        "SLT" => Each(2, set_on_less),
        "SUB" => Each(2, |b, [x, y, _]| b.sub(x, y)),
        "SWZ" => Swizzle,
        "TEX" if fragment => Texture { projective: false, biased: false },
        "TXB" if fragment => Texture { projective: false, biased: true },
        "TXP" if fragment => Texture { projective: true, biased: false },
        "XPD" => Whole(2, cross),
        _ => return None,
    };
    Some((opcode, plain.is_some()))
}

fn compare(b: &mut Builder, [test, negative, otherwise]: [Value; 3]) -> Value {
    let is_negative = b.less(test, Value::ZERO);
    b.select(is_negative, negative, otherwise)
}

fn set_on_less(b: &mut Builder, [x, y, _]: [Value; 3]) -> Value {
    let is_less = b.less(x, y);
    b.convert(is_less, Scalar::Float)
}

fn cross(b: &mut Builder, left: Vector, right: Vector) -> Vector {
    let [x, y, z] = b.cross(&left, &right);
    [x, y, z, Value::ONE]
}

fn reciprocal_root(b: &mut Builder, x: Value, _: Value) -> Vector {
    let size = b.abs(x);
    [b.inverse_sqrt(size); 4]
}

fn split_exponential(b: &mut Builder, x: Value, _: Value) -> Vector {
    let whole = b.floor(x);
    [b.exp2(whole), b.fract(x), b.exp2(x), Value::ONE]
}

fn split_logarithm(b: &mut Builder, x: Value, _: Value) -> Vector {
    let size = b.abs(x);
    let logarithm = b.log2(size);
    let exponent = b.floor(logarithm);
    let power = b.exp2(exponent);
    [exponent, b.div(size, power), logarithm, Value::ONE]
}

fn lighting(b: &mut Builder, [diffuse, specular, _, shininess]: Vector, _: Vector) -> Vector {
    let (least, most) = (b.constant(-128.0), b.constant(128.0));
    let (base, exponent) = (b.max(specular, Value::ZERO), b.clamp(shininess, least, most));
    let (lit, highlight) = (b.less(Value::ZERO, diffuse), b.pow(base, exponent));
    [Value::ONE, b.max(diffuse, Value::ZERO), b.select(lit, highlight, Value::ZERO), Value::ONE]
}

impl Assembler<'_> {
    pub(super) fn instruction(&mut self) -> Result<()> {
        let Some((opcode, saturates)) = opcode(self.stage, self.scanner.peek()) else {
            return self.scanner.unexpected("an instruction, a declaration or END");
        };
        self.scanner.advance();
        self.usage.instructions += 1;
        match opcode {
            Opcode::LoadAddress => {
                self.address_register()?;
                let source = self.source(true)?;
                let whole = self.b.floor(source[0]);
                self.address = self.b.convert(whole, Scalar::Int);
            }
            Opcode::Kill => {
                let mut any = Value::FALSE;
                for component in self.texture_source()? {
                    let negative = self.b.less(component, Value::ZERO);
                    any = self.b.or(negative, any);
                }
                self.b.discard_if(any, true);
            }
            _ => {
                let (destination, mask) = self.destination()?;
                let result = self.compute(opcode)?;
                let initial =
                    if matches!(destination, Destination::Temporary(_)) { [Value::ZERO; 4] } else { DEFAULT };
                let vector = self.written.entry(destination).or_insert(initial);
                for component in mask {
                    vector[component] =
                        if saturates { self.b.saturate(result[component]) } else { result[component] };
                }
                self.fresh.insert(destination);
            }
        }
        Ok(())
    }

    fn sources(&mut self, count: usize, scalar: bool) -> Result<[Vector; 3]> {
        let mut sources = [DEFAULT; 3];
        for source in &mut sources[..count] {
            *source = self.source(scalar)?;
        }
        Ok(sources)
    }

    /// Coordinates computed since the last texture indirection start another.
    fn texture_source(&mut self) -> Result<Vector> {
        let mut ahead = self.scanner;
        ahead.sign();
        if matches!(self.symbols.get(ahead.peek()), Some(Symbol::Writable(source)) if self.fresh.contains(source))
        {
            self.usage.texture_indirections += 1;
            self.fresh.clear();
        }
        self.usage.texture_instructions += 1;
        self.first_source(false)
    }

    fn compute(&mut self, opcode: Opcode) -> Result<Vector> {
        match opcode {
            Opcode::Each(count, function) => {
                let sources = self.sources(count, false)?;
                Ok([0, 1, 2, 3]
                    .map(|component| function(&mut self.b, sources.map(|source| source[component]))))
            }
            Opcode::Scalar(count, function) => {
                self.sources(count, true).map(|[x, y, _]| function(&mut self.b, x[0], y[0]))
            }
            Opcode::Whole(count, function) => {
                self.sources(count, false).map(|[x, y, _]| function(&mut self.b, x, y))
            }
            Opcode::Texture { projective, biased } => {
                self.scanner.expect(",")?;
                let [s, t, r, q] = self.texture_source()?;
                let (unit, sampler) = self.texture()?;
                let given = [s, t, r]
                    .map(|coordinate| if projective { self.b.div(coordinate, q) } else { coordinate });
                let reference = if sampler.shadow { given[2] } else { Value::ZERO };
                let (unit, lod) =
                    (self.b.constant(i32::from(unit)), if biased { Lod::Bias(q) } else { Lod::Implicit });
                Ok(self.b.sample(Sample { reference, lod, ..Sample::new(sampler, unit, &given) }))
            }
            _ => self.extended_swizzle(),
        }
    }
}
