//! Listens to the library in the program's processes: counts, times and captures their frames.

use crate::capture::{self, Picture};
use crate::output::say;
use crate::protocol::{Evidence, Message, Reply};
use std::io::{self, Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

pub struct Options {
    pub capture: Option<PathBuf>,
    pub frames: Option<u64>,
    pub stats: bool,
}

pub enum Event {
    Exited(io::Result<ExitStatus>),
    DrewEnough,
}

pub struct Monitor {
    options: Options,
    events: Sender<Event>,
    seen: Mutex<Seen>,
    /// Whether the program has been told to exit.
    has_ended: AtomicBool,
}

#[derive(Default)]
struct Seen {
    has_context: bool,
    /// The first few and the last, each once.
    refusals: Vec<String>,
    /// Whether no context was made after the last of them.
    gave_up: bool,
    frames: Frames,
}

/// Only the frames with the strongest evidence so far count.
#[derive(Default)]
struct Frames {
    evidence: Evidence,
    count: u64,
    times: Vec<Duration>,
    last_picture: Option<Picture>,
    failure: Option<String>,
    /// When there were as many as the user asked for.
    enough_since: Option<Instant>,
}

impl Frames {
    /// Weak evidence may come from a program that is still loading, so it gets time to show a real frame.
    fn are_final(&self) -> bool {
        const PATIENCE: Duration = Duration::from_secs(2);
        self.enough_since.is_some_and(|since| self.evidence >= Evidence::Read || since.elapsed() > PATIENCE)
    }
}

impl Seen {
    fn note_refusal(&mut self, text: String) {
        const MOST: usize = 4;
        self.refusals.retain(|known| *known != text);
        self.refusals.truncate(MOST - 1);
        self.refusals.push(text);
        self.gave_up = true;
    }
}

impl Monitor {
    pub fn start(socket: &Path, options: Options, events: Sender<Event>) -> Result<Arc<Self>, String> {
        let directory = options.capture.as_deref().and_then(Path::parent);
        if let Some(missing) =
            directory.filter(|directory| *directory != Path::new("") && !directory.is_dir())
        {
            return Err(format!("cannot capture into {}: there is no such directory", missing.display()));
        }
        let listener =
            UnixListener::bind(socket).map_err(|error| format!("{}: {error}", socket.display()))?;
        let monitor = Arc::new(Self { options, events, seen: Mutex::default(), has_ended: false.into() });
        let shared = monitor.clone();
        thread::spawn(move || {
            for stream in listener.incoming().map_while(Result::ok) {
                let monitor = shared.clone();
                thread::spawn(move || monitor.serve(stream));
            }
        });
        Ok(monitor)
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self, mut stream: UnixStream) -> io::Result<()> {
        let mut last_frame = None;
        loop {
            let mut bytes = [0; Message::SIZE];
            stream.read_exact(&mut bytes)?;
            let mut reply = Reply::Continue;
            match Message::decode(bytes).ok_or(io::ErrorKind::InvalidData)? {
                Message::ContextCreated => {
                    let mut seen = self.seen();
                    (seen.has_context, seen.gave_up) = (true, false);
                }
                Message::Refused { length } => {
                    let mut text = String::new();
                    (&stream).take(length.into()).read_to_string(&mut text)?;
                    self.seen().note_refusal(text);
                }
                Message::Frame { width, height, evidence } => {
                    reply = self.frame(&mut stream, (width, height), evidence, &mut last_frame)?;
                }
            }
            stream.write_all(&[reply as u8])?;
        }
    }

    /// `last_frame` is when this process went on after its last one, and the evidence for that.
    fn frame(
        &self,
        stream: &mut UnixStream,
        (width, height): (u32, u32),
        evidence: Evidence,
        last_frame: &mut Option<(Instant, Evidence)>,
    ) -> io::Result<Reply> {
        let Options { capture, frames: wanted, stats } = &self.options;
        if capture.is_none() && wanted.is_none() && !stats {
            return Ok(Reply::NoMoreFrames);
        }
        let time = last_frame
            .filter(|&(_, last)| *stats && evidence.continues(last))
            .map(|(start, _)| start.elapsed());
        let frames = &mut self.seen().frames;
        if evidence.continues(frames.evidence) {
            frames.evidence = evidence;
        }
        if evidence > frames.evidence && !self.has_ended.load(Ordering::Relaxed) {
            let saved = (1..=frames.count).map_while(|number| capture::numbered(capture.as_ref()?, number));
            saved.for_each(|path| _ = std::fs::remove_file(path));
            *frames = Frames { evidence, ..Frames::default() };
        }
        if evidence == frames.evidence && frames.enough_since.is_none() {
            frames.count += 1;
            frames.times.extend(time);
            if let Some(pattern) = capture {
                stream.write_all(&[Reply::SendPixels as u8])?;
                let picture = Picture::receive(stream, width, height)?;
                match capture::numbered(pattern, frames.count) {
                    Some(path) => frames.failure = frames.failure.take().or(picture.save(&path).err()),
                    None => frames.last_picture = Some(picture),
                }
            }
            // Capturing is not part of a frame's time.
            *last_frame = Some((Instant::now(), evidence));
            frames.enough_since = (*wanted == Some(frames.count)).then(Instant::now);
        }
        if !frames.are_final() {
            return Ok(Reply::Continue);
        }
        if !self.has_ended.swap(true, Ordering::Relaxed) {
            let _ = self.events.send(Event::DrewEnough);
        }
        Ok(Reply::Exit)
    }

    /// Says what the user should know, and saves the last frame.
    pub fn conclude(&self, program: &str, has_failed: bool) -> Result<(), String> {
        let mut seen = self.seen();
        // A program that goes on with less than it asked for may fail much later.
        if has_failed || seen.gave_up {
            seen.refusals.iter().for_each(|refusal| say!("{program} {refusal}"));
        }
        if !seen.has_context && !seen.gave_up {
            say!("{program} never used ferrogl: it made no OpenGL context with it");
        }
        let frames = &mut seen.frames;
        if self.options.stats {
            say!("{}", statistics(frames.count, &mut frames.times));
        }
        match (&self.options.capture, &frames.last_picture) {
            (Some(path), Some(picture)) => picture.save(path),
            (Some(_), None) if frames.count == 0 => {
                Err(format!("nothing to capture: {program} finished no frame"))
            }
            _ => frames.failure.take().map_or(Ok(()), Err),
        }
    }
}

/// A frame's time runs from the end of the one before, so the first has none.
fn statistics(frames: u64, times: &mut [Duration]) -> String {
    if times.is_empty() {
        return format!("{frames} frames, too few to time");
    }
    times.sort();
    let rate = times.len() as f64 / times.iter().sum::<Duration>().as_secs_f64();
    let [least, median, high, most] = [0, 50, 99, 100]
        .map(|percent| times[((times.len() - 1) * percent).div_ceil(100)].as_secs_f64() * 1e3);
    format!(
        "{frames} frames, {rate:.1} a second; ms a frame: least {least:.2}, median {median:.2}, 99th percentile {high:.2}, most {most:.2}"
    )
}

#[test]
fn statistics_give_the_rate_and_the_percentiles() {
    let text = statistics(4, &mut [30, 10, 20].map(Duration::from_millis));
    assert_eq!(
        text,
        "4 frames, 50.0 a second; ms a frame: least 10.00, median 20.00, 99th percentile 30.00, most 30.00"
    );
}
