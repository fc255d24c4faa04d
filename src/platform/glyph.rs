//! A font's character, as the arguments of `glBitmap`.

pub struct Glyph {
    pub size: (i32, i32),
    pub origin: (f32, f32),
    pub advance: f32,
    /// Packed as the initial unpack state reads them: bottom row first, each a multiple of four bytes.
    pub bits: Vec<u8>,
}

impl Glyph {
    /// `is_set` counts rows from the bottom.
    pub fn new(
        size: (i32, i32),
        origin: (f32, f32),
        advance: f32,
        is_set: impl Fn(i32, i32) -> bool,
    ) -> Self {
        let byte = |column: i32, y| {
            (0..8)
                .filter(|bit| column + bit < size.0 && is_set(column + bit, y))
                .map(|bit| 0x80 >> bit)
                .sum::<u8>()
        };
        let row = |y| (0..(size.0 + 31) / 32 * 4).map(move |index| byte(8 * index, y));
        Self { size, origin, advance, bits: (0..size.1).flat_map(row).collect() }
    }
}
