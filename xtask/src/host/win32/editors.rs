//! How each format puts its editor into a host's window.

use anyhow::{Context, Result};
use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, GuiSize, PluginGui};
use windows_sys::Win32::Foundation::HWND;

use super::Size;
use crate::host::{Clap, Plugin};

pub trait Editor: Plugin {
    /// Returns the size that it wants.
    ///
    /// # Safety
    ///
    /// `parent` must stay open until [`Self::close`].
    unsafe fn open(&mut self, parent: HWND) -> Result<Size>;
    /// Returns the size that it took.
    fn resize(&mut self, size: Size) -> Result<Size>;
    fn take_requested_size(&mut self) -> Option<Size>;
    fn close(&mut self);
}

impl Editor for Clap {
    unsafe fn open(&mut self, parent: HWND) -> Result<Size> {
        let (gui, plugin) = (self.extension::<PluginGui>(), self.instance.plugin_handle());
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::WIN32, is_floating: false })?;
        let size = gui.get_size(&plugin).context("the editor has no size")?;
        // SAFETY: the caller keeps the window open.
        unsafe { gui.set_parent(&plugin, gui::Window::from_win32_hwnd(parent)) }?;
        gui.show(&plugin)?;
        Ok((size.width, size.height))
    }

    fn resize(&mut self, (width, height): Size) -> Result<Size> {
        let (gui, plugin) = (self.extension::<PluginGui>(), self.instance.plugin_handle());
        let size = gui.adjust_size(&plugin, GuiSize { width, height }).context("it is fixed")?;
        gui.set_size(&plugin, size)?;
        Ok((size.width, size.height))
    }

    fn take_requested_size(&mut self) -> Option<Size> {
        self.serve().map(|size| (size.width, size.height))
    }

    fn close(&mut self) {
        self.extension::<PluginGui>().destroy(&self.instance.plugin_handle());
    }
}

#[cfg(feature = "vst3")]
mod vst3 {
    use super::*;
    use crate::host::Vst3;

    fn unsigned((width, height): (i32, i32)) -> Size {
        (width as u32, height as u32)
    }

    impl Editor for Vst3 {
        unsafe fn open(&mut self, parent: HWND) -> Result<Size> {
            // SAFETY: the caller keeps the window open.
            self.plugin.open_editor(unsafe { vst3_host::WindowHandle::from_hwnd(parent) })?;
            self.plugin.attached_editor_size()?.map(unsigned).context("the editor has no size")
        }

        fn resize(&mut self, (width, height): Size) -> Result<Size> {
            Ok(unsigned(self.plugin.resize_editor(width as i32, height as i32)?))
        }

        fn take_requested_size(&mut self) -> Option<Size> {
            self.plugin.take_editor_resize_request().map(unsigned)
        }

        fn close(&mut self) {
            self.plugin.close_editor().unwrap();
        }
    }
}
