//! A CLAP bundle in `clack-host`: its side on the main thread.

mod presets;
mod processor;

use std::cell::{Cell, OnceCell};
use std::ffi::CString;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamInfoBuffer,
    ParamInfoFlags, ParamRescanFlags, PluginParams,
};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::track_info::{
    HostTrackInfo, HostTrackInfoImpl, PluginTrackInfo, TrackInfo, TrackInfoWriter,
};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

pub use self::processor::ClapProcessor;
use super::{Parameter, Plugin, Processor, Setup};

pub struct Clap {
    /// `None` while it is inactive, or lent to another thread.
    pub processor: Option<ClapProcessor>,
    pub(super) instance: PluginInstance<Host>,
}

fn info() -> Result<HostInfo> {
    Ok(HostInfo::new("Budwood's host", "Budwood", "", env!("CARGO_PKG_VERSION"))?)
}

impl Clap {
    pub fn load(bundle: &Path) -> Result<Self> {
        Self::load_with(bundle, Requests::default())
    }

    /// In a host that has no extension for windows.
    pub fn load_in_a_bare_host(bundle: &Path) -> Result<Self> {
        Self::load_with(bundle, Requests { is_bare: true, ..Requests::default() })
    }

    fn load_with(bundle: &Path, requests: Requests) -> Result<Self> {
        #[allow(unsafe_code, reason = "loading a library runs its code")]
        // SAFETY: the bundle is one that this project has built.
        let entry = unsafe { PluginEntry::load(bundle) };
        let entry = entry.with_context(|| format!("cannot load {}", bundle.display()))?;
        let factory = entry.get_plugin_factory().context("the bundle has no plugins")?;
        let id = factory.plugin_descriptors().find_map(|it| it.id()).context("no plugin id")?;
        let instance =
            PluginInstance::new(|_| requests, |_| Main::default(), &entry, id, &info()?)?;
        Ok(Self { processor: None, instance })
    }

    /// Only once.
    pub fn name_track(&mut self, name: &str) {
        self.instance.access_handler(|it| it.track_name.set(name.to_owned()).unwrap());
        self.extension::<PluginTrackInfo>().changed(&self.instance.plugin_handle());
    }

    pub fn times_marked_changed(&self) -> usize {
        self.instance.access_handler(|it| it.changes.get())
    }

    /// Its id, and then its features.
    pub fn identity(&self) -> Vec<String> {
        let descriptor = self.instance.entry().get_plugin_factory().unwrap().plugin_descriptor(0);
        let words = descriptor.into_iter().flat_map(|it| it.id().into_iter().chain(it.features()));
        words.map(|word| word.to_string_lossy().into_owned()).collect()
    }

    /// Each parameter's group, in the order of the parameters.
    pub fn groups(&mut self) -> Vec<String> {
        let (params, plugin) = (self.extension::<PluginParams>(), self.instance.plugin_handle());
        let group = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            String::from_utf8_lossy(info.module).into_owned()
        };
        (0..params.count(&plugin)).map(group).collect()
    }

    /// The ids of the parameters on each page of remote controls.
    pub fn pages(&mut self) -> Vec<Vec<u32>> {
        let pages = self.extension::<PluginRemoteControls>();
        let plugin = self.instance.plugin_handle();
        let page = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let ids = pages.get(&plugin, index, &mut buffer).unwrap().param_ids;
            ids.into_iter().flatten().map(|id| id.get()).collect()
        };
        (0..pages.count(&plugin)).map(page).collect()
    }

    pub(super) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance.plugin_shared_handle().get_extension().expect("the plugin has the extension")
    }

    /// Does what the plugin has asked of the main thread. Returns the size that its window wants.
    pub fn serve(&mut self) -> Option<GuiSize> {
        if self.instance.access_shared_handler(|it| it.callback.swap(false, Ordering::AcqRel)) {
            self.instance.call_on_main_thread_callback();
        }
        self.instance.access_shared_handler(|it| it.size.lock().unwrap().take())
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop());
        }
    }
}

impl Drop for Clap {
    fn drop(&mut self) {
        self.deactivate();
    }
}

