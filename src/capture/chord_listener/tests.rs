use super::*;
use crate::capture::Gaps;
use crate::midi::Key;
use crate::pitch::RootedScale;
use crate::testing::note;

const AM: [i64; 3] = [45, 48, 52];
const F: [i64; 3] = [41, 45, 48];
const C: [i64; 3] = [48, 52, 55];
const BAR: i64 = 3840;

/// Its keys come `gap` apart, and are let go together.
fn rolled(start: i64, end: i64, keys: &[i64], gap: i64) -> Vec<PlayedNote> {
    let starts = (0..).map(|index| start + gap * index);
    starts.zip(keys).map(|(start, &key)| note(start, end - start, key)).collect()
}

fn block(start: i64, end: i64, keys: &[i64]) -> Vec<PlayedNote> {
    rolled(start, end, keys, 0)
}

fn read(parts: &[Vec<PlayedNote>]) -> PlayedChords {
    let mut notes = parts.concat();
    notes.sort_unstable();
    ChordListener::read(&notes, &[])
}

/// Such as `0 Am, 3840 F`.
fn names(chords: &PlayedChords) -> String {
    let key = RootedScale::default();
    let all = chords.within(Span::ALWAYS, Gaps::HoldOn, key.classes());
    Vec::from_iter(all.map(|(span, it)| format!("{} {}", span.start.0, it.name(&key)))).join(", ")
}

/// Plays from the start and stops at `stop`. Returns whether `chords` changed at any time.
fn play_over(chords: &mut PlayedChords, notes: &[PlayedNote], stop: i64) -> bool {
    let offs = notes.iter().map(|it| (it.end(), Some(ChordEvent::Off(it.key))));
    let ons = notes.iter().map(|it| (it.start, Some(ChordEvent::On(it.key))));
    let marks = (1..20).map(|bar| (Ticks(bar * BAR - 60), None));
    let mut events = Vec::from_iter(marks.chain(offs).chain(ons).filter(|it| it.0.0 < stop));
    events.sort_by_key(|&(at, _)| at);
    events.push((Ticks(stop), Some(ChordEvent::Stop)));
    let (mut listener, mut has_changed) = (ChordListener::default(), false);
    listener.hear(Ticks::ZERO, ChordEvent::Start { bars: Bars::default(), wrapped: None });
    for (at, event) in events {
        let take = match event {
            Some(event) => listener.hear(at, event),
            None => listener.pass(at + Ticks(60)),
        };
        if let Some(new) = take.and_then(|take| chords.with(&take)) {
            (*chords, has_changed) = (new, true);
        }
    }
    has_changed
}

#[test]
fn a_chord_up_to_a_32nd_late_or_early_counts_from_its_beat() {
    for off in [-120, -7, 0, 30, 120] {
        let chords = read(&[block(0, 3000, &AM), block(BAR + off, 2 * BAR, &F)]);
        assert_eq!(names(&chords), "0 Am, 3840 F", "{off}");
    }
    assert_eq!(names(&read(&[block(250, 500, &AM), block(650, 900, &F)])), "240 Am, 640 F");
}

#[test]
fn a_roll_is_one_chord_and_a_ragged_release_is_none() {
    let ragged = vec![note(BAR, 900, 41), note(BAR, 1900, 45), note(BAR, 3000, 48)];
    assert_eq!(names(&read(&[rolled(20, 3000, &[45, 48, 52, 55], 110), ragged])), "0 Am7, 3840 F");
}

#[test]
fn keys_that_overlap_the_next_chord_are_no_part_of_it_but_held_ones_are() {
    assert_eq!(names(&read(&[block(0, BAR + 300, &C), block(BAR, 7000, &F)])), "0 C, 3840 F");
    let one_voice_moves =
        [block(0, 7000, &[48, 52]), block(0, BAR + 90, &[43]), block(BAR, 7000, &[45])];
    assert_eq!(names(&read(&one_voice_moves)), "0 C/G, 3840 Am");
    let over_a_bass = [block(0, 7000, &[33]), block(0, 3000, &AM), block(BAR, 7000, &C)];
    assert_eq!(names(&read(&over_a_bass)), "0 Am, 3840 Am7");
}

