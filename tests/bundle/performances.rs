//! Random human-like playing comes back at k = 0, each note once and with its length, and the plugin
//! and the command agree. What should come back is worked out here, without the listener.

use std::ops::Range;
use std::process::Command;

use midly::{Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use xtask::clip::{Metre, Note};
use xtask::host::{Message, Song};

use crate::bench::*;

/// Times are in ticks.
const QUARTER: i64 = 960;
const EIGHTH: i64 = QUARTER / 2;
const THIRTY_SECOND: i64 = QUARTER / 8;
const SIXTY_FOURTH: i64 = QUARTER / 16;

const PEDAL: u8 = 64;
const METRES: [Metre; 5] = [Metre(4, 4), Metre(3, 4), Metre(6, 8), Metre(5, 4), Metre(2, 4)];
const PERFORMANCES: u64 = 40;
/// Later ones that have something rare: a tie that corrects a seed before its upbeat is known, and
/// a downbeat that is early by just a triplet where both a window and a metre end.
const RARE: [u64; 3] = [43, 119, 203];

fn beats(ticks: i64) -> f64 {
    ticks as f64 / QUARTER as f64
}

fn bar_of(metre: Metre) -> i64 {
    (metre.bar() * QUARTER as f64) as i64
}

/// SplitMix64.
struct Dice(u64);

impl Dice {
    fn within(&mut self, range: Range<i64>) -> i64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        range.start + ((mixed ^ mixed >> 31) % (range.end - range.start) as u64) as i64
    }

    fn one_in(&mut self, count: i64) -> bool {
        self.within(0..count) == 0
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(0..choices.len() as i64) as usize]
    }
}

#[derive(Debug, Clone, Copy)]
struct Stroke {
    down: i64,
    up: i64,
    key: u8,
    velocity: u8,
}

/// Keys go down, keys come up and the pedal moves on ticks of their own, counted in threes, so that
/// nothing depends on the order of events at one tick.
#[derive(Default)]
struct Performance {
    /// Each with its start.
    bars: Vec<(i64, Metre)>,
    end: i64,
    strokes: Vec<Stroke>,
    pedal: Vec<Range<i64>>,
}

impl Performance {
    /// Some sixteen bars, in up to three metres.
    fn song(dice: &mut Dice) -> Self {
        let mut song = Self::default();
        let parts = dice.within(1..4);
        for part in 0..parts {
            let metre = dice.one_of(&METRES);
            let bars = if part == 1 && dice.one_in(2) { 1 } else { dice.within(4..10) };
            (0..bars).for_each(|_| song.add_bar(metre));
        }
        let first = if dice.one_in(3) { song.bars[1].0 - QUARTER } else { 0 };
        song.play(dice, first..song.end);
        song
    }

    /// Four bars after two of silence. An upbeat takes its time from the last bar.
    fn clip(dice: &mut Dice) -> Self {
        let (mut clip, metre) = (Self::default(), dice.one_of(&METRES[..4]));
        (0..6).for_each(|_| clip.add_bar(metre));
        let upbeat = dice.one_of(&[0, 0, EIGHTH, QUARTER]);
        clip.play(dice, clip.bars[2].0 - upbeat..clip.end - upbeat);
        clip
    }

    fn add_bar(&mut self, metre: Metre) {
        self.bars.push((self.end, metre));
        self.end += bar_of(metre);
    }

    fn play(&mut self, dice: &mut Dice, span: Range<i64>) {
        let (looseness, uses_pedal) = (dice.one_of(&[15, 50, 110]), dice.one_in(2));
        for place in span.clone().step_by(EIGHTH as usize) {
            let is_downbeat = self.bars.iter().any(|bar| bar.0 == place);
            if !is_downbeat && place != span.start && dice.one_in(2) {
                continue;
            }
            let reach = if is_downbeat { 110 } else { looseness };
            let onset = place + dice.within(-reach..reach);
            let top = dice.one_of(&[60, 62, 64, 65, 66, 67, 69, 71, 72]);
            for key in [top, top - 5, top - 12].into_iter().take(dice.one_of(&[1, 1, 1, 2, 3])) {
                let down = (onset + dice.within(0..10)).max(0) / 3 * 3;
                let longest = dice.one_of(&[EIGHTH, EIGHTH, QUARTER, QUARTER * 2, QUARTER * 6]);
                let up = (down + dice.within(90..longest)) / 3 * 3 + 1;
                self.strokes.push(Stroke { down, up, key, velocity: dice.within(30..128) as u8 });
            }
            let is_lifted = self.pedal.last().is_none_or(|it| it.end < place);
            if uses_pedal && is_lifted && dice.one_in(4) {
                let down = (place + dice.within(10..200)) / 3 * 3 + 2;
                self.pedal.push(down..down + dice.within(100..1200) * 3);
            }
        }
    }

