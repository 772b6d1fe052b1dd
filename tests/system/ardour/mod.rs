//! The VST3 in a headless Ardour, recorded on a second track in real time.

use std::process::Command;

use xtask::clip::{Clip, Note};

use crate::bench::{BUNDLES, Phrase, assert_notes_within, moved, starting, tune};

/// Ardour's tick, in quarter notes.
const TICK: f64 = 1.0 / 1920.0;
/// A recorded note is on its tick if it is less than half of one away.
const ON_THE_TICK: f64 = TICK / 2.0;
const TEMPO: f64 = 200.0;
const BLOCK: f64 = 1024.0 / 48_000.0 * TEMPO / 60.0;

/// See `bounce.sh` for the settings and the variables.
fn bounce(clip: &Clip, beats: f64, settings: &[&str], variables: &[(&str, &str)]) -> Vec<Note> {
    let _turn = crate::turn();
    let file = tempfile::NamedTempFile::new().unwrap();
    let line = |it: &Note| format!("{} {} {} {}\n", it.start, it.length, it.key, it.velocity);
    std::fs::write(&file, clip.notes.iter().map(line).collect::<String>()).unwrap();
    let mut script = Command::new("tests/system/ardour/bounce.sh");
    script.arg(BUNDLES.vst3()).arg(file.path()).arg(beats.to_string()).args(settings);
    let output =
        script.env("TEMPO", TEMPO.to_string()).envs(variables.iter().copied()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let note = |line: &str| {
        let numbers: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let [start, length, key, velocity, channel] = numbers[..] else { panic!("{line}") };
        Note { start, length, key: key as u8, velocity: velocity as u8, channel: channel as u8 }
    };
    String::from_utf8(output.stdout).unwrap().lines().map(note).collect()
}

fn onsets(notes: &[Note]) -> Vec<Note> {
    notes.iter().map(|note| Note { length: 0.0, ..*note }).collect()
}

/// The tune, looped for eight bars.
fn looped() -> Clip {
    Clip::new([0.0, 8.0, 16.0, 24.0].map(|start| moved(&tune().notes, start)).concat())
}

/// Two bars of rest, a looped verse, a chorus, a gap, a three-bar riff, and the verse and the chorus
/// again with a last note: 56 bars.
fn arrangement() -> Clip {
    let line = |keys: &[u8], bars: u8| {
        let note = |beat: u8| Note::new(beat.into(), 0.75, keys[usize::from(beat) % keys.len()]);
        Vec::from_iter((0..bars * 4).map(note))
    };
    let (verse, riff) = (line(&[60, 62, 64, 67, 65], 4), line(&[48, 55, 52, 57, 53, 50, 55], 3));
    let (chorus, last) =
        (line(&[72, 71, 69, 67, 69, 72, 74, 76, 74], 8), line(&[60], 1)[..1].to_vec());
    let places = [
        (2, &verse),
        (6, &verse),
        (10, &verse),
        (14, &chorus),
        (24, &riff),
        (27, &riff),
        (30, &riff),
        (33, &riff),
        (39, &verse),
        (43, &verse),
        (47, &chorus),
        (55, &last),
    ];
    Clip::new(places.map(|(bar, notes)| moved(notes, f64::from(bar) * 4.0)).concat())
}

#[test]
fn an_arrangement_bounces_in_place_with_nothing_set_and_again_after_saving_and_reopening() {
    const FAST: (&str, &str) = ("TEMPO", "600");
    let (track, end) = (arrangement(), 56.0 * 4.0);
    let promised = Phrase::of(&track, &[]).notes;
    let is_new =
        |it: &&Note| !track.notes.iter().any(|old| (old.start, old.key) == (it.start, it.key));
    assert!(promised.iter().filter(is_new).count() > track.notes.len() / 10, "it is varied");

    let first = bounce(&track, end, &[], &[FAST]);
    let new_music = [(0.0, 24.0), (57.0, 108.0), (220.0, end)];
    for (notes, spans) in
        [(&track.notes, &new_music[..]), (&promised, &[(24.0, 56.0), (160.0, 188.0)])]
    {
        for &(from, to) in spans {
            assert_notes_within(
                ON_THE_TICK,
                &starting(&first, from, to),
                &starting(notes, from, to),
            );
        }
    }
    assert_eq!(starting(&first, 144.0, 156.0), [], "it rests in the gap");
    let again = bounce(&track, end, &[], &[FAST, ("PASSES", "2"), ("RELOAD", "1")]);
    assert_notes_within(ON_THE_TICK, &again, &promised);
}

/// The pedal and the volume that Ardour sends on loading would show as notes that last too long.
#[test]
fn on_the_first_pass_the_clip_passes_through_and_the_phrase_takes_over_on_its_downbeat() {
    let promised =
        [starting(&looped().notes, 0.0, 16.0), Phrase::of(&tune(), &[]).between(16.0, 32.0)]
            .concat();
    assert_notes_within(ON_THE_TICK, &bounce(&looped(), 32.0, &[], &[]), &promised);
}

#[test]
fn a_second_pass_is_tick_for_tick_the_command_lines_phrase() {
    let promised =
        Phrase::of(&tune(), &[("System", "Harmonizator"), ("k", "9")]).between(0.0, 32.0);
    let notes = bounce(&looped(), 32.0, &["System=2", "k=9"], &[("PASSES", "2")]);
    assert_notes_within(ON_THE_TICK, &notes, &promised);
}

#[test]
fn after_saving_and_reopening_the_phrase_plays_from_the_first_beat() {
    let promised = Phrase::of(&tune(), &[("Variation", "8")]).between(0.0, 32.0);
    let notes = bounce(&looped(), 32.0, &["Variation=8"], &[("PASSES", "2"), ("RELOAD", "1")]);
    assert_notes_within(ON_THE_TICK, &notes, &promised);
}

#[test]
fn automation_between_onsets_is_on_time_and_on_an_onset_at_most_a_block_late() {
    let [plain, grown, more] = ["0", "16", "40"].map(|k| Phrase::of(&tune(), &[("k", k)]));
    let settings = ["k=0", "k@7.7=16", "k@16=40"];
    let notes = onsets(&bounce(&looped(), 32.0, &settings, &[("PASSES", "2")]));
    let promised = [plain.between(0.0, 8.0), grown.between(8.0, 16.0), more.between(16.0, 32.0)];
    let promised = onsets(&promised.concat());
    for (from, to, tolerance) in
        [(0.0, 16.0, ON_THE_TICK), (16.0, 16.2, BLOCK), (16.2, 32.0, ON_THE_TICK)]
    {
        assert_notes_within(tolerance, &starting(&notes, from, to), &starting(&promised, from, to));
    }
}

#[test]
fn in_a_loop_every_later_pass_is_alike_and_its_downbeat_sounds_once() {
    let pass = Phrase::of(&tune(), &[]).between(0.0, 8.0);
    let later =
        [8.0, 16.0, 24.0].map(|start| Vec::from_iter(pass.iter().map(|note| note.moved(start))));
    let notes = bounce(&tune(), 32.0, &[], &[("LOOP", "8")]);
    assert_notes_within(ON_THE_TICK, &notes, &[tune().notes, later.concat()].concat());
}
