//! Past a limit, a shader gets a log that names it, even on a small stack.

use ferrogl_ir::limits::{LOOP_ITERATIONS, LOOP_NESTING, NESTING, SOURCE_BYTES};

use super::harness::{build, shade};

/// Empty if the shader links.
fn log(source: String) -> String {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(|| build(source).err().unwrap_or_default()).unwrap().join().unwrap()
}

fn in_main(body: &str) -> String {
    format!("void main() {{ float x = gl_TexCoord[0].x; {body} gl_FragColor = vec4(x); }}")
}

fn chain(count: usize, link: impl Fn(usize) -> String) -> String {
    (1..=count).map(link).collect()
}

fn nested_shaders(depth: usize) -> Vec<String> {
    let nest =
        |open: &str, core: &str, close: &str| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
    let calls = chain(depth, |n| format!("void f{n}() {{ f{}(); }}\n", n - 1));
    vec![
        in_main(&format!("x = {};", nest("(", "x", ")"))),
        in_main(&format!("x = {};", nest("- ", "x", ""))),
        in_main(&format!("x = {};", nest("sin(", "x", ")"))),
        in_main(&format!("x = {};", nest("", "x", " + x"))),
        in_main(&format!("x = {};", nest("x < 0.0 ? 1.0 : ", "x", ""))),
        in_main(&format!("vec2 v = vec2(x); x = {}.x;", nest("", "v", ".yx"))),
        in_main(&nest("x = ", "1.0;", "")),
        in_main(&nest("{", "x++;", "}")),
        in_main(&nest("if (x < 0.0) x++; else ", "x--;", "")),
        format!("#if {}\n#endif\n{}", nest("(", "1", ")"), in_main("")),
        format!("void f0() {{}} {calls} {}", in_main(&format!("f{depth}();"))),
    ]
}

#[test]
fn deep_nesting_works_up_to_the_limit() {
    for source in nested_shaders(500) {
        assert_eq!(log(source), "");
    }
    for source in nested_shaders(3 * NESTING as usize) {
        assert!(log(source).contains(&format!("more than {NESTING} levels")));
    }
}

#[test]
fn growth_is_cut_short() {
    let macros = chain(40, |n| format!("#define M{n} M{0} M{0}\n", n - 1));
    let calls = chain(40, |n| format!("float f{n}(float x) {{ return f{0}(f{0}(x)); }}\n", n - 1));
    let structs = chain(40, |n| format!("struct S{n} {{ S{} a; }};\n", n - 1));
    let arrays = chain(40, |n| format!("vec4 a{n}[8000]; x += a{n}[1].x;"));
    let cases = [
        (" ".repeat(SOURCE_BYTES + 1), "longer than"),
        (format!("#define M0\n{macros}M40"), "tokens"),
        (format!("#define D(x) x x\n{}1{}", "D(".repeat(40), ")".repeat(40)), "tokens"),
        (format!("#define P(x) x ## x\n#define D(x) P(x)\n{}a{}", "D(".repeat(40), ")".repeat(40)), "bytes"),
        (format!("float f0(float x) {{ return sin(x); }} {calls} {}", in_main("x = f40(x);")), "inlined"),
        (format!("struct S0 {{ float a; }}; {structs}"), "structures are nested"),
        (in_main("mat4 a[2000000000];"), "scalars"),
        (in_main(&arrays), "scalars"),
        (in_main(&format!("{} x++;", "while (x < 9.0) ".repeat(LOOP_NESTING + 1))), "loops are nested"),
        (format!("void f() {{ f(); }} {}", in_main("")), "recursion"),
    ];
    for (source, cause) in cases {
        let log = log(source);
        assert!(log.contains(cause), "{log} should mention {cause}");
    }
}

#[test]
fn endless_loops_are_cut_off() {
    let colors = shade(in_main("while (true) x++; for (int i = 0; i < 1000; i++) x++;"), |_| [0.0; 4]);
    assert_eq!(colors[0], Some([(LOOP_ITERATIONS + 1000) as f32; 4]));
}

#[test]
fn indices_out_of_range_stay_inside() {
    let source = "#version 120
        uniform float table[3] = float[](1, 2, 3);
        void main() {
            int i = int(gl_TexCoord[0].x);
            float small[3] = table, large[100], other[100];
            small[i] = 1.0; large[i] = 2.0;
            gl_FragColor = vec4(table[i], small[i], large[i], other[i]);
        }";
    let indices = [-1.0, 3.0, 100.0, 1e30, -1e30, f32::NAN, f32::INFINITY];
    for color in shade(source, |pixel| [indices[pixel % indices.len()]; 4]).into_iter().flatten() {
        assert!(color[..3].iter().all(|value| (1.0..=3.0).contains(value)) && color[3] == 0.0, "{color:?}");
    }
}
