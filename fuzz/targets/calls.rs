//! Sequences of calls to any entry point, among draws.
#![no_main]

use ferrogl_fuzz::commands::{Caller, Family, families};
use ferrogl_fuzz::scene::{self, Context};
use ferrogl_fuzz::{gl::*, input::Input, trace};
use std::sync::LazyLock;

static ALL: LazyLock<Vec<Family>> = LazyLock::new(|| families("*"));
static ENABLES: LazyLock<Vec<Family>> = LazyLock::new(|| families("Enable|TexParameteri|TexEnvi"));
static DRAWS: LazyLock<Vec<Family>> =
    LazyLock::new(|| families("Draw*|Bitmap|CallList|CopyPixels|Clear|Finish"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    let mut caller = Caller::new(input);
    let _context = Context::new(input.one_in(16), scene::SIZE);
    scene::furnish(input);
    while !input.is_empty() {
        match input.byte() {
            ..176 => caller.call(input, &ALL),
            176..216 => caller.call(input, &ENABLES),
            216..236 => caller.call(input, &DRAWS),
            236..250 => scene::draw(input),
            _ => close(),
        }
    }
    close();
    scene::draw(input);
});

fn close() {
    trace!("glEnd, glEndList");
    unsafe {
        glEnd();
        glEndList();
    }
}
