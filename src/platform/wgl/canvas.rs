//! Shows frames through GDI.

use crate::platform::frame::{Frame, Size};
use crate::platform::surface::Output;
use ferrogl_render::Shown;
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::UI::WindowsAndMessaging::GetClientRect;

/// What a device context draws on. GDI and USER check these handles, so a stale one only makes calls fail.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Window(usize),
    /// A memory device context, with whatever bitmap it has selected.
    Bitmap(usize),
}

impl Target {
    pub fn of(dc: HDC) -> Option<Self> {
        // SAFETY: both take any handle.
        let (kind, window) = unsafe { (GetObjectType(dc), WindowFromDC(dc)) };
        if kind == OBJ_MEMDC as u32 {
            Some(Self::Bitmap(dc as usize))
        } else {
            (!window.is_null()).then_some(Self::Window(window as usize))
        }
    }

    /// `None` if it is gone.
    pub fn size(self) -> Option<Size> {
        let (mut rect, mut bitmap) = (RECT::default(), BITMAP::default());
        // SAFETY: each result has room for what is written to it.
        unsafe {
            match self {
                Self::Window(window) => (GetClientRect(window as HWND, &mut rect) != 0)
                    .then_some((rect.right as u32, rect.bottom as u32)),
                Self::Bitmap(dc) => {
                    let written = GetObjectW(
                        GetCurrentObject(dc as HDC, OBJ_BITMAP as u32),
                        size_of::<BITMAP>() as i32,
                        (&raw mut bitmap).cast(),
                    );
                    (written != 0).then_some((bitmap.bmWidth as u32, bitmap.bmHeight.unsigned_abs()))
                }
            }
        }
    }

    /// A window's device context is fetched each time, because programs release theirs.
    fn with_dc(self, draw: impl FnOnce(HDC)) {
        match self {
            Self::Bitmap(dc) => in_pixels(dc as HDC, draw),
            // SAFETY: the device context is released after its use.
            Self::Window(window) => unsafe {
                let dc = GetDC(window as HWND);
                in_pixels(dc, draw);
                ReleaseDC(window as HWND, dc);
            },
        }
    }
}

/// Sets aside the transformation and the clipping that the program gave a device context: they do not apply to GL.
fn in_pixels<T>(dc: HDC, draw: impl FnOnce(HDC) -> T) -> T {
    // SAFETY: these take handles and numbers, and null for the results that are not wanted.
    unsafe {
        let saved = SaveDC(dc);
        // A window that is mirrored for right-to-left text has a layout.
        if GetLayout(dc) != 0 {
            SetLayout(dc, 0);
        }
        SetGraphicsMode(dc, GM_ADVANCED);
        ModifyWorldTransform(dc, std::ptr::null(), MWT_IDENTITY);
        SetMapMode(dc, MM_TEXT);
        SetViewportOrgEx(dc, 0, 0, null_mut());
        SetWindowOrgEx(dc, 0, 0, null_mut());
        SelectClipRgn(dc, null_mut());
        let result = draw(dc);
        RestoreDC(dc, saved);
        result
    }
}

/// The description of a top-down bitmap, with room for its colour table.
#[repr(C)]
pub struct Layout<Colors> {
    header: BITMAPINFOHEADER,
    colors: Colors,
}

impl<Colors> Layout<Colors> {
    pub fn new((width, height): Size, bits: u16, colors: Colors) -> Self {
        let (size, height) = (size_of::<BITMAPINFOHEADER>() as u32, -(height as i32));
        let header = BITMAPINFOHEADER {
            biSize: size,
            biWidth: width as i32,
            biHeight: height,
            biPlanes: 1,
            biBitCount: bits,
            ..Default::default()
        };
        Self { header, colors }
    }

    fn as_ptr(&self) -> *const BITMAPINFO {
        (&raw const *self).cast()
    }