impl Plugin for Clap {
    fn activate(&mut self, setup: Setup) {
        self.deactivate();
        // A plugin with no parameters, such as the benchmarks' empty one, may lack this too.
        if let Some(render) = self.instance.plugin_shared_handle().get_extension::<PluginRender>() {
            let mode = if setup.offline { RenderMode::Offline } else { RenderMode::Realtime };
            render.set(&self.instance.plugin_handle(), mode).unwrap();
        }
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.sample_rate,
            min_frames_count: 1,
            max_frames_count: setup.largest_block,
        };
        let stopped = self.instance.activate(|_, _| (), configuration).unwrap();
        self.processor = Some(ClapProcessor::start(stopped, &self.parameters()));
    }

    fn processor(&mut self) -> &mut dyn Processor {
        self.serve();
        self.processor.as_mut().expect("the plugin is active")
    }

    fn parameters(&mut self) -> Vec<Parameter> {
        let (params, plugin) = (self.extension::<PluginParams>(), self.instance.plugin_handle());
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            assert!(info.min_value == 0.0 && info.flags.contains(ParamInfoFlags::IS_STEPPED));
            Parameter {
                id: info.id.get(),
                name: String::from_utf8_lossy(info.name).into_owned(),
                steps: info.max_value as u32,
                default: info.default_value.round() as u32,
                is_automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
                is_bypass: info.flags.contains(ParamInfoFlags::IS_BYPASS),
            }
        };
        (0..params.count(&plugin)).map(describe).collect()
    }

    fn value(&mut self, parameter: &Parameter) -> u32 {
        let (params, id) = (self.extension::<PluginParams>(), ClapId::new(parameter.id));
        params.get_value(&self.instance.plugin_handle(), id).unwrap().round() as u32
    }

    fn show(&mut self, parameter: &Parameter, value: u32) -> String {
        let (params, id) = (self.extension::<PluginParams>(), ClapId::new(parameter.id));
        let (plugin, mut buffer) = (self.instance.plugin_handle(), [0; 128]);
        let text = params.value_to_text(&plugin, id, value.into(), &mut buffer).unwrap();
        String::from_utf8_lossy(text).into_owned()
    }

    fn parse(&mut self, parameter: &Parameter, text: &str) -> Option<u32> {
        let (params, id) = (self.extension::<PluginParams>(), ClapId::new(parameter.id));
        let text = CString::new(text).ok()?;
        Some(params.text_to_value(&self.instance.plugin_handle(), id, &text)?.round() as u32)
    }

    fn save(&mut self) -> Vec<u8> {
        let mut stream = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut stream).unwrap();
        stream.split_off(size_of::<u64>())
    }

    fn load(&mut self, state: &[u8]) -> Result<()> {
        let stream = [&(state.len() as u64).to_le_bytes(), state].concat();
        let extension = self.extension::<PluginState>();
        Ok(extension.load(&self.instance.plugin_handle(), &mut stream.as_slice())?)
    }
}

pub(super) struct Host;

/// What the plugin has asked for, from any thread.
#[derive(Default)]
pub(super) struct Requests {
    callback: AtomicBool,
    size: Mutex<Option<GuiSize>>,
    is_bare: bool,
}

#[derive(Default)]
pub(super) struct Main {
    track_name: OnceCell<String>,
    changes: Cell<usize>,
}

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Main;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, requests: &Requests) {
        builder.register::<HostParams>().register::<HostState>().register::<HostTrackInfo>();
        if !requests.is_bare {
            builder.register::<HostGui>();
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Ordering::Release);
    }
}

/// Blocks keep coming whether or not the song plays, so there is never anything to flush.
impl HostParamsImplShared for Requests {
    fn request_flush(&self) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

impl MainThreadHandler<'_> for Main {}

/// Values are read when they are needed, so there is no cache to refresh.
impl HostParamsImplMainThread for Main {
    fn rescan(&self, _: ParamRescanFlags) {}

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostStateImpl for Main {
    fn mark_dirty(&self) {
        self.changes.set(self.changes.get() + 1);
    }
}

impl HostTrackInfoImpl for Main {
    fn get<'a>(&'a self, writer: &mut TrackInfoWriter<'_, 'a>) {
        writer.set(&TrackInfo::new().with_name(self.track_name.get().map(String::as_bytes)));
    }
}
