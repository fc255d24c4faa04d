//! Holds code to the rules of `code.rs`.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::code::{Code, Instruction, Parameter, Span, Test};
use crate::interface::Stage;
use crate::op::Op;
use crate::value::{Scalar, Value};

/// The first rule that is broken, and the instruction that breaks it. Outputs come after the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub at: usize,
    pub rule: &'static str,
}

static IS_ON: AtomicBool = AtomicBool::new(cfg!(debug_assertions));

/// From now on, whatever a builder or a pass makes is validated, as it always is in a debug build.
pub fn always_validate() {
    IS_ON.store(true, Ordering::Relaxed);
}

pub(crate) fn checked(code: Code) -> Code {
    if IS_ON.load(Ordering::Relaxed) {
        assert_eq!(validate(&code), Ok(()));
    }
    code
}

pub fn validate(code: &Code) -> Result<(), Fault> {
    let count = code.instructions.len();
    let mut validator = Validator {
        code,
        regions: vec![Region::default()],
        current: 0,
        homes: Vec::with_capacity(count),
        declared: Vec::new(),
        missing_exits: Vec::new(),
    };
    validator.start().map_err(|rule| Fault { at: 0, rule })?;
    for (value, instruction) in code.each() {
        validator.instruction(value, instruction).map_err(|rule| Fault { at: value.index(), rule })?;
    }
    validator.end().map_err(|rule| Fault { at: count, rule })
}

type Checked<T = ()> = Result<T, &'static str>;

fn require(holds: bool, rule: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(rule) }
}

/// The whole code, a branch or a loop.
#[derive(Default)]
struct Region {
    parent: usize,
    is_closed: bool,
    test: Option<Test>,
    /// The outcomes and variables of a loop, in order.
    declared: Option<Vec<Value>>,
    has_break: bool,
}

struct Validator<'a> {
    code: &'a Code,
    regions: Vec<Region>,
    current: usize,
    /// For each instruction so far, the region in which it can be read; none for the outcome of an open loop.
    homes: Vec<Option<usize>>,
    /// For the loop that is about to begin.
    declared: Vec<Value>,
    missing_exits: Vec<Value>,
}

