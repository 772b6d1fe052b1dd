//! The CLAP entry point.

mod events;
mod host;
mod presets;
mod stand_in;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};
use std::sync::{Arc, LazyLock};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use self::events::{Input, Output};
use self::host::Host;
use self::stand_in::StandIn;
use super::spare_audio::SpareAudio;
use crate::plugin::Budwood;
use crate::plugin::side_channel::SideChannel;

#[unsafe(export_name = "clap_entry")]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(plugin_count),
    get_plugin_descriptor: Some(plugin_descriptor),
    create_plugin: Some(create_plugin),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Budwood>);

/// # Safety
///
/// `text` must be null or a C string.
unsafe fn is(text: *const c_char, expected: &CStr) -> bool {
    // SAFETY: it is not null.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == expected
}

extern "C" fn init(_: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Budwood>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a C string.
    let is = |name| unsafe { is(id, name) };
    if is(CLAP_PLUGIN_FACTORY_ID) {
        (&raw const FACTORY).cast()
    } else if is(CLAP_PRESET_DISCOVERY_FACTORY_ID) || is(CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT) {
        (&raw const presets::DISCOVERY).cast()
    } else {
        null()
    }
}

extern "C" fn plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn plugin_descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a C string, and a description of itself that outlasts the plugin.
    let instance =
        unsafe { is(id, DESCRIPTOR.clap_id()).then(|| Instance::new(Host(host.as_ref()?), None)) };
    instance.flatten().map_or(null(), |instance| Box::into_raw(Box::new(instance)).cast())
}

/// What the host takes for the plugin. The framework's functions need only `plugin_data`, which
/// both tables share, so those that are not replaced are called with ours.
#[repr(C)]
struct Instance {
    /// First, so that a pointer to it is one to the instance.
    plugin: clap_plugin,
    params: clap_plugin_params,
    framework: clap_plugin,
    framework_params: clap_plugin_params,
    /// In the order of the parameters.
    ids: Vec<clap_id>,
    side_channel: Arc<SideChannel>,
    spare_audio: SpareAudio,
    host: Host,
    /// What the framework takes for the host, if not the host itself.
    _stand_in: Option<Box<StandIn>>,
}

impl Instance {
    /// # Safety
    ///
    /// `host` must outlast the instance.
    unsafe fn new(host: Host, stand_in: Option<Box<StandIn>>) -> Option<Self> {
        // SAFETY: the framework's functions get its own table, and the wrapper is kept alive until
        // its `destroy` takes back the `Arc`. Zeros are a valid `clap_param_info`.
        unsafe {
            let wrapper =
                Wrapper::<Budwood>::new(stand_in.as_ref().map_or(host.0, |it| it.as_host()));
            let side_channel = SideChannel::of_newest_plugin()?;
            let framework = *wrapper.clap_plugin.borrow();
            let params = framework.get_extension?(&framework, CLAP_EXT_PARAMS.as_ptr());
            let framework_params = *params.cast::<clap_plugin_params>().as_ref()?;
            let id = |index| {
                let mut info: clap_param_info = std::mem::zeroed();
                framework_params.get_info?(&framework, index, &mut info).then_some(info.id)
            };
            let ids = (0..framework_params.count?(&framework)).map(id).collect::<Option<_>>()?;
            std::mem::forget(wrapper);
            Some(Self {
                plugin: clap_plugin {
                    init: Some(init_plugin),
                    destroy: Some(destroy),
                    activate: Some(activate),
                    process: Some(process),
                    get_extension: Some(get_extension),
                    ..framework
                },
                params: clap_plugin_params { flush: Some(flush), ..framework_params },
                framework,
                framework_params,
                ids,
                side_channel,
                spare_audio: SpareAudio::default(),
                host,
                _stand_in: stand_in,
            })
        }
    }

    /// # Safety
    ///
    /// `plugin` must be null, or from `create_plugin` and not yet destroyed.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> Option<&'a Self> {
        // SAFETY: such a pointer is one to an instance.
        unsafe { plugin.cast::<Self>().as_ref() }
    }
}

/// Only now may the host be asked what it has. If it needs a stand-in, the framework starts again.
unsafe extern "C" fn init_plugin(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes a plugin of ours, and makes no other call until this one returns.
    unsafe {
        let Some(host) = Instance::of(plugin).map(|it| it.host) else { return false };
        if !host.has_windows() {
            let Some(anew) = Instance::new(host, Some(StandIn::new(host))) else {
                return false;
            };
            let old = plugin.cast::<Instance>().cast_mut().replace(anew);
            old.framework.destroy.inspect(|destroy| destroy(&old.framework));
        }
        Instance::of(plugin).is_some_and(|instance| {
            instance.side_channel.mark_changes_with(Some(Box::new(move || host.mark_dirty())));
            instance.framework.init.is_some_and(|init| init(plugin))
        })
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes a plugin of ours, which was boxed, and never uses it again.
    unsafe {
        if let Some(instance) = Instance::of(plugin)
            && let Some(destroy) = instance.framework.destroy
        {
            instance.side_channel.mark_changes_with(None);
            destroy(plugin);
            drop(Box::from_raw(plugin.cast::<Instance>().cast_mut()));
        }
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    least: u32,
    most: u32,
) -> bool {
    // SAFETY: the host passes a plugin of ours.
    unsafe {
        let Some(instance) = Instance::of(plugin) else { return false };
        instance.spare_audio.prepare(most as usize);
        instance.framework.activate.is_some_and(|activate| activate(plugin, rate, least, most))
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a plugin of ours and a C string.
    unsafe {
        match Instance::of(plugin) {
            Some(instance) if is(id, CLAP_EXT_PARAMS) => (&raw const instance.params).cast(),
            Some(_) if is(id, CLAP_EXT_PRESET_LOAD) || is(id, CLAP_EXT_PRESET_LOAD_COMPAT) => {
                (&raw const presets::LOADING).cast()
            }
            Some(instance) => instance.framework.get_extension.map_or(null(), |it| it(plugin, id)),
            None => null(),
        }
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes a plugin of ours, and a block whose pointers hold for this call. What
    // takes their place lives until the framework has returned.
    unsafe {
        let (Some(instance), Some(block)) = (Instance::of(plugin), block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        instance.side_channel.begin_block();
        let (input, output) =
            (Input::new(block.in_events, instance), Output::new(block.out_events));
        let mut block =
            clap_process { in_events: input.as_list(), out_events: output.as_list(), ..*block };

        let port = block.audio_outputs.as_ref().filter(|_| block.audio_outputs_count > 0);
        let (given, count) = port.map_or((null_mut(), 0), |it| (it.data32, it.channel_count));
        let samples = block.frames_count as usize;
        let mut completed = instance.spare_audio.complete(given, count as usize, samples);
        let mut port;
        if let Some(completed) = &mut completed {
            let data32 = completed.channels.as_mut_ptr();
            port = clap_audio_buffer { data32, channel_count: 2, ..std::mem::zeroed() };
            (block.audio_outputs, block.audio_outputs_count) = (&raw mut port, 1);
        }
        instance.framework.process.map_or(CLAP_PROCESS_ERROR, |process| process(plugin, &block))
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: the host passes a plugin of ours, and lists that hold for this call.
    unsafe {
        if let Some(instance) = Instance::of(plugin)
            && let Some(flush) = instance.framework_params.flush
        {
            flush(plugin, Input::new(input, instance).all_at_once().as_list(), output);
        }
    }
}
