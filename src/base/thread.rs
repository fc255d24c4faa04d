//! Threads that take none of the host's signals, and that start or fail whole.
//!
//! On Unix they are not the standard library's. Those register destructors as they start, and glibc ends the
//! process if that finds no memory. For the same reason they must use no thread-local that has a destructor.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

const STACK_BYTES: usize = 1 << 20;

/// Starts a detached thread.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    // SAFETY: the work borrows nothing.
    unsafe { system::start(STACK_BYTES, Box::new(|| drop(catch_unwind(AssertUnwindSafe(work))))) }.map(drop)
}

/// Runs `work` on a thread with so much stack, and waits for it. `None` if that cannot start.
pub fn with_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> Option<T> {
    let mut outcome = None;
    // SAFETY: the thread ends before what it borrows.
    unsafe { system::start(bytes, Box::new(|| outcome = Some(catch_unwind(AssertUnwindSafe(work))))) }
        .ok()?
        .join();
    Some(outcome?.unwrap_or_else(|cause| resume_unwind(cause)))
}

/// It must not unwind.
type Work<'a> = Box<dyn FnOnce() + Send + 'a>;

#[cfg(unix)]
mod system {
    use super::{Work, io};
    use std::ffi::c_void;
    use std::mem::{ManuallyDrop, zeroed};
    use std::ptr::{null, null_mut};

    /// Detaches when dropped.
    pub struct Thread(libc::pthread_t);

    /// # Safety
    /// What `work` borrows outlives the thread.
    pub unsafe fn start(stack: usize, work: Work) -> io::Result<Thread> {
        let work = Box::into_raw(Box::new(work));
        // SAFETY: the sets and attributes are plain data that the calls fill in. The box goes to the thread if
        // that starts.
        unsafe {
            // A new thread inherits its parent's mask, so there is no moment at which it could take a signal.
            let (mut thread, mut attributes, mut all, mut before) = (zeroed(), zeroed(), zeroed(), zeroed());
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
            libc::pthread_attr_init(&mut attributes);
            libc::pthread_attr_setstacksize(&mut attributes, stack);
            let mut error = libc::pthread_create(&mut thread, &attributes, run, work.cast());
            // The host's thread-locals are taken from the stack, and only the default size allows for any amount.
            if error == libc::EINVAL && stack == super::STACK_BYTES {
                error = libc::pthread_create(&mut thread, null(), run, work.cast());
            }
            libc::pthread_attr_destroy(&mut attributes);
            libc::pthread_sigmask(libc::SIG_SETMASK, &before, null_mut());
            if error != 0 {
                drop(Box::from_raw(work));
                return Err(io::Error::from_raw_os_error(error));
            }
            Ok(Thread(thread))
        }
    }

    extern "C" fn run(work: *mut c_void) -> *mut c_void {
        // Our thread-locals may be allocated on their first use.
        crate::make_room_for_libc();
        // SAFETY: the name is a short C string, and `start` gave this thread the box.
        unsafe {
            libc::pthread_setname_np(libc::pthread_self(), c"ferrogl".as_ptr());
            Box::from_raw(work.cast::<Work>())();
        }
        null_mut()
    }

    impl Thread {
        pub fn join(self) {
            // SAFETY: it has been neither joined nor detached.
            unsafe { libc::pthread_join(ManuallyDrop::new(self).0, null_mut()) };
        }
    }

    impl Drop for Thread {
        fn drop(&mut self) {
            // SAFETY: as above.
            unsafe { libc::pthread_detach(self.0) };
        }
    }
}

#[cfg(not(unix))]
mod system {
    use super::{Work, io};

    pub struct Thread(std::thread::JoinHandle<()>);

    /// # Safety
    /// What `work` borrows outlives the thread.
    pub unsafe fn start(stack: usize, work: Work) -> io::Result<Thread> {
        // SAFETY: the caller's promise.
        unsafe { std::thread::Builder::new().name("ferrogl".into()).stack_size(stack).spawn_unchecked(work) }
            .map(Thread)
    }

    impl Thread {
        pub fn join(self) {
            let _ = self.0.join();
        }
    }
}
