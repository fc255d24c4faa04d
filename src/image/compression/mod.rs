//! The block formats of EXT_texture_compression_s3tc.

mod blocks;
mod decode;
mod images;
#[cfg(test)]
mod tests;

pub use blocks::Compression;
