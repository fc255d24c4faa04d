//! `switch`, with every kind of jump inside it.

use super::harness::shade;

/// What the shader below computes.
fn model(n: i32, rounds: i32) -> i32 {
    let mut sum = 0;
    for i in 0..rounds {
        let label = (n + i) % 7;
        if label == 0 {
            continue;
        }
        sum += match label {
            1 if n > 100 => 1,
            1 => 1 + 2 + 4,
            2 => 4,
            3 if n % 3 == 0 => return -sum,
            3 => 8 * (n % 2 + 1),
            4 if n & 8 == 0 => 64,
            4 => continue,
            6 => 256,
            _ => 128 + 256,
        } + 1000;
    }
    sum
}

#[test]
fn jumps_leave_what_they_name() {
    for rounds in ["3", "9", "n % 11"] {
        let source = format!(
            "#version 130
            int f(int n) {{
                int sum = 0;
                for (int i = 0; i < {rounds}; i++) {{
                    switch ((n + i) % 7) {{
                    case 0: continue;
                    case 1: sum += 1; if (n > 100) break; sum += 2;
                    case 2: {{ sum += 4; break; }}
                    case 3:
                        if (n % 3 == 0) return -sum;
                        for (int j = 0; j < 9; j++) {{ sum += 8; if (j == n % 2) break; }}
                        break;
                    case 4:
                        switch (uint(n) & 8u) {{ case 0u: break; default: continue; }}
                        sum += 64;
                        break;
                    default: sum += 128;
                    case 6: sum += 256;
                    }}
                    sum += 1000;
                }}
                return sum;
            }}
            void main() {{ gl_FragColor = vec4(f(int(gl_TexCoord[0].x))); }}"
        );
        for (color, n) in shade(source, |pixel| [pixel as f32; 4]).into_iter().zip(0..) {
            assert_eq!(color, Some([model(n, rounds.parse().unwrap_or(n % 11)) as f32; 4]), "{rounds}, {n}");
        }
    }
}
