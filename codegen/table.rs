//! Parses the command tables in `commands/`.
//!
//! A row is `Names(parameters) facts => call save => call`; all but the names may be left out, and
//! an indented line continues the row above. Braces in the names multiply out: `Fog{f,i}{,v}`.
//! An alias in the registry (`glFogCoordfEXT`) follows its command unless it has a row of its own.
//!
//! The call is a method of `Context`, written with anything that `crate::gl` exports; `N` is the
//! first digit in the command's name. The default is the name in snake case with every parameter.
//! It returns the command's result, or a `GlResult` of it: `bool` stands for `GLboolean`, and
//! `usize` for a pointer or a `GLsync`.
//!
//! | Parameter | The call sees |
//! |---|---|
//! | `x` | The scalar |
//! | `..v` | The remaining scalars, or the vector behind the last pointer, as `[T; n]` |
//! | `p: [length]` | `&[T]` or `&mut [T]` (`u8` for `void` and `GLchar`); null is an error |
//! | `p: [length]?` | The same in an `Option` |
//! | `p: out` | `Out<T>`: results of a length that the method knows; null discards them |
//! | `p: value` | Nothing: the call returns `GlResult<Value>`, which is converted and stored |
//! | `p: client` | `ClientPtr` or `ClientPtrMut`: an address, or an offset into a buffer object |
//! | `p: memory` | `Option<ClientMemory>` or `Option<ClientMemoryMut>`: never an offset |
//! | `p: kept client`, `p: kept memory` | The same, which the context may keep for later commands |
//! | `p: str`, `p: str[length]` | `&[u8]`, up to the NUL if there is no length or a negative one |
//! | `p: strings[count, lengths]` | `&[&[u8]]`; declare `lengths: raw` |
//! | `p: callback` | `Option<DebugCallback>` |
//!
//! | Fact | Meaning |
//! |---|---|
//! | `now` | Never compiled into a list. Implied by a result or an output parameter |
//! | `inside` | Legal between `glBegin` and `glEnd` |
//! | `batched` | Pending immediate-mode vertices are not drawn first; the method sees to that |
//! | `bits` | It does no floating-point arithmetic, so the host's mode need not be read, which takes 5 ns |
//! | `vertex` | `inside` and `batched`, on the fast path; a list calls the method's `save_` twin |
//! | `fail=X` | The result after an error, if not zero |
//!
//! A list records a command with copies of its slices. A command that must do more, such as unpack
//! pixels, names a `save` call, which returns `GlResult` and calls `Context::record`.
//! `save_*` stands for the command's own call, with `save_` before the method's name.

#[derive(Clone, PartialEq)]
pub enum View {
    Scalar,
    Rest,
    Slice { length: String, optional: bool },
    Out,
    Value,
    Client { is_kept: bool, may_be_offset: bool },
    Text { length: String },
    Strings { arguments: String },
    Callback,
    Raw,
}

#[derive(Clone)]
pub struct Row {
    pub name: String,
    pub parameters: Option<Vec<(String, View)>>,
    pub facts: Vec<String>,
    pub call: Option<String>,
    pub save: Option<String>,
}

impl Row {
    pub fn is(&self, fact: &str) -> bool {
        self.facts.iter().any(|known| known == fact)
    }
}

/// The lines of a data file, without comments and blanks.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
}

pub fn parse(text: &str) -> Vec<Row> {
    let mut joined: Vec<String> = Vec::new();
    for line in lines(text) {
        match joined.last_mut() {
            Some(row) if line.starts_with(' ') => *row += &format!(" {}", line.trim()),
            _ => joined.push(line.to_string()),
        }
    }
    joined.iter().flat_map(|line| parse_row(line)).collect()
}

fn split<'a>(text: &'a str, separator: &str) -> (&'a str, Option<String>) {
    text.split_once(separator).map_or((text, None), |(head, tail)| (head, Some(tail.trim().to_string())))
}

fn parse_row(line: &str) -> Vec<Row> {
    let (rest, save) = split(line, " save =>");
    let (head, call) = split(rest, "=>");
    let (names, parameters, facts) = match (head.find('('), head.rfind(')')) {
        (Some(open), Some(close)) => {
            let parameters = split_commas(&head[open + 1..close]).into_iter().map(parameter).collect();
            (&head[..open], Some(parameters), &head[close + 1..])
        }
        _ => head.split_once(' ').map_or((head, None, ""), |(names, facts)| (names, None, facts)),
    };
    let facts: Vec<String> = facts.split_whitespace().map(String::from).collect();
    for fact in &facts {
        let known = ["now", "inside", "batched", "bits", "vertex"].contains(&fact.as_str());
        assert!(known || fact.starts_with("fail="), "unknown fact `{fact}` in: {line}");
    }
    let row = Row { name: String::new(), parameters, facts, call, save };
    expand(names.trim()).into_iter().map(|name| Row { name: format!("gl{name}"), ..row.clone() }).collect()
}

fn split_commas(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let at_top_level = |letter| {
        depth += i32::from(matches!(letter, '(' | '[')) - i32::from(matches!(letter, ')' | ']'));
        letter == ',' && depth == 0
    };
    text.split(at_top_level).map(str::trim).filter(|part| !part.is_empty()).collect()
}

fn parameter(text: &str) -> (String, View) {
    if let Some(name) = text.strip_prefix("..") {
        return (name.to_string(), View::Rest);
    }
    let (name, view) = split(text, ":");
    let view = view.unwrap_or_default();
    let (kind, bracketed) = split(&view, "[");
    let inner = bracketed.map(|inner| inner[..inner.rfind(']').expect("a closing bracket")].to_string());
    let view = match (kind, inner) {
        ("", None) => View::Scalar,
        ("", Some(length)) => View::Slice { length, optional: view.ends_with('?') },
        ("out", None) => View::Out,
        ("value", None) => View::Value,
        ("client" | "memory" | "kept client" | "kept memory", None) => {
            View::Client { is_kept: kind.starts_with("kept"), may_be_offset: kind.ends_with("client") }
        }
        ("callback", None) => View::Callback,
        ("raw", None) => View::Raw,
        ("str", length) => View::Text { length: length.unwrap_or("-1".into()) },
        ("strings", Some(arguments)) => View::Strings { arguments },
        _ => panic!("unknown parameter form `{text}`"),
    };
    (name.trim().to_string(), view)
}

fn expand(pattern: &str) -> Vec<String> {
    let Some((head, rest)) = pattern.split_once('{') else { return vec![pattern.to_string()] };
    let (choices, tail) = rest.split_once('}').expect("a closing brace");
    choices.split(',').flat_map(|choice| expand(&format!("{head}{choice}{tail}"))).collect()
}
