//! Explaining errors and ignored commands: KHR_debug and ARB_debug_output.

use super::constants::*;
use super::context::Context;
use super::error::{
    GlError, GlResult, Name, invalid_operation, invalid_value, non_negative, one_of, stack_overflow,
    stack_underflow, try_copy,
};
use super::stderr::print;
use super::types::*;
use super::value::{Value, queries};
use crate::client::{ClientPtr, DebugCallback, Out};
use std::collections::VecDeque;
use std::ffi::{CStr, CString};

const MAX_MESSAGE_LENGTH: usize = 4096;
const MAX_LOGGED_MESSAGES: usize = 64;
/// Beyond this, as in a long list full of errors, the callback is called in mid-command.
const MAX_UNDELIVERED: usize = 256;
const MAX_GROUP_DEPTH: usize = 64;
pub(super) const MAX_LABEL_LENGTH: usize = 256;

/// An object's debug label; empty if it has none.
pub type Label = Vec<u8>;

/// Source, type, ID and severity.
type Class = [GLenum; 4];

#[derive(Clone)]
struct Message {
    class: Class,
    text: CString,
}

impl Message {
    fn new(class: Class, text: &[u8]) -> Self {
        let text = text.iter().copied().take_while(|&byte| byte != 0).take(MAX_MESSAGE_LENGTH - 1);
        Self { class, text: CString::new(text.collect::<Vec<u8>>()).unwrap_or_default() }
    }
}

/// One `glDebugMessageControl`; `None` matches anything.
#[derive(Clone, Copy)]
struct Rule {
    pattern: [Option<GLenum>; 4],
    enabled: bool,
}

#[derive(Default)]
struct Group {
    rules: Vec<Rule>,
    opening: Option<Message>,
}

#[derive(Default)]
pub(super) struct DebugState {
    pub output: bool,
    pub synchronous: bool,
    pub callback: Option<DebugCallback>,
    pub user: ClientPtr<'static>,
    group: Group,
    outer_groups: Vec<Group>,
    log: VecDeque<Message>,
    /// The callback gets these when the command has ended, so that it may throw a C++ exception.
    undelivered: VecDeque<Message>,
    pub is_in_command: bool,
}

impl DebugState {
    pub fn new(output: bool) -> Self {
        Self { output, ..Self::default() }
    }

    fn emit(&mut self, message: Message) {
        let matches = |rule: &&Rule| {
            rule.pattern
                .iter()
                .zip(message.class)
                .all(|(wanted, value)| wanted.is_none_or(|wanted| wanted == value))
        };
        let rule = self.group.rules.iter().rfind(matches);
        if !self.output || !rule.map_or(message.class[3] != GL_DEBUG_SEVERITY_LOW, |rule| rule.enabled) {
            return;
        }
        match self.callback {
            Some(_) => {
                if self.undelivered.len() == MAX_UNDELIVERED {
                    self.deliver();
                }
                self.undelivered.push_back(message);
            }
            None if self.log.len() < MAX_LOGGED_MESSAGES => self.log.push_back(message),
            None => {}
        }
    }

    /// An exception must find nothing to drop here or in any caller: the host's unwinder may not be ours.
    #[cold]
    #[inline(never)]
    fn deliver(&mut self) {
        let mut text = [0; MAX_MESSAGE_LENGTH];
        while let Some(class) = self.take_undelivered(&mut text) {
            if let (Some(callback), Ok(text)) = (self.callback, CStr::from_bytes_until_nul(&text)) {
                callback.call(class, text, self.user);
            }
        }
    }

    #[inline(never)]
    fn take_undelivered(&mut self, text: &mut [u8; MAX_MESSAGE_LENGTH]) -> Option<Class> {
        let message = self.undelivered.pop_front()?;
        text.iter_mut().zip(message.text.as_bytes_with_nul()).for_each(|(to, &from)| *to = from);
        Some(message.class)
    }

