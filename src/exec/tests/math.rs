//! The built-in functions against double precision.

use super::harness::{PIXELS, shade};

fn sweep(expression: &str, from: f32, to: f32) -> Vec<(f64, f64)> {
    let x = |pixel: usize| from + (to - from) * pixel as f32 / (PIXELS - 1) as f32;
    let source = format!("void main() {{ float x = gl_TexCoord[0].x; gl_FragColor = vec4({expression}); }}");
    let colors = shade(source, |pixel| [x(pixel); 4]).into_iter().flatten();
    colors.enumerate().map(|(pixel, color)| (x(pixel).into(), color[0].into())).collect()
}

#[test]
fn functions_are_accurate() {
    type Case = (&'static str, f32, f32, fn(f64) -> f64);
    let cases: [Case; 15] = [
        ("sin(x)", -1000.0, 1000.0, f64::sin),
        ("cos(x)", -1000.0, 1000.0, f64::cos),
        ("tan(x)", -1.5, 1.5, f64::tan),
        ("asin(x)", -1.0, 1.0, f64::asin),
        ("acos(x)", -1.0, 1.0, f64::acos),
        ("atan(x)", -20.0, 20.0, f64::atan),
        ("atan(x, -2.0)", -20.0, 20.0, |x| x.atan2(-2.0)),
        ("exp(x)", -10.0, 10.0, f64::exp),
        ("log(x)", 0.01, 100.0, f64::ln),
        ("pow(x, 2.5)", 0.0, 4.0, |x| x.powf(2.5)),
        ("pow(x, 0.4545)", 0.0, 4.0, |x| x.powf(0.4545)),
        ("pow(x, 24.0)", 0.0, 1.1, |x| x.powi(24)),
        ("int(x)", -5.0, 5.0, f64::trunc),
        ("ceil(x)", -5.0, 5.0, f64::ceil),
        ("normalize(vec3(x, x + 1.0, x * x)).y", -5.0, 5.0, |x| (x + 1.0) / x.hypot(x + 1.0).hypot(x * x)),
    ];
    for (expression, from, to, exact) in cases {
        for (x, result) in sweep(expression, from, to) {
            assert!(
                (result - exact(x)).abs() <= 3e-6 * exact(x).abs().max(1.0),
                "{expression} at {x} gave {result}"
            );
        }
    }
}

#[test]
fn sines_of_any_size_are_accurate() {
    let source =
        "void main() { float x = gl_TexCoord[0].x; gl_FragColor = vec4(sin(x), cos(x), sin(-x), cos(-x)); }";
    for exponent in 0..127 {
        // Neighbours are of very different sizes, so that one vector takes both ways of reducing them.
        let x = |pixel: usize| {
            (1.0 + pixel as f32 / 257.0) * 2f32.powi(if pixel.is_multiple_of(5) { 3 } else { exponent })
        };
        for (pixel, color) in shade(source, |pixel| [x(pixel); 4]).into_iter().flatten().enumerate() {
            let (sine, cosine) = f64::from(x(pixel)).sin_cos();
            for (result, exact) in color.into_iter().zip([sine, cosine, -sine, cosine]) {
                assert!((f64::from(result) - exact).abs() < 4e-6, "{result} is not {exact}, at {}", x(pixel));
            }
        }
    }
}

#[test]
fn steps_and_known_signs_change_no_result() {
    let source = "#version 130
        void main() {
            float x = gl_TexCoord[0].x, y = gl_TexCoord[0].y;
            uint bits = uint(int(y));
            gl_FragColor = vec4(mix(x, y, step(1.0, x)), step(1.0, x) * y, abs(x * x) + abs(x * y), float(bits >> 8) - float(bits));
        }";
    let colors = shade(source, |pixel| [pixel as f32 / 2.0, -256.0, 0.0, 0.0]);
    let difference = 16_777_215.0 - 4_294_967_040.0;
    assert_eq!(
        [colors[1], colors[4]],
        [[0.5, 0.0, 128.25, difference], [-256.0, -256.0, 516.0, difference]].map(Some)
    );
}

#[test]
fn right_angles_and_whole_powers_are_exact() {
    let source = "#version 120
        uniform float none = 0.0, quarter = 1.5707964;
        void main() { gl_FragColor = vec4(cos(none), sin(none), sin(quarter), pow(10.0, 2.0)); }";
    assert_eq!(shade(source, |_| [0.0; 4])[0], Some([1.0, 0.0, 1.0, 100.0]));
}

#[test]
fn noise_has_the_specified_statistics() {
    for point in
        ["x", "vec2(x, x * 0.7)", "vec3(x, -x * 0.7, x * 0.3)", "vec4(x, x * 0.7, x * 0.3, -x * 0.9)"]
    {
        let noise = format!("noise1({point})");
        let values: Vec<_> = (0..8)
            .flat_map(|n| sweep(&noise, n as f32 * 97.0, n as f32 * 97.0 + 96.0))
            .map(|pair| pair.1)
            .collect();
        assert!(values.iter().all(|value| value.abs() <= 1.0));
        assert!(
            values.iter().any(|&value| value > 0.6) && values.iter().any(|&value| value < -0.6),
            "{noise}"
        );
        assert!((values.iter().sum::<f64>() / values.len() as f64).abs() < 0.05, "{noise}");
        assert!(
            sweep(&noise, -1.0, 1.5).windows(2).all(|pair| (pair[0].1 - pair[1].1).abs() < 0.08),
            "{noise}"
        );
    }
}

#[test]
fn derivatives_are_differences_within_quads() {
    let source = "void main() { float x = gl_TexCoord[0].x; gl_FragColor = vec4(dFdx(x), dFdy(x), fwidth(x), dFdx(1.0)); }";
    let colors = shade(source, |pixel| [3.0 * (pixel % 4) as f32 - 5.0 * (pixel / 4 % 4) as f32; 4]);
    assert!(colors.iter().all(|&color| color == Some([3.0, -5.0, 8.0, 0.0])));
}

#[test]
fn min_and_max_pass_over_nan() {
    let source = "void main() {
        float x = gl_TexCoord[0].x, nan = gl_TexCoord[0].y, y = gl_TexCoord[0].z;
        gl_FragColor = vec4(min(x, nan), max(nan, y), clamp(nan, 0.25, 1.0), clamp(y, nan, x));
    }";
    assert_eq!(shade(source, |_| [2.0, f32::NAN, 3.0, 0.0])[0], Some([2.0, 3.0, 0.25, 2.0]));
    let chains = "void main() {
        vec4 v = gl_TexCoord[0];
        gl_FragColor = vec4(min(min(v.y, v.w), v.x), max(v.z, max(v.w, v.y)), max(min(v.x, v.z), v.y), min(v.w, max(v.x, v.z)));
    }";
    assert_eq!(shade(chains, |_| [2.0, f32::NAN, 3.0, f32::NAN])[0], Some([2.0, 3.0, 2.0, 3.0]));
}

