//! Formats of blocks of 4 by 4 texels: S3TC, RGTC, and ETC2 with EAC.

mod blocks;
mod eac;
mod etc;
mod images;
mod rgtc;
mod s3tc;
mod strips;
#[cfg(test)]
mod tests;

pub use blocks::Compression;
