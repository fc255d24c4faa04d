//! Pixel formats: configs as WGL numbers and describes them.

use super::Result;
use super::constants::*;
use crate::platform::attributes::{Attributes, Criterion, DONT_CARE, Rule::*, criteria};
use crate::platform::config::Config;
use windows_sys::Win32::Foundation::{ERROR_INVALID_PARAMETER, ERROR_INVALID_PIXEL_FORMAT};
use windows_sys::Win32::Graphics::OpenGL::*;

const CRITERIA: &[Criterion] = criteria![
    (WGL_DRAW_TO_WINDOW_ARB, DONT_CARE, Exact),
    (WGL_DRAW_TO_BITMAP_ARB, DONT_CARE, Exact),
    (WGL_ACCELERATION_ARB, DONT_CARE, Exact),
    (WGL_NEED_PALETTE_ARB, DONT_CARE, Exact),
    (WGL_NEED_SYSTEM_PALETTE_ARB, DONT_CARE, Exact),
    (WGL_SWAP_LAYER_BUFFERS_ARB, DONT_CARE, Exact),
    (WGL_SWAP_METHOD_ARB, DONT_CARE, Exact),
    (WGL_NUMBER_OVERLAYS_ARB, 0, AtLeast),
    (WGL_NUMBER_UNDERLAYS_ARB, 0, AtLeast),
    (WGL_SUPPORT_GDI_ARB, DONT_CARE, Exact),
    (WGL_SUPPORT_OPENGL_ARB, DONT_CARE, Exact),
    (WGL_DOUBLE_BUFFER_ARB, DONT_CARE, Exact),
    (WGL_STEREO_ARB, DONT_CARE, Exact),
    (WGL_PIXEL_TYPE_ARB, DONT_CARE, Exact),
    (WGL_COLOR_BITS_ARB, 0, AtLeast),
    (WGL_RED_BITS_ARB, 0, AtLeast),
    (WGL_GREEN_BITS_ARB, 0, AtLeast),
    (WGL_BLUE_BITS_ARB, 0, AtLeast),
    (WGL_ALPHA_BITS_ARB, 0, AtLeast),
    (WGL_ACCUM_BITS_ARB, 0, AtLeast),
    (WGL_ACCUM_RED_BITS_ARB, 0, AtLeast),
    (WGL_ACCUM_GREEN_BITS_ARB, 0, AtLeast),
    (WGL_ACCUM_BLUE_BITS_ARB, 0, AtLeast),
    (WGL_ACCUM_ALPHA_BITS_ARB, 0, AtLeast),
    (WGL_DEPTH_BITS_ARB, 0, AtLeast),
    (WGL_STENCIL_BITS_ARB, 0, AtLeast),
    (WGL_AUX_BUFFERS_ARB, 0, AtLeast),
    (WGL_SAMPLE_BUFFERS_ARB, 0, AtLeast),
    (WGL_SAMPLES_ARB, 0, AtLeast),
    (WGL_FRAMEBUFFER_SRGB_CAPABLE_ARB, 0, AtLeast),
];

/// With their numbers, which count from 1.
fn all() -> impl Iterator<Item = (Config, i32)> {
    Config::rgba().chain(Config::indexed()).zip(1..)
}

pub fn count() -> i32 {
    all().count() as i32
}

pub fn config(format: i32) -> Result<Config> {
    all().find(|&(_, number)| number == format).map(|(config, _)| config).ok_or(ERROR_INVALID_PIXEL_FORMAT)
}

/// GDI draws into single buffers only.
fn suits_gdi(config: Config) -> bool {
    !config.double_buffered && !config.multisampled
}

pub fn attribute(format: i32, name: i32) -> Result<i32> {
    if name == WGL_NUMBER_PIXEL_FORMATS_ARB {
        return Ok(count());
    }
    let config = config(format)?;
    let shift = |shift| if config.index_mode { 0 } else { shift };
    Ok(match name {
        WGL_DRAW_TO_WINDOW_ARB | WGL_SUPPORT_OPENGL_ARB => 1,
        WGL_DRAW_TO_BITMAP_ARB | WGL_SUPPORT_GDI_ARB => suits_gdi(config).into(),
        // Programs refuse any other answer.
        WGL_ACCELERATION_ARB => WGL_FULL_ACCELERATION_ARB,
        WGL_NEED_PALETTE_ARB => config.index_mode.into(),
        WGL_SWAP_METHOD_ARB if config.double_buffered => WGL_SWAP_COPY_ARB,
        WGL_SWAP_METHOD_ARB => WGL_SWAP_UNDEFINED_ARB,
        WGL_DOUBLE_BUFFER_ARB => config.double_buffered.into(),
        WGL_PIXEL_TYPE_ARB if config.index_mode => WGL_TYPE_COLORINDEX_ARB,
        WGL_PIXEL_TYPE_ARB => WGL_TYPE_RGBA_ARB,
        WGL_COLOR_BITS_ARB => config.buffer_bits(),
        WGL_RED_BITS_ARB | WGL_GREEN_BITS_ARB | WGL_BLUE_BITS_ARB => config.color_bits(),
        WGL_ALPHA_BITS_ARB => config.alpha_bits(),
        WGL_RED_SHIFT_ARB => shift(16),
        WGL_GREEN_SHIFT_ARB => shift(8),
        WGL_ALPHA_SHIFT_ARB => 3 * config.alpha_bits(),
        WGL_ACCUM_BITS_ARB => 3 * config.accum_bits() + config.accum_alpha_bits(),
        WGL_ACCUM_RED_BITS_ARB | WGL_ACCUM_GREEN_BITS_ARB | WGL_ACCUM_BLUE_BITS_ARB => config.accum_bits(),
        WGL_ACCUM_ALPHA_BITS_ARB => config.accum_alpha_bits(),
        WGL_DEPTH_BITS_ARB => config.depth_bits(),
        WGL_STENCIL_BITS_ARB => config.stencil_bits(),
        WGL_SAMPLE_BUFFERS_ARB => config.multisampled.into(),
        WGL_SAMPLES_ARB => config.samples(),
        WGL_FRAMEBUFFER_SRGB_CAPABLE_ARB => config.srgb.into(),
        WGL_SHARE_DEPTH_ARB | WGL_SHARE_STENCIL_ARB | WGL_SHARE_ACCUM_ARB => 1,
        // There are no layers, transparency, stereo or auxiliary buffers.
        WGL_NEED_SYSTEM_PALETTE_ARB..=WGL_AUX_BUFFERS_ARB => 0,
        WGL_TRANSPARENT_RED_VALUE_ARB..=WGL_TRANSPARENT_INDEX_VALUE_ARB => 0,
        _ => return Err(ERROR_INVALID_PARAMETER),
    })
}

