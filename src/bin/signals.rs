//! Makes the launcher transparent to signals.

use std::ffi::{CStr, c_int, c_void};
use std::process::ExitCode;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering::SeqCst};

const PASSED_ON: [c_int; 7] =
    [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGUSR1, libc::SIGUSR2, libc::SIGALRM];

static PROGRAM: AtomicU32 = AtomicU32::new(0);
/// One that came while the program was starting.
static EARLY: AtomicI32 = AtomicI32::new(0);

pub fn send(process: u32, signal: c_int) {
    // SAFETY: takes no pointers.
    unsafe { libc::kill(process as libc::pid_t, signal) };
}

extern "C" fn pass_on(signal: c_int, info: &libc::siginfo_t, _: *mut c_void) {
    let is_from_keyboard = info.si_code == libc::SI_KERNEL && matches!(signal, libc::SIGINT | libc::SIGQUIT);
    match PROGRAM.load(SeqCst) {
        0 => EARLY.store(signal, SeqCst),
        // The terminal has sent it to the program too.
        _ if is_from_keyboard => {}
        program => send(program, signal),
    }
}

/// Signals that are ignored, as under `nohup`, stay so for the program.
pub fn catch() {
    for signal in PASSED_ON {
        // SAFETY: all zeroes is a valid action, and the handler does only what a handler may.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            if action.sa_sigaction != libc::SIG_IGN {
                action.sa_sigaction = pass_on as *const () as usize;
                action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
                libc::sigaction(signal, &action, std::ptr::null_mut());
            }
        }
    }
}

pub fn pass_on_to(program: u32) {
    PROGRAM.store(program, SeqCst);
    match EARLY.swap(0, SeqCst) {
        0 => {}
        signal => send(program, signal),
    }
}

pub fn describe(signal: c_int) -> String {
    macro_rules! names {
        ($($name:ident)*) => { [$((libc::$name, concat!(stringify!($name), ": "))),*] };
    }
    let names = names!(SIGABRT SIGALRM SIGBUS SIGFPE SIGHUP SIGILL SIGINT SIGKILL SIGQUIT SIGSEGV SIGSYS SIGTERM SIGTRAP SIGUSR1 SIGUSR2 SIGXCPU SIGXFSZ);
    let name = names.iter().find(|(number, _)| *number == signal).map_or("", |(_, name)| name);
    // SAFETY: it returns a C string for any number, which lasts until this thread calls it again.
    let meaning = unsafe { CStr::from_ptr(libc::strsignal(signal)) }.to_string_lossy();
    format!("signal {signal} ({name}{meaning})")
}

/// Ends as the program did, but leaves no core file of its own.
pub fn die_of(signal: c_int) -> ExitCode {
    // SAFETY: the limit outlives the call; the others take no pointers.
    unsafe {
        libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
    (128 + signal as u8).into()
}
