//! On time and repeatable, however the host cuts its blocks and tells its position.

use xtask::clip::{Clip, Metre, Note};
use xtask::host::{Report, Setup};

use crate::bench::*;

#[test]
fn the_clip_passes_through_once_and_then_the_command_lines_phrase_plays() {
    let phrase = Phrase::of(&tune(), &[]);
    for format in formats() {
        let notes = format.latched().with_clip(&tune()).play(80.0).stop().notes();
        assert_notes(&notes, &[tune().notes, phrase.between(16.0, 80.0)].concat());
    }
}

#[test]
fn a_downbeat_that_is_early_sounds_once_as_the_phrase_takes_over() {
    for format in formats() {
        // The seed's first note is early, so it is played on the bar line instead.
        let early = Clip::new(vec![Note::new(3.98, 1.0, 60), Note::new(14.0, 1.0, 64)]);
        let notes = format.latched().with_clip(&early).set(&[("k", "0")]).play(22.0).stop().notes();
        assert_notes_within(0.001, &notes[2..], &[Note::new(20.0, 0.98, 60)]);

        // The looping clip's first note is early, and passes through instead of the phrase's.
        for by in [SAMPLE, 0.05] {
            let mut song = format.latched().with_clip(&tune());
            let again = tune().notes[0].moved(16.0 - by);
            song.deck.place(&[again]);
            let notes = song.set(&[("k", "0")]).play(17.0).stop().notes();
            assert_notes(&starting(&notes, 15.0, 17.0), &[again]);
        }
    }
}

#[test]
fn every_system_mode_and_growth_plays_what_the_command_line_gives() {
    for format in formats() {
        let mut song = format.seeded(&tune(), &[]);
        for system in ["Temporizator", "Rhythmic", "Harmonizator", "Arpeggiator"] {
            for mode in ["Partial", "Full", "Colored"] {
                for growth in ["Guided", "Paper"] {
                    let settings = [("System", system), ("Mode", mode), ("Growth", growth)];
                    let notes = song.set(&settings).seek(0.0).idle(PAUSE).play(32.0).stop().notes();
                    assert_notes(&notes, &Phrase::of(&tune(), &settings).between(0.0, 32.0));
                }
            }
        }
    }
}

#[test]
fn each_example_plays_as_on_the_command_line_early_downbeats_and_all() {
    for name in ["bass", "drums", "hook", "loose", "pads", "swing", "waltz"] {
        let clip = Clip::open(format!("examples/{name}.mid").as_ref()).unwrap();
        let phrase = Phrase::of(&clip, &[("Channel", "1"), ("Input", "Hold")]);
        let (from, to) = (phrase.length * 2.0 - 0.4, phrase.length * 3.0);
        for format in formats() {
            let mut song = format.song().with_clip(&clip);
            let notes = song.set(&[("Input", "Hold")]).play(to + 8.0).stop().notes();
            let anchor = (clip.notes[0].start / clip.metre.bar()).floor() * clip.metre.bar();
            let notes = moved(&notes, -anchor);
            let promised = starting(&phrase.between(0.0, to + 4.0), from, to);
            assert_notes_within(song.deck.sample(), &starting(&notes, from, to), &promised);
        }
    }
}

#[test]
fn every_block_size_and_sample_rate_gives_the_same_notes_within_a_sample() {
    let promised =
        Phrase::of(&tune(), &[("Seed Length", "2"), ("Input", "Latch")]).between(8.0, 16.0);
    for format in formats() {
        for (sample_rate, blocks) in [
            (44_100.0, &[1][..]),
            (48_000.0, &[64]),
            (44_100.0, &[441]),
            (96_000.0, &[4096]),
            (192_000.0, &[1, 4096, 37, 512, 2, 1023]),
        ] {
            let largest_block = *blocks.iter().max().unwrap();
            let setup = Setup { sample_rate, largest_block, ..Setup::default() };
            let mut song = format.song_in(setup).with_clip(&Clip { tempo: 187.3, ..tune() });
            song.deck.blocks = blocks.to_vec();
            let notes =
                song.set(&[("Seed Length", "2"), ("Input", "Latch")]).play(16.0).stop().notes();
            assert_notes_within(song.deck.sample(), &starting(&notes, 8.0, 16.0), &promised);
        }
    }
}

