//! Too little, too much, and everything at once.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use xtask::clip::{Clip, Note};
use xtask::host::{Message, Setup};

use crate::bench::*;

#[test]
fn an_empty_track_gives_silence() {
    for format in formats() {
        assert_eq!(format.song().play(40.0).stop().notes(), []);
    }
}

#[test]
fn one_note_and_ten_thousand_both_give_music_at_k_128_in_every_mode() {
    let crowd = (0..10_000_u32)
        .map(|n| Note::new(f64::from(n / 10) / 64.0, 1.0 / 96.0, 40 + (n * 7 % 50) as u8));
    for clip in [Clip::new(vec![Note::new(0.0, 1.0, 60)]), Clip::new(crowd.collect())] {
        for format in formats() {
            let mut song = format.seeded(&clip, &[("Input", "Hold")]);
            for mode in ["Partial", "Full", "Colored"] {
                for growth in ["Guided", "Paper"] {
                    let settings =
                        [("k", "128"), ("Mode", mode), ("Growth", growth), ("Input", "Hold")];
                    let notes = song.set(&settings).seek(0.0).idle(PAUSE).play(8.0).stop().notes();
                    assert_notes(&notes, &Phrase::of(&clip, &settings).between(0.0, 8.0));
                }
            }
        }
    }
}

#[test]
fn with_every_parameter_moving_under_a_flood_of_notes_none_sticks_and_the_next_song_is_exact() {
    for format in formats() {
        let mut song = format.song_in(Setup { offline: false, ..Setup::default() });
        let mut chance = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..1500 {
            for parameter in &song.parameters {
                // Mostly off, or there would be little to hear.
                let silences = ["Mute", "Bypass"].contains(&parameter.name.as_str());
                let value = if silences {
                    chance.random_ratio(9, 256).into()
                } else {
                    chance.random_range(0..=parameter.steps)
                };
                song.deck.send(parameter.change_to(value));
            }
            for _ in 0..100 {
                let (channel, key, velocity) = (
                    chance.random_range(1..=16),
                    chance.random_range(0..128),
                    chance.random_range(0..128),
                );
                let on = Message::On { channel, key, velocity };
                song.deck.send(if chance.random() { on } else { Message::Off { channel, key } });
            }
            song.play(512.0 * SAMPLE);
        }
        song.parameters.iter().for_each(|it| song.deck.send(it.change_to(it.default)));
        (1..=16).for_each(|channel| {
            song.deck.send(Message::Control { channel, controller: 123, value: 0 })
        });
        assert!(song.stop().heard.len() > 1000);

        song.plugin.activate(Setup::default());
        song.deck.place(&[-64.0, -56.0, -48.0, -40.0].map(|it| moved(&tune().notes, it)).concat());
        let notes = song.seek(-64.0).idle(PAUSE).play(32.0).stop().notes();
        assert_notes(
            &starting(&notes, -48.0, -32.0),
            &Phrase::of(&tune(), &[]).between(-48.0, -32.0),
        );
    }
}

/// Other tests start threads too, so this one runs again in a process of its own.
#[cfg(target_os = "linux")]
#[test]
fn sixty_four_instances_come_and_go_in_any_order_and_leave_no_thread() {
    use rand::seq::SliceRandom;

    const ALONE: &str = "BUDWOOD_ALONE";
    if std::env::var_os(ALONE).is_none() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let output = again.arg("sixty_four_instances").env(ALONE, "").output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        return assert!(printed.contains("ok. 1 passed"), "{printed}{output:?}");
    }
    let threads = || std::fs::read_dir("/proc/self/task").unwrap().count();
    let (before, mut chance) = (threads(), Xoshiro256PlusPlus::seed_from_u64(1));
    for format in formats() {
        let mut songs = Vec::new();
        for made in 0..128 {
            songs.push(format.song().with_clip(&tune()));
            songs
                .last_mut()
                .unwrap()
                .set(&[("Seed Length", "1")])
                .play(chance.random_range(0.0..5.0));
            if made % 2 == 0 {
                songs.swap_remove(chance.random_range(0..songs.len()));
            }
        }
        assert!(songs.len() == 64 && threads() >= before + 64);
        songs.shuffle(&mut chance);
    }
    // The system lists a thread for a moment after it has been joined.
    let settles = (0..500).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        threads() == before
    });
    assert!(settles, "{} threads are left", threads() - before);
}
