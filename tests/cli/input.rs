//! Which notes of a MIDI file become the seed.

use midly::{Format, MetaMessage};

use crate::song::{QUARTER, TUNE, Track, song, song_in, tune};
use crate::workdir::{Midi, WorkDir};
use crate::{UNGROWN, assert_refused, column, desk_with_tune, json};

fn band() -> WorkDir {
    let tracks = [
        Track::named("Song").tempo(0, 100),
        Track::named("Flûte").melody(1, [72, 74, 76, 77]),
        Track::named("Bass").melody(2, [48, 43, 48, 41]),
        Track::named("Kit").melody(10, [36, 38, 36, 42]),
    ];
    WorkDir::new().with("band.mid", song(tracks))
}

fn seed_keys(workdir: &WorkDir, arguments: &str) -> Vec<u64> {
    let keys = column(workdir, &format!("{arguments} {UNGROWN}"), "key");
    let mut keys: Vec<_> = keys.iter().map(|key| key.as_u64().unwrap()).collect();
    keys.sort();
    keys
}

#[test]
fn standard_error_says_which_track_bars_key_and_step_were_taken() {
    let taken = desk_with_tune().run("generate tune.mid").stderr;
    assert_eq!(
        taken,
        "tune.mid: track 1 \"Flute\", bars 1-2, 4/4, Melody in G Major, step 1/8; chords guessed as G Am Bm\n"
    );
}

#[test]
fn with_hold_all_tracks_but_the_drums_are_heard_unless_one_is_chosen() {
    let workdir = band();
    assert_eq!(seed_keys(&workdir, "band.mid --input hold"), [41, 43, 48, 48, 72, 74, 76, 77]);
    assert!(
        workdir
            .run("generate band.mid --input hold")
            .stderr
            .contains("drums on channel 10 are left out")
    );
    for bass in ["--track 3", "--track BASS", "--from-channel 2"] {
        assert_eq!(seed_keys(&workdir, &format!("band.mid --input hold {bass}")), [41, 43, 48, 48]);
    }
}

#[test]
fn a_track_whose_name_is_a_number_is_found_by_it() {
    let tracks = [Track::named("Lead").melody(1, [72]), Track::named("808").melody(2, [36])];
    let workdir = WorkDir::new().with("two.mid", song(tracks));
    assert_eq!(seed_keys(&workdir, "two.mid --track 808"), [36]);
}

#[test]
fn a_pedal_needs_no_warning_and_notes_that_a_change_of_metre_drops_are_warned_of() {
    let piano = Track::default().melody(1, [60, 62]).pedal(0);
    let changing = Track::default().melody(1, 60..80).metre(8 * QUARTER, 3, 4);
    let workdir =
        WorkDir::new().with("piano.mid", song([piano])).with("changing.mid", song([changing]));
    assert!(!workdir.run("generate piano.mid -k 0").stderr.contains("warning"));
    assert!(
        workdir
            .run("generate changing.mid -k 0 --input hold")
            .stderr
            .contains("the notes before bar 3 are passed over")
    );
    assert!(!workdir.run("generate changing.mid -k 0 --metre 4/4").stderr.contains("warning"));
}

#[test]
fn drums_that_are_asked_for_stay_on_channel_10_unless_told_otherwise() {
    let workdir = band();
    for drums in ["--from-channel 10", "--track kit", "--scale drums"] {
        assert_eq!(
            seed_keys(&workdir, &format!("band.mid --input hold {drums}")),
            [36, 36, 38, 42]
        );
        assert_eq!(
            column(&workdir, &format!("band.mid --input hold {drums} {UNGROWN}"), "channel"),
            [10; 4]
        );
    }
    assert_eq!(
        column(
            &workdir,
            &format!("band.mid --input hold --track 4 --channel 1 --route fixed {UNGROWN}"),
            "channel"
        ),
        [1; 4]
    );
}

#[test]
fn a_choice_with_no_notes_is_told_where_they_are() {
    let workdir = band().with("empty.mid", song([Track::default()])).with("nothing.mid", "");
    for (arguments, cause) in [
        ("band.mid --track 1", "they are in tracks 2 \"Flûte\", 3 \"Bass\", 4 \"Kit\""),
        ("band.mid --track base", "did you mean 'Bass'?"),
        ("band.mid --from-channel 3", "they are on channel 1, 2, 10"),
        ("band.mid --from-bar 4000000000", "no notes after bar 1"),
        ("empty.mid", "empty.mid: the file has no notes"),
        ("nothing.mid", "nothing.mid: not a MIDI file"),
    ] {
        assert_refused(&workdir, &format!("generate {arguments}"), 1, cause);
    }
}

