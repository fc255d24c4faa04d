//! A whole program: its options, its declarations, and what follows its end.

use std::collections::BTreeMap;

use ferrogl_ir::encoding::{UTF16_MESSAGE, is_utf16};
use ferrogl_ir::limits::{
    ARB_ADDRESS_REGISTERS, ARB_INSTRUCTIONS, ARB_PARAMETERS, ARB_TEMPORARIES, SOURCE_BYTES,
    TEXTURE_IMAGE_UNITS,
};
use ferrogl_ir::{Builder, Code, Headroom, Input, Output, Stage, State, Value, Varying, prune};
use ferrogl_simd::FloatMode;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assembler::{Assembler, Options, Symbol, Usage};
use crate::destination::Destination;
use crate::instructions::opcode;
use crate::scanner::{Result, Scanner};

pub struct Assembled {
    pub code: Code,
    pub usage: Usage,
    pub position_invariant: bool,
}

pub fn assemble(stage: Stage, source: &[u8]) -> Result<Assembled> {
    let _mode = FloatMode::enter();
    let header = if stage == Stage::Vertex { "!!ARBvp1.0" } else { "!!ARBfp1.0" };
    // The specification wants the header first, but drivers let blanks and comments precede it.
    let (at_start, at_header) = (Scanner::new(&[], 0), Scanner::new(source, 0));
    if is_utf16(source) {
        return at_start.fail(UTF16_MESSAGE);
    } else if source.len() > SOURCE_BYTES {
        return at_start.fail(format!("the source is longer than {SOURCE_BYTES} bytes"));
    } else if !source[at_header.offset..].starts_with(header.as_bytes()) {
        return at_header.fail(format!("a {stage} program must start with {header}"));
    }
    Headroom::default().cover(source.len() / 8).or_else(|error| at_start.fail(error.message))?;
    let mut assembler = Assembler {
        scanner: Scanner::new(source, at_header.offset + header.len()),
        stage,
        b: Builder::new(stage),
        options: Options::default(),
        symbols: FxHashMap::default(),
        written: BTreeMap::new(),
        address: Value::INT_ZERO,
        samplers: [None; TEXTURE_IMAGE_UNITS],
        usage: Usage { texture_indirections: 1, ..Usage::default() },
        attribs: FxHashMap::default(),
        parameters: FxHashSet::default(),
        fresh: FxHashSet::default(),
    };
    while assembler.scanner.accept("OPTION") {
        assembler.option()?;
    }
    while !assembler.scanner.accept("END") {
        assembler.statement()?;
    }
    Ok(assembler.finish())
}

impl<'a> Assembler<'a> {
    fn option(&mut self) -> Result<()> {
        let (name, options) = (self.scanner.peek(), &mut self.options);
        let choose = |choice: &mut Option<String>| choice.get_or_insert_with(|| name.into()) == name;
        let enable = |flag: &mut bool| {
            *flag = true;
            true
        };
        let accepted = match (self.stage, name) {
            (Stage::Vertex, "ARB_position_invariant") => enable(&mut options.position_invariant),
            (Stage::Fragment, "ARB_draw_buffers") => enable(&mut options.draw_buffers),
            (Stage::Fragment, "ARB_fragment_program_shadow") => enable(&mut options.shadow),
            (Stage::Fragment, "ARB_fragment_coord_origin_upper_left") => {
                enable(&mut options.origin_upper_left)
            }
            (Stage::Fragment, "ARB_fragment_coord_pixel_center_integer") => {
                enable(&mut options.pixel_center_integer)
            }
            (Stage::Fragment, "ARB_fog_linear" | "ARB_fog_exp" | "ARB_fog_exp2") => choose(&mut options.fog),
            (Stage::Fragment, "ARB_precision_hint_fastest" | "ARB_precision_hint_nicest") => {
                choose(&mut options.precision)
            }
            _ => return self.scanner.unexpected("a supported option"),
        };
        if !accepted {
            return self.scanner.fail(format!("the option {name} conflicts with an earlier one"));
        }
        self.scanner.advance();
        self.scanner.expect(";")
    }