    fn is_heard(&self) -> bool {
        self.output || ferrogl_base::is_debugging()
    }

    fn report(&mut self, class: Class, text: String) {
        self.emit(Message::new(class, text.as_bytes()));
        print(text);
    }

    pub fn report_error(&mut self, command: &str, error: &GlError) {
        if self.is_heard() {
            let class = [GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, error.code(), GL_DEBUG_SEVERITY_HIGH];
            self.report(class, format!("{command}: {}: {}", Name(error.code()), error.explanation()));
        }
    }
}

const TYPES: [GLenum; 9] = [
    GL_DEBUG_TYPE_ERROR,
    GL_DEBUG_TYPE_DEPRECATED_BEHAVIOR,
    GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR,
    GL_DEBUG_TYPE_PORTABILITY,
    GL_DEBUG_TYPE_PERFORMANCE,
    GL_DEBUG_TYPE_OTHER,
    GL_DEBUG_TYPE_MARKER,
    GL_DEBUG_TYPE_PUSH_GROUP,
    GL_DEBUG_TYPE_POP_GROUP,
];
const SEVERITIES: [GLenum; 4] =
    [GL_DEBUG_SEVERITY_HIGH, GL_DEBUG_SEVERITY_MEDIUM, GL_DEBUG_SEVERITY_LOW, GL_DEBUG_SEVERITY_NOTIFICATION];
const CALLER_SOURCES: [GLenum; 2] = [GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_SOURCE_THIRD_PARTY];
const SOURCES: [GLenum; 6] = [
    GL_DEBUG_SOURCE_API,
    GL_DEBUG_SOURCE_WINDOW_SYSTEM,
    GL_DEBUG_SOURCE_SHADER_COMPILER,
    GL_DEBUG_SOURCE_THIRD_PARTY,
    GL_DEBUG_SOURCE_APPLICATION,
    GL_DEBUG_SOURCE_OTHER,
];

fn caller_message([source, kind, id, severity]: Class, text: &[u8]) -> GlResult<Message> {
    let source = one_of("source", source, &CALLER_SOURCES)?;
    let class = [source, one_of("type", kind, &TYPES)?, id, one_of("severity", severity, &SEVERITIES)?];
    if text.len() >= MAX_MESSAGE_LENGTH {
        return Err(invalid_value!("the message must be shorter than {MAX_MESSAGE_LENGTH} bytes"));
    }
    Ok(Message::new(class, text))
}

impl Context {
    /// Explains why a legal command does nothing. `explain` runs only if someone listens.
    #[inline]
    pub fn notice(&mut self, explain: impl FnOnce(&Self) -> String) {
        if self.debug.is_heard() {
            let text = format!("{}: {}", self.command.name, explain(self));
            self.debug.report([GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_OTHER, 1, GL_DEBUG_SEVERITY_MEDIUM], text);
        }
    }

    /// For the end of each call that the program makes.
    #[inline(always)]
    pub fn deliver_messages(&mut self) {
        if !self.debug.undelivered.is_empty() && !self.debug.is_in_command {
            self.debug.deliver();
        }
    }

    pub fn debug_message_callback(&mut self, callback: Option<DebugCallback>, user: ClientPtr<'static>) {
        (self.debug.callback, self.debug.user) = (callback, user);
    }

    pub fn debug_message_insert(&mut self, class: Class, text: &[u8]) -> GlResult {
        caller_message(class, text).map(|message| self.debug.emit(message))
    }

