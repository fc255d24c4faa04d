//! Joins the shaders of one stage: their globals by name, their functions by signature.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::interface::Interface;
use crate::merge::merge;
use crate::tree::{Body, Effect, Function, FunctionId, Shader};
use crate::variable::{Storage, Variable};
use ferrogl_ir::limits::TYPE_SCALARS;
use ferrogl_ir::{Carried, Result, Stage, bail};

/// A shader of the unit, and a function of that shader.
pub type Definition = (usize, FunctionId);

/// What `EmitVertex` stores, and where.
pub struct Emission {
    /// The variables `EMISSION` and `EMITTED`.
    pub state: usize,
    pub records: usize,
    /// Output variables, each with the positions of its scalars that are needed.
    pub outputs: Vec<(usize, Vec<(usize, Carried)>)>,
    pub max_vertices: usize,
}

pub struct Unit<'a> {
    pub shaders: Vec<&'a Shader>,
    /// `used` says whether code that `main` can reach names it.
    pub variables: Vec<Variable>,
    pub written: Vec<bool>,
    /// Blocks of different storage may have one name, and so may their members.
    globals: FxHashMap<(&'a str, Option<Storage>), usize>,
    pub interfaces: Vec<Interface>,
    pub emission: Option<Emission>,
    /// For each shader, where its variables are in `variables`.
    pub ids: Vec<Vec<usize>>,
    /// For each shader, the definitions of its functions.
    pub definitions: Vec<Vec<Option<Definition>>>,
    pub main: Definition,
}

fn same_parameters(a: &Function, b: &Function) -> bool {
    a.parameters.len() == b.parameters.len()
        && a.parameters.iter().zip(&b.parameters).all(|(a, b)| a.ty.matches(&b.ty))
}

impl<'a> Unit<'a> {
    pub fn new(shaders: Vec<&'a Shader>) -> Result<Self> {
        let mut unit = Self {
            shaders,
            variables: Vec::new(),
            written: Vec::new(),
            globals: FxHashMap::default(),
            interfaces: Vec::new(),
            emission: None,
            ids: Vec::new(),
            definitions: Vec::new(),
            main: (0, 0),
        };
        unit.join_variables()?;
        unit.join_functions()?;
        unit.refuse_recursion()?;
        unit.mark_used();
        Ok(unit)
    }

    fn join_variables(&mut self) -> Result<()> {
        for shader in &self.shaders {
            let mut ids = Vec::new();
            for variable in &shader.variables {
                let next = self.variables.len();
                let key = || (&*variable.name, variable.name.contains('.').then_some(variable.storage));
                let id = if variable.global { *self.globals.entry(key()).or_insert(next) } else { next };
                match self.variables.get_mut(id) {
                    Some(first) => merge(first, variable)?,
                    None => self.variables.push(Variable { used: false, ..variable.clone() }),
                }
                ids.push(id);
            }
            for own in &shader.interfaces {
                match self
                    .interfaces
                    .iter_mut()
                    .find(|known| (&known.name, known.storage) == (&own.name, own.storage))
                {
                    Some(known) => known.merge(&self.variables, own, &shader.variables)?,
                    None => self.interfaces.push(Interface {
                        members: own.members.iter().map(|&id| ids[id]).collect(),
                        ..own.clone()
                    }),
                }
            }
            self.ids.push(ids);
        }
        self.written = vec![false; self.variables.len()];
        Ok(())
    }

