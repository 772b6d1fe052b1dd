//! Every parser of ours, and all that lies behind it, is fed damaged copies of good input. Each
//! must give a result or an error, and whatever it accepts must be written and read back the same.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::midi::{self, MidiFile, Selection};
use super::{Preset, Sheet, Tempo, Tracks, abc};
use crate::bmb::{Effect, Program};
use crate::capture::Seed;
use crate::operad::{BudSystem, MultiPattern, RhythmPattern};
use crate::phrase::{Material, ProgramText, Recipe, grow};
use crate::pitch::Scale;
use crate::schedule::{Cutting, Schedule, Track};
use crate::score::Score;
use crate::settings::{PARAMETERS, Settings, read_assignment};
use crate::testing::{any_clip, any_settings, seeded};
use crate::time::{Metre, Ticks};

const PROGRAM: &str = "{a {b}} scale 2 1 4 1 4 root 57 tempo 90 sounds 1 2 3 4 monoid mul-mod 7
    multi-pattern p 0 . 2 + . 1 3 monoid max -9 inverse i p mirror m i concatenate c p m
    concatenate-repeat c c 2 stack s p m stack-repeat s s 1 monoid mul partial-compose q p 2 m
    full-compose f p m c monoid add homogeneous-compose h p q colorize r %a p %a %b
    mono-colorize t %b m %a generate x partial 9 %a r t generate y full 2 %a r t write x show
    generate z homogeneous 3 %a r t play s";

const MIDI: &[u8] = b"MThd\0\0\0\x06\0\x01\0\x02\0\x60\
    MTrk\0\0\0\x20\0\xff\x03\x01a\0\xff\x51\x03\x07\xa1\x20\0\xff\x58\x04\x03\x02\x18\x08\
    \x60\xff\x58\x04\x06\x03\x18\x08\0\xff\x2f\0\
    MTrk\0\0\0\x29\0\xc0\x05\0\x90\x3c\x64\0\x40\x50\x30\x3c\0\0\xf0\x01\xf7\x30\x80\x40\0\
    \x81\0\x99\x24\x7f\x10\x24\0\0\x91\x43\x10\x83\0\x43\0\0\xff\x2f\0";

/// What is most likely to trip a parser.
const FRAGMENTS: [&[u8]; 20] = [
    b"0",
    b"-",
    b"+",
    b".",
    b" ",
    b"%",
    b"{",
    b"[",
    b"]",
    b"\"",
    b"\r",
    b"\0",
    b"\xff\xff\xff\x7f",
    b"\xff\xfe",
    b"MTrk",
    b"9223372036854775807",
    b"2147483648",
    "−".as_bytes(),
    "é…".as_bytes(),
    "\u{feff}".as_bytes(),
];

/// One of `samples`, with a few bytes changed, put in, taken out or repeated.
fn damaged<T: Into<Vec<u8>>>(
    samples: impl IntoIterator<Item = T>,
) -> impl Strategy<Value = Vec<u8>> {
    let samples: Vec<Vec<u8>> = samples.into_iter().map(Into::into).collect();
    let edit = (0..6, any::<Index>(), any::<u8>(), select(&FRAGMENTS[..]));
    (select(samples), prop::collection::vec(edit, 0..5)).prop_map(|(mut bytes, edits)| {
        for (kind, at, byte, fragment) in edits {
            let at = at.index(bytes.len() + 1);
            let [one, few] =
                [1, usize::from(byte % 16)].map(|count| at..bytes.len().min(at + count));
            let (gone, added) = match kind {
                0 => (one, vec![byte]),
                1 => (one, fragment.to_vec()),
                2 => (at..at, fragment.to_vec()),
                3 => (few, Vec::new()),
                4 => (at..at, bytes[few].to_vec()),
                _ => (one.clone(), bytes[one].iter().map(|old| old ^ 1 << (byte % 4)).collect()),
            };
            bytes.splice(gone, added);
        }
        bytes
    })
}

