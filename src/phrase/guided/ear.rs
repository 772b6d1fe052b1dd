//! Whether a graft keeps to the pitches that are allowed, and whether it would be heard at all. A
//! phrase takes thousands of trials, so it listens to no more than it needs to tell.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::operad::RuleId;
use crate::phrase::layout::{Layout, Leaf, Ornament};
use crate::phrase::sounding::WIDEST_CHORD;
use crate::phrase::{GrownNote, Kind};
use crate::pitch::Cents;
use crate::time::Ticks;

/// A note as far as a listener can tell it from another: onset, pitch and end.
type Impression = (Ticks, Cents, Ticks);

/// What a graft would do to its section.
pub(super) struct Change<'a, Leaves> {
    pub rule: RuleId,
    /// From the leaf that is grafted on, to the section's end.
    pub old: Leaves,
    /// How many of those `new` takes the place of.
    pub replaced: usize,
    pub new: &'a [Leaf],
    pub pushes: Ticks,
    /// The time that the section may fill.
    pub room: Ticks,
}

/// What is listened for.
#[derive(Clone, Copy)]
struct Attention {
    until: Ticks,
    lengths: bool,
    /// The notes under the top one.
    chords: bool,
}

pub(super) struct Ear<'a> {
    layout: &'a Layout<'a>,
    range: RangeInclusive<Cents>,
    /// For an echo that pushes, by its shift: how long it lasts before a pitch that is not allowed.
    echoes: BTreeMap<i64, Ticks>,
    /// For a chord that is not in place, by its onset and shift: whether it qualifies.
    chords: BTreeMap<(u16, i64), bool>,
    notes: Vec<GrownNote>,
    before: Vec<Impression>,
    after: Vec<Impression>,
}

impl<'a> Ear<'a> {
    pub fn new(layout: &'a Layout<'a>, spread: u8) -> Self {
        Self {
            layout,
            range: layout.theme.range(spread),
            echoes: BTreeMap::new(),
            chords: BTreeMap::new(),
            notes: Vec::new(),
            before: Vec::new(),
            after: Vec::new(),
        }
    }

    /// Whether `rule` is an echo that pushes, and would play a pitch that is not allowed.
    pub fn rules_out(&mut self, leaf: &Leaf, rule: RuleId, room: Ticks) -> bool {
        let (layout, theme) = (self.layout, self.layout.theme);
        if layout.in_place || rule != RuleId::ECHO {
            return false;
        }
        let shift = layout.echo_shift(leaf);
        let lasts = self.echoes.get(&shift).copied().unwrap_or_else(|| {
            let model = Leaf { shift, ..layout.root(Ticks::FOREVER) };
            let stray = (0..theme.onsets.len())
                .find(|&onset| !self.allows(&Leaf { onset: onset as u16, ..model }));
            let lasts = stray.map_or(Ticks::FOREVER * 2, |it| theme.step * theme.onsets[it].slot);
            self.echoes.insert(shift, lasts);
            lasts
        });
        // What lies past the end now may yet be pulled back in.
        leaf.start + lasts < if layout.pulls_back() { Ticks::FOREVER } else { room }
    }

