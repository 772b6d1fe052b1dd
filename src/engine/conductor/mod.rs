//! Takes one block from start to end. Audio thread.
//!
//! A block is cut into slices at each input event, loop wrap, mark and Apply boundary. Each slice
//! has four steps, with a file for each: `time`, `input`, `changes` and `notes`. `chords` has the
//! chord input's part in them, `watch` compares the track with the phrase's seed, `curves` plays
//! expression, and the other files hold the states that the steps work on.

mod accompaniment;
mod block;
mod changes;
mod chords;
mod curves;
mod held_keys;
mod input;
mod live_chord;
mod marks;
mod notes;
mod origin;
mod recorder;
mod reporter;
mod time;
mod track_notes;
mod watch;

use std::sync::Arc;

use self::block::Block;
use self::chords::HeldChord;
use self::curves::Curves;
use self::held_keys::HeldKeys;
use self::marks::Marks;
use self::origin::Origin;
use self::recorder::Recorder;
use self::reporter::Reporter;
use self::time::Drive;
use self::watch::Watch;
use super::ledger::{ChannelSet, Ledger};
use super::link::Link;
use super::player::Player;
use super::playhead::PlayheadWriter;
use super::ruler::Ruler;
use super::song_clock::{DEFAULT_TEMPO, SongClock};
use super::{Event, Host, Playhead, Shared, Transport};
use crate::settings::Settings;
use crate::time::Ticks;

/// The most events of one slice that reach the last take.
const RECORDED_IN_A_SLICE: usize = 2048;

pub(crate) struct Engine {
    shared: Arc<Shared>,
    link: Link,
    playhead: PlayheadWriter,

    // Time
    clock: SongClock,
    drive: Drive,
    origin: Origin,
    marks: Marks,
    /// The host has played on in one metre since here.
    steady_since: Ticks,

    // Input
    held_keys: HeldKeys,
    chord: HeldChord,
    watch: Watch,

    // Changes
    /// As the host has them. The player's may lag until the next Apply boundary.
    settings: Settings,
    /// [`Shared::loads`] as of the last block.
    loads: u64,
    was_reset: bool,
    reporter: Reporter,

    // Notes
    player: Player,
    curves: Curves,
    ledger: Ledger,
    /// Where controllers go.
    channels: ChannelSet,
    recorder: Recorder,
    /// Lent to each [`Block`] for the events that it sends. It is allocated once, in `new`.
    sent: Vec<(u32, Event)>,
}

impl Engine {
    pub(super) fn new(shared: Arc<Shared>, link: Link, playhead: PlayheadWriter) -> Self {
        let settings = Settings::default();
        Self {
            shared,
            link,
            playhead,
            clock: SongClock::new(48_000.0, 0),
            drive: Drive::Host,
            origin: Origin::of(settings.input),
            marks: Marks::default(),
            steady_since: Ticks::FOREVER,
            held_keys: HeldKeys::new(),
            chord: HeldChord::new(),
            watch: Watch::new(),
            settings,
            loads: 0,
            was_reset: false,
            reporter: Reporter::new(48_000.0),
            player: Player::new(),
            curves: Curves::default(),
            ledger: Ledger::new(),
            channels: ChannelSet::default(),
            recorder: Recorder::default(),
            sent: Vec::with_capacity(RECORDED_IN_A_SLICE),
        }
    }

    pub fn activate(&mut self, sample_rate: f64, largest_block: u32) {
        self.clock = SongClock::new(sample_rate, largest_block);
        self.held_keys.set_sample_rate(sample_rate);
        self.reporter.set_sample_rate(sample_rate);
        self.reset();
    }

    /// Nothing can be sent outside a block, so every note ends at the start of the next.
    pub fn reset(&mut self) {
        self.was_reset = true;
    }

    /// `changed` has the settings if they may have changed since the last block.
    pub fn process(
        &mut self,
        samples: u32,
        transport: &Transport,
        changed: Option<&Settings>,
        host: &mut impl Host,
    ) {
        if samples == 0 {
            return;
        }
        let mut block = Block::new(host, samples, std::mem::take(&mut self.sent));
        self.begin_block(transport, changed, &mut block);
        while !block.is_over() {
            self.keep_time(&mut block);
            self.take_input(&mut block);
            self.take_changes(&mut block);
            self.play_notes(&mut block);
        }
        self.sent = block.into_buffer();
        self.end_block(samples);
        self.publish_playhead(transport);
    }

    /// Takes in what a host says only once a block.
    fn begin_block(
        &mut self,
        transport: &Transport,
        changed: Option<&Settings>,
        block: &mut Block<'_, impl Host>,
    ) {
        self.ledger.send_owed(block, 0);
        self.clock.begin_block(transport, block.samples());
        self.origin.begin_block(self.clock.ruler());
        self.chord.begin_block(self.clock.ruler());
        self.recorder.begin_block(self.clock.ruler());
        self.take_host_changes(transport, changed, block);
        self.follow_transport(transport, block);
    }

    fn end_block(&mut self, samples: u32) {
        self.clock.end_block(samples);
        self.origin.end_block(samples);
        self.chord.end_block(samples, self.clock.is_rolling().then(|| self.clock.ruler()));
        self.recorder.end_block(samples);
        self.ledger.end_block(samples);
        self.link.wake_worker();
    }

    fn publish_playhead(&mut self, transport: &Transport) {
        let tempo = transport.tempo.unwrap_or(DEFAULT_TEMPO);
        self.shared.set_tempo(tempo);
        if !self.shared.is_editor_open() {
            return;
        }
        let position = self.phrase_ruler().nearest(0);
        let needs_drawing = self.playhead.publish(Playhead {
            rolling: self.clock.is_rolling(),
            song: self.clock.ruler().nearest(0),
            playing: self.player.is_running().then_some(position),
            resting: self.is_silent(),
            has_input: self.watch.has_input_since(position - self.clock.bars().metre.bar()),
            tempo,
            metre: self.clock.host_metre(),
            late_notes: self.player.late_notes(),
        });
        if needs_drawing {
            self.shared.announce_change();
        }
    }

    fn phrase_ruler(&self) -> Ruler {
        self.origin.ruler(self.clock.ruler())
    }
}
