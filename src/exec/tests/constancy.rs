//! A result does not depend on whether an operand is a constant, a uniform or a varying.

use ferrogl_arb as arb;
use ferrogl_ir::Stage;

use super::harness::{Random, bind, build, run};
use crate::executable::Executable;

/// No zero, which as a constant absorbs infinity and NaN.
const NUMBERS: [f32; 14] = [-3.0, -2.0, -1.0, -0.7, -0.1, 0.4545, 0.5, 1.0, 2.0, 2.2, 3.0, 7.0, 33.0, 257.0];

/// Equal as numbers, or both NaN.
fn agree(a: [f32; 4], b: [f32; 4]) -> bool {
    a.into_iter().zip(b).all(|(a, b)| a == b || a.is_nan() && b.is_nan())
}

/// Compares `expression` of `a`, `b` and `c` when all vary with when each is also a uniform or a constant.
fn check(expression: &str, operands: [f32; 3], kinds: [usize; 3]) {
    let [x, y, z] = operands;
    let result = |kinds: [usize; 3]| {
        let [a, b, c] = [0, 1, 2].map(|n| match kinds[n] {
            0 => format!("gl_TexCoord[0][{n}]"),
            1 => format!("u[{n}]"),
            _ => format!("({:?})", operands[n]),
        });
        let source = format!(
            "#version 130\n#define a {a}\n#define b {b}\n#define c {c}
            uniform vec3 u = vec3({x:?}, {y:?}, {z:?});
            void main() {{ gl_FragColor = vec4({expression}); }}"
        );
        let built = build(source).unwrap();
        run(&built.bind(&built.uniforms), |_| [x, y, z, 0.0])[0].unwrap()
    };
    let (varying, mixed) = (result([0; 3]), result(kinds));
    assert!(agree(varying, mixed), "{expression} of {operands:?}: {varying:?}, but {mixed:?} as {kinds:?}");
}

#[test]
fn of_built_in_functions() {
    let expressions = [
        "radians(a), degrees(a), sin(b), cos(c)",
        "tan(a), asin(b), acos(c), atan(a)",
        "sinh(a), cosh(b), tanh(c), atan(a, b)",
        "asinh(a), acosh(b), atanh(c), exp(a)",
        "log(a), log2(b), exp2(c), sqrt(a)",
        "inversesqrt(a), 1.0 / sqrt(b), a / b, mod(a, b)",
        "abs(a), sign(b), floor(c), ceil(a)",
        "fract(a), trunc(b), round(c), step(a, b)",
        "min(a, b), max(a, b), clamp(a, b, c), mix(a, b, c)",
        "smoothstep(a, b, c), length(vec2(a, b)), distance(a, c), dot(vec2(a, b), vec2(c, a))",
        "normalize(vec2(a, b)), reflect(vec2(a, b), vec2(c, b))",
        "refract(vec2(a, b), vec2(b, c), c), faceforward(vec2(a), vec2(b), vec2(c))",
        "cross(vec3(a, b, c), vec3(c, a, b)), -a * b - c",
        "int(a) / int(b), int(a) % int(b), int(c) >> int(a), uint(a)",
    ];
    let mut random = Random(3);
    for expression in expressions.repeat(40) {
        let operands = [(); 3].map(|()| NUMBERS[random.below(NUMBERS.len())]);
        check(expression, operands, [(); 3].map(|()| random.below(3)));
    }
}

#[test]
fn of_powers() {
    let with_zero = || NUMBERS.into_iter().chain([0.0]);
    for (base, exponent) in with_zero().flat_map(|base| with_zero().map(move |exponent| (base, exponent))) {
        for kinds in [[0, 1, 2], [2, 0, 1], [2, 2, 2]] {
            check("pow(a, b), pow(a, c), 0, 0", [base, exponent, exponent], kinds);
        }
        let source = format!(
            "!!ARBfp1.0 ATTRIB t = fragment.texcoord; PARAM k = {{{base}, {exponent}}}; OUTPUT o = result.color;
            POW o.x, t.x, t.y; POW o.y, t.x, k.y; POW o.z, k.x, t.y; POW o.w, k.x, k.y; END"
        );
        let code = arb::assemble(Stage::Fragment, source.as_bytes()).unwrap().code;
        let powers =
            run(&bind(&Executable::new(code).unwrap(), &[]), |_| [base, exponent, 0.0, 0.0])[0].unwrap();
        assert!(agree(powers, [powers[0]; 4]), "POW of {base} and {exponent}: {powers:?}");
    }
}

#[test]
fn of_a_divisor_whose_reciprocal_is_denormal() {
    check("a / b", [2f32.powi(127); 3], [0, 2, 0]);
}
