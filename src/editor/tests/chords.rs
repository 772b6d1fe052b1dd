//! The chord lane: giving chords, correcting them, and taking them out with the notes.

use std::sync::Arc;

use egui::{Event, Key, Shape, vec2};
use midly::{MetaMessage, Smf, TrackEventKind};

use super::rig::{Rig, hook, hooks, notes_in, notes_of};
use crate::editor::Answer;
use crate::harmony::Progression;
use crate::midi::PlayedNote;
use crate::phrase::Material;
use crate::settings::Id;
use crate::time::{Metre, Ticks};

const TWELVE_BARS: &str = "Am F C G Dm Em F G C E7 Am E";

impl Rig {
    fn give(&mut self, chords: &str) -> &mut Self {
        self.click("Type chords").enter(chords)
    }

    /// The chords of the phrase that is shown, in bars.
    pub fn lane(&self) -> String {
        let phrase = self.studio().phrase().unwrap();
        let chords =
            phrase.chords.as_ref().map(|it| Progression::from_timeline(it.timeline.clone()));
        chords.map(|it| it.text(phrase.metre, &phrase.key)).unwrap_or_default()
    }

    pub fn progression(&self) -> Option<String> {
        let key = &self.studio().phrase().unwrap().key;
        Some(self.shared.document().material().progression.as_ref()?.text(Metre::COMMON, key))
    }

    /// As if D minor had been played through bar 2.
    fn with_a_played_chord(&mut self) -> &mut Self {
        let played = r#"{"spans": [[{"start": 3840, "end": 7680}, "Dm"]]}"#;
        let played_chords = Arc::new(serde_json::from_str(played).unwrap());
        let material = Material { played_chords, ..self.shared.document().material().clone() };
        self.shared.apply(self.shared.document().edit_to(material));
        self.automate(Id::ChordsFrom, "Channel 2")
    }

    fn drag_change(&mut self, chord: usize, bars: f32) -> &mut Self {
        let bar = self.place("Lock bar 2").left() - self.place("Lock bar 1").left();
        self.drag(&format!("Start of chord {chord}"), vec2(bar * bars, 0.0))
    }
}

fn pads() -> Rig {
    let mut rig = Rig::new();
    rig.by_the_seed().click("Load").click("Pad chords").click("Fit").click("Use the seed's own");
    rig
}

#[test]
fn guesses_invite_the_real_chords_which_are_typed_with_no_click_and_saved_with_the_song() {
    let mut rig = Rig::seeded();
    let guessed = rig.notes();
    assert!(rig.draws("guessed chords"));
    rig.give("Dm Bb F C");
    assert!(rig.draws("your chords") && rig.draws("Bb") && !rig.has("Progression"));
    assert_eq!(rig.lane(), "Dm | Bb | F | C | Dm | Bb | F | C");
    assert_ne!(rig.notes(), guessed);

    let mut rig = rig.reopened();
    assert_eq!(rig.progression().unwrap(), "Dm Bb F C");
    assert_eq!(rig.click("Fit").click("Use the seed's own").notes(), guessed);
}

#[test]
fn a_pasted_chart_keeps_its_lines() {
    let mut rig = Rig::seeded();
    rig.click("Fit")
        .click("Type or paste…")
        .harness
        .event(Event::Paste("Am | F\r\nC | G E7\n".into()));
    rig.settle().click("Use chords");
    assert_eq!(rig.lane(), "Am | F | C | G E7 | Am | F | C | G E7");
}

#[test]
fn musical_signs_can_be_drawn_in_the_field_and_keep_their_meaning() {
    let mut rig = Rig::seeded();
    rig.give("𝄆 B♭△7 → C♯∅ │ D⁷ ｜ E° ‖ F∆ 𝄇");
    assert!(rig.lane().starts_with("Bbmaj7 C#m7b5 | D7 | Edim | Fmaj7 | Bbmaj7"), "{}", rig.lane());
}

#[test]
fn a_mistake_is_named_and_selected_and_leaves_the_progression_and_the_text() {
    let mut rig = Rig::seeded();
    rig.give("Am F C G").give("B♭ F\nC Bmm G");
    rig.assert_says("Line 2: 'Bmm' is not a chord; did you mean 'Bm'?");
    assert_eq!(rig.progression().unwrap(), "Am F C G");

    rig.harness.event(Event::Text("Em".into()));
    rig.settle().harness.key_press(Key::Enter);
    assert_eq!(rig.settle().progression().unwrap(), "Bb F\nC Em G");

    rig.give("(Am F) x3000").assert_says("the limit of 4096 chords");
    assert_eq!(rig.click("Cancel").progression().unwrap(), "Bb F\nC Em G");
}

