//! Recording display lists, and calling them.

use super::geometry::{self, Compiled, Geometry, VertexOp};
use crate::gl::attributes::MATERIALS;
use crate::gl::command::{Command, not_allowed_inside};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::debug::Label;
use crate::gl::error::{
    GlResult, check_memory, invalid_enum, invalid_operation, invalid_value, non_negative, one_of,
    out_of_memory,
};
use crate::gl::scalar::padded;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use crate::gl::vertices::parse_mode;
use ferrogl_render::Attribute;
use std::sync::Arc;

const MAX_NESTING: u32 = 64;
/// A list that calls itself twice would make 2^64 calls. After this many were too deep, the
/// outermost call makes no more.
const MAX_REFUSED_CALLS: u32 = 1 << 16;

static BEGIN: Command = Command { name: "glBegin", inside: false, batched: true, computes: true };
static END: Command = Command { name: "glEnd", inside: true, batched: true, computes: true };
static GEOMETRY: Command = Command { name: "glBegin", inside: false, batched: false, computes: true };

type Replay = dyn Fn(&mut Context) -> GlResult + Send + Sync;

enum Op {
    Command(&'static Command, Box<Replay>),
    Vertex(VertexOp),
    Geometry(Box<Geometry>),
}

impl From<Compiled> for Op {
    fn from(compiled: Compiled) -> Self {
        match compiled {
            Compiled::Vertex(op) => Self::Vertex(op),
            Compiled::Geometry(geometry) => Self::Geometry(geometry),
        }
    }
}

#[derive(Default, Clone)]
pub struct List {
    ops: Arc<Vec<Op>>,
    pub(in crate::gl) label: Label,
}

#[derive(Default)]
pub struct ListState {
    /// The list being compiled, or zero.
    name: GLuint,
    executes: bool,
    ops: Vec<Op>,
    gathered: Vec<VertexOp>,
    /// A command was lost for lack of memory, so the list will not be kept.
    is_broken: bool,
    nesting: u32,
    refused_calls: u32,
}

impl ListState {
    fn compile_gathered(&mut self) -> GlResult {
        let compiled = geometry::compile(&self.gathered, &mut self.ops);
        self.gathered.clear();
        compiled
    }
}

/// The bytes in each name that `glCallLists` takes; zero for an invalid type.
pub fn list_name_bytes(kind: GLenum) -> i64 {
    match kind {
        GL_BYTE | GL_UNSIGNED_BYTE => 1,
        GL_SHORT | GL_UNSIGNED_SHORT | GL_2_BYTES => 2,
        GL_3_BYTES => 3,
        GL_INT | GL_UNSIGNED_INT | GL_FLOAT | GL_4_BYTES => 4,
        _ => 0,
    }
}

impl Context {
    #[inline(always)]
    pub fn is_compiling(&self) -> bool {
        self.lists.name != 0
    }

    /// Runs a command's `save` call. An error in its arguments is raised when the list executes.
    #[inline(never)]
    pub fn compile(&mut self, command: &'static Command, save: &mut dyn FnMut(&mut Self) -> GlResult) {
        static COMPILING: Command =
            Command { name: "glNewList", inside: true, batched: true, computes: true };
        self.execute(&COMPILING, &mut |context| {
            context.command = command;
            let saved = match save(context) {
                Err(error) if error.code() != GL_OUT_OF_MEMORY => context.record(move |_| Err(error.clone())),
                saved => saved,
            };
            saved.inspect_err(|_| context.lists.is_broken = true)
        });
    }

    /// Appends the running command to the list being compiled, and executes it if the mode says so.
    #[inline]
    pub fn record(&mut self, replay: impl Fn(&mut Self) -> GlResult + Send + Sync + 'static) -> GlResult {
        self.record_boxed(Box::new(replay))
    }

    fn record_boxed(&mut self, replay: Box<Replay>) -> GlResult {
        let command = self.command;
        check_memory()?;
        self.lists.compile_gathered()?;
        self.lists.ops.try_reserve(1)?;
        if self.lists.executes {
            self.run(command, &replay);
        }
        self.lists.ops.push(Op::Command(command, replay));
        Ok(())
    }

    /// For a `save` call whose command turns out not to be compiled, such as one on a proxy target.
    pub fn execute_now(&mut self, body: impl FnOnce(&mut Self) -> GlResult) -> GlResult {
        self.run(self.command, body);
        Ok(())
    }

    fn gather(&mut self, op: VertexOp) -> GlResult {
        self.lists.gathered.try_reserve(1)?;
        self.lists.gathered.push(op);
        if self.lists.executes {
            self.replay_vertex_op(op);
        }
        Ok(())
    }

    /// Fails if the list is certain to be between `glBegin` and `glEnd` here.
    pub(in crate::gl) fn check_list_is_outside(&self) -> GlResult {
        match self.lists.gathered.iter().rfind(|op| !matches!(op, VertexOp::Attribute(..))) {
            Some(VertexOp::Begin(_)) => Err(not_allowed_inside()),
            _ => Ok(()),
        }
    }

    pub fn save_begin(&mut self, mode: GLenum) -> GlResult {
        self.gather(VertexOp::Begin(parse_mode(self.capabilities, mode)?))
    }

    pub fn save_end(&mut self) -> GlResult {
        self.gather(VertexOp::End)
    }

    pub(in crate::gl) fn save_sized_attribute(
        &mut self,
        attribute: Attribute,
        size: u8,
        value: [f32; 4],
    ) -> GlResult {
        self.gather(VertexOp::Attribute(attribute, size, value))
    }