    /// Lets `draw` work on a new bitmap of this layout, and returns its bytes.
    pub fn capture(&self, draw: impl FnOnce(HDC) -> bool) -> Option<Vec<u8>> {
        let BITMAPINFOHEADER { biWidth, biHeight, biBitCount, .. } = self.header;
        let length =
            (biWidth as usize * usize::from(biBitCount)).div_ceil(32) * 4 * biHeight.unsigned_abs() as usize;
        let (mut bits, mut copy) = (null_mut(), ferrogl_image::zeroed_vec(length).ok()?);
        // SAFETY: the section holds `length` bytes until it is deleted, after its device context.
        unsafe {
            let section =
                CreateDIBSection(null_mut(), self.as_ptr(), DIB_RGB_COLORS, &mut bits, null_mut(), 0);
            let dc = CreateCompatibleDC(null_mut());
            let is_drawn = !SelectObject(dc, section).is_null() && draw(dc);
            GdiFlush();
            if is_drawn {
                copy.copy_from_slice(std::slice::from_raw_parts(bits.cast(), length));
            }
            DeleteDC(dc);
            DeleteObject(section);
            is_drawn.then_some(copy)
        }
    }
}

pub struct Canvas {
    target: Target,
    is_indexed: bool,
    size: Size,
    pixels: Vec<u32>,
    shown: Shown,
}

impl Canvas {
    pub fn new(target: Target, is_indexed: bool) -> Self {
        Self { target, is_indexed, size: (0, 0), pixels: Vec::new(), shown: Shown::default() }
    }

    fn put(&self, layout: *const BITMAPINFO, usage: DIB_USAGE) {
        let ((width, height), bits) = (self.size, self.pixels.as_ptr().cast());
        self.target.with_dc(|dc| {
            // SAFETY: the layout describes `pixels`.
            _ = unsafe { SetDIBitsToDevice(dc, 0, 0, width, height, 0, 0, 0, height, bits, layout, usage) }
        });
    }
}

impl Output for Canvas {
    fn size(&mut self) -> Option<Size> {
        self.target.size()
    }

    fn show(&mut self, frame: &mut Frame) -> Option<Size> {
        let (width, height) = frame.size();
        if self.size != (width, height) {
            self.pixels =
                ferrogl_image::zeroed_vec(width.next_multiple_of(4) as usize * height as usize).ok()?;
            (self.size, self.shown) = ((width, height), Shown::default());
        }
        // A minimised window has no pixels.
        if self.pixels.is_empty() {
            return self.target.size();
        }
        if self.is_indexed {
            let lines = bytemuck::cast_slice_mut::<_, u8>(&mut self.pixels)
                .chunks_mut(width.next_multiple_of(4) as usize);
            frame.read(|rows| {
                for (line, row) in lines.zip(rows) {
                    line.iter_mut().zip(*row).for_each(|(index, pixel)| *index = (pixel >> 16) as u8);
                }
            });
            // Each index names that entry of the device context's palette.
            let entries: [u16; 256] = std::array::from_fn(|index| index as u16);
            self.put(Layout::new(self.size, 8, entries).as_ptr(), DIB_PAL_COLORS);
        } else {
            frame.copy_to(&mut self.pixels[..width as usize * height as usize], &mut self.shown);
            self.put(Layout::new(self.size, 32, [0u32]).as_ptr(), DIB_RGB_COLORS);
        }
        self.target.size()
    }

    fn wait(&mut self) {
        // SAFETY: takes no arguments.
        unsafe { GdiFlush() };
    }

    fn fetch(&mut self, frame: &mut Frame) {
        let Target::Bitmap(source) = self.target else { return };
        let (width, height) = frame.size();
        // SAFETY: takes only handles and numbers.
        let blit =
            |to, from| unsafe { BitBlt(to, 0, 0, width as i32, height as i32, from, 0, 0, SRCCOPY) } != 0;
        let copy = |to| in_pixels(source as HDC, |from| blit(to, from));
        let Some(bytes) = Layout::new((width, height), 32, [0u32]).capture(copy).filter(|_| !self.is_indexed)
        else {
            return;
        };
        frame.write(|y, row| {
            bytemuck::cast_slice_mut(row)
                .copy_from_slice(&bytes[y * 4 * width as usize..][..4 * width as usize])
        });
    }

    fn last_shown(&mut self) -> Option<(Size, &[u32])> {
        let length = self.size.0 as usize * self.size.1 as usize;
        (!self.is_indexed && length > 0).then(|| (self.size, &self.pixels[..length]))
    }
}
