//! The editor's real window in an X11 window of ours, used through `xdotool` while a song plays.

use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, GuiSize, PluginGui};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;

pub use super::place;
use super::{Clap, ClapProcessor, Deck, Song};

const SMALLEST: (u32, u32) = (960, 540);

/// A song whose deck runs in real time on a thread of its own, as in a DAW.
pub struct Live {
    song: Song<Clap>,
    audio: JoinHandle<(Deck, ClapProcessor)>,
    ending: Arc<AtomicBool>,
    display: RustConnection,
    root: u32,
    /// Ours, while the editor is open in it.
    window: Option<u32>,
    scale: f64,
}

/// Red, green and blue, row after row.
#[derive(PartialEq, Eq)]
pub struct Picture {
    pub size: (u32, u32),
    pub pixels: Vec<[u8; 3]>,
}

impl Live {
    pub fn start(mut song: Song<Clap>, playing: bool) -> Result<Self> {
        let (display, screen) = x11rb::connect(None).context("cannot open the display")?;
        let mut deck = std::mem::replace(&mut song.deck, Deck::new(Default::default()));
        let mut processor = song.plugin.processor.take().context("the plugin is not active")?;
        let ending = Arc::new(AtomicBool::new(false));
        let its_ending = Arc::clone(&ending);
        let audio = thread::spawn(move || {
            deck.is_paced = true;
            while !its_ending.load(Ordering::Relaxed) {
                let block = f64::from(deck.blocks[0]) * deck.sample();
                let run = if playing { Deck::play } else { Deck::idle };
                run(&mut deck, &mut processor, block);
            }
            (deck, processor)
        });
        let root = display.setup().roots[screen].root;
        Ok(Self { song, audio, ending, display, root, window: None, scale: 1.0 })
    }

    /// Closes the editor, and takes the deck back.
    pub fn finish(mut self) -> Result<Song<Clap>> {
        self.close()?;
        self.ending.store(true, Ordering::Relaxed);
        let (deck, processor) =
            self.audio.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
        self.song.plugin.processor = Some(processor);
        Ok(Song { deck, ..self.song })
    }

    /// For what the main thread may do. The deck is not this song's until [`Self::finish`].
    pub fn song(&mut self) -> &mut Song<Clap> {
        &mut self.song
    }

    /// At the screen's top left corner. Returns once the editor has drawn itself.
    pub fn open(&mut self, scale: f64) -> Result<()> {
        let gui = self.song.plugin.extension::<PluginGui>();
        let plugin = self.song.plugin.instance.plugin_handle();
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        gui.set_scale(&plugin, scale)?;
        let size = gui.get_size(&plugin).context("the editor has no size")?;
        // A DAW takes its time before it shows the editor, which meanwhile wants to draw.
        thread::sleep(Duration::from_millis(100));

        let window = self.display.generate_id()?;
        let (width, height, class) =
            (size.width as u16, size.height as u16, WindowClass::INPUT_OUTPUT);
        let events = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
        self.display
            .create_window(0, window, self.root, 0, 0, width, height, 0, class, 0, &events)?;
        self.display.map_window(window)?.check()?;
        #[allow(unsafe_code, reason = "the plugin is handed a window that it does not own")]
        // SAFETY: `close` destroys the editor before it destroys this window.
        unsafe {
            gui.set_parent(&plugin, gui::Window::from_x11_handle(window.into()))?;
        }
        gui.show(&plugin)?;
        (self.window, self.scale) = (Some(window), scale);
        self.until("the editor draws", |live| live.picture().is_ok_and(|it| it.is_drawn()))
    }

    /// As a host does that keeps a closed window for the next time.
    pub fn set_hidden(&mut self, is_hidden: bool) -> Result<()> {
        let gui = self.song.plugin.extension::<PluginGui>();
        let plugin = self.song.plugin.instance.plugin_handle();
        Ok(if is_hidden { gui.hide(&plugin) } else { gui.show(&plugin) }?)
    }

    /// As Ardour does, which does not tell the plugin.
    pub fn set_hidden_silently(&self, is_hidden: bool) -> Result<()> {
        let (display, window) = (&self.display, self.window.context("it is closed")?);
        let request =
            if is_hidden { display.unmap_window(window) } else { display.map_window(window) };
        Ok(request?.check()?)
    }

    pub fn close(&mut self) -> Result<()> {
        let Some(window) = self.window.take() else { return Ok(()) };
        let gui = self.song.plugin.extension::<PluginGui>();
        gui.hide(&self.song.plugin.instance.plugin_handle())?;
        gui.destroy(&self.song.plugin.instance.plugin_handle());
        let left = self.display.query_tree(window)?.reply()?.children;
        ensure!(left.is_empty(), "the editor's window outlives the editor");
        Ok(self.display.destroy_window(window)?.check()?)
    }

