//! What the musician has said about a song's sections, and where in one a phrase lies.

use serde::{Deserialize, Serialize};

use crate::by_key;
use crate::capture::Part;
use crate::harmony::{Section, kind_of};
use crate::settings::{Id, Settings};
use crate::text::fold;
use crate::time::{Span, Ticks};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SongForm {
    /// Sections that were begun or named by hand or by markers, by song position.
    pub splits: Vec<Section>,
    /// Where a section of the chart was joined to the one before.
    pub joins: Vec<Ticks>,
    /// Of two for one section, the later adds to the earlier.
    pub treatments: Vec<(SectionName, Treatment)>,
}

/// A section by its name and not its place, so that it is still found when the chart changes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SectionName {
    pub name: String,
    /// Which of that name, from 0. `None` is all of its kind, as `Verse` is for `Verse 2`.
    pub nth: Option<usize>,
}

/// How one section is played.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Treatment {
    /// In percent of Amount. At 0 it is as written.
    pub amount: Option<u16>,
    pub rerolls: u16,
    /// A Shape, or a favourite's settings.
    #[serde(with = "by_key::values")]
    pub values: Vec<(Id, i32)>,
    /// The parameters as they were when it was locked. Empty unless it is.
    #[serde(with = "by_key::values")]
    pub lock: Vec<(Id, i32)>,
    pub same_as: Option<SectionName>,
}

impl SongForm {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// In the place of all that was said of the one section `id`.
    pub fn treat(&mut self, id: SectionName, treatment: Treatment) {
        self.treatments.retain(|(it, _)| !it.means(&id.name, id.nth.unwrap_or(0)));
        self.treatments.extend((treatment != Treatment::default()).then_some((id, treatment)));
    }

    /// All that was said of the section that is number `nth` of its `name`.
    pub fn treatment_of(&self, name: &str, nth: usize) -> Treatment {
        let own = self.treatments.iter().filter(|(it, _)| it.means(name, nth));
        own.fold(Treatment::default(), |all, (_, it)| Treatment {
            amount: it.amount.or(all.amount),
            rerolls: all.rerolls.wrapping_add(it.rerolls),
            values: [all.values, it.values.clone()].concat(),
            lock: [all.lock, it.lock.clone()].concat(),
            same_as: it.same_as.clone().or(all.same_as),
        })
    }
}

impl SectionName {
    pub fn means(&self, name: &str, nth: usize) -> bool {
        let own = fold(&self.name);
        self.nth.map_or_else(
            || own == fold(name) || own == kind_of(name),
            |it| it == nth && own == fold(name),
        )
    }
}

impl Treatment {
    /// The named amounts, in percent.
    pub const AMOUNTS: [(&str, u16); 5] =
        [("As written", 0), ("Lighter", 50), ("Usual", 100), ("Bolder", 250), ("Boldest", 400)];

    /// Takes the settings of a favourite or a preset, with its Amount as a share of today's, so that
    /// automation still scales it. Where the seed and the chords come from stays as it is.
    pub fn take_settings(&mut self, theirs: &Settings, own: &Settings) {
        const OF_THE_TRACK: [Id; 7] =
            [Id::K, Id::Arrange, Id::Root, Id::Scale, Id::Evolve, Id::Growth, Id::Step];
        self.values = theirs.of_growth().filter(|(id, _)| !OF_THE_TRACK.contains(id)).collect();
        self.amount = Some((u16::from(theirs.k) * 100).div_ceil(u16::from(own.k.max(1))));
    }
}

/// Where a phrase lies in its section.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct SectionPlace {
    /// The section, timed from the phrase's start.
    pub span: Span,
    /// How many turns the song has had before it. There is one in every fourth bar, and in the last.
    pub turns_before: usize,
    pub is_first: bool,
    pub is_last: bool,
    /// Its player leads into the next section, and lands on this one.
    pub marks_the_form: bool,
}

/// A bar that ends four, or a section. One pitched part runs there, and the others hold back.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Turn {
    pub part: Part,
    pub ends_the_section: bool,
}

impl SectionPlace {
    /// That of bar `number` of the phrase. It depends on the place alone, so all instances agree.
    pub fn turn_in(&self, number: i64, bar: Ticks) -> Option<Turn> {
        const IN_TURN: [Part; 3] = [Part::Keys, Part::Bass, Part::Melody];
        let (own, left) = (number - self.span.start / bar, self.span.end / bar - number - 1);
        let is_a_turn = self.marks_the_form
            && own >= 0
            && if left == 0 { !self.is_last } else { left > 1 && own % 4 == 3 };
        let part = IN_TURN[(self.turns_before + own.max(0) as usize / 4) % IN_TURN.len()];
        // A tune may rest in the next section, and its run would lead nowhere.
        let part = if left == 0 && part == Part::Melody { Part::Bass } else { part };
        is_a_turn.then_some(Turn { part, ends_the_section: left == 0 })
    }
}
