//! A context, what it shares with others, and how a command runs on it.

use super::attributes::{Current, initial_attributes};
use super::buffers::{Buffer, BufferBindings};
use super::capabilities::{Capabilities, CommandSet, Profile};
use super::command::{Command, not_allowed_inside};
use super::constants::*;
use super::debug::DebugState;
use super::dirty::Dirty;
use super::draw::Derived;
use super::error::{GlError, GlResult, gl_error, invalid_operation, out_of_memory};
use super::framebuffers::{FramebufferObject, FramebufferState, RenderbufferObject};
use super::legacy::{AttribStacks, List, ListState, Maps};
use super::matrices::Matrices;
use super::names::Names;
use super::programs::{ProgramState, SharedPrograms};
use super::query_objects::Queries;
use super::recorder::Recorder;
use super::render_mode::RenderMode;
use super::state::State;
use super::textures::{SamplerObject, TextureObject, TextureState};
use super::transfer::{ImagingState, PixelState, SharedImage, Unshareable};
use super::types::*;
use super::vertices::{ArrayObjects, Batch};
use ferrogl_render::{self as render, Loss};
use ferrogl_simd::FloatMode;
use parking_lot::Mutex;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The objects of a share group.
#[derive(Default)]
pub struct Shared {
    pub buffers: Mutex<Names<Arc<Buffer>>>,
    pub(super) lists: Mutex<Names<List>>,
    pub(super) syncs: Mutex<Names<super::sync::SyncObject>>,
    pub(super) textures: Mutex<Names<Arc<TextureObject>>>,
    pub(super) samplers: Mutex<Names<Arc<SamplerObject>>>,
    pub(super) renderbuffers: Mutex<Names<Arc<RenderbufferObject>>>,
    pub(super) framebuffers: Mutex<Names<Arc<FramebufferObject>>>,
    pub programs: SharedPrograms,
    /// Counts changes to objects that other contexts may have bound.
    pub(super) changes: AtomicUsize,
}

impl Shared {
    /// From a renderbuffer, or from one layer of a texture's level.
    #[cfg_attr(windows, allow(dead_code, reason = "only EGL has images"))]
    pub fn share_image(
        &self,
        (target, name): (GLenum, GLuint),
        level: GLint,
        layer: u32,
    ) -> Result<SharedImage, Unshareable> {
        if target == GL_RENDERBUFFER {
            let object = self.renderbuffers.lock().get(name).cloned();
            return object.ok_or(Unshareable::Object)?.share();
        }
        let object = self.textures.lock().get(name).cloned();
        object.ok_or(Unshareable::Object)?.share(target, level, layer)
    }
}

#[derive(Clone, Copy, Default)]
pub struct ContextOptions {
    pub debug: bool,
    pub forward_compatible: bool,
    pub robust_access: bool,
    pub loses_context_on_reset: bool,
    /// Whether its program asked for a version, and so can take a long extension string.
    pub has_named_version: bool,
    pub index_mode: bool,
    /// Its config has no back buffer, so that no window after its first changes its default draw buffer.
    pub single_buffered: bool,
}

pub struct Context {
    pub capabilities: &'static Capabilities,
    /// A copy of theirs, which saves every entry point a load.
    pub commands: CommandSet,
    pub options: ContextOptions,
    pub shared: Arc<Shared>,
    pub dirty: Dirty,
    pub state: State,
    /// The current vertex attributes and materials.
    pub current: Current,
    pub matrices: Matrices,
    pub renderer: render::Renderer,
    pub(super) derived: Derived,
    pub(super) batch: Batch,
    pub(super) vertex_arrays: ArrayObjects,
    pub(super) lists: ListState,
    pub(super) maps: Maps,
    pub(super) render_mode: RenderMode,
    pub(super) queries: Queries,
    pub(super) recorder: Recorder,
    pub(super) attrib_stacks: AttribStacks,
    pub(super) pixel: PixelState,
    pub(super) imaging: ImagingState,
    pub(super) textures: TextureState,
    pub(super) framebuffer: FramebufferState,
    pub programs: ProgramState,
    pub buffers: BufferBindings,
    pub(super) debug: DebugState,
    pub(super) seen_changes: usize,
    /// For queries that have been made, by their low bits, the topic that answers each.
    pub(super) topics: [(u16, u8); 128],
    /// The command that is running.
    pub(super) command: &'static Command,
    error: GLenum,
}

static WINDOW_SYSTEM: Command =
    Command { name: "window system", inside: true, batched: false, computes: true };

impl Context {
    /// `shared` is another context's, or `Arc::default()`.
    pub fn new(
        shared: Arc<Shared>,
        capabilities: &'static Capabilities,
        options: ContextOptions,
    ) -> Box<Self> {
        ferrogl_base::has_reserve();
        Box::new(Self {
            capabilities,
            commands: capabilities.commands,
            options,
            dirty: Dirty::all(),
            state: State::initial(capabilities.kind.profile),
            current: initial_attributes(),
            matrices: Matrices::default(),
            renderer: render::Renderer::new(),
            derived: Derived::default(),
            batch: Batch::default(),
            vertex_arrays: ArrayObjects::default(),
            lists: ListState::default(),
            maps: Maps::default(),
            render_mode: RenderMode::new(options.index_mode),
            queries: Queries::default(),
            recorder: Recorder::default(),
            attrib_stacks: AttribStacks::default(),
            pixel: PixelState::default(),
            imaging: ImagingState::default(),
            textures: TextureState::new(capabilities.kind.profile),
            framebuffer: FramebufferState::default(),
            programs: ProgramState::new(&shared.programs),
            buffers: BufferBindings::default(),
            debug: DebugState::new(options.debug),
            seen_changes: 0,
            topics: [(0, 0); _],
            command: &WINDOW_SYSTEM,
            error: GL_NO_ERROR,
            shared,
        })
    }

