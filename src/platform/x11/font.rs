//! Turns the glyphs of a core X font into bitmaps, by having the server draw them.

use super::{Connection, XID};
use crate::platform::Glyph;
use std::ops::Range;
use x11_dl::xlib::{self, XChar2b, XCharStruct, XFontStruct};

/// How many glyphs share one pixmap, and so one round trip.
const BATCH: usize = 64;

/// One glyph for each code; a code that the font lacks has `None`. `None` if there is no such font.
pub fn glyphs(connection: &Connection, font: XID, codes: Range<i32>) -> Option<Vec<Option<Glyph>>> {
    let (xlib, display) = (connection.xlib?, connection.display);
    // SAFETY: the display is open; the description is Xlib's until it is freed.
    let metrics: Vec<_> = unsafe {
        let description = (xlib.XQueryFont)(display, font).as_mut()?;
        let metrics = codes.map(|code| Some((code, metrics(description, code)?))).collect();
        (xlib.XFreeFontInfo)(std::ptr::null_mut(), description, 1);
        metrics
    };
    Some(metrics.chunks(BATCH).flat_map(|batch| draw(connection, font, batch)).collect())
}

/// # Safety
/// `font` comes from `XQueryFont`.
unsafe fn metrics(font: &XFontStruct, code: i32) -> Option<XCharStruct> {
    let code = u32::from(u16::try_from(code).ok()?);
    let (row, column) = if font.max_byte1 == 0 { (0, code) } else { (code >> 8, code & 0xFF) };
    let columns = font.min_char_or_byte2..=font.max_char_or_byte2;
    if !(font.min_byte1..=font.max_byte1).contains(&row) || !columns.contains(&column) {
        return None;
    }
    if font.per_char.is_null() {
        return Some(font.max_bounds);
    }
    let index = (row - font.min_byte1) * (columns.end() - columns.start() + 1) + column - columns.start();
    // SAFETY: the table has an entry for each row and column in the font's ranges.
    let glyph = unsafe { *font.per_char.add(index as usize) };
    ([glyph.lbearing, glyph.rbearing, glyph.width, glyph.ascent, glyph.descent] != [0; 5]).then_some(glyph)
}

fn extent(glyph: &XCharStruct) -> (i32, i32) {
    (
        (i32::from(glyph.rbearing) - i32::from(glyph.lbearing)).max(0),
        (i32::from(glyph.ascent) + i32::from(glyph.descent)).max(0),
    )
}

/// Draws the glyphs one below another and reads them back.
fn draw(connection: &Connection, font: XID, batch: &[Option<(i32, XCharStruct)>]) -> Vec<Option<Glyph>> {
    let (Some(xlib), display) = (connection.xlib, connection.display) else { return Vec::new() };
    let extents = || batch.iter().flatten().map(|(_, glyph)| extent(glyph));
    let width = extents().map(|(width, _)| width).max().unwrap_or(0).max(1) as u32;
    let height = extents().map(|(_, height)| height).sum::<i32>().max(1) as u32;
    // SAFETY: the display is open; each resource is used between its creation and release, and
    // pixels are read only from inside an image that exists.
    unsafe {
        let pixmap = (xlib.XCreatePixmap)(display, (xlib.XDefaultRootWindow)(display), width, height, 1);
        let gc = (xlib.XCreateGC)(display, pixmap, 0, std::ptr::null_mut());
        (xlib.XFillRectangle)(display, pixmap, gc, 0, 0, width, height);
        (xlib.XSetForeground)(display, gc, 1);
        (xlib.XSetFont)(display, gc, font);
        let mut top = 0;
        for (code, glyph) in batch.iter().flatten() {
            let text = XChar2b { byte1: (code >> 8) as u8, byte2: *code as u8 };
            (xlib.XDrawString16)(
                display,
                pixmap,
                gc,
                -i32::from(glyph.lbearing),
                top + i32::from(glyph.ascent),
                &text,
                1,
            );
            top += extent(glyph).1;
        }
        let image = (xlib.XGetImage)(display, pixmap, 0, 0, width, height, 1, xlib::XYPixmap);
        let mut bottom = 0;
        let mut read = |glyph: &XCharStruct| {
            let size = extent(glyph);
            bottom += size.1;
            let origin = (-f32::from(glyph.lbearing), f32::from(glyph.descent));
            Glyph::new(size, origin, glyph.width.into(), |x, y| {
                !image.is_null() && (xlib.XGetPixel)(image, x, bottom - 1 - y) != 0
            })
        };
        let glyphs = batch.iter().map(|entry| entry.as_ref().map(|(_, glyph)| read(glyph))).collect();
        if !image.is_null() {
            (xlib.XDestroyImage)(image);
        }
        (xlib.XFreeGC)(display, gc);
        (xlib.XFreePixmap)(display, pixmap);
        glyphs
    }
}