#[test]
fn an_hour_in_there_is_no_drift() {
    let phrase = Phrase::of(&tune(), &[]);
    let setup = Setup { sample_rate: 44_100.0, largest_block: 4096, ..Setup::default() };
    let mut song = seeded(Format::Clap.song_in(setup), &Clip { tempo: 133.7, ..tune() }, &[]);
    let notes = song.play(8032.0).stop().notes();
    let last = starting(&notes, 8000.0, 8032.0);
    assert_notes_within(song.deck.sample(), &last, &phrase.between(8000.0, 8032.0));
}

#[test]
fn a_note_on_the_first_sample_after_play_sounds_once() {
    for format in formats() {
        let mut song = format.seeded(&tune(), &[("k", "0")]).with_clip(&tune());
        assert_notes(&song.play(0.5).stop().notes(), &[Note { length: 0.5, ..tune().notes[0] }]);
    }
}

#[test]
fn a_position_that_is_rounded_or_jitters_repeats_skips_and_cuts_no_note() {
    let promised = Phrase::of(&tune(), &[]).between(16.0, 64.0);
    for format in formats() {
        for (report, off_by) in [(Report::Rounded, 0.0), (Report::Jittery(0.0015), 0.003)] {
            let mut song = format.latched().with_clip(&Clip { tempo: 123.0, ..tune() });
            song.deck.report = report;
            let notes = starting(&song.play(63.99).stop().notes(), 15.99, 64.0);
            let cut = |note: &Note| Note { length: note.length.min(63.99 - note.start), ..*note };
            let promised: Vec<_> = promised.iter().map(cut).collect();
            assert_notes_within(song.deck.sample() + off_by, &notes, &promised);
        }
    }
}

#[test]
fn a_rounded_position_stays_exact_in_blocks_that_automation_splits() {
    let promised = Phrase::of(&tune(), &[]).between(0.0, 32.0);
    for format in formats() {
        let mut song = format.seeded(&Clip { tempo: 123.0, ..tune() }, &[]);
        song.deck.report = Report::Rounded;
        let unchanged = song.change("k", "16").unwrap();
        song.deck.cue((0..4000).map(|point| (f64::from(point) * 0.008, unchanged)));
        assert_notes_within(song.deck.sample(), &song.play(32.0).stop().notes(), &promised);
    }
}

#[test]
fn after_a_count_in_or_a_start_within_a_beat_notes_are_on_the_grid_from_the_next_onset() {
    let phrase = Phrase::of(&tune(), &[]);
    for format in formats() {
        let mut song = format.latched().with_clip(&tune());
        let notes = song.seek(-4.0).play(36.0).stop().notes();
        assert_notes(&notes, &[tune().notes, phrase.between(16.0, 32.0)].concat());
        assert_notes(&song.seek(-3.3).play(11.3).stop().notes(), &phrase.between(0.0, 8.0));
        assert_notes(&song.seek(18.6).play(9.4).stop().notes(), &phrase.between(18.6, 28.0));
    }
}

#[test]
fn notes_follow_the_beat_when_the_tempo_jumps_or_ramps() {
    let promised = Phrase::of(&tune(), &[]).between(0.0, 32.0);
    for format in formats() {
        let mut song = format.seeded(&tune(), &[]);
        for (tempo, ramp) in [(60.0, 0.0), (240.0, 0.0), (80.0, 15.0), (200.0, -15.0)] {
            (song.deck.tempo, song.deck.ramp) = (tempo, ramp);
            let end = (song.deck.now().position + 8.0).round();
            song.play(end - song.deck.now().position);
        }
        assert_notes_within(2.0 * SAMPLE, &song.stop().notes(), &promised);
    }
}

