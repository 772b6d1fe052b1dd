//! Where playing is. The audio thread writes it and the editor reads it, through a triple buffer:
//! a reader gets all the fields of one block, and the writer never waits.

use triple_buffer::{Input, Output, triple_buffer};

use super::song_clock::DEFAULT_TEMPO;
use crate::time::{Metre, Ticks};

/// Where playing is, as of the last block.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Playhead {
    /// Whether the host's transport, the free clock or an audition is running.
    pub rolling: bool,
    pub song: Ticks,
    /// The position to give [`Stretch::at`](super::Stretch::at), while the player runs. With
    /// Input = Keys it counts from the held key.
    pub playing: Option<Ticks>,
    /// The track has departed from the phrase's seed, or Mute or Bypass is on.
    pub resting: bool,
    /// A note has come in within the last bar.
    pub has_input: bool,
    /// See [`Shared::tempo`](super::Shared::tempo).
    pub tempo: f64,
    pub metre: Metre,
    /// How many notes have gone out after their time.
    pub late_notes: u64,
}

impl Playhead {
    const BEFORE_ANY_BLOCK: Self = Self {
        rolling: false,
        song: Ticks::ZERO,
        playing: None,
        resting: false,
        has_input: false,
        tempo: DEFAULT_TEMPO,
        metre: Metre::COMMON,
        late_notes: 0,
    };

    /// The editor moves a visible playhead by itself, and its text changes only with the beat.
    fn looks_like(&self, other: &Self) -> bool {
        let shown =
            |it: &Self| (it.rolling, it.playing.is_some(), it.song / Ticks::QUARTER, it.metre);
        shown(self) == shown(other)
    }
}

/// The audio thread's end.
pub(super) struct PlayheadWriter {
    input: Input<Playhead>,
    last: Playhead,
}

impl PlayheadWriter {
    pub fn new() -> (Self, Output<Playhead>) {
        let (input, output) = triple_buffer(&Playhead::BEFORE_ANY_BLOCK);
        (Self { input, last: Playhead::BEFORE_ANY_BLOCK }, output)
    }

    /// Returns whether the editor should draw again.
    pub fn publish(&mut self, playhead: Playhead) -> bool {
        let needs_drawing = !playhead.looks_like(&self.last);
        self.input.write(playhead);
        self.last = playhead;
        needs_drawing
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Event, Host, Shared, Transport};

    struct Silent;

    impl Host for Silent {
        fn receive(&mut self) -> Option<(u32, Event)> {
            None
        }

        fn send(&mut self, _: u32, _: Event) -> bool {
            true
        }

        fn wait(&mut self) -> bool {
            false
        }
    }

    #[test]
    fn a_reader_beside_the_audio_thread_gets_all_fields_from_one_block() {
        let (shared, mut engine) = Shared::new();
        shared.set_editor_open(true);
        let audio = std::thread::spawn(move || {
            for block in 0..200_000 {
                let transport = Transport {
                    playing: block % 2 == 1,
                    position: Some(f64::from(block % 2)),
                    metre: Metre::new(4 + block % 2, 4),
                    ..Transport::default()
                };
                engine.process(1, &transport, None, &mut Silent);
            }
        });
        while !audio.is_finished() {
            let Playhead { rolling, song, playing, metre, .. } = shared.playhead();
            let others = [song == Ticks::QUARTER, playing.is_some(), metre != Metre::COMMON];
            assert_eq!(others, [rolling; 3]);
        }
        audio.join().unwrap();
        assert!(shared.playhead().rolling, "the last block is seen");
    }

    #[test]
    fn the_tempo_is_known_as_soon_as_the_editor_opens() {
        let (shared, mut engine) = Shared::new();
        let transport = Transport { tempo: Some(93.5), ..Transport::default() };
        engine.process(64, &transport, None, &mut Silent);
        assert_eq!((shared.tempo(), shared.playhead().tempo), (93.5, 93.5));
    }
}
