//! A song to measure with, at 120 beats a minute.

use midly::{Format, Header, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const SCALE: [u8; 7] = [0, 2, 4, 5, 7, 9, 11];
const KIT: [u8; 7] = [36, 42, 42, 38, 42, 36, 46];

/// A MIDI file in eighths, in which no bar comes back. Every third track has chords.
pub fn song(bars: u32, tracks: u8) -> Vec<u8> {
    let track = |number: u8| {
        let (mut dice, mut events) = (Xoshiro256PlusPlus::seed_from_u64(number.into()), Vec::new());
        let (channel, voices) = (number % 16, if number % 3 == 2 { 3 } else { 1 });
        for _ in 0..bars * 8 {
            let degree = dice.random_range(0..7);
            let key = |voice: usize| match channel {
                9 => KIT[degree],
                _ => 48 + number % 3 * 12 + SCALE[(degree + 2 * voice) % 7],
            };
            for (wait, velocity) in [(24, 90), (216, 0)] {
                events.extend((0..voices).map(|voice| {
                    let message =
                        MidiMessage::NoteOn { key: key(voice).into(), vel: velocity.into() };
                    let delta = if voice > 0 { 0 } else { wait };
                    TrackEvent {
                        delta: delta.into(),
                        kind: TrackEventKind::Midi { channel: channel.into(), message },
                    }
                }));
            }
        }
        events[0].delta = 0.into();
        events
    };
    let header = Header::new(Format::Parallel, Timing::Metrical(480.into()));
    let mut bytes = Vec::new();
    Smf { header, tracks: (0..tracks).map(track).collect() }.write_std(&mut bytes).unwrap();
    bytes
}
