//! Reading and writing the parts of variables, under constant and dynamic indices.

use ferrogl_ir::limits::{TYPE_SCALARS, VARIABLE_SCALARS};
use ferrogl_ir::{Carried, Result, Scalar, Span, Value, Varying, bail};

use super::lowering::Lowering;
use super::place::{Home, MAX_SELECTED_SCALARS, Place, Root};
use crate::tree::{ExprId, ExprKind};
use crate::types::Type;
use crate::variable::{Binding, Storage};

/// Choosing among this many elements, as among a matrix's columns, sends no variable to memory.
const FEW_ELEMENTS: usize = 4;

/// Nor does emitting a vertex that is one of this many.
const FEW_VERTICES: usize = 12;

/// Where a place is in an array: its first scalar is at `offset` in `span`.
#[derive(Clone, Copy)]
struct Address {
    span: Span,
    offset: Value,
}

impl Address {
    fn span_of(self, scalar: usize) -> Span {
        Span { first: self.span.first + scalar as u16, last: self.span.last + scalar as u16, ..self.span }
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn home(&mut self, id: usize) -> Result<Home<'a>> {
        if let Some(home) = self.homes[id] {
            return Ok(home);
        }
        let (variable, slots) =
            (&self.unit.variables[id], Home::Slots { first: self.slots.len(), owner: id });
        let home = match &variable.binding {
            Some(_) if variable.storage != Storage::Out => Home::Bound { first: 0, variable: id },
            Some(Binding::Carried(scalars)) if variable.is_builtin() => {
                let initial = variable.ty.map_scalars(|index, ty| match scalars[index] {
                    Carried::Varying(Varying::ClipDistances(_), _) => Value::ZERO,
                    Carried::Varying(_, 3) | Carried::Back(_, 3) => Value::ONE,
                    _ => self.b.zero(ty),
                });
                self.slots.extend(initial);
                slots
            }
            None if self.placement.in_memory[id] => {
                let arrays = &mut self.b.code.arrays;
                arrays.push(variable.ty.size() as u32);
                if arrays.iter().sum::<u32>() as usize > TYPE_SCALARS {
                    bail!(
                        None,
                        "the dynamically indexed arrays of one stage hold more than {TYPE_SCALARS} scalars"
                    );
                }
                Home::Memory { first: 0, array: arrays.len() as u16 - 1 }
            }
            _ => {
                variable.ty.each_scalar(&mut |scalar| self.slots.push(self.b.zero(scalar)));
                slots
            }
        };
        if self.slots.len() > VARIABLE_SCALARS {
            bail!(None, "the variables of one stage hold more than {VARIABLE_SCALARS} scalars");
        }
        Ok(*self.homes[id].insert(home))
    }

