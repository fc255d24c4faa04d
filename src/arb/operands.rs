//! The operands of instructions.

use ferrogl_ir::limits::{ARB_PARAMETERS, INLINED_SIZE, TEXTURE_IMAGE_UNITS};
use ferrogl_ir::{SamplerType, Stage, Target, Value};
use rustc_hash::FxHashSet;

use crate::assembler::{Assembler, DEFAULT, Symbol, Vector};
use crate::destination::Destination;
use crate::scanner::Result;

impl Assembler<'_> {
    pub(super) fn symbol(&mut self) -> Result<Symbol> {
        match self.symbols.get(self.scanner.peek()) {
            Some(symbol) => {
                self.scanner.advance();
                Ok(symbol.clone())
            }
            None => self.scanner.unexpected("a declared name"),
        }
    }

    /// The components that the next token names, all from one set of letters.
    fn components(&self) -> Option<Vec<usize>> {
        let sets = &["xyzw", "rgba"][..if self.stage == Stage::Vertex { 1 } else { 2 }];
        sets.iter().find_map(|set| self.scanner.peek().chars().map(|letter| set.find(letter)).collect())
    }

    /// Where the result goes, and which of its components.
    pub(super) fn destination(&mut self) -> Result<(Destination, Vec<usize>)> {
        let start = self.scanner;
        let destination = match start.peek() {
            "result" => self.result()?,
            name => match self.symbol()? {
                Symbol::Writable(destination) => destination,
                _ => return start.fail(format!("this instruction cannot write `{name}`")),
            },
        };
        if !self.scanner.accept(".") {
            return Ok((destination, vec![0, 1, 2, 3]));
        }
        match self.components() {
            Some(mask) if !mask.is_empty() && mask.is_sorted_by(|a, b| a < b) => {
                self.scanner.advance();
                Ok((destination, mask))
            }
            _ => self.scanner.unexpected("a write mask"),
        }
    }

    pub(super) fn address_register(&mut self) -> Result<()> {
        let start = self.scanner;
        if !matches!(self.symbol()?, Symbol::Address) {
            return start.unexpected("an address register");
        }
        self.scanner.member(&["x"]).map(drop)
    }

    fn element(&mut self, array: &[Vector]) -> Result<Vector> {
        self.scanner.expect("[")?;
        if self.scanner.at_number() {
            let index = self.scanner.integer_below(array.len())?;
            return self.scanner.expect("]").map(|()| array[index]);
        }
        self.address_register()?;
        let mut offset = 0;
        if self.scanner.peek() != "]" {
            let sign = if self.scanner.accept("-") { -1 } else { self.scanner.expect("+").map(|()| 1)? };
            offset = sign * self.scanner.integer_below(ARB_PARAMETERS)? as i32;
        }
        if self.b.work > 16 * INLINED_SIZE {
            return self.scanner.fail("the program has too many relative accesses to large arrays");
        }
        let mut bound = FxHashSet::default();
        if !array.iter().all(|vector| self.b.as_constant::<f32>(vector[0]).is_some() || bound.insert(vector))
        {
            return self.scanner.fail("an array that is addressed relatively cannot bind a parameter twice");
        }
        let offset = self.b.constant(offset);
        let index = self.b.add(self.address, offset);
        let column = |component: usize| array.iter().map(|vector| vector[component]).collect::<Vec<_>>();
        self.scanner
            .expect("]")
            .map(|()| [0, 1, 2, 3].map(|component| self.b.choose(index, &column(component))))
    }

    fn register(&mut self) -> Result<Vector> {
        let start = self.scanner;
        match start.peek() {
            "state" | "program" | "{" => self.single_parameter(),
            _ if start.at_number() => self.single_parameter(),
            name if name == self.attribute_keyword() => self.attribute(),
            name => match self.symbol()? {
                Symbol::Constant(vector) => Ok(vector),
                Symbol::Array(array) => self.element(&array),
                Symbol::Writable(temporary @ Destination::Temporary(_)) => {
                    Ok(self.written.get(&temporary).copied().unwrap_or([Value::ZERO; 4]))
                }
                _ => start.fail(format!("`{name}` cannot be read")),
            },
        }
    }

    /// A `scalar` operand names one component, which fills the vector.
    pub(super) fn source(&mut self, scalar: bool) -> Result<Vector> {
        self.scanner.expect(",")?;
        self.first_source(scalar)
    }

    pub(super) fn first_source(&mut self, scalar: bool) -> Result<Vector> {
        let negative = self.scanner.sign();
        let mut vector = self.register()?;
        if scalar || self.scanner.peek() == "." {
            self.scanner.expect(".")?;
            vector = match self.components().as_deref() {
                Some(&[only]) => [vector[only]; 4],
                Some(&[x, y, z, w]) if !scalar => [x, y, z, w].map(|component| vector[component]),
                _ => {
                    return self.scanner.unexpected(if scalar {
                        "one component"
                    } else {
                        "one or four components"
                    });
                }
            };
            self.scanner.advance();
        }
        Ok(if negative { vector.map(|value| self.b.neg(value)) } else { vector })
    }

    /// The operands of SWZ.
    pub(super) fn extended_swizzle(&mut self) -> Result<Vector> {
        self.scanner.expect(",")?;
        let (source, mut result, mut color_letters) = (self.register()?, DEFAULT, None);
        for value in &mut result {
            self.scanner.expect(",")?;
            let (negative, token) = (self.scanner.sign(), self.scanner.peek());
            let is_color = "rgba".contains(token);
            *value = match (token, self.components().as_deref()) {
                ("0", _) => Value::ZERO,
                ("1", _) => Value::ONE,
                (_, Some(&[component])) if *color_letters.get_or_insert(is_color) == is_color => {
                    source[component]
                }
                _ => return self.scanner.unexpected("0, 1 or a component from one set of letters"),
            };
            self.scanner.advance();
            if negative {
                *value = self.b.neg(*value);
            }
        }
        Ok(result)
    }

    /// The unit and target of a texture instruction.
    pub(super) fn texture(&mut self) -> Result<(u8, SamplerType)> {
        self.scanner.expect(",")?;
        self.scanner.expect("texture")?;
        let unit = self.scanner.optional_index(TEXTURE_IMAGE_UNITS)?;
        self.scanner.expect(",")?;
        let token = self.scanner.peek();
        let shadow = token.strip_prefix("SHADOW").filter(|_| self.options.shadow);
        let target = match (shadow.unwrap_or(token), shadow) {
            ("1D", _) => Target::D1,
            ("2D", _) => Target::D2,
            ("RECT", _) => Target::Rectangle,
            ("3D", None) => Target::D3,
            ("CUBE", None) => Target::Cube,
            _ => return self.scanner.unexpected("a texture target"),
        };
        let sampler = SamplerType::float(target, shadow.is_some());
        if *self.samplers[usize::from(unit)].get_or_insert(sampler) != sampler {
            return self.scanner.fail(format!("texture unit {unit} is already used with another target"));
        }
        self.scanner.advance();
        Ok((unit, sampler))
    }
}
