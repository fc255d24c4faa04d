//! Machine code gives what the interpreter gives.

use super::harness::Random;
use super::random_code::assert_tiers_agree;

#[test]
fn on_random_code() {
    for seed in 0..std::env::var("SEEDS").map_or(300, |seeds| seeds.parse().expect("SEEDS is a number")) {
        let (mut code, mut data) = (Random(seed), Random(!seed));
        println!("seed {seed}");
        assert_tiers_agree(&mut |bound| code.below(bound), &mut |bound| data.below(bound));
    }
}
