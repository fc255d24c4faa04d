//! Where variables live, and reading and writing their parts under constant and dynamic indices.

use ferrogl_ir::{Output, Varying};

use super::Lowering;
use crate::error::{Result, bail};
use crate::glsl::builtin::variables::Binding;
use crate::glsl::tree::{ExprId, ExprKind};
use crate::ir::{Instruction, Value};
use crate::limits::{TYPE_SCALARS, VARIABLE_SCALARS};

/// A dynamic index into slots costs a select for each element, so larger arrays go to memory.
const MAX_SELECTED_SCALARS: usize = 64;

#[derive(Clone, Copy)]
pub enum Home {
    Slots(usize),
    Memory(usize),
    /// An input or uniform: the variable with this number.
    Bound(usize),
}

enum Root<'a> {
    Variable(Home),
    Constant(&'a [f32]),
    Temporary(Vec<Value>),
}

pub struct Place<'a> {
    root: Root<'a>,
    /// Where in the root the place may start; `selector` says at which.
    starts: Vec<usize>,
    selector: Value,
    size: usize,
    swizzle: Option<[u8; 4]>,
}

impl<'a> Place<'a> {
    fn new(root: Root<'a>, size: usize) -> Self {
        Self { root, starts: vec![0], selector: Value::ZERO, size, swizzle: None }
    }

    /// Of one of the place's scalars from its start.
    fn offset(&self, scalar: usize) -> usize {
        self.swizzle.map_or(scalar, |order| order[scalar].into())
    }

    /// Narrows the place to `size` scalars from any one of `firsts`.
    fn narrow(&mut self, firsts: impl Iterator<Item = usize> + Clone, size: usize) {
        let this = &*self;
        let starts =
            this.starts.iter().flat_map(|start| firsts.clone().map(move |first| start + this.offset(first)));
        (self.starts, self.size, self.swizzle) = (starts.collect(), size, None);
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn home(&mut self, id: usize) -> Result<Home> {
        if let Some(home) = self.homes[id] {
            return Ok(home);
        }
        let variable = &self.unit.variables[id];
        let (size, first) = (variable.ty.size(), self.slots.len());
        let home = match &variable.binding {
            Some(Binding::Inputs(_) | Binding::Parameters(_)) => Home::Bound(id),
            Some(Binding::Outputs(outputs)) => {
                self.slots.extend(outputs.iter().map(|output| match output {
                    Output::Varying(Varying::Generic(_), _) => Value::ZERO,
                    Output::Varying(_, 3) | Output::Back(_, 3) => Value::ONE,
                    _ => Value::ZERO,
                }));
                Home::Slots(first)
            }
            None if variable.dynamically_indexed
                && size > MAX_SELECTED_SCALARS
                && !variable.ty.has_sampler() =>
            {
                self.b.code.memory += size as u32;
                Home::Memory(self.b.code.memory as usize - size)
            }
            None => {
                self.slots.resize(first + size, Value::ZERO);
                Home::Slots(first)
            }
        };
        if self.slots.len() > VARIABLE_SCALARS {
            bail!(None, "the variables of one stage hold more than {VARIABLE_SCALARS} scalars");
        }
        if self.b.code.memory as usize > TYPE_SCALARS {
            bail!(None, "the dynamically indexed arrays of one stage hold more than {TYPE_SCALARS} scalars");
        }
        self.homes[id] = Some(home);
        Ok(home)
    }

    pub(super) fn whole(&mut self, id: usize) -> Result<Place<'a>> {
        Ok(Place::new(Root::Variable(self.home(id)?), self.unit.variables[id].ty.size()))
    }

    /// Starts a variable's life, with zeros if it has no values.
    pub(super) fn initialize(&mut self, id: usize, values: Option<&[Value]>) -> Result<()> {
        let whole = self.whole(id)?;
        match (values, &whole.root) {
            (Some(values), _) => self.write(&whole, values),
            (None, &Root::Variable(Home::Memory(base))) => {
                self.b.emit(Instruction::Clear { base: base as u32, length: whole.size as u32 });
            }
            (None, _) => self.write(&whole, &vec![Value::ZERO; whole.size]),
        }
        self.charge(whole.size)
    }

