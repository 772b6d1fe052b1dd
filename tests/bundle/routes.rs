//! Which channels notes and controllers go out on.

use std::collections::BTreeSet;

use xtask::clip::{Clip, Note};
use xtask::host::{Message, Take};

use crate::bench::*;

fn case(name: &str) -> Clip {
    Clip::open(format!("tests/cases/{name}.mid").as_ref()).unwrap()
}

fn channels(notes: &[Note]) -> Vec<u8> {
    BTreeSet::from_iter(notes.iter().map(|note| note.channel)).into_iter().collect()
}

/// The channels that were bent away from the centre.
fn bent(take: &Take) -> Vec<u8> {
    let channel = |&(_, message): &(_, Message)| match message {
        Message::Bend { channel, value } if value != 8192 => Some(channel),
        _ => None,
    };
    take.others.iter().filter_map(channel).collect()
}

fn bend(channel: u8) -> Message {
    Message::Bend { channel, value: 12_000 }
}

/// A chord with a channel for each note.
fn mpe_chord() -> [Note; 3] {
    [(2, 60), (3, 64), (4, 67)].map(|(channel, key)| Note { channel, ..Note::new(0.0, 2.0, key) })
}

#[test]
fn a_beat_on_channel_10_stays_there_unless_route_is_fixed_or_a_channel_is_chosen() {
    let beat = case("beat-channel-10");
    let routes: [(Settings, u8); 3] =
        [(&[], 10), (&[("Route", "Fixed")], 1), (&[("Channel", "5")], 5)];
    for format in formats() {
        for (settings, channel) in routes {
            let mut song = format.latched().with_clip(&beat);
            let passed_then_grown = song.set(settings).play(32.0).stop().notes();
            assert!(!starting(&passed_then_grown, 16.0, 32.0).is_empty());
            assert_eq!(channels(&passed_then_grown), [channel], "{settings:?}");
        }
        let grown = from_the_top(&mut format.seeded(&beat, &[]), 32.0);
        assert_eq!(channels(&grown), channels(&Phrase::of(&beat, &[]).notes));
    }
}

#[test]
fn with_no_seed_a_bend_on_one_of_three_mpe_notes_bends_only_that_one() {
    for format in formats() {
        let mut song = format.song();
        song.deck.place(&mpe_chord());
        song.deck.cue([(1.0, bend(3))]);
        let take = song.play(3.0).stop();
        assert_notes(&take.notes(), &mpe_chord());
        assert_eq!(bent(&take), [3]);
    }
}

#[test]
fn fixed_sends_every_note_and_controller_on_channel() {
    for format in formats() {
        let mut song = format.song();
        song.deck.place(&mpe_chord());
        song.deck.cue([(1.0, bend(3))]);
        let take = song.set(&[("Route", "Fixed")]).play(3.0).stop();
        assert_notes(&take.notes(), &mpe_chord().map(|note| Note { channel: 1, ..note }));
        assert_eq!(bent(&take), [1]);
    }
}

#[test]
fn by_kind_gives_the_seed_echoes_and_ornaments_a_channel_each_and_controllers_reach_all_three() {
    let settings =
        [("Route", "By Kind"), ("Channel", "4"), ("k", "24"), ("Ornament", "0"), ("Player", "0")];
    let promised = Phrase::of(&tune(), &settings).between(0.0, 32.0);
    assert_eq!(channels(&promised), [4, 5, 6]);
    for format in formats() {
        let mut song = format.seeded(&tune(), &settings);
        song.deck.cue([(1.0, bend(1))]);
        let take = song.play(32.0).stop();
        assert_notes(&take.notes(), &promised);
        assert_eq!(bent(&take), [4, 5, 6]);
        song.set(&[("Channels", "Per Voice")]);
        assert_notes(&from_the_top(&mut song, 32.0), &promised);
        assert_eq!(channels(&from_the_top(song.set(&[("k", "0")]), 32.0)), [4]);
    }
}

#[test]
fn follow_plays_tied_notes_for_their_whole_lengths() {
    let clip = case("tied");
    for format in formats() {
        let mut song = format.song();
        song.set(&[("k", "0"), ("Input", "Follow")]).deck.place(&clip.notes);
        song.play(clip.length() + 16.0).stop();
        assert_notes(&from_the_top(&mut song, clip.length() + 1.0), &clip.notes);
    }
}
