//! What a part asks of the systems: to keep to its range, to make no mud, and to lead somewhere.
//! Beside a player they must also be brief, and leave alone what holds the music up.

use std::ops::RangeInclusive;

use crate::capture::Part;
use crate::phrase::analysis::{Piece, Semitones, make_mud};
use crate::phrase::layout::{Layout, Leaf, Sounding};
use crate::phrase::rules::{Proposal, Rules};
use crate::phrase::terms::Kind;
use crate::settings::Settings;
use crate::time::{Span, Ticks};

/// Beside a player, the most notes that one graft adds or takes away.
const MOST_NOTES: usize = 4;
/// In semitones, from the last note of a run in a melody to the next.
const LEADS: Semitones = 5;
const RIGHT_HAND: Semitones = 53;

pub(super) struct Manners {
    part: Part,
    voices: usize,
    range: RangeInclusive<Semitones>,
    /// A melody ends on the pitch that it has here, whatever Ending is.
    ending: Option<Ticks>,
}

/// The place and the pitch of each note, in order.
type Heard = Vec<(Ticks, Semitones)>;

impl Manners {
    pub fn of(layout: &Layout, settings: &Settings) -> Option<Self> {
        let part = layout.theme.played_as?;
        let pitches = || layout.theme.all_tones().map(|it| layout.pitch_of_tone(it));
        let own = part.range(pitches().min()?, pitches().max()?, settings.spread);
        let range = match part {
            // To widen Spread is to ask for more than the part would play.
            _ if settings.spread > Settings::DEFAULT.spread => Semitones::MIN..=Semitones::MAX,
            Part::Bass if layout.is_sparing => {
                *own.start()..=pitches().max()?.max(pitches().min()? + 7)
            }
            Part::Keys if layout.is_sparing => RIGHT_HAND..=pitches().max()?.max(RIGHT_HAND + 7),
            Part::Keys => *own.start()..=Semitones::MAX,
            _ => own,
        };
        Some(Self {
            part,
            voices: settings.voices.into(),
            range,
            ending: layout.theme.line_ending().filter(|_| part == Part::Melody),
        })
    }

    /// Whether a graft of this `kind` may take the place of the `old` leaves.
    pub fn allow<'l>(
        &self,
        layout: &Layout,
        rules: &Rules,
        kind: Kind,
        old: impl Iterator<Item = &'l Leaf>,
        proposal: &Proposal,
    ) -> bool {
        // The musician wrote these, or chose their intervals.
        if matches!(kind, Kind::Custom | Kind::Figure | Kind::Harmony) {
            return true;
        }
        let (old, new) =
            (heard(layout, rules, kind, old), heard(layout, rules, kind, proposal.new.iter()));
        let was_there = |pitch: Semitones| old.iter().any(|it| it.1 == pitch);
        let is_an_octave = |pitch: Semitones| {
            self.part == Part::Bass && !layout.is_sparing && was_there(pitch - 12)
        };
        let is_in_range = new
            .iter()
            .all(|&(_, it)| self.range.contains(&it) || was_there(it) || is_an_octave(it));
        let ending = old.iter().rfind(|it| Some(it.0) == self.ending && proposal.next.is_none());
        let ends_as_it_did = ending.is_none_or(|it| new.last().is_some_and(|last| last.1 == it.1));
        let is_brief = old.len().abs_diff(new.len()) <= MOST_NOTES;
        is_in_range
            && ends_as_it_did
            && (self.part == Part::Drums || !is_muddy(&new) || is_muddy(&old))
            && (self.part != Part::Melody
                || kind != Kind::Arpeggio
                || leads_on(layout, proposal, &old, &new))
            && (!layout.is_sparing
                || kind != Kind::Arpeggio
                || (self.has_its_place(layout, proposal) && self.is_made_out(&new)))
            && (!layout.is_sparing
                || (is_brief && self.keeps_the_frame(layout, proposal.leaf, &old, &new)))
    }

    /// Whether an arpeggio has had time for its degrees.
    fn is_made_out(&self, new: &Heard) -> bool {
        self.part == Part::Drums || new.chunk_by(|a, b| a.0 == b.0).count() >= self.voices.min(3)
    }

    /// A bass runs at the end of a chord, and keys in the right hand.
    fn has_its_place(&self, layout: &Layout, &Proposal { leaf, effect, .. }: &Proposal) -> bool {
        let (metre, end) = (layout.theme.metre, leaf.origin + effect.span.end);
        let bar = Span::tile(Ticks::ZERO, metre.bar(), end - Ticks::ONE);
        let change =
            layout.chord_at(end - Ticks::ONE).map_or(bar.end, |(span, _)| span.end.min(bar.end));
        match self.part {
            Part::Bass => change - end <= Ticks::EIGHTH,
            Part::Keys => layout.height(leaf) >= RIGHT_HAND,
            Part::Melody | Part::Drums => true,
        }
    }

    /// Whether the bass of each chord is still there, or the downbeat and the backbeat.
    fn keeps_the_frame(&self, layout: &Layout, leaf: &Leaf, old: &Heard, new: &Heard) -> bool {
        let metre = layout.theme.metre;
        let lowest = |notes: &Heard, at: Ticks| notes.iter().find(|it| it.0 == at).map(|it| it.1);
        let opens_a_chord = |at: Ticks| {
            let start = layout.chord_at(leaf.origin + at).map(|(span, _)| span.start);
            at.is_on(metre.bar()) || start == Some(leaf.origin + at)
        };
        old.iter().all(|&(at, pitch)| match (self.part, layout.theme.piece(pitch)) {
            (Part::Melody, _) => true,
            (Part::Bass | Part::Keys, _) => {
                !opens_a_chord(at) || lowest(old, at) == lowest(new, at)
            }
            (Part::Drums, Piece::Kick | Piece::Snare) => {
                !metre.is_a_beat(at) || new.contains(&(at, pitch))
            }
            (Part::Drums, _) => true,
        })
    }
}

fn heard<'l>(
    layout: &Layout,
    rules: &Rules,
    kind: Kind,
    leaves: impl Iterator<Item = &'l Leaf>,
) -> Heard {
    let mut out = Vec::new();
    for leaf in leaves.filter(|it| !it.is_a_rest()) {
        rules.sound(Sounding { layout, leaf, kind, graft: None, out: &mut out }, |_, _| true);
    }
    let mut notes = Vec::from_iter(out.iter().map(|it| (it.at, layout.pitch_of(it))));
    notes.sort_unstable();
    notes
}

fn is_muddy(notes: &Heard) -> bool {
    notes.windows(2).any(|pair| pair[0].0 == pair[1].0 && make_mud(pair[0].1, pair[1].1))
}

/// Whether a run joins the line with no wide leap. The last note of a line leads nowhere, so a player
/// holds it.
fn leads_on(
    layout: &Layout,
    &Proposal { leaf, next, .. }: &Proposal,
    old: &Heard,
    new: &Heard,
) -> bool {
    let next = next.filter(|_| !layout.ends_a_line(leaf)).map(|it| layout.height(it));
    let last_leap = |notes: &Heard| {
        let ending = Vec::from_iter(notes.iter().rev().take(2).rev().map(|it| it.1).chain(next));
        ending.windows(2).map(|it| (it[0] - it[1]).abs()).max().unwrap_or(0)
    };
    (next.is_some() || !layout.is_sparing) && last_leap(new) <= LEADS.max(last_leap(old))
}
