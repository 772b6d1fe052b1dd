//! Which parameters change nothing just now, and why.

use super::Studio;
use crate::phrase::{HandEdit, Kind, Need, Notice, Routing, Unfitted};
use crate::settings::{
    Align, Automatic, ChordsFrom, CustomGrowth, Growth, Id, Input, Role, Route, Settings, Split,
    System,
};

/// Those that choose pitches, besides the chord's degrees.
const PITCHED: [Id; 11] = [
    Id::Spread,
    Id::Intervals,
    Id::Transpose,
    Id::Octave,
    Id::LowNote,
    Id::HighNote,
    Id::Root,
    Id::Order,
    Id::Octaves,
    Id::MixSteps,
    Id::MixPitch,
];

impl Studio {
    pub const NO_SEED: &str = "there is no seed yet";

    pub fn is_drums(&self) -> bool {
        self.phrase().is_some_and(|phrase| !phrase.instrument.is_pitched())
    }

    /// Whether growth or the user's hand grafts rules of this kind.
    fn grafts(&self, kind: Kind) -> bool {
        let is_drawn = self.settings.drawn_kinds().any(|(it, _)| it == kind)
            && !(self.settings.has_a_player() && self.settings.player == 100);
        let is_of_kind = |edit| matches!(edit, HandEdit::Graft(_, it) if it == kind);
        (is_drawn || (self.can_edit_by_hand() && self.hand_edits().iter().any(is_of_kind)))
            && (kind != Kind::Figure || !self.figures().is_empty())
    }

    fn has_a_guest_that_plays(&self) -> bool {
        let notices = self.phrase().into_iter().flat_map(|phrase| &phrase.notices);
        self.guests().len() > notices.filter(|it| matches!(it, Notice::GuestIsDrums(_))).count()
    }

    pub fn why_inactive(&self, id: Id) -> Option<&'static str> {
        self.why_unused(id).or_else(|| self.why_idle(id))
    }

    /// For a control that was tried in the background, and changed nothing.
    fn why_idle(&self, id: Id) -> Option<&'static str> {
        let is_idle = match id {
            Id::K => self.reach() == Some(0),
            _ => self.effects.idle.contains(&id),
        };
        let is_of_the_chord = id == Id::Voices || Id::CHORD.contains(&id);
        is_idle.then(|| match id {
            Id::Quantize => "the seed is already on the grid",
            Id::Rests => "the seed has no gaps",
            Id::Swing => "no note falls on a second step of the grid",
            Id::Channels => "the phrase has one voice",
            _ if self.is_every_bar_locked() => "every bar is locked",
            _ if self.reach() == Some(0) => "no note can take this rule",
            _ if self.settings.k == 0 => "Amount is 0",
            Id::Octaves if self.settings.spread < 24 => "Spread leaves no room for another octave",
            _ if is_of_the_chord && !self.grafts(Kind::Harmony) => {
                "on a seed of chords, an arpeggio plays each chord's own notes"
            }
            _ => "on this seed, its other values give the same notes",
        })
    }

    /// What the settings alone tell.
    pub(super) fn why_unused(&self, id: Id) -> Option<&'static str> {
        let Settings { system, growth, custom_growth, align, input, voices, .. } = self.settings;
        let (material, is_custom) = (self.document.material(), system == System::Custom);
        let is_held = input.keeps_its_seed() && material.seed.is_some();
        let is_split = self.settings.chords_from == ChordsFrom::BelowSplit;
        let route = self.settings.route;
        let need = Need::unmet(id, &self.settings, material);
        let grafts_any = |kinds: &[Kind]| kinds.iter().any(|&kind| self.grafts(kind));
        let runs = || grafts_any(&[Kind::Rhythm, Kind::Arpeggio, Kind::Figure, Kind::Custom]);
        let shapes_notes = matches!(id.parameter().role, Role::Growth | Role::Voicing);
        Some(match id {
            // The seed's roll snaps to them.
            Id::Root | Id::Scale if !self.is_drums() => return None,
            _ if shapes_notes && self.is_ready() && self.picture.is_none() => Self::NO_SEED,
            Id::PreviewChords if self.settings.preview == Automatic::Off => "Preview is Off",
            Id::PreviewChords if self.chords().is_none() => "the phrase follows no chords",
            // Another Fit would act where the only obstacle is Fit itself.
            Id::Fit => self
                .why_unfitted()
                .filter(|why| !matches!(why, Unfitted::Off | Unfitted::Paper))?
                .in_the_window(),
            Id::ChordsFrom if is_split && self.settings.split == Split::OFF => "Split is Off",
            Id::ChordsFrom => self.why_unfitted()?.in_the_window(),
            Id::Growth if is_custom && custom_growth == CustomGrowth::Paper => {
                "Custom Growth is Paper"
            }
            Id::CustomGrowth if !is_custom => "it needs the Custom system",
            Id::CustomGrowth if growth == Growth::Paper && material.program.is_some() => {
                "Growth is Paper"
            }
            _ if need == Some(Need::Guided) => in_words(Need::Guided),
            _ if self.is_drums() && (PITCHED.contains(&id) || Id::CHORD.contains(&id)) => {
                "drums keep their keys"
            }
            _ if let Some(need) = need => in_words(need),
            Id::Player if self.phrase().is_some_and(|it| it.played_as.is_none()) => {
                "the scale's steps do not add up to 12"
            }
            Id::Rate if align != Align::InPlace => in_words(Need::InPlace),
            Id::Rate if !runs() => "it needs Rhythm, Arpeggio, a figure or a program",
            Id::Ring | Id::Order | Id::Octaves if !self.grafts(Kind::Arpeggio) => {
                "it needs Arpeggio"
            }
            Id::MaxHold if !self.grafts(Kind::Hold) => "it needs Stretch",
            Id::Rhythm if !self.grafts(Kind::Rhythm) => "it needs Rhythm",
            _ if (id == Id::Voices || Id::CHORD.contains(&id))
                && !grafts_any(&[Kind::Harmony, Kind::Arpeggio]) =>
            {
                "it needs Harmony or Arpeggio"
            }
            Id::Blend if !self.has_a_guest_that_plays() => in_words(Need::Guest),
            Id::Drum if !self.is_drums() => "the seed is not drums",
            Id::Length | Id::Evolve if input == Input::Follow => "Follow keeps to the song's bars",
            Id::Evolve => self.why_idle(Id::Variation)?,
            Id::Route if route == Route::Auto && !Routing::of(&self.settings).keeps_channels() => {
                "Auto needs Channel 1, and Channels at Merged"
            }
            Id::Channels if route == Route::ByKind => "Route is By Kind",
            Id::SeedLength if is_held => "the seed is held",
            Id::Swing if self.phrase().is_some_and(|it| it.step.is_triplet()) => {
                "the seed is in triplets"
            }
            _ if Id::CHORD[voices.into()..].contains(&id) => "there are fewer Voices",
            _ => return None,
        })
    }
}

fn in_words(need: Need) -> &'static str {
    match need {
        Need::Guided => "it needs Guided growth",
        Need::Part => "Part is Plain",
        Need::InPlace => "it needs Align at In Place",
        Need::Mix => "it needs Mix",
        Need::Figure => "draw a figure first",
        Need::Guest => "it needs a guest, from + beside Seed",
        Need::Fills => "Fills is Off",
        Need::ShapeOrFills => "it needs a Shape or Fills",
    }
}
