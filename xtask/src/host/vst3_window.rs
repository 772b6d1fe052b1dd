//! The VST3's editor in an X11 window of ours that, like Ardour's, lets no child resize itself.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use vst3_host::{HostNotification, WindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use super::Vst3;

pub struct Vst3Window {
    plugin: Vst3,
    display: RustConnection,
    window: u32,
    editor: Option<u32>,
}

impl Vst3Window {
    /// At the screen's top left corner. The host asks for the size, and only then gives the scale.
    pub fn open(mut plugin: Vst3, scale: f32) -> Result<Self> {
        let (display, screen) = x11rb::connect(None).context("cannot open the display")?;
        let (root, window) = (display.setup().roots[screen].root, display.generate_id()?);
        let (width, height) = plugin.plugin.get_editor_size()?;
        let (width, height, class) = (width as u16, height as u16, WindowClass::INPUT_OUTPUT);
        let events = CreateWindowAux::new().event_mask(EventMask::SUBSTRUCTURE_REDIRECT);
        display.create_window(0, window, root, 0, 0, width, height, 0, class, 0, &events)?;
        display.map_window(window)?.check()?;
        plugin.plugin.set_editor_scale_factor(scale)?;
        plugin.plugin.open_editor(WindowHandle::from_x11(window))?;
        Ok(Self { plugin, display, window, editor: None })
    }

    pub fn size(&self) -> Result<(u32, u32)> {
        let frame = self.display.get_geometry(self.window)?.reply()?;
        Ok((frame.width.into(), frame.height.into()))
    }

    /// Is the main thread until our window has this size, and the editor has drawn to its corner.
    pub fn until_filled_at(&mut self, size: (u32, u32)) -> Result<()> {
        let limit = Instant::now() + Duration::from_secs(60);
        while self.size()? != size || !self.is_drawn_at(size)? {
            ensure!(Instant::now() < limit, "the window is {:?}, or is blank", self.size()?);
            thread::sleep(Duration::from_millis(100));
            self.serve()?;
        }
        Ok(())
    }

    /// Is the main thread until the plugin says that the project has changed.
    pub fn until_marked_changed(&mut self, mut edit: impl FnMut()) -> Result<()> {
        let limit = Instant::now() + Duration::from_secs(60);
        let is_it = |it: &HostNotification| matches!(it, HostNotification::DirtyChanged(true));
        while !self.plugin.plugin.take_host_notifications().iter().any(is_it) {
            ensure!(Instant::now() < limit, "the project was never marked as changed");
            edit();
            self.serve()?;
        }
        Ok(())
    }

    fn serve(&mut self) -> Result<()> {
        self.plugin.plugin.service_run_loop();
        while let Some(event) = self.display.poll_for_event()? {
            if let Event::MapRequest(request) = event {
                self.editor = Some(request.window);
                self.display.map_window(request.window)?.check()?;
            }
        }
        if let Some(editor) = self.editor
            && let Some((width, height)) = self.plugin.plugin.take_editor_resize_request()
        {
            let size = ConfigureWindowAux::new().width(width as u32).height(height as u32);
            for window in [self.window, editor] {
                self.display.configure_window(window, &size)?.check()?;
            }
        }
        Ok(())
    }

    /// An empty window is black, and the editor's corner is not.
    fn is_drawn_at(&self, (width, height): (u32, u32)) -> Result<bool> {
        let (format, x, y) = (ImageFormat::Z_PIXMAP, width as i16 - 1, height as i16 - 1);
        let corner = self.display.get_image(format, self.window, x, y, 1, 1, u32::MAX)?.reply()?;
        Ok(corner.data[..3] != [0; 3])
    }
}

impl Drop for Vst3Window {
    fn drop(&mut self) {
        self.plugin.plugin.close_editor().ok();
    }
}
