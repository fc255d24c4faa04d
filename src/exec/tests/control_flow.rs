//! Seeded random programs must give what running them one pixel at a time gives.

use std::rc::Rc;

use ferrogl_simd::LANES;

use super::harness::{PIXELS, Ramp, Random, bits, build, run_at, shade};
use crate::program::GROUPS;
use crate::tier::Tier;

const VARIABLES: usize = 5;
const SMALL: usize = 4;
const LARGE: usize = 80;

/// One pixel's variables. Values stay whole and small, so that floats hold them exactly.
struct Machine {
    scalars: [f32; VARIABLES],
    small: [f32; SMALL],
    large: [f32; LARGE],
    counters: Vec<f32>,
    discarded: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Next,
    Continue,
    Break,
    Return,
}

/// Source text, and what it means.
type Piece<T> = (String, Rc<dyn Fn(&mut Machine) -> T>);

fn piece<T>(text: impl Into<String>, meaning: impl Fn(&mut Machine) -> T + 'static) -> Piece<T> {
    (text.into(), Rc::new(meaning))
}

struct Generator {
    random: Random,
    functions: Vec<Piece<Flow>>,
    loops: usize,
    /// Whether numbers may be derivatives, which the meanings know nothing of.
    takes_derivatives: bool,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.below(bound)
    }

    /// A number from 0 up to `bound`.
    fn wrapped(&mut self, depth: usize, bound: usize) -> Piece<f32> {
        let (text, value) = self.number(depth);
        piece(format!("mod({text}, {bound}.0)"), move |m| value(m).rem_euclid(bound as f32))
    }

    fn number(&mut self, depth: usize) -> Piece<f32> {
        let n = self.below(VARIABLES);
        if self.takes_derivatives && self.below(8) == 0 {
            return piece(format!("(dFdx(v{n}) + dFdy(large[int(v{n})]))"), |_| 0.0);
        }
        match self.below(if depth == 0 { 5 } else { 13 }) {
            0 => piece(format!("{n}.0"), move |_| n as f32),
            1 => piece("three", |_| 3.0),
            2 if self.loops > 0 => {
                piece(format!("float(i{})", self.loops), |m| m.counters[m.counters.len() - 1])
            }
            2..5 => piece(format!("v{n}"), move |m| m.scalars[n]),
            5 => {
                let (text, index) = self.wrapped(depth - 1, SMALL);
                piece(format!("small[int({text})]"), move |m| m.small[index(m) as usize])
            }
            6 => {
                let (text, index) = self.wrapped(depth - 1, LARGE);
                piece(format!("large[int({text})]"), move |m| m.large[index(m) as usize])
            }
            7 => {
                let (condition, (a, yes), (b, no)) =
                    (self.condition(depth - 1), self.number(depth - 1), self.number(depth - 1));
                piece(
                    format!("({} ? {a} : {b})", condition.0),
                    move |m| if condition.1(m) { yes(m) } else { no(m) },
                )
            }
            8 => {
                let (text, index) = self.wrapped(depth - 1, 4);
                piece(format!("table[int({text})]"), move |m| [7.0, 2.0, 5.0, 1.0][index(m) as usize])
            }
            kind => {
                let ((a, left), (b, right)) = (self.number(depth - 1), self.number(depth - 1));
                match kind {
                    9 => piece(format!("({a} - {b})"), move |m| left(m) - right(m)),
                    10 => piece(format!("(-{a} * {b})"), move |m| -left(m) * right(m)),
                    11 => {
                        piece(format!("({a} * three + {b} * 2.0)"), move |m| left(m) * 3.0 + right(m) * 2.0)
                    }
                    _ => piece(format!("({a} + {b})"), move |m| left(m) + right(m)),
                }
            }
        }
    }

    fn condition(&mut self, depth: usize) -> Piece<bool> {
        if self.below(5) == 0 {
            let is_on = self.below(2) == 0;
            return piece(if is_on { "(on)" } else { "(three < 2.0)" }, move |_| is_on);
        }
        let kind = self.below(if depth == 0 { 2 } else { 4 });
        if kind < 2 {
            let ((a, left), (b, right)) = (self.number(depth), self.number(depth));
            return match kind {
                0 => piece(format!("({a} < {b})"), move |m| left(m) < right(m)),
                _ => piece(format!("({a} != {b})"), move |m| left(m) != right(m)),
            };
        }
        let ((a, left), (b, right)) = (self.condition(depth - 1), self.condition(depth - 1));
        match kind {
            2 => piece(format!("({a} && {b})"), move |m| left(m) && right(m)),
            _ => piece(format!("(!{a} || {b})"), move |m| !left(m) || right(m)),
        }
    }

    fn assignment(&mut self) -> Piece<Flow> {
        let (n, other, (text, value)) = (self.below(VARIABLES), self.below(VARIABLES), self.wrapped(2, 16));
        let (text, action): Piece<()> = match self.below(8) {
            0 => {
                let (place, index) = self.wrapped(1, SMALL);
                piece(format!("small[int({place})] = {text};"), move |m| {
                    m.small[index(m) as usize] = value(m)
                })
            }
            1 => {
                let (place, index) = self.wrapped(1, LARGE);
                piece(format!("large[int({place})] = {text};"), move |m| {
                    m.large[index(m) as usize] = value(m)
                })
            }
            2 => piece(format!("swap(v{n}, v{other});"), move |m| m.scalars.swap(n, other)),
            3 if !self.functions.is_empty() => {
                let which = n % self.functions.len();
                let body = self.functions[which].1.clone();
                piece(format!("f{which}();"), move |m| _ = body(m))
            }
            4 => piece(format!("v{n} = exchange(large, {other}, {text});"), move |m| {
                let value = value(m);
                m.scalars[n] = std::mem::replace(&mut m.large[other], value)
            }),
            _ => piece(format!("v{n} = {text};"), move |m| m.scalars[n] = value(m)),
        };
        piece(text, move |m| {
            action(m);
            Flow::Next
        })
    }

    fn jump(&mut self) -> Piece<Flow> {
        let (text, flow) = match self.below(if self.loops > 0 { 12 } else { 4 }) {
            0 => ("discard;", None),
            1..4 => ("return;", Some(Flow::Return)),
            4..8 => ("break;", Some(Flow::Break)),
            _ => ("continue;", Some(Flow::Continue)),
        };
        piece(text, move |m| {
            m.discarded |= flow.is_none();
            flow.unwrap_or(Flow::Return)
        })
    }

    fn iteration(&mut self, depth: usize) -> Piece<Flow> {
        let (count_text, count) = if self.below(8) == 0 {
            piece("7.0", |_| 7.0)
        } else if self.below(2) == 0 {
            piece(["3.0", "three"][self.below(2)], |_| 3.0)
        } else {
            self.wrapped(1, 4)
        };
        let (kind, i) = (self.below(3), format!("i{}", self.loops + 1));
        self.loops += 1;
        let (text, body) = self.block(depth - 1);
        self.loops -= 1;
        let text = match kind {
            0 => format!("for (int {i} = 1; {i} <= int({count_text}); {i}++) {text}"),
            1 => format!("{{ int {i} = 0; while ({i}++ < int({count_text})) {text} }}"),
            _ => format!("{{ int {i} = 1; do {text} while ({i}++ < int({count_text})); }}"),
        };
        piece(text, move |m| {
            let mut counter = 1.0;
            while counter <= count(m) || kind == 2 && counter == 1.0 {
                m.counters.push(counter);
                let flow = body(m);
                m.counters.pop();
                match flow {
                    Flow::Return => return flow,
                    Flow::Break => break,
                    _ => counter += 1.0,
                }
            }
            Flow::Next
        })
    }

    fn statement(&mut self, depth: usize) -> Piece<Flow> {
        let (condition, yes, no) = match self.below(if depth == 0 { 4 } else { 8 }) {
            0..3 => return self.assignment(),
            3 => (self.condition(0), self.jump(), piece(";", |_| Flow::Next)),
            4 | 5 => return self.iteration(depth),
            _ => (self.condition(1), self.block(depth - 1), self.block(depth - 1)),
        };
        piece(format!("if {} {} else {}", condition.0, yes.0, no.0), move |m| {
            if condition.1(m) { yes.1(m) } else { no.1(m) }
        })
    }

    fn block(&mut self, depth: usize) -> Piece<Flow> {
        let (texts, statements): (Vec<_>, Vec<_>) =
            (0..1 + self.below(4)).map(|_| self.statement(depth)).unzip();
        piece(format!("{{ {} }}", texts.join("\n")), move |m| {
            statements
                .iter()
                .map(|statement| statement(m))
                .find(|&flow| flow != Flow::Next)
                .unwrap_or(Flow::Next)
        })
    }
}

