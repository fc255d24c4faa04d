//! The characters of a device context's font, as bitmaps and as outlines.

use super::Result;
use super::canvas::Layout;
use crate::platform::Glyph;
use lyon_tessellation::math::{Point, point};
use lyon_tessellation::path::iterator::PathIterator;
use lyon_tessellation::path::{Path, PathEvent};
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{
    ERROR_INVALID_DATA, ERROR_INVALID_HANDLE, ERROR_NOT_ENOUGH_MEMORY, SIZE,
};
use windows_sys::Win32::Globalization::{CP_ACP, MultiByteToWideChar};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::Graphics::OpenGL::{GLYPHMETRICSFLOAT, POINTFLOAT};

/// The UTF-16 code of a character of the system's code page.
pub fn widen(code: u32) -> u16 {
    let (byte, mut wide) = (code as u8, code as u16);
    if code < 256 {
        // SAFETY: there is one byte to read and room for one code.
        unsafe { MultiByteToWideChar(CP_ACP, 0, &byte, 1, &mut wide, 1) };
    }
    wide
}

/// Has GDI draw the character, which works for raster fonts too, and keeps the box around its ink.
pub fn bitmap(dc: HDC, code: u16) -> Result<Glyph> {
    let (mut metrics, mut extent) = (TEXTMETRICW::default(), SIZE::default());
    // SAFETY: each result has room, and the text is one code long.
    if unsafe {
        GetTextMetricsW(dc, &mut metrics) == 0 || GetTextExtentPoint32W(dc, &code, 1, &mut extent) == 0
    } {
        return Err(ERROR_INVALID_HANDLE);
    }
    // Italics and accents reach beyond the character's cell.
    let (margin, baseline) = (metrics.tmHeight, metrics.tmHeight + metrics.tmAscent);
    let (width, height) = (extent.cx + 2 * margin, 3 * margin);
    // SAFETY: as above. The font stays the program's: our device context only borrows it.
    let draw = |canvas| unsafe {
        SelectObject(canvas, GetCurrentObject(dc, OBJ_FONT as u32));
        SetTextColor(canvas, 0xFF_FFFF);
        SetBkMode(canvas, TRANSPARENT as i32);
        SetTextAlign(canvas, TA_BASELINE);
        TextOutW(canvas, margin, baseline, &code, 1) != 0
    };
    let bits = Layout::new((width as u32, height as u32), 1, [0u32, 0xFF_FFFF])
        .capture(draw)
        .ok_or(ERROR_NOT_ENOUGH_MEMORY)?;
    let is_set = |x: i32, y: i32| {
        bits[y as usize * (bits.len() / height as usize) + x as usize / 8] & 0x80 >> (x % 8) != 0
    };
    let span = |length: i32, has_ink: &dyn Fn(i32) -> bool| {
        (0..length)
            .find(|&at| has_ink(at))
            .zip((0..length).rfind(|&at| has_ink(at)))
            .map_or((0, 0), |(first, last)| (first, last + 1))
    };
    let (left, right) = span(width, &|x| (0..height).any(|y| is_set(x, y)));
    let (top, bottom) = span(height, &|y| (left..right).any(|x| is_set(x, y)));
    let origin = ((margin - left) as f32, (bottom - baseline) as f32);
    Ok(Glyph::new((right - left, bottom - top), origin, extent.cx as f32, |x, y| {
        is_set(left + x, bottom - 1 - y)
    }))
}

/// A character in a square whose side is the font's em.
pub struct Outline {
    pub metrics: GLYPHMETRICSFLOAT,
    /// Closed, and clockwise around the ink.
    pub contours: Vec<Vec<[f32; 2]>>,
    /// Counter-clockwise.
    pub triangles: Vec<[[f32; 2]; 3]>,
}

