//! Turns the fuzzer's bytes into choices. Zeros, which follow the last byte, choose what is ordinary.

pub struct Input<'a>(pub &'a [u8]);

impl Input<'_> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn one_in(&mut self, times: u8) -> bool {
        self.byte() % times == times - 1
    }

    pub fn below(&mut self, limit: usize) -> usize {
        let low = usize::from(self.byte());
        (if limit > 256 { low | usize::from(self.byte()) << 8 } else { low }) % limit
    }

    pub fn up_to(&mut self, most: i32) -> i32 {
        self.below(most as usize + 1) as i32
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Near a limit of a C type, and beyond every limit of GL.
    pub fn wild_integer(&mut self) -> i64 {
        let edge = self.pick(&[-2, 1 << 16, 1 << 28, 1 << 30, 1 << 31, -(1 << 31), -(1 << 30), i64::MAX]);
        edge.wrapping_add(i64::from(self.up_to(3)) - 2)
    }

    pub fn float(&mut self) -> f64 {
        const EXTREMES: [f64; 10] =
            [0.0, 1e-42, 1e-20, 1e-6, 1e5, 2147483648.0, 1e20, f32::MAX as f64, f64::INFINITY, f64::NAN];
        match self.byte() {
            kind @ ..64 => [1.0, 0.0, -1.0, 2.0][usize::from(kind % 4)],
            64..192 => f64::from(self.byte() as i8) / 100.0,
            192..216 => f64::from(self.byte()) / 2.0 - 20.0,
            kind @ 216..248 => self.pick(&EXTREMES) * if kind % 2 == 0 { 1.0 } else { -1.0 },
            _ => f32::from_le_bytes([0; 4].map(|_| self.byte())).into(),
        }
    }

    /// An allocation of exactly this length, so that AddressSanitizer sees any access past it.
    pub fn bytes(&mut self, length: usize) -> Vec<u8> {
        let pattern: Vec<u8> = (0..=self.below(32)).map(|_| self.byte()).collect();
        let mut bytes = pattern.repeat(length.div_ceil(pattern.len()));
        bytes.truncate(length);
        bytes.shrink_to_fit();
        bytes
    }
}