#[test]
fn picking_for_a_chord_of_the_seed_makes_a_progression_that_repeats_with_the_seed() {
    let mut rig = pads();
    assert!(rig.draws("its own chords"));
    let own = rig.lane();
    let mut bars: Vec<_> = own.split(" | ").collect();
    rig.click("Lane chord 6").click("Root E").click("E7");
    (bars[1], bars[5]) = ("E7", "E7");
    assert_eq!((rig.lane(), rig.progression().unwrap()), (bars.join(" | "), bars[..4].join(" | ")));
    assert!(!rig.has("Root E"));
}

#[test]
fn chords_that_do_not_come_round_with_the_seed_stay_where_they_were() {
    let mut rig = pads();
    let own = rig.automate(Id::Length, "6").lane();
    let (_, others) = own.split_once(" | ").unwrap();
    rig.click("Lane chord 1").click("N.C.").play(24..25, &[]);
    assert_eq!(rig.lane(), format!("N.C. | {others}"));
}

#[test]
fn the_likeliest_chord_comes_first_and_any_kind_bass_or_none_can_be_picked() {
    let mut rig = pads().plain();
    let own = rig.studio().snapshot().unwrap().chord_cells()[0].clone();
    rig.give("Am F C G");
    let likeliest = rig.studio().snapshot().unwrap().likeliest_chords(own.span)[0];
    assert_eq!(Some(likeliest.root()), own.chord.map(|it| it.root()));

    rig.click("Lane chord 1").click("Root B").click("Bm7b5");
    rig.click("Lane chord 3").click("Bass E").click("Lane chord 4").click("N.C.");
    assert_eq!(rig.progression().unwrap(), "Bm7b5 F C/E N.C.");
}

#[test]
fn a_split_gives_the_second_half_another_chord() {
    let mut rig = Rig::seeded();
    rig.give("Am F C G").click("Lane chord 4").click("Split in two");
    rig.click("Lane chord 5").click("Root E").click("E7");
    assert_eq!(rig.progression().unwrap(), "Am | F | C | G E7");
}

#[test]
fn a_change_can_be_dragged_either_way_over_a_chord_or_over_the_progressions_end() {
    for (chord, bars, progression) in [
        (2, 0.5, "Am | Am F | C | G"),
        (7, -0.25, "Am | F . . C | C | G"),
        (2, 1.6, "Am Am C G"),
        (5, -0.5, "Am | F | C | G Am"),
        (5, 0.5, "G Am | F | C | G"),
    ] {
        let mut rig = Rig::seeded();
        rig.give("Am F C G").drag_change(chord, bars);
        assert_eq!(rig.progression().unwrap(), progression);
    }
}

#[test]
fn an_edit_on_a_later_repeat_lands_there_even_if_the_song_plays_on_under_the_picker() {
    let mut rig = Rig::seeded();
    rig.give(TWELVE_BARS).play(32..33, &[]);
    assert_eq!(rig.lane(), "C | E7 | Am | E | Am | F | C | G");
    rig.click("Lane chord 2").click("N.C.").click("Lane chord 6").play(64..65, &[]);
    rig.click("Root D").click("D7");
    assert_eq!(rig.progression().unwrap(), "Am D7 C G Dm Em F G C N.C. Am E");
}

fn following_two_windows() -> Rig {
    let later = hook().into_iter().map(|note| note.moved(Ticks::WHOLE * 4));
    let song: Vec<PlayedNote> = hook().into_iter().chain(later).collect();
    let mut rig = Rig::new();
    rig.automate(Id::Input, "Follow").play(0..33, &song);
    rig.stop();
    rig.play(16..17, &song);
    rig
}

#[test]
fn with_follow_an_edit_lands_at_its_place_in_the_song() {
    let mut rig = following_two_windows();
    rig.give(TWELVE_BARS).click("Lane chord 2").click("N.C.");
    assert_eq!(rig.lane(), "Dm | N.C. | F | G");
    assert!(rig.progression().unwrap().starts_with("Am F C G Dm N.C. F"));
}

