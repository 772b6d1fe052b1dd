//! Drags a file out of the window on macOS, where the system runs the drag.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use drag::{DragItem, Image, Options};
use nice_plug_egui::baseview::{PlatformHandle, WindowContext};

pub(super) struct Drag;

impl Drag {
    pub fn start(
        file: &Path,
        window: &WindowContext,
        failed: impl Fn(&dyn Display),
    ) -> Option<Self> {
        run(file.to_owned(), &window.platform_handle(), failed);
        Some(Self)
    }
}

fn run(file: PathBuf, window: &PlatformHandle, failed: impl Fn(&dyn Display)) {
    let (item, image) = (DragItem::Files(vec![file]), Image::Raw(swatch()));
    if let Err(cause) = drag::start_drag(window, item, image, |_, _| {}, Options::default()) {
        failed(&cause);
    }
}

/// What the pointer carries: a yellow bar, as a BMP file.
fn swatch() -> Vec<u8> {
    const HEADER: u32 = 54;
    const ONE_PLANE_OF_24_BITS: u32 = 1 | 24 << 16;
    let (width, height) = (48, 12);
    let size = HEADER + width * height * 3;
    let fields = [size, 0, HEADER, 40, width, height, ONE_PLANE_OF_24_BITS, 0, 0, 0, 0, 0, 0];
    let pixels = [0x54, 0xd1, 0xf7].repeat((width * height) as usize);
    [b"BM", fields.map(u32::to_le_bytes).as_flattened(), &pixels].concat()
}
