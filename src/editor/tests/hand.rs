//! Grafting, removing and rerolling by hand.

use egui::PointerButton;

use super::rig::{Rig, hook};
use crate::editor::picture::Mark;
use crate::editor::roll::Roll;
use crate::phrase::{BarPlace, HandEdit, HandEdits, Kind, Material, Note};
use crate::settings::{Id, Input};
use crate::time::{Span, Ticks};

impl Rig {
    /// The first of the longest notes of a kind.
    fn click_note(&mut self, kind: Kind) -> &mut Self {
        let picture = self.studio().picture.clone().unwrap();
        let of_kind = picture.marks.iter().rev().filter(|mark| mark.kind == kind);
        let &Mark { span, key, .. } = of_kind.max_by_key(|mark| mark.span.length()).unwrap();
        let whole = Span::new(Ticks::ZERO, picture.phrase.length);
        let roll = Roll { rect: self.place("Phrase notes"), span: whole, rows: &picture.rows };
        self.click_at(roll.place(span, key).unwrap().center(), PointerButton::Primary, 1)
    }

    fn edits(&self) -> usize {
        self.shared.document().material().hand_edits.iter().count()
    }
}

/// Its notes are the seed's alone.
fn ungrown() -> Rig {
    let mut rig = Rig::seeded();
    rig.automate(Id::K, "0");
    rig
}

fn outside(notes: &[Note], bar: u8) -> Vec<Note> {
    notes.iter().filter(|it| (it.start / 4.0) as u8 + 1 != bar).cloned().collect()
}

#[test]
fn a_notes_menu_grafts_a_rule_replaces_it_and_takes_it_back() {
    let mut rig = ungrown();
    let plain = rig.notes();
    assert!(rig.click_note(Kind::Seed).click("Graft Arpeggio").has_notes_of(Kind::Arpeggio));
    assert_eq!(rig.settings().input, Input::Hold, "or the track would replace the seed");
    rig.click_note(Kind::Arpeggio).click("Graft Harmony");
    assert!(rig.has_notes_of(Kind::Harmony) && !rig.has_notes_of(Kind::Arpeggio));

    let mut rig = rig.reopened();
    assert!(rig.automate(Id::K, "40").has_notes_of(Kind::Harmony), "it holds at any k");
    rig.automate(Id::K, "0").click_note(Kind::Harmony).click("Take back my edit");
    assert_eq!((rig.notes(), rig.edits()), (plain, 0));
}

#[test]
fn every_rule_can_be_grafted_on_some_note_whatever_the_system() {
    let mut rig = ungrown();
    let (figures, material) =
        (vec!["0 1 0".parse().unwrap()], rig.shared.document().material().clone());
    rig.shared.apply(rig.shared.document().edit_to(Material { figures, ..material }));
    rig.click("More");
    for system in ["Stretch", "Mix", "Custom"] {
        let studio = rig.click(system).studio();
        let song = studio.snapshot().unwrap();
        let places = || studio.picture.iter().flat_map(|it| &it.marks).filter_map(|it| it.place);
        for kind in studio.graftable_kinds() {
            let takes = |place| song.try_edit(HandEdit::Graft(place, kind)).outcome.is_some();
            assert!(places().any(takes), "{kind:?} in {system}");
        }
    }
}

#[test]
fn pointing_at_a_rule_shows_what_it_would_do_and_one_that_cannot_act_does_nothing() {
    let mut rig = ungrown();
    let plain = rig.notes();
    let entry = rig.click_note(Kind::Seed).place("Graft Rhythm").center();
    rig.harness.hover_at(entry);
    assert!(rig.settle().has("Rhythm colour"));
    rig.click("Graft Figure").wait(1.5);
    assert!(!rig.has("Rhythm colour") && rig.has("Graft Figure"));
    assert_eq!((rig.notes(), rig.edits()), (plain, 0));
}

#[test]
fn a_graft_is_removed_from_its_block_and_a_fill_from_its_notes() {
    let mut rig = ungrown().plain();
    let plain = rig.notes();
    let phrase = rig.automate(Id::K, "1").studio().phrase().unwrap().clone();
    let graft = phrase.grafts.iter().find(|graft| graft.kind != Kind::Seed).unwrap();
    let (lanes, middle) = (rig.place("Grafts"), (graft.span.start + graft.span.end).0 as f32 / 2.0);
    let block = lanes.left_top() + egui::vec2(lanes.width() * middle / phrase.length.0 as f32, 5.0);
    assert_ne!(rig.notes(), plain);
    assert_eq!(
        rig.click_at(block, PointerButton::Secondary, 1).click("Remove the graft").notes(),
        plain
    );

    rig.automate(Id::Fills, "8 bars").click_note(Kind::Fill).click("Remove the graft");
    assert_eq!((rig.notes(), rig.edits()), (plain, 2));
    assert!(rig.click("Removed fill 8").has_notes_of(Kind::Fill) && !rig.has("Removed fill 8"));
    assert!(
        rig.click("Undo").draws("Clear 2 edits")
            && rig.click("Clear edits").has_notes_of(Kind::Fill)
    );
}

