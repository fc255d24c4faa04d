//! Contexts, and which one is current on each thread.

use super::claims::{Claim, Claims, Standing};
use super::config::Config;
use super::current::{self, with_gl};
use super::launcher;
use super::surface::Surface;
use super::version::Granted;
use crate::gl;
use parking_lot::Mutex;
use std::cell::{RefCell, UnsafeCell};
use std::mem::ManuallyDrop;
use std::sync::Arc;

pub struct Context {
    pub config: Config,
    pub granted: Granted,
    shared: Mutex<Arc<gl::Shared>>,
    /// Belongs to the thread that has claimed it.
    gl: UnsafeCell<Box<gl::Context>>,
    claims: Claims,
}

// SAFETY: only a thread that has claimed the context reaches `gl`. Where several have, the program takes turns.
unsafe impl Sync for Context {}
// SAFETY: the program's pointers in its state are only followed in calls that the program makes.
unsafe impl Send for Context {}

#[derive(Clone, Copy, PartialEq)]
pub enum Api {
    #[cfg(unix)]
    Glx,
    #[cfg(unix)]
    Egl,
    OsMesa,
    #[cfg(windows)]
    Wgl,
}

impl Api {
    fn has_color_spaces(self) -> bool {
        #[cfg(unix)]
        return self == Self::Egl;
        #[cfg(windows)]
        false
    }
}

/// What the program called the things that it made current.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Names {
    pub display: usize,
    pub context: usize,
    pub draw: usize,
    pub read: usize,
}

pub enum BindError {
    /// It is current on another thread.
    Busy,
    Mismatch,
}

struct Binding {
    api: Api,
    names: Names,
    context: Arc<Context>,
    claim: Claim,
    /// Draw, then read.
    surfaces: Option<[Arc<Surface>; 2]>,
}

