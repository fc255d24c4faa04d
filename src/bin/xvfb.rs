//! A private X server, for machines with none.

use crate::signals;
use std::fs;
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

pub struct Xvfb(Child);

/// An authority file with one random cookie for any display, which keeps other users out.
fn write_authority(path: &Path) -> io::Result<()> {
    let mut cookie = [0; 16];
    fs::File::open("/dev/urandom")?.read_exact(&mut cookie)?;
    let any_family = [0xFF, 0xFF];
    let fields: [&[u8]; 4] = [b"", b"", b"MIT-MAGIC-COOKIE-1", &cookie];
    let counted = fields.iter().flat_map(|field| [&(field.len() as u16).to_be_bytes()[..], field].concat());
    fs::write(path, any_family.into_iter().chain(counted).collect::<Vec<_>>())
}

impl Xvfb {
    /// Points `program` at a new server.
    pub fn start_for(program: &mut Command, directory: &Path) -> io::Result<Self> {
        let authority = directory.join("authority");
        write_authority(&authority)?;
        let (server, number) = Self::start(&authority)?;
        program.env("DISPLAY", format!(":{number}")).env("XAUTHORITY", authority);
        Ok(server)
    }

    fn start(authority: &Path) -> io::Result<(Self, u32)> {
        let mut command = Command::new("Xvfb");
        command
            .args("-displayfd 1 -screen 0 1920x1200x24 -nolisten tcp -noreset -auth".split(' '))
            .arg(authority);
        // In a group of its own it outlives a Ctrl-C, but it never outlives the launcher.
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).process_group(0);
        // SAFETY: a system call is allowed between fork and exec.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
                Ok(())
            })
        };
        let mut server = Self(command.spawn()?);
        let line = server.0.stdout.take().and_then(|output| BufReader::new(output).lines().next()?.ok());
        let number =
            line.and_then(|line| line.parse().ok()).ok_or(io::Error::other("it named no display"))?;
        Ok((server, number))
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        signals::send(self.0.id(), libc::SIGTERM);
        let _ = self.0.wait();
    }
}