#[test]
fn windows_and_sections_follow_the_bars_of_any_metre() {
    for metre in [Metre(3, 4), Metre(6, 8), Metre(7, 8)] {
        let clip = Clip { metre, ..tune() };
        let (phrase, bar) = (Phrase::of(&clip, &[]), metre.bar());
        assert_eq!(phrase.length, 8.0 * bar);
        for (format, report) in
            formats().flat_map(|it| [(it, Report::Exact), (it, Report::Rounded)])
        {
            let mut song = format.latched().with_clip(&clip);
            song.deck.report = report;
            let notes = song.play(16.0 * bar).stop().notes();
            let promised = [clip.notes.clone(), phrase.between(4.0 * bar, 16.0 * bar)];
            assert_notes(&notes, &promised.concat());
        }
    }
}

#[test]
fn at_a_change_of_metre_the_phrase_starts_again_in_its_own_until_new_notes_come() {
    let waltz = Clip { metre: Metre(3, 4), ..tune() };
    let (before, after) = (Phrase::of(&tune(), &[]), Phrase::of(&waltz, &[]));
    for format in formats() {
        let mut song = format.seeded(&tune(), &[]);
        song.deck.place(&moved(&waltz.notes, 32.0));
        song.play(20.0).deck.set_metre(waltz.metre, 20.0);
        let notes = song.play(36.0).stop().notes();
        let again = moved(&before.between(0.0, 12.0), 20.0);
        assert_notes(&starting(&notes, 0.0, 32.0), &[before.between(0.0, 20.0), again].concat());
        let waltzed = moved(&after.between(13.0, 24.0), 32.0);
        assert_notes(&starting(&notes, 45.0, 56.0), &waltzed);
    }
}

#[test]
fn a_bars_start_that_ardour_might_have_given_is_believed_of_a_host_that_gives_true_ones() {
    // In 5/4 at beat 16, Ardour would say 16 too, for a bar that starts at 15.
    let clip = Clip { metre: Metre(5, 4), ..tune() };
    let promised = Phrase::of(&clip, &[]).between(20.0, 40.0);
    // The VST3 host counts every bar from the song's start.
    let mut song = Format::Clap.latched();
    song.deck.place(&moved(&clip.notes, 16.0));
    song.deck.set_metre(clip.metre, 16.0);
    let notes = song.seek(16.0).play(40.0).stop().notes();
    let notes = moved(&notes, -16.0);
    assert_notes(&starting(&notes, 20.0, 40.0), &promised);
}

#[test]
fn with_no_position_no_tempo_or_no_transport_the_plugin_keeps_its_own_clock() {
    let phrase = Phrase::of(&tune(), &[]);
    for (report, tempo) in
        [(Report::NoPosition, 90.0), (Report::NoTempo, 120.0), (Report::NoTransport, 120.0)]
    {
        let mut song = Format::Clap.latched().with_clip(&Clip { tempo, ..tune() });
        song.deck.report = report;
        // With no transport to stop, only Mute ends the music.
        let notes = song.play(32.0).set(&[("Mute", "On")]).stop().notes();
        assert_notes(&notes, &[tune().notes, phrase.between(16.0, 32.0)].concat());
    }
}

#[test]
fn playing_and_bouncing_with_or_without_the_offline_flag_give_the_same_notes() {
    let clip = Clip { tempo: 480.0, ..tune() };
    let settings = [("Length", "2"), ("Evolve", "1"), ("k", "40")];
    for format in formats() {
        let mut song = format.seeded(&clip, &settings);
        let mut render = |offline, is_paced| {
            song.plugin.activate(Setup { offline, ..Setup::default() });
            song.deck.is_paced = true;
            song.seek(0.0).idle(0.5).deck.is_paced = is_paced;
            song.play(24.0).stop().notes()
        };
        let bounced = render(true, false);
        assert_ne!(bounced[..10], starting(&bounced, 8.0, 16.0)[..10], "it evolves");
        assert_notes(&render(false, false), &bounced);
        assert_notes(&render(false, true), &bounced);
    }
}