#[test]
fn with_follow_correcting_a_guess_leaves_the_other_windows_their_chords() {
    let mut rig = following_two_windows();
    rig.stop();
    let first = rig.lane();
    rig.play(16..17, &hook().iter().map(|it| it.moved(Ticks::WHOLE * 4)).collect::<Vec<_>>());
    assert!(rig.click("Lane chord 1").click("N.C.").lane().starts_with("N.C."));
    rig.stop();
    assert_eq!(rig.lane(), first);
}

#[test]
fn a_clip_gives_its_chords_and_a_file_that_has_none_loses_nothing() {
    let (mut rig, own) = (Rig::seeded(), pads().lane());
    let load = |rig: &mut Rig, name, bytes: &[u8]| {
        rig.click("Fit").click("Load a file…").choose(name, bytes);
    };
    load(&mut rig, "pads.mid", include_bytes!("../../../examples/pads.mid"));
    assert_eq!(rig.lane(), own);
    load(&mut rig, "words.mid", b"Am F C G");
    rig.assert_says("words.mid: not a MIDI file");
    load(&mut rig, "drums.mid", include_bytes!("../../../examples/drums.mid"));
    rig.assert_says("drums.mid: drums have no chords");
    assert_eq!(rig.lane(), own);
}

#[test]
fn each_action_is_one_step_to_undo() {
    let steps: [fn(&mut Rig) -> &mut Rig; 8] = [
        |rig| rig.click("Fit").click("Forget played chords"),
        |rig| rig.click("Lane chord 1").click("Root E").click("E7"),
        |rig| rig.click("Fit").click("Off"),
        |rig| rig.give("Am F C G"),
        |rig| rig.drag_change(2, 0.5),
        |rig| rig.click("Lane chord 4").click("Split in two"),
        |rig| rig.click("Fit").click("Use the seed's own"),
        |rig| rig.click("Fit").click("Chords From Below Split").click("Fit"),
    ];
    let state = |rig: &Rig| (rig.lane(), rig.settings(), rig.shared.document().material().clone());
    let mut rig = Rig::seeded();
    let mut states = vec![state(rig.with_a_played_chord())];
    states.extend(steps.map(|step| state(step(&mut rig))));
    assert!(states.windows(2).all(|pair| pair[0] != pair[1]));
    states.iter().rev().skip(1).for_each(|before| assert_eq!(state(rig.click("Undo")), *before));
}

#[test]
fn giving_chords_in_any_way_turns_fit_on_and_leaves_another_fit_alone() {
    let mut rig = Rig::seeded();
    assert_eq!(rig.automate(Id::Fit, "Off").give("Am F").shown(Id::Fit), "Added Notes");
    assert_eq!(rig.click("Fit").click("Root").give("Am G").shown(Id::Fit), "Root");
    rig.automate(Id::Fit, "Off").click("Fit").click("Chords From Below Split");
    assert_eq!([Id::Fit, Id::Split].map(|id| rig.shown(id)), ["Added Notes", "C4"]);
    rig.click("Raise Split").click("Chords From Channel 16");
    assert_eq!(
        (rig.shown(Id::ChordsFrom), rig.studio().value(Id::Split)),
        ("Channel 16".into(), 61)
    );
}

#[test]
fn played_chords_are_shown_and_an_edit_or_typing_takes_over_from_them() {
    let mut rig = Rig::seeded();
    rig.give("Am F C G").with_a_played_chord();
    assert!(rig.draws("played chords"));
    assert_eq!(rig.lane(), "Am | Dm | C | G | Am | F | C | G");
    rig.click("Lane chord 2").click("Dm7");
    assert_eq!(rig.lane(), "Am | Dm7 | C | G | Am | F | C | G");
    assert!(rig.click("Undo").give("C G").lane().starts_with("C | G | C"));
    rig.click("Undo").click("Fit").click("Forget played chords");
    assert!(rig.lane().starts_with("Am | F | C"));
}

#[test]
fn editing_a_played_chord_keeps_the_rest_of_a_longer_progression_in_step() {
    let mut rig = Rig::seeded();
    rig.give(TWELVE_BARS).with_a_played_chord().click("Lane chord 2").click("N.C.");
    let edited = format!("{} {TWELVE_BARS}", TWELVE_BARS.replacen('F', "N.C.", 1));
    assert_eq!(rig.progression().unwrap(), edited.replace(' ', " | "));
}

