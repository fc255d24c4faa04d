//! A kernel's reads of a source.

use std::mem::offset_of;

use crate::builder::Builder;
use crate::graph::{Action, Home, Op};
use crate::source::{ROOM, SOURCE_WORDS, Source};
use crate::vector::Vector;

/// The bytes of one read.
const RECORD: usize = 16;

/// One of the sources that the kernel will be given.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    builder: &'a Builder,
    source: u8,
}

/// An offset for each lane. It can be read from until the next one is made, or control flow other than a choice comes.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    reader: Reader<'a>,
    offsets: Vector<'a>,
    stamp: u32,
}

impl Builder {
    pub fn source(&self, source: u8) -> Reader<'_> {
        self.with_graph(|graph| graph.reach.sources = graph.reach.sources.max(usize::from(source) + 1));
        Reader { builder: self, source }
    }
}

impl<'a> Reader<'a> {
    pub fn builder(self) -> &'a Builder {
        self.builder
    }

    pub fn word(self, index: usize) -> Vector<'a> {
        assert!(index < SOURCE_WORDS);
        self.field(offset_of!(Source, words) + 4 * index)
    }

    /// In bytes. An offset that leaves no room becomes the last that does.
    pub fn at(self, offsets: Vector<'a>) -> Places<'a> {
        let offsets = self.builder.apply(Op::Limit, &[offsets, self.field(offset_of!(Source, last))]);
        Places { reader: self, offsets, stamp: self.builder.set_offsets(offsets.value) }
    }

    fn field(self, offset: usize) -> Vector<'a> {
        let home = Home::Field((usize::from(self.source) * size_of::<Source>() + offset) as u16);
        Vector { builder: self.builder, value: self.builder.given(home, true) }
    }
}

impl<'a> Places<'a> {
    /// In each of the first `rows` rows, the four words from `skipped` bytes on.
    pub fn records(self, rows: u8, skipped: usize) -> Vec<[Vector<'a>; 4]> {
        let apply = |op, a, b| self.reader.builder.apply(op, &[a, b]);
        // In this order, an offset is loaded once for both rows.
        let [near, far] = [[0, 1], [2, 3]].map(|lanes| {
            let [even, odd] =
                lanes.map(|lane| Vec::from_iter((0..rows).map(|row| self.read(row, lane, skipped))));
            let zipped = |(even, odd)| [Op::ZipLow, Op::ZipHigh].map(|op| apply(op, even, odd));
            Vec::from_iter(even.into_iter().zip(odd).map(zipped))
        });
        let words = |(near, far): ([Vector<'a>; 2], [Vector<'a>; 2])| {
            std::array::from_fn(|i| apply(Op::Shuffle([0x44, 0xEE][i % 2]), near[i / 2], far[i / 2]))
        };
        near.into_iter().zip(far).map(words).collect()
    }

    /// For offsets that move on steadily from group to group, as those of a row of pixels mostly do.
    pub fn prefetch(self, rows: u8) {
        let Reader { builder, source } = self.reader;
        assert!(rows <= 2 && builder.has_offsets(self.stamp));
        builder.with_graph(|graph| graph.push(Action::Prefetch { source, rows }, None, &[]));
    }

    /// How far each offset lies past that of the first of its four lanes.
    pub fn distances(self) -> Vector<'a> {
        self.offsets.isub(self.reader.builder.apply(Op::Shuffle(0), &[self.offsets; 2]))
    }

    /// The first word of a record, with a quarter of the reads. It is right where `distances` are from 0 to 12.
    pub fn close_word(self, row: u8, skipped: usize) -> Vector<'a> {
        let picks = self.distances().pick_bytes([0; 4]).iadd(u32::from_le_bytes([0, 1, 2, 3]));
        self.reader.builder.apply(Op::PickBytes, &[self.read(row, 0, skipped), picks])
    }

    fn read(self, row: u8, lane: u8, skipped: usize) -> Vector<'a> {
        let Reader { builder, source } = self.reader;
        assert!(row < 2 && skipped + RECORD <= ROOM && builder.has_offsets(self.stamp));
        builder.compute(Action::Read { source, row, lane, skipped: skipped as u8 }, Home::Scratch, false, &[])
    }
}
