//! A song in, a song out.

use midly::{Format, MetaMessage, MidiMessage, PitchBend, Smf, Timing, TrackEventKind};

use crate::song::{QUARTER, TUNE, Track, song, song_in};
use crate::workdir::{Midi, WorkDir};
use crate::{assert_refused, column, json};

const BAR: u32 = 4 * QUARTER;

fn controller(number: u8, value: u8) -> MidiMessage {
    MidiMessage::Controller { controller: number.into(), value: value.into() }
}

fn bend(value: u16) -> MidiMessage {
    MidiMessage::PitchBend { bend: PitchBend(value.into()) }
}

/// Twelve bars in G major.
fn lead(track: Track) -> Track {
    let keys = (0..48).map(|beat| TUNE[(beat + beat / 8 * 3) % 8]);
    let track =
        track.melody(1, keys).message(1, 0, MidiMessage::ProgramChange { program: 73.into() });
    track.message(1, 5 * QUARTER + 480, bend(12_000)).message(1, 6 * QUARTER - 10, bend(8192))
}

fn bass(track: Track) -> Track {
    let track = track.melody(2, [43, 43, 50, 43, 48, 48, 50, 50].repeat(6));
    track.message(2, 0, controller(7, 90)).message(2, BAR, controller(64, 127)).message(
        2,
        2 * BAR,
        controller(64, 0),
    )
}

fn drums(track: Track) -> Track {
    track.melody(10, [36, 42, 38, 42].repeat(12))
}

fn band() -> Vec<u8> {
    let conductor = Track::named("Été")
        .tempo(0, 100)
        .tempo(6 * BAR, 140)
        .meta(0, MetaMessage::KeySignature(1, false))
        .meta(4 * BAR, MetaMessage::Marker(b"Chorus"))
        .meta(14 * BAR, MetaMessage::Lyric(b"la\xe9"))
        .event(0, TrackEventKind::SysEx(b"\x7e\x7f\x09\x01\xf7"));
    song([
        conductor,
        lead(Track::named("Flute")),
        bass(Track::named("Bass")),
        drums(Track::named("Kit")),
    ])
}

/// Each track's events, with their times.
fn events(bytes: &[u8]) -> Vec<Vec<(u32, TrackEventKind<'_>)>> {
    let mut tracks = Vec::new();
    for track in Smf::parse(bytes).unwrap().tracks {
        let mut now = 0;
        tracks.push(Vec::from_iter(track.into_iter().map(|it| {
            now += it.delta.as_int();
            (now, it.kind)
        })));
    }
    tracks
}

fn is_a_note(kind: &TrackEventKind) -> bool {
    matches!(
        kind,
        TrackEventKind::Midi {
            message: MidiMessage::NoteOn { .. } | MidiMessage::NoteOff { .. },
            ..
        }
    )
}

#[test]
fn at_k_0_a_song_comes_back_event_for_event() {
    let one_track = song_in(Format::SingleTrack, [drums(bass(lead(Track::default())))]);
    for bytes in [band(), one_track] {
        let workdir = WorkDir::new().with("song.mid", &bytes);
        for input in ["while-playing", "latch", "follow"] {
            let outcome =
                workdir.run(&format!("generate song.mid -k 0 --input {input} -o take.mid"));
            assert_eq!(events(&workdir.read("take.mid")), events(&bytes), "{input}");
            assert_eq!(
                outcome.stderr.lines().count(),
                3,
                "a line for each part: {}",
                outcome.stderr
            );
        }
    }
}

