//! What only growing can tell: where Amount runs out, and which controls change nothing on this
//! seed. It takes some dozens of phrases, so it waits until the settings have stood still.

use std::sync::Arc;

use super::background::{Interest, Pending};
use super::{Snapshot, Studio};
use crate::editor::picture::Picture;
use crate::midi::{Channel, Velocity};
use crate::phrase::Notice;
use crate::settings::{Domain, Id, PARAMETERS, Role, Settings};
use crate::time::Ticks;

/// In seconds.
const STILL_FOR: f64 = 0.25;

/// The last that were found stand until the next have come.
#[derive(Default)]
pub(super) struct Effects {
    /// The highest Amount that adds anything, if the knob goes further.
    reach: Option<u8>,
    /// No other value of these changes a note.
    pub idle: Vec<Id>,
    /// A new picture comes with every change that matters.
    picture: Option<Arc<Picture>>,
    /// When to begin, if they are out of date.
    pub due: Option<f64>,
    pending: (Pending<Option<u8>>, Pending<Vec<Id>>),
}

impl Studio {
    pub(super) fn watch_effects(&mut self) {
        let effects = &mut self.effects;
        let Some(picture) = &self.picture else { return *effects = Effects::default() };
        if !effects.picture.as_ref().is_some_and(|it| Arc::ptr_eq(it, picture)) {
            effects.picture = Some(Arc::clone(picture));
            (effects.due, effects.pending) = (Some(self.now + STILL_FOR), Default::default());
        }
        effects.reach = effects.pending.0.take().unwrap_or(effects.reach);
        if let Some(idle) = effects.pending.1.take() {
            effects.idle = idle;
        }
        if effects.due.take_if(|due| *due <= self.now).is_some()
            && let Some(song) = self.snapshot()
        {
            let ids = PARAMETERS.iter().map(|it| it.id);
            let ids =
                Vec::from_iter(ids.filter(|&id| is_tried(id) && self.why_unused(id).is_none()));
            let same_song = song.clone();
            self.effects.pending = (
                self.studying.start(move |interest| song.reach(interest)),
                self.studying.start(move |interest| same_song.idle_among(ids, interest)),
            );
        }
    }

    pub fn reach(&self) -> Option<u8> {
        self.effects.reach
    }
}

/// Another value of one of these nearly always changes the notes. Evolve acts on later phrases.
#[rustfmt::skip]
const NOT_TRIED: [Id; 16] = [
    Id::K, Id::Mix, Id::Growth, Id::Length, Id::Root, Id::Scale, Id::Evolve, Id::Fit, Id::Fills,
    Id::Gate, Id::Velocity, Id::Octave, Id::Transpose, Id::LowNote, Id::HighNote, Id::Channel,
];

fn is_tried(id: Id) -> bool {
    matches!(id.parameter().role, Role::Growth | Role::Voicing) && !NOT_TRIED.contains(&id)
}

/// The other values of a list, or a spread of a number's.
fn other_values(id: Id, settings: &Settings) -> impl Iterator<Item = i32> {
    const PARTS: i32 = 6;
    let domain = id.parameter().domain;
    let (min, max) = domain.range().into_inner();
    let parts = if matches!(domain, Domain::Choice(_)) { max - min } else { PARTS };
    let (count, own) = ((max - min).min(parts), id.parameter().get(settings));
    // From both ends inwards, since the ends differ most.
    let places = (0..=count).map(move |it| if it % 2 == 0 { count - it / 2 } else { it / 2 });
    places.map(move |place| min + (max - min) * place / count).filter(move |&raw| raw != own)
}

type Heard = Vec<(Ticks, Ticks, (u8, i8), Velocity, Channel)>;

impl Snapshot {
    fn at_the_highest_amount(&self) -> Settings {
        self.settings.with([(Id::K, *Id::K.parameter().domain.range().end())])
    }

    fn idle_among(&self, ids: Vec<Id>, interest: &Interest) -> Vec<Id> {
        let most = self.at_the_highest_amount();
        // A control that acts at a higher Amount stays lit, or it would blink with each reroll.
        let amounts =
            if self.settings.k == 0 { &[self.settings][..] } else { &[self.settings, most] };
        let notes: Vec<_> = amounts.iter().map(|settings| self.heard(settings)).collect();
        let is_idle = |&id: &Id| {
            amounts.iter().zip(&notes).all(|(settings, notes)| {
                other_values(id, settings).all(|raw| {
                    interest.is_alive() && self.heard(&settings.with([(id, raw)])) == *notes
                })
            })
        };
        ids.into_iter().filter(is_idle).collect()
    }

    fn reach(&self, interest: &Interest) -> Option<u8> {
        let most = self.at_the_highest_amount();
        let told = self.grown_as(&most)?.notices.iter().find_map(|notice| match *notice {
            Notice::Saturated(steps) | Notice::OnlyKeptNotes(steps) => Some(steps),
            _ => None,
        });
        let reach = told.or_else(|| {
            let (all, amounts) = (self.heard(&most), Vec::from_iter(0..most.k));
            let lacks_some =
                |&k: &u8| interest.is_alive() && self.heard(&Settings { k, ..most }) != all;
            u8::try_from(amounts.partition_point(lacks_some)).ok()
        });
        reach.filter(|&reach| reach < most.k)
    }

    fn heard(&self, settings: &Settings) -> Heard {
        let Some(phrase) = self.grown_as(settings) else { return Heard::new() };
        let sounds = phrase.perform(settings).into_iter().map(|(it, _)| {
            (it.start, it.length, (it.pitch.key.get(), it.pitch.detune), it.velocity, it.channel)
        });
        let mut sounds: Heard = sounds.collect();
        sounds.sort_unstable();
        sounds
    }
}
