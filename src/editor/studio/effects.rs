//! What only growing can tell: where Amount runs out, and which controls change nothing on this
//! seed. It takes some dozens of phrases, so it waits until the settings have stood still.

use std::sync::Arc;

use super::background::{Interest, Pending};
use super::{Snapshot, Studio};
use crate::editor::picture::Picture;
use crate::midi::{Channel, Velocity};
use crate::phrase::Notice;
use crate::settings::{Id, PARAMETERS, Role, Settings};
use crate::time::Ticks;

/// In seconds.
const STILL_FOR: f64 = 0.25;

#[derive(Default)]
pub(super) struct Effects {
    /// The highest Amount that adds anything, if the knob goes further.
    pub reach: Option<u8>,
    /// No other value of these changes a note.
    pub idle: Vec<Id>,
}

/// Keeps the [`Effects`] up to date. The last stand until the next have come.
#[derive(Default)]
pub(super) struct EffectsWatch {
    pub effects: Effects,
    /// A new picture comes with every change that matters.
    picture: Option<Arc<Picture>>,
    /// When to begin, if the effects are out of date.
    pub due: Option<f64>,
    pending: Pending<Effects>,
}

impl Studio {
    pub(super) fn watch_effects(&mut self) {
        let watch = &mut self.effects;
        if watch.picture.as_ref().map(Arc::as_ptr) != self.picture.as_ref().map(Arc::as_ptr) {
            watch.picture.clone_from(&self.picture);
            watch.pending = Pending::default();
            watch.due = self.picture.as_ref().map(|_| self.now + STILL_FOR);
        }
        if self.picture.is_none() {
            watch.effects = Effects::default();
        } else if let Some(effects) = watch.pending.take() {
            watch.effects = effects;
        }
        if watch.due.take_if(|due| *due <= self.now).is_some()
            && let Some(snapshot) = self.snapshot()
        {
            let ids =
                PARAMETERS.iter().filter(|it| matches!(it.role, Role::Growth | Role::Voicing));
            let ids =
                ids.map(|it| it.id).filter(|&id| is_tried(id) && self.why_unused(id).is_none());
            let ids: Vec<_> = ids.collect();
            self.effects.pending = self.studying.start(move |it| snapshot.effects(&ids, it));
        }
    }

    pub fn reach(&self) -> Option<u8> {
        self.effects.effects.reach
    }
}

/// The rest always act, or have too many values to try, or act on a later phrase than this one.
fn is_tried(id: Id) -> bool {
    use Id::*;
    !matches!(
        id,
        K | System
            | Mix
            | Growth
            | Length
            | Root
            | Scale
            | Rhythm
            | Evolve
            | Fit
            | Fills
            | Gate
            | Velocity
            | Octave
            | Transpose
            | LowNote
            | HighNote
            | Channel
            | Route
    )
}

/// Every other value of a short list, and a spread of a long one.
fn other_values(id: Id, settings: &Settings) -> impl Iterator<Item = i32> {
    const MOST: i32 = 12;
    let (min, max) = id.parameter().domain.range().into_inner();
    let (count, own) = ((max - min).min(MOST), id.parameter().get(settings));
    // From both ends inwards, since the ends differ most.
    let places = (0..=count).map(move |it| if it % 2 == 0 { count - it / 2 } else { it / 2 });
    places.map(move |place| min + (max - min) * place / count).filter(move |&raw| raw != own)
}

type Heard = Vec<(Ticks, Ticks, (u8, i8), Velocity, Channel)>;

impl Snapshot {
    fn effects(&self, ids: &[Id], interest: &Interest) -> Effects {
        let most = self.settings.with([(Id::K, *Id::K.parameter().domain.range().end())]);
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
        let idle = ids.iter().copied().filter(is_idle).collect();
        Effects { reach: self.reach(most, interest).filter(|&reach| reach < most.k), idle }
    }

    fn reach(&self, most: Settings, interest: &Interest) -> Option<u8> {
        let told = self.grown_as(&most)?.notices.iter().find_map(|notice| match *notice {
            Notice::Saturated(steps) | Notice::OnlyKeptNotes(steps) => Some(steps),
            _ => None,
        });
        told.or_else(|| {
            let (all, amounts) = (self.heard(&most), Vec::from_iter(0..most.k));
            let lacks_some =
                |&k: &u8| interest.is_alive() && self.heard(&Settings { k, ..most }) != all;
            u8::try_from(amounts.partition_point(lacks_some)).ok()
        })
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