/// Some groups agree throughout, so that branches are skipped for them.
fn input(pixel: usize) -> [f32; 4] {
    [pixel / 16, pixel / 64, if pixel < 128 { 1 } else { pixel % 7 }, pixel % 16].map(|number| number as f32)
}

fn program(seed: u64, takes_derivatives: bool) -> (String, Generator) {
    let mut generator =
        Generator { random: Random(seed), takes_derivatives, functions: Vec::new(), loops: 0 };
    let mut source = format!(
            "#version 120
            uniform float three = 3.0, table[4] = float[](7, 2, 5, 1);
            uniform bool on = true;
            float v0, v1, v2, v3, v4, small[{SMALL}], large[{LARGE}];
            void swap(inout float a, inout float b) {{ float t = a; a = b; b = t; }}
            float exchange(inout float a[{LARGE}], int i, float x) {{ float old = a[i]; a[i] = x; return old; }}\n"
        );
    for (index, depth) in [1, 2, 3].into_iter().enumerate() {
        let body = generator.block(depth);
        source += &format!("void f{index}() {}\n", body.0);
        generator.functions.push(body);
    }
    source += "void main() {
            v0 = gl_TexCoord[0].x; v1 = gl_TexCoord[0].y; v2 = gl_TexCoord[0].z; v3 = gl_TexCoord[0].w;
            f2(); f1();
            gl_FragColor = vec4(v0 + 16.0 * v1, v2 + 16.0 * v3, v4 + 16.0 * small[1], large[int(v0)]);
        }";
    (source, generator)
}