/// `deviation` is how far a segment may stray from its curve; zero stands for one design unit.
pub fn outline(dc: HDC, code: u16, deviation: f32) -> Result<Outline> {
    let (metrics, data, em) = native_outline(dc, code).ok_or(ERROR_INVALID_DATA)?;
    let path = parse(&data).ok_or(ERROR_INVALID_DATA)?;
    let tolerance = (deviation * em).max(1.0);
    let scaled = |point: Point| [point.x / em, point.y / em];

    let mut contours: Vec<Vec<_>> = Vec::new();
    for event in path.iter().flattened(tolerance) {
        match (event, contours.last_mut()) {
            (PathEvent::Begin { at }, _) => contours.push(vec![scaled(at)]),
            (PathEvent::Line { to, .. }, Some(contour)) => contour.push(scaled(to)),
            _ => {}
        }
    }
    let mut mesh = VertexBuffers::<_, u32>::new();
    let mut builder = BuffersBuilder::new(&mut mesh, |vertex: FillVertex| scaled(vertex.position()));
    let options = FillOptions::non_zero().with_tolerance(tolerance);
    FillTessellator::new()
        .tessellate(path.iter().flattened(tolerance), &options, &mut builder)
        .map_err(|_| ERROR_INVALID_DATA)?;
    let triangles = mesh.indices.as_chunks().0.iter().map(|corners| {
        let [a, b, c]: [[f32; 2]; 3] = corners.map(|index| mesh.vertices[index as usize]);
        if (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0]) { [a, c, b] } else { [a, b, c] }
    });
    let metrics = GLYPHMETRICSFLOAT {
        gmfBlackBoxX: metrics.gmBlackBoxX as f32 / em,
        gmfBlackBoxY: metrics.gmBlackBoxY as f32 / em,
        gmfptGlyphOrigin: POINTFLOAT {
            x: metrics.gmptGlyphOrigin.x as f32 / em,
            y: metrics.gmptGlyphOrigin.y as f32 / em,
        },
        gmfCellIncX: f32::from(metrics.gmCellIncX) / em,
        gmfCellIncY: f32::from(metrics.gmCellIncY) / em,
    };
    Ok(Outline { metrics, contours, triangles: triangles.collect() })
}

/// GDI's description of the character at the font's design size, and that size.
fn native_outline(dc: HDC, code: u16) -> Option<(GLYPHMETRICS, Vec<u8>, f32)> {
    let (one, zero) = (FIXED { fract: 0, value: 1 }, FIXED::default());
    let identity = MAT2 { eM11: one, eM12: zero, eM21: zero, eM22: one };
    let (mut face, mut font, mut metrics) =
        (OUTLINETEXTMETRICW::default(), LOGFONTW::default(), GLYPHMETRICS::default());
    // SAFETY: each result is passed with its size, and the program's font is selected again at the end.
    unsafe {
        let selected = GetCurrentObject(dc, OBJ_FONT as u32);
        if GetOutlineTextMetricsW(dc, size_of_val(&face) as u32, &mut face) == 0
            || GetObjectW(selected, size_of_val(&font) as i32, (&raw mut font).cast()) == 0
        {
            return None;
        }
        let large =
            CreateFontIndirectW(&LOGFONTW { lfHeight: -(face.otmEMSquare as i32), lfWidth: 0, ..font });
        SelectObject(dc, large);
        let mut ask = |size, buffer| {
            GetGlyphOutlineW(
                dc,
                code.into(),
                GGO_NATIVE | GGO_UNHINTED,
                &mut metrics,
                size,
                buffer,
                &identity,
            )
        };
        let size = ask(0, null_mut());
        let mut data = (size != GDI_ERROR as u32).then(|| vec![0u8; size as usize]);
        data.iter_mut()
            .filter(|data| !data.is_empty())
            .for_each(|data| _ = ask(size, data.as_mut_ptr().cast()));
        SelectObject(dc, selected);
        DeleteObject(large);
        data.map(|data| (metrics, data, face.otmEMSquare as f32))
    }
}

/// Each contour is its length, its type and a first point, then runs of lines or quadratic splines.
fn parse(data: &[u8]) -> Option<Path> {
    let words: Vec<i32> = data.as_chunks().0.iter().map(|&bytes| i32::from_le_bytes(bytes)).collect();
    let at = |&[x, y]: &[i32; 2]| point(x as f32 / 65536.0, y as f32 / 65536.0);
    let (mut builder, mut rest) = (Path::builder(), &words[..]);
    while let [length, _, x, y, ..] = *rest {
        let mut runs = rest.split_off(..length as usize / 4)?.get(4..)?;
        builder.begin(at(&[x, y]));
        while let Some(&header) = runs.split_off_first() {
            let points: Vec<_> =
                runs.split_off(..2 * (header as u32 >> 16) as usize)?.as_chunks().0.iter().map(at).collect();
            if header & 0xFFFF == TT_PRIM_LINE as i32 {
                points.iter().for_each(|&to| _ = builder.line_to(to));
                continue;
            }
            // Between two control points, the curve passes through their middle.
            for (index, pair) in points.windows(2).enumerate() {
                builder.quadratic_bezier_to(
                    pair[0],
                    if index + 2 == points.len() { pair[1] } else { pair[0].lerp(pair[1], 0.5) },
                );
            }
        }
        builder.close();
    }
    Some(builder.build())
}
