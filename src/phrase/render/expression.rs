//! Carries the seed's bends, wheel, pressure and slides into its phrase.
//!
//! While the seed keeps its time, each repeat has its curves as they were played, and no new note
//! sounds under a bend. Otherwise each note takes its own stretch of them along.

use super::draft::Draft;
use crate::capture::{Clip, Memory};
use crate::expression;
use crate::expression::{Curve, Level, Move};
use crate::midi::{Channel, PlayedNote};
use crate::phrase::recipe::{HandEdits, Material, Recipe};
use crate::phrase::terms::{GrownNote, Kind, PhraseMove};
use crate::settings::{Ending, Fills, Settings, Shape};
use crate::time::{Span, Ticks};

impl Draft<'_> {
    /// Puts the seed's own notes back wherever a graft, a guest or a fill has reached into a bend.
    pub fn restore_bent_notes(&mut self) {
        let Self { recipe, theme, .. } = *self;
        let settings =
            Settings { k: 0, fills: Fills::Off, ending: Ending::Keep, ..recipe.settings };
        let settings = Settings { shape: Shape::Even, thin: 0, ..settings };
        let material = Material {
            guests: Vec::new(),
            hand_edits: HandEdits::default(),
            ..recipe.material.clone()
        };
        let recipe = Recipe { settings, material, ..recipe.clone() };
        let mut alone = theme.clone();
        alone.guests.clear();
        let mut plain = Draft::new(&recipe, &alone, Vec::new());
        if plain.grow_guided().is_err() {
            return;
        }
        // The start of the first bend that a note meets, in its repeat of the seed or in the next.
        let first_bend = |note: &GrownNote| {
            let repeat = note.at.floor(theme.length);
            let own = theme.bent.iter().filter(|&&(channel, _)| channel == note.channel);
            let bends =
                own.flat_map(|&(_, it)| [it.moved(repeat), it.moved(repeat + theme.length)]);
            bends.filter(|it| it.start < note.end && note.start < it.end).map(|it| it.start).min()
        };
        let is_under =
            |note: &GrownNote, bend: Ticks| note.start.max(note.at) >= bend - Ticks::SIXTY_FOURTH;
        self.grown.retain_mut(|note| match first_bend(note) {
            Some(bend) if is_under(note, bend) => false,
            // The seed's own note overlaps a bent one only if it was played so.
            Some(bend) if !matches!(note.kind, Kind::Seed | Kind::Follow) => {
                (note.end, note.tie) = (bend, 0);
                true
            }
            _ => true,
        });
        for note in plain.grown {
            if first_bend(&note).is_some_and(|bend| is_under(&note, bend)) {
                let graft = self.section_at(note.at);
                self.grown.push(GrownNote { graft, ..note });
            }
        }
    }

    /// In order of time. The notes are in order by now.
    pub fn moves(&self) -> Vec<PhraseMove> {
        let recipe = self.recipe;
        let clip = recipe.material.seed.as_ref().and_then(|seed| seed.clip());
        let clip = clip.filter(|it| !it.moves().is_empty());
        let Some(clip) = clip.and_then(|it| it.above(recipe.settings.split)) else {
            return Vec::new();
        };
        let of_channels =
            if recipe.settings.keeps_time() { self.repeated(&clip) } else { self.carried(&clip) };
        let of_channels = of_channels.into_iter().map(|made| PhraseMove { made, note: None });
        let all = of_channels.chain(self.moves_of_keys(&clip).take(Memory::MAX_MOVES));
        let mut moves = Vec::from_iter(all.filter(|it| it.made.at < self.length));
        moves.sort_by_key(|it| it.made.at);
        moves
    }

    fn repeated(&self, clip: &Clip) -> Vec<Move> {
        let starts =
            (0..self.length.ceil(clip.length()) / clip.length()).map(|it| clip.length() * it);
        let of_channels = || clip.moves().iter().filter(|it| it.curve.index().is_some());
        let moves = starts.flat_map(|start| of_channels().map(move |it| it.moved(start)));
        moves.take(Memory::MAX_MOVES).collect()
    }

    /// Each onset has the curves of its own note in the seed, or else no bend.
    fn carried(&self, clip: &Clip) -> Vec<Move> {
        let mut moves = Vec::new();
        for channel in Channel::all() {
            let is_its = |it: &&Move| it.channel == channel && it.curve.index().is_some();
            let curves = Vec::from_iter(clip.moves().iter().filter(is_its).copied());
            let notes = self.grown.iter().filter(|it| it.channel == channel && !curves.is_empty());
            let notes = Vec::from_iter(notes);
            let mut onsets = notes.chunk_by(|a, b| a.at == b.at).peekable();
            let mut is_bent = true;
            while let Some(onset) = onsets.next().filter(|_| moves.len() < Memory::MAX_MOVES) {
                let start = onset[0].start.max(Ticks::ZERO);
                let room = onsets.peek().map_or(self.length, |next| next[0].start) - start;
                let has_bends = curves.iter().any(|it| it.curve == Curve::Bend);
                match onset.iter().find_map(|note| played_whole(note, clip)) {
                    Some(played) => {
                        let opens = played.start.max(Ticks::ZERO) + Ticks::ONE;
                        let own =
                            Span::new(opens, played.start + room.min(played.length + Ticks::ONE));
                        let opening =
                            expression::in_force(&curves, opens).map(|it| Move { at: start, ..it });
                        let later = expression::within(&curves, own).iter();
                        moves.extend(opening.chain(later.map(|it| it.moved(start - played.start))));
                        is_bent = true;
                    }
                    None if has_bends && std::mem::take(&mut is_bent) => {
                        moves.push(Move {
                            at: start,
                            channel,
                            curve: Curve::Bend,
                            level: Level::CENTRE,
                        });
                    }
                    None => {}
                }
            }
        }
        moves
    }

    fn moves_of_keys(&self, clip: &Clip) -> impl Iterator<Item = PhraseMove> {
        let whole = self
            .grown
            .iter()
            .zip(0..)
            .filter_map(|(it, index)| Some((it, index, played_whole(it, clip)?)));
        whole.flat_map(|(note, index, played)| {
            let is_its = move |it: &&Move| {
                it.channel == played.channel
                    && matches!(it.curve, Curve::OfKey(key, _) if key == played.key)
            };
            let own = expression::within(clip.moves(), played.span()).iter().filter(is_its);
            // A note must have begun before it can be moved.
            let first = note.start.max(Ticks::ZERO) + Ticks::ONE;
            own.map(move |it| PhraseMove {
                made: Move { at: (it.at + note.start - played.start).max(first), ..*it },
                note: Some(index),
            })
        })
    }
}

/// The note of `clip` that `note` plays, unless an ornament has broken it up.
fn played_whole<'a>(note: &GrownNote, clip: &'a Clip) -> Option<&'a PlayedNote> {
    let is_whole =
        matches!(note.kind, Kind::Seed | Kind::Follow | Kind::Echo | Kind::Hold | Kind::Harmony);
    clip.notes().get(usize::from(note.source.filter(|_| is_whole)?))
}
