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

/// Whether `text` ends with the first byte of a pair in Shift-JIS, GBK or Big5, whose second may look like `\`.
pub fn ends_within_pair(text: &[u8]) -> bool {
    // A byte of ASCII ends a character in all of them.
    let run = &text[text.iter().rposition(u8::is_ascii).map_or(0, |last| last + 1)..];
    let leads_in_shift_jis = |byte: u8| matches!(byte, 0x81..=0x9F | 0xE0..=0xFC);
    run.len() % 2 == 1 || run.iter().fold(false, |within, &byte| !within && leads_in_shift_jis(byte))
}
