//! The parameters and the saved state, as the framework wants them.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicI16, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::params::internals::ParamPtr;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{
    BoolParam, IntParam, IntRange, Param, ParamSetter, Params, PluginState, RemoteControlsPage,
};

use super::groups::group;
use crate::document::{Document, Edit, LoadError, LoadedPreset};
use crate::editor::Gesture;
use crate::engine::Shared;
use crate::formats::factory::FactoryPreset;
use crate::migration;
use crate::settings::{Domain, Id, PARAMETERS, Parameter, Settings};

/// The saved state's field for the document.
const DOCUMENT: &str = "document";
/// The field that replaces it when a state is refused. It holds the reason.
const REFUSED: &str = "refused";

/// Why a saved state is refused.
#[derive(Debug, thiserror::Error)]
enum StateError {
    #[error("the saved state is damaged: it has no document")]
    NoDocument,
    #[error(transparent)]
    Document(#[from] LoadError),
    #[error("the saved state is damaged: {} is out of range", .0.parameter().name)]
    OutOfRange(Id),
}

enum HostParam {
    Integer(IntParam),
    Switch(BoolParam),
}

pub(super) struct HostParams {
    /// In the order of [`PARAMETERS`].
    params: Vec<HostParam>,
    /// What a CLAP host adds to each value, in steps. The framework never sees it.
    modulation: [AtomicI16; PARAMETERS.len()],
    /// Set by whichever thread changes a value, so that a quiet block need not read them all.
    changed: Arc<AtomicBool>,
    /// The settings as the last preset from the host's browser found them.
    before_preset: Mutex<Settings>,
    shared: Arc<Shared>,
}

impl HostParam {
    fn new(parameter: &'static Parameter, changed: Arc<AtomicBool>) -> Self {
        let domain = parameter.domain;
        let mark_changed = move || changed.store(true, Ordering::Release);
        if domain == Domain::Switch {
            let param = BoolParam::new(parameter.name, parameter.default() != 0)
                .with_value_to_string(Arc::new(move |on| domain.show(on.into())))
                .with_string_to_value(Arc::new(move |text| Some(domain.parse(text)? != 0)))
                .with_callback(Arc::new(move |_| mark_changed()));
            return Self::Switch(if parameter.id == Id::Bypass {
                param.make_bypass()
            } else {
                param
            });
        }
        let range = IntRange::Linear { min: *domain.range().start(), max: *domain.range().end() };
        let param = IntParam::new(parameter.name, parameter.default(), range)
            .with_value_to_string(Arc::new(move |raw| domain.show(raw)))
            .with_string_to_value(Arc::new(move |text| domain.parse(text)))
            .with_callback(Arc::new(move |_| mark_changed()));
        Self::Integer(param)
    }

    fn raw(&self) -> i32 {
        match self {
            Self::Integer(param) => param.value(),
            Self::Switch(param) => param.value().into(),
        }
    }

    /// The framework sets a value only when the host hands it back, which takes a block.
    #[allow(unsafe_code, reason = "the framework keeps the setting of values to itself")]
    fn set(&self, raw: i32) {
        let pointer = self.pointer();
        // SAFETY: it points into `self`. A value is an atomic, and the audio thread reads each
        // once for a part of a block.
        unsafe { pointer._internal_set_normalized_value(pointer.preview_normalized(raw as f32)) };
    }

    fn pointer(&self) -> ParamPtr {
        match self {
            Self::Integer(param) => param.as_ptr(),
            Self::Switch(param) => param.as_ptr(),
        }
    }
}

impl HostParams {
    pub fn new(shared: Arc<Shared>) -> Self {
        let changed = Arc::new(AtomicBool::new(true));
        let params = PARAMETERS
            .iter()
            .map(|parameter| HostParam::new(parameter, Arc::clone(&changed)))
            .collect();
        Self {
            params,
            before_preset: Mutex::default(),
            modulation: std::array::from_fn(|_| AtomicI16::new(0)),
            changed,
            shared,
        }
    }

    /// Tells the host what the user does in the editor. A value holds at once, since a host that
    /// has stopped calling `process` would never hand it back.
    pub fn perform(&self, setter: &ParamSetter, id: Id, gesture: Gesture) {
        fn on<P: Param>(
            param: &P,
            setter: &ParamSetter,
            gesture: Gesture,
            plain: fn(i32) -> P::Plain,
        ) {
            match gesture {
                Gesture::Begin => setter.begin_set_parameter(param),
                Gesture::Set(raw) => setter.set_parameter(param, plain(raw)),
                Gesture::End => setter.end_set_parameter(param),
            }
        }
        if let Gesture::Set(raw) = gesture {
            self.shared.note_a_move_by_hand();
            self.params[id as usize].set(raw);
        }
        match &self.params[id as usize] {
            HostParam::Integer(param) => on(param, setter, gesture, |raw| raw),
            HostParam::Switch(param) => on(param, setter, gesture, |raw| raw != 0),
        }
    }

