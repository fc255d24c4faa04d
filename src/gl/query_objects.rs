//! Asynchronous queries and conditional rendering (OpenGL 3.3, sections 2.14, 2.15, 2.17, 4.1.6 and 5.1).

use super::constants::*;
use super::context::Context;
use super::debug::Label;
use super::dirty::Dirty;
use super::error::{GlResult, Name, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
use super::names::Names;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{Fence, Mark, Renderer, Timestamp};
use once_cell::race::OnceBox;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

/// One query of each can be active.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Samples,
    Generated,
    Written,
    Time,
}

impl Measure {
    fn of(target: GLenum) -> GlResult<Self> {
        match target {
            GL_SAMPLES_PASSED | GL_ANY_SAMPLES_PASSED | GL_ANY_SAMPLES_PASSED_CONSERVATIVE => {
                Ok(Self::Samples)
            }
            GL_PRIMITIVES_GENERATED => Ok(Self::Generated),
            GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => Ok(Self::Written),
            GL_TIME_ELAPSED => Ok(Self::Time),
            _ => Err(invalid_enum("target", target)),
        }
    }
}

enum Answer {
    /// Queued draws hold the counter until they have counted, up to where the query ended. Those passes are
    /// started once the result is asked for.
    Samples(Arc<AtomicU64>, Mark, Option<Fence>),
    Primitives(u64),
    /// From the first, or from the clock's start, to the second.
    Time(Option<Timestamp>, Option<Timestamp>),
}

impl Answer {
    fn is_ready(&mut self, renderer: &mut Renderer) -> bool {
        match self {
            Self::Samples(_, end, fence) => fence.get_or_insert_with(|| renderer.fence(*end)).is_done(),
            Self::Primitives(_) => true,
            Self::Time(_, end) => end.iter().all(|end| end.fence.is_done()),
        }
    }

    fn wait(&mut self, renderer: &mut Renderer) -> f64 {
        match self {
            Self::Samples(counter, end, fence) => {
                fence.get_or_insert_with(|| renderer.fence(*end)).wait();
                counter.load(Ordering::Acquire) as f64
            }
            Self::Primitives(count) => *count as f64,
            Self::Time(start, end) => {
                let [start, end] =
                    [start, end].map(|stamp| stamp.as_ref().map_or(0.0, |it| clock(it.wait())));
                (end - start).max(0.0)
            }
        }
    }
}

/// In nanoseconds, from when it was first read.
fn clock(time: Instant) -> f64 {
    static START: OnceBox<Instant> = OnceBox::new();
    let since = time.saturating_duration_since(*START.get_or_init(|| time.into()));
    f64::from(since.as_secs() as u32) * 1e9 + f64::from(since.subsec_nanos() + 1)
}

struct Query {
    target: GLenum,
    answer: Answer,
    label: Label,
}

#[derive(Default)]
pub(super) struct Queries {
    named: Names<Query>,
    /// For each `Measure`, a name or 0.
    active: [GLuint; 4],
    /// During conditional rendering, whether anything is drawn.
    condition: Option<bool>,
}

impl Queries {
    pub fn counter(&self) -> Option<Arc<AtomicU64>> {
        match &self.named.get(self.active[Measure::Samples as usize])?.answer {
            Answer::Samples(counter, ..) => Some(counter.clone()),
            _ => None,
        }
    }

    #[inline]
    pub fn is_active(&self, measure: Measure) -> bool {
        self.active[measure as usize] != 0
    }

    pub fn count(&mut self, measure: Measure, primitives: u64) {
        if let Some(Query { answer: Answer::Primitives(count), .. }) =
            self.named.get_mut(self.active[measure as usize])
        {
            *count = count.saturating_add(primitives);
        }
    }

    /// Whether conditional rendering drops what is drawn, cleared and blitted.
    #[inline]
    pub fn fails_condition(&self) -> bool {
        self.condition == Some(false)
    }

    pub fn label(&mut self, name: GLuint) -> Option<&mut Label> {
        self.named.get_mut(name).map(|query| &mut query.label)
    }

    fn ended(&mut self, name: GLuint) -> GlResult<&mut Query> {
        let query = self.named.get_mut(name).filter(|_| !self.active.contains(&name));
        query.ok_or_else(|| invalid_operation!("{name} is not a query that has ended"))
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
        for &name in names.iter().filter(|name| **name != 0) {
            if let Some(active) = self.queries.active.iter_mut().find(|active| **active == name) {
                *active = 0;
                self.dirty |= Dirty::FRAGMENT;
            }
            self.queries.named.remove(name);
        }
        Ok(())
    }

    fn start_query(
        &mut self,
        name: GLuint,
        target: GLenum,
        answer: impl FnOnce(&mut Renderer) -> Answer,
    ) -> GlResult {
        if name == 0 {
            return Err(invalid_operation!("a query cannot be named 0"));
        } else if self.queries.active.contains(&name) {
            return Err(invalid_operation!("query {name} is still active"));
        }
        if !self.is_compatible() && !self.queries.named.is_used(name) {
            return Err(invalid_operation!("{name} is not a name from glGenQueries"));
        }
        let create = || Query { target, answer: Answer::Primitives(0), label: Label::new() };
        let query = self.queries.named.get_or_create(name, create)?;
        if query.target != target {
            return Err(invalid_operation!("query {name} is a {} query", Name(query.target)));
        }
        query.answer = answer(&mut self.renderer);
        Ok(())
    }

