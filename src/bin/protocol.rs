//! What the library tells the launcher over a Unix socket. The launcher answers every message.

/// Holds the socket's path. Private to a launcher and the library of the same release.
pub const SOCKET_VARIABLE: &str = "FERROGL_LAUNCHER";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    ContextCreated,
    /// So many bytes of text follow: what was asked for in vain, and what there is.
    Refused {
        length: u32,
    },
    Frame {
        width: u32,
        height: u32,
        evidence: Evidence,
    },
}

/// Why a picture is taken for a frame, from the weakest reason to the strongest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// The first that a hidden window shows. Toolkits clear each new window so.
    #[default]
    FirstHidden,
    Flushed,
    /// Read back, by a program that has a window on the screen to show its frames in.
    ReadBesideWindow,
    Read,
    Shown,
}

#[derive(Clone, Copy)]
pub enum Reply {
    Continue,
    NoMoreFrames,
    /// The frame follows as native-endian `0xAARRGGBB`, top row first, and is answered in turn.
    SendPixels,
    /// The user asked for no more frames than this.
    Exit,
}

impl Evidence {
    /// Whether its frame belongs to the same series as one before it.
    pub fn continues(self, earlier: Self) -> bool {
        self == earlier || (earlier, self) == (Self::FirstHidden, Self::Shown)
    }
}

impl Message {
    pub const SIZE: usize = 12;

    pub fn encode(self) -> [u8; Self::SIZE] {
        let words = match self {
            Self::ContextCreated => [0, 0, 0],
            Self::Refused { length } => [1, length, 0],
            Self::Frame { width, height, evidence } => [2 + evidence as u32, width, height],
        };
        std::array::from_fn(|i| words[i / 4].to_le_bytes()[i % 4])
    }

    pub fn decode(bytes: [u8; Self::SIZE]) -> Option<Self> {
        let word = |i: usize| u32::from_le_bytes(bytes.as_chunks().0[i]);
        match word(0) {
            0 => Some(Self::ContextCreated),
            1 => Some(Self::Refused { length: word(1) }),
            kind => [
                Evidence::FirstHidden,
                Evidence::Flushed,
                Evidence::ReadBesideWindow,
                Evidence::Read,
                Evidence::Shown,
            ]
            .get(kind as usize - 2)
            .map(|&evidence| Self::Frame { width: word(1), height: word(2), evidence }),
        }
    }
}

impl Reply {
    pub fn decode(byte: u8) -> Self {
        [Self::NoMoreFrames, Self::SendPixels, Self::Exit]
            .into_iter()
            .find(|&reply| reply as u8 == byte)
            .unwrap_or(Self::Continue)
    }
}