#[test]
fn each_track_is_varied_in_place_on_its_channel_and_all_else_stays() {
    let (bytes, workdir) = (band(), WorkDir::new().with("song.mid", band()));
    let outcome = workdir.run("generate song.mid -o take.mid");
    assert!(
        outcome.stderr.contains(r#"track 3 "Bass", bars 1-12, 4/4, Bass in G Major"#),
        "{}",
        outcome.stderr
    );
    let take = workdir.read("take.mid");
    for (index, (after, before)) in events(&take).into_iter().zip(events(&bytes)).enumerate() {
        let [(new_notes, new_rest), (notes, rest)]: [(Vec<_>, Vec<_>); 2] =
            [after, before].map(|it| it.into_iter().partition(|(_, kind)| is_a_note(kind)));
        assert_eq!(new_rest, rest);
        assert!(index == 0 || new_notes.len() > notes.len(), "track {index} is as it was");
    }
    let notes = Midi::parse(&take).notes;
    assert!(notes.iter().all(|it| it.channel != 10 || (36..=49).contains(&it.key)));
    let bent = notes.iter().filter(|it| {
        it.channel == 1 && (it.start..it.start + it.length).contains(&(5 * QUARTER + 600))
    });
    assert_eq!(Vec::from_iter(bent.map(|it| (it.start, it.length))), [(5 * QUARTER, QUARTER)]);
    assert_eq!(column(&workdir, "song.mid -k 0", "track")[..3], [2, 3, 4]);
}

#[test]
fn vary_names_the_tracks_or_the_channels_and_track_leaves_the_others_out() {
    let one_track = song_in(Format::SingleTrack, [drums(bass(lead(Track::default())))]);
    let workdir = WorkDir::new().with("song.mid", band()).with("one.mid", one_track);
    let varied_channels = |arguments: &str| {
        workdir.output(&format!("generate {arguments} -o take.mid"));
        let [take, original] = [workdir.read("take.mid"), band()].map(|it| Midi::parse(&it).notes);
        let on = |notes: &[crate::workdir::Note], channel| {
            Vec::from_iter(notes.iter().filter(|it| it.channel == channel).copied())
        };
        Vec::from_iter([1, 2, 10].into_iter().filter(|&it| on(&take, it) != on(&original, it)))
    };
    assert_eq!(varied_channels("song.mid --vary bass --vary 4"), [2, 10]);
    assert_eq!(varied_channels("one.mid --vary 2"), [2]);
    assert_refused(&workdir, "generate song.mid --vary Bas", 1, "did you mean 'Bass'?");
    assert_refused(&workdir, "generate one.mid --vary 3", 1, "they are on channel 1, 2, 10");
    assert_refused(
        &workdir,
        "generate song.mid --vary 2 --input hold",
        2,
        "--track chooses the seed",
    );

    let outcome = workdir.run("generate song.mid --track bass -k 0 -o take.mid");
    assert!(outcome.stderr.contains(r#"the notes of tracks 2 "Flute", 4 "Kit" are left out"#));
    assert_eq!(
        Vec::from_iter(Midi::parse(&workdir.read("take.mid")).notes.iter().map(|it| it.channel)),
        [2; 48]
    );
}

#[test]
fn the_key_and_the_chords_are_read_from_all_pitched_tracks_together() {
    let chords = [[50, 54, 57], [47, 50, 54], [43, 47, 50], [45, 49, 52]].repeat(2);
    let struck = chords.iter().zip(0..).flat_map(|(keys, bar)| keys.map(|key| (bar, key)));
    let piano =
        struck.fold(Track::default(), |track, (bar, key)| track.note(2, bar * BAR, BAR, key));
    let drone = Track::default().melody(1, [[69; 4], [71; 4], [71; 4], [69; 4]].concat().repeat(2));
    let line = &json(&WorkDir::new().with("a.mid", song([drone, piano])), "a.mid")[0];
    let names = Vec::from_iter(
        line["chords"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()),
    );
    assert_eq!((&names[..4], line["root"].as_u64().unwrap() % 12), (&["D", "Bm", "G", "A"][..], 2));
}

#[test]
fn a_file_of_any_division_keeps_its_exact_times() {
    for division in [96_u16, 384, 1024, 25_000] {
        let bytes = band();
        let mut smf = Smf::parse(&bytes).unwrap();
        smf.header.timing = Timing::Metrical(division.into());
        smf.tracks[1][3].delta += 1.into();
        let workdir = WorkDir::new();
        smf.save(workdir.path("a.mid")).unwrap();
        workdir.output("generate a.mid -k 0 -o take.mid");
        let files = [workdir.read("a.mid"), workdir.read("take.mid")];
        let [before, after] = files.each_ref().map(|bytes| {
            let Timing::Metrical(quarter) = Smf::parse(bytes).unwrap().header.timing else {
                panic!()
            };
            Vec::from_iter(
                events(bytes)
                    .concat()
                    .into_iter()
                    .map(|(at, it)| (f64::from(at) / f64::from(quarter.as_int()), it)),
            )
        });
        let changed = after.iter().zip(&before).find(|(after, before)| after != before);
        assert_eq!((changed, after.len()), (None, before.len()), "{division}");
    }
}

#[test]
fn tempo_metre_offset_and_a_later_start_apply_to_a_whole_song() {
    let workdir = WorkDir::new().with("song.mid", band());
    workdir.output(
        "generate song.mid -k 0 --tempo 60 --metre 2/4 --from-bar 3 --offset 1 -o take.mid",
    );
    let (take, original) = (workdir.read("take.mid"), band());
    let moved = Midi::parse(&original).notes.into_iter().filter(|it| it.start >= 3 * QUARTER);
    assert_eq!(
        Midi::parse(&take).notes,
        Vec::from_iter(
            moved.map(|it| crate::workdir::Note { start: it.start - 3 * QUARTER, ..it })
        )
    );
    let mut metas = Midi::parse(&take).metas;
    metas.retain(|(_, it)| matches!(it, MetaMessage::Tempo(_) | MetaMessage::TimeSignature(..)));
    assert_eq!(
        metas,
        [(0, MetaMessage::Tempo(1_000_000.into())), (0, MetaMessage::TimeSignature(2, 2, 24, 8))]
    );
}

#[test]
fn mpe_is_one_part_and_its_tenth_channel_is_no_drums() {
    let zone = Track::default()
        .message(1, 0, controller(101, 0))
        .message(1, 0, controller(100, 6))
        .message(1, 0, controller(6, 15));
    let notes = (0..15)
        .fold(zone, |track, it| track.note(2 + it as u8, it * QUARTER, 480, TUNE[it as usize % 8]));
    let workdir = WorkDir::new().with("mpe.mid", song_in(Format::SingleTrack, [notes]));
    for input in ["while-playing", "follow", "hold"] {
        let arguments = format!("mpe.mid -k 0 --length natural --input {input}");
        assert_eq!(column(&workdir, &arguments, "channel"), Vec::from_iter(2..=16));
        assert_eq!(workdir.run(&format!("generate {arguments}")).stderr.lines().count(), 1);
    }
}

#[test]
fn a_short_clip_grows_to_length_with_its_bends_and_its_program_and_says_what_it_leaves_out() {
    let clip = Track::default().melody(1, TUNE).message(
        1,
        0,
        MidiMessage::ProgramChange { program: 38.into() },
    );
    let clip = clip
        .message(1, 1200, bend(0))
        .message(1, 1900, bend(8192))
        .meta(0, MetaMessage::Lyric(b"la"));
    let workdir = WorkDir::new().with("clip.mid", song([clip]));
    let outcome = workdir.run("generate clip.mid -o take.mid");
    assert!(outcome.stderr.contains("1 event left out: SysEx, markers or lyrics"), "{outcome:?}");
    let take = workdir.read("take.mid");
    let times_of = |wanted: MidiMessage| {
        let is_it =
            |kind| matches!(kind, TrackEventKind::Midi { message, .. } if message == wanted);
        Vec::from_iter(
            events(&take).concat().into_iter().filter(|&(_, it)| is_it(it)).map(|(at, _)| at),
        )
    };
    assert_eq!(times_of(bend(0)), [0, 2, 4, 6].map(|bar| bar * BAR + 1200));
    assert_eq!(times_of(MidiMessage::ProgramChange { program: 38.into() }), [0]);
    assert!(
        workdir
            .run("generate clip.mid --format abc")
            .stderr
            .contains("only a MIDI file holds bends")
    );
}

#[test]
fn a_song_past_a_limit_is_refused() {
    let tracks = |count| song((0..count).map(|_| Track::default().melody(1, [60])));
    let workdir = WorkDir::new().with("most.mid", tracks(256)).with("more.mid", tracks(257));
    workdir.output("generate most.mid -k 0");
    assert_refused(&workdir, "generate more.mid", 1, "limit of 256 tracks");
}
