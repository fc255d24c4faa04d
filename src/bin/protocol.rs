//! What the library tells the launcher over a Unix socket. The launcher answers every message.

/// Holds the socket's path. Private to a launcher and the library of the same release.
pub const SOCKET_VARIABLE: &str = "FERROGL_LAUNCHER";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    ContextCreated,
    VersionRefused(Refused),
    Frame { width: u32, height: u32 },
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

/// Two versions of OpenGL, each major and then minor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refused {
    pub asked: [u16; 2],
    pub highest: [u16; 2],
}

impl Refused {
    pub fn texts(self) -> [String; 2] {
        [self.asked, self.highest].map(|[major, minor]| format!("{major}.{minor}"))
    }
}

impl Message {
    pub const SIZE: usize = 12;

    pub fn encode(self) -> [u8; Self::SIZE] {
        let word = |[major, minor]: [u16; 2]| u32::from(major) << 16 | u32::from(minor);
        let words = match self {
            Self::ContextCreated => [0, 0, 0],
            Self::VersionRefused(Refused { asked, highest }) => [1, word(asked), word(highest)],
            Self::Frame { width, height } => [2, width, height],
        };
        std::array::from_fn(|i| words[i / 4].to_le_bytes()[i % 4])
    }

    pub fn decode(bytes: [u8; Self::SIZE]) -> Option<Self> {
        let word = |i: usize| u32::from_le_bytes(bytes.as_chunks().0[i]);
        let version = |i: usize| [(word(i) >> 16) as u16, word(i) as u16];
        match word(0) {
            0 => Some(Self::ContextCreated),
            1 => Some(Self::VersionRefused(Refused { asked: version(1), highest: version(2) })),
            2 => Some(Self::Frame { width: word(1), height: word(2) }),
            _ => None,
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
