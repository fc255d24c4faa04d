//! Which viewports suggest that the window has been resized.
//!
//! Programs answer a resize with `glViewport`, and may then draw only once. Asking for the size costs a
//! round trip, so the viewports of a steady animation must hardly ever ask.

use super::frame::Size;

/// Past this many, the program's viewports are taken to be unrelated to its window.
const MOST_SIZES: usize = 64;

#[derive(Default)]
pub struct SizeHints {
    /// Of the viewports at the origin, since the window last changed.
    seen: Vec<Size>,
    has_asked_this_frame: bool,
}

impl SizeHints {
    /// `is_for_window` is false while a framebuffer object is bound.
    pub fn should_ask(&mut self, viewport: [i32; 4], is_for_window: bool, window: Size) -> bool {
        let ([x, y, width, height], size) =
            (viewport.map(i64::from), (viewport[2] as u32, viewport[3] as u32));
        let is_at_origin = (x, y) == (0, 0);
        if is_at_origin && size == window {
            return false;
        }
        if is_at_origin && self.seen.len() < MOST_SIZES && !self.seen.contains(&size) {
            self.seen.push(size);
            return true;
        }
        let is_inside = x + width <= window.0.into() && y + height <= window.1.into();
        is_for_window && !(is_inside && std::mem::replace(&mut self.has_asked_this_frame, true))
    }

    pub fn end_frame(&mut self) {
        self.has_asked_this_frame = false;
    }
}

#[test]
fn a_steady_animation_asks_at_most_once_a_frame() {
    let mut hints = SizeHints::default();
    let mut questions_in_frame = || {
        let shadow_map = [([0, 0, 2048, 2048], false)];
        let panes = [[0, 0, 50, 100], [50, 0, 50, 100], [0, 0, 100, 100]].map(|pane| (pane, true));
        hints.end_frame();
        let all = shadow_map.into_iter().chain(panes);
        all.filter(|&(viewport, is_for_window)| hints.should_ask(viewport, is_for_window, (100, 100))).count()
    };
    assert_eq!([(); 3].map(|()| questions_in_frame()), [3, 1, 1]);
}
