//! A pitch bend moves a whole channel, so each pitch between the keys borrows one of its own.

use crate::formats::Sheet;
use crate::midi::Channel;
use crate::score::Sound;
use crate::time::Ticks;

/// What the notes on a borrowed channel have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Tuning {
    track: usize,
    original_channel: Channel,
    detune: i8,
}

#[derive(Debug, Clone, Copy)]
struct SpareChannel {
    channel: Channel,
    tuning: Option<Tuning>,
    /// When its last note ends.
    free_from: Ticks,
}

/// The channel that a note is written on.
pub(super) enum Allocation {
    /// The channel is already in tune for this note.
    Ready(Channel),
    /// The channel must be bent first.
    Borrowed(Channel),
    /// Every channel is taken, so the note plays its nearest key on its own channel.
    OutOfTune,
}

pub(super) struct SpareChannels(Vec<SpareChannel>);

impl SpareChannels {
    /// The channels that neither the drums, an unbent note nor a controller use.
    pub fn unused_by(sheet: &Sheet, track_of: impl Fn(usize) -> usize) -> Self {
        let mut taken = [false; 16];
        taken[Channel::DRUMS.index()] = true;
        sheet.controls.iter().for_each(|(_, channel, _)| taken[channel.index()] = true);
        sheet.score.moves.iter().for_each(|it| taken[it.channel.index()] = true);
        for sound in sheet.sounds().filter(|sound| sound.pitch.detune == 0) {
            taken[sound.channel.index()] = true;
        }
        // A note that gets no spare channel stays on its own, which is then not spare either.
        loop {
            let mut trial = Self::without(taken);
            let unallocated = sheet.sounds().find(|sound| {
                matches!(trial.allocate(sound, track_of(sound.voice)), Allocation::OutOfTune)
                    && !taken[sound.channel.index()]
            });
            match unallocated {
                Some(sound) => taken[sound.channel.index()] = true,
                None => return Self::without(taken),
            }
        }
    }

    fn without(taken: [bool; 16]) -> Self {
        let free = Channel::all().filter(|channel| !taken[channel.index()]);
        Self(
            free.map(|channel| SpareChannel { channel, tuning: None, free_from: Ticks(-1) })
                .collect(),
        )
    }

    /// Sounds must come in order of start.
    pub fn allocate(&mut self, sound: &Sound, track: usize) -> Allocation {
        if sound.pitch.detune == 0 {
            return Allocation::Ready(sound.channel);
        }
        let tuning =
            Some(Tuning { track, original_channel: sound.channel, detune: sound.pitch.detune });
        // A channel with this tuning, or else the one that has been silent for longest.
        let best = self.0.iter_mut().min_by_key(|spare| (spare.tuning != tuning, spare.free_from));
        let Some(spare) = best.filter(|it| it.tuning == tuning || it.free_from <= sound.start)
        else {
            return Allocation::OutOfTune;
        };
        spare.free_from = spare.free_from.max(sound.end());
        let was_ready = spare.tuning == tuning;
        spare.tuning = tuning;
        if was_ready {
            Allocation::Ready(spare.channel)
        } else {
            Allocation::Borrowed(spare.channel)
        }
    }

    /// The channels that are left bent, each with the track that bent it last.
    pub fn bent(&self) -> impl Iterator<Item = (Channel, usize)> {
        self.0.iter().filter_map(|spare| Some((spare.channel, spare.tuning?.track)))
    }
}