    fn timestamp(renderer: &mut Renderer) -> Option<Timestamp> {
        clock(Instant::now());
        Some(renderer.timestamp())
    }

    pub fn begin_query(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let measure = Measure::of(self.capabilities.check("target", target)?)?;
        if let active @ 1.. = self.queries.active[measure as usize] {
            return Err(invalid_operation!("query {active} is still active"));
        }
        self.start_query(name, target, |renderer| match measure {
            Measure::Samples => Answer::Samples(Arc::default(), Mark::default(), None),
            Measure::Generated | Measure::Written => Answer::Primitives(0),
            Measure::Time => Answer::Time(Self::timestamp(renderer), None),
        })?;
        self.queries.active[measure as usize] = name;
        if measure == Measure::Samples {
            self.dirty |= Dirty::FRAGMENT;
        }
        Ok(())
    }

    fn active_query(&self, target: GLenum) -> GlResult<(Measure, GLuint)> {
        let measure = Measure::of(self.capabilities.check("target", target)?)?;
        let name = self.queries.active[measure as usize];
        Ok((
            measure,
            if self.queries.named.get(name).is_some_and(|query| query.target == target) { name } else { 0 },
        ))
    }

    pub fn end_query(&mut self, target: GLenum) -> GlResult {
        let (measure, name) = self.active_query(target)?;
        let query = self.queries.named.get_mut(name);
        match &mut query.ok_or_else(|| invalid_operation!("no {} query is active", Name(target)))?.answer {
            Answer::Samples(_, end, _) => {
                *end = self.renderer.mark();
                self.dirty |= Dirty::FRAGMENT;
            }
            Answer::Primitives(_) => {}
            Answer::Time(_, end) => *end = Self::timestamp(&mut self.renderer),
        }
        self.queries.active[measure as usize] = 0;
        Ok(())
    }

    pub fn query_counter(&mut self, name: GLuint, target: GLenum) -> GlResult {
        one_of("target", target, &[GL_TIMESTAMP])?;
        self.start_query(name, target, |renderer| Answer::Time(None, Self::timestamp(renderer)))
    }

    pub fn get_query(&mut self, target: GLenum, pname: GLenum) -> GlResult<Value> {
        let active = match self.capabilities.check("target", target)? {
            GL_TIMESTAMP => 0,
            _ => self.active_query(target)?.1,
        };
        let value = queries! { pname;
            GL_CURRENT_QUERY => active,
            GL_QUERY_COUNTER_BITS => if is_boolean(target) { 1 } else { 64 },
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    /// Asking whether the result is available starts its pass: nothing else might.
    pub fn get_query_object(&mut self, name: GLuint, pname: GLenum) -> GlResult<Value> {
        let Query { target, answer, .. } = self.queries.ended(name)?;
        Ok(match one_of("pname", pname, &[GL_QUERY_RESULT, GL_QUERY_RESULT_AVAILABLE])? {
            GL_QUERY_RESULT_AVAILABLE => answer.is_ready(&mut self.renderer).into(),
            _ if is_boolean(*target) => (answer.wait(&mut self.renderer) > 0.0).into(),
            _ => answer.wait(&mut self.renderer).into(),
        })
    }

    /// Every mode waits, so that timing changes no picture.
    pub fn begin_conditional_render(&mut self, name: GLuint, mode: GLenum) -> GlResult {
        const MODES: [GLenum; 4] =
            [GL_QUERY_WAIT, GL_QUERY_NO_WAIT, GL_QUERY_BY_REGION_WAIT, GL_QUERY_BY_REGION_NO_WAIT];
        if self.queries.condition.is_some() {
            return Err(invalid_operation!("conditional rendering has already begun"));
        } else if !self.is_query(name) {
            return Err(invalid_value!("{name} is not a query"));
        }
        one_of("mode", mode, &MODES)?;
        let answer @ Answer::Samples(..) = &mut self.queries.ended(name)?.answer else {
            return Err(invalid_operation!("query {name} is not an occlusion query"));
        };
        self.queries.condition = Some(answer.wait(&mut self.renderer) > 0.0);
        Ok(())
    }

    pub fn end_conditional_render(&mut self) -> GlResult {
        self.queries
            .condition
            .take()
            .map(drop)
            .ok_or_else(|| invalid_operation!("conditional rendering has not begun"))
    }

    pub(super) fn query_clock(&self, pname: GLenum) -> Option<Value> {
        queries! { pname; GL_TIMESTAMP => clock(Instant::now()) }
    }
}

fn is_boolean(target: GLenum) -> bool {
    matches!(target, GL_ANY_SAMPLES_PASSED | GL_ANY_SAMPLES_PASSED_CONSERVATIVE)
}
