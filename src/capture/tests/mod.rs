mod playing;

use proptest::prelude::*;

use super::*;
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::operad::Chance;
use crate::settings::{Input, Settings};
use crate::testing::{note, seeded};
use crate::time::{Bars, Metre, Span};

const BAR: i64 = 3840;

fn first_seed(notes: &[PlayedNote]) -> CapturedSeed {
    Recording { notes, metres: &[] }.first_seed(Ticks::ZERO, 4).unwrap()
}

/// A quarter note on each downbeat.
fn downbeats(keys: &[i64]) -> Vec<PlayedNote> {
    keys.iter().zip(0..).map(|(&key, bar)| note(bar * BAR, 960, key)).collect()
}

#[test]
fn one_two_and_four_bar_clips_all_give_their_own_length() {
    for (keys, bars) in [
        (&[60][..], 1),
        (&[60, 60, 60, 60], 1),
        (&[60, 62], 2),
        (&[60, 62, 60, 62], 2),
        (&[60, 62, 64], 4),
    ] {
        assert_eq!(first_seed(&downbeats(keys)).clip.length(), Ticks(bars * BAR), "{keys:?}");
    }
}

#[test]
fn a_chord_held_through_the_window_is_not_halved_and_keeps_its_length() {
    let clip = first_seed(&[note(0, 9 * BAR, 60)]).clip;
    assert_eq!((clip.length(), clip.notes()), (Ticks(4 * BAR), &[note(0, 9 * BAR, 60)][..]));
}

#[test]
fn a_first_note_up_to_a_32nd_early_opens_the_next_bar() {
    let early = first_seed(&[note(BAR - 120, 960, 60)]);
    assert_eq!((early.anchor, early.clip.notes()[0].start), (Ticks(BAR), Ticks(-120)));
    assert_eq!(first_seed(&[note(BAR - 121, 100, 60)]).anchor, Ticks::ZERO);
}

#[test]
fn a_note_in_the_last_32nd_belongs_to_the_next_window_unless_it_is_written_there_or_ends_a_run() {
    for (before_the_end, kept) in [
        (&[121, 60][..], 1),
        (&[61], 0),
        (&[115, 70], 0),
        (&[480, 120], 2),
        (&[80], 1),
        (&[350, 245, 110], 3),
        (&[245, 110], 1),
        (&[322, 196, 74], 2),
    ] {
        let last = before_the_end.iter().zip(62..).map(|(by, key)| note(4 * BAR - by, 50, key));
        let notes: Vec<_> = [note(0, 960, 60)].into_iter().chain(last).collect();
        assert_eq!(first_seed(&notes).clip.notes().len(), 1 + kept, "{before_the_end:?}");
    }
}

#[test]
fn a_change_of_metre_drops_the_open_window() {
    let waltz: Metre = "3/4".parse().unwrap();
    let notes = [note(0, 960, 60), note(BAR, 960, 62)];
    let taken = Recording { notes: &notes, metres: &[(Ticks(BAR), waltz)] }
        .first_seed(Ticks::ZERO, 4)
        .unwrap();
    assert_eq!(
        (taken.anchor, taken.clip.notes(), taken.clip.length()),
        (Ticks(BAR), &[note(0, 960, 62)][..], waltz.bar())
    );
}

#[test]
fn a_note_at_a_loops_end_is_its_early_downbeat_only_if_the_transport_was_in_the_loop() {
    let looped = Some(Span::new(Ticks::ZERO, Ticks(BAR)));
    let settings = Settings { input: Input::Hold, ..Settings::BARE };
    let start = |looped| Heard::Start(Listening::new(Bars::default(), looped, &settings));
    let strike = |key| Heard::NoteOn(Channel::FIRST, Key::clamped(key), Velocity::DEFAULT);
    let notes_after = |before| {
        let mut listener = Listener::default();
        for (at, heard) in
            [(480, start(before)), (BAR - 9, strike(60)), (0, start(looped)), (960, strike(62))]
        {
            listener.hear(Ticks(at), heard, None);
        }
        let Some(Captured::Seed(taken)) = listener.hear(Ticks(BAR), Heard::Time, None) else {
            panic!()
        };
        taken.clip.notes().len()
    };
    assert_eq!((notes_after(looped), notes_after(None)), (2, 1));
}