    /// `index` is the parameter's place in [`PARAMETERS`].
    pub fn set_fraction(&self, index: usize, fraction: f64) {
        let range = PARAMETERS[index].domain.range();
        let steps = (fraction.clamp(0.0, 1.0) * f64::from(range.end() - range.start())).round();
        self.params[index].set(range.start() + steps as i32);
        self.shared.announce_change();
    }

    /// From the host's browser, as a step that the window can undo.
    pub fn load_preset(&self, preset: &FactoryPreset) {
        let (old, document) = (self.unmodulated(), self.shared.document());
        let mut before = self.before_preset.lock().unwrap_or_else(PoisonError::into_inner);
        let last = document.preset().map(|it| it.name.as_str());
        let (input, loaded) = preset.after(last, &old, &mut before);
        let settings = Settings { input, ..loaded.applied_to(&old) };
        let mut material = document.material().clone();
        loaded.apply_to(&mut material);

        let moved = || PARAMETERS.iter().filter(|it| it.get(&settings) != it.get(&old));
        self.shared.note_a_move_by_hand();
        moved().for_each(|it| self.params[it.id as usize].set(it.get(&settings)));
        self.shared.apply(Edit::Step(moved().map(|it| (it.id, it.get(&old))).collect()));
        let name = Edit::Preset(Some(LoadedPreset { name: preset.name.to_owned(), settings }));
        for edit in [document.edit_to(material), name] {
            self.shared.apply(Edit::InStep(Box::new(edit)));
        }
    }

    pub fn add_to(&self, page: &mut impl RemoteControlsPage, id: Id) {
        match &self.params[id as usize] {
            HostParam::Integer(param) => page.add_param(param),
            HostParam::Switch(param) => page.add_param(param),
        }
    }

    /// `index` is the parameter's place in [`PARAMETERS`].
    pub fn modulate(&self, index: usize, steps: f64) {
        let steps = steps.round() as i16;
        if self.modulation.get(index).is_some_and(|it| it.swap(steps, Ordering::Relaxed) != steps) {
            self.changed.store(true, Ordering::Release);
        }
    }

    /// As they were set, which is what the editor shows and what is saved.
    pub fn unmodulated(&self) -> Settings {
        let values = PARAMETERS.iter().zip(&self.params);
        Settings::default().with(values.map(|(parameter, param)| (parameter.id, param.raw())))
    }

    /// As they are played.
    pub fn settings(&self) -> Settings {
        let values = PARAMETERS.iter().zip(&self.params).zip(&self.modulation);
        Settings::default().with(values.map(|((parameter, param), steps)| {
            (parameter.id, param.raw() + i32::from(steps.load(Ordering::Relaxed)))
        }))
    }

    /// The settings, if any has changed since this was last called.
    pub(super) fn take_changed(&self) -> Option<Settings> {
        self.changed.swap(false, Ordering::Acquire).then(|| self.settings())
    }
}

#[allow(unsafe_code, reason = "the derive macro cannot make parameters from a table")]
// SAFETY: the pointers must stay valid for as long as this object lives. They point into `params`,
// which is never changed after it is made.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(parameter, param): (&Parameter, &HostParam)| {
            (parameter.key.into(), param.pointer(), group(parameter.id).into())
        };
        PARAMETERS.iter().zip(&self.params).map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        // A window that has just closed belongs in what is saved.
        self.shared.work();
        BTreeMap::from([(DOCUMENT.into(), self.shared.document().save())])
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        match fields.get(DOCUMENT).map(|saved| Document::load(saved)) {
            Some(Ok(document)) => self.shared.load(document, &self.settings()),
            _ => fields
                .get(REFUSED)
                .into_iter()
                .for_each(|reason| self.shared.report(&format!("{reason}; nothing was changed"))),
        }
    }
}

/// The framework sets whatever values a state holds, unchecked and before we see the document. So
/// a state is checked here, and is either loaded whole or emptied.
pub(super) fn filter_state(state: &mut PluginState) {
    if let Err(reason) = complete(state) {
        nice_plug::nice_error!("{reason}");
        state.params.clear();
        state.fields = BTreeMap::from([(REFUSED.into(), reason.to_string())]);
    }
}

/// Checks a state, and adds each parameter that it lacks. The framework would
/// leave such a parameter as the instance had it.
fn complete(state: &mut PluginState) -> Result<(), StateError> {
    Document::load(state.fields.get(DOCUMENT).ok_or(StateError::NoDocument)?)?;
    for parameter in &PARAMETERS {
        let is_switch = parameter.domain == Domain::Switch;
        let raw = parameter.get(&migration::UNNAMED);
        let unnamed = if is_switch { ParamValue::Bool(raw != 0) } else { ParamValue::I32(raw) };
        match *state.params.entry(parameter.key.into()).or_insert(unnamed) {
            ParamValue::Bool(_) if is_switch => {}
            ParamValue::I32(raw) if !is_switch && parameter.domain.range().contains(&raw) => {}
            _ => return Err(StateError::OutOfRange(parameter.id)),
        }
    }
    Ok(())
}
