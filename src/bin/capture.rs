//! Frames as PNG files.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

pub struct Picture {
    width: u32,
    height: u32,
    /// As the library sends them.
    pixels: Vec<u8>,
}

impl Picture {
    pub fn receive(from: impl Read, width: u32, height: u32) -> io::Result<Self> {
        let length = 4 * u64::from(width) * u64::from(height);
        let mut pixels = Vec::new();
        pixels.try_reserve_exact(length as usize)?;
        if from.take(length).read_to_end(&mut pixels)? as u64 != length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(Self { width, height, pixels })
    }

    /// Without alpha, as a window shows it.
    pub fn save(&self, path: &Path) -> Result<(), String> {
        let rgb = |pixel: &[u8; 4]| {
            let [_, red, green, blue] = u32::from_ne_bytes(*pixel).to_be_bytes();
            [red, green, blue]
        };
        let write = || -> Result<(), png::EncodingError> {
            let mut encoder = png::Encoder::new(BufWriter::new(File::create(path)?), self.width, self.height);
            encoder.set_color(png::ColorType::Rgb);
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&self.pixels.as_chunks().0.iter().flat_map(rgb).collect::<Vec<_>>())?;
            writer.finish()
        };
        write().map_err(|error| format!("cannot write {}: {error}", path.display()))
    }
}

/// The name with its `%d` or `%04d` filled in, if it has one.
pub fn numbered(pattern: &Path, number: u64) -> Option<PathBuf> {
    let pattern = pattern.as_os_str().as_bytes();
    (0..pattern.len()).find_map(|start| {
        let rest = pattern[start..].strip_prefix(b"%")?;
        let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        // No file's name is longer than a byte can count.
        let width =
            if digits.is_empty() { 0 } else { usize::from(str::from_utf8(digits).ok()?.parse::<u8>().ok()?) };
        let name =
            [&pattern[..start], format!("{number:0width$}").as_bytes(), rest.strip_prefix(b"d")?].concat();
        Some(OsString::from_vec(name).into())
    })
}

#[test]
fn numbers_fill_the_pattern() {
    let name = |pattern| numbered(Path::new(pattern), 7).map(|path| path.display().to_string());
    assert_eq!(name("f%d.png").as_deref(), Some("f7.png"));
    assert_eq!(name("100%/f%04d.png").as_deref(), Some("100%/f0007.png"));
    assert_eq!(name("f%010d.png").as_deref(), Some("f0000000007.png"));
    assert_eq!(name("100%.png"), None);
}