/// What a user does to the transport before a beat.
#[derive(Debug, Clone, Copy)]
enum Act {
    Nothing,
    Loop(Option<(i64, i64)>),
    Seek(i64),
    SeedLength(u8),
}

fn any_act() -> impl Strategy<Value = Act> {
    prop_oneof![
        40 => Just(Act::Nothing),
        3 => prop::option::of((0..24_i64, 1..24_i64)).prop_map(Act::Loop),
        1 => (0..24_i64).prop_map(Act::Seek),
        1 => (1..6_u8).prop_map(Act::SeedLength),
    ]
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn however_loops_come_and_go_a_window_has_every_note_that_lies_in_it(
        acts in prop::collection::vec(any_act(), 100),
        input in prop::sample::select(vec![Input::Hold, Input::Follow]),
    ) {
        let mut settings = Settings { input, ..Settings::BARE };
        let (mut listener, mut memory, mut anchor) = (Listener::default(), Memory::default(), None);
        let (mut now, mut looped) = (Ticks::ZERO, None::<Span>);
        for act in [Act::Seek(0)].into_iter().chain(acts) {
            let wrapped = looped.filter(|looped| looped.end == now).map(|looped| looped.start);
            now = wrapped.unwrap_or(now);
            match act {
                Act::Nothing => {}
                Act::Loop(beats) => looped = beats.map(|(at, length)| Span::new(Ticks(at * 960), Ticks((at + length) * 960))),
                Act::Seek(beat) => now = Ticks(beat * 960),
                Act::SeedLength(bars) => settings.seed_length = bars,
            }
            looped = looped.filter(|looped| now < looped.end);
            let listening = Listening::new(Bars::default(), looped, &settings);
            let jumps = wrapped.is_some() || matches!(act, Act::Seek(_));
            // Each beat has a key of its own, so that no window is halved for repeating itself.
            let (channel, key) = (Channel::FIRST, Key::clamped(now.0 / 960));
            for (after, heard) in [
                (0, if jumps { Heard::Start(listening) } else { Heard::Change(listening) }),
                (0, Heard::NoteOn(channel, key, Velocity::DEFAULT)),
                (480, Heard::NoteOff(channel, key)),
                (960 - CLOSING.0, Heard::Time),
            ] {
                let (span, notes) = match listener.hear(now + Ticks(after), heard, anchor) {
                    None => continue,
                    Some(Captured::Seed(taken)) => {
                        anchor = Some((taken.anchor, Metre::COMMON));
                        (taken.window, taken.clip.notes().len())
                    }
                    Some(Captured::Bars(bars)) => {
                        memory.remember(&bars);
                        (bars.passage.span, bars.notes.len())
                    }
                    Some(other) => panic!("no note is tied or an upbeat: {other:?}"),
                };
                prop_assert_eq!(notes as i64, span.length() / Ticks::QUARTER, "in {:?}", span);
            }
            now += Ticks::QUARTER;
        }
        prop_assert_eq!(memory.check(), Ok(()));
    }
}

#[test]
fn notes_past_the_limit_are_left_out_and_the_clip_says_so() {
    let notes: Vec<_> = (0..10_000).map(|index| note(index, 1, 40 + index % 40)).collect();
    let clip = first_seed(&notes).clip;
    assert_eq!((clip.notes().len(), clip.is_crowded()), (Seed::MAX_NOTES, true));
}

#[test]
fn follow_cuts_what_it_heard_anew_and_leaves_silence_silent() {
    let mut notes = downbeats(&[60, 62, 64, 65]);
    notes.push(note(100 * BAR, 960, 67));
    let memory = Recording { notes: &notes, metres: &[] }.followed(Ticks::ZERO, 4);
    let (span, clip) = memory.window_at(Ticks(3 * BAR), 2);
    assert_eq!(
        (span, clip.unwrap().1.notes()),
        (Span::new(Ticks(2 * BAR), Ticks(4 * BAR)), &downbeats(&[64, 65])[..])
    );
    assert_eq!(memory.window_at(Ticks(50 * BAR), 4).1, None);
    assert_eq!(memory.window_at(Ticks(101 * BAR), 4).1.unwrap().1.length(), Ticks(4 * BAR));
    assert_eq!(
        memory.window_at(Ticks(200 * BAR), 4),
        (Span::new(Ticks(104 * BAR), Ticks::FOREVER), None)
    );
}

