//! Declaring interface blocks and naming their members (GLSL 3.30, sections 4.3.7 and 7.1).

use ferrogl_ir::limits::{INTERFACES, STRUCT_FIELDS, UNIFORM_BINDINGS};
use ferrogl_ir::{Position, Result, Stage, bail};

use super::layouts::Layout;
use super::parser::Parser;
use super::qualifiers::Qualifiers;
use super::scopes::{Symbol, check_not_reserved};
use super::specifiers::check_size;
use crate::builtin::variables::{PER_VERTEX_MEMBERS, per_vertex};
use crate::dialect::{Extension, NEVER};
use crate::interface::{Interface, PER_VERTEX};
use crate::preprocess::{Kind, Token};
use crate::tree::{ExprId, ExprKind};
use crate::types::Type;
use crate::variable::{Outer, Qualities, Storage, Variable};

impl<'a> Parser<'a> {
    pub(super) fn find_interface(&self, name: &str, storage: Storage) -> Option<&Interface> {
        self.shader.interfaces.iter().find(|known| *known.name == *name && known.storage == storage)
    }

    /// From the block's name on.
    pub(super) fn interface(&mut self, qualifiers: Qualifiers) -> Result<()> {
        let name = self.identifier()?;
        let mut interface = self.interface_head(name, qualifiers)?;
        let members = self.members(&interface, qualifiers)?;
        let instance = if self.peek().kind == Kind::Word { Some(self.identifier()?) } else { None };
        let outer = self.instances(name, interface.storage, instance)?;
        if interface
            .binding
            .is_some_and(|first| first + outer.map_or(1, |outer| outer.length) > UNIFORM_BINDINGS)
        {
            bail!(name.position, "`{}` is bound past the {UNIFORM_BINDINGS} binding points", name.text);
        }
        let is_builtin = name.is(PER_VERTEX);
        if is_builtin
            && instance.map(|name| &*name.text) != (interface.storage == Storage::In).then_some("gl_in")
        {
            bail!(name.position, "the input gl_PerVertex is named `gl_in[]`, and the output has no name");
        }
        interface.has_instance = instance.is_some();
        for (token, mut member) in members {
            member.outer = outer;
            if interface.storage != Storage::Uniform {
                check_size(token.position, &member.whole_type())?;
            }
            if interface.has_instance {
                member.name = format!("{}.{}", name.text, member.name);
            }
            let id = self.add_variable(member);
            interface.members.push(id);
            match instance {
                Some(_) => {}
                None if is_builtin => self.scopes.add(&token.text, Symbol::Variable(id)),
                None => self.declare(token, Symbol::Variable(id))?,
            }
        }
        let symbol = Symbol::Instance(self.shader.interfaces.len());
        self.shader.interfaces.push(interface);
        match instance {
            Some(instance) if is_builtin => self.scopes.add(&instance.text, symbol),
            Some(instance) => self.declare(instance, symbol)?,
            None => {}
        }
        self.expect(";")
    }

    fn interface_head(&mut self, name: &Token, qualifiers: Qualifiers) -> Result<Interface> {
        let (position, dialect, stage) = (name.position, self.dialect, self.shader.stage);
        let storage = self.storage(position, qualifiers)?;
        let exists = match qualifiers.storage {
            Some("uniform") => dialect.since(140, 300) || dialect.has(Extension::UniformBufferObject),
            Some("in" | "out") => dialect.since(150, NEVER) && self.passes_between_stages(storage),
            _ => false,
        };
        if !exists {
            bail!(
                position,
                "a {stage} shader in {dialect} has no {} blocks",
                qualifiers.storage.unwrap_or("such")
            );
        }
        if qualifiers.precision.is_some() || qualifiers.interpolation.is_some() || qualifiers.invariant {
            bail!(position, "these qualifiers belong on the members of `{}`", name.text);
        }
        if self.shader.interfaces.len() >= INTERFACES {
            bail!(position, "the shader has more than {INTERFACES} blocks");
        }
        if self.find_interface(&name.text, storage).is_some() {
            bail!(position, "the block `{}` is already declared, or its members are in use", name.text);
        }
        if !name.is(PER_VERTEX) || storage == Storage::Uniform || stage == Stage::Fragment {
            // Blocks of different storage may share a name, which nothing else may have.
            if !matches!(self.scopes.find(&name.text), Some(Symbol::Block)) {
                self.declare(name, Symbol::Block)?;
            }
        }
        let (mut interface, mut layout) = (Interface::new(&name.text, storage), qualifiers.layout);
        if storage == Storage::Uniform {
            interface.packing = layout.packing.take().unwrap_or(self.packing);
            (interface.binding, layout.row_major) = (layout.binding.take(), None);
        }
        Layout::refuse(layout, position, "this block").map(|()| interface)
    }

