//! How editors save source text.

pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
pub const UTF16_MESSAGE: &str = "the source is encoded as UTF-16; save it as UTF-8 or ASCII";

/// By its byte-order mark, or by the zero bytes between its first characters.
pub fn is_utf16(source: &[u8]) -> bool {
    matches!(
        source,
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..]
    )
}
