//! Whether a graft keeps to the pitches that are allowed, and whether it would be heard at all. A
//! phrase takes thousands of trials, so it listens to no more than it needs to tell.

use std::collections::BTreeMap;

use crate::phrase::layout::{Edit, Layout, Leaf, Ornament, Sounding};
use crate::phrase::rules::{Hearing, Pitches, Rules};
use crate::phrase::terms::{GrownNote, Kind};
use crate::pitch::Cents;
use crate::time::Ticks;

/// A note as far as a listener can tell it from another: onset, pitch and end.
type Audible = (Ticks, Cents, Ticks);

/// What a graft would do to its section.
pub(super) struct Replacement<'a, Leaves> {
    pub hearing: Hearing,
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
struct Compared {
    until: Ticks,
    lengths: bool,
    /// The notes under the top one.
    chords: bool,
}

pub(super) struct Ear<'a> {
    layout: &'a Layout<'a>,
    rules: &'a Rules,
    /// For [`Pitches::OfTheSeed`], by shift: how long it lasts before a pitch that is not allowed.
    moved_seeds: BTreeMap<i64, Ticks>,
    /// For [`Pitches::OfItsNote`], by onset and shift: whether it qualifies.
    verdicts: BTreeMap<(u16, i64), bool>,
    notes: Vec<GrownNote>,
    before: Vec<Audible>,
    after: Vec<Audible>,
}

impl<'a> Ear<'a> {
    pub fn new(layout: &'a Layout<'a>, rules: &'a Rules) -> Self {
        Self {
            layout,
            rules,
            moved_seeds: BTreeMap::new(),
            verdicts: BTreeMap::new(),

            notes: Vec::new(),
            before: Vec::new(),
            after: Vec::new(),
        }
    }

    /// What must be listened to. In place a graft may cover other notes or be cut short, so what its
    /// rule says of its pitches saves nothing.
    pub fn plan(&self, hearing: Hearing) -> Hearing {
        let pitches = match (hearing.pitches, self.layout.pushes()) {
            (Pitches::Unchanged, _) | (Pitches::OfTheKit, true) => Pitches::Unchanged,
            (pitches, true) => pitches,
            (_, false) => Pitches::Any,
        };
        Hearing { pitches, ..hearing }
    }

    /// Whether a graft of the whole seed on `leaf` would play a pitch that is not allowed.
    pub fn rules_out(&mut self, leaf: &Leaf, hearing: Hearing, room: Ticks) -> bool {
        let (layout, theme) = (self.layout, self.layout.theme);
        if hearing.pitches != Pitches::OfTheSeed {
            return false;
        }
        let shift = theme.instrument.interval(layout.degree(leaf).0);
        let lasts = self.moved_seeds.get(&shift).copied().unwrap_or_else(|| {
            let model =
                Leaf { shift, is_added: true, ..layout.root(0, Ticks::ZERO, Ticks::FOREVER) };
            let stray = (0..theme.onsets.len())
                .find(|&onset| !self.allows(&Leaf { onset: onset as u16, ..model }));
            let lasts = stray.map_or(Ticks::FOREVER * 2, |it| theme.step * theme.onsets[it].slot);
            self.moved_seeds.insert(shift, lasts);
            lasts
        });
        // What lies past the end now may yet be pulled back in.
        leaf.start + lasts < if layout.pulls_back() { Ticks::FOREVER } else { room }
    }