    pub fn function(&self, (shader, id): Definition) -> &'a Function {
        &self.shaders[shader].functions[id]
    }

    pub fn body(&self, definition: Definition) -> &'a Body {
        self.function(definition).body.as_ref().expect("a definition has a body")
    }

    fn join_functions(&mut self) -> Result<()> {
        let mut defined: FxHashMap<&str, Vec<Definition>> = FxHashMap::default();
        for (index, shader) in self.shaders.iter().enumerate() {
            for (id, function) in
                shader.functions.iter().enumerate().filter(|(_, function)| function.body.is_some())
            {
                let overloads = defined.entry(&function.name).or_default();
                if overloads
                    .iter()
                    .any(|&other| other.0 != index && same_parameters(self.function(other), function))
                {
                    bail!(None, "`{}` is defined in more than one {} shader", function.name, shader.stage);
                }
                overloads.push((index, id));
            }
        }
        for (index, shader) in self.shaders.iter().enumerate() {
            let definition = |(id, function): (usize, &Function)| {
                if function.body.is_some() {
                    return Some((index, id));
                }
                defined.get(&*function.name)?.iter().copied().find(|&other| {
                    let other = self.function(other);
                    let directions = |function: &Function| -> Vec<_> {
                        function.parameters.iter().map(|p| (p.copy_in, p.copy_out)).collect()
                    };
                    same_parameters(other, function)
                        && other.result.matches(&function.result)
                        && directions(other) == directions(function)
                })
            };
            let definitions = shader.functions.iter().enumerate().map(definition).collect();
            self.definitions.push(definitions);
        }
        match defined.get("main") {
            Some(mains) => self.main = mains[0],
            None => bail!(None, "no {} shader defines main", self.shaders[0].stage),
        }
        Ok(())
    }

    /// Takes away functions that call nothing left; those that remain lead to a cycle.
    fn refuse_recursion(&self) -> Result<()> {
        let mut calls_left = FxHashMap::default();
        let mut callers: FxHashMap<Definition, Vec<Definition>> = FxHashMap::default();
        for &caller in self.definitions.iter().flatten().flatten() {
            calls_left.entry(caller).or_insert_with(|| {
                let effects = &self.shaders[caller.0].effects[self.body(caller).effects.clone()];
                let callees = effects.iter().filter_map(|effect| match effect {
                    Effect::Calls(id) => self.definitions[caller.0][*id],
                    _ => None,
                });
                callees.map(|callee| callers.entry(callee).or_default().push(caller)).count()
            });
        }
        let mut leaves: Vec<_> =
            calls_left.iter().filter(|entry| *entry.1 == 0).map(|entry| *entry.0).collect();
        while let Some(leaf) = leaves.pop() {
            for caller in callers.remove(&leaf).unwrap_or_default() {
                let left = calls_left.entry(caller).or_insert(1);
                *left -= 1;
                leaves.extend((*left == 0).then_some(caller));
            }
        }
        match callers.keys().min() {
            Some(&stuck) => {
                bail!(None, "`{}` leads to recursion, which GLSL forbids", self.function(stuck).name)
            }
            None => Ok(()),
        }
    }

    /// Visits ranges of shaders' effects and those of every function that they lead to, with variables
    /// numbered as in the unit. The flag is true for the ranges' own.
    pub fn visit_effects(&self, ranges: &[(usize, Range<usize>)], mut visit: impl FnMut(Effect, bool)) {
        let mut pending: Vec<_> =
            ranges.iter().map(|(shader, range)| (*shader, range.clone(), true)).collect();
        let mut seen = FxHashSet::default();
        while let Some((shader, range, own)) = pending.pop() {
            for &effect in &self.shaders[shader].effects[range] {
                match effect {
                    Effect::Uses(id) => visit(Effect::Uses(self.ids[shader][id]), own),
                    Effect::Writes(id) => visit(Effect::Writes(self.ids[shader][id]), own),
                    Effect::Calls(id) => match self.definitions[shader][id] {
                        Some(callee) if seen.insert(callee) => {
                            pending.push((callee.0, self.body(callee).effects.clone(), false))
                        }
                        _ => {}
                    },
                    Effect::Returns => visit(effect, own),
                }
            }
        }
    }

    fn mark_used(&mut self) {
        let mut roots = vec![(self.main.0, self.body(self.main).effects.clone())];
        for (index, shader) in self.shaders.iter().enumerate() {
            roots.extend(shader.prologue.iter().map(|(_, effects)| (index, effects.clone())));
        }
        roots.dedup();
        let mut used = vec![false; self.variables.len()];
        let mut written = used.clone();
        self.visit_effects(&roots, |effect, _| match effect {
            Effect::Uses(id) => used[id] = true,
            Effect::Writes(id) => written[id] = true,
            _ => {}
        });
        for (variable, used) in self.variables.iter_mut().zip(used) {
            // Programs expect to find a uniform that has an initializer.
            let given = variable.storage == Storage::Uniform && variable.initialized;
            variable.used = used || given;
            variable.whole_uses += usize::from(given);
        }
        self.written = written;
    }

    pub fn stage(&self) -> Stage {
        self.shaders[0].stage
    }

    /// Gives each array of blocks without a declared size the size that its uses need.
    pub fn settle_instances(&mut self) {
        for Interface { members, .. } in &self.interfaces {
            let needed =
                |&id: &usize| self.variables[id].outer.map(|outer| outer.length.max(outer.reach).max(1));
            let Some(length) = members.iter().filter_map(needed).max() else { continue };
            members.iter().for_each(|&id| self.variables[id].outer.get_or_insert_default().length = length);
        }
    }

    /// Gives every variable the type that lowering sees.
    pub fn settle_types(&mut self) -> Result<()> {
        for variable in &mut self.variables {
            variable.settle_size();
            if variable.outer.is_some() {
                (variable.ty, variable.outer) = (variable.whole_type(), None);
                if variable.storage != Storage::Uniform && variable.ty.size() > TYPE_SCALARS {
                    bail!(None, "`{}` holds more than {TYPE_SCALARS} scalars", variable.name);
                }
            }
        }
        Ok(())
    }

    pub fn global(&self, name: &str) -> Option<usize> {
        self.globals.get(&(name, None)).copied()
    }

    pub fn writes(&self, name: &str) -> bool {
        self.global(name).is_some_and(|id| self.written[id])
    }
}
