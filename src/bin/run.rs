//! `ferrogl run`.

use crate::loading::{self, fits_in_lists};
use crate::monitor::{self, Event, Monitor};
use crate::output::say;
use crate::{display, protocol, signals};
use std::ffi::{CString, OsString};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, fs};

pub struct Options {
    pub threads: Option<u32>,
    pub debug: bool,
    pub watch: monitor::Options,
    pub program: Vec<OsString>,
}

pub enum Ending {
    Status(u8),
    Signal(i32),
}

/// A directory that only this user can enter, removed when dropped.
struct PrivateDirectory(PathBuf);

impl PrivateDirectory {
    fn new() -> io::Result<Self> {
        // A socket's path is limited to about a hundred bytes, and the program may change its directory.
        let is_usable = |path: &PathBuf| path.as_os_str().len() < 80 && fits_in_lists(path);
        let parent = std::path::absolute(env::temp_dir()).ok().filter(is_usable).unwrap_or("/tmp".into());
        let mut path =
            CString::new(parent.join("ferrogl-XXXXXX").into_os_string().into_vec())?.into_bytes_with_nul();
        // SAFETY: the template is a C string, which is changed in place.
        if unsafe { libc::mkdtemp(path.as_mut_ptr().cast()) }.is_null() {
            let error = io::Error::last_os_error();
            return Err(io::Error::new(error.kind(), format!("{}: {error}", parent.display())));
        }
        path.pop();
        Ok(Self(OsString::from_vec(path).into()))
    }
}

impl Drop for PrivateDirectory {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// The program's status, or `None` if it was ended for having drawn enough.
fn wait(events: &Receiver<Event>, process: u32) -> Option<io::Result<ExitStatus>> {
    if let Ok(Event::Exited(status)) = events.recv() {
        return Some(status);
    }
    // The process that drew is leaving by itself, but it may be only part of the program.
    for signal in [libc::SIGTERM, libc::SIGKILL] {
        if events.recv_timeout(Duration::from_secs(1)).is_ok() {
            break;
        }
        signals::send(process, signal);
    }
    None
}

pub fn run(libraries: &Path, options: Options) -> Result<Ending, String> {
    let name = options.program[0].display().to_string();
    let directory =
        PrivateDirectory::new().map_err(|error| format!("cannot make a temporary directory: {error}"))?;
    let (sender, events) = mpsc::channel();
    let socket = directory.0.join("socket");
    let monitor = Monitor::start(&socket, options.watch, sender.clone())?;

    let mut command = Command::new(&options.program[0]);
    command.args(&options.program[1..]).env(protocol::SOCKET_VARIABLE, &socket);
    command.envs(options.threads.map(|count| ("FERROGL_THREADS", count.to_string())));
    command.envs(options.debug.then_some(("FERROGL_DEBUG", "1")));
    loading::choose_ferrogl(&mut command, libraries, &directory.0)?;
    let _server = display::provide(&mut command, &directory.0);

    signals::catch();
    let mut child = match command.spawn() {
        Ok(child) => child,
        Err(error) => {
            say!("cannot run {name}: {error}");
            return Ok(Ending::Status(if error.kind() == ErrorKind::NotFound { 127 } else { 126 }));
        }
    };
    let process = child.id();
    signals::pass_on_to(process);
    std::thread::spawn(move || sender.send(Event::Exited(child.wait())));
    let status =
        wait(&events, process).transpose().map_err(|error| format!("lost track of {name}: {error}"))?;

    let failure = status.filter(|status| !status.success());
    let concluded = monitor.conclude(&name, failure.is_some());
    match failure {
        None => concluded.map(|()| Ending::Status(0)),
        Some(status) => {
            let _ = concluded.inspect_err(|message| say!("{message}"));
            // As in a shell, a reader that left early is not worth a line.
            if let Some(signal) = status.signal().filter(|&signal| signal != libc::SIGPIPE) {
                say!("{name} was ended by {}", signals::describe(signal));
            }
            Ok(status.signal().map_or(Ending::Status(status.code().unwrap_or(1) as u8), Ending::Signal))
        }
    }
}