    fn members(&mut self, interface: &Interface, of_block: Qualifiers) -> Result<Vec<(&'a Token, Variable)>> {
        self.expect("{")?;
        let is_uniform = interface.storage == Storage::Uniform;
        let row_major = is_uniform && of_block.layout.row_major.unwrap_or(self.row_major);
        let mut members: Vec<(&Token, _)> = Vec::new();
        while members.is_empty() || !self.accept("}") {
            let position = self.position();
            let mut qualifiers = self.qualifiers()?;
            qualifiers.centroid |= of_block.centroid;
            if qualifiers.constant || qualifiers.storage.is_some_and(|word| Some(word) != of_block.storage) {
                bail!(position, "a member cannot have another storage than its block");
            }
            if self.dialect.since(120, 100) && self.peek().is("struct") {
                bail!(position, "a structure cannot be defined inside a block");
            }
            let base = self.type_specifier()?;
            loop {
                let name = self.identifier()?;
                let ty = self.array_suffix(base.clone())?;
                check_size(name.position, &ty)?;
                if members.len() == STRUCT_FIELDS || members.iter().any(|(other, _)| other.text == name.text)
                {
                    bail!(
                        name.position,
                        "`{}` is declared twice, or after {STRUCT_FIELDS} other members",
                        name.text
                    );
                }
                if ty.is_unsized() && self.dialect.es {
                    bail!(name.position, "`{}` needs a size", name.text);
                }
                let mut member = Variable {
                    block: Some(interface.name.clone()),
                    qualities: Qualities { row_major, ..Qualities::default() },
                    ..self.member_variable(interface, name, ty)?
                };
                self.qualify(name.position, qualifiers, &mut member)?;
                members.push((name, member));
                if !self.accept(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        Ok(members)
    }

    fn member_variable(&self, interface: &Interface, name: &Token, ty: Type) -> Result<Variable> {
        if *interface.name != *PER_VERTEX {
            return check_not_reserved(name).map(|()| Variable::new(&name.text, ty, interface.storage));
        }
        let builtin = per_vertex(&name.text, self.dialect, interface.storage).filter(|builtin| match &ty {
            Type::Array(element, length) if builtin.ty.is_unsized() => {
                **element == *builtin.ty.element() && Some(*length) <= builtin.longest()
            }
            _ => builtin.ty == ty,
        });
        match builtin {
            Some(builtin) => Ok(Variable { ty, ..builtin }),
            None => bail!(name.position, "gl_PerVertex has no member `{ty} {}`", name.text),
        }
    }

    /// The brackets after an instance name.
    fn instances(
        &mut self,
        block: &Token,
        storage: Storage,
        instance: Option<&Token>,
    ) -> Result<Option<Outer>> {
        let position = block.position;
        let is_per_vertex = storage == Storage::In && self.shader.stage == Stage::Geometry;
        if instance.is_some() && !self.dialect.since(150, 300) {
            bail!(position, "an instance name needs `#version 150`");
        }
        let length = match instance.map(|_| self.array_suffix(Type::BOOL)).transpose()? {
            Some(Type::Array(_, 0)) if storage == Storage::Uniform => {
                bail!(position, "an array of uniform blocks needs a size")
            }
            Some(Type::Array(_, length)) if is_per_vertex => self.input_vertices(position, length)?,
            Some(Type::Array(_, length)) => length,
            _ if is_per_vertex => bail!(position, "the inputs of a geometry shader are arrays"),
            _ => return Ok(None),
        };
        Ok(Some(Outer { length, reach: 0 }))
    }

    /// Declares `gl_in`, which is named without having been declared again.
    #[cold]
    #[inline(never)]
    pub(super) fn declare_gl_in(&mut self) {
        let mut interface =
            Interface { has_instance: true, is_implicit: true, ..Interface::new(PER_VERTEX, Storage::In) };
        let length = self.shader.geometry.input.map_or(0, |input| input.vertices());
        let dialect = self.dialect;
        for member in PER_VERTEX_MEMBERS.iter().filter_map(|name| per_vertex(name, dialect, Storage::In)) {
            let (name, outer) = (format!("{PER_VERTEX}.{}", member.name), Some(Outer { length, reach: 0 }));
            interface.members.push(self.add_variable(Variable { name, outer, ..member }));
        }
        self.scopes.add_builtin("gl_in", Symbol::Instance(self.shader.interfaces.len()));
        self.shader.interfaces.push(interface);
    }

    fn instance_count(&self, interface: usize) -> Option<usize> {
        Some(self.shader.variables[self.shader.interfaces[interface].members[0]].outer?.length)
    }

    pub(super) fn index_instance(
        &mut self,
        position: Position,
        interface: usize,
        index: ExprId,
    ) -> Result<ExprId> {
        if self.instance_count(interface).is_none() {
            bail!(position, "this block is not an array");
        }
        if self.shader.interfaces[interface].storage == Storage::Uniform
            && self.constant_value(index).is_none()
        {
            bail!(position, "the index into an array of uniform blocks must be a constant expression");
        }
        Ok(self.add(ExprKind::Instance(interface, Some(index)), Type::Void))
    }

    /// What follows the dot after an instance. An index into an array of blocks goes to the member.
    pub(super) fn instance_member(&mut self, interface: usize, index: Option<ExprId>) -> Result<ExprId> {
        let name = self.identifier()?;
        if let (Some(length), None) = (self.instance_count(interface), index) {
            if !name.is("length") {
                bail!(name.position, "an array of blocks needs an index before `{}`", name.text);
            }
            return self.length(name.position, length);
        }
        let Interface { name: block, members, .. } = &self.shader.interfaces[interface];
        let Some(&id) = members.iter().find(|&&id| self.shader.variables[id].short_name() == &*name.text)
        else {
            bail!(name.position, "the block `{block}` has no member `{}`", name.text);
        };
        let member = self.use_variable(id);
        index.map_or(Ok(member), |index| self.index(name.position, member, index))
    }
}