#[test]
fn one_finger_plays_the_triad_of_the_key() {
    let legato =
        [block(0, BAR + 100, &[45]), block(BAR, 7000, &[41, 53]), block(2 * BAR, 9000, &[38])];
    assert_eq!(names(&read(&legato)), "0 Am, 3840 F, 7680 Dm");
}

#[test]
fn a_note_on_that_comes_before_the_last_notes_off_keeps_its_key_down() {
    let (mut keys, key) = (ChordKeys::default(), |key| Key::clamped(key));
    AM.iter().for_each(|&it| _ = keys.hear(Ticks::ZERO, ChordEvent::On(key(it))));
    F.iter().for_each(|&it| _ = keys.hear(Ticks(BAR), ChordEvent::On(key(it))));
    AM.iter().for_each(|&it| _ = keys.hear(Ticks(BAR), ChordEvent::Off(key(it))));
    assert_eq!([41, 45, 48, 52].map(|it| keys.is_down(key(it))), [true, true, true, false]);
}

#[test]
fn hearing_the_same_again_changes_nothing_wherever_playback_stops() {
    let notes =
        [rolled(60, 2100, &AM, 40), block(2000, BAR + 200, &F), block(7200, 9000, &C)].concat();
    let mut chords = PlayedChords::default();
    assert!(play_over(&mut chords, &notes, 4 * BAR));
    assert_eq!(chords, read(std::slice::from_ref(&notes)));
    for stop in (10..4 * BAR).step_by(37) {
        assert!(!play_over(&mut chords, &notes, stop), "{stop}: {}", names(&chords));
    }
}

#[test]
fn a_new_performance_replaces_its_own_bars_and_silence_leaves_the_rest() {
    let mut chords = read(&[block(0, 2 * BAR + 1920, &AM), block(2 * BAR + 1920, 4 * BAR, &F)]);
    assert!(!play_over(&mut chords, &[], 8 * BAR));
    play_over(&mut chords, &block(BAR, BAR + 200, &C), 8 * BAR);
    assert_eq!(names(&chords), "0 Am, 3840 C, 7680 Am, 9600 F");
    play_over(&mut chords, &block(2 * BAR, 2 * BAR + 200, &C), 8 * BAR);
    assert_eq!(names(&chords), "0 Am, 3840 C, 11520 F");
}

#[test]
fn chords_past_the_limit_are_left_out() {
    let chord =
        |beat: i64| block(beat * 960, beat * 960 + 900, if beat % 2 == 0 { &AM } else { &F });
    let chords = read(&Vec::from_iter((0..5000).map(chord)));
    assert!(chords.is_full() && chords.check().is_ok());
    assert_eq!(chords.extent(), Some(Span::new(Ticks::ZERO, Ticks(4096 * 960))));
}

#[test]
fn whatever_keys_are_played_the_chord_is_saved_and_loaded_whole() {
    for keys in (1..4096_u128).flat_map(|classes| [classes << 48, classes << 48 | 1 << 31]) {
        let chord = PlayedChord::of_keys(keys).unwrap();
        let saved = serde_json::to_string(&chord).unwrap();
        assert_eq!(serde_json::from_str(&saved).ok(), Some(chord), "{saved}");
    }
}

#[test]
fn a_key_that_overlaps_itself_in_three_chords_running_stays_in_the_third() {
    use ChordEvent::{Off, On};
    let key = crate::midi::Key::clamped;
    for (first, second) in [(45, 48), (48, 45)] {
        let mut keys = ChordKeys::default();
        let a_minor = [(0, On(key(45))), (0, On(key(48))), (0, On(key(52)))];
        let let_go = [(3800, Off(key(48))), (3800, Off(key(52)))];
        let f_major = [(3840, On(key(41))), (3840, On(key(45))), (3840, On(key(48)))];
        let rolled = [(3890, Off(key(45))), (7680, On(key(first))), (7700, On(key(second)))];
        let overlaps = [(7713, Off(key(45))), (7716, Off(key(48))), (7720, On(key(52)))];
        let events = [&a_minor[..], &let_go, &f_major, &rolled, &overlaps, &[(7732, Off(key(41)))]];
        for (at, event) in events.concat() {
            keys.hear(Ticks(at), event);
        }
        let wanted = PlayedChord::of_keys(1 << 45 | 1 << 48 | 1 << 52);
        assert_eq!(keys.grip().unwrap().chord(Ticks(9000)), wanted);
    }
}