    pub fn save_attribute<const N: usize>(&mut self, attribute: Attribute, value: [f32; N]) -> GlResult {
        self.save_sized_attribute(attribute, N as u8, padded(value))
    }

    pub fn save_vertex<const N: usize>(&mut self, position: [f32; N]) -> GlResult {
        self.save_attribute(Attribute::POSITION, position)
    }

    pub fn new_list(&mut self, name: GLuint, mode: GLenum) -> GlResult {
        if name == 0 {
            return Err(invalid_value!("a list cannot be named 0"));
        }
        one_of("mode", mode, &[GL_COMPILE, GL_COMPILE_AND_EXECUTE])?;
        if self.is_compiling() {
            return Err(invalid_operation!("list {} is still being compiled", self.lists.name));
        }
        (self.lists.name, self.lists.executes) = (name, mode == GL_COMPILE_AND_EXECUTE);
        Ok(())
    }

    pub fn end_list(&mut self) -> GlResult {
        if !self.is_compiling() {
            return Err(invalid_operation!("there was no glNewList"));
        }
        let compiled =
            if self.lists.is_broken { Err(out_of_memory()) } else { self.lists.compile_gathered() };
        let ListState { name, mut ops, .. } = std::mem::take(&mut self.lists);
        compiled?;
        ops.shrink_to_fit();
        self.shared.lists.lock().get_or_create(name, List::default)?.ops = Arc::new(ops);
        Ok(())
    }

    pub fn gen_lists(&mut self, range: GLsizei) -> GlResult<GLuint> {
        match non_negative("range", range)? {
            0 => Ok(0),
            count => self.shared.lists.lock().reserve_range(count as GLuint),
        }
    }

    pub fn is_list(&mut self, name: GLuint) -> bool {
        self.shared.lists.lock().is_used(name)
    }

    pub fn delete_lists(&mut self, first: GLuint, range: GLsizei) -> GlResult {
        if let Some(more) = non_negative("range", range)?.checked_sub(1) {
            self.shared.lists.lock().remove_range(first..=first.saturating_add(more as GLuint));
        }
        Ok(())
    }

    pub fn list_base(&mut self, base: GLuint) {
        self.state.list_base = base;
    }

    pub fn call_list(&mut self, name: GLuint) {
        if self.lists.nesting == 0 {
            self.lists.refused_calls = 0;
        } else if self.lists.nesting == MAX_NESTING || self.lists.refused_calls >= MAX_REFUSED_CALLS {
            self.lists.refused_calls = self.lists.refused_calls.saturating_add(1);
            return self
                .notice(|_| format!("list {name} is not called, because lists nest {MAX_NESTING} deep"));
        }
        let Some(ops) = self.shared.lists.lock().get(name).map(|list| list.ops.clone()) else {
            return self.notice(|_| format!("ignored, because list {name} has not been defined"));
        };
        let command = self.command;
        self.lists.nesting += 1;
        for op in ops.iter() {
            match op {
                Op::Command(command, replay) => self.run(command, replay),
                Op::Vertex(op) => self.replay_vertex_op(*op),
                Op::Geometry(geometry) => self.run(&GEOMETRY, |context| geometry.draw(context)),
            }
        }
        self.lists.nesting -= 1;
        self.command = command;
    }

    pub fn call_lists(&mut self, n: GLsizei, kind: GLenum, names: Option<&[u8]>) -> GlResult {
        use bytemuck::pod_read_unaligned as read;
        non_negative("n", n)?;
        if list_name_bytes(kind) == 0 {
            return Err(invalid_enum("type", kind));
        }
        for bytes in names.unwrap_or_default().chunks_exact(list_name_bytes(kind) as usize) {
            let offset = match kind {
                GL_BYTE => read::<i8>(bytes) as GLuint,
                GL_SHORT => read::<i16>(bytes) as GLuint,
                GL_UNSIGNED_SHORT => read::<u16>(bytes).into(),
                GL_INT | GL_UNSIGNED_INT => read(bytes),
                GL_FLOAT => read::<f32>(bytes) as i64 as GLuint,
                _ => bytes.iter().fold(0, |offset, &byte| offset << 8 | GLuint::from(byte)),
            };
            self.call_list(self.state.list_base.wrapping_add(offset));
        }
        Ok(())
    }

    fn replay_vertex_op(&mut self, op: VertexOp) {
        match op {
            VertexOp::Begin(mode) => self.run(&BEGIN, |context| context.begin_mode(mode)),
            VertexOp::End => self.run(&END, Self::end),
            VertexOp::Attribute(attribute, size, value) => {
                if MATERIALS.contains(&attribute.index()) {
                    self.flush_before_material();
                }
                self.sized_attribute(attribute, size, value);
            }
        }
    }

    /// Forgets the calls that a panic has cut short.
    pub(in crate::gl) fn abandon_list_calls(&mut self) {
        self.lists.nesting = 0;
    }

    pub(in crate::gl) fn query_lists(&self, pname: GLenum) -> Option<Value> {
        let mode = if self.lists.executes { GL_COMPILE_AND_EXECUTE } else { GL_COMPILE };
        queries! { pname;
            GL_LIST_BASE => self.state.list_base,
            GL_LIST_INDEX => self.lists.name,
            GL_LIST_MODE => if self.is_compiling() { mode } else { 0 },
            GL_MAX_LIST_NESTING => MAX_NESTING,
        }
    }
}
