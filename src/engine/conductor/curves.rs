//! Plays the phrase's bends, wheel, pressure and slides, where the track does not. Audio thread.

use super::Engine;
use super::block::Block;
use crate::capture::CLOSING;
use crate::engine::{Event, Host, Placed};
use crate::expression::{Curve, Level, Move};
use crate::midi::Channel;
use crate::phrase::{Live, PhraseMove};
use crate::time::Ticks;

/// The last move of a curve that was sent.
#[derive(Debug, Clone, Copy)]
struct Sent {
    level: Level,
    /// In the phrase's time, if the phrase made it.
    by_the_phrase: Option<Ticks>,
}

#[derive(Default)]
pub(super) struct Curves {
    sent: [[Option<Sent>; Curve::OF_A_CHANNEL.len()]; 16],
    /// While moves are played: the player's count of changes, and the first time that is still to come.
    playing: Option<(u64, Ticks)>,
}

impl Curves {
    /// The ledger has centred every bend.
    pub fn reset(&mut self) {
        *self = Self::default();
    }

    fn last(&mut self, channel: Channel, curve: Curve) -> Option<&mut Option<Sent>> {
        Some(&mut self.sent[channel.index()][curve.index()?])
    }
}

impl Engine {
    /// The phrase whose moves are played just now.
    fn expressive_phrase(&self) -> Option<&Placed> {
        self.player.placed().filter(|it| {
            !it.phrase.moves.is_empty() && self.player.is_running() && !self.is_silent()
        })
    }

    /// Whether the phrase moves single notes, in the place of the track.
    pub(super) fn moves_its_keys(&self) -> bool {
        self.expressive_phrase()
            .is_some_and(|it| it.phrase.moves.iter().any(|it| it.made.curve.index().is_none()))
    }

    /// Whether a move of the track is sent on to `channel`. It is not if the phrase has just made
    /// it, or has taken that curve elsewhere with its notes.
    pub(super) fn admits_move(
        &mut self,
        channel: Channel,
        curve: Curve,
        level: Level,
        sample: u32,
    ) -> bool {
        let now = self.phrase_ruler().nearest(sample);
        let is_out_of_place = self.origin.is_song()
            && self.expressive_phrase().is_some_and(|it| {
                !it.phrase.keeps_time && it.phrase.moves.iter().any(|it| it.made.curve == curve)
            });
        let Some(last) = self.curves.last(channel, curve) else { return true };
        let is_made = last.is_some_and(|it| {
            it.level == level && it.by_the_phrase.is_some_and(|at| (now - at).abs() <= CLOSING)
        });
        if !is_out_of_place {
            *last = Some(Sent { level, by_the_phrase: None });
        }
        !is_out_of_place && !is_made
    }

    /// When the next move is due.
    pub(super) fn next_move(&self) -> Option<Ticks> {
        let ((_, from), placed) = self.curves.playing.zip(self.expressive_phrase())?;
        let (phrase, repeat) = (&placed.phrase, placed.cycle(from));
        let time =
            |it: &PhraseMove| repeat.start + phrase.swung(it.made.at, self.player.settings());
        let next = phrase.moves.get(phrase.moves.partition_point(|it| time(it) < from));
        Some(next.map_or(repeat.end, time))
    }

    /// Once a slice, before its notes. After any change it sends the levels that the phrase has there.
    pub(super) fn play_moves(&mut self, block: &mut Block<'_, impl Host>) {
        let (sample, changes) = (block.now(), self.player.changes());
        let now = self.phrase_ruler().reached(sample);
        let is_playing = self.expressive_phrase().is_some();
        let before = std::mem::replace(
            &mut self.curves.playing,
            is_playing.then_some((changes, now + Ticks::ONE)),
        );
        if before.is_none() && !is_playing {
            return;
        }
        let from = before
            .filter(|&(its_changes, _)| its_changes == changes && is_playing)
            .map(|(_, from)| from);
        let mut levels = [[None; Curve::OF_A_CHANNEL.len()]; 16];
        if from.is_none() {
            // No bend is left hanging, though the phrase that made it has gone.
            for (levels, sent) in levels.iter_mut().zip(&self.curves.sent) {
                levels[0] = sent[0].and_then(|it| it.by_the_phrase).map(|_| Level::CENTRE);
            }
        }
        if let Some(placed) = self.expressive_phrase() {
            let (phrase, start) = (&placed.phrase, placed.cycle(now).start);
            let settings = placed.voicing(self.player.settings());
            let is_the_tracks = self.needs_the_track() && phrase.keeps_time;
            let shift = self.origin.key().map_or(0, |key| phrase.key.nearest(key).0);
            let live = Live { shift, chord: self.chord.for_sounding_notes() };
            let count_before = |time| {
                phrase
                    .moves
                    .partition_point(|it| start + phrase.swung(it.made.at, &settings) < time)
            };
            let due = count_before(from.unwrap_or(start).min(now + Ticks::ONE))
                ..count_before(now + Ticks::ONE);
            for &it in &phrase.moves[due] {
                phrase.play_move(it, &settings, live, |Move { at, channel, curve, level }| match (
                    curve,
                    curve.index(),
                ) {
                    (Curve::OfKey(key, expression), _)
                        if start + at >= from.unwrap_or(now)
                            && self.ledger.is_playing(channel, key) =>
                    {
                        block
                            .send(sample, Event::Expression(channel, key, expression, level.get()));
                    }
                    (_, Some(index)) if !is_the_tracks => {
                        levels[channel.index()][index] = Some(level)
                    }
                    _ => {}
                });
            }
        }
        for (channel, levels) in Channel::all().zip(levels) {
            let moved = Curve::OF_A_CHANNEL
                .into_iter()
                .zip(levels)
                .filter_map(|(curve, it)| Some((curve, it?)));
            for (curve, level) in moved {
                let Some((last, control)) =
                    self.curves.last(channel, curve).zip(curve.control(level))
                else {
                    continue;
                };
                let at_rest = (curve == Curve::Bend).then_some(Level::CENTRE);
                if last.map(|it| it.level).or(at_rest) != Some(level) {
                    *last = Some(Sent { level, by_the_phrase: Some(now) });
                    self.ledger.control(block, sample, channel, control);
                }
            }
        }
    }
}
