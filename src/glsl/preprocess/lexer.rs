//! Source bytes to lines of tokens, without comments.

use std::cell::LazyCell;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use ferrogl_ir::Headroom;
use ferrogl_ir::encoding::{BYTE_ORDER_MARK, UTF16_MESSAGE, ends_within_pair, is_utf16};
use ferrogl_ir::limits::SOURCE_BYTES;
use ferrogl_ir::{Position, Result, bail};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Symbol,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    pub position: Position,
    pub after_space: bool,
    /// Named a macro within that macro's own expansion, and so is never expanded.
    pub inert: bool,
}

impl Token {
    pub fn new(kind: Kind, text: &str, position: Position) -> Self {
        Self { kind, text: text.into(), position, after_space: true, inert: false }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

const LONG_SYMBOLS: [&str; 22] = [
    "<<=", ">>=", "++", "--", "<=", ">=", "==", "!=", "&&", "||", "^^", "+=", "-=", "*=", "/=", "%=", "&=",
    "|=", "^=", "<<", ">>", "##",
];

/// Where a backslash joins two lines.
#[derive(Clone, Copy, PartialEq)]
pub enum Continuation {
    Everywhere,
    OutsideComments,
}

/// Gives every line the ending `\n`, and joins continued lines without renumbering those after them.
pub fn normalize(source: &[u8], continuation: Continuation) -> Result<Vec<u8>> {
    let start = Position { string: 0, line: 1, column: 1 };
    if source.len() > SOURCE_BYTES {
        bail!(start, "the source is longer than {SOURCE_BYTES} bytes");
    }
    // A line is read before its tokens are counted, and each byte may be one.
    Headroom::default().cover(source.len() / 2)?;
    if is_utf16(source) {
        bail!(start, "{UTF16_MESSAGE}");
    }
    let mut text = Vec::with_capacity(source.len() + 1);
    let (mut rest, mut joined) = (source, 0);
    let is_utf8 = LazyCell::new(|| str::from_utf8(source).is_ok());
    let continues = |before: &[u8]| {
        let line = || before.rsplit(|byte| matches!(byte, b'\r' | b'\n')).next().unwrap_or_default();
        (!ends_within_pair(before) || *is_utf8)
            && (continuation == Continuation::Everywhere || !line().windows(2).any(|pair| pair == b"//"))
    };
    loop {
        let (continued, line) = match rest {
            [b'\\', b'\r' | b'\n', ..] if continues(&source[..source.len() - rest.len()]) => {
                (true, &rest[1..])
            }
            _ => (false, rest),
        };
        rest = match line {
            // The first is CRLF that has been converted to CRLF once more.
            [b'\r', b'\r', b'\n', after @ ..]
            | [b'\r', b'\n', after @ ..]
            | [b'\n', b'\r', after @ ..]
            | [b'\r' | b'\n', after @ ..] => {
                joined += 1;
                if !continued {
                    text.resize(text.len() + std::mem::take(&mut joined), b'\n');
                }
                after
            }
            _ => {
                let Some((&byte, after)) = rest.split_first() else { break };
                text.push(byte);
                after
            }
        };
    }
    text.push(b'\n');
    Ok(text)
}

/// The kind and length of the token that `text` starts with.
pub fn classify(text: &[u8]) -> (Kind, usize) {
    let in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    match text {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let hexadecimal = matches!(text, [b'0', b'x' | b'X', ..]);
            let continues = |pair: &&[u8]| match pair {
                [b'e' | b'E', b'+' | b'-'] => !hexadecimal,
                _ => in_word(pair[1]) || pair[1] == b'.',
            };
            (Kind::Number, 1 + text.windows(2).take_while(continues).count())
        }
        [first, ..] if in_word(*first) => {
            (Kind::Word, text.iter().take_while(|&&byte| in_word(byte)).count())
        }
        [0x80..=0xFF, ..] => (Kind::Symbol, text.iter().take_while(|byte| !byte.is_ascii()).count()),
        [_, b'=' | b'+' | b'-' | b'&' | b'|' | b'^' | b'<' | b'>' | b'#', ..] => {
            let long = LONG_SYMBOLS.iter().find(|symbol| text.starts_with(symbol.as_bytes()));
            (Kind::Symbol, long.map_or(1, |symbol| symbol.len()))
        }
        _ => (Kind::Symbol, 1),
    }
}

pub struct Lexer<'a> {
    rest: &'a [u8],
    /// Of the next byte.
    pub position: Position,
    spellings: FxHashSet<Rc<str>>,
}

impl<'a> Lexer<'a> {
    /// `text` comes from `normalize`.
    pub fn new(text: &'a [u8]) -> Self {
        Self {
            rest: text,
            position: Position { string: 0, line: 1, column: 1 },
            spellings: FxHashSet::with_capacity_and_hasher(100, FxBuildHasher),
        }
    }

    pub fn at_end(&self) -> bool {
        self.rest.is_empty()
    }

    fn advance(&mut self, length: usize) {
        let (passed, rest) = self.rest.split_at(length);
        for &byte in passed {
            self.position.column += 1;
            if byte == b'\n' {
                self.position.line = self.position.line.wrapping_add(1);
                self.position.column = 1;
            }
        }
        self.rest = rest;
    }

    /// The next token, or `None` on passing the end of a line.
    pub fn next_in_line(&mut self) -> Result<Option<Token>> {
        let mut after_space = false;
        loop {
            match self.rest {
                [] => return Ok(None),
                [b'\n', ..] => {
                    self.advance(1);
                    return Ok(None);
                }
                // DOS ends a file with 0x1A.
                [b' ' | b'\t' | 0x0B | 0x0C | 0x1A | 0, ..] => self.advance(1),
                [b'/', b'/', ..] => self.advance(self.rest.iter().take_while(|&&byte| byte != b'\n').count()),
                [b'/', b'*', comment @ ..] => match comment.windows(2).position(|pair| pair == b"*/") {
                    Some(length) => self.advance(length + 4),
                    None => bail!(self.position, "this comment is never closed"),
                },
                // Each of the strings that make up the source may come from a file of its own.
                rest if rest.starts_with(BYTE_ORDER_MARK) => self.rest = &rest[BYTE_ORDER_MARK.len()..],
                _ => break,
            }
            after_space = true;
        }
        let (kind, length) = classify(self.rest);
        let spelling = String::from_utf8_lossy(&self.rest[..length]);
        let text = self.spellings.get(&*spelling).cloned().unwrap_or_else(|| {
            let text: Rc<str> = spelling.into();
            self.spellings.insert(text.clone());
            text
        });
        let token = Token { kind, text, position: self.position, after_space, inert: false };
        self.advance(length);
        Ok(Some(token))
    }
}

/// The value of a decimal, octal or hexadecimal literal.
pub fn integer(text: &str) -> Option<u64> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&text[2..], 16).ok(),
        [b'0', ..] => u64::from_str_radix(text, 8).ok(),
        _ => text.parse().ok(),
    }
}
