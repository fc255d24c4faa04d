//! Shaders of random instructions, whose machine code must give what the interpreter gives.
#![no_main]

#[path = "../../src/exec/tests/random_code.rs"]
mod random_code;

use ferrogl_fuzz::input::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    // The shader's inputs need more choices than there are bytes.
    let mut state = input.below(1 << 16) as u64;
    let mut data = |bound: usize| {
        state = state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    random_code::assert_tiers_agree(&mut |bound| input.below(bound), &mut data);
});
