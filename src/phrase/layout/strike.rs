//! Notes as a player thinks of them, by their keys, and the way between those and leaves.

use smallvec::SmallVec;

use super::context::Layout;
use super::fitting::ANTICIPATION;
use super::leaf::Leaf;
use crate::phrase::analysis::{Semitones, Spelling, Tone, Tones};
use crate::phrase::terms::Kind;
use crate::time::{Span, Ticks};

/// The notes that start at one place on the grid.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Strike {
    /// From the start of its section.
    pub at: Ticks,
    /// Highest first.
    pub notes: SmallVec<[Note; 4]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Note {
    pub pitch: Semitones,
    /// All else about it. Its degree is that of `pitch` only in a leaf.
    pub tone: Tone,
}

/// Each move that is tried copies a bar of them, and `SmallVec`'s own way goes note by note.
impl Clone for Strike {
    #[inline]
    fn clone(&self) -> Self {
        Self { at: self.at, notes: SmallVec::from_slice(&self.notes) }
    }
}

impl Strike {
    pub fn of(at: Ticks, note: Note) -> Self {
        Self { at, notes: [note].into_iter().collect() }
    }

    pub fn top(&self) -> Semitones {
        self.notes[0].pitch
    }

    pub fn bottom(&self) -> Semitones {
        self.notes[self.notes.len() - 1].pitch
    }

    pub fn has(&self, pitch: Semitones) -> bool {
        self.notes.iter().any(|it| it.pitch == pitch)
    }

    /// When its last note ends.
    pub fn end(&self) -> Ticks {
        self.at + self.notes.iter().map(|it| it.tone.length).max().unwrap_or_default()
    }

    /// Where it meets the chord that it belongs to, if the one that it starts in lasts to `change`.
    pub fn home(&self, change: Ticks) -> Ticks {
        let early = change - self.at;
        if early <= ANTICIPATION && self.end() - change >= early { change } else { self.at }
    }

    /// Ends its notes by `end`.
    pub fn cut(&mut self, end: Ticks) {
        for Note { tone, .. } in &mut self.notes {
            let room = (end - self.at - tone.offset).max(Ticks::ONE);
            if tone.length > room {
                (tone.length, tone.tie) = (room, 0);
            }
        }
    }

    pub fn moved_to(&self, at: Ticks) -> Self {
        Self { at, notes: self.notes.clone() }
    }
}

impl Layout<'_> {
    fn spelling(&self) -> Spelling {
        self.fitting.as_ref().map_or_else(|| Spelling::new(&self.theme.key, 0), |it| it.spelling)
    }

    pub fn pitch_of_tone(&self, tone: &Tone) -> Semitones {
        let plain = || self.theme.cents(tone.degree, tone.accidental).nearest_key();
        self.fitting.as_ref().map_or_else(plain, |it| it.pitch(tone))
    }

    /// What a leaf sounds as but for its ornament. A rule of this `kind` made it.
    pub fn strike_of(&self, leaf: &Leaf, kind: Kind) -> Strike {
        let mut tones = Tones::new();
        self.played_tones(leaf, |_, _| true, &mut tones);
        if let Some(fitting) = &self.fitting {
            fitting.fit_tones(leaf, &mut tones, leaf.start);
        }
        let note = |tone: &Tone| {
            let (degree, accidental) = self.pitch(leaf, tone, 0);
            let kind = if leaf.strike.is_some() && !kind.is_ornament() { tone.kind } else { kind };
            let tone = Tone { degree, accidental, kind, ..*tone };
            let pitch = self.pitch_of_tone(&tone);
            let added = self.fitting.as_ref().filter(|_| leaf.is_added);
            Note {
                pitch: added.and_then(|it| it.within_spread(leaf, pitch)).unwrap_or(pitch),
                tone,
            }
        };
        let mut strike = Strike { at: leaf.start, notes: tones.iter().map(note).collect() };
        if leaf.limit < leaf.start + leaf.gap || leaf.is_added {
            strike.cut(leaf.limit);
        }
        strike
    }

    /// Whether Fit strikes a leaf again where the chord changes under it.
    pub fn is_struck_again(&self, leaf: &Leaf) -> bool {
        self.fitting.as_ref().is_some_and(|fitting| {
            let held = Span::new(leaf.start, leaf.start + self.held(leaf));
            fitting.moves_leaf(leaf)
                && fitting.is_sustained(leaf, self.tones(leaf))
                && fitting.next_change(leaf, fitting.home(leaf, held))
                    <= held.end - self.theme.metre.beat()
        })
    }

    /// A leaf for each of `strikes` in the section of `root`. The next starts at `until`.
    pub fn leaves_of(&self, strikes: &[Strike], root: &Leaf, until: Ticks) -> Vec<Leaf> {
        let (theme, spelling) = (self.theme, self.spelling());
        let leaf = |(index, strike): (usize, &Strike)| {
            let tone = |note: &Note| {
                let (degree, accidental) = spelling.spell(note.pitch);
                Tone { degree, accidental, ..note.tone }
            };
            Leaf {
                id: root.id.child(strike.at.0 as u32),
                onset: theme.onsets_before(strike.at + Ticks::ONE).saturating_sub(1) as u16,
                strike: Some(theme.strikes.push(strike.notes.iter().map(tone).collect()) as u32),
                start: strike.at,
                entry: strike.at,
                gap: strikes.get(index + 1).map_or(until, |it| it.at) - strike.at,
                ..*root
            }
        };
        strikes.iter().enumerate().map(leaf).collect()
    }
}
