//! The view of the whole part, and its sections.

use super::rig::{Rig, hook, hooks, notes_in, notes_of};
use crate::midi::{Key, PlayedNote};
use crate::schedule::Schedule;
use crate::settings::Id;
use crate::time::{Span, Ticks};

const SONG: &str = "Verse: Am F C G\nChorus: F G C C\nVerse\nChorus";

impl Rig {
    fn sections(&self) -> String {
        let document = self.shared.document();
        let recipe = document.recipe(self.settings());
        let all = Schedule::new(&recipe, document.track(&recipe.settings)).sections().all.clone();
        Vec::from_iter(
            all.iter().map(|it| format!("{}@{}", it.name, it.span.start / Ticks::WHOLE + 1)),
        )
        .join(" ")
    }

    fn dragged(&mut self, handle: &str) -> Vec<PlayedNote> {
        notes_of(&self.drag(handle, (0.0, -150.0).into()).dragged_files()[0])
    }

    /// Each of so many sections, as it is dragged out.
    fn takes<const N: usize>(&mut self) -> [Vec<PlayedNote>; N] {
        std::array::from_fn(|it| self.dragged(&format!("Section {}", it + 1)))
    }

    fn in_section(&mut self, number: usize, button: &str) -> &mut Self {
        let section = format!("Section {number}");
        self.click(&section).click(button).click(&section)
    }
}

fn song() -> Rig {
    let mut rig = Rig::seeded();
    rig.paste(SONG).click("Song");
    rig
}

#[test]
fn the_song_is_shown_with_its_sections_and_chords_and_drags_out_as_it_plays() {
    let mut rig = song();
    rig.assert_says("16 bars  ·  4 sections");
    assert!(rig.draws("Chorus") && rig.draws("Am"));
    let (whole, parts) = (rig.dragged("Drag MIDI"), rig.takes::<4>());
    let joined = parts
        .iter()
        .zip(0..)
        .flat_map(|(notes, it)| notes.iter().map(move |note| note.moved(Ticks::WHOLE * 4 * it)));
    assert_eq!(Vec::from_iter(joined), whole);
    let played = [rig.play(0..65, &hooks(4)), rig.stop()].concat();
    assert_eq!(notes_in(&played, Ticks::WHOLE * 16), whole);

    let width = rig.place("Section 1").width();
    assert!(
        rig.click("Zoom in on the song").place("Section 1").width() > 1.9 * width
            && !rig.has("Section 4")
    );
}

#[test]
fn what_is_said_of_a_section_is_saved_undone_and_kept_through_a_changed_chart() {
    let mut rig = song();
    let usual = rig.takes::<4>();
    let told =
        rig.in_section(1, "Amount As written").in_section(4, "Same as Chorus (5)").takes::<4>();
    assert_eq!(
        [&told[0], &told[1], &told[2], &told[3]],
        [&hook(), &usual[1], &usual[2], &usual[1]]
    );
    assert!(rig.draws("as written") && rig.draws("as Chorus"));
    assert_ne!(rig.in_section(3, "Reroll the section").takes::<4>()[2], usual[2]);
    assert_eq!(rig.click("Undo").takes::<4>(), told);

    let mut rig = rig.reopened();
    let later = rig.paste(&format!("Intro: Am Am Am Am\n{SONG}")).click("Song").takes::<5>();
    assert!(later[1] == hook() && later[0] != hook() && later[4] == later[2]);
}

#[test]
fn a_locked_section_outlasts_a_reroll_and_a_favourite_gives_one_its_sound() {
    let mut rig = song();
    let usual = rig.in_section(2, "Lock the section").takes::<4>();
    let harmonized = rig.click("Reroll").click("Harmony").click("Keep").takes::<4>();
    assert!(harmonized[1] == usual[1] && harmonized[3] != usual[3]);
    let mixed =
        rig.click("Arpeggio").click("Player").in_section(4, "Favourite Number 1").takes::<4>();
    let has_chords = |notes: &[PlayedNote]| notes.windows(2).any(|it| it[0].start == it[1].start);
    assert_eq!(mixed.each_ref().map(|it| has_chords(it)), [false, false, false, true]);
}

#[test]
fn one_click_arranges_it_all() {
    let mut rig = song();
    assert_eq!(rig.click("Arrange").shown(Id::Arrange), "On");
    assert!(rig.draws("plain") && rig.draws("boldest"));
    let early = |notes: &[PlayedNote]| {
        Vec::from_iter(
            notes
                .iter()
                .filter(|it| Span::new(Ticks::ZERO, Ticks::WHOLE * 3).contains(it.start))
                .copied(),
        )
    };
    let [first, .., last] = rig.takes::<4>();
    assert!(early(&first) == early(&hook()) && early(&last) != early(&hook()));
}

#[test]
fn sections_are_found_in_the_music_and_can_be_named_split_and_joined() {
    let higher =
        |it: &PlayedNote| PlayedNote { key: Key::clamped(i64::from(it.key.get()) + 5), ..*it };
    let other = Vec::from_iter(hooks(2).iter().map(|it| higher(it).moved(Ticks::WHOLE * 8)));
    let again = Vec::from_iter(hooks(2).iter().map(|it| it.moved(Ticks::WHOLE * 16)));
    let mut rig = Rig::new();
    rig.play(0..96, &[hooks(2), other, again].concat());
    rig.stop();
    assert_eq!(rig.click("Song").sections(), "A@1 B@9 A@17");
    rig.in_section(3, "Amount As written").click("Section 1").click("Section name").enter("Verse");
    assert_eq!(rig.click("Section 2").click("Split").sections(), "Verse@1 B@9 B'@13 A@17");
    assert_eq!(
        rig.click("Section 2").click("Join to the one before").sections(),
        "Verse@1 B'@13 A@17"
    );
    assert_eq!(rig.takes::<3>()[2], hooks(2), "it keeps how it is played");
}

#[test]
fn a_chord_that_is_far_from_the_playhead_is_changed_with_a_click() {
    let mut rig = song();
    rig.click("Song chord 13").click("Root E").click("E9");
    assert_eq!(rig.progression().unwrap(), SONG.replace("F G C", "F E9 C"));
}