thread_local! {
    /// Has no destructor, because those run before the `atexit` handlers in which programs still draw.
    static CURRENT: ManuallyDrop<RefCell<Option<Box<Binding>>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

fn with_binding<T>(read: impl FnOnce(&Binding) -> T) -> Option<T> {
    CURRENT.with(|binding| binding.borrow().as_deref().map(read))
}

impl Context {
    pub fn new(config: Config, share: Option<&Context>, granted: Granted) -> Arc<Self> {
        let shared = share.map(Self::objects).unwrap_or_default();
        let options = gl::ContextOptions {
            index_mode: config.index_mode,
            single_buffered: !config.double_buffered,
            ..granted.options
        };
        let mut gl = gl::Context::new(shared.clone(), granted.capabilities, options);
        launcher::report_context(&mut gl);
        Arc::new(Self {
            config,
            granted,
            shared: shared.into(),
            gl: UnsafeCell::new(gl),
            claims: Claims::default(),
        })
    }

    /// Those of its share group, which any thread may use.
    pub fn objects(&self) -> Arc<gl::Shared> {
        self.shared.lock().clone()
    }

    pub fn is_current(&self) -> bool {
        self.claims.is_claimed()
    }

    /// Takes on the other's objects. Returns false if it has some of its own, or shares with a third.
    #[cfg(windows)]
    pub fn join(&self, other: &Self) -> Result<bool, BindError> {
        let theirs = other.shared.lock().clone();
        let mut own = self.shared.lock();
        if Arc::ptr_eq(&own, &theirs) {
            return Ok(true);
        }
        // This and `gl` hold one each.
        let is_alone = Arc::strong_count(&own) == 2;
        let has_joined = is_alone && self.borrow(|gl| gl.join(&theirs))? == Some(true);
        if has_joined {
            *own = theirs;
        }
        Ok(has_joined)
    }

    fn is_current_here(&self) -> bool {
        with_binding(|binding| std::ptr::eq(&*binding.context, self)) == Some(true)
    }

    fn as_ptr(&self) -> *mut gl::Context {
        // SAFETY: the box itself is never replaced, and this makes no reference to what it holds.
        unsafe { &raw mut **self.gl.get() }
    }

    /// Works on a context that is current here or nowhere.
    fn borrow<T>(&self, work: impl FnOnce(&mut gl::Context) -> T) -> Result<Option<T>, BindError> {
        if self.is_current_here() {
            return Ok(with_gl(work));
        }
        let claim = self.claims.take(true).ok_or(BindError::Busy)?;
        // SAFETY: this thread has just claimed it.
        let result = unsafe { &mut *self.as_ptr() }.guarded(work);
        self.claims.give_up(claim, drop);
        Ok(result)
    }

    /// Copies the attribute groups in `mask`, as `glPushAttrib` names them.
    pub fn copy_state_from(&self, source: &Context, mask: u32) -> Result<(), BindError> {
        if self.is_current() {
            return Err(BindError::Busy);
        }
        if let Some(saved) = source.borrow(|gl| gl.save_attribs(mask))? {
            self.borrow(|gl| gl.restore_attribs(saved))?;
        }
        Ok(())
    }

    /// On failure, whatever was current stays so.
    pub fn make_current(
        self: &Arc<Self>,
        api: Api,
        names: Names,
        surfaces: Option<[Arc<Surface>; 2]>,
    ) -> Result<(), BindError> {
        if surfaces.iter().flatten().any(|surface| surface.config.index_mode != self.config.index_mode) {
            return Err(BindError::Mismatch);
        }
        let addresses = |surfaces: &Option<[Arc<Surface>; 2]>| {
            surfaces.as_ref().map(|both| both.each_ref().map(Arc::as_ptr))
        };
        let is_same = |old: &Binding| old.names == names && addresses(&old.surfaces) == addresses(&surfaces);
        if with_binding(|old| is_same(old) && self.claims.is_latest(old.claim)) == Some(true) {
            return Ok(());
        }
        let stays = self.is_current_here();
        let claim = self.claims.take(api != Api::OsMesa && !stays).ok_or(BindError::Busy)?;
        unbind(!stays);
        // OpenGL ES cannot switch the encoding off, and only EGL lets a program choose a colour space.
        let is_linear = self.granted.capabilities.kind.is_es() && !api.has_color_spaces();
        let [draw, read] = [0, 1].map(|role| {
            surfaces
                .as_ref()
                .map(|both| gl::WindowBinding { is_linear, ..both[role].attach(names.context, role == 0) })
        });
        CURRENT.with(|binding| {
            binding.replace(Some(Box::new(Binding { api, names, context: self.clone(), claim, surfaces })))
        });
        // SAFETY: this thread has claimed the context, and the binding keeps it alive.
        unsafe { current::set(self.as_ptr()) };
        with_gl(|gl| gl.bind_window(draw, read));
        Ok(())
    }
}

/// Unless the program `leaves` the context, it may have freed an OSMesa buffer by now.
fn unbind(leaves: bool) {
    let Some(old) = CURRENT.with(|binding| binding.take()) else { return };
    old.context.claims.give_up(old.claim, |Standing { is_only, is_latest }| {
        if old.api != Api::OsMesa || leaves && (is_only || is_latest) {
            current::flush();
        }
        if is_only {
            with_gl(|gl| gl.bind_window(None, None));
        }
    });
    // SAFETY: it is null.
    unsafe { current::set(std::ptr::null_mut()) };
    old.surfaces.iter().flatten().for_each(|surface| surface.detach());
}

/// Releases the current context because it or its thread is ending.
pub fn abandon() {
    unbind(false);
}

/// Releases the current context if `api` made it current.
pub fn release(api: Api) {
    if with_binding(|binding| binding.api == api) == Some(true) {
        unbind(true);
    }
}

/// All zero unless `api` made the current context current.
pub fn current_names(api: Api) -> Names {
    with_binding(|binding| (binding.api == api).then_some(binding.names)).flatten().unwrap_or_default()
}
