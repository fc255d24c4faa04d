//! Why a shader was refused, and where.

use std::fmt;

pub(crate) const OUT_OF_MEMORY: &str = "there is not enough memory";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The source string number, which only `#line` changes.
    pub string: u32,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}({})", self.string, self.line, self.column)
    }
}

/// Displays as lines of an info log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub position: Option<Position>,
    pub message: String,
    /// Those that were found after it.
    pub others: Vec<Error>,
    /// Warnings and advice that follow them all, each after a line end.
    pub remarks: String,
}

pub type Result<T> = std::result::Result<T, Box<Error>>;

impl Error {
    #[cold]
    pub fn new(position: impl Into<Option<Position>>, message: fmt::Arguments) -> Box<Self> {
        let (others, remarks) = Default::default();
        Box::new(Self { position: position.into(), message: message.to_string(), others, remarks })
    }

    /// Several errors as one. Running out of memory hides the others.
    pub fn join(mut earlier: Vec<Self>, last: Box<Self>) -> Box<Self> {
        if earlier.is_empty() || last.is_out_of_memory() {
            return last;
        }
        earlier.push(*last);
        let first = earlier.remove(0);
        Box::new(Self { others: earlier, ..first })
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.message == OUT_OF_MEMORY
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(position) = self.position {
            write!(f, "{position}: ")?;
        }
        write!(f, "error: {}", self.message)?;
        self.others.iter().try_for_each(|other| write!(f, "\n{other}"))?;
        f.write_str(&self.remarks)
    }
}

/// Returns an error at a position, or at `None` for one that concerns a whole program.
#[macro_export]
macro_rules! bail {
    ($position:expr, $($message:tt)*) => {
        return Err($crate::Error::new($position, format_args!($($message)*)))
    };
}
