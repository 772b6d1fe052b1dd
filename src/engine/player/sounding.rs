//! The phrase's notes that are sounding, so that they can follow a chord that growth did not
//! foresee. Audio thread.

use std::sync::Arc;

use super::notes::Scheduled;
use crate::capture::CHORD_LEEWAY;
use crate::engine::key_set::KeySet;
use crate::engine::ledger::Ledger;
use crate::engine::{Host, Stretch};
use crate::harmony::Chord;
use crate::midi::{Channel, Key};
use crate::phrase::{GrownNote, Live};
use crate::score::Sound;
use crate::settings::Settings;
use crate::time::Ticks;

struct SoundingNote {
    /// The worker keeps it too, so dropping it here frees nothing.
    stretch: Arc<Stretch>,
    note: GrownNote,
    live: Live,
    sound: Sound,
    end: Ticks,
    /// See [`Ledger::elapsed`].
    since: u64,
    has_moved: bool,
}

/// Voices in unison are apart here, though they are one note to the ledger.
pub(super) struct SoundingNotes(Vec<SoundingNote>);

impl SoundingNotes {
    /// Notes past this many at once keep their pitch.
    const MAX: usize = 256;

    pub fn new() -> Self {
        Self(Vec::with_capacity(Self::MAX))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// A note has been struck at `onset`, on the sample `since`.
    pub fn add(&mut self, struck: &Scheduled<'_>, onset: Ticks, end: Ticks, since: u64) {
        let Scheduled { sound, source, .. } = *struck;
        self.0.retain(|it| it.end > onset && (it.since == since || key(&it.sound) != key(&sound)));
        if let Some((stretch, &note, live)) = source.filter(|_| self.0.len() < Self::MAX) {
            let (stretch, has_moved) = (Arc::clone(stretch), false);
            self.0.push(SoundingNote { stretch, note, live, sound, end, since, has_moved });
        }
    }

    /// Strikes each note that `chord` moves again on its new key, for the rest of its length. With
    /// no chord, those that one has moved go back to the phrase's own.
    pub fn move_to(
        &mut self,
        chord: Option<Chord>,
        settings: &Settings,
        (now, sample): (Ticks, u32),
        ledger: &mut Ledger,
        host: &mut impl Host,
    ) {
        self.0.retain(|it| it.end > now && ledger.is_playing(it.sound.channel, it.sound.pitch.key));
        let (mut before, mut after) = (KeySet::default(), KeySet::default());
        for it in &mut self.0 {
            before.insert(it.sound.channel, it.sound.pitch.key);
            it.move_to(chord, settings, now);
            after.insert(it.sound.channel, it.sound.pitch.key);
        }
        for (channel, key) in before.iter().filter(|&(channel, key)| !after.contains(channel, key))
        {
            ledger.end_note(host, sample, channel, key);
        }
        for it in self.0.iter_mut().filter(|it| it.has_moved) {
            if before.contains(it.sound.channel, it.sound.pitch.key) {
                ledger.prolong(it.sound.channel, it.sound.pitch.key, it.end);
            } else {
                ledger.play(host, sample, &it.sound, it.end);
                it.since = ledger.elapsed(sample);
            }
        }
    }
}

impl SoundingNote {
    fn move_to(&mut self, chord: Option<Chord>, settings: &Settings, now: Ticks) {
        self.has_moved = false;
        // A note that is almost over would only blip.
        let stays = self.live.chord == chord || self.end - now <= CHORD_LEEWAY;
        let Some(placed) = self.stretch.placed.as_ref().filter(|_| !stays) else { return };
        let own = placed.phrase.chords.as_ref().map(|chords| &chords.timeline);
        let wanted = chord.or_else(|| own?.chord_at(now - placed.origin));
        self.live.chord = chord;
        let live = Live { chord: wanted, ..self.live };
        if let Some(moved) =
            placed.phrase.sounds(&self.note, &placed.voicing(settings), live).next()
        {
            self.has_moved = moved.pitch != self.sound.pitch;
            self.sound.pitch = moved.pitch;
        }
    }
}

fn key(sound: &Sound) -> (Channel, Key) {
    (sound.channel, sound.pitch.key)
}