    pub(super) fn whole(&mut self, id: usize) -> Result<Place<'a>> {
        Ok(Place {
            variable: Some(id),
            ..Place::new(Root::Home(self.home(id)?), &self.unit.variables[id].ty)
        })
    }

    pub(super) fn read_variable(&mut self, id: usize) -> Result<Vec<Value>> {
        self.whole(id).map(|whole| self.read(&whole))
    }

    /// Starts a variable's life, with zeros if it has no values.
    pub(super) fn initialize(&mut self, id: usize, values: Option<&[Value]>) -> Result<()> {
        let whole = self.whole(id)?;
        match (values, &whole.root) {
            (Some(values), _) => self.write(&whole, values),
            (None, Root::Home(Home::Memory { .. })) if self.is_counting => {}
            (None, &Root::Home(Home::Memory { first, array })) => {
                self.b.clear(Span { array, first: first as u16, last: (first + whole.ty.size() - 1) as u16 })
            }
            (None, _) => {
                let zeros = whole.ty.map_scalars(|_, scalar| self.b.zero(scalar));
                self.write(&whole, &zeros);
            }
        }
        self.charge(whole.ty.size())
    }

    pub(super) fn place(&mut self, id: ExprId) -> Result<Place<'a>> {
        let _level = self.nesting.enter(None)?;
        let ty = &self.node(id).ty;
        Ok(match self.node(id).kind {
            ExprKind::Variable(variable) => self.whole(self.unit.ids[self.shader][variable])?,
            ExprKind::Constant(ref words) => Place::new(Root::Home(Home::Constant(words)), ty),
            ExprKind::Field(whole, offset) => {
                let mut place = self.place(whole)?;
                place.narrow(offset..offset + 1, ty);
                place
            }
            ExprKind::Swizzle(whole, order) => {
                let place = self.place(whole)?;
                Place {
                    swizzle: Some(order.map(|component| place.offset(component.into()) as u8)),
                    ty,
                    ..place
                }
            }
            ExprKind::Index(whole, index) => {
                let mut place = self.place(whole)?;
                let is_literal = matches!(self.node(index).kind, ExprKind::Constant(_));
                self.dear_indices += usize::from(!is_literal && !self.is_cheap_to_index(&place));
                let index = self.evaluate(index)?[0];
                self.index(&mut place, index, ty)?;
                place
            }
            _ => Place::new(Root::Temporary(self.evaluate(id)?), ty),
        })
    }

    fn is_cheap_to_index(&self, place: &Place) -> bool {
        match place.root {
            Root::Home(Home::Constant(_) | Home::Memory { .. }) => true,
            Root::Home(Home::Bound { variable, .. }) => {
                !place.ty.has_sampler()
                    && matches!(
                        self.unit.variables[variable].binding,
                        Some(Binding::Parameters(_) | Binding::Buffer { .. })
                    )
            }
            _ => false,
        }
    }

    fn index(&mut self, place: &mut Place<'a>, index: Value, element: &'a Type) -> Result<()> {
        // Only linking settles the size of an array within an array.
        let element = if place.ty.is_array() { place.ty.element() } else { element };
        let (size, count) = (element.size(), place.ty.size() / element.size());
        if count == 0 {
            bail!(None, "an array without a declared size is used as a value");
        }
        match self.b.as_constant::<i32>(index) {
            Some(index) => place.narrow([(index.max(0) as usize).min(count - 1) * size].into_iter(), element),
            None => {
                place.narrow((0..count).map(|position| position * size), element);
                let count = self.b.constant(count as i32);
                let outer = self.b.mul(place.selector, count);
                place.selector = self.b.add(outer, index);
            }
        }
        self.charge(place.starts.len())
    }

    /// How far the one of `starts` that `selector` names is from the least, and the range that they span.
    /// Where they are neighbours, the distance is not limited to that range.
    pub(super) fn distance(&mut self, starts: &[usize], selector: Value) -> (Value, usize, usize) {
        let (first, last) =
            (starts.iter().copied().min().unwrap_or(0), starts.iter().copied().max().unwrap_or(0));
        let stride = starts.get(1).map_or(1, |second| second - first);
        let distance = if (0..starts.len()).any(|index| starts[index] != first + index * stride) {
            let offsets: Vec<_> =
                starts.iter().map(|&start| self.b.constant((start - first) as i32)).collect();
            self.b.choose(selector, &offsets)
        } else if stride == 1 {
            selector
        } else {
            let [most, stride] = [starts.len() - 1, stride].map(|number| self.b.constant(number as i32));
            let selector = self.b.clamp(selector, Value::INT_ZERO, most);
            self.b.mul(selector, stride)
        };
        (distance, first, last)
    }

    fn address(&mut self, place: &Place, array: u16, base: usize) -> Address {
        let (offset, first, last) = self.distance(&place.starts, place.selector);
        Address { span: Span { array, first: (base + first) as u16, last: (base + last) as u16 }, offset }
    }

    /// Whether the place is in slots that the next trial will have in memory. The rest of this trial only looks
    /// for more of those. `is_dear` says whether using the place takes a select for each of its starts.
    fn is_moving(&mut self, place: &Place, is_dear: impl FnOnce(&Self, usize) -> bool) -> bool {
        let Root::Home(Home::Slots { first, owner }) = place.root else { return false };
        let variable = &self.unit.variables[owner];
        if self.placement.is_trial
            && !self.placement.in_memory[owner]
            && place.starts.len() > 1
            && (place.starts.len() > FEW_ELEMENTS
                || place.starts.len() * place.ty.size() > MAX_SELECTED_SCALARS)
            && variable.fits_memory()
            && is_dear(self, first)
        {
            (self.placement.in_memory[owner], self.placement.has_changed) = (true, true);
        }
        self.placement.in_memory[owner]
    }

    fn is_table(&self, place: &Place, first: usize) -> bool {
        let offsets = |start| (0..place.ty.size()).map(move |scalar| start + place.offset(scalar));
        place.starts.iter().flat_map(offsets).all(|offset| self.b.is_uniform(self.slots[first + offset]))
    }

    fn scalar(&mut self, root: &Root, offset: usize, ty: Scalar) -> Value {
        match *root {
            Root::Temporary(ref values) => values[offset],
            Root::Home(Home::Constant(words)) => self.b.word(ty, words[offset]),
            Root::Home(Home::Slots { first, .. }) => self.slots[first + offset],
            Root::Home(Home::Bound { first, variable }) => {
                self.bound_scalar(&self.unit.variables[variable], first + offset, ty)
            }
            Root::Home(Home::Memory { .. }) => unreachable!("memory is loaded"),
        }
    }

    pub(super) fn read(&mut self, place: &Place) -> Vec<Value> {
        if let Root::Home(Home::Bound { first, variable }) = place.root
            && let Some(Binding::Buffer { first: buffer, words }) = &self.unit.variables[variable].binding
        {
            return self.fetch(place, first, *buffer, words);
        }
        let address = match place.root {
            Root::Home(Home::Memory { first, array }) => Some(self.address(place, array, first)),
            _ if self.is_moving(place, |this, first| !this.is_table(place, first)) => {
                Some(Address { span: Span { array: 0, first: 0, last: 0 }, offset: place.selector })
            }
            _ => None,
        };
        place.ty.map_scalars(|scalar, ty| match (address, &place.starts[..], place.offset(scalar)) {
            (Some(address), _, offset) => self.b.load(ty, address.span_of(offset), address.offset),
            (None, [start], offset) => self.scalar(&place.root, start + offset, ty),
            (None, starts, offset) => {
                let choices: Vec<_> =
                    starts.iter().map(|start| self.scalar(&place.root, start + offset, ty)).collect();
                self.b.choose(place.selector, &choices)
            }
        })
    }

    pub(super) fn write(&mut self, place: &Place, values: &[Value]) {
        let scalars = values.iter().enumerate().map(|(scalar, &value)| (place.offset(scalar), value));
        let is_record =
            self.unit.emission.as_ref().is_some_and(|emission| place.variable == Some(emission.records));
        match place.root {
            _ if self.is_moving(place, |_, _| !is_record || place.starts.len() > FEW_VERTICES) => {}
            Root::Home(Home::Memory { first, array }) if !self.is_counting => {
                let address = self.address(place, array, first);
                scalars
                    .for_each(|(offset, value)| self.b.store(address.span_of(offset), address.offset, value));
            }
            Root::Home(Home::Slots { first, .. }) if place.starts.len() == 1 => {
                self.b.work += values.len();
                scalars.for_each(|(offset, value)| self.set(first + place.starts[0] + offset, value));
            }
            Root::Home(Home::Slots { first, .. }) => {
                for (position, start) in place.starts.iter().enumerate() {
                    let position = self.b.constant(position as i32);
                    let chosen = self.b.equal(place.selector, position);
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