#[test]
fn the_lane_and_the_dimmed_controls_say_why_nothing_is_fitted() {
    for (id, value, words) in [
        (Id::Fit, "Off", "Fit is Off, so the notes follow no chords. Your chords are kept."),
        (Id::Scale, "Drums", "Drums follow no chords"),
        (Id::Growth, "Paper", "only with Fit at Nearest or Root"),
    ] {
        let mut rig = Rig::seeded();
        rig.give("Am F").automate(id, value).assert_says(words);
        assert!(!rig.has("Lane chord 1") && rig.studio().why_inactive(Id::ChordsFrom).is_some());
    }
    let mut rig = Rig::seeded();
    assert_eq!(rig.studio().why_inactive(Id::Split), None, "it still sets keyswitches apart");
    rig.click("Key")
        .click("Steps")
        .enter("3 3 2 3 3 3 2")
        .assert_says("a scale of twelve semitones");
}

#[test]
fn the_roll_shades_the_tones_of_each_chord() {
    let shaded_rows = |rig: &Rig| {
        let corners = rig.harness.output().shapes.iter().filter_map(|it| match &it.shape {
            Shape::Mesh(mesh) => {
                Some(mesh.vertices.iter().filter(|it| !it.color.is_opaque()).count())
            }
            _ => None,
        });
        corners.sum::<usize>() / 4
    };
    let mut rig = Rig::seeded();
    rig.automate(Id::K, "0");
    let [none, fifth, triad] = ["N.C.", "A5", "Am"].map(|chord| shaded_rows(rig.give(chord)));
    assert!(none == 0 && 0 < fifth && fifth < triad, "{none} {fifth} {triad}");
}

#[test]
fn the_chords_outlast_a_preset_a_new_seed_and_forget() {
    let mut rig = Rig::seeded();
    let lane = rig.give("Am F C G").with_a_played_chord().lane();
    assert_eq!(rig.click("Presets").click("Gated pad").lane(), lane);
    assert_eq!(rig.click("Presets").click("Default").lane(), lane);
    assert_eq!(rig.by_the_seed().click("Load").click("Bass line").lane(), lane);
    let typed =
        rig.by_the_seed().click("Forget").by_the_seed().click("Load").click("Pad chords").lane();
    assert_eq!(typed, lane.replacen("Dm", "F", 1), "Forget drops those that were played");
}

#[test]
fn the_bass_example_follows_the_songs_own_chords_and_takes_its_fit_away_with_it() {
    let mut rig = Rig::seeded();
    rig.give("Am F C G")
        .by_the_seed()
        .click("Forget")
        .by_the_seed()
        .click("Load")
        .click("Bass line");
    assert_eq!(rig.shown(Id::Fit), "Root");
    assert_eq!(rig.by_the_seed().click("Forget").shown(Id::Fit), "Added Notes");
}

#[test]
fn a_favourite_brings_its_progression_back_and_never_takes_the_songs_chords_away() {
    let mut rig = Rig::seeded();
    rig.click("Keep").give("Am F C G").click("Keep").give("C G").with_a_played_chord();
    assert!(rig.click("Favourite 1").lane().starts_with("C | Dm | C | G"));
    assert!(rig.click("Favourite 2").lane().starts_with("Am | Dm | C | G"));
    assert!(rig.has("Name…"), "played chords do not make it another phrase");
}

#[test]
fn a_dragged_clip_plays_the_whole_progression_and_names_its_chords() {
    let mut rig = Rig::seeded();
    rig.give(TWELVE_BARS).automate(Id::Length, "4").automate(Id::Fit, "Root");
    let file = &rig.drag("Drag MIDI", vec2(0.0, -90.0)).dragged_files()[0];
    assert_eq!(notes_of(file), notes_in(&rig.play(0..48, &hooks(3)), Ticks::WHOLE * 12));
    let bytes = std::fs::read(file).unwrap();
    let events = Smf::parse(&bytes).unwrap().tracks.concat();
    let markers = events.iter().filter_map(|event| match event.kind {
        TrackEventKind::Meta(MetaMessage::Marker(name)) => Some(String::from_utf8_lossy(name)),
        _ => None,
    });
    assert_eq!(markers.collect::<Vec<_>>().join(" "), TWELVE_BARS);
}

#[test]
fn a_huge_progression_is_exported_up_to_a_limit_that_is_named() {
    let mut rig = Rig::seeded();
    let file = rig.home.path().join("long.mid");
    rig.automate(Id::K, "0").automate(Id::Length, "64").give("(Am F C G) x1000");
    rig.click("Export").click("The phrase").answer(Answer::Chosen(file.clone()));
    rig.assert_says("The clip has only the first 1024 bars");
    rig.assert_says("long.mid");
    assert_eq!(notes_of(&file).len(), hook().len() * 256);
}
