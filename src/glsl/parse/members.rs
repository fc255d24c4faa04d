//! The parts of values: elements, fields and components (GLSL 3.30, sections 5.5 to 5.7).

use std::sync::Arc;

use ferrogl_ir::limits::TYPE_SCALARS;
use ferrogl_ir::{Position, Result, bail};

use super::parser::Parser;
use crate::dialect::Extension;
use crate::preprocess::Token;
use crate::tree::{ExprId, ExprKind};
use crate::types::Type;

impl Parser<'_> {
    pub(super) fn index(&mut self, position: Position, whole: ExprId, index: ExprId) -> Result<ExprId> {
        if !self.ty(index).is_integer() {
            bail!(position, "an index must be an integer, not {}", self.ty(index));
        }
        if let ExprKind::Instance(interface, None) = self.shader.expressions[whole].kind {
            return self.index_instance(position, interface, index);
        }
        let Some((element, length)) = self.ty(whole).indexed() else {
            bail!(position, "cannot index a value of type {}", self.ty(whole));
        };
        let number = self.constant_integer(index);
        let index = self.converted(position, index, &Type::INT)?;
        let (of_array, root) = (self.ty(whole).is_array(), self.shader.root_variable(whole));
        let Some(number) = number else {
            if length == 0 {
                bail!(
                    position,
                    "an array needs a declared size before it takes an index that is not constant"
                );
            }
            if matches!(element, Type::Sampler(_)) && self.dialect.enforces(130, 300) {
                bail!(position, "the index into an array of samplers must be a constant expression");
            }
            if let Some(id) = root.filter(|_| of_array) {
                self.shader.variables[id].dynamically_indexed = true;
            }
            return Ok(self.add(ExprKind::Index(whole, index), element));
        };
        let is_variable = |id: ExprId| matches!(self.shader.expressions[id].kind, ExprKind::Variable(_));
        let is_direct = is_variable(whole);
        let is_second =
            matches!(self.shader.expressions[whole].kind, ExprKind::Index(first, _) if is_variable(first));
        let variable = root.map(|id| &mut self.shader.variables[id]);
        let longest = variable
            .as_ref()
            .filter(|variable| !is_direct || variable.outer.is_none())
            .and_then(|variable| variable.longest());
        let limit = if length > 0 { length } else { longest.unwrap_or(TYPE_SCALARS / element.size().max(1)) };
        if !(0..limit as i64).contains(&number) {
            bail!(position, "the index {number} is outside the range 0 to {}", limit - 1);
        }
        let reach = number as usize + 1;
        if let Some(variable) = variable {
            match &mut variable.outer {
                Some(outer) if is_direct => outer.reach = outer.reach.max(reach),
                Some(_) if is_second => variable.reach = variable.reach.max(reach),
                None if is_direct => {
                    (variable.whole_uses, variable.reach) =
                        (variable.whole_uses - 1, variable.reach.max(reach))
                }
                _ => {}
            }
        }
        let offset = number as usize * element.size();
        self.part(position, ExprKind::Index(whole, index), whole, offset, element)
    }

    /// The rest of `.length()`.
    pub(super) fn length(&mut self, position: Position, length: usize) -> Result<ExprId> {
        self.needs(120, 300, position, "the length method")?;
        self.expect("(")?;
        self.expect(")")?;
        if length == 0 {
            bail!(position, "this array has no declared length");
        }
        Ok(self.literal(length as i32))
    }

    /// An array that a call or an assignment gives is still computed when only its length is wanted.
    fn after_effects_of(&mut self, array: ExprId, length: ExprId) -> ExprId {
        match self.shader.expressions[array].kind {
            ExprKind::Call(..) | ExprKind::Assign { .. } => {
                self.add(ExprKind::Sequence(array, length), Type::INT)
            }
            _ => length,
        }
    }

    fn part(
        &mut self,
        position: Position,
        kind: ExprKind,
        whole: ExprId,
        offset: usize,
        ty: Type,
    ) -> Result<ExprId> {
        match self.constant_value(whole) {
            Some(value) => self.add_constant(position, value[offset..][..ty.size()].into(), ty),
            None => Ok(self.add(kind, ty)),
        }
    }

    pub(super) fn member(&mut self, whole: ExprId) -> Result<ExprId> {
        if let ExprKind::Instance(interface, index) = self.shader.expressions[whole].kind {
            return self.instance_member(interface, index);
        }
        let Token { text: name, position, .. } = self.identifier()?;
        let ty = self.ty(whole).clone();
        let is_420 = self.dialect.has(Extension::Pack420);
        if **name == *"length"
            && (ty.is_array() || is_420)
            && let Some((_, length)) = ty.indexed()
        {
            let length = self.length(*position, length)?;
            return Ok(self.after_effects_of(whole, length));
        }
        match &ty {
            Type::Struct(structure) => {
                let mut offset = 0;
                for field in &structure.fields {
                    if *field.name == **name {
                        return self.part(
                            *position,
                            ExprKind::Field(whole, offset),
                            whole,
                            offset,
                            field.ty.clone(),
                        );
                    }
                    offset += field.ty.size();
                }
            }
            Type::Basic(shape) if !shape.is_matrix() && (shape.rows > 1 || is_420) => {
                if let Some(order) = swizzle(name, shape.rows) {
                    let ty = Type::vector(shape.scalar, name.len() as u8);
                    let picked = |value: &Arc<[u32]>| {
                        order[..name.len()].iter().map(|&n| value[usize::from(n)]).collect()
                    };
                    let kind = self
                        .constant_value(whole)
                        .map(picked)
                        .map_or(ExprKind::Swizzle(whole, order), ExprKind::Constant);
                    return Ok(self.add(kind, ty));
                }
            }
            _ => {}
        }
        bail!(*position, "a value of type {ty} has no `{name}`")
    }
}

fn swizzle(letters: &str, size: u8) -> Option<[u8; 4]> {
    let set = ["xyzw", "rgba", "stpq"].into_iter().find(|set| set.contains(&letters[..1]))?;
    let mut order = [0; 4];
    for (index, letter) in letters.chars().enumerate() {
        *order.get_mut(index)? = set[..size.into()].find(letter)? as u8;
    }
    Some(order)
}
