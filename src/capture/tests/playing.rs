//! Real playing, event by event, as the plugin's worker hears it.

use super::*;

/// A listener, and every take that it has given.
struct Session {
    listener: Listener,
    listening: Listening,
    anchor: Option<(Ticks, Metre)>,
    takes: Vec<Captured>,
}

impl Session {
    fn new(input: Input) -> Self {
        let settings = Settings { input, ..Settings::BARE };
        let listening = Listening::new(Bars::default(), None, &settings);
        Self { listener: Listener::default(), listening, anchor: None, takes: Vec::new() }
    }

    /// Plays from the song's start, with a mark before each bar line, and stops.
    fn play(self, notes: &[PlayedNote], bars: i64) -> Self {
        let offs = notes.iter().map(|it| (it.end().0, Heard::NoteOff(it.channel, it.key)));
        let ons =
            notes.iter().map(|it| (it.start.0, Heard::NoteOn(it.channel, it.key, it.velocity)));
        self.hear(offs.chain(ons), bars)
    }

    fn hear(mut self, events: impl IntoIterator<Item = (i64, Heard)>, bars: i64) -> Self {
        let marks = (1..=bars).map(|bar| (bar * BAR - CLOSING.0, Heard::Time));
        let mut events: Vec<_> = marks.chain(events).filter(|it| it.0 < bars * BAR).collect();
        events.sort_by_key(|&(at, _)| at);
        let start = [(0, Heard::Start(self.listening))];
        for (at, heard) in start.into_iter().chain(events).chain([(0, Heard::Stop)]) {
            let take = self.listener.hear(Ticks(at), heard, self.anchor);
            if let Some(Captured::Seed(taken) | Captured::Upbeat { taken, .. }) = &take {
                self.anchor = Some((taken.anchor, Metre::COMMON));
            }
            self.takes.extend(take);
        }
        self
    }

    fn seeds(&self) -> Vec<&CapturedSeed> {
        let seeds = self.takes.iter().filter_map(|take| match take {
            Captured::Seed(taken) | Captured::Upbeat { taken, .. } => Some(taken),
            _ => None,
        });
        seeds.collect()
    }

    /// What Follow remembers, and how many takes changed that.
    fn memory(&self) -> (Memory, usize) {
        let (mut memory, mut changes) = (Memory::default(), 0);
        for take in &self.takes {
            match take {
                Captured::Bars(bars) if !memory.knows(bars) => {
                    memory.remember(bars);
                }
                Captured::Ties(ties) if !memory.knows_ties(ties) => memory.tie(ties),
                _ => continue,
            }
            changes += 1;
        }
        (memory, changes)
    }
}

fn on(key: i64) -> Heard {
    Heard::NoteOn(Channel::FIRST, Key::clamped(key), Velocity::DEFAULT)
}

fn off(key: i64) -> Heard {
    Heard::NoteOff(Channel::FIRST, Key::clamped(key))
}

fn pedal(is_down: bool) -> Heard {
    Heard::Pedal(Channel::FIRST, is_down)
}

fn repeated(notes: &[PlayedNote], every_bars: i64, times: i64) -> Vec<PlayedNote> {
    let pass = |pass| notes.iter().map(move |note| note.moved(Ticks(pass * every_bars * BAR)));
    (0..times).flat_map(pass).collect()
}

fn window(memory: &Memory, bar: i64) -> Vec<PlayedNote> {
    memory.window_at(Ticks(bar * BAR), 4).1.unwrap().1.notes().to_vec()
}

#[test]
fn an_early_downbeat_opens_the_next_window_in_latch_and_in_follow() {
    let notes = [note(0, 200, 60), note(3 * BAR, 200, 62), note(4 * BAR - 86, 200, 64)];
    let latch = Session::new(Input::Hold).play(&notes, 8);
    let (memory, _) = Session::new(Input::Follow).play(&notes, 8).memory();
    for (index, promised) in [&notes[..2], &[note(-86, 200, 64)]].into_iter().enumerate() {
        assert_eq!(latch.seeds()[index].clip.notes(), promised);
        assert_eq!(window(&memory, index as i64 * 4), promised);
    }
    assert!(memory.next_sounding(Ticks(4 * BAR)).is_some_and(|it| it == Ticks(4 * BAR)));
}

#[test]
fn a_loop_whose_early_downbeat_is_at_its_end_keeps_it_there_on_every_pass() {
    let clip = [note(960, 200, 62), note(3 * BAR, 200, 64), note(4 * BAR - 86, 20, 60)];
    let session = Session::new(Input::Hold).play(&repeated(&clip, 4, 3), 20);
    assert_eq!(Vec::from_iter(session.seeds().iter().map(|it| it.clip.notes())), [&clip; 3]);
}