    /// A note lasts until its key's last note-off before the next stroke, and then until the pedal
    /// lifts. The next stroke ends it in any case.
    fn sounded(&self) -> Vec<Note> {
        let note = |stroke: &Stroke| {
            let same_key = || self.strokes.iter().filter(|it| it.key == stroke.key);
            let later = same_key().map(|it| it.down).filter(|&it| it > stroke.down);
            let next = later.min().unwrap_or(i64::MAX);
            let offs = same_key().map(|it| it.up).filter(|it| (stroke.down..next).contains(it));
            let off = offs.max().unwrap_or(next);
            let pedal = self.pedal.iter().find(|it| it.contains(&off));
            let end = pedal.map_or(off, |it| it.end).min(next);
            let note = Note::new(beats(stroke.down), beats(end - stroke.down), stroke.key);
            Note { velocity: stroke.velocity, ..note }
        };
        self.strokes.iter().map(note).collect()
    }

    fn changes_of_metre(&self) -> impl Iterator<Item = (i64, Metre)> {
        self.bars.chunk_by(|a, b| a.1 == b.1).map(|bars| bars[0])
    }

    fn pedal_moves(&self) -> impl Iterator<Item = (i64, u8)> {
        self.pedal.iter().flat_map(|it| [(it.start, 127), (it.end, 0)])
    }

    fn on_a_track(&self, settings: Settings) -> Song {
        let mut song = Format::Clap.song();
        for &Stroke { down, up, key, velocity } in &self.strokes {
            let overlaps =
                |it: &Stroke| it.key == key && it.down != down && it.down < up && down < it.up;
            // The deck would leave out a second plain note-off.
            let off = if self.strokes.iter().any(overlaps) {
                Message::OffAnywhere { key }
            } else {
                Message::Off { channel: 1, key }
            };
            let on = Message::On { channel: 1, key, velocity };
            song.deck.cue([(beats(down), on), (beats(up), off)]);
        }
        let pedal = |value| Message::Control { channel: 1, controller: PEDAL, value };
        song.deck.cue(self.pedal_moves().map(|(at, value)| (beats(at), pedal(value))));
        song.set(&[("k", "0")]).set(settings);
        song
    }

    /// What comes out of the plugin from the song's start until `end`.
    fn pass(&self, song: &mut Song, end: i64) -> Vec<Note> {
        song.deck.set_metre(self.bars[0].1, 0.0);
        song.seek(0.0).idle(PAUSE);
        let mut now = 0;
        for (at, metre) in self.changes_of_metre().skip(1).take_while(|change| change.0 < end) {
            song.play(beats(at - now)).deck.set_metre(metre, beats(at));
            now = at;
        }
        song.play(beats(end - now)).stop().notes()
    }

    fn through_the_command(&self, flag: &str) -> Vec<Note> {
        let midi = |at, message| (at, TrackEventKind::Midi { channel: 0.into(), message });
        let mut events = Vec::from_iter(self.changes_of_metre().map(|(at, Metre(count, unit))| {
            (at, TrackEventKind::Meta(MetaMessage::TimeSignature(count, unit.ilog2() as u8, 24, 8)))
        }));
        for stroke in &self.strokes {
            let (key, vel) = (stroke.key.into(), stroke.velocity.into());
            events.push(midi(stroke.down, MidiMessage::NoteOn { key, vel }));
            events.push(midi(stroke.up, MidiMessage::NoteOff { key, vel }));
        }
        events.extend(self.pedal_moves().map(|(at, value)| {
            midi(at, MidiMessage::Controller { controller: PEDAL.into(), value: value.into() })
        }));
        events.sort_by_key(|event| event.0);
        events.push((events[events.len() - 1].0, TrackEventKind::Meta(MetaMessage::EndOfTrack)));
        let track = events.into_iter().scan(0, |now, (at, kind)| {
            let delta = at - std::mem::replace(now, at);
            Some(TrackEvent { delta: (delta as u32).into(), kind })
        });
        let timing = Timing::Metrical((QUARTER as u16).into());
        let header = Header::new(midly::Format::SingleTrack, timing);
        let file = tempfile::NamedTempFile::new().unwrap();
        Smf { header, tracks: vec![track.collect()] }.save(file.path()).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
        command.arg("generate").arg(file.path()).args(["--preset=default", "-k=0", flag]);
        Phrase::generated(&mut command).notes
    }

