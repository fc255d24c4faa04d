//! Uniform blocks (OpenGL 3.3, section 2.11.4): their queries, and the words that draws read from their buffers.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_exec::Buffer;
use ferrogl_glsl::UniformBlock;
use ferrogl_ir::{Stage, limits};

use super::instance::Instance;
use super::queries::TextOut;
use crate::client::Out;
use crate::gl::buffers::{Ranged, Version};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, check_memory, invalid_enum, invalid_value};
use crate::gl::types::{GLenum, GLint, GLuint};

/// The start of a binding point's range, as a draw last saw it.
#[derive(Clone, Default)]
struct Snapshot {
    source: Option<(Version, Range<usize>)>,
    words: Buffer,
}

impl Snapshot {
    /// Keeps the same words unless the first `bytes` of the range have changed.
    fn refresh(&mut self, point: &Ranged, bytes: usize) -> GlResult {
        let Some(buffer) = &point.buffer else {
            if !self.words.is_empty() {
                *self = Self::default();
            }
            return Ok(());
        };
        let mut store = buffer.store.lock();
        store.check_unmapped()?;
        let range = point.within(store.data.len());
        let (source, length) =
            (store.data.version().map(|version| (version, range.clone())), range.len().min(bytes) / 4);
        if source.is_some() && source == self.source && self.words.len() >= length {
            return Ok(());
        }
        let (now, _) = store.data.get()[range.start..][..4 * length].as_chunks();
        if now.as_flattened() != bytemuck::cast_slice::<u32, u8>(&self.words) {
            check_memory()?;
            self.words = now.iter().copied().map(u32::from_ne_bytes).collect();
        }
        self.source = source;
        Ok(())
    }
}

/// What the program in use reads of uniform buffers.
#[derive(Default)]
pub struct BlockWords {
    /// By binding point, so that stages and programs share them.
    snapshots: Vec<Snapshot>,
    /// For each stage its buffers, and a count of the changes to them.
    pub stages: [(Vec<Buffer>, u64); 3],
}

impl BlockWords {
    pub fn refresh(&mut self, instance: &Instance, points: &[Ranged]) -> GlResult {
        let (values, mut counts) = (instance.values.lock(), [0; 3]);
        let blocks = instance.blocks.iter().zip(&values.block_bindings);
        for (block, &point) in blocks.filter(|(block, _)| block.is_used != [false; 3]) {
            if self.snapshots.len() <= point {
                self.snapshots.resize(point + 1, Snapshot::default());
            }
            let snapshot = &mut self.snapshots[point];
            snapshot.refresh(&points[point], block.bytes)?;
            for stage in (0..3).filter(|&stage| block.is_used[stage]) {
                let (buffers, changes) = &mut self.stages[stage];
                match buffers.get_mut(counts[stage]) {
                    Some(known) if Arc::ptr_eq(known, &snapshot.words) => {}
                    Some(known) => (*known, *changes) = (snapshot.words.clone(), *changes + 1),
                    None => (_, *changes) = (buffers.push(snapshot.words.clone()), *changes + 1),
                }
                counts[stage] += 1;
            }
        }
        self.stages.iter_mut().zip(counts).for_each(|((buffers, _), count)| buffers.truncate(count));
        Ok(())
    }
}

impl Context {
    /// The program's last link, which has a block of this index.
    fn with_block(&mut self, program: GLuint, index: GLuint) -> GlResult<Arc<Instance>> {
        let instance = self.programs.objects.lock().program(program)?.linked.clone();
        let instance = instance.filter(|instance| (index as usize) < instance.blocks.len());
        instance.ok_or_else(|| invalid_value!("program {program} has no active uniform block {index}"))
    }

    pub fn get_uniform_block_index(&mut self, program: GLuint, name: &[u8]) -> GlResult<GLuint> {
        let instance = self.programs.objects.lock().program(program)?.linked.clone();
        let is_named =
            |block: &UniformBlock| matches!(block.name.as_bytes().strip_prefix(name), Some(b"" | b"[0]"));
        let index = instance.and_then(|instance| instance.blocks.iter().position(is_named));
        Ok(index.map_or(GL_INVALID_INDEX, |index| index as GLuint))
    }

    pub fn get_active_uniform_block_name(
        &mut self,
        program: GLuint,
        index: GLuint,
        name: TextOut,
    ) -> GlResult {
        self.with_block(program, index)
            .map(|instance| name.put(instance.blocks[index as usize].name.as_bytes()))
    }

    pub fn get_active_uniform_block(
        &mut self,
        program: GLuint,
        index: GLuint,
        pname: GLenum,
        out: Out<GLint>,
    ) -> GlResult {
        let instance = self.with_block(program, index)?;
        let block = &instance.blocks[index as usize];
        let value = match self.capabilities.check("pname", pname)? {
            GL_UNIFORM_BLOCK_BINDING => instance.values.lock().block_bindings[index as usize],
            GL_UNIFORM_BLOCK_DATA_SIZE => block.bytes,
            GL_UNIFORM_BLOCK_NAME_LENGTH => block.name.len() + 1,
            GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS => block.uniforms.len(),
            GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => block.is_used[Stage::Vertex as usize].into(),
            GL_UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER => block.is_used[Stage::Geometry as usize].into(),
            GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => block.is_used[Stage::Fragment as usize].into(),
            GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => {
                out.put(block.uniforms.clone().map(|uniform| uniform as GLint));
                return Ok(());
            }
            _ => return Err(invalid_enum("pname", pname)),
        };
        out.set(0, value as GLint);
        Ok(())
    }

    pub fn uniform_block_binding(&mut self, program: GLuint, index: GLuint, binding: GLuint) -> GlResult {
        let instance = self.with_block(program, index)?;
        if binding as usize >= limits::UNIFORM_BINDINGS {
            return Err(invalid_value!(
                "the binding is {binding}, and must be below {}",
                limits::UNIFORM_BINDINGS
            ));
        }
        instance.values.lock().block_bindings[index as usize] = binding as usize;
        Ok(())
    }
}