#[test]
fn where_notes_of_one_key_overlap_the_last_note_off_ends_the_latest() {
    let events = [(0, on(57)), (480, on(57)), (960, off(57)), (1440, off(57)), (1920, off(57))];
    let session = Session::new(Input::Hold).hear(events, 4);
    assert_eq!(session.seeds()[0].clip.notes(), [note(0, 480, 57), note(480, 960, 57)]);
}

#[test]
fn a_key_struck_twice_at_once_is_one_note_and_a_missing_note_off_leaves_none_hanging() {
    let session = Session::new(Input::Hold).hear([(0, on(57)), (0, on(57)), (960, off(57))], 4);
    assert_eq!(session.seeds()[0].clip.notes(), [note(0, 960, 57)]);
}

#[test]
fn a_note_rings_until_the_pedal_lifts_its_key_is_let_go_or_it_is_struck_again() {
    let events = [
        (0, on(48)),
        (0, on(60)),
        (0, on(72)),
        (100, pedal(true)),
        (200, off(48)),
        (200, off(60)),
        (960, on(60)),
        (1000, off(60)),
        (2000, pedal(false)),
        (3000, off(72)),
    ];
    let promised = [note(0, 2000, 48), note(0, 960, 60), note(0, 3000, 72), note(960, 1040, 60)];
    assert_eq!(Session::new(Input::Hold).hear(events, 4).seeds()[0].clip.notes(), promised);
}

#[test]
fn a_files_pedal_holds_notes_over_the_end_of_a_window() {
    let step = |at, is_down| PedalMove { at: Ticks(at), channel: Channel::FIRST, is_down };
    let (notes, pedal) = ([note(0, 400, 50)], [step(100, true), step(5 * BAR, false)]);
    let recording = Recording { notes: &notes, metres: &[] }.pedalled(&pedal);
    let promised = [note(0, 5 * BAR, 50)];
    assert_eq!(recording.first_seed(Ticks::ZERO, 4).unwrap().clip.notes(), promised);
    assert_eq!(window(&recording.followed(Ticks::ZERO, 4), 0), promised);
}

#[test]
fn a_tie_is_remembered_whole_and_hearing_it_again_or_in_part_changes_nothing() {
    let notes = [note(0, 7 * BAR, 43), note(4 * BAR - 480, 2400, 65)];
    let once = Session::new(Input::Follow).play(&notes, 8);
    let (memory, changes) = once.memory();
    assert_eq!(window(&memory, 0), notes);
    assert_eq!(once.play(&notes, 8).play(&notes, 5).memory(), (memory, changes));
}

#[test]
fn a_tie_that_has_been_shortened_is_heard_anew() {
    let session = Session::new(Input::Follow).play(&[note(0, 7 * BAR, 43)], 8);
    let (memory, _) = session.play(&[note(0, 4 * BAR, 43)], 8).memory();
    assert_eq!(window(&memory, 0), [note(0, 4 * BAR, 43)]);
}

#[test]
fn a_last_note_that_overlaps_the_next_repeat_for_a_slide_still_does() {
    for over in [1, 120, 121] {
        let clip = first_seed(&[note(0, 960, 60), note(3 * BAR, BAR + over, 62)]).clip;
        assert_eq!(clip.notes()[1].length, Ticks(BAR + over));
        assert_eq!(Seed::Played(clip).check(), Ok(()));
    }
}

#[test]
fn a_tie_over_the_end_of_a_repeating_clip_is_kept_when_the_window_is_halved() {
    let clip = [note(0, 960, 60), note(2 * BAR - 480, 1440, 65)];
    let taken = first_seed(&repeated(&clip, 2, 2));
    assert_eq!((taken.clip.length(), taken.clip.notes()), (Ticks(2 * BAR), &clip[..]));
}

/// A beat's upbeat in a bar of its own, and four bars of which the last is a beat short.
fn tune_with_upbeat() -> Vec<PlayedNote> {
    let tune = downbeats(&[67, 69, 71, 72]).into_iter().map(|note| note.moved(Ticks(BAR)));
    [note(2880, 960, 62)].into_iter().chain(tune).collect()
}

#[test]
fn a_tune_with_an_upbeat_stays_whole_and_in_step_whenever_it_comes_again() {
    let promised = [downbeats(&[67, 69, 71, 72]), vec![note(4 * BAR - 960, 960, 62)]].concat();
    for (every_bars, anchors) in [(4, [1, 1, 1]), (5, [1, 6, 11]), (8, [1, 9, 17])] {
        let mut notes = repeated(&tune_with_upbeat(), every_bars, 3);
        // Played back to back, each pass ends with the upbeat of the next.
        notes.extend((every_bars == 4).then(|| note(13 * BAR - 960, 960, 62)));
        let session = Session::new(Input::Hold).play(&notes, 32).play(&notes, 32);
        // The first is the window as it closed, before the next bar showed the upbeat for one.
        let seeds = &session.seeds()[1..];
        assert!(seeds.iter().all(|it| it.clip.notes() == promised), "{every_bars}: {seeds:?}");
        let mut found: Vec<_> = seeds.iter().map(|it| it.anchor.0 / BAR).collect();
        let mut anchors = [anchors, anchors].concat();
        found.dedup();
        anchors.dedup();
        assert_eq!(found, anchors);
    }
}