#[test]
fn a_die_changes_its_bar_every_time_and_no_other_and_a_right_click_takes_that_back() {
    let mut rig = Rig::seeded();
    let first = rig.automate(Id::Ornament, "100").notes();
    let mut last = first.clone();
    for _ in 0..6 {
        let rolled = rig.click("Reroll bar 3").notes();
        assert_ne!(rolled, last);
        assert_eq!(outside(&rolled, 3), outside(&first, 3));
        last = rolled;
    }
    assert_eq!(rig.right_click("Reroll bar 3").notes(), first);
    assert!(!rig.click("Lock bar 3").has("Reroll bar 3"));
}

#[test]
fn edits_go_with_the_seed_and_come_back_with_undo_or_a_favourite() {
    let drops: [fn(&mut Rig) -> &mut Rig; 3] = [
        |rig| rig.by_the_seed().click("Load").click("Waltz"),
        |rig| rig.by_the_seed().click("Forget"),
        |rig| rig.by_the_seed().click("Edit").click("Clear").click("Done"),
    ];
    let mut rig = ungrown();
    let edited = rig.click_note(Kind::Seed).click("Graft Steps").click("Keep").notes();
    for drop in drops {
        assert_eq!(drop(&mut rig).edits(), 0);
        assert_eq!(rig.click("Undo").notes(), edited);
        assert_eq!(drop(&mut rig).click("Favourite 1").notes(), edited);
    }
}

#[test]
fn an_edit_past_the_limit_is_refused_and_a_locked_bar_says_why_it_takes_none() {
    let mut rig = ungrown();
    let rerolls =
        (0..HandEdits::MAX as u16).map(|it| HandEdit::Reroll(BarPlace::InPhrase(100 + it), 1));
    let hand_edits = Vec::from_iter(rerolls).try_into().unwrap();
    rig.shared.apply(
        rig.shared
            .document()
            .edit_to(Material { hand_edits, ..rig.shared.document().material().clone() }),
    );
    let before = rig.settle().notes();
    rig.click_note(Kind::Seed).click("Graft Rhythm").assert_says("at most 256 edits");
    rig.click("Dismiss").click("Reroll bar 1").assert_says("at most 256 edits");
    assert_eq!(rig.click("Dismiss").notes(), before);

    (1..=8).for_each(|bar| _ = rig.click(&format!("Lock bar {bar}")));
    rig.click_note(Kind::Seed).assert_says("This bar is locked");
}

#[test]
fn with_follow_locks_and_edits_keep_to_their_place_in_the_song() {
    let mut rig = Rig::new();
    let song =
        [hook(), Vec::from_iter(hook().iter().map(|it| it.moved(Ticks::WHOLE * 4)))].concat();
    rig.automate(Id::Input, "Follow").play(0..33, &song);
    let window = |rig: &mut Rig, beat| {
        rig.play(beat..beat + 1, &song);
        rig.shown_notes()
    };
    let [first, second] = [0, 16].map(|beat| window(&mut rig, beat));
    rig.click_note(Kind::Seed).click("Graft Harmony").click("Reroll bar 6").click("Lock bar 7");
    assert_eq!(rig.settings().input, Input::Follow);
    assert!(rig.has_notes_of(Kind::Harmony) && rig.studio().is_locked(2));
    assert_ne!(window(&mut rig, 16), second);
    assert_eq!(window(&mut rig, 0), first);
    assert!(!rig.studio().is_locked(2));
}

#[test]
fn no_graft_is_shown_under_a_locked_bar() {
    let mut rig = ungrown();
    rig.click("Lock bar 1").click("Lock bar 2").click("Lock bar 3").automate(Id::K, "128");
    let lanes = rig.place("Grafts");
    let blocks = rig.harness.output().shapes.iter().map(|it| it.shape.visual_bounding_rect());
    let first = blocks.filter(|it| lanes.contains_rect(*it)).map(|it| it.left()).reduce(f32::min);
    let bar = (first.unwrap() - lanes.left() + 1.0) / lanes.width() * 8.0;
    assert_eq!(bar.floor(), 3.0);
}

#[test]
fn each_of_thirty_two_bars_has_a_die() {
    let mut rig = Rig::seeded();
    let lock = rig.automate(Id::Length, "32").automate(Id::K, "64").place("Lock bar 30");
    assert!(rig.point_at(lock.center()).click("Reroll bar 30").studio().is_rerolled(29));
}
