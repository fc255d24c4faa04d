//! Occlusion queries (OpenGL 2.1, section 4.1.7), with ARB_occlusion_query2.

use super::constants::*;
use super::context::Context;
use super::debug::Label;
use super::dirty::Dirty;
use super::error::{GlResult, Name, invalid_enum, invalid_operation, non_negative, one_of};
use super::names::Names;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{Fence, Mark};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Default)]
struct Query {
    target: GLenum,
    /// Queued draws hold it until they have counted.
    samples: Arc<AtomicU64>,
    /// Where it ended, and once its result has been asked for, the passes up to there.
    end: Mark,
    fence: Option<Fence>,
    label: Label,
}

#[derive(Default)]
pub(super) struct Queries {
    named: Names<Query>,
    active: Option<GLuint>,
}

impl Queries {
    fn active(&self) -> Option<&Query> {
        self.named.get(self.active?)
    }

    pub fn counter(&self) -> Option<Arc<AtomicU64>> {
        self.active().map(|query| query.samples.clone())
    }

    fn active_for(&self, target: GLenum) -> GlResult<Option<GLuint>> {
        one_of("target", target, &[GL_SAMPLES_PASSED, GL_ANY_SAMPLES_PASSED])?;
        Ok(self.active.filter(|_| self.active().is_some_and(|query| query.target == target)))
    }

    pub fn label(&mut self, name: GLuint) -> Option<&mut Label> {
        self.named.get_mut(name).map(|query| &mut query.label)
    }
}

impl Context {
    pub fn gen_queries(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.queries.named.generate(n, names)
    }

    pub fn is_query(&mut self, name: GLuint) -> bool {
        self.queries.named.get(name).is_some()
    }

    pub fn delete_queries(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names {
            if self.queries.active.take_if(|active| *active == name).is_some() {
                self.dirty |= Dirty::FRAGMENT;
            }
            self.queries.named.remove(name);
        }
        Ok(())
    }

    pub fn begin_query(&mut self, target: GLenum, name: GLuint) -> GlResult {
        self.queries.active_for(target)?;
        if let Some(active) = self.queries.active {
            return Err(invalid_operation!("query {active} is still active"));
        } else if name == 0 {
            return Err(invalid_operation!("a query cannot be named 0"));
        }
        let query = self.queries.named.get_or_create(name, || Query { target, ..Query::default() })?;
        if query.target != target {
            return Err(invalid_operation!("query {name} is a {} query", Name(query.target)));
        }
        (query.samples, query.fence) = (Arc::default(), None);
        self.queries.active = Some(name);
        self.dirty |= Dirty::FRAGMENT;
        Ok(())
    }

    pub fn end_query(&mut self, target: GLenum) -> GlResult {
        let name = self
            .queries
            .active_for(target)?
            .ok_or_else(|| invalid_operation!("no {} query is active", Name(target)))?;
        self.queries.named.get_mut(name).into_iter().for_each(|query| query.end = self.renderer.mark());
        self.queries.active = None;
        self.dirty |= Dirty::FRAGMENT;
        Ok(())
    }

    pub fn get_query(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let active = self.queries.active_for(target)?;
        let value = queries! { pname;
            GL_CURRENT_QUERY => active.unwrap_or(0),
            GL_QUERY_COUNTER_BITS => if target == GL_SAMPLES_PASSED { 32 } else { 1 },
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    /// Asking whether the result is available starts its pass: nothing else might.
    pub fn get_query_object(&mut self, name: GLuint, pname: GLenum) -> GlResult<Value> {
        let query = self.queries.named.get_mut(name).filter(|_| self.queries.active != Some(name));
        let query = query.ok_or_else(|| invalid_operation!("{name} is not a query that has ended"))?;
        one_of("pname", pname, &[GL_QUERY_RESULT, GL_QUERY_RESULT_AVAILABLE])?;
        let fence = query.fence.get_or_insert_with(|| self.renderer.fence(query.end));
        if pname == GL_QUERY_RESULT_AVAILABLE {
            return Ok(fence.is_done().into());
        }
        fence.wait();
        let samples = query.samples.load(Ordering::Acquire);
        Ok(if query.target == GL_ANY_SAMPLES_PASSED { (samples > 0).into() } else { (samples as f64).into() })
    }
}
