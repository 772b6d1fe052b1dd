//! One chart for the song: given early, edited in place, shared, and suggested.

use egui::{Event, Key, Modifiers, PointerButton, pos2};

use super::rig::{Rig, hook, hooks};
use crate::editor::Answer;
use crate::formats::midi::{MidiFile, Selection};
use crate::time::{Metre, Ticks};

const SONG: &str = "Verse:  Am F C G\nChorus: F G C C\nVerse\nChorus x2";

impl Rig {
    pub fn paste(&mut self, chart: &str) -> &mut Self {
        self.click("Type chords").harness.event(Event::Paste(chart.into()));
        self.settle().click("Use chords")
    }

    /// As it would be saved, whether or not the window has been drawn since.
    fn chart(&self) -> Option<String> {
        Some(
            self.shared
                .document()
                .material()
                .progression
                .as_ref()?
                .text(Metre::COMMON, &Default::default()),
        )
    }

    fn hear_the_hook(&mut self) -> &mut Self {
        self.play(0..16, &hook());
        self.stop();
        self.settle()
    }
}

#[test]
fn a_chart_is_given_before_any_note_and_lies_on_the_songs_bars_however_late_the_track_enters() {
    let mut rig = Rig::new();
    assert!(rig.paste(SONG).draws("your chords"));
    rig.click("Type chords").assert_says("Read as 20 bars");
    let late = Vec::from_iter(hook().iter().map(|it| it.moved(Ticks::WHOLE * 4)));
    rig.click("Cancel").play(0..32, &late);
    rig.stop();
    assert_eq!(rig.lane(), "F | G | C | %");
}

#[test]
fn a_chart_that_is_being_typed_outlasts_a_slow_frame_and_a_click_beside_it() {
    let mut rig = Rig::seeded();
    let (key, modifiers) = (Key::Enter, Modifiers::SHIFT);
    let new_line = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
    let typed = [Event::Text("Verse: Am F".into()), new_line, Event::Text("Chorus: C G".into())];
    rig.click("Type chords").settle().harness.input_mut().events.extend(typed);
    rig.settle().click_at(pos2(5.0, 5.0), PointerButton::Primary, 1);
    assert_eq!(rig.progression(), None);
    assert_eq!(rig.click("Use chords").progression().unwrap(), "Verse: Am F\nChorus: C G");
}

#[test]
fn a_click_edits_a_chord_in_every_verse_or_in_one() {
    let mut rig = Rig::seeded();
    rig.paste(SONG).click("Lane chord 2").click("Root E").click("E9");
    assert_eq!(rig.chart().unwrap(), SONG.replace("Am F C G", "Am E9 C G"));
    rig.click("Undo").click("Lane chord 2").click("Only here").click("Root E").click("E9");
    assert!(
        rig.chart()
            .unwrap()
            .starts_with("Verse:  Am E9 C G\nChorus: F G C C\nVerse: Am | F | C | G\nChorus x2")
    );
}

#[test]
fn what_is_in_doubt_is_shown_as_it_was_read_and_a_sheet_can_be_loaded() {
    let mut rig = Rig::seeded();
    rig.click("Type chords").harness.event(Event::Paste("Capo 2\nG D".into()));
    rig.settle().assert_says("2 semitones higher");
    rig.assert_says("A | E");
    rig.click("Load a file…").choose("tum.cho", "[Dm]Tum tum [G]tiddle");
    rig.assert_says("each chord is a bar");
    rig.click("Fit").click("Load a file…").choose("bad.txt", "C\nGmja7");
    rig.assert_says("line 2: 'Gmja7' is not a chord");
    assert!(rig.lane().starts_with("Dm | G | Dm"));
}

#[test]
fn a_drag_has_the_chart_as_markers_which_are_read_back_as_chords_and_with_a_seed() {
    let mut rig = Rig::new();
    rig.paste(SONG).play(0..80, &hooks(5));
    rig.stop();
    rig.drag("Drag MIDI", (0.0, -200.0).into());
    let file = rig.dragged_files().remove(0);
    let read =
        MidiFile::open(&file).unwrap().chords(Selection::default()).unwrap().progression().unwrap();
    let given = rig.shared.document().material().progression.clone().unwrap();
    let in_bars = |it: &crate::harmony::Progression| it.in_bars(Metre::COMMON, &Default::default());
    assert!(in_bars(&read).starts_with(&in_bars(&given)), "{}", in_bars(&read));

    let mut other = Rig::new();
    other.by_the_seed().click("Load").click("From a MIDI file…").answer(Answer::Chosen(file));
    assert!(other.lane().starts_with("Am | F | C | G") && other.draws("your chords"));
}

