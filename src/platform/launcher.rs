//! Reports to `ferrogl run`, if that started this process. `src/bin/protocol.rs` has the messages.

#[allow(dead_code, reason = "the launcher uses the other half")]
#[path = "../bin/protocol.rs"]
mod protocol;

pub use link::{report, report_frame};
pub use protocol::Message;

#[cfg(not(unix))]
mod link {
    pub fn report(_: super::Message) {}
    pub fn report_frame(_: &mut crate::platform::frame::Frame) {}
}

#[cfg(unix)]
mod link {
    use super::protocol::{Message, Reply, SOCKET_VARIABLE};
    use crate::platform::frame::Frame;
    use parking_lot::Mutex;
    use std::io::{self, Read};
    use std::os::fd::AsRawFd;
    use std::os::unix::net::UnixStream;

    struct Link {
        /// A forked child opens a link of its own.
        process: u32,
        stream: Option<UnixStream>,
        wants_frames: bool,
    }

    static LINK: Mutex<Link> = Mutex::new(Link { process: 0, stream: None, wants_frames: true });
    static PATH: std::sync::LazyLock<Option<std::ffi::OsString>> = std::sync::LazyLock::new(|| {
        // SAFETY: reads the auxiliary vector, which has no preconditions.
        let privileged = unsafe { libc::getauxval(libc::AT_SECURE) } != 0;
        std::env::var_os(SOCKET_VARIABLE).filter(|_| !privileged)
    });

    pub fn report(message: Message) {
        talk(|link| link.ask(message).map(drop));
    }

    pub fn report_frame(frame: &mut Frame) {
        talk(|link| {
            if !link.wants_frames {
                return Ok(());
            }
            let (width, height) = frame.size();
            let mut reply = link.ask(Message::Frame { width, height })?;
            if let Reply::SendPixels = reply {
                let mut sent = Err(io::ErrorKind::OutOfMemory.into());
                frame
                    .read(|rows| sent = rows.iter().try_for_each(|row| link.send(bytemuck::cast_slice(row))));
                reply = sent.and_then(|()| link.reply())?;
            }
            link.wants_frames = !matches!(reply, Reply::NoMoreFrames);
            if let Reply::Exit = reply {
                // SAFETY: neither has preconditions. Exit handlers are not run in the middle of a GL call.
                unsafe {
                    libc::fflush(std::ptr::null_mut());
                    libc::_exit(0);
                }
            }
            Ok(())
        });
    }

    fn talk(exchange: impl FnOnce(&mut Link) -> io::Result<()>) {
        let Some(path) = &*PATH else { return };
        let mut link = LINK.lock();
        if link.process != std::process::id() {
            link.process = std::process::id();
            link.stream = UnixStream::connect(path).ok();
        }
        if exchange(&mut link).is_err() {
            link.stream = None;
        }
    }

    impl Link {
        fn stream(&self) -> io::Result<&UnixStream> {
            self.stream.as_ref().ok_or(io::ErrorKind::NotConnected.into())
        }

        /// Unlike a plain write, raises no SIGPIPE in the host when the launcher has gone.
        fn send(&self, mut bytes: &[u8]) -> io::Result<()> {
            let socket = self.stream()?.as_raw_fd();
            while !bytes.is_empty() {
                // SAFETY: the pointer and length are those of a slice.
                let sent =
                    unsafe { libc::send(socket, bytes.as_ptr().cast(), bytes.len(), libc::MSG_NOSIGNAL) };
                match usize::try_from(sent).map_err(|_| io::Error::last_os_error()) {
                    Ok(sent) => bytes = &bytes[sent..],
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(())
        }

        fn reply(&self) -> io::Result<Reply> {
            let mut byte = [0];
            self.stream()?.read_exact(&mut byte)?;
            Ok(Reply::decode(byte[0]))
        }

        fn ask(&self, message: Message) -> io::Result<Reply> {
            self.send(&message.encode())?;
            self.reply()
        }
    }
}