fn damaged_text<T: Into<Vec<u8>>>(
    samples: impl IntoIterator<Item = T>,
) -> impl Strategy<Value = String> {
    damaged(samples).prop_map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// Writes `score` both ways, and reads the MIDI back.
fn assert_writable(score: &Score, tracks: Tracks) {
    let sheet = Sheet { tracks, ..Sheet::new(score, "", Tempo::default()) };
    assert!(abc::write(&sheet).unwrap().text.ends_with("|]\n"));
    let file = MidiFile::parse(&midi::write(&sheet).bytes).unwrap();
    let notes = file.tracks.iter().flat_map(|track| &track.notes);
    let mut read: Vec<_> = notes.map(|it| (it.start, it.key, it.length, it.velocity)).collect();
    let mut written: Vec<_> =
        sheet.sounds().map(|it| (it.start, it.pitch.key, it.length, it.velocity)).collect();
    read.sort();
    written.sort();
    assert_eq!((read, file.warnings), (written, Vec::new()));
    assert!(file.tracks.iter().all(|track| track.end == score.length));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_midi_file_gives_an_error_or_a_seed_that_grows(
        bytes in damaged([MIDI.to_vec(), [b"RIFF\0\0\0\0RMIDdata\x80\0\0\0", MIDI].concat()]),
    ) {
        let Ok(file) = MidiFile::parse(&bytes) else { return Ok(()) };
        let Ok(part) = file.part(Selection::default()) else { return Ok(()) };
        prop_assert!(part.notes.iter().all(|note| note.start >= Ticks::ZERO && note.length > Ticks::ZERO));
        let recipe = Recipe::from_midi(&bytes).unwrap();
        prop_assert_eq!(recipe.material.seed.as_ref().unwrap().check(), Ok(()));
        prop_assert!(!grow(&recipe).notes().is_empty());
        let memory = part.remembered(&recipe.settings).unwrap();
        prop_assert_eq!(memory.check(), Ok(()));
        let (settings, cutting) = (Settings { k: 0, ..recipe.settings }, Cutting::new(&recipe.settings));
        let (recipe, track) = (Recipe { settings, ..recipe }, Track { arrangement: cutting.cut(&memory).into(), ..Track::new(&memory, None) });
        prop_assert_eq!(Schedule::new(&recipe, track).perform_song(&settings, &|_, _| true).sounds.len(), memory.notes().len());
        let again = midi::Transcript::parse(&bytes).unwrap().write(&midi::Rewriting::default());
        prop_assert_eq!(MidiFile::parse(&again).unwrap().part(Selection::default()).unwrap().notes.len(), part.notes.len());
    }

    #[test]
    fn a_damaged_program_runs_or_points_within_its_text(text in damaged_text([PROGRAM])) {
        let mut faults = Vec::new();
        match Program::parse(&text) {
            Err(fault) => faults.push(fault),
            Ok(program) => {
                faults.extend(program.system(&"0 . -1".parse().unwrap(), 1).err());
                let mut run = program.run(1);
                while let Some(effect) = run.advance() {
                    match effect {
                        Effect::Show(state) => prop_assert!(state.to_string().ends_with('\n')),
                        Effect::Write(piece) | Effect::Play(piece) => assert_writable(&piece.score(true), Tracks::PerVoice),
                        Effect::Warning(fault) | Effect::Error(fault) => faults.push(fault),
                    }
                }
            }
        }
        prop_assert!(faults.iter().all(|fault| text.get(fault.span.clone()).is_some()));
    }

    #[test]
    fn a_damaged_preset_is_refused_or_can_be_saved_again(text in damaged_text([
        r#"{"version": 1, "parameters": {"k": 3, "ring": true}, "custom-scale": [2, 5]}"#.to_owned(),
        Preset::new(&Settings::default(), &Material { program: Some(ProgramText { name: "a".into(), text: "show".into() }.into()), figures: vec!["0 1".parse().unwrap()], bars: "-1 2".parse().unwrap(), ..Material::default() }).to_json(),
    ])) {
        if let Ok(preset) = Preset::parse(&text) {
            prop_assert_eq!(Preset::parse(&preset.to_json()).unwrap(), preset);
        }
    }

    #[test]
    fn damaged_notation_is_refused_or_reads_back(
        text in damaged_text(["0 . -2 + . 1 3", "xx.x.", "c1[* c2[c3 *]]", "2 1 4 1 4", "6/8", "92.5 bpm"]),
    ) {
        fn reads_back<T: std::str::FromStr + ToString + PartialEq>(text: &str) -> bool {
            text.parse::<T>().ok().is_none_or(|value| value.to_string().parse().ok() == Some(value))
        }
        prop_assert!(reads_back::<MultiPattern>(&text) && reads_back::<RhythmPattern>(&text));
        prop_assert!(reads_back::<Scale>(&text) && reads_back::<Metre>(&text));
        prop_assert!(text.parse::<Tempo>().ok().is_none_or(|tempo| tempo.bpm() >= 4.0));
        let system = BudSystem::rhythmic(&"0 1".parse().unwrap(), &"x.x".parse().unwrap()).unwrap();
        if let Ok(tree) = system.derivation(&text) {
            prop_assert_eq!(system.derivation(&tree.to_string()).unwrap().evaluate(), tree.evaluate());
        }
    }

    #[test]
    fn a_damaged_value_is_refused_or_is_in_range_for_every_parameter(
        text in damaged_text(PARAMETERS.iter().map(|it| it.show(&Settings::default())).chain(["0 2 4".into(), "B♭-1".into()])),
    ) {
        for parameter in &PARAMETERS {
            prop_assert!(parameter.domain.parse(&text).is_none_or(|raw| parameter.domain.range().contains(&raw)));
        }
        for (id, raw) in read_assignment("chord", &text).unwrap_or_default().values {
            prop_assert!(id.parameter().domain.range().contains(&raw));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_phrase_can_be_written_and_its_midi_reads_back_note_for_note(
        clip in any_clip(),
        settings in any_settings(),
        tracks in select(vec![Tracks::Merged, Tracks::PerVoice]),
    ) {
        let seed = Some(Seed::Played(clip).into());
        let material = Material { seed, custom_scale: "3 3 2 3 3 3 2".parse().unwrap(), ..Material::default() };
        assert_writable(&grow(&Recipe::new(settings, material)).score(&settings), tracks);
    }
}

#[test]
fn the_samples_are_good_before_they_are_damaged() {
    let file = MidiFile::parse(MIDI).unwrap();
    assert_eq!((file.tracks[1].notes.len(), file.warnings.len()), (4, 0));
    let program = Program::parse(PROGRAM).unwrap();
    let mut run = program.run(1);
    while let Some(effect) = run.advance() {
        if let Effect::Error(fault) = effect {
            panic!("{fault}");
        }
    }
}