    fn statement(&mut self) -> Result<()> {
        let start = self.scanner;
        if self.scanner.accept("TEMP") {
            self.declare_list(|usage| {
                usage.temporaries += 1;
                Symbol::Writable(Destination::Temporary(usage.temporaries))
            })?;
        } else if self.stage == Stage::Vertex && self.scanner.accept("ADDRESS") {
            self.declare_list(|usage| {
                usage.address_registers += 1;
                Symbol::Address
            })?;
        } else if matches!(self.scanner.peek(), "ATTRIB" | "PARAM" | "OUTPUT" | "ALIAS") {
            self.binding_declaration()?;
        } else {
            self.instruction()?;
        }
        self.b.check_memory().or_else(|error| start.fail(error.message))?;
        let usage = self.usage;
        for (used, limit, what) in [
            (usage.instructions, ARB_INSTRUCTIONS, "instructions"),
            (usage.temporaries, ARB_TEMPORARIES, "temporaries"),
            (usage.parameters, ARB_PARAMETERS, "parameters"),
            (usage.address_registers, ARB_ADDRESS_REGISTERS, "address registers"),
        ] {
            if used > limit {
                return start.fail(format!("the program has too many {what}; the limit is {limit}"));
            }
        }
        self.scanner.expect(";")
    }

    fn new_name(&mut self) -> Result<&'a str> {
        let name = self.scanner.peek();
        let reserved = match name {
            "ALIAS" | "ATTRIB" | "END" | "OPTION" | "OUTPUT" | "PARAM" | "TEMP" | "program" | "result"
            | "state" => true,
            "ADDRESS" | "vertex" => self.stage == Stage::Vertex,
            "fragment" | "texture" => self.stage == Stage::Fragment,
            _ => opcode(self.stage, name).is_some(),
        };
        if reserved || !self.scanner.at_word() {
            return self.scanner.unexpected("a name");
        }
        if self.symbols.contains_key(name) {
            return self.scanner.fail(format!("`{name}` is already declared"));
        }
        Ok(self.scanner.advance())
    }

    fn declare_list(&mut self, symbol: impl Fn(&mut Usage) -> Symbol) -> Result<()> {
        loop {
            let name = self.new_name()?;
            self.symbols.insert(name, symbol(&mut self.usage));
            if !self.scanner.accept(",") {
                return Ok(());
            }
        }
    }

    fn binding_declaration(&mut self) -> Result<()> {
        let keyword = self.scanner.advance();
        let name = self.new_name()?;
        let symbol = if keyword == "PARAM" && self.scanner.accept("[") {
            Symbol::Array(self.parameter_array()?.into())
        } else {
            self.scanner.expect("=")?;
            match keyword {
                "ATTRIB" => Symbol::Constant(self.attribute()?),
                "PARAM" => Symbol::Constant(self.single_parameter()?),
                "OUTPUT" => Symbol::Writable(self.result()?),
                _ => self.symbol()?,
            }
        };
        self.symbols.insert(name, symbol);
        Ok(())
    }

    /// The share of a fragment's own colour that the fog option leaves.
    fn fog_factor(&mut self) -> Option<Value> {
        let (mode, b) = (self.options.fog.as_deref()?, &mut self.b);
        let [density, _, end, scale] = b.state(State::FogParameters);
        let coordinate = b.input(Input::Varying(Varying::FogCoord, 0));
        let distance = b.abs(coordinate);
        let factor = if mode == "ARB_fog_linear" {
            let left = b.sub(end, distance);
            b.mul(left, scale)
        } else {
            let depth = b.mul(density, distance);
            let depth = if mode == "ARB_fog_exp2" { b.mul(depth, depth) } else { depth };
            let exponent = b.neg(depth);
            b.exp(exponent)
        };
        Some(b.saturate(factor))
    }

    fn finish(mut self) -> Assembled {
        let (fog, fog_color) = (self.fog_factor(), self.b.state(State::FogColor));
        if self.options.position_invariant {
            self.written
                .insert(Destination::Position, [0, 1, 2, 3].map(|n| self.b.input(Input::FixedPosition(n))));
        }
        for (&destination, vector) in &self.written {
            for (component, mut value) in (0..).zip(*vector) {
                let Some(output) = destination.output(component) else { continue };
                if let (Some(fog), Output::FragColor(0..3) | Output::FragData(_, 0..3)) = (fog, output) {
                    let color = self.b.saturate(value);
                    value = self.b.mix(fog_color[usize::from(component)], color, fog);
                }
                self.b.code.outputs.push((output, value));
            }
        }
        Assembled {
            code: prune(&self.b.finish()),
            position_invariant: self.options.position_invariant,
            usage: Usage { attribs: self.attribs.len(), ..self.usage },
        }
    }
}
