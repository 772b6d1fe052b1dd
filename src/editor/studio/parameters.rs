//! Changes of parameters, which go by way of the host so that it can record them.

use super::Studio;
use crate::document::Edit;
use crate::editor::{Gesture, Request};
use crate::formats::factory;
use crate::midi::Key;
use crate::phrase::Kind;
use crate::settings::{
    ChordsFrom, Clock, CustomGrowth, Growth, Id, Input, PARAMETERS, PartChoice, Raw, Settings,
    SoloVoice, Split, System,
};

impl Studio {
    pub fn value(&self, id: Id) -> i32 {
        id.parameter().get(&self.settings)
    }

    pub fn set(&mut self, values: impl IntoIterator<Item = (Id, i32)>) {
        let mut settings = self.settings.with(values);
        // Whoever asks for played chords wants to hear them followed.
        if ![ChordsFrom::Off, self.settings.chords_from].contains(&settings.chords_from) {
            settings = settings.fitted();
            if (settings.chords_from, settings.split) == (ChordsFrom::BelowSplit, Split::OFF) {
                settings.split = Split::from_raw(Key::MIDDLE_C.raw());
            }
        }
        // A free clock is for a phrase that runs on by itself.
        if (settings.clock, self.settings.clock, settings.input)
            == (Clock::Free, Clock::Host, Input::WhilePlaying)
        {
            settings.input = Input::Latch;
            self.show_info(
                "Input is now Latch, so that the phrase runs on with no notes coming in.".into(),
            );
        }
        self.step(settings, None);
    }

    /// Moves a parameter while the mouse button is down. All of that is one gesture and one step.
    pub fn slide(&mut self, id: Id, raw: i32) {
        let raw = id.parameter().get(&self.settings.with([(id, raw)]));
        if raw == self.value(id) {
            return;
        }
        if self.held != Some(id) {
            self.end_gesture();
            self.apply(Edit::Step(vec![(id, self.value(id))]));
            self.requests.push(Request::Parameter(id, Gesture::Begin));
            self.held = Some(id);
        }
        self.request_value(id, raw);
    }

    pub fn end_gesture(&mut self) {
        self.requests.extend(self.held.take().map(|id| Request::Parameter(id, Gesture::End)));
    }

    pub fn held_parameter(&self) -> Option<Id> {
        self.held
    }

    pub(super) fn send(&mut self, settings: Settings, is_edited: bool) {
        self.end_gesture();
        self.requests.extend(is_edited.then_some(Request::MarkChanged));
        for parameter in &PARAMETERS {
            let (id, raw) = (parameter.id, parameter.get(&settings));
            if raw != self.value(id) {
                self.requests.push(Request::Parameter(id, Gesture::Begin));
                self.request_value(id, raw);
                self.requests.push(Request::Parameter(id, Gesture::End));
            }
        }
    }

    fn request_value(&mut self, id: Id, raw: i32) {
        self.requests.push(Request::Parameter(id, Gesture::Set(raw)));
        id.parameter().set(&mut self.settings, raw);
    }

    /// With no program, Custom opens on the example, which needs Custom Growth at As Growth.
    pub fn choose_system(&mut self, system: System) {
        let mut settings = Settings { system, mix: false, player: 0, ..self.settings };
        if system == System::Custom && self.document.material().program.is_none() {
            settings.custom_growth = CustomGrowth::AsGrowth;
        }
        self.step(settings, None);
    }

    /// Also leaves all that would keep a player from playing, and a preset that was made for none.
    pub fn choose_player(&mut self) {
        if !self.settings.has_a_player() && factory::names().any(|it| self.has_loaded(it)) {
            return self.load_factory_preset(factory::DEFAULT);
        }
        let Settings { player, part, growth, align, custom_growth, .. } = Settings::DEFAULT;
        let own = self.settings;
        let player = if own.player == 0 { player } else { own.player };
        let part = if own.part == PartChoice::Plain { part } else { own.part };
        self.step(Settings { player, part, growth, align, custom_growth, ..own }, None);
    }

    /// The voice of a harmony line, if the phrase has one.
    pub fn new_line(&self) -> Option<SoloVoice> {
        let is_a_harmony =
            self.picture.as_ref()?.kinds.contains(&Kind::Harmony) && !self.is_drums();
        let voice = self.settings.chord().0.iter().position(|degree| degree.0 != 0)?;
        is_a_harmony.then(|| SoloVoice::from_raw(voice as i32 + 1))
    }

    /// Also leaves Paper growth and Custom, which would ignore it.
    pub fn choose_mix(&mut self) {
        let mut settings =
            Settings { mix: true, player: 0, growth: Growth::Guided, ..self.settings };
        if settings.system == System::Custom {
            settings.system = Settings::default().system;
        }
        self.step(settings, None);
    }
}