fn band() -> [Rig; 3] {
    let mut first = Rig::seeded();
    let [mut second, mut third] = [first.neighbour(), first.neighbour()];
    assert!(!second.has("Join"));
    first.paste(SONG);
    assert_eq!(second.settle().chart(), None, "joining is never automatic");
    second.click("Join");
    third.hear_the_hook().click("Join");
    [first, second, third]
}

#[test]
fn one_edit_reaches_all_that_have_joined_and_any_of_them_can_undo_it() {
    let [mut first, mut second, mut third] = band();
    let (duplicate, outsider) = (second.duplicate(), first.neighbour());
    assert!(first.settle().draws("chords of 4 tracks"));
    third.click("Lane chord 2").click("Root E").click("E9");
    let edited = Some(SONG.replace("Am F C G", "Am E9 C G"));
    assert_eq!([&first, &second, &duplicate].map(Rig::chart), [(); 3].map(|()| edited.clone()));
    assert_eq!((outsider.chart(), first.settle().lane()), (None, third.lane()));
    second.settle().click("Undo");
    assert_eq!([&first, &third, &duplicate].map(Rig::chart), [(); 3].map(|()| Some(SONG.into())));

    drop(first);
    second.paste("Dm G");
    assert_eq!(third.chart().unwrap(), "Dm G");
}

#[test]
fn an_older_copy_of_a_project_and_a_newer_one_leave_each_other_alone() {
    let [mut first, second, _] = band();
    let saved = second.shared.document();
    first.paste("Dm G");
    let mut older = first.neighbour();
    older.shared.load(saved, &older.settings());
    assert_eq!((first.chart().unwrap(), older.chart().unwrap()), ("Dm G".into(), SONG.into()));
    first.paste("Em A");
    older.settle().paste("C7");
    assert_eq!((second.chart().unwrap(), older.chart().unwrap()), ("Em A".into(), "C7".into()));
    assert_eq!(older.click("Join").chart().unwrap(), "Em A", "unless it is asked to catch up");
    older.click("Undo");
    assert_eq!((second.chart().unwrap(), older.chart().unwrap()), ("Em A".into(), "C7".into()));
}

#[test]
fn leaving_dropping_the_chart_or_recalling_a_favourite_takes_nothing_from_the_others() {
    let [mut first, second, mut third] = band();
    first.settle().click("Keep").paste("Dm G").click("Favourite 1");
    assert_eq!(second.chart().unwrap(), "Dm G");
    first.click("Fit").click("Use the seed's own");
    third.settle().click("Type chords").click("Leave").click("Cancel").paste("C7");
    assert_eq!(second.chart().unwrap(), "Dm G");
    assert_eq!(first.settle().click("Join").click("C7 (1 track)").chart().unwrap(), "C7");
}

#[test]
fn a_short_shared_chart_starts_in_one_place_for_every_track() {
    let mut first = Rig::seeded();
    let mut second = first.paste("Am F C G").neighbour();
    second.play(0..24, &Vec::from_iter(hook().iter().map(|it| it.moved(Ticks::WHOLE * 2))));
    second.stop();
    assert!(second.click("Join").lane().starts_with("C | G | Am | F"));
}

#[test]
fn a_suggestion_is_heard_at_one_click_and_taken_at_the_next_and_pinned_bars_stay() {
    let mut rig = Rig::seeded();
    rig.click("Suggest chords");
    let mut heard = Vec::from_iter((1..=6).map(|it| rig.click(&format!("Suggestion {it}")).lane()));
    assert!(rig.shared.is_auditioning());
    heard.sort();
    heard.dedup();
    assert_eq!(heard.len(), 6);
    rig.harness.key_press(Key::Escape);
    assert_eq!((rig.settle().chart(), rig.shared.is_auditioning()), (None, false));

    let second_bar = |rig: &Rig| rig.studio().chords().unwrap().timeline.chord_at(Ticks::WHOLE);
    let pinned = second_bar(rig.click("Suggest chords").click("Suggestion 5"));
    rig.click("Pin bar 2");
    for row in [2, 3, 6] {
        assert_eq!(second_bar(rig.click(&format!("Suggestion {row}"))), pinned);
    }
    assert!(!rig.click("Suggestion 6").has("Pin bar 2") && rig.chart().is_some());
    assert_eq!(rig.click("Undo").chart(), None);
}