    pub fn debug_message_control(
        &mut self,
        filter: [GLenum; 3],
        count: GLsizei,
        ids: &[GLuint],
        enabled: bool,
    ) -> GlResult {
        let part = |argument, value, allowed: &[GLenum]| {
            (value != GL_DONT_CARE).then(|| one_of(argument, value, allowed)).transpose()
        };
        non_negative("count", count)?;
        let (source, kind) = (part("source", filter[0], &SOURCES)?, part("type", filter[1], &TYPES)?);
        let severity = part("severity", filter[2], &SEVERITIES)?;
        if !ids.is_empty() && (source.is_none() || kind.is_none() || severity.is_some()) {
            return Err(invalid_operation!("IDs need a source and a type, and a severity of GL_DONT_CARE"));
        }
        let rules = &mut self.debug.group.rules;
        rules.try_reserve(ids.len() + 1)?;
        let mut ids = try_copy(ids)?;
        ids.sort_unstable();
        ids.dedup();
        rules.retain(|&Rule { pattern: [a, b, id, c], .. }| {
            [a, b, c] != [source, kind, severity]
                || id.map_or(!ids.is_empty(), |id| ids.binary_search(&id).is_err())
        });
        let ids = ids.iter().copied().map(Some).chain(ids.is_empty().then_some(None));
        rules.extend(ids.map(|id| Rule { pattern: [source, kind, id, severity], enabled }));
        Ok(())
    }

    pub fn push_debug_group(&mut self, source: GLenum, id: GLuint, text: &[u8]) -> GlResult {
        let message =
            caller_message([source, GL_DEBUG_TYPE_PUSH_GROUP, id, GL_DEBUG_SEVERITY_NOTIFICATION], text)?;
        if self.debug.outer_groups.len() + 1 == MAX_GROUP_DEPTH {
            return Err(stack_overflow("debug group"));
        }
        let inner = Group { rules: try_copy(&self.debug.group.rules)?, opening: Some(message.clone()) };
        self.debug.outer_groups.push(std::mem::replace(&mut self.debug.group, inner));
        self.debug.emit(message);
        Ok(())
    }

    pub fn pop_debug_group(&mut self) -> GlResult {
        let outer = self.debug.outer_groups.pop().ok_or_else(|| stack_underflow("debug group"))?;
        if let Some(mut message) = std::mem::replace(&mut self.debug.group, outer).opening {
            message.class[1] = GL_DEBUG_TYPE_POP_GROUP;
            self.debug.emit(message);
        }
        Ok(())
    }

    pub fn get_debug_message_log(
        &mut self,
        count: GLuint,
        capacity: GLsizei,
        classes: [Out<GLenum>; 4],
        lengths: Out<GLsizei>,
        texts: Out<u8>,
    ) -> GlResult<GLuint> {
        let capacity = if texts.is_null() { usize::MAX } else { non_negative("bufSize", capacity)? };
        let (mut fetched, mut used) = (0, 0);
        while let Some(message) = self.debug.log.front().filter(|_| fetched < count as usize) {
            let text = message.text.as_bytes_with_nul();
            if text.len() > capacity - used {
                break;
            }
            text.iter().enumerate().for_each(|(index, &byte)| texts.set(used + index, byte));
            classes.iter().zip(message.class).for_each(|(out, value)| out.set(fetched, value));
            lengths.set(fetched, text.len() as GLsizei);
            (fetched, used) = (fetched + 1, used + text.len());
            self.debug.log.pop_front();
        }
        Ok(fetched as GLuint)
    }

    pub(super) fn query_debug(&self, pname: GLenum) -> Option<Value> {
        let debug = &self.debug;
        queries! { pname;
            GL_DEBUG_LOGGED_MESSAGES => debug.log.len(),
            GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH => debug.log.front().map_or(0, |next| next.text.count_bytes() + 1),
            GL_DEBUG_GROUP_STACK_DEPTH => debug.outer_groups.len() + 1,
            GL_MAX_DEBUG_MESSAGE_LENGTH => MAX_MESSAGE_LENGTH,
            GL_MAX_DEBUG_LOGGED_MESSAGES => MAX_LOGGED_MESSAGES,
            GL_MAX_DEBUG_GROUP_STACK_DEPTH => MAX_GROUP_DEPTH,
            GL_MAX_LABEL_LENGTH => MAX_LABEL_LENGTH,
        }
    }
}