    pub(super) fn place(&mut self, id: ExprId) -> Result<Place<'a>> {
        let _level = self.nesting.enter(None)?;
        let size = self.node(id).ty.size();
        Ok(match self.node(id).kind {
            ExprKind::Variable(variable) => self.whole(self.unit.ids[self.shader][variable])?,
            ExprKind::Constant(ref value) => Place::new(Root::Constant(value), size),
            ExprKind::Field(whole, offset) => {
                let mut place = self.place(whole)?;
                place.narrow(offset..offset + 1, size);
                place
            }
            ExprKind::Swizzle(whole, order) => {
                let place = self.place(whole)?;
                Place {
                    swizzle: Some(order.map(|component| place.offset(component.into()) as u8)),
                    size,
                    ..place
                }
            }
            ExprKind::Index(whole, index) => {
                let mut place = self.place(whole)?;
                let index = self.evaluate(index)?[0];
                self.index(&mut place, index, size)?;
                place
            }
            _ => Place::new(Root::Temporary(self.evaluate(id)?), size),
        })
    }

    fn index(&mut self, place: &mut Place, index: Value, size: usize) -> Result<()> {
        let count = place.size / size;
        if count == 0 {
            bail!(None, "an array without a declared size is used as a value");
        }
        match self.b.as_constant(index) {
            Some(index) => place.narrow([(index as usize).min(count - 1) * size].into_iter(), size),
            None => {
                place.narrow((0..count).map(|element| element * size), size);
                let outer = self.b.scale(place.selector, count as f32);
                place.selector = self.b.add(outer, index);
            }
        }
        self.charge(place.starts.len())
    }

    /// The dynamic part of a place's address in memory.
    fn memory_offset(&mut self, place: &Place) -> Value {
        let (first, count) = (place.starts[0], place.starts.len());
        let stride = place.starts.get(1).map_or(0, |second| second.saturating_sub(first));
        if (0..count).all(|index| place.starts[index] == first + index * stride) {
            let last = self.b.constant((count - 1) as f32);
            let selector = self.b.clamp(place.selector, Value::ZERO, last);
            return self.b.polynomial(selector, &[stride as f32, first as f32]);
        }
        let starts: Vec<_> = place.starts.iter().map(|&start| self.b.constant(start as f32)).collect();
        self.b.choose(place.selector, &starts)
    }

    fn scalar(&mut self, root: &Root, offset: usize) -> Value {
        match *root {
            Root::Constant(value) => self.b.constant(value[offset]),
            Root::Temporary(ref values) => values[offset],
            Root::Variable(Home::Slots(first)) => self.slots[first + offset],
            Root::Variable(Home::Bound(id)) => match &self.unit.variables[id].binding {
                Some(Binding::Inputs(inputs)) => self.b.input(inputs[offset]),
                Some(Binding::Parameters(parameters)) => self.b.parameter(parameters[offset]),
                _ => Value::ZERO,
            },
            Root::Variable(Home::Memory(_)) => Value::ZERO,
        }
    }

    pub(super) fn read(&mut self, place: &Place) -> Vec<Value> {
        let offsets = (0..place.size).map(|scalar| place.offset(scalar));
        if let Root::Variable(Home::Memory(base)) = place.root {
            let offset = self.memory_offset(place);
            return offsets
                .map(|own| self.b.emit(Instruction::Load { base: (base + own) as u32, offset }))
                .collect();
        }
        let read_one = |offset| match place.starts[..] {
            [start] => self.scalar(&place.root, start + offset),
            _ => {
                let choices: Vec<_> =
                    place.starts.iter().map(|start| self.scalar(&place.root, start + offset)).collect();
                self.b.choose(place.selector, &choices)
            }
        };
        offsets.map(read_one).collect()
    }

    pub(super) fn write(&mut self, place: &Place, values: &[Value]) {
        let scalars = values.iter().enumerate().map(|(scalar, &value)| (place.offset(scalar), value));
        match place.root {
            Root::Variable(Home::Memory(base)) if self.path != Value::ZERO => {
                let offset = self.memory_offset(place);
                for (own, value) in scalars {
                    self.b.emit(Instruction::Store {
                        base: (base + own) as u32,
                        offset,
                        mask: self.path,
                        value,
                    });
                }
            }
            Root::Variable(Home::Slots(first)) => {
                for (position, start) in place.starts.iter().enumerate() {
                    let position = self.b.constant(position as f32);
                    let chosen = if place.starts.len() == 1 {
                        Value::ONE
                    } else {
                        self.b.equal(place.selector, position)
                    };
                    for (offset, value) in scalars.clone() {
                        let slot = first + start + offset;
                        let value = self.b.select(chosen, value, self.slots[slot]);
                        self.set(slot, value);
                    }
                }
            }
            _ => {}
        }
    }
}