impl Validator<'_> {
    fn start(&self) -> Checked {
        let Code { instructions, types, uniform, .. } = self.code;
        require(
            types.len() == instructions.len() && uniform.len() == instructions.len(),
            "each instruction has a type and a uniform flag",
        )?;
        let fixed = Value::FIXED.iter().map(|&(ty, word)| (Instruction::Constant(word), Some(ty)));
        let given = instructions.iter().copied().zip(types.iter().copied());
        require(given.take(Value::FIXED.len()).eq(fixed), "code starts with the fixed constants")
    }

    fn end(&self) -> Checked {
        require(self.current == 0 && self.declared.is_empty(), "each branch and loop ends")?;
        self.code.outputs.iter().try_for_each(|output| self.read_as(output.1, Scalar::Float))
    }

    /// The type of an operand, which may come from closed branches on `gate`.
    fn read(&self, value: Value, gate: Option<Test>) -> Checked<Scalar> {
        let home = self.homes.get(value.index()).ok_or("a value is defined before it is read")?;
        let mut region = &self.regions[home.ok_or("an outcome is read after its loop")?];
        while region.is_closed {
            require(gate.is_some() && region.test == gate, "a value is read within its branch or loop")?;
            region = &self.regions[region.parent];
        }
        self.code.types[value.index()].ok_or("an operand is a value")
    }

    fn read_as(&self, value: Value, ty: Scalar) -> Checked {
        require(self.read(value, None)? == ty, "an operand has the type that its instruction takes")
    }

    fn span(&self, Span { array, first, last }: Span) -> Checked {
        let length = self.code.arrays.get(usize::from(array)).copied().unwrap_or(0);
        require(first <= last && u32::from(last) < length, "a span is within its array")
    }

    fn instruction(&mut self, value: Value, instruction: Instruction) -> Checked {
        use Instruction::*;
        let previous = value.index().checked_sub(1).map(|index| self.code.instructions[index]);
        require(
            self.missing_exits.is_empty() || matches!(instruction, Exit { .. }),
            "a break gives each outcome a value",
        )?;
        require(
            self.declared.is_empty() || matches!(instruction, Outcome | Variable(_) | Loop),
            "outcomes and variables come straight before their loop",
        )?;
        require(
            !matches!(previous, Some(Next { .. })) || matches!(instruction, Next { .. } | EndLoop),
            "variables change at the end of their loop",
        )?;
        require(
            self.code.stage == Stage::Fragment || !matches!(instruction, Derivative(..) | Discard(_)),
            "only fragments have derivatives and are discarded",
        )?;
        let ty = self.code.types[value.index()];
        require(
            self.result_type(instruction, previous, ty)? == ty,
            "an instruction has the type that it gives",
        )?;

        let mut is_uniform =
            matches!(instruction, Constant(_) | Parameter(_) | Apply(..) | Lookup { .. } | Fetch { .. });
        if is_uniform {
            self.code.operands(instruction, |operand| is_uniform &= self.code.uniform[operand.index()]);
        }
        require(
            is_uniform == self.code.uniform[value.index()],
            "the uniform flag follows from the operands",
        )?;
        let is_global = is_uniform || matches!(instruction, Input(_));
        self.homes.push((instruction != Outcome).then_some(if is_global { 0 } else { self.current }));
        self.structure(value, instruction)
    }

    /// Checks the operands. `stated` stands where the instruction can give any type.
    fn result_type(
        &self,
        instruction: Instruction,
        previous: Option<Instruction>,
        stated: Option<Scalar>,
    ) -> Checked<Option<Scalar>> {
        use Instruction::*;
        let any = stated.ok_or("an instruction has the type that it gives");
        let ty = match instruction {
            Constant(word) => {
                require(
                    any? != Scalar::Bool || word == 0 || word == !0,
                    "a boolean is all ones or all zeros",
                )?;
                any?
            }
            Parameter(self::Parameter::State(..)) | Input(_) => Scalar::Float,
            Parameter(_) | Outcome => any?,
            Apply(op, operands) => self.apply(op, operands)?,
            Lookup { table, index } => self.read_as(index, Scalar::Int).and_then(|()| self.table(table))?,
            Fetch { index, .. } => {
                require(any? != Scalar::Bool, "a buffer holds numbers")?;
                self.read_as(index, Scalar::Int).and(any)?
            }
            Derivative(_, value) => self.read_as(value, Scalar::Float).map(|()| Scalar::Float)?,
            Texel(sample, channel) => {
                let follows = match previous {
                    Some(Sample(_)) => sample.index() + 1 == self.homes.len(),
                    Some(Texel(same, earlier)) => same == sample && earlier < channel,
                    _ => false,
                };
                require(follows && channel < 4, "texels follow their sample in order")?;
                let Sample(index) = self.code.instructions[sample.index()] else {
                    return Err("a texel has a sample");
                };
                self.code.samples[index as usize].result_type()
            }
            Load { span, offset } => self.span(span).and(self.read_as(offset, Scalar::Int)).and(any)?,
            Variable(value) | Copy(value) => self.read(value, None)?,
            _ => return self.effect(instruction).map(|()| None),
        };
        Ok(Some(ty))
    }

    fn apply(&self, op: Op, operands: [Value; 3]) -> Checked<Scalar> {
        let (row, mut types) = (op.row(), [Scalar::Float; 3]);
        for (position, &operand) in operands.iter().enumerate() {
            require(position < op.arity() || operand == Value::ZERO, "unused operands are zero")?;
            let gate = Test { condition: operands[0], is: position == 1 };
            types[position] = self.read(operand, (op == Op::Select && position > 0).then_some(gate))?;
        }
        let fits = row.operands.iter().zip(types).all(|(class, ty)| class.admits(ty, row.shared_type(types)));
        require(fits, "an operand has the type that its instruction takes").map(|()| row.result_type(types))
    }

    fn table(&self, table: u32) -> Checked<Scalar> {
        let entries = self.code.tables.get(table as usize).map_or(&[][..], Vec::as_slice);
        let ty = self.read(*entries.first().ok_or("a table exists and has entries")?, None)?;
        for &entry in entries {
            self.read_as(entry, ty)?;
            require(self.code.uniform[entry.index()], "a table's entries are uniform")?;
        }
        Ok(ty)
    }

    fn effect(&self, instruction: Instruction) -> Checked {
        use Instruction::*;
        match instruction {
            Sample(index) => {
                let sample = self.code.samples.get(index as usize).ok_or("a sample exists")?;
                let (unit, rest) = (sample.unit, sample.operand_type());
                let (mut checked, mut ty) = (Ok(()), Scalar::Int);
                self.code.operands(instruction, |operand| {
                    checked = checked.and(self.read_as(operand, std::mem::replace(&mut ty, rest)));
                });
                checked.and_then(|()| require(self.code.uniform[unit.index()], "a texture unit is uniform"))
            }
            Store { span, offset, value } => {
                self.span(span).and(self.read_as(offset, Scalar::Int)).and(self.read(value, None).map(drop))
            }
            Clear(span) => self.span(span),
            Discard(test) | If(test) | Break(test) => self.read_as(test.condition, Scalar::Bool),
            Exit { outcome: target, value } | Next { variable: target, value } => {
                let ty = self.code.types.get(target.index()).copied().flatten();
                self.read_as(value, ty.ok_or("an operand is a value")?)
            }
            _ => Ok(()),
        }
    }

    fn open(&mut self, test: Option<Test>, declared: Option<Vec<Value>>) {
        self.regions.push(Region { parent: self.current, test, declared, ..Region::default() });
        self.current = self.regions.len() - 1;
    }

    fn close(&mut self) {
        self.regions[self.current].is_closed = true;
        self.current = self.regions[self.current].parent;
    }

    /// What the loop that is the current region declares.
    fn own(&self) -> Checked<&[Value]> {
        self.regions[self.current].declared.as_deref().ok_or("the parts of a loop are directly inside it")
    }

    fn outcomes(&self) -> Checked<Vec<Value>> {
        let is_outcome = |value: &Value| self.code.instructions[value.index()] == Instruction::Outcome;
        Ok(self.own()?.iter().copied().filter(is_outcome).collect())
    }

    fn structure(&mut self, value: Value, instruction: Instruction) -> Checked {
        use Instruction::*;
        match instruction {
            If(test) => self.open(Some(test), None),
            EndIf => require(self.regions[self.current].test.is_some(), "branches and loops nest")
                .map(|()| self.close())?,
            Outcome => self.declared.push(value),
            Variable(_) => {
                self.declared.push(value);
                self.homes[value.index()] = None;
            }
            Loop => self.begin_loop()?,
            Break(_) => {
                self.missing_exits = self.outcomes()?;
                self.missing_exits.reverse();
                self.regions[self.current].has_break = true;
            }
            Exit { outcome, .. } => {
                require(self.missing_exits.pop() == Some(outcome), "a break gives each outcome a value")?;
            }
            Next { variable, value } => {
                let own = self.own()?;
                let is_own = |value: Value| {
                    matches!(self.code.instructions[value.index()], Variable(_))
                        && own.binary_search(&value).is_ok()
                };
                require(
                    is_own(variable) && !is_own(value),
                    "a loop changes its own variables, and not to one another",
                )?;
            }
            EndLoop => {
                let outcomes = self.outcomes()?;
                require(self.regions[self.current].has_break, "a loop has a break before any inner loop")?;
                self.close();
                outcomes.iter().for_each(|outcome| self.homes[outcome.index()] = Some(self.current));
            }
            _ => {}
        }
        Ok(())
    }

    fn begin_loop(&mut self) -> Checked {
        let parent = |&region: &usize| (region != 0).then(|| self.regions[region].parent);
        let mut around =
            std::iter::successors(Some(self.current), parent).map(|region| &self.regions[region]);
        let outer = around.find(|region| region.declared.is_some());
        require(outer.is_none_or(|outer| outer.has_break), "a loop has a break before any inner loop")?;
        for value in &self.declared {
            if self.code.instructions[value.index()] != Instruction::Outcome {
                self.homes[value.index()] = Some(self.regions.len());
            }
        }
        let declared = std::mem::take(&mut self.declared);
        self.open(None, Some(declared));
        Ok(())
    }
}