#[test]
fn random_programs_match_their_meaning() {
    for seed in 0..300 {
        let (source, generator) = program(seed, false);
        let colors = shade(&source, input);
        for (pixel, color) in (0..PIXELS).zip(colors) {
            let [a, b, c, d] = input(pixel);
            let mut m = Machine {
                scalars: [a, b, c, d, 0.0],
                small: [0.0; SMALL],
                large: [0.0; LARGE],
                counters: Vec::new(),
                discarded: false,
            };
            generator.functions[1..].iter().rev().for_each(|function| _ = function.1(&mut m));
            let [v0, v1, v2, v3, v4] = m.scalars;
            let expected = [v0 + 16.0 * v1, v2 + 16.0 * v3, v4 + 16.0 * m.small[1], m.large[v0 as usize]];
            assert_eq!(color, (!m.discarded).then_some(expected), "seed {seed}, pixel {pixel}:\n{source}");
        }
    }
}

/// Derivatives in branches and loops have no defined value, but must have the same one in any batch.
#[test]
fn a_quad_does_not_depend_on_the_others_in_its_batch() {
    for seed in 0..150 {
        let source = program(seed, true).0;
        let built = build(&source).unwrap();
        let (bound, mut random) = (built.bind(&built.uniforms), Random(seed));
        let covered: [u16; GROUPS] = std::array::from_fn(|_| (random.word() | random.word()) as u16);
        let colors = |live| bits(&run_at(Tier::fastest(), &bound, live, &Ramp::default(), &input));
        let together = colors(covered);
        for quad in [0x0033, 0x00CC, 0x3300, 0xCC00] {
            let group = random.below(GROUPS);
            let alone =
                colors(std::array::from_fn(|other| if other == group { covered[group] & quad } else { 0 }));
            for pixel in (0..LANES).filter(|lane| quad >> lane & 1 == 1).map(|lane| LANES * group + lane) {
                assert_eq!(alone[pixel], together[pixel], "seed {seed}, pixel {pixel}:\n{source}");
            }
        }
    }
}
