//! Rectangles of whole pixels.

/// The pixels with `left <= x < right` and `bottom <= y < top`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub left: i32,
    pub bottom: i32,
    pub right: i32,
    pub top: i32,
}

impl Rect {
    pub const EVERYTHING: Self = Self { left: 0, bottom: 0, right: i32::MAX, top: i32::MAX };

    #[inline]
    pub fn new(x: i32, y: i32, width: u32, height: u32) -> Self {
        Self {
            left: x,
            bottom: y,
            right: x.saturating_add_unsigned(width),
            top: y.saturating_add_unsigned(height),
        }
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            bottom: self.bottom.max(other.bottom),
            right: self.right.min(other.right),
            top: self.top.min(other.top),
        }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.left >= self.right || self.bottom >= self.top
    }

    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.intersect(other) == other
    }

    #[inline]
    pub fn width(self) -> u32 {
        self.right.max(self.left).abs_diff(self.left)
    }

    #[inline]
    pub fn height(self) -> u32 {
        self.top.max(self.bottom).abs_diff(self.bottom)
    }
}