/// The formats that match, those with the least to spare first.
pub fn choose(wanted: &Attributes) -> Vec<i32> {
    let mut chosen: Vec<_> =
        all().filter(|&(_, format)| wanted.accept(CRITERIA, |name| attribute(format, name).ok())).collect();
    chosen.sort_by_key(|(config, _)| {
        (config.index_mode, config.multisampled, config.deep_depth, config.accum, !config.double_buffered)
    });
    chosen.into_iter().map(|(_, format)| format).collect()
}

/// `ChoosePixelFormat` always finds one: that which lacks least, and then has least to spare.
pub fn closest(wanted: &PIXELFORMATDESCRIPTOR) -> i32 {
    let asks = |flag| wanted.dwFlags & flag != 0;
    let double_buffered = asks(PFD_DOUBLEBUFFER) && !asks(PFD_DRAW_TO_BITMAP);
    let minds_buffering = !asks(PFD_DOUBLEBUFFER_DONTCARE) || asks(PFD_DRAW_TO_BITMAP | PFD_SUPPORT_GDI);
    // Programs that leave the depth bits at zero are used to getting a depth buffer all the same.
    let needs =
        [wanted.cAlphaBits > 0, !asks(PFD_DEPTH_DONTCARE), wanted.cStencilBits > 0, wanted.cAccumBits > 0];
    let distance = |(config, _): &(Config, i32)| {
        let extras = || [config.alpha, config.depth, config.stencil, config.accum].into_iter().zip(needs);
        (
            config.multisampled || config.deep_depth,
            config.index_mode != (wanted.iPixelType == PFD_TYPE_COLORINDEX),
            minds_buffering && config.double_buffered != double_buffered,
            extras().filter(|&(has, needs)| needs && !has).count(),
            config.buffer_bits() < wanted.cColorBits.min(32).into(),
            extras().filter(|&(has, needs)| has && !needs).count(),
        )
    };
    all().min_by_key(distance).map_or(0, |(_, format)| format)
}

pub fn describe(format: i32) -> Result<PIXELFORMATDESCRIPTOR> {
    let config = config(format)?;
    let get = |name| attribute(format, name).unwrap_or(0) as u8;
    let flags = |has: bool, flags| if has { flags } else { 0 };
    Ok(PIXELFORMATDESCRIPTOR {
        nSize: size_of::<PIXELFORMATDESCRIPTOR>() as u16,
        nVersion: 1,
        dwFlags: PFD_DRAW_TO_WINDOW
            | PFD_SUPPORT_OPENGL
            | flags(config.double_buffered, PFD_DOUBLEBUFFER | PFD_SWAP_COPY)
            | flags(suits_gdi(config), PFD_DRAW_TO_BITMAP | PFD_SUPPORT_GDI)
            | flags(config.index_mode, PFD_NEED_PALETTE),
        iPixelType: if config.index_mode { PFD_TYPE_COLORINDEX } else { PFD_TYPE_RGBA },
        cColorBits: get(WGL_COLOR_BITS_ARB),
        cRedBits: get(WGL_RED_BITS_ARB),
        cRedShift: get(WGL_RED_SHIFT_ARB),
        cGreenBits: get(WGL_GREEN_BITS_ARB),
        cGreenShift: get(WGL_GREEN_SHIFT_ARB),
        cBlueBits: get(WGL_BLUE_BITS_ARB),
        cAlphaBits: get(WGL_ALPHA_BITS_ARB),
        cAlphaShift: get(WGL_ALPHA_SHIFT_ARB),
        cAccumBits: get(WGL_ACCUM_BITS_ARB),
        cAccumRedBits: get(WGL_ACCUM_RED_BITS_ARB),
        cAccumGreenBits: get(WGL_ACCUM_GREEN_BITS_ARB),
        cAccumBlueBits: get(WGL_ACCUM_BLUE_BITS_ARB),
        cAccumAlphaBits: get(WGL_ACCUM_ALPHA_BITS_ARB),
        cDepthBits: get(WGL_DEPTH_BITS_ARB),
        cStencilBits: get(WGL_STENCIL_BITS_ARB),
        ..Default::default()
    })
}
