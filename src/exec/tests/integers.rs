//! GLSL's `int` has 32 bits and wraps.

use super::harness::shade;

/// The expression's value in each pixel, where `n` is the pixel's number, and `u` a uniform that is 2^30 + 1.
fn values(expression: &str) -> Vec<i32> {
    let source = format!(
        "#version 330 compatibility
        #extension GL_ARB_shading_language_packing : enable
        uniform int u = 1073741825;
        void main() {{
            int n = int(gl_TexCoord[0].x), value = {expression}, high = value / 65536;
            gl_FragColor = vec4(high, value - high * 65536, 0, 0);
        }}"
    );
    let colors = shade(source, |pixel| [pixel as f32; 4]).into_iter().flatten();
    colors.map(|[high, low, ..]| high as i32 * 65536 + low as i32).collect()
}

#[test]
fn arithmetic_is_that_of_twos_complement() {
    const U: i32 = (1 << 30) + 1;
    type Case = (&'static str, fn(i32) -> i32);
    let cases: [Case; 10] = [
        ("16777217 + n", |n| 16_777_217 + n),
        ("2147483647 + 1", |_| i32::MIN),
        ("u * 3", |_| U.wrapping_mul(3)),
        ("n * 1103515245 + 12345", |n| n.wrapping_mul(1_103_515_245).wrapping_add(12345)),
        ("(n - u) / 7", |n| (n - U) / 7),
        ("u / (2 * n - 99)", |n| U / (2 * n - 99)),
        ("(-2147483647 - 1) / (-1 - n)", |n| i32::MIN.wrapping_div(-1 - n)),
        ("clamp(u + n - 9, u, u + 5) * sign(n - 3)", |n| (U + n - 9).clamp(U, U + 5) * (n - 3).signum()),
        ("abs(n - u) + int(u + n == u + 1)", |n| U - n + i32::from(n == 1)),
        ("int(-0.7 * float(n))", |n| (-0.7 * n as f32) as i32),
    ];
    for (expression, exact) in cases {
        assert_eq!(values(expression), (0..256).map(exact).collect::<Vec<_>>(), "{expression}");
    }
}

#[test]
fn division_by_a_constant_is_exact() {
    for divisor in
        [1, 2, 3, 7, 10, 289, 641, 4096, 65537, 1 << 30, (1 << 30) + 1, (1 << 31) - 1, (1u32 << 31) + 1, !0]
    {
        // Around the last multiples of the divisor that either type holds, the ends of both types, and zero.
        let anchors = [u32::MAX / divisor * divisor, (1 << 31) / divisor * divisor, 1 << 31, 0];
        let dividend = format!(
            "(uint[]({}u, {}u, {}u, 0u)[n / 64] + uint(n % 64 - 32))",
            anchors[0], anchors[1], anchors[2]
        );
        let each = |exact: &dyn Fn(u32) -> i32| {
            Vec::from_iter((0..256).map(|n| exact(anchors[n / 64].wrapping_add_signed(n as i32 % 64 - 32))))
        };
        let signed = divisor as i32;
        assert_eq!(
            values(&format!("int({dividend} / {divisor}u)")),
            each(&|a| (a / divisor) as i32),
            "{divisor}"
        );
        assert_eq!(
            values(&format!("int({dividend} % {divisor}u)")),
            each(&|a| (a % divisor) as i32),
            "{divisor}"
        );
        assert_eq!(
            values(&format!("int({dividend}) / int({divisor}u)")),
            each(&|a| (a as i32).wrapping_div(signed)),
            "{signed}"
        );
        assert_eq!(
            values(&format!("int({dividend}) % int({divisor}u)")),
            each(&|a| (a as i32).wrapping_rem(signed)),
            "{signed}"
        );
    }
}

#[test]
fn bits_follow_the_sign_of_their_type() {
    const U: i32 = (1 << 30) + 1;
    type Case = (&'static str, fn(i32) -> i32);
    let cases: [Case; 8] = [
        ("(n - 99) >> 3u", |n| (n - 99) >> 3),
        ("int(uint(n - 99) >> 3)", |n| ((n - 99) as u32 >> 3) as i32),
        ("u << (n & 31) | ~n ^ 5", |n| U << (n & 31) | !n ^ 5),
        ("int(0xFFFFFFFFu / uint(n + 1) + 4000000000u % uint(n + 7))", |n| {
            (u32::MAX / (n as u32 + 1)).wrapping_add(4_000_000_000 % (n as u32 + 7)) as i32
        }),
        ("int(max(uint(-n), 7u)) + int(uint(-n) < 9u)", |n| if n == 0 { 8 } else { -n }),
        ("floatBitsToInt(float(n))", |n| (n as f32).to_bits() as i32),
        ("int(packSnorm4x8(vec4(float(n - 128) / 127.0, 9, -9, 0)))", |n| {
            (n - 128).max(-127) & 0xFF | 0x81_7F00
        }),
        // From 2048 on halves are 2 apart, and a tie goes to the even one.
        ("int(packHalf2x16(vec2(2048 + n, 1e9)))", |n| 0x7C00_6800 + n / 2 + i32::from(n % 4 == 3)),
    ];
    for (expression, exact) in cases {
        assert_eq!(values(expression), (0..256).map(exact).collect::<Vec<_>>(), "{expression}");
    }
}

#[test]
fn division_by_zero_harms_no_other_pixel() {
    assert_eq!(values("600 / n + 0 * (u / (u - u)) + 0 * (1 / 0)")[1..4], [600, 300, 200]);
}

#[test]
fn integers_become_floats_wherever_a_float_is_needed() {
    let source = "#version 120
        struct S { float f; };
        float half_of(float x) { return x / 2; }
        void give(out int x) { x = 7; }
        void main() {
            int n = int(gl_TexCoord[0].x);
            float assigned, initialized = n, given, list[2] = float[](n, 1);
            assigned = n; assigned /= n - 1; assigned++;
            give(given);
            vec2 scaled = ivec2(n) * 0.5;
            gl_FragColor = vec4(assigned + initialized / 2, half_of(n) + given / 2 + scaled.y,
                S(n).f / 2 + list[0] / 2 + sqrt(n + 1), (n < 3.5 ? n : 0.5) / 2 + float(n == 3.0));
        }";
    assert_eq!(shade(source, |_| [3.0; 4])[0], Some([4.0, 6.5, 5.0, 2.5]));
}