#[test]
fn follow_passes_over_windows_past_its_limit() {
    let notes: Vec<_> = (0..70_000).map(|index| note(index * 30, 20, 60)).collect();
    let memory = Recording { notes: &notes, metres: &[] }.followed(Ticks::ZERO, 4);
    assert!(memory.is_full());
    assert!(memory.window_at(Ticks(65_000 * 30), 4).1.is_some());
    assert!(memory.window_at(Ticks(66_000 * 30), 4).1.is_none());
}

#[test]
fn auto_step_is_the_coarsest_grid_that_fits_however_loose_the_playing() {
    let mut chance = Chance::new(1);
    for (onsets, step, looseness) in [
        (&[0, 960, 1920, 2880][..], 480, 80),
        (&[0, 480, 960, 1440, 1920, 2400], 480, 80),
        (&[0, 560, 960, 1520, 1920], 480, 25),
        (&[0, 640, 960, 1600, 1920, 2240], 320, 45),
        (&[0, 720, 960, 1680, 1920, 2640], 240, 25),
        (&[0, 240, 480, 720, 960, 1200], 240, 55),
        (&[0, 160, 320, 480, 960, 1120], 160, 20),
        (&[0, 120, 240, 840, 960], 120, 10),
        (&[0, 80, 160, 240, 960], 80, 0),
    ] {
        for take in 0..50 {
            let mut slip = || {
                if take == 0 {
                    0
                } else {
                    chance.below(2 * looseness + 1) as i64 - looseness as i64
                }
            };
            let notes: Vec<_> = onsets.iter().map(|onset| note(onset + slip(), 50, 60)).collect();
            assert_eq!(fitting_step(&notes), Ticks(step), "{notes:?}");
        }
    }
}

#[test]
fn neither_a_strum_nor_one_stray_note_makes_auto_step_finer() {
    let mut chance = Chance::new(1);
    let chords = |mut time_of: Box<dyn FnMut(i64) -> i64 + '_>, strings: i64| {
        let notes = (0..8 * strings)
            .map(|it| note(it / strings * 1920 + time_of(it % strings), 1500, 50 + it % strings));
        let mut notes: Vec<_> = notes.collect();
        notes.sort();
        fitting_step(&notes)
    };
    for (strings, apart, from) in [(3, 58, 0), (6, 38, 0), (6, 38, -190), (4, 70, -100)] {
        assert_eq!(chords(Box::new(|string| from + string * apart), strings), Ticks::EIGHTH);
    }
    for _ in 0..50 {
        assert_eq!(chords(Box::new(|_| chance.below(201) as i64 - 100), 3), Ticks::EIGHTH);
    }
    for late in [115, 134, 160, -120, -150] {
        let time = |beat: i64| beat * 960 + if beat == 5 { late } else { 0 };
        let notes: Vec<_> = (0..16).map(|beat| note(time(beat), 700, 60)).collect();
        assert_eq!(fitting_step(&notes), Ticks::EIGHTH, "{late}");
    }
    let twos_and_threes = [0, 320, 640, 960, 1920, 2400, 2880, 3840, 4160, 4480, 4800, 5280];
    assert_eq!(fitting_step(&twos_and_threes.map(|at| note(at, 100, 60))), Ticks(160));
    let pedalled_run: Vec<_> = (0..16).map(|it| note(it * 120, 2000, 60 + it)).collect();
    assert_eq!(fitting_step(&pedalled_run), Ticks::THIRTY_SECOND);
}

#[test]
fn a_beat_on_channel_1_is_known_for_drums_and_a_bass_line_on_the_same_keys_is_not() {
    let line = |keys: &[i64]| {
        keys.iter().zip(0..).map(|(&key, step)| note(step * 480, 200, key)).collect::<Vec<_>>()
    };
    let mut beat = [line(&[36, 38, 36, 38]), line(&[42, 42, 42, 46])].concat();
    beat.sort();
    assert!(Survey::new(&beat, Metre::COMMON).is_drums);
    assert!(Survey::new(&line(&[36, 42, 38, 42, 36, 42, 38, 46]), Metre::COMMON).is_drums);
    for bass in [
        &[36, 36, 38, 40, 36, 43, 40, 38],
        &[38, 38, 42, 45, 38, 42, 40, 37],
        &[42, 42, 42, 40, 42, 37, 42, 40],
    ] {
        assert!(!Survey::new(&line(bass), Metre::COMMON).is_drums, "{bass:?}");
    }
}
