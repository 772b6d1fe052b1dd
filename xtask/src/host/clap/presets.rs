//! A host's browser of presets.

use std::ffi::{CStr, CString};

use anyhow::{Context, Result, ensure};
use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::*;

use super::Clap;

impl Clap {
    /// The key and the description of each that the bundle holds.
    pub fn presets(&self) -> Result<Vec<(String, String)>> {
        let (entry, host) = (self.instance.entry(), super::info()?);
        let factory = entry.get_factory::<PresetDiscoveryFactory>().context("it has no presets")?;
        let id = factory.provider_descriptors().find_map(|it| it.id()).context("no provider")?;
        let mut provider = Provider::instantiate(Browser::default(), entry, id, &host)?;
        ensure!(provider.indexer().is_told_to_look_inside, "the presets have no location");
        let mut browser = Browser::default();
        provider.get_metadata(Location::Plugin, &mut browser);
        Ok(browser.presets)
    }

    pub fn load_preset(&mut self, key: &str) -> Result<()> {
        let (loading, key) = (self.extension::<PluginPresetLoad>(), CString::new(key)?);
        Ok(loading.load_from_location(
            &self.instance.plugin_handle(),
            Location::Plugin,
            Some(&key),
        )?)
    }
}

#[derive(Default)]
struct Browser {
    is_told_to_look_inside: bool,
    presets: Vec<(String, String)>,
}

impl IndexerImpl for Browser {
    fn declare_location(&mut self, declared: LocationInfo) -> Result<(), HostError> {
        self.is_told_to_look_inside |= matches!(declared.location, Location::Plugin);
        Ok(())
    }

    fn declare_filetype(&mut self, _: FileType) -> Result<(), HostError> {
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Ok(())
    }
}

impl MetadataReceiverImpl for Browser {
    fn begin_preset(&mut self, _: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        self.presets.push((key.unwrap_or_default().to_string_lossy().into(), "none".into()));
        Ok(())
    }

    fn set_description(&mut self, words: &CStr) {
        self.presets.last_mut().expect("a preset has begun").1 = words.to_string_lossy().into();
    }

    fn on_error(&mut self, _: i32, _: Option<&CStr>) {}
    fn add_plugin_id(&mut self, _: UniversalPluginId) {}
    fn set_soundpack_id(&mut self, _: &CStr) {}
    fn set_flags(&mut self, _: Flags) {}
    fn add_creator(&mut self, _: &CStr) {}
    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}
    fn add_feature(&mut self, _: &CStr) {}
    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}
