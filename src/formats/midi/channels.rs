//! A pitch bend moves a whole channel, so each pitch between the keys borrows one of its own.

use crate::formats::Sheet;
use crate::midi::Channel;
use crate::score::Sound;
use crate::time::Ticks;

/// What the notes on a borrowed channel have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Tenant {
    track: usize,
    home: Channel,
    detune: i8,
}

#[derive(Debug, Clone, Copy)]
struct Spare {
    channel: Channel,
    tenant: Option<Tenant>,
    /// When its last note ends.
    free_from: Ticks,
}

pub(super) enum Seat {
    /// The channel is already in tune for this note.
    Ready(Channel),
    /// The channel must be bent first.
    Borrowed(Channel),
    /// Every channel is taken, so the note plays its nearest key on its own channel.
    OutOfTune,
}

pub(super) struct Spares(Vec<Spare>);

impl Spares {
    /// The channels that neither the drums, an unbent note nor a controller use.
    pub fn beside(sheet: &Sheet, track_of: impl Fn(usize) -> usize) -> Self {
        let mut taken = [false; 16];
        taken[Channel::DRUMS.index()] = true;
        sheet.controls.iter().for_each(|(_, channel, _)| taken[channel.index()] = true);
        for sound in sheet.sounds().filter(|sound| sound.pitch.detune == 0) {
            taken[sound.channel.index()] = true;
        }
        // A note that finds no seat stays on its own channel, which then cannot be lent either.
        loop {
            let mut trial = Self::without(taken);
            let stranded = sheet.sounds().find(|sound| {
                matches!(trial.seat(sound, track_of(sound.voice)), Seat::OutOfTune)
                    && !taken[sound.channel.index()]
            });
            match stranded {
                Some(sound) => taken[sound.channel.index()] = true,
                None => return Self::without(taken),
            }
        }
    }

    fn without(taken: [bool; 16]) -> Self {
        let free = Channel::all().filter(|channel| !taken[channel.index()]);
        Self(free.map(|channel| Spare { channel, tenant: None, free_from: Ticks(-1) }).collect())
    }

    /// Sounds must come in order of start.
    pub fn seat(&mut self, sound: &Sound, track: usize) -> Seat {
        if sound.pitch.detune == 0 {
            return Seat::Ready(sound.channel);
        }
        let tenant = Some(Tenant { track, home: sound.channel, detune: sound.pitch.detune });
        // Its own if it has one, or else the longest silent, whose last note is least likely to ring.
        let best = self.0.iter_mut().min_by_key(|spare| (spare.tenant != tenant, spare.free_from));
        let Some(spare) = best.filter(|it| it.tenant == tenant || it.free_from <= sound.start)
        else {
            return Seat::OutOfTune;
        };
        spare.free_from = spare.free_from.max(sound.end());
        let was_ready = std::mem::replace(&mut spare.tenant, tenant) == tenant;
        if was_ready { Seat::Ready(spare.channel) } else { Seat::Borrowed(spare.channel) }
    }

    /// The channels that are left bent, each with the track that bent it last.
    pub fn bent(&self) -> impl Iterator<Item = (Channel, usize)> {
        self.0.iter().filter_map(|spare| Some((spare.channel, spare.tenant?.track)))
    }
}