    pub fn approves<'l>(
        &mut self,
        change: &Change<impl Iterator<Item = &'l Leaf> + Clone>,
    ) -> bool {
        let layout = self.layout;
        match change.new {
            // A piece of the kit is drawn for each section, so drums are heard each time.
            [chord]
                if layout.kind == Kind::Harmony
                    && chord.ornament.is_some()
                    && !layout.in_place
                    && !layout.theme.is_drums =>
            {
                let key = (chord.onset, chord.shift);
                self.chords.get(&key).copied().unwrap_or_else(|| {
                    let verdict = self.hears(change);
                    *self.chords.entry(key).or_insert(verdict)
                })
            }
            _ => self.hears(change),
        }
    }

    fn hears<'l>(&mut self, change: &Change<impl Iterator<Item = &'l Leaf> + Clone>) -> bool {
        let (layout, &Change { rule, replaced, new, pushes, room, .. }) = (self.layout, change);
        let is_hold = layout.kind == Kind::Hold && rule.is_ornament();
        // A hold adds no pitch, and those of an echo that pushes are known already.
        let is_in_range = is_hold || !(layout.in_place || rule.is_ornament());
        // A push is heard in the notes that it moves, and the first few of them are enough to tell.
        let telling = if pushes == Ticks::ZERO { 0 } else { 3 };
        let moved = change.old.clone().skip(replaced).take(telling);
        let beyond = change.old.clone().nth(replaced + telling).filter(|_| telling > 0);
        let attention = Attention {
            until: beyond.map_or(room, |next| room.min(next.start + pushes.min(Ticks::ZERO))),
            lengths: is_hold && !layout.theme.is_drums,
            chords: !is_in_range,
        };

        self.after.clear();
        for leaf in new.iter().take_while(|leaf| leaf.start < room && !is_in_range) {
            if !self.allows(&if replaced == 1 { self.opening(leaf) } else { *leaf }) {
                return false;
            }
            self.note(attention);
        }
        // With no end to fall off, a push changes the phrase's length.
        if pushes != Ticks::ZERO && room.is_endless() {
            return true;
        }
        new.iter().filter(|_| is_in_range).for_each(|leaf| self.listen(leaf, attention));
        let in_passing = Attention { chords: false, ..attention };
        moved.clone().for_each(|later| self.listen(&later.pushed(pushes), in_passing));

        std::mem::swap(&mut self.before, &mut self.after);
        self.after.clear();
        change.old.clone().take(replaced).for_each(|leaf| self.listen(leaf, attention));
        moved.for_each(|later| self.listen(later, in_passing));
        self.differ()
    }

    /// Enough of a figure in place to have each of its pitches, and to tell it from a plain note.
    fn opening(&self, leaf: &Leaf) -> Leaf {
        let layout = self.layout;
        let hits = match layout.kind {
            Kind::Rhythm => 2,
            Kind::Arpeggio => {
                2 * layout.theme.tones(leaf.onset.into()).len().clamp(3, WIDEST_CHORD)
            }
            _ => return *leaf,
        };
        // The player's timing fades over the run, and would swallow a much shorter one.
        let offset = layout.theme.tones(leaf.onset.into())[0].offset.abs();
        let shortened = |ornament: Ornament| match layout.time_of_hits(ornament.rule, hits) {
            Some(time) if layout.in_place => {
                Ornament { run: ornament.run.min(time.max(offset * 2)), ..ornament }
            }
            _ => ornament,
        };
        Leaf { ornament: leaf.ornament.map(shortened), ..*leaf }
    }

    fn sound(&mut self, leaf: &Leaf, with_its_chord: bool) {
        let tones = self.layout.theme.tones(leaf.onset.into());
        let tones = if with_its_chord { tones } else { &tones[..1] };
        self.notes.clear();
        self.layout.sound_tones(leaf, tones, None, Kind::Seed, &mut self.notes);
    }

    /// Sounds a leaf, and says whether all its pitches are allowed.
    fn allows(&mut self, leaf: &Leaf) -> bool {
        self.sound(leaf, true);
        let theme = self.layout.theme;
        self.notes.iter().all(|note| {
            let cents = theme.cents(note.degree, note.accidental);
            self.range.contains(&cents) && theme.certain.contains(cents.class())
        })
    }

    fn listen(&mut self, leaf: &Leaf, attention: Attention) {
        if leaf.start < attention.until {
            self.sound(leaf, attention.chords);
            self.note(attention);
        }
    }

    /// Keeps an impression of what was last sounded.
    fn note(&mut self, Attention { until, lengths, .. }: Attention) {
        let impression = |note: &GrownNote| {
            let end =
                if lengths { note.end.min(until).round(Ticks::THIRTY_SECOND) } else { note.at };
            let cents = self.layout.theme.cents(note.degree, note.accidental);
            (note.at, cents.folded(0..=127), end)
        };
        self.after.extend(self.notes.iter().filter(|note| note.at < until).map(impression));
    }

    fn differ(&mut self) -> bool {
        // Most changes move the last onset or the top note, and then nothing need be sorted.
        if self.before.iter().max() != self.after.iter().max() {
            return true;
        }
        for impressions in [&mut self.before, &mut self.after] {
            impressions.sort_unstable();
            impressions.dedup();
        }
        self.before != self.after
    }
}
