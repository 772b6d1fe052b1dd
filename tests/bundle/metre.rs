//! A song with an odd bar: eight bars of 4/4, one of 2/4, and 4/4 again.

use xtask::clip::{Metre, Note};
use xtask::host::{Song, Wrap};

use crate::bench::*;

const END: f64 = 66.0;

/// The tune, from the start and again from the bar line after the odd bar.
fn track() -> Vec<Note> {
    let starts = [0.0, 8.0, 16.0, 24.0, 34.0, 42.0, 50.0, 58.0];
    starts.map(|start| moved(&tune().notes, start)).concat()
}

/// The host tells of each change so many quarter notes `late`.
fn play_through(song: &mut Song, late: f64) -> Vec<Note> {
    song.deck.set_metre(Metre(4, 4), 0.0);
    song.seek(0.0).idle(PAUSE).play(32.0 + late).deck.set_metre(Metre(2, 4), 32.0);
    song.play(2.0).deck.set_metre(Metre(4, 4), 34.0);
    song.play(END - 34.0 - late).stop().notes()
}

fn without_the_odd_bar(notes: &[Note]) -> Vec<Note> {
    [starting(notes, 0.0, 32.0), starting(notes, 34.0, END)].concat()
}

#[test]
fn the_phrase_starts_again_after_a_change_of_metre_and_earlier_bars_stay_as_they_were() {
    for format in formats() {
        for input in ["Latch", "Hold"] {
            let mut song = format.song();
            song.set(&[("k", "0"), ("Input", input)]).deck.place(&track());
            for _ in 0..3 {
                assert_notes(&without_the_odd_bar(&play_through(&mut song, 0.0)), &track());
            }
            let mut reopened = format.song();
            reopened.plugin.load(&song.plugin.save()).unwrap();
            reopened.deck.set_metre(Metre(4, 4), 34.0);
            let notes = reopened.seek(42.0).idle(PAUSE).play(END - 42.0).stop().notes();
            assert_notes(&notes, &starting(&track(), 42.0, END));
        }
    }
}

#[test]
fn the_downbeat_sounds_even_if_the_host_tells_of_the_change_a_block_late() {
    let mut song = Format::Clap.seeded(&tune(), &[("k", "0"), ("Input", "Hold")]);
    let first = play_through(&mut song, 0.02);
    assert!(starting(&first, 34.0, 34.03).iter().any(|note| note.key == 60));
    assert_notes(&starting(&first, 35.0, END), &starting(&track(), 35.0, END));
    assert_notes(&without_the_odd_bar(&play_through(&mut song, 0.02)), &track());
}

#[test]
fn a_change_of_metre_that_was_taken_out_of_the_song_is_forgotten_after_one_pass() {
    let mut song = Format::Clap.seeded(&tune(), &[("Input", "Hold")]);
    play_through(&mut song, 0.0);
    song.deck.set_metre(Metre(4, 4), 0.0);
    from_the_top(&mut song, 64.0);
    assert_notes(&from_the_top(&mut song, 64.0), &Phrase::of(&tune(), &[]).between(0.0, 64.0));
}

#[test]
fn automation_moves_no_bar_line_after_a_bar_of_three_four() {
    for wrap in [Wrap::AtABlockEdge, Wrap::InsideABlock, Wrap::Announced] {
        let [plain, automated] = [0, 4000].map(|points| {
            let mut song = Format::Clap.song();
            song.deck.set_metre(Metre(4, 4), 3.0);
            song.deck.place(&moved(&tune().notes, 3.0));
            (song.deck.looped, song.deck.wrap) = (Some((3.0, 35.0)), wrap);
            let same = song.change("k", "16").unwrap();
            song.deck.cue((0..points).map(|point| (3.0 + f64::from(point) * 0.008, same)));
            (song.seek(3.0).play(64.0).stop().notes(), song.plugin.save())
        });
        assert_notes(&automated.0, &plain.0);
        assert_eq!(String::from_utf8(automated.1), String::from_utf8(plain.1));
    }
}
