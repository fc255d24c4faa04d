//! Reports to `ferrogl run`, if that started this process. `src/bin/protocol.rs` has the messages.

#[allow(dead_code, reason = "the launcher uses the other half")]
#[path = "../bin/protocol.rs"]
mod protocol;

pub use link::{report_context, report_frame};

/// Tells the user what the program asked for in vain, and what ferrogl has instead.
pub fn report_refusal(asked: &str, offered: &str) {
    let text = format!("asked for {asked}, and ferrogl has {offered}");
    link::report_refusal(&text);
    crate::gl::print(format!("the program {text}"));
}

#[cfg(not(unix))]
mod link {
    pub fn report_context(_: &mut crate::gl::Context) {}
    pub fn report_refusal(_: &str) {}
    pub fn report_frame(_: &mut crate::platform::frame::Frame, _: impl FnOnce() -> bool) {}
}

#[cfg(unix)]
mod link {
    use super::protocol::{Evidence, Message, Reply, SOCKET_VARIABLE};
    use crate::gl::{Context, Occasion, Picture};
    use crate::platform::Global;
    use crate::platform::frame::{Frame, Size};
    use parking_lot::Mutex;
    use std::ffi::OsString;
    use std::io::{self, Read};
    use std::os::fd::AsRawFd;
    use std::os::unix::net::UnixStream;
    use std::sync::Arc;

    struct Link {
        stream: Option<UnixStream>,
        wants_frames: bool,
        /// The strongest so far. The launcher would ignore any weaker.
        evidence: Evidence,
    }

    /// This process's link. A forked child opens one of its own.
    fn link() -> Option<Arc<Mutex<Link>>> {
        static PATH: Global<Option<Option<OsString>>> = Global::new(None);
        static LINK: Global<Option<(u32, Arc<Mutex<Link>>)>> = Global::new(None);
        let path = PATH
            .get_or_make(|| std::env::var_os(SOCKET_VARIABLE).filter(|_| !ferrogl_base::is_privileged()))?;
        let process = std::process::id();
        LINK.with(|link| link.take_if(|(owner, _)| *owner != process));
        let connect = || Link {
            stream: UnixStream::connect(path).ok(),
            wants_frames: true,
            evidence: Evidence::default(),
        };
        Some(LINK.get_or_make(|| (process, Arc::new(connect().into()))).1)
    }

    pub fn report_context(gl: &mut Context) {
        talk(|link| link.ask(Message::ContextCreated).map(|_| gl.set_watcher(report_unshown)));
    }

    pub fn report_refusal(text: &str) {
        talk(|link| {
            link.send(&Message::Refused { length: text.len() as u32 }.encode())?;
            link.send(text.as_bytes())?;
            link.reply().map(drop)
        });
    }

    pub fn report_frame(frame: &mut Frame, is_first_hidden: impl FnOnce() -> bool) {
        talk(|link| {
            let is_weak = link.evidence < Evidence::Shown && is_first_hidden();
            link.report(frame.size(), if is_weak { Evidence::FirstHidden } else { Evidence::Shown }, |link| {
                let mut sent = Err(io::ErrorKind::OutOfMemory.into());
                frame.read(|rows| sent = link.send_rows(rows.iter().copied()));
                sent
            })
        });
    }

    fn report_unshown(gl: &mut Context, picture: &Picture) -> bool {
        let mut is_reported = false;
        talk(|link| {
            if !link.wants_frames || link.evidence == Evidence::Shown {
                return Ok(());
            }
            let has_window = || picture.window.as_ref().is_some_and(|window| window.is_visible());
            let evidence = match picture.occasion {
                Occasion::Read if has_window() => Evidence::ReadBesideWindow,
                Occasion::Read => Evidence::Read,
                Occasion::Flush if link.evidence > Evidence::Flushed || has_window() => return Ok(()),
                Occasion::Flush => Evidence::Flushed,
            };
            is_reported = true;
            link.report(picture.size(), evidence, |link| {
                let pixels = picture.pixels(gl).map_err(|_| io::ErrorKind::OutOfMemory)?;
                link.send_rows((0..pixels.height()).rev().map(|y| pixels.row(y, 0)))
            })
        });
        is_reported
    }

    fn talk(exchange: impl FnOnce(&mut Link) -> io::Result<()>) {
        let Some(link) = link() else { return };
        let mut link = link.lock();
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

        fn send_rows<'a>(&self, mut rows: impl Iterator<Item = &'a [u32]>) -> io::Result<()> {
            rows.try_for_each(|row| self.send(bytemuck::cast_slice(row)))
        }

        fn report(
            &mut self,
            (width, height): Size,
            evidence: Evidence,
            send_pixels: impl FnOnce(&Self) -> io::Result<()>,
        ) -> io::Result<()> {
            if !self.wants_frames {
                return Ok(());
            }
            self.evidence = self.evidence.max(evidence);
            let mut reply = self.ask(Message::Frame { width, height, evidence })?;
            if let Reply::SendPixels = reply {
                reply = send_pixels(self).and_then(|()| self.reply())?;
            }
            self.wants_frames = !matches!(reply, Reply::NoMoreFrames);
            if let Reply::Exit = reply {
                // SAFETY: neither has preconditions. Exit handlers are not run in the middle of a GL call.
                unsafe {
                    libc::fflush(std::ptr::null_mut());
                    libc::_exit(0);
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