#[test]
fn of_independent_tracks_the_first_is_the_seed_and_has_its_own_tempo() {
    let pieces = [Track::default().melody(1, [60]), Track::default().tempo(0, 60).melody(1, [70])];
    let workdir = WorkDir::new().with("two.mid", song_in(Format::Sequential, pieces));
    assert_eq!(
        (seed_keys(&workdir, "two.mid"), seed_keys(&workdir, "two.mid --track 2")),
        (vec![60], vec![70])
    );
    assert!(workdir.output("generate two.mid --format abc").contains("Q:1/4=120"));
}

#[test]
fn bars_are_counted_through_changes_of_metre() {
    let track = Track::default().metre(0, 2, 4).metre(4 * QUARTER, 3, 4).melody(1, 60..73);
    let workdir = WorkDir::new().with("a.mid", song([track]));
    assert_eq!(
        seed_keys(&workdir, "a.mid --input hold --from-bar 4 --seed-length 1"),
        [67, 68, 69]
    );
    assert!(
        workdir
            .run("generate a.mid --input hold --from-bar 4 --seed-length 2")
            .stderr
            .contains("bars 4-5, 3/4")
    );
    assert_eq!(
        seed_keys(&workdir, "a.mid --input hold --from-bar 2 --seed-length 1 --metre 5/4"),
        [65, 66, 67, 68, 69]
    );
}

#[test]
fn a_file_whose_metre_changes_before_any_window_closes_still_gives_a_seed() {
    let track = Track::default().melody(1, [60, 62]).metre(4 * QUARTER, 3, 4);
    assert_eq!(seed_keys(&WorkDir::new().with("a.mid", song([track])), "a.mid"), [60, 62]);
}

#[test]
fn a_truncated_file_gives_its_notes_and_a_warning() {
    let whole = tune();
    let workdir = desk_with_tune().with("coupé 1.mid", &whole[..whole.len() - 1]);
    assert_eq!(json(&workdir, "'coupé 1.mid'"), json(&workdir, "tune.mid"));
    assert!(
        workdir
            .run("generate 'coupé 1.mid'")
            .stderr
            .starts_with("warning: coupé 1.mid: track 1, byte")
    );
}

#[test]
fn follow_varies_the_whole_file_and_keeps_its_tempos_and_metres() {
    let keys = TUNE.repeat(7)[..54].to_vec();
    let track = Track::default().tempo(0, 100).tempo(9 * QUARTER, 60).metre(24 * QUARTER, 3, 4);
    let bytes = song([track.melody(1, keys)]);
    let workdir = WorkDir::new().with("long.mid", &bytes);
    workdir.output("generate long.mid --input follow -k 0 -o same.mid");
    let same = workdir.read("same.mid");
    let same = Midi::parse(&same);
    assert_eq!(same.notes, Midi::parse(&bytes).notes);
    for change in [
        (9 * QUARTER, MetaMessage::Tempo(1_000_000.into())),
        (24 * QUARTER, MetaMessage::TimeSignature(3, 2, 24, 8)),
        (54 * QUARTER, MetaMessage::EndOfTrack),
    ] {
        assert!(same.metas.contains(&change), "{change:?}");
    }

    let line = &json(&workdir, "long.mid --input follow")[0];
    let notes = line["notes"].as_array().unwrap();
    let ornamented = |from, to| {
        notes.iter().any(|note| {
            note["rule"] == "c3" && (from..to).contains(&note["start"].as_f64().unwrap())
        })
    };
    assert!(ornamented(0.0, 16.0) && ornamented(24.0, 36.0) && ornamented(48.0, 60.0));
}

#[test]
fn past_what_follow_remembers_the_notes_pass_through() {
    let sixteenths =
        |track: Track, index: u32| track.note(1, index * 240, 240, TUNE[index as usize % 7]);
    let bytes = song([(0..65_600).fold(Track::default(), sixteenths)]);
    let workdir = WorkDir::new().with("vast.mid", &bytes);
    let outcome = workdir.run("generate vast.mid --input follow -k 0 -o out.mid");
    assert!(
        outcome.stderr.contains("64 notes passed through: a part is varied up to 65,536"),
        "{outcome:?}"
    );
    assert!(Midi::parse(&workdir.read("out.mid")).notes == Midi::parse(&bytes).notes);
}
