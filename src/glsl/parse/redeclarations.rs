//! Variables that are declared again (GLSL 3.30, sections 4.1.9 and 4.3.8.1, and chapter 7).

use ferrogl_ir::{Position, Result, bail};

use super::parser::Parser;
use super::scopes::Symbol;
use crate::builtin::variables::{PER_VERTEX_MEMBERS, is_color};
use crate::dialect::{Extension, NEVER};
use crate::preprocess::Token;
use crate::tree::VariableId;
use crate::types::Type;
use crate::variable::{Outer, Qualities, Storage, Variable};

impl Parser<'_> {
    /// An array without a size may be declared again with one, and some built-ins with qualifiers.
    pub(super) fn redeclare(&mut self, name: &Token, again: &Variable) -> Result<Option<VariableId>> {
        let changed = self.change_declaration(name, again)?;
        Ok(changed.or_else(|| self.repeated_builtin(name, again).filter(|_| self.dialect.lenient)))
    }

    /// The built-in that `again` only repeats, with its storage or with none.
    fn repeated_builtin(&self, name: &Token, again: &Variable) -> Option<VariableId> {
        let &Symbol::Variable(id) = self.scopes.find_innermost(&name.text)? else { return None };
        let builtin = &self.shader.variables[id];
        let has_storage = [builtin.storage, Storage::Global].contains(&again.storage);
        (builtin.is_builtin() && builtin.ty == again.ty && has_storage && !again.initialized).then_some(id)
    }

    fn change_declaration(&mut self, name: &Token, again: &Variable) -> Result<Option<VariableId>> {
        if self.scopes.is_global() {
            self.find_variable(&name.text);
        }
        let Some(&Symbol::Variable(id)) = self.scopes.find_innermost(&name.text) else { return Ok(None) };
        let earlier = &self.shader.variables[id];
        if earlier.storage != again.storage
            || earlier.block.is_some()
            || earlier.outer.is_some() != again.outer.is_some()
        {
            return Ok(None);
        }
        match (&again.ty, earlier.outer.zip(again.outer)) {
            (&Type::Array(_, length), _)
                if earlier.ty.is_unsized() && earlier.ty.element() == again.ty.element() =>
            {
                check_length(name, length, earlier.reach, earlier.longest())?
            }
            (ty, _) if *ty != earlier.ty => return Ok(None),
            (_, Some((Outer { length: 0, reach }, outer))) => check_length(name, outer.length, reach, None)?,
            _ if earlier.is_builtin()
                && self.may_qualify_again(name.position, earlier, again.qualities)? => {}
            _ => return Ok(None),
        }
        let earlier = &mut self.shader.variables[id];
        (earlier.ty, earlier.value, earlier.initialized) =
            (again.ty.clone(), again.value.clone(), again.initialized);
        earlier.outer = earlier.outer.zip(again.outer).map(|(old, new)| Outer { length: new.length, ..old });
        let (old, new) = (earlier.qualities, again.qualities);
        earlier.qualities = Qualities {
            invariant: old.invariant | new.invariant,
            centroid: old.centroid | new.centroid,
            ..new
        };
        Ok(Some(id))
    }

    fn may_qualify_again(
        &self,
        position: Position,
        builtin: &Variable,
        qualities: Qualities,
    ) -> Result<bool> {
        let (name, dialect) = (&*builtin.name, self.dialect);
        if name == "gl_FragCoord"
            && (dialect.since(150, NEVER) || dialect.has(Extension::FragmentCoordConventions))
        {
            return match builtin.qualities.coordinates {
                None if builtin.used => {
                    bail!(position, "gl_FragCoord must be declared again before it is used")
                }
                Some(earlier) if Some(earlier) != qualities.coordinates => {
                    bail!(position, "gl_FragCoord was declared with another layout")
                }
                _ => Ok(true),
            };
        }
        let passes = builtin.storage == Storage::In || PER_VERTEX_MEMBERS.contains(&name);
        Ok(is_color(name) && dialect.has_full_integers()
            || passes && (qualities.invariant || qualities.centroid) && !builtin.used)
    }
}

fn check_length(name: &Token, length: usize, reach: usize, longest: Option<usize>) -> Result<()> {
    if length != 0 && length < reach {
        bail!(name.position, "`{}` was already indexed with {}", name.text, reach - 1);
    }
    match longest {
        Some(longest) if length > longest => {
            bail!(name.position, "`{}` cannot be longer than {longest}", name.text)
        }
        _ => Ok(()),
    }
}