    pub fn approves<'l>(
        &mut self,
        change: &Replacement<impl Iterator<Item = &'l Leaf> + Clone>,
    ) -> bool {
        let is_of_the_seed = |leaf: &Leaf| leaf.guest.is_none() && leaf.edit == Edit::default();
        if change.hearing.pitches != Pitches::OfItsNote || !is_of_the_seed(&change.new[0]) {
            return self.hears(change);
        }
        let key = (change.new[0].onset, change.new[0].shift);
        self.verdicts.get(&key).copied().unwrap_or_else(|| {
            let verdict = self.hears(change);
            *self.verdicts.entry(key).or_insert(verdict)
        })
    }

    fn hears<'l>(&mut self, change: &Replacement<impl Iterator<Item = &'l Leaf> + Clone>) -> bool {
        let &Replacement { hearing, replaced, new, pushes, room, .. } = change;
        let is_in_range = matches!(hearing.pitches, Pitches::OfTheSeed | Pitches::Unchanged);
        // A push is heard in the notes that it moves, and the first few of them are enough to tell.
        let compared = if pushes == Ticks::ZERO { 0 } else { 3 };
        let moved = change.old.clone().skip(replaced).take(compared);
        let beyond = change.old.clone().nth(replaced + compared).filter(|_| compared > 0);
        let wanted = Compared {
            until: beyond.map_or(room, |next| room.min(next.start + pushes.min(Ticks::ZERO))),
            lengths: hearing.lengths,
            chords: !is_in_range,
        };

        self.after.clear();
        for leaf in new.iter().take_while(|leaf| leaf.start < room && !is_in_range) {
            if !self.allows(&if replaced == 1 { self.opening(leaf) } else { *leaf }) {
                return false;
            }

            self.remember(wanted);
        }
        // With no end to fall off, a push changes the phrase's length.
        if pushes != Ticks::ZERO && room.is_endless() {
            return true;
        }
        new.iter().filter(|_| is_in_range).for_each(|leaf| self.listen(leaf, wanted));
        let top_only = Compared { chords: false, ..wanted };
        moved.clone().for_each(|later| self.listen(&later.pushed(pushes), top_only));

        std::mem::swap(&mut self.before, &mut self.after);
        let old = change.old.clone().take(replaced).map(|leaf| (leaf, wanted));
        let old = old.chain(moved.map(|later| (later, top_only)));
        // The last note is mostly new, and only a leaf that strikes a note then could deny that.
        if let Some(&last @ (at, ..)) = self.before.last() {
            self.listen_anew(old.clone().filter(|(it, _)| it.entry == at || it.ornament.is_some()));
            if !self.after.contains(&last) {
                return true;
            }
        }
        self.listen_anew(old);
        self.differ()
    }

    /// Enough of an ornament in place to have each of its pitches, and to tell it from a plain note.
    fn opening(&self, leaf: &Leaf) -> Leaf {
        let layout = self.layout;
        let Some(ornament) = leaf.ornament.filter(|_| !layout.pushes() && !layout.is_sparing)
        else {
            return *leaf;
        };
        let Some(opening) = self.rules[ornament.rule].opening(layout, leaf) else { return *leaf };
        // The player's timing fades over the run, and would swallow a much shorter one.
        let offset = leaf.edit.offset.map_or(layout.tones(leaf)[0].offset, |it| Ticks(it.into()));
        let run = ornament.run.min(opening.max(offset.abs() * 2));
        Leaf { ornament: Some(Ornament { run, ..ornament }), ..*leaf }
    }

    fn sound(&mut self, leaf: &Leaf, with_its_chord: bool) {
        let (layout, out) = (self.layout, &mut self.notes);
        out.clear();
        let sounding = Sounding { layout, leaf, kind: Kind::Seed, graft: None, out };
        self.rules.sound(sounding, |index, _| index == 0 || with_its_chord);
    }

    /// How many notes some leaves have.
    pub fn count<'l>(&mut self, leaves: impl Iterator<Item = &'l Leaf>) -> i64 {
        let notes = leaves.map(|leaf| {
            self.sound(leaf, true);
            self.notes.len() as i64
        });
        notes.sum()
    }

    /// Sounds a leaf, and says whether all its pitches are allowed.
    fn allows(&mut self, leaf: &Leaf) -> bool {
        self.sound(leaf, true);
        self.notes.iter().all(|it| self.layout.allows(it))
    }

    fn listen_anew<'l>(&mut self, leaves: impl Iterator<Item = (&'l Leaf, Compared)>) {
        self.after.clear();
        leaves.for_each(|(leaf, wanted)| self.listen(leaf, wanted));
    }

    fn listen(&mut self, leaf: &Leaf, wanted: Compared) {
        if leaf.start < wanted.until {
            self.sound(leaf, wanted.chords);
            self.remember(wanted);
        }
    }

    /// Keeps what is audible of the notes that were last sounded.
    fn remember(&mut self, Compared { until, lengths, .. }: Compared) {
        for note in self.notes.iter().filter(|note| note.at < until) {
            let end =
                if lengths { note.end.min(until).round(Ticks::THIRTY_SECOND) } else { note.at };
            let cents = self.layout.theme.cents(note.degree, note.accidental);
            self.after.push((note.at, cents.folded(0..=127), end));
        }
    }

    fn differ(&mut self) -> bool {
        for notes in [&mut self.before, &mut self.after] {
            notes.sort_unstable();
            notes.dedup();
        }
        self.before != self.after
    }
}
