//! Random arrangements, with loops, gaps, late entries, edits, seeks and clip launches.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Dice;
use xtask::clip::{Clip, Note};
use xtask::host::{Song, Wrap};

use crate::bench::*;

const BARS: u32 = 28;
const END: f64 = BARS as f64 * 4.0;

/// Its notes, and how many bars it takes.
type Loop = (Vec<Note>, u32);

fn any_clip(dice: &mut Dice) -> Loop {
    let bars = [1, 2, 2, 3, 4, 4, 4, 5, 6, 8][dice.random_range(0..10)];
    let (is_loose, has_chords) = (dice.random_ratio(1, 3), dice.random_ratio(1, 3));
    let (mut notes, mut sixteenth) =
        (Vec::<Note>::new(), dice.random_range(0..2) * dice.random_range(0..14));
    while sixteenth < bars * 16 {
        let gap = [1, 2, 2, 4, 4, 6, 8, 16][dice.random_range(0..8)].min(bars * 16 - sixteenth);
        let slip = if is_loose && sixteenth > 0 { dice.random_range(-50..50) } else { 0 };
        let start = (f64::from(sixteenth) * 240.0 + f64::from(slip)) / 960.0;
        // The longest overlaps the next note, as for a slide.
        let length = f64::from(gap) / 4.0 * [0.5, 0.75, 1.0][dice.random_range(0..3)]
            + 0.05 * f64::from(dice.random_range(0..2));
        let top = [60, 62, 64, 65, 67, 69, 71, 72][dice.random_range(0..8)];
        for key in [top, top - 5, top - 12].into_iter().take(if has_chords { 3 } else { 1 }) {
            notes.push(Note {
                velocity: dice.random_range(60..110),
                ..Note::new(start, length, key)
            });
        }
        sixteenth += gap;
    }
    (notes, bars)
}

fn any_track(clips: &[Loop], dice: &mut Dice) -> Vec<Note> {
    let (mut track, mut bar) = (Vec::new(), dice.random_range(0..2) * dice.random_range(0..5));
    while bar < BARS {
        let (notes, bars) = &clips[dice.random_range(0..clips.len())];
        for _ in 0..dice.random_range(1..5) {
            track.extend(moved(notes, f64::from(bar) * 4.0));
            bar += bars;
        }
        bar += dice.random_range(0..2) * dice.random_range(1..6);
    }
    track.retain(|it| it.start < END - 0.5);
    tidied(track)
}

/// As a DAW keeps them: in order, and with no key struck while it is down.
fn tidied(mut notes: Vec<Note>) -> Vec<Note> {
    notes.sort_by(|a, b| a.start.total_cmp(&b.start));
    for index in 0..notes.len() {
        let Note { start, key, length, .. } = notes[index];
        let next = notes[index + 1..].iter().find(|it| it.key == key).map_or(END, |it| it.start);
        notes[index].length = length.min(next - start);
    }
    notes.retain(|it| it.length > 0.02);
    notes
}

fn edited(mut track: Vec<Note>, dice: &mut Dice) -> Vec<Note> {
    let (index, from) =
        (dice.random_range(0..track.len()), f64::from(dice.random_range(0..BARS)) * 4.0);
    match dice.random_range(0..7) {
        0 => track[index].key += 1,
        1 => track[index].length /= 2.0,
        2 => track[index].start += 0.25,
        3 => track[index].velocity -= 20,
        4 => track.push(Note::new(from + 1.25, 0.5, 84)),
        5 => track.iter_mut().filter(|it| it.start >= from).for_each(|it| it.start += 8.0),
        _ => track.retain(|it| !(from..from + 8.0).contains(&it.start)),
    }
    track.push(Note::new(END - 1.0, 0.5, 48));
    track.retain(|it| it.start < END - 0.5);
    tidied(track)
}

fn for_each_arrangement(count: u64, check: impl Fn(&mut Dice) + std::panic::RefUnwindSafe) {
    let effort = std::env::var("BUDWOOD_EFFORT").map_or(1, |it| it.parse().unwrap());
    let fails = |&number: &u64| {
        std::panic::catch_unwind(|| check(&mut Dice::seed_from_u64(number))).is_err()
    };
    assert_eq!(Vec::from_iter((0..count * effort).filter(fails)), [0; 0], "these failed");
}

fn song(settings: Settings) -> Song {
    let mut song = Format::Clap.song();
    song.deck.tempo = 480.0;
    song.set(settings);
    song
}

#[test]
fn at_amount_0_the_output_is_the_track_on_every_pass_whatever_is_done_to_it() {
    for_each_arrangement(40, |dice| {
        let clips = [(); 3].map(|()| any_clip(dice));
        let mut track = any_track(&clips, dice);
        let mut songs = [song(&[("k", "0")]), song(&[("Bypass", "On")])];
        for _ in 0..7 {
            let start = f64::from(dice.random_range(0..2) * dice.random_range(0..BARS * 16)) / 4.0;
            let [before, after] = [(); 2].map(|()| f64::from(dice.random_range(1..BARS * 4)));
            let looped = dice
                .random_ratio(1, 4)
                .then(|| (start.floor(), start.floor() + f64::from(dice.random_range(2..20))));
            let launched = dice.random_ratio(1, 3).then(|| any_track(&clips, dice));
            let [heard, bypassed] = songs.each_mut().map(|song| {
                song.deck.clear_track();
                song.deck.place(&track);
                (song.deck.looped, song.deck.wrap) = (looped, Wrap::AtABlockEdge);
                song.seek(start).idle(1.0).play(before);
                if let Some(launched) = &launched {
                    // A host ends the old clip's notes.
                    song.deck.seek(song.deck.now().position);
                    song.deck.clear_track();
                    song.deck.place(launched);
                }
                song.play(after).stop().notes()
            });
            assert_eq!(heard, bypassed);
            track = launched.unwrap_or(track);
            if dice.random() {
                track = edited(track, dice);
            }
        }
    });
}

#[test]
fn once_a_track_has_been_heard_playing_seeking_and_the_command_agree_whatever_it_had_before() {
    for_each_arrangement(25, |dice| {
        let clips = [(); 3].map(|()| any_clip(dice));
        let mut song = song(&[]);
        song.deck.place(&any_track(&clips, dice));
        song.play(f64::from(dice.random_range(0..BARS * 4))).stop();

        let track = edited(any_track(&clips, dice), dice);
        song.deck.clear_track();
        song.deck.place(&track);
        from_the_top(&mut song, END + 20.0);
        let (promised, sample) = (Phrase::of(&Clip::new(track), &[]).notes, song.deck.sample());
        assert_notes_within(sample, &from_the_top(&mut song, END + 20.0), &promised);
        let start = f64::from(dice.random_range(0..BARS - 1)) * 4.0;
        let later = song.seek(start).idle(PAUSE).play(END + 20.0 - start).stop().notes();
        assert_notes_within(
            sample,
            &starting(&later, start + 0.2, 999.0),
            &starting(&promised, start + 0.2, 999.0),
        );
    });
}

#[test]
fn at_amount_0_the_command_gives_any_arrangement_back() {
    for_each_arrangement(150, |dice| {
        let clips = [(); 3].map(|()| any_clip(dice));
        let track = edited(any_track(&clips, dice), dice);
        assert_notes_within(
            1.0 / 960.0,
            &Phrase::of(&Clip::new(track.clone()), &[("k", "0")]).notes,
            &track,
        );
    });
}
