//! A song with a chart: however it is played, each section has the command's notes.

use serde_json::json;
use xtask::clip::{Clip, Note};
use xtask::host::{Setup, Song};

use crate::bench::*;

const CHART: &str = "Verse: Am F C G\nPre: F G\nChorus: C G Am F x2\nVerse\nChorus";
const END: f64 = 26.0 * 4.0;
const SECOND_CHORUS: f64 = 18.0 * 4.0;
const FLAGS: Settings = &[("Progression", CHART), ("Arrange", "On")];

fn loops() -> [Clip; 4] {
    let bar = |notes: &[(f64, f64, u8)], channel| {
        Vec::from_iter(
            notes
                .iter()
                .map(|&(start, length, key)| Note { channel, ..Note::new(start, length, key) }),
        )
    };
    let hats = (0..8).map(|it| (f64::from(it) / 2.0, 0.2, 42));
    let beat = Vec::from_iter(hats.chain([
        (0.0, 0.2, 36),
        (1.0, 0.2, 38),
        (2.5, 0.2, 36),
        (3.0, 0.2, 38),
    ]));
    let keys = [57, 60, 64].map(|key| [(0.0, 1.4, key), (1.5, 2.4, key)]).concat();
    let bass = [(0.0, 1.4, 33), (1.5, 0.4, 33), (2.0, 0.9, 40), (3.0, 0.9, 33)];
    [(tune().notes, 8), (bar(&keys, 1), 4), (bar(&bass, 1), 4), (bar(&beat, 10), 4)].map(
        |(notes, beats)| {
            Clip::new(
                (0..END as u32).step_by(beats).flat_map(|it| moved(&notes, it.into())).collect(),
            )
        },
    )
}

fn charted(format: Format, setup: Setup, clip: &Clip) -> Song {
    let mut song = format.song_in(setup).with_clip(clip);
    let state = edited(&song.set(&FLAGS[1..]).plugin.save(), |_, saved| {
        saved["document"]["material"]["progression"] = json!({ "typed": CHART });
    });
    song.plugin.load(&state).unwrap();
    song
}

/// The command gives a loop's whole chart, as a drag does.
fn promised(clip: &Clip) -> Vec<Note> {
    Phrase::of(clip, FLAGS).notes
}

#[test]
fn a_bounce_a_seek_and_a_loop_over_a_sections_edge_have_the_commands_notes() {
    for (clip, format) in loops().iter().zip(formats().collect::<Vec<_>>().into_iter().cycle()) {
        let (mut song, promised) = (charted(format, Setup::default(), clip), promised(clip));
        let first = from_the_top(&mut song, END);
        assert_notes(&starting(&first, 24.0, END), &starting(&promised, 24.0, END));
        assert_notes(&from_the_top(&mut song, END), &promised);

        let later = song.seek(SECOND_CHORUS).idle(PAUSE).play(END - SECOND_CHORUS).stop().notes();
        assert_notes(
            &starting(&later, SECOND_CHORUS + 0.1, END),
            &starting(&promised, SECOND_CHORUS + 0.1, END),
        );

        let (from, to) = (SECOND_CHORUS - 8.0, SECOND_CHORUS + 8.0);
        song.deck.looped = Some((from, to));
        song.seek(from).idle(PAUSE).play(16.0);
        song.deck.take();
        let again = song.play(16.0).stop().notes();
        let onsets = |notes: &[Note]| {
            Vec::from_iter(
                starting(notes, from + 0.1, to - 1.0).iter().map(|it| Note { length: 0.0, ..*it }),
            )
        };
        assert_notes(&onsets(&again), &onsets(&promised));
    }
}
