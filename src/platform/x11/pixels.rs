//! Conversion between our `0xAARRGGBB` and the pixels of any X visual.

use super::{Connection, Geometry, Visual};

#[derive(Clone, Copy)]
pub struct PixelLayout {
    /// Blue, green, red and alpha, in the order of our bytes.
    masks: [u32; 4],
    bytes: usize,
    big_endian: bool,
}

impl PixelLayout {
    /// By `visual`, or by another of its class if the drawable has another depth.
    pub fn of_drawable(connection: &Connection, geometry: Geometry, visual: Visual) -> Option<Self> {
        let depth = geometry.depth;
        let visual = if visual.depth == depth {
            visual
        } else {
            let visuals = connection.visuals(connection.screen_of_root(geometry.root)?);
            *visuals.iter().find(|other| other.depth == depth && other.class == visual.class)?
        };
        Self::new(connection, visual, depth)
    }

    /// `None` for the depths whose pixels are not whole bytes.
    pub fn new(connection: &Connection, visual: Visual, depth: u8) -> Option<Self> {
        let format = connection.setup.formats.iter().find(|format| format.depth == depth)?;
        let big_endian = connection.setup.has_big_endian_images;
        let [red, green, blue] = visual.masks;
        let planes = u32::MAX >> (32 - depth);
        // A colour index is kept in our red channel.
        let masks = if visual.is_indexed() {
            [0, 0, 0xFF, 0]
        } else {
            [blue, green, red, planes & !(red | green | blue)]
        };
        let bytes = format.bits_per_pixel as usize / 8;
        (bytes > 0 && format.row_unit == 32).then_some(Self { masks, bytes, big_endian })
    }

    /// Whether the server takes our pixels as they are.
    pub fn is_ours(&self) -> bool {
        self.bytes == 4
            && self.masks[..3] == [0xFF, 0xFF00, 0xFF_0000]
            && self.big_endian == cfg!(target_endian = "big")
    }

    pub fn words_in_row(&self, width: u32) -> usize {
        (width as usize * self.bytes).div_ceil(4)
    }

    pub fn pack(&self, row: &[u32], out: &mut [u8]) {
        if self.masks == [0x1F, 0x7E0, 0xF800, 0] && self.bytes == 2 && !self.big_endian {
            // Depth 16 is common on remote desktops; constant masks let this loop be vectorised.
            for (out, pixel) in out.as_chunks_mut().0.iter_mut().zip(row) {
                *out = ((pixel >> 8 & 0xF800 | pixel >> 5 & 0x7E0 | pixel >> 3 & 0x1F) as u16).to_le_bytes();
            }
            return;
        }
        for (out, pixel) in out.chunks_exact_mut(self.bytes).zip(row) {
            // Repeating a byte and keeping the top bits scales it to a field of any width.
            let field = |(byte, mask): (u8, u32)| {
                (u32::from(byte) * 0x0101_0101).unbounded_shr(mask.leading_zeros()) & mask
            };
            let packed: u32 = pixel.to_le_bytes().into_iter().zip(self.masks).map(field).sum();
            out.copy_from_slice(&packed.to_le_bytes()[..self.bytes]);
            if self.big_endian {
                out.reverse();
            }
        }
    }

    /// Alpha is 1 where the visual has none.
    pub fn decode(&self, packed: &[u8], row: &mut [u32]) {
        let missing_alpha = if self.masks[3] == 0 { 0xFF00_0000 } else { 0 };
        if self.is_ours() {
            for (pixel, bytes) in row.iter_mut().zip(packed.as_chunks().0) {
                *pixel = u32::from_ne_bytes(*bytes) | missing_alpha;
            }
        } else {
            row.fill(missing_alpha);
            self.unpack(packed, row);
        }
    }

    /// Leaves alone the channels that the visual lacks, and pixels that already pack to the same value.
    pub fn unpack(&self, packed: &[u8], row: &mut [u32]) {
        for (bytes, pixel) in packed.chunks_exact(self.bytes).zip(row) {
            let mut ours = [0; 4];
            self.pack(&[*pixel], &mut ours);
            if ours[..self.bytes] == *bytes {
                continue;
            }
            let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            let value =
                if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
            let mut channels = pixel.to_le_bytes();
            for (channel, mask) in channels.iter_mut().zip(self.masks).filter(|(_, mask)| *mask != 0) {
                *channel = ((u64::from(value & mask) * 255 + u64::from(mask / 2)) / u64::from(mask)) as u8;
            }
            *pixel = u32::from_le_bytes(channels);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::PixelLayout;

    fn packed(masks: [u32; 4], bytes: usize, big_endian: bool, pixel: u32) -> Vec<u8> {
        let mut out = vec![0; bytes];
        PixelLayout { masks, bytes, big_endian }.pack(&[pixel], &mut out);
        out
    }

    #[test]
    fn packs_for_each_kind_of_visual() {
        assert_eq!(packed([0x1F, 0x7E0, 0xF800, 0], 2, false, 0xFFFF_8000), [0x00, 0xFC]);
        assert_eq!(packed([0x1F, 0x7E0, 0xF800, 0], 2, true, 0xFFFF_8000), [0xFC, 0x00]);
        assert_eq!(packed([0xFF_0000, 0xFF00, 0xFF, 0], 3, false, 0x0011_2233), [0x11, 0x22, 0x33]);
        assert_eq!(packed([0x3FF, 0xF_FC00, 0x3FF0_0000, 0], 4, false, 0xFF), [0xFF, 0x03, 0, 0]);
        assert_eq!(packed([0, 0, 0xFF, 0], 1, false, 0x002A_0000), [42]);
    }

    #[test]
    fn unpacking_keeps_alpha_that_the_visual_lacks() {
        let mut row = [0x8000_0000];
        PixelLayout { masks: [0x1F, 0x7E0, 0xF800, 0], bytes: 2, big_endian: false }
            .unpack(&[0x1F, 0xF8], &mut row);
        assert_eq!(row, [0x80FF_00FF]);
    }
}