    /// Changes its share group, unless its own has any name in use.
    #[cfg(windows)]
    pub fn join(&mut self, shared: &Arc<Shared>) -> bool {
        let Shared {
            buffers,
            lists,
            syncs,
            textures,
            samplers,
            renderbuffers,
            framebuffers,
            programs,
            changes: _,
        } = &*self.shared;
        let is_empty = buffers.lock().is_empty()
            && lists.lock().is_empty()
            && syncs.lock().is_empty()
            && textures.lock().is_empty()
            && samplers.lock().is_empty()
            && renderbuffers.lock().is_empty()
            && framebuffers.lock().is_empty()
            && programs.is_empty();
        if is_empty {
            self.programs.join(&shared.programs);
            (self.shared, self.dirty) = (shared.clone(), Dirty::all());
        }
        is_empty
    }

    /// Whether it keeps what the core profile removed.
    #[inline]
    pub fn is_compatible(&self) -> bool {
        self.capabilities.kind.has_fixed_functions()
    }

    #[inline]
    pub fn is_es1(&self) -> bool {
        self.capabilities.kind.profile == Profile::Es1
    }

    #[inline]
    pub fn is_es(&self) -> bool {
        self.capabilities.kind.is_es()
    }

    /// Runs a command that the caller issued: no panic escapes, and no arithmetic traps.
    #[inline(never)]
    pub fn execute(&mut self, command: &'static Command, body: &mut dyn FnMut(&mut Self) -> GlResult) {
        self.execute_in_line(command, body);
    }

    /// The same, for commands so short that two more calls would count.
    #[inline(always)]
    pub fn execute_in_line(&mut self, command: &'static Command, body: impl FnOnce(&mut Self) -> GlResult) {
        let _mode = (command.computes || self.batch.is_open).then(FloatMode::ensure_quiet);
        let was_in_command = std::mem::replace(&mut self.debug.is_in_command, true);
        if let Err(cause) = catch_unwind(AssertUnwindSafe(|| self.run(command, body))) {
            self.recover(cause);
        }
        self.debug.is_in_command = was_in_command;
    }

    #[cold]
    fn recover(&mut self, cause: Box<dyn Any + Send>) {
        self.abandon_list_calls();
        self.batch = Batch::default();
        self.raise(match Loss::of(&*cause) {
            Loss::Memory => out_of_memory(),
            Loss::Fault => gl_error!(GL_OUT_OF_MEMORY, "ferrogl failed inside; please report this"),
        });
    }

    /// Runs work for a window system as safely as a command, after drawing pending vertices.
    pub fn guarded<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> Option<R> {
        let (mut work, mut result) = (Some(work), None);
        self.execute(&WINDOW_SYSTEM, &mut |context| {
            result = work.take().map(|work| work(context));
            Ok(())
        });
        result
    }

    /// Applies the rules that all commands share, whether called or replayed from a list.
    #[inline(always)]
    pub(super) fn run(&mut self, command: &'static Command, body: impl FnOnce(&mut Self) -> GlResult) {
        self.command = command;
        if self.batch.is_open {
            if self.is_inside() && !command.inside {
                return self.raise(not_allowed_inside());
            } else if !command.batched {
                self.flush_vertices();
            }
        }
        if let Err(error) = body(self) {
            self.raise(error);
        }
    }

    /// The one place that records errors.
    #[cold]
    pub fn raise(&mut self, error: GlError) {
        self.raise_in(self.command.name, &error);
    }

    fn raise_in(&mut self, command: &str, error: &GlError) {
        if self.error == GL_NO_ERROR {
            self.error = error.code();
        }
        self.debug.report_error(command, error);
    }

    /// For a command that this kind of context lacks.
    #[inline(never)]
    pub fn refuse(&mut self, command: &str) {
        let kind = self.capabilities.kind;
        self.raise_in(command, &invalid_operation!("it is beyond {kind} and ferrogl's extensions"));
    }

    /// Drawing is done after its command has returned, so a later one reports what was lost.
    #[inline]
    pub(in crate::gl) fn report_lost_work(&mut self) {
        self.report_cut_loops();
        let why = match self.renderer.take_loss() {
            Some(Loss::Memory) => "for lack of memory",
            Some(Loss::Fault) => "because ferrogl failed inside; please report this",
            None => return,
        };
        self.raise(gl_error!(GL_OUT_OF_MEMORY, "earlier drawing was dropped {why}"));
    }

    pub fn get_error(&mut self) -> GLenum {
        self.report_lost_work();
        std::mem::replace(&mut self.error, GL_NO_ERROR)
    }

    /// Marks a change to a shared object: here `dirty`, in other contexts everything.
    pub fn changed_shared(&mut self, dirty: Dirty) {
        self.dirty |= dirty;
        self.shared.changes.fetch_add(1, Ordering::Release);
        self.seen_changes = self.seen_changes.wrapping_add(1);
    }

    /// Whether another context has changed a shared object since this one last drew.
    #[inline]
    pub(super) fn has_unseen_changes(&self) -> bool {
        self.shared.changes.load(Ordering::Acquire) != self.seen_changes
    }

    pub(super) fn notice_shared_changes(&mut self) {
        let changes = self.shared.changes.load(Ordering::Acquire);
        if std::mem::replace(&mut self.seen_changes, changes) != changes {
            self.dirty = Dirty::all();
        }
    }
}