#[test]
fn a_clip_that_begins_late_and_fits_its_window_keeps_its_bars() {
    let clip = &tune_with_upbeat()[..4];
    let session = Session::new(Input::Hold).play(&repeated(clip, 4, 3), 16);
    let seeds = session.seeds().into_iter().map(|it| (it.anchor, it.clip.notes()));
    assert_eq!(Vec::from_iter(seeds), [(Ticks::ZERO, clip); 3]);
}

#[test]
fn a_long_tune_that_begins_with_a_rest_of_one_beat_keeps_its_bars() {
    let notes: Vec<_> = (1..32).map(|beat| note(beat * 960, 800, 40 + beat)).collect();
    assert_eq!(first_seed(&notes).clip.notes(), &notes[..15]);
}

#[test]
fn a_voice_that_is_steadily_late_does_not_make_auto_step_finer() {
    for late in [-115, 112, 118] {
        let bass = (0..8).map(|beat| note(beat * 960, 400, 36 + beat % 3));
        let tune = (0..16).map(|step| note(step * 480 + 960 + late, 200, 67 + step % 5));
        let mut notes: Vec<_> = bass.chain(tune).collect();
        notes.sort();
        assert_eq!(fitting_step(&notes), Ticks::EIGHTH, "{late}");
    }
}

#[test]
fn beats_without_a_hi_hat_are_drums_and_staccato_chords_in_the_bass_are_not() {
    let is_drums = |steps: &[&[i64]], length| {
        let steps = steps.iter().cycle().take(16).zip(0..);
        let notes = steps
            .flat_map(|(keys, step)| keys.iter().map(move |&key| note(step * 480, length, key)));
        Survey::new(&Vec::from_iter(notes), Metre::COMMON).is_drums
    };
    for length in [96, 240, 480] {
        for cymbal in [22, 44, 51, 53, 59] {
            assert!(
                is_drums(&[&[36, cymbal], &[cymbal], &[38, cymbal], &[cymbal]], length),
                "{cymbal}"
            );
        }
        assert!(!is_drums(&[&[36], &[36], &[48], &[36], &[43], &[46]], length));
        assert!(!is_drums(&[&[36, 48], &[43, 51], &[38, 50], &[45, 53]], length));
    }
    assert!(!is_drums(&[&[38, 42], &[38], &[42], &[47]], 240));
}

/// Twelve bars of loose sixteenths, some of them long. Each has a key of its own.
fn any_performance() -> impl Strategy<Value = Vec<PlayedNote>> {
    let length = prop_oneof![3 => 30..500_i64, 1 => 500..6 * BAR];
    let place = prop_oneof![1..192_i64, (1..12_i64).prop_map(|bar| bar * 16)];
    prop::collection::vec((place, -125..125_i64, length), 1..60).prop_map(|notes| {
        let notes = notes.into_iter().zip(40..);
        let played = |((step, slip, length), key)| note(step * 240 + slip, length, key);
        let mut notes: Vec<_> = notes.map(played).collect();
        notes.sort();
        notes
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn follow_gives_each_note_back_once_with_its_length_live_or_from_a_file(notes in any_performance()) {
        let live = Session::new(Input::Follow).play(&notes, 20);
        let (memory, changes) = live.memory();
        prop_assert_eq!(memory.check(), Ok(()));
        prop_assert_eq!(live.play(&notes, 20).memory().1, changes);
        let from_file = Recording { notes: &notes, metres: &[] }.followed(Ticks::ZERO, 4);
        for memory in [memory, from_file] {
            let (mut found, mut position) = (Vec::new(), Ticks::ZERO);
            while let Some(next) = memory.next_sounding(position) {
                let (span, heard) = memory.window_at(next, 4);
                let (start, clip) = heard.unwrap();
                found.extend(clip.notes().iter().map(|note| note.moved(start)));
                position = span.end;
            }
            prop_assert_eq!(found.len(), notes.len());
            for (found, played) in found.iter().zip(&notes) {
                prop_assert_eq!((found.start, found.key), (played.start, played.key));
                let line = played.end().round(Ticks(4 * BAR));
                let is_legato = (line - CLOSING..line).contains(&played.end());
                prop_assert!(found.end() == played.end() || (is_legato && found.end() == line), "{played:?} {found:?}");
            }
        }
    }
}