    /// The one liberty: a window closes a 64th early, so a note that is let go after that
    /// may end on the bar line, or at its key's next stroke.
    #[track_caller]
    fn assert_comes_back(&self, heard: &[Note], sounded: &[Note]) {
        let last_bar = bar_of(self.bars[self.bars.len() - 1].1);
        let later = (0..12).map(|bars| self.end + bars * last_bar);
        let lines: Vec<_> = self.bars.iter().map(|bar| bar.0).chain(later).map(beats).collect();
        let leeway = -beats(SIXTY_FOURTH) - SAMPLE..SAMPLE;
        let promised = |note: &Note| {
            let line = lines.iter().find(|&line| leeway.contains(&(note.end() - line)));
            let later =
                heard.iter().filter(|it| it.key == note.key && it.start > note.start + SAMPLE);
            let line = line.map(|&line| later.map(|it| it.start).fold(line, f64::min));
            let is_it = |it: &&Note| it.key == note.key && (it.start - note.start).abs() <= SAMPLE;
            match line.zip(heard.iter().find(is_it)) {
                Some((line, it)) if (it.end() - line).abs() <= SAMPLE => {
                    Note { length: line - note.start, ..*note }
                }
                _ => *note,
            }
        };
        assert_notes(heard, &Vec::from_iter(sounded.iter().map(promised)));
    }
}

/// Tries them all, so that a failure tells how common it is.
fn for_each_performance(check: impl Fn(&mut Dice) + std::panic::RefUnwindSafe) {
    let fails = |&number: &u64| {
        println!("performance {number}");
        std::panic::catch_unwind(|| check(&mut Dice(number))).is_err()
    };
    assert_eq!(Vec::from_iter((0..PERFORMANCES).chain(RARE).filter(fails)), [0; 0], "these failed");
}

#[test]
fn follow_gives_a_whole_performance_back_in_the_plugin_and_the_command_alike() {
    for_each_performance(|dice| {
        let played = Performance::song(dice);
        let command = played.through_the_command("--input=follow");
        played.assert_comes_back(&command, &played.sounded());

        let mut song = played.on_a_track(&[("Input", "Follow")]);
        let end = played.end + QUARTER * 28;
        played.pass(&mut song, end);
        // Each note passes through, as it would with no plugin.
        let bypassed = played.pass(&mut played.on_a_track(&[("Bypass", "On")]), end);
        assert_notes(&played.pass(&mut song, end), &bypassed);
        // An octave higher it is the phrase that plays them.
        let lowered = |it: Note| Note { key: it.key - 12, ..it };
        let raised = played.pass(song.set(&[("Octave", "1")]), end);
        assert_notes(&Vec::from_iter(raised.into_iter().map(lowered)), &command);
    });
}

#[test]
fn each_note_is_struck_once_where_follow_goes_from_bars_that_it_knows_to_new_ones() {
    let onsets =
        |notes: Vec<Note>| Vec::from_iter(notes.iter().map(|&it| Note { length: 0.0, ..it }));
    for_each_performance(|dice| {
        let played = Performance::song(dice);
        let mut song = played.on_a_track(&[("Input", "Follow")]);
        played.pass(&mut song, dice.within(played.end / 3..played.end));
        let heard = played.pass(&mut song, played.end + QUARTER);
        assert_notes(&onsets(heard), &onsets(played.sounded()));
    });
}

#[test]
fn a_latched_clip_goes_round_as_it_was_played_in_the_plugin_and_the_command_alike() {
    for_each_performance(|dice| {
        let played = Performance::clip(dice);
        let (start, length) = (played.bars[2].0, played.end - played.bars[2].0);
        let repeat = |notes: &[Note], index: i64| {
            let from = start + length * index - THIRTY_SECOND;
            moved(&starting(notes, beats(from), beats(from + length)), -beats(length * index))
        };
        let sounded = played.sounded();
        let mut round = Vec::from_iter((0..4).flat_map(|it| moved(&sounded, beats(length * it))));
        // A tied note ends where the next repeat strikes its key.
        for next in round.clone() {
            for note in round.iter_mut().filter(|it| it.key == next.key && it.start < next.start) {
                note.length = note.length.min(next.start - note.start);
            }
        }
        let command = moved(&played.through_the_command("--length=16"), beats(start));
        let command = repeat(&command, 1);
        played.assert_comes_back(&command, &repeat(&round, 1));

        // Of the phrase's two repeats, the second is tied over the phrase's end.
        let mut song = played.on_a_track(&[("Length", "8"), ("Input", "Latch")]);
        let heard = played.pass(&mut song, start + length * 5);
        assert_notes(&repeat(&heard, 2), &command);
        assert_notes(&repeat(&heard, 3), &command);
    });
}
