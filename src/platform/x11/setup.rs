//! What a server says of its screens when a client connects.

use super::visuals::Visual;
use super::xcb::field;

pub struct Setup {
    pub has_big_endian_images: bool,
    pub formats: Vec<ImageFormat>,
    pub screens: Vec<Screen>,
}

pub struct ImageFormat {
    pub depth: u8,
    pub bits_per_pixel: u8,
    /// Rows are padded to a multiple of this many bits.
    pub row_unit: u8,
}

pub struct Screen {
    pub root: u32,
    /// Its default first.
    pub visuals: Vec<Visual>,
}

/// The next record of a reply.
fn take<'a>(rest: &mut &'a [u8], length: usize) -> Option<&'a [u8]> {
    rest.split_off(..length)
}

impl Setup {
    pub fn parse(mut reply: &[u8]) -> Option<Self> {
        let rest = &mut reply;
        let head = take(rest, 40)?;
        let (vendor_length, screens, formats) = (field::<u16>(head, 24), head[28], head[29]);
        take(rest, usize::from(vendor_length).next_multiple_of(4))?;
        let format =
            |record: &[u8]| ImageFormat { depth: record[0], bits_per_pixel: record[1], row_unit: record[2] };
        Some(Self {
            has_big_endian_images: head[30] != 0,
            formats: (0..formats).map(|_| take(rest, 8).map(format)).collect::<Option<_>>()?,
            screens: (0..screens).map(|_| Screen::parse(rest)).collect::<Option<_>>()?,
        })
    }
}

impl Screen {
    fn parse(rest: &mut &[u8]) -> Option<Self> {
        let head = take(rest, 40)?;
        let (root, default_visual, depths) = (field(head, 0), field::<u32>(head, 32), head[39]);
        let mut visuals = Vec::new();
        for _ in 0..depths {
            let group = take(rest, 8)?;
            for _ in 0..field::<u16>(group, 2) {
                let record = take(rest, 24)?;
                let (id, class, masks) = (field(record, 0), record[4].into(), field(record, 8));
                let place = if id == default_visual { 0 } else { visuals.len() };
                visuals.insert(place, Visual { id, class, depth: group[0], masks });
            }
        }
        Some(Self { root, visuals })
    }
}
