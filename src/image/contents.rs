//! An image's pixels, and the work on them that is put off until they are needed.

use std::ops::Range;
use std::sync::Arc;

use crate::{OutOfMemory, Pixels, Rect, Texel, Threads};

/// The side of a tile. Its colour and depth together fit the first-level cache.
pub const TILE: usize = 64;

/// What is known of a tile.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mark {
    #[default]
    Drawn,
    /// It has been cleared to this, which memory does not hold yet.
    Cleared(Texel),
    /// Memory holds this throughout, so clearing to the same again takes nothing.
    Filled(Texel),
}

impl Mark {
    /// Stands for filling the tile with `value`.
    #[inline(always)]
    pub fn clear_to(&mut self, value: Texel) {
        if *self != Self::Filled(value) {
            *self = Self::Cleared(value);
        }
    }

    #[inline(always)]
    pub fn value(self) -> Option<Texel> {
        match self {
            Self::Drawn => None,
            Self::Cleared(value) | Self::Filled(value) => Some(value),
        }
    }
}

/// Writes every pixel.
pub(crate) type Source = Box<dyn FnOnce(&mut Pixels) + Send + Sync>;

pub struct Contents {
    pub(crate) pixels: Arc<Pixels>,
    /// What is to replace the pixels before they are next used.
    pub(crate) source: Option<Source>,
    /// For each tile of each layer. Empty if all are drawn.
    marks: Vec<Mark>,
    may_have_cleared: bool,
    /// What has changed since `Pixels::wrap_edges`, so that a small edit of a large texture stays cheap.
    unwrapped: Option<Region>,
    /// The pixels that a snapshot kept when the last pass began, and where they differ by now. A program that
    /// samples its own target goes back and forth between the two, and copies only what it draws.
    former: Option<(Arc<Pixels>, Region)>,
}

/// Whole rows, in some layers. It may reach past the image.
#[derive(Clone)]
pub(crate) struct Region {
    rows: Range<u32>,
    layers: Range<u32>,
}

impl Region {
    pub const ALL: Self = Self { rows: 0..u32::MAX, layers: 0..u32::MAX };

    pub fn new(rect: Rect, layers: Range<u32>) -> Self {
        Self { rows: rect.bottom.max(0) as u32..rect.top.max(0) as u32, layers }
    }

    fn hull(self, other: Self) -> Self {
        let hull = |a: Range<u32>, b: Range<u32>| a.start.min(b.start)..a.end.max(b.end);
        Self { rows: hull(self.rows, other.rows), layers: hull(self.layers, other.layers) }
    }
}

/// Tiles across and up.
pub fn tile_counts(width: u32, height: u32) -> [usize; 2] {
    [width, height].map(|side| (side as usize).div_ceil(TILE))
}

pub fn tile_rect(column: usize, row: usize) -> Rect {
    Rect::new((column * TILE) as i32, (row * TILE) as i32, TILE as u32, TILE as u32)
}

impl Contents {
    pub(crate) fn new(pixels: Pixels) -> Self {
        let (source, marks, may_have_cleared, former) = Default::default();
        Self {
            pixels: Arc::new(pixels),
            source,
            marks,
            may_have_cleared,
            unwrapped: Some(Region::ALL),
            former,
        }
    }

    pub fn pixels(&self) -> &Pixels {
        &self.pixels
    }

    /// Must come before any other use.
    #[inline]
    pub(crate) fn take_from_source(&mut self) {
        if let Some(pixels) = (self.source.is_some() || !self.pixels.is_zeroed())
            .then(|| Arc::get_mut(&mut self.pixels))
            .flatten()
        {
            pixels.zero_reserved();
            self.source.take().into_iter().for_each(|source| source(pixels));
        }
    }

    /// For a caller that replaces every pixel. If a snapshot has them, `new` makes others.
    pub(crate) fn discard(
        &mut self,
        new: impl FnOnce() -> Result<Pixels, OutOfMemory>,
    ) -> Result<(), OutOfMemory> {
        if self.is_shared() {
            self.pixels = Arc::new(new()?);
        }
        (self.source, self.former, self.unwrapped) = (None, None, Some(Region::ALL));
        self.marks.clear();
        Ok(())
    }

    pub fn snapshot(&mut self, rect: Rect) -> Arc<Pixels> {
        // Without the memory for a copy, the pixels from before the clear are the best there is.
        let _ = self.fill_cleared(rect, |_| true);
        Arc::clone(&self.pixels)
    }

