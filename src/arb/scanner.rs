//! The tokens of an assembly program, read on demand.

use ferrogl_ir::Position;
use ferrogl_ir::encoding::BYTE_ORDER_MARK;

#[derive(Clone, Debug)]
pub struct Error {
    /// In bytes.
    pub offset: usize,
    pub cause: ferrogl_ir::Error,
}

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    source: &'a [u8],
    /// Where the next token starts.
    pub offset: usize,
}

fn in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| from + text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits(0);
    // Two points are the range operator.
    if text[end..].starts_with(b".") && !text[end..].starts_with(b"..") {
        end = digits(end + 1);
    }
    match text[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a [u8], offset: usize) -> Self {
        let mut scanner = Self { source, offset };
        scanner.skip_blanks();
        scanner
    }

    fn skip_blanks(&mut self) {
        let mut in_comment = false;
        while let Some(&byte) = self.source.get(self.offset) {
            in_comment = (in_comment || byte == b'#') && byte != b'\n' && byte != b'\r';
            self.offset += match byte {
                _ if in_comment => 1,
                b' ' | b'\t'..=b'\r' => 1,
                0xEF if self.source[self.offset..].starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len(),
                _ => break,
            };
        }
    }

    /// Empty at the end of the source, and at a byte outside ASCII.
    pub fn peek(&self) -> &'a str {
        let rest = &self.source[self.offset..];
        let length = match rest {
            [] => 0,
            [b'1'..=b'3', b'D', ..] | [b'.', b'.', ..] => 2,
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number_length(rest),
            _ => rest.iter().take_while(|&&byte| in_word(byte)).count().max(1),
        };
        str::from_utf8(&rest[..length]).unwrap_or_default()
    }

    pub fn advance(&mut self) -> &'a str {
        let token = self.peek();
        self.offset += token.len();
        self.skip_blanks();
        token
    }

    pub fn accept(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.accept(token) { Ok(()) } else { self.unexpected(&format!("`{token}`")) }
    }

    /// Takes a point and one of these words if they come next, and says which.
    pub fn accept_member(&mut self, words: &[&str]) -> Option<usize> {
        let mut ahead = *self;
        let word = ahead.accept(".").then(|| ahead.advance())?;
        words.iter().position(|&known| known == word).inspect(|_| *self = ahead)
    }

    pub fn member(&mut self, words: &[&str]) -> Result<usize> {
        match self.accept_member(words) {
            Some(position) => Ok(position),
            None => self.expect(".").and_then(|()| self.unexpected(&format!("one of {}", words.join(", ")))),
        }
    }

    pub fn at_number(&self) -> bool {
        self.peek().trim_start_matches('.').starts_with(|first: char| first.is_ascii_digit())
    }

    pub fn at_word(&self) -> bool {
        self.peek().bytes().next().is_some_and(in_word) && !self.at_number()
    }

    /// True for a minus.
    pub fn sign(&mut self) -> bool {
        !self.accept("+") && self.accept("-")
    }

    pub fn signed_number(&mut self) -> Result<f32> {
        let sign = if self.sign() { -1.0 } else { 1.0 };
        match self.peek().parse::<f32>() {
            Ok(number) if self.at_number() => {
                self.advance();
                Ok(sign * number)
            }
            _ => self.unexpected("a number"),
        }
    }

    pub fn integer_below(&mut self, limit: usize) -> Result<usize> {
        match self.peek().parse() {
            Ok(number) if number < limit => {
                self.advance();
                Ok(number)
            }
            _ => self.unexpected(&format!("a whole number below {limit}")),
        }
    }

    pub fn index(&mut self, limit: usize) -> Result<u8> {
        self.expect("[")?;
        let index = self.integer_below(limit)?;
        self.expect("]").map(|()| index as u8)
    }

    /// Zero if there is none.
    pub fn optional_index(&mut self, limit: usize) -> Result<u8> {
        if self.peek() == "[" { self.index(limit) } else { Ok(0) }
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        match self.peek() {
            "" | "\0" if self.source[self.offset..].iter().all(|&byte| byte == 0) => {
                self.fail(format!("expected {wanted}, found the end of the program"))
            }
            "" => self.fail("characters outside ASCII may appear only in comments"),
            found => self.fail(format!("expected {wanted}, found `{}`", found.escape_debug())),
        }
    }

    /// An error at the next token.
    pub fn fail<T>(&self, message: impl Into<String>) -> Result<T> {
        let before = &self.source[..self.offset];
        let ends_line = |&(index, &byte): &(usize, &u8)| {
            byte == b'\n' || byte == b'\r' && before.get(index + 1) != Some(&b'\n')
        };
        let line_ends = || before.iter().enumerate().filter(ends_line);
        let column = self.offset - line_ends().next_back().map_or(0, |(index, _)| index + 1);
        let position =
            Position { string: 0, line: line_ends().count() as u32 + 1, column: column as u32 + 1 };
        Err(Error {
            offset: self.offset,
            cause: *ferrogl_ir::Error::new(position, format_args!("{}", message.into())),
        })
    }
}
