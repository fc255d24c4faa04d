//! Source text as editors save it, and the logs that it gets.

use ferrogl_arb as arb;
use ferrogl_ir::{Stage, always_validate};

use super::harness::{bind, build, run, shade};
use crate::executable::Executable;

const GLSL: &str = "#version 120\n// note\n#define HALF(x) \\\n ((x) * 0.5)\nvoid main() { /* note */\n gl_FragColor = vec4(HALF(3.0), __LINE__, 1e-1, 1);\n}\n";
const ASSEMBLY: &str = "!!ARBfp1.0\n# note\nMUL result.color, {3, 12, .2, 2}, 0.5;\nEND\n";

/// Comments whose last byte is that of a backslash.
const ENDING_IN_5C: [&[u8]; 6] = [
    b"\x95\x5C",                 // Shift-JIS: 表
    b"\x83\x5C\x8A\xBF\x8F\x5C", // Shift-JIS: ソ漢十
    b"\xB1\x95\x5C",             // Shift-JIS: ｱ表
    b"\xD6\xD0\xD5\x5C",         // GBK: 中誠
    b"\xA6\xA8\xA5\x5C",         // Big5: 成功
    b"\x81\x30\x81\x30\xB3\x5C", // GB18030, after a character of four bytes
];

fn variants(text: &str) -> Vec<Vec<u8>> {
    let latin1 = text.replace("note", "é").chars().map(|letter| letter as u8).collect();
    let texts = [
        text.into(),
        format!("\u{FEFF}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("note", "größe 大"),
        text.trim_end().into(),
        format!("{text}\0"),
        format!("{text}\x1A"),
    ];
    let commented = |comment: &[u8], line_end| {
        let text = text.replace('\n', line_end);
        text.split("note").map(str::as_bytes).collect::<Vec<_>>().join(comment)
    };
    let paired = ENDING_IN_5C.iter().flat_map(|comment| ["\n", "\r\n"].map(|end| commented(comment, end)));
    texts.map(String::into_bytes).into_iter().chain([latin1]).chain(paired).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    for source in variants(GLSL) {
        assert_eq!(shade(source, |_| [0.0; 4])[0], Some([1.5, 6.0, 0.1, 1.0]));
    }
    for source in variants(ASSEMBLY) {
        always_validate();
        let bound =
            bind(&Executable::new(arb::assemble(Stage::Fragment, &source).unwrap().code).unwrap(), &[]);
        assert_eq!(run(&bound, |_| [0.0; 4])[0], Some([1.5, 6.0, 0.1, 1.0]));
    }
}

#[test]
fn every_way_of_saving_gives_the_same_log() {
    for source in variants(&GLSL.replace("1e-1", "tenth")) {
        assert_eq!(build(source).err().unwrap(), "0:6(43): error: `tenth` is not declared");
    }
    for source in variants(&ASSEMBLY.replace("0.5", "half")) {
        let error = arb::assemble(Stage::Fragment, &source).err().unwrap();
        assert_eq!(error.cause.to_string(), "0:3(35): error: expected a declared name, found `half`");
        assert!(source[error.offset..].starts_with(b"half"));
    }
}

#[test]
fn a_real_backslash_continues_a_comment_in_any_encoding() {
    for comment in [b"note", "大".as_bytes(), "é".as_bytes(), b"\x95\x5C", b"\x8A\xBF", b"\xE9 "] {
        let source = [b"void main() { gl_FragColor = vec4(1); // ", comment, b"\\\n discard;\n}"].concat();
        assert_eq!(shade(source, |_| [0.0; 4])[0], Some([1.0; 4]), "{comment:02X?}");
    }
}

#[test]
fn line_ends_may_have_been_converted_twice() {
    assert_eq!(shade(GLSL.replace('\n', "\r\r\n"), |_| [0.0; 4])[0], Some([1.5, 6.0, 0.1, 1.0]));
}

#[test]
fn blanks_and_comments_may_precede_the_header_of_assembly() {
    for (stage, header) in [(Stage::Vertex, "!!ARBvp1.0"), (Stage::Fragment, "!!ARBfp1.0")] {
        for before in ["\n", " \t", "\r\n\r\n  ", "# licence\n", "\u{FEFF}\n", "# a\r\u{FEFF}"] {
            let assemble = |text: &str| arb::assemble(stage, format!("{before}{text}").as_bytes());
            assert_eq!(
                assemble(&format!("{header} MOV result.color, 1; END")).unwrap().usage.instructions,
                1
            );
            let error = assemble(&format!("x{header} END")).err().unwrap();
            assert_eq!((error.offset, error.cause.message.contains(header)), (before.len(), true));
        }
    }
}

#[test]
fn a_log_has_every_error_once() {
    let source = "#version 130
        #pointless
        unknown a, b;
        float f(float x) { return y; }
        void main() {
            vec2 v = 1;
            if (missing > 0) { v.z = 1.0; } else break;
            for (int i = 0; i < v; i++) { v += a + y + f(b); continue; }
            gl_FragColor = v
        }";
    let log = build(source).err().unwrap();
    let lines: Vec<_> =
        log.lines().map(|line| line[2..line.find('(').unwrap()].parse::<u32>().unwrap()).collect();
    assert_eq!(lines, [2, 3, 4, 6, 7, 7, 7, 8, 9], "{log}");
}

#[test]
fn sizes_that_only_indices_imply_are_limited() {
    let log = |text: &str| build(format!("#version 150\n{text}")).err().unwrap();
    assert!(log("struct Vast { vec4 v[65535]; }; Vast list[]; void main() { list[0]; }").contains("32768"));
    assert!(log("in B { float a[]; } b[]; void main() { b[32767].a[32767]; }").contains("more than"));
}

#[test]
fn utf16_is_named() {
    for (mark, bytes) in
        ["", "\u{FEFF}"].into_iter().flat_map(|mark| [u16::to_le_bytes, u16::to_be_bytes].map(|f| (mark, f)))
    {
        let encode = |text| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        assert!(build(encode(GLSL)).err().unwrap().contains("UTF-16"));
        assert!(
            arb::assemble(Stage::Fragment, &encode(ASSEMBLY)).err().unwrap().cause.message.contains("UTF-16")
        );
    }
}

#[test]
fn macros_expand_as_in_c() {
    let source = "
        #define JOIN(a, b) a ## b
        #define TWICE(f, x) f(f(x))
        #define NEXT(x) (x + 1)
        #define self self
        #if defined JOIN && !defined(MISSING) && (0 && 1 / 0) == 0 && NEXT(2) == 3
        float self = JOIN(1, 2.5);
        #else
        #error wrong branch
        #endif
        #line 40
        void main() { gl_FragColor = vec4(self, TWICE(NEXT, 1), __LINE__, __VERSION__); }";
    assert_eq!(shade(source, |_| [0.0; 4])[0], Some([12.5, 3.0, 41.0, 110.0]));
}

#[test]
fn any_prefix_of_a_program_is_handled() {
    for end in 0..GLSL.len() - 2 {
        assert!(build(&GLSL[..end]).is_err());
    }
    for end in 0..ASSEMBLY.len() - 2 {
        assert!(arb::assemble(Stage::Fragment, &ASSEMBLY.as_bytes()[..end]).is_err());
    }
}