    /// As when the user drags the host's frame, in logical pixels. Returns once the editor has drawn
    /// itself at that size, or at its smallest.
    pub fn resize(&mut self, (width, height): (u32, u32)) -> Result<()> {
        let scale = self.scale;
        let pixels = |logical: u32| (f64::from(logical) * scale) as u32;
        let gui = self.song.plugin.extension::<PluginGui>();
        let plugin = self.song.plugin.instance.plugin_handle();
        let wanted = GuiSize { width: pixels(width), height: pixels(height) };
        let size = gui.adjust_size(&plugin, wanted).context("its size is fixed")?;
        gui.set_size(&plugin, size)?;
        self.fit(size)?;
        let expected = (pixels(width.max(SMALLEST.0)), pixels(height.max(SMALLEST.1)));
        self.until("the editor fills its window", |live| {
            live.picture().is_ok_and(|it| it.size == expected && it.is_drawn())
        })
    }

    fn fit(&self, size: GuiSize) -> Result<()> {
        let size = ConfigureWindowAux::new().width(size.width).height(size.height);
        Ok(self.display.configure_window(self.window.context("it is closed")?, &size)?.check()?)
    }

    /// Is the main thread for a while.
    pub fn pause(&mut self, time: Duration) -> Result<()> {
        let end = Instant::now() + time;
        while Instant::now() < end {
            if let Some(size) = self.song.plugin.serve().filter(|_| self.window.is_some()) {
                self.fit(size)?;
            }
            thread::sleep(Duration::from_millis(5));
        }
        Ok(())
    }

    /// Waits for something that must happen. The limit only keeps a failure from hanging.
    pub fn until(&mut self, what: &str, mut happened: impl FnMut(&mut Self) -> bool) -> Result<()> {
        let limit = Instant::now() + Duration::from_secs(60);
        while !happened(self) {
            ensure!(Instant::now() < limit, "gave up waiting until {what}");
            self.pause(Duration::from_millis(50))?;
        }
        Ok(())
    }

    /// Runs one command of `xdotool`, and gives the editor a few frames to answer.
    pub fn xdotool(&mut self, command: &str) -> Result<()> {
        let status = Command::new("xdotool").args(command.split(' ')).status();
        ensure!(status.context("cannot start xdotool")?.success(), "xdotool {command} failed");
        for _ in 0..3 {
            self.pause(Duration::from_millis(50))?;
            // The window's thread answers between frames, however long they take on a busy machine.
            if self.window.is_some() {
                let gui = self.song.plugin.extension::<PluginGui>();
                gui.set_scale(&self.song.plugin.instance.plugin_handle(), self.scale)?;
            }
        }
        Ok(())
    }

    /// In the editor's logical pixels.
    pub fn point_at(&mut self, (x, y): (u32, u32)) -> Result<()> {
        let [x, y] = [x, y].map(|it| (f64::from(it) * self.scale) as u32);
        self.xdotool(&format!("mousemove {x} {y}"))
    }

    pub fn click(&mut self, place: (u32, u32)) -> Result<()> {
        self.point_at(place)?;
        self.xdotool("click 1")
    }

    /// The keysyms of the keys that our own window has been sent since the last time.
    pub fn take_keys(&self) -> Result<Vec<u32>> {
        let mut keys = Vec::new();
        // After a round trip, every earlier event has arrived.
        self.display.get_input_focus()?.reply()?;
        while let Some(event) = self.display.poll_for_event()? {
            if let Event::KeyPress(key) = event {
                keys.push(self.display.get_keyboard_mapping(key.detail, 1)?.reply()?.keysyms[0]);
            }
        }
        Ok(keys)
    }

    pub fn picture(&self) -> Result<Picture> {
        let window = self.window.context("the editor is closed")?;
        let frame = self.display.get_geometry(window)?.reply()?;
        let (format, width, height) = (ImageFormat::Z_PIXMAP, frame.width, frame.height);
        let image =
            self.display.get_image(format, window, 0, 0, width, height, u32::MAX)?.reply()?;
        let pixels =
            image.data.as_chunks().0.iter().map(|&[blue, green, red, _]| [red, green, blue]);
        Ok(Picture { size: (width.into(), height.into()), pixels: pixels.collect() })
    }
}

impl Picture {
    /// An empty window is black, and the editor's corners are not.
    fn is_drawn(&self) -> bool {
        [self.pixels.first(), self.pixels.last()].into_iter().all(|it| it != Some(&[0; 3]))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let file = std::io::BufWriter::new(std::fs::File::create(path)?);
        let mut encoder = png::Encoder::new(file, self.size.0, self.size.1);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::High);
        Ok(encoder.write_header()?.write_image_data(self.pixels.as_flattened())?)
    }
}