    pub(crate) fn snapshot_to_sample(&mut self) -> Arc<Pixels> {
        let _ = self.fill_cleared(Rect::EVERYTHING, |_| true);
        if let Some(region) = self.unwrapped.clone()
            && !self.pixels.is_vast()
            && let Ok(pixels) = self.unshare(region.clone())
        {
            pixels.wrap_edges(region.rows, region.layers);
            self.unwrapped = None;
        }
        Arc::clone(&self.pixels)
    }

    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.pixels) > 1
    }

    /// The value that a tile has throughout, whatever memory holds.
    pub fn cleared(&self, tile: usize) -> Option<Texel> {
        self.marks.get(tile)?.value()
    }

    fn unshare(&mut self, changed: Region) -> Result<&mut Pixels, OutOfMemory> {
        if self.is_shared() {
            self.pixels = Arc::new(self.pixels.try_clone()?);
        }
        if let Some((_, differing)) = &mut self.former {
            *differing = differing.clone().hull(changed.clone());
        }
        self.unwrapped = self.unwrapped.take().into_iter().chain([changed]).reduce(Region::hull);
        Arc::get_mut(&mut self.pixels).ok_or(OutOfMemory)
    }

    /// The pixels and each tile's mark, to render into the rows of `rect`.
    pub fn open(&mut self, rect: Rect) -> Result<(&mut Pixels, &mut [Mark]), OutOfMemory> {
        let ([across, up], layers) =
            (tile_counts(self.pixels.width(), self.pixels.height()), self.pixels.layers());
        let (former, changed) = (self.former.take(), Region::new(rect, 0..layers));
        if self.is_shared() {
            let spare = former.and_then(|(pixels, differing)| Some((Arc::into_inner(pixels)?, differing)));
            let copy = match spare {
                Some((mut pixels, Region { rows, layers })) => {
                    pixels.copy_rows(&self.pixels, rows, layers);
                    pixels
                }
                None => self.pixels.try_clone()?,
            };
            self.former = Some((std::mem::replace(&mut self.pixels, Arc::new(copy)), changed.clone()));
        }
        self.marks.resize(across * up * layers as usize, Mark::Drawn);
        self.may_have_cleared = true;
        self.unshare(changed)?;
        Ok((Arc::get_mut(&mut self.pixels).ok_or(OutOfMemory)?, &mut self.marks))
    }

    /// For changing `rect` in some layers. Of the tiles that it touches, only those that are `kept` are brought up to date.
    pub(crate) fn change(
        &mut self,
        rect: Rect,
        layers: Range<u32>,
        kept: impl Fn(Rect) -> bool,
    ) -> Result<&mut Pixels, OutOfMemory> {
        self.unshare(Region::new(rect, layers))?;
        self.fill_cleared(rect, kept)?;
        self.tiles(rect).for_each(|tile| self.marks[tile] = Mark::Drawn);
        Arc::get_mut(&mut self.pixels).ok_or(OutOfMemory)
    }

    fn whole(&self) -> Rect {
        Rect::new(0, 0, self.pixels.width(), self.pixels.height())
    }

    /// The columns and rows of the tiles that `rect` touches, if they have marks.
    fn touched(&self, rect: Rect) -> [Range<usize>; 2] {
        let rect = rect.intersect(self.whole());
        if self.marks.is_empty() || rect.is_empty() {
            return [0..0, 0..0];
        }
        let [right, top] = tile_counts(rect.right as u32, rect.top as u32);
        [rect.left as usize / TILE..right, rect.bottom as usize / TILE..top]
    }

    /// The same tiles' numbers, in every layer.
    fn tiles(&self, rect: Rect) -> impl Iterator<Item = usize> + use<> {
        let ([columns, rows], [across, up]) =
            (self.touched(rect), tile_counts(self.pixels.width(), self.pixels.height()));
        let layers = 0..if rows.is_empty() { 0 } else { self.pixels.layers() as usize };
        let rows = layers.flat_map(move |layer| layer * up + rows.start..layer * up + rows.end);
        rows.flat_map(move |row| row * across + columns.start..row * across + columns.end)
    }

    /// Writes out the cleared tiles that `rect` touches, if they are `wanted`. All then count as filled.
    fn fill_cleared(&mut self, rect: Rect, wanted: impl Fn(Rect) -> bool) -> Result<(), OutOfMemory> {
        if !self.may_have_cleared {
            return Ok(());
        }
        let (whole, [columns, rows]) = (self.whole(), self.touched(rect));
        let [across, up] = tile_counts(whole.width(), whole.height());
        let area = |tile: usize| tile_rect(tile % across, tile / across % up).intersect(whole);
        let is_due = |&tile: &usize| matches!(self.marks[tile], Mark::Cleared(_)) && wanted(area(tile));
        let due: Vec<_> = self.tiles(rect).filter(is_due).collect();
        if !due.is_empty() {
            let lines = (rows.start * TILE) as u32..(rows.end * TILE) as u32;
            self.unshare(Region { rows: lines, layers: Region::ALL.layers })?;
            let (pixels, marks) = (Arc::get_mut(&mut self.pixels).ok_or(OutOfMemory)?, &self.marks);
            let is_neighbour =
                |&a: &usize, &b: &usize| a + 1 == b && b % across != columns.start && marks[a] == marks[b];
            let runs = due.chunk_by(is_neighbour).map(|run| {
                let rect = Rect { right: area(run[run.len() - 1]).right, ..area(run[0]) };
                (run[0] / across, rect, marks[run[0]].value().unwrap_or_default())
            });
            fill(pixels, &runs.collect::<Vec<_>>(), up);
            due.into_iter().for_each(|tile| {
                self.marks[tile] = self.marks[tile].value().map_or(Mark::Drawn, Mark::Filled)
            });
        }
        self.may_have_cleared = !rect.contains(whole);
        Ok(())
    }
}

/// Each run of tiles comes with its row of tiles, counted through all layers, and they come in that order.
fn fill(pixels: &mut Pixels, runs: &[(usize, Rect, Texel)], up: usize) {
    let (size, width) = (pixels.format().size(), pixels.width());
    for runs in runs.chunk_by(|a, b| a.0 / up == b.0 / up) {
        let (layer, bottom, top) = (runs[0].0 / up, runs[0].1.bottom, runs[runs.len() - 1].1.top);
        let lines =
            pixels.view_mut().crop([0, bottom as u32, layer as u32], [width, (top - bottom) as u32, 1]);
        lines.for_each_costly_row(&Threads, 1, |y, _, line| {
            let y = bottom + y as i32;
            let runs = &runs[runs.partition_point(|run| run.1.top <= y)..];
            for &(_, Rect { left, right, .. }, value) in runs.iter().take_while(|run| run.1.bottom <= y) {
                size.fill(&mut line[left as usize * size.bytes()..right as usize * size.bytes()], value);
            }
        });
    }
}
