//! Parameters that move while the song plays.

use xtask::clip::{Clip, Note};

use crate::bench::*;

fn onsets(notes: &[Note]) -> Vec<Note> {
    notes.iter().map(|note| Note { length: 0.0, ..*note }).collect()
}

/// The onsets of one phrase until `boundary`, and then those of the other.
fn switching(before: &Phrase, boundary: f64, after: &Phrase, end: f64) -> Vec<Note> {
    onsets(&[before.between(0.0, boundary), after.between(boundary, end)].concat())
}

#[test]
fn a_change_on_a_bar_line_or_a_few_samples_after_it_gives_that_bar_the_new_value() {
    let [before, after] = ["1", "2"].map(|it| Phrase::of(&tune(), &[("Variation", it)]));
    assert_ne!(before.between(8.1, 12.0), after.between(8.1, 12.0));
    for format in formats() {
        for late in [0.0, 5.0 * SAMPLE, 0.06] {
            let mut song = format.seeded(&tune(), &[("Apply", "Bar")]);
            song.automate(8.0 + late, "Variation", "2");
            let notes = onsets(&song.play(16.0).stop().notes());
            assert_notes(&notes, &switching(&before, 8.0 + late, &after, 16.0));
        }
    }
}

#[test]
fn a_change_waits_for_the_next_apply_boundary_and_does_not_restart_the_phrase() {
    let [before, after] = ["0", "1"].map(|it| Phrase::of(&tune(), &[("Octave", it), ("k", "40")]));
    for format in formats() {
        for (apply, boundary) in [("Step", 5.5), ("Beat", 6.0), ("Bar", 8.0), ("Phrase", 32.0)] {
            let mut song = format.seeded(&tune(), &[("Apply", apply), ("k", "40")]);
            song.automate(5.2, "Octave", "1");
            let notes = onsets(&song.play(40.0).stop().notes());
            assert_notes(&notes, &switching(&before, boundary, &after, 40.0));
        }
    }
}

#[test]
fn a_change_that_moves_a_note_across_its_own_moment_neither_repeats_nor_loses_it() {
    let loose = [(0.0, 60), (0.47, 62), (1.0, 64), (2.0, 65), (2.5, 67), (3.0, 69)];
    let clip = Clip::new(loose.map(|(start, key)| Note::new(start, 0.3, key)).into());
    for format in formats() {
        for (name, from, to) in [
            ("Swing", "50", "70"),
            ("Swing", "70", "50"),
            ("Quantize", "0", "100"),
            ("Quantize", "100", "0"),
        ] {
            let mut song = format.seeded(&clip, &[("k", "0"), ("Step", "1/8"), (name, from)]);
            song.automate(0.25, name, to);
            let keys: Vec<_> = song.play(3.9).stop().notes().iter().map(|note| note.key).collect();
            assert_eq!(keys, loose.map(|(_, key)| key), "{name} from {from} to {to}");
        }
    }
}

#[test]
fn a_sounding_note_ends_as_planned_with_the_key_and_channel_that_it_began_with() {
    let passed = Note::new(1.0, 2.7, 40);
    for format in formats() {
        for (name, value) in
            [("Scale", "Fifths"), ("Transpose", "3"), ("Channel", "5"), ("Thru", "Off")]
        {
            let mut song = format.seeded(&tune(), &[("k", "0"), ("Thru", "On")]);
            song.deck.place(&[passed]);
            song.automate(2.7, name, value);
            let notes = song.play(4.0).stop().notes();
            assert_notes(&notes, &[&tune().notes[..4], &[passed]].concat());
        }
    }
}

#[test]
fn gate_at_either_extreme_on_a_repeated_key_releases_before_it_strikes() {
    let clip = Clip::new((0..32).map(|n| Note::new(f64::from(n) / 8.0, 0.125, 60)).collect());
    for format in formats() {
        for gate in ["1", "400"] {
            let settings = [("Gate", gate), ("System", "Rhythmic"), ("Rate", "1/64T")];
            let notes = format.seeded(&clip, &settings).play(32.0).stop().notes();
            assert_notes(&notes, &Phrase::of(&clip, &settings).between(0.0, 32.0));
        }
    }
}

#[test]
fn every_voicing_parameter_plays_as_on_the_command_line() {
    let settings = [
        ("Transpose", "-2"),
        ("Low Note", "G3"),
        ("High Note", "A4"),
        ("Swing", "66"),
        ("Gate", "140"),
        ("Velocity", "150"),
        ("Channels", "Per Voice"),
        ("Channel", "16"),
        ("Ring", "On"),
    ];
    for format in formats() {
        let notes = format.seeded(&tune(), &settings).play(32.0).stop().notes();
        assert_notes(&notes, &Phrase::of(&tune(), &settings).between(0.0, 32.0));
    }
}

#[test]
fn a_new_length_that_waits_for_the_phrases_end_adds_no_note_before_it() {
    for format in formats() {
        let mut song = format.seeded(&tune(), &[("Evolve", "1"), ("Apply", "Phrase")]);
        song.automate(1.2, "Length", "33");
        assert_notes(&song.play(32.0).stop().notes(), &Phrase::of(&tune(), &[]).between(0.0, 32.0));
    }
}

#[test]
fn evolve_counts_from_the_anchor_and_wraps_after_999() {
    let [last, first] = ["999", "1"].map(|it| Phrase::of(&tune(), &[("Variation", it)]));
    for format in formats() {
        let mut song = format.seeded(&tune(), &[("Variation", "999"), ("Evolve", "2")]);
        let notes = song.seek(40.0).idle(PAUSE).play(56.0).stop().notes();
        assert_notes(&notes, &[last.between(40.0, 64.0), first.between(64.0, 96.0)].concat());
    }
}

#[test]
fn two_strokes_of_one_key_around_a_bar_line_both_sound_as_evolve_moves_on() {
    let flam = [Note::new(3.94, 0.05, 60), Note::new(4.02, 0.5, 60), Note::new(6.0, 0.5, 64)];
    let clip = xtask::clip::Clip::new(flam.into());
    for format in formats() {
        let [plain, evolving] = ["Off", "1"].map(|evolve| {
            let mut song = format.song().with_clip(&clip);
            song.set(&[("k", "0"), ("Length", "1"), ("Input", "Hold"), ("Evolve", evolve)]);
            starting(&song.play(40.0).stop().notes(), 23.0, 39.0)
        });
        assert_eq!(plain.len(), 12);
        assert_notes(&evolving, &plain);
    }
}

#[test]
fn automating_amount_part_and_player_over_a_track_leaves_no_stuck_or_doubled_note() {
    let track = sections("A A B A A B");
    let parts = ["Auto", "Bass", "Plain", "Keys", "Drums", "Melody"].into_iter().cycle();
    for format in formats() {
        let mut song = format.song();
        song.deck.place(&track);
        song.play(96.0).stop();
        song.seek(0.0).idle(PAUSE);
        for (part, step) in parts.clone().zip(0..130) {
            let (k, player) = ((step * 37 % 129).to_string(), (step * 23 % 101).to_string());
            song.set(&[("Part", part), ("k", &k), ("Player", &player)]).play(0.73);
        }
        // The host's checker pairs every note-on with one note-off.
        let notes = song.stop().notes();
        let is_doubled = |(index, it): (usize, &Note)| {
            notes[..index]
                .iter()
                .any(|other| other.key == it.key && (other.start - it.start).abs() < 0.02)
        };
        assert!(notes.len() > track.len() / 2 && !notes.iter().enumerate().any(is_doubled));
    }
}