#[test]
fn a_negative_base_has_whole_powers_and_no_others() {
    let source = "void main() { gl_FragColor = vec4(pow(gl_TexCoord[0].x, gl_TexCoord[0].y)); }";
    // Neighbours take different ways.
    let exponents = [0.0, 1.0, 2.0, 3.0, 0.4545, 2.2, -0.5, -1.0, -2.0, 255.0, 256.0, 257.0, 300.0];
    let operands = |pixel: usize| [-0.8 - pixel as f32 / 700.0, exponents[pixel % exponents.len()], 0.0, 0.0];
    for (pixel, color) in shade(source, operands).into_iter().flatten().enumerate() {
        let [base, exponent, ..] = operands(pixel).map(f64::from);
        let exact = if exponent.fract() == 0.0 { base.powf(exponent) } else { 0.0 };
        let power = f64::from(color[0]);
        assert!((power - exact).abs() <= 5e-5 * exact.abs(), "pow({base}, {exponent}) gave {power}");
    }
}

#[test]
fn a_negative_number_has_no_logarithm() {
    for (x, result) in sweep("log(x)", -9.0, -0.1).into_iter().chain(sweep("log2(x)", -4.0, -0.5)) {
        assert!(result.is_nan(), "{result} at {x}");
    }
    for gamma in ["exp(log(x) / 2.2)", "pow(sqrt(x), 2.2)"] {
        assert!(sweep(gamma, -9.0, -0.1).iter().all(|pair| pair.1 == 0.0), "{gamma}");
    }
}
