//! The factory presets in a host's own browser. A preset's key is its name. Main thread.

use std::ffi::{CStr, CString, c_char};
use std::ptr::{null, null_mut};

use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT as FACTORY_CONTENT,
    CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN as IN_THE_PLUGIN, clap_preset_discovery_factory,
    clap_preset_discovery_indexer as Indexer, clap_preset_discovery_location,
    clap_preset_discovery_metadata_receiver as Receiver,
    clap_preset_discovery_provider as Provider, clap_preset_discovery_provider_descriptor,
};
use clap_sys::plugin::clap_plugin;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;

use super::{DESCRIPTOR, Instance, is};
use crate::formats::factory::{self, FactoryPreset};

const ID: &CStr = c"org.budwood.presets";
const NAME: &CStr = c"Budwood";

pub(super) static DISCOVERY: clap_preset_discovery_factory = clap_preset_discovery_factory {
    count: Some(count),
    get_descriptor: Some(descriptor),
    create: Some(create),
};

pub(super) static LOADING: clap_plugin_preset_load =
    clap_plugin_preset_load { from_location: Some(load) };

static PROVIDER: clap_preset_discovery_provider_descriptor =
    clap_preset_discovery_provider_descriptor {
        clap_version: CLAP_VERSION,
        id: ID.as_ptr(),
        name: NAME.as_ptr(),
        vendor: NAME.as_ptr(),
    };

extern "C" fn count(_: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn descriptor(
    _: *const clap_preset_discovery_factory,
    index: u32,
) -> *const clap_preset_discovery_provider_descriptor {
    if index == 0 { &PROVIDER } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_preset_discovery_factory,
    indexer: *const Indexer,
    id: *const c_char,
) -> *const Provider {
    extern "C" fn no_extension(_: *const Provider, _: *const c_char) -> *const std::ffi::c_void {
        null_mut()
    }
    // SAFETY: the host passes a C string.
    if indexer.is_null() || !unsafe { is(id, ID) } {
        return null();
    }
    Box::into_raw(Box::new(Provider {
        desc: &PROVIDER,
        provider_data: indexer.cast_mut().cast(),
        init: Some(init),
        destroy: Some(destroy),
        get_metadata: Some(list),
        get_extension: Some(no_extension),
    }))
}

unsafe extern "C" fn init(provider: *const Provider) -> bool {
    let (flags, name) = (FACTORY_CONTENT, NAME.as_ptr());
    let location =
        clap_preset_discovery_location { flags, name, kind: IN_THE_PLUGIN, location: null() };
    // SAFETY: the host passes a provider of ours, whose data is an indexer that outlasts it.
    unsafe {
        let indexer = (*provider).provider_data.cast::<Indexer>();
        (*indexer).declare_location.is_some_and(|declare| declare(indexer, &location))
    }
}

unsafe extern "C" fn destroy(provider: *const Provider) {
    // SAFETY: the host passes a provider of ours, which was boxed, and never uses it again.
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

unsafe extern "C" fn list(
    _: *const Provider,
    kind: u32,
    _: *const c_char,
    to: *const Receiver,
) -> bool {
    // SAFETY: the host passes a receiver, or null.
    let receiver = unsafe { to.as_ref() }.filter(|_| kind == IN_THE_PLUGIN);
    // The host stops the list when it has had enough, which is no failure.
    receiver.inspect(|to| _ = factory::all().try_for_each(|it| describe(it, to))).is_some()
}

fn describe(preset: &FactoryPreset, to: &Receiver) -> Option<()> {
    let (name, description) =
        (CString::new(preset.name).ok()?, CString::new(preset.description).ok()?);
    let plugin =
        clap_universal_plugin_id { abi: c"clap".as_ptr(), id: DESCRIPTOR.clap_id().as_ptr() };
    // SAFETY: the receiver's functions get the receiver, and strings that last for the call.
    unsafe {
        to.begin_preset?(to, name.as_ptr(), name.as_ptr()).then_some(())?;
        to.add_plugin_id?(to, &plugin);
        to.set_flags.inspect(|set| set(to, FACTORY_CONTENT));
        to.add_creator.inspect(|add| add(to, NAME.as_ptr()));
        to.set_description.inspect(|set| set(to, description.as_ptr()));
        for part in preset.parts {
            let tag = CString::new(part.name().to_lowercase()).ok()?;
            to.add_feature.inspect(|add| add(to, tag.as_ptr()));
        }
    }
    Some(())
}

unsafe extern "C" fn load(
    plugin: *const clap_plugin,
    kind: u32,
    _: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the host passes a plugin of ours, and a C string or null.
    let (instance, key) =
        unsafe { (Instance::of(plugin), (!key.is_null()).then(|| CStr::from_ptr(key))) };
    let Some((instance, key)) = instance.zip(key).filter(|_| kind == IN_THE_PLUGIN) else {
        return false;
    };
    let Some(preset) = factory::find(&key.to_string_lossy()) else { return false };
    instance.side_channel.params.load_preset(preset);
    instance.host.announce_preset(key);
    true
}
