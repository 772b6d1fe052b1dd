//! Budwood as a CLAP and VST3 plugin: a thin adapter from the framework to the engine.

mod desktop;
mod entry;
mod events;
mod groups;
mod handle;
mod note_ids;
mod params;
mod preview;
mod quirks;
mod resizing;
mod side_channel;
mod sysex;
mod window;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, LazyLock};

use nice_plug::prelude::*;

use self::events::{HostBlock, Translator};
use self::params::HostParams;
use self::preview::Preview;
use self::quirks::Quirks;
use self::side_channel::SideChannel;
use self::sysex::SysEx;
use self::window::Window;
use crate::engine::{Engine, Ensemble, Pace, Shared, WorkerThread};
use crate::settings::Settings;

/// Every instance in this process.
static ENSEMBLE: LazyLock<Arc<Ensemble>> = LazyLock::new(Arc::default);

/// Fields are dropped in order: the worker thread must end before the engine goes.
struct Budwood {
    /// Started on activation, since hosts make many instances only to look at them.
    worker: Option<WorkerThread>,
    engine: Engine,
    shared: Arc<Shared>,
    params: Arc<HostParams>,
    side_channel: Arc<SideChannel>,
    settings: Settings,
    pace: Pace,
    was_playing: bool,
    preview: Preview,
    translator: Translator,
}

impl Default for Budwood {
    fn default() -> Self {
        let (shared, engine) = Shared::new();
        ENSEMBLE.enter(&shared);
        let params = Arc::new(HostParams::new(Arc::clone(&shared)));
        Self {
            worker: None,
            engine,
            side_channel: SideChannel::new(Arc::clone(&params)),
            params,
            shared,
            settings: Settings::default(),
            pace: Pace::new(48_000.0, 0, false),
            was_playing: false,
            preview: Preview::new(48_000.0),
            translator: Translator::new(),
        }
    }
}

impl Plugin for Budwood {
    const NAME: &'static str = "Budwood";
    const VENDOR: &'static str = "Budwood";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    // Ableton Live refuses a plugin that has MIDI alone, and Preview needs somewhere to go.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: None,
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    // The framework allocates past this, and VST3 hosts may send 2,080 controllers at once.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = Window;
    type SysExMessage = SysEx;
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(Arc::clone(&self.shared), Arc::clone(&self.side_channel)))
    }

    fn filter_state(state: &mut PluginState) {
        params::filter_state(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        if self.worker.is_none() {
            self.worker = WorkerThread::spawn(&self.shared).ok();
        }
        let sample_rate = config.sample_rate.into();
        self.translator.quirks = Quirks::of(context.plugin_api());
        let offline = config.process_mode == ProcessMode::Offline;
        self.side_channel.set_offline(offline);
        self.engine.activate(sample_rate, config.max_buffer_size);
        self.pace = Pace::new(sample_rate, config.max_buffer_size, offline);
        self.preview = Preview::new(config.sample_rate);
        self.shared.prepare(&self.params.settings());
        self.worker.is_some()
    }

    fn reset(&mut self) {
        self.engine.reset();
        self.pace.restart();
        self.preview.silence();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if catch_unwind(AssertUnwindSafe(|| self.process_part(buffer, context))).is_err() {
            silence(buffer);
            self.reset();
        }
        self.side_channel.end_part(buffer.samples() as u32);
        // Otherwise the host may put a silent plugin to sleep.
        ProcessStatus::KeepAlive
    }
}

impl Budwood {
    fn process_part(&mut self, buffer: &mut Buffer, context: &mut impl ProcessContext<Self>) {
        silence(buffer);
        let samples = buffer.samples() as u32;
        let transport = self.translator.begin_part(context.transport(), &self.side_channel);
        if transport.playing != self.was_playing {
            self.was_playing = transport.playing;
            self.pace.restart();
        }
        let changed = self.params.take_changed();
        if let Some(settings) = &changed {
            self.settings = *settings;
        }
        let previews =
            self.settings.preview.is_on(self.shared.is_editor_open()) && !self.settings.bypass;

        let Some((audio, copies)) = buffer.as_slice().split_first_mut() else { return };
        self.preview.begin(previews, self.engine.timbre());
        self.pace.set_offline(self.side_channel.is_offline());
        self.pace.begin_block();
        let mut block = HostBlock {
            context,
            pace: &mut self.pace,
            preview: &mut self.preview,
            translator: &mut self.translator,
            side_channel: &self.side_channel,
            audio,
        };
        self.engine.process(samples, &transport, changed.as_ref(), &mut block);
        self.pace.end_block(samples);
        if previews {
            self.preview.finish(audio);
            copies.iter_mut().for_each(|copy| copy.copy_from_slice(audio));
        }
    }
}

/// The host's buffers may hold junk.
fn silence(buffer: &mut Buffer) {
    buffer.as_slice().iter_mut().for_each(|channel| channel.fill(0.0));
}

impl ClapPlugin for Budwood {
    const CLAP_ID: &'static str = "org.budwood.budwood";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("Grows variations of the notes on its track");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[ClapFeature::NoteEffect, ClapFeature::Utility];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        groups::add_pages(&self.params, context);
    }
}

impl Vst3Plugin for Budwood {
    const VST3_CLASS_ID: [u8; 16] = *b"BudwoodBudSystem";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Tools];
}
