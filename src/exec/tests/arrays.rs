//! Tables are built once, and arrays are copied only where that can be seen.

use ferrogl_ir::Instruction;

use super::harness::{PIXELS, build, shade};

const LENGTH: usize = 200;

fn program(globals: &str, body: &str, result: &str) -> String {
    let list = (0..LENGTH).map(|n| format!("{}.0", 3 * n)).collect::<Vec<_>>().join(", ");
    let assignments: String = (0..LENGTH).map(|n| format!("a[{n}] = three * {n}.0;")).collect();
    format!(
        "#version 120
        #define N {LENGTH}
        #define LIST float[]({list})
        #define ASSIGNMENTS {assignments}
        uniform float three = 3.0;
        float at(float list[N], int i) {{ return list[i]; }}
        {globals}
        void main() {{ int n = int(gl_TexCoord[0].x); {body} gl_FragColor = vec4({result}); }}"
    )
}

/// Checks the result for each `n`, and counts the instructions that each invocation runs.
fn check(source: &str, expected: impl Fn(f32) -> f32) -> (usize, usize) {
    let colors = shade(source, |pixel| [(pixel % LENGTH) as f32; 4]);
    for (pixel, color) in (0..PIXELS).zip(colors) {
        assert_eq!(color, Some([expected((pixel % LENGTH) as f32); 4]), "pixel {pixel}: {source}");
    }
    let code = build(source).unwrap().code;
    let stores =
        code.instructions.iter().filter(|instruction| matches!(instruction, Instruction::Store { .. }));
    (code.uniform.iter().filter(|&&is_uniform| !is_uniform).count(), stores.count())
}

#[test]
fn a_table_is_one_look_up_however_it_is_declared() {
    let cases = [
        ("const float a[N] = LIST;", ""),
        ("uniform float a[N] = LIST;", ""),
        ("float a[N] = LIST;", ""),
        ("", "float a[N] = LIST;"),
        ("uniform float u[N] = LIST;", "float a[N]; a = u;"),
        ("float a[N];", "ASSIGNMENTS"),
        ("float a[N]; void fill() { ASSIGNMENTS }", "fill();"),
        ("void fill(out float a[N]) { ASSIGNMENTS }", "float a[N]; fill(a);"),
        ("float[N] make() { return LIST; }", "float a[N] = make();"),
        ("", "float a[N]; for (int i = 0; i < N; i++) a[i] = three * float(i);"),
        ("", "float a[N]; int i = 0; while (i < N) { a[i] = three > 0.0 ? 3.0 * float(i) : 0.0; i++; }"),
        (
            "",
            "float a[N]; for (int i = 0; i < 2; i++) for (int j = 0; j < 100; j++) a[100 * i + j] = 300 * i + 3 * j;",
        ),
        ("void fill(out float b[N]) { for (int i = 0; i < N; i++) b[i] = 3 * i; }", "float a[N]; fill(a);"),
    ];
    for ((globals, body), result) in cases.into_iter().flat_map(|case| [(case, "a[n]"), (case, "at(a, n)")]) {
        // The input, its conversion and the look-up.
        assert_eq!(check(&program(globals, body, result), |n| 3.0 * n), (3, 0), "{globals} {body} {result}");
    }
}

#[test]
fn an_array_is_lent_to_a_function_that_cannot_tell() {
    let globals = "void add(inout float list[N], int i, float x) { list[i] += x; }
        float twice(float list[N], int i) { return at(list, i) + at(list, i); }
        struct Pair { float first[N], second[N]; };";
    let body = "float a[N]; a[n] = 1.0; add(a, n, 2.0); add(a, n, 4.0);";
    assert_eq!(check(&program(globals, body, "twice(a, n)"), |_| 14.0).1, 3);
    let body = "Pair p; add(p.second, n, 2.0); add(p.first, n, 1.0);";
    assert_eq!(check(&program(globals, body, "twice(p.second, n) - at(p.first, n)"), |_| 3.0).1, 2);
}

#[test]
fn an_array_is_copied_for_a_function_that_can_tell() {
    let cases = [
        (
            "float f(float list[N], int i) { list[i] = 5.0; return list[i]; }",
            "float x = f(a, n); x += a[n];",
            6.0,
        ),
        ("float f(float list[N], int i) { a[i] = 5.0; return list[i]; }", "float x = f(a, n);", 1.0),
        (
            "float f(inout float list[N], int i) { list[i] = 5.0; return a[i]; }",
            "float x = f(a, n); x += a[n];",
            6.0,
        ),
        (
            "float f(float b[N], out float c[N], int i) { c[i] = 5.0; return b[i]; }",
            "float x = f(a, a, n); x += a[n];",
            6.0,
        ),
        ("int spoil(int i) { a[i] = 5.0; return i; }", "float x = at(a, spoil(n));", 1.0),
        ("", "float x = at(a, int(a[n] = float(n)));", 1.0),
        ("void f(out float list[N]) {}", "if (n < 0) f(a); float x = a[n]; f(a); x += a[n];", 1.0),
    ];
    for (function, body, expected) in cases {
        check(&program(&format!("float a[N]; {function}"), &format!("a[n] = 1.0; {body}"), "x"), |_| {
            expected
        });
    }
}

#[test]
fn a_table_that_an_invocation_changes_is_its_own() {
    check(&program("float a[N] = LIST;", "if (n < 100) a[n] = 1.0;", "a[n]"), |n| {
        if n < 100.0 { 1.0 } else { 3.0 * n }
    });
    check(&program("float a[N] = LIST;", "a[7] = float(n);", "a[n]"), |n| if n == 7.0 { n } else { 3.0 * n });
    let copies = "float a[N], b[N], c[N], d[N]; a[n] = 2.0; b = a; c = b; d = c;";
    check(&program("", copies, "a[n] + b[n] + c[n] + d[n]"), |_| 8.0);
}
