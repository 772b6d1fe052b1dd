//! Eight takes at once: playing one, near ones, those of a selection, their bars, and their clips.

use std::collections::BTreeSet;

use egui::{Key, PointerButton, vec2};

use super::rig::{Rig, hooks, notes_in, notes_of};
use crate::editor::Answer;
use crate::formats::midi::MidiFile;
use crate::settings::Id;
use crate::time::Ticks;

/// Each bar's onsets and keys.
type Bars = Vec<Vec<(i64, u8)>>;

fn bars(rig: &Rig) -> Bars {
    let (phrase, mut bars) = (rig.studio().picture.as_ref().unwrap(), vec![Vec::new(); 8]);
    for mark in &phrase.marks {
        bars[(mark.at / Ticks::WHOLE) as usize].push((mark.at.0, mark.key.get()));
    }
    bars
}

fn differing(a: &Bars, b: &Bars) -> Vec<usize> {
    (0..a.len()).filter(|&bar| a[bar] != b[bar]).collect()
}

/// The phrase after a click on each.
fn each_take(rig: &mut Rig) -> Vec<Bars> {
    let names = (1..=8).map(|it| format!("Take {it}"));
    let names = Vec::from_iter(names.filter(|it| rig.has(it)));
    names.iter().map(|it| bars(rig.click(it))).collect()
}

fn with(example: &str) -> Rig {
    let mut rig = Rig::new();
    rig.play(0..17, &notes_of(format!("examples/{example}.mid").as_ref()));
    rig.stop();
    rig
}

/// From 0.
fn select(rig: &mut Rig, first: u8, last: u8) {
    let roll = rig.place("Phrase notes");
    let bar = roll.width() / 8.0;
    let from = roll.left_center() + vec2(bar * (f32::from(first) + 0.3), 0.0);
    rig.drag_from(from, vec2(bar * (f32::from(last - first) + 0.4), 0.0));
}

#[test]
fn every_part_gets_eight_takes_that_differ_and_stay_in_their_places() {
    for example in ["hook", "bass", "pads", "drums"] {
        let mut rig = with(example);
        let takes = each_take(&mut rig);
        let heard =
            |rig: &mut Rig, number| format!("{:?}", rig.click(&format!("Take {number}")).notes());
        assert_eq!(
            BTreeSet::from_iter((1..=8).map(|it| heard(&mut rig, it))).len(),
            8,
            "{example}"
        );
        assert_eq!(each_take(&mut rig), takes, "{example}");
    }
}

#[test]
fn a_take_is_a_variation_that_is_undone_and_saved_and_reroll_brings_others() {
    let mut rig = Rig::seeded();
    let (first, third) = (rig.notes(), rig.click("Take 3").notes());
    assert!(rig.settings().variation > 2 && rig.studio().is_auditioning());
    assert_eq!(rig.duplicate().notes(), third);
    assert_eq!(rig.click("Undo").notes(), first);
    let takes = each_take(&mut rig);
    assert_ne!(each_take(rig.automate(Id::Variation, "500")), takes);
}

#[test]
fn an_arrow_plays_the_next_take_from_where_the_song_is() {
    let (mut rig, song) = (Rig::seeded(), hooks(2));
    let mut events = rig.play(0..16, &song);
    rig.keys(&[Key::ArrowRight, Key::ArrowRight, Key::ArrowLeft]);
    events.extend(rig.play(16..32, &song));
    rig.stop();
    let chosen = rig.settings().variation;
    assert_eq!(rig.click("Take 1").click("Take 2").settings().variation, chosen);
    rig.click("Audition");
    let from_the_top = notes_in(&rig.play(0..32, &song), Ticks::WHOLE * 8);
    let [switched, whole] = [notes_in(&events, Ticks::WHOLE * 8), from_the_top].map(|mut notes| {
        notes.retain(|it| it.start > Ticks::QUARTER * 17);
        notes
    });
    assert!(chosen > 1 && !whole.is_empty());
    assert_eq!(switched, whole);
}

#[test]
fn takes_keep_a_locked_bar_and_say_so_when_nothing_can_differ() {
    let mut rig = Rig::seeded();
    let kept = bars(rig.click("Lock bar 7"));
    assert!(each_take(&mut rig).iter().all(|it| it[6] == kept[6]));
    rig.automate(Id::K, "0").assert_says("No other take differs: Amount is 0");
    assert_eq!(each_take(rig.automate(Id::K, "16")).len(), 8);
}

#[test]
fn takes_of_selected_bars_differ_only_there_and_so_does_reroll() {
    for example in ["hook", "bass", "pads", "drums"] {
        let mut rig = with(example);
        let before = bars(&rig);
        select(&mut rig, 2, 3);
        assert!(rig.draws("Bars 3–4"));
        let mut takes = each_take(&mut rig);
        assert!(takes.len() >= 6, "{example}: {}", takes.len());
        let last = rig.notes();
        takes.push(bars(rig.click("Reroll").wait(0.1)));
        assert_ne!(rig.notes(), last, "{example}");
        assert!(
            takes.iter().all(|it| differing(it, &before).iter().all(|bar| (2..4).contains(bar))),
            "{example}"
        );
        assert_eq!([Id::Variation, Id::Input].map(|it| rig.shown(it)), ["1", "While Playing"]);
        assert_eq!(rig.duplicate().notes(), rig.notes());
        assert_ne!(rig.click("Takes of all of it").click("Take 2").settings().variation, 1);
    }
}

#[test]
fn more_like_this_offers_takes_that_differ_from_it_in_a_bar_or_two() {
    for example in ["hook", "bass", "pads", "drums"] {
        let mut rig = with(example);
        let own = bars(rig.click("Take 4"));
        let near = each_take(rig.click("More like this"));
        assert_eq!((near.len(), &near[0]), (8, &own), "{example}");
        assert!(near.iter().all(|it| differing(it, &own).len() <= 2), "{example}");
        let others = BTreeSet::from_iter(near.iter().flat_map(|it| differing(it, &own)));
        assert!(others.len() >= 3, "{example}: {others:?}");
    }
}

#[test]
fn a_bar_of_another_take_comes_into_the_phrase_and_stays() {
    let mut rig = Rig::seeded();
    let takes = each_take(&mut rig);
    let (own, other) = (bars(rig.click("Take 1")), &takes[4]);
    let bar = differing(&own, other)[0];
    let comped = bars(rig.right_click("Take 5").click(&format!("Take bar {}", bar + 1)));
    assert_eq!((&comped[bar], differing(&comped, &own)), (&other[bar], vec![bar]));
    assert_eq!(bars(rig.click("Reroll"))[bar], other[bar]);
    assert_eq!(bars(rig.click("Undo").click("Undo")), own);
}

#[test]
fn takes_of_a_section_leave_the_rest_of_the_song() {
    let mut rig = Rig::new();
    rig.play(0..65, &hooks(4));
    rig.stop();
    rig.click("Type chords").enter("[Verse] Am F C G x2 [Chorus] Am F C G x2");
    let song =
        |rig: &mut Rig| notes_of(&rig.drag("Drag MIDI", vec2(0.0, -90.0)).dragged_files()[0]);
    let before = song(&mut rig);
    let after =
        song(rig.click("Song").click("Section 2").click("Takes of the section").click("Take 3"));
    let verse = before.partition_point(|it| it.start < Ticks::WHOLE * 8 - Ticks::QUARTER);
    assert_eq!(before[..verse], after[..verse]);
    assert_ne!(before, after);
    let file = &rig.drag("Take 3", vec2(0.0, -90.0)).dragged_files()[0];
    assert!(file.ends_with("Melody take C from bar 9, A Minor.mid"), "{file:?}");
}

#[test]
fn a_take_is_dragged_without_being_played_and_several_go_on_a_track_each() {
    let mut rig = Rig::seeded();
    let drag =
        |rig: &mut Rig, name: &str| rig.drag(name, vec2(0.0, -90.0)).dragged_files().remove(0);
    let alone = ["Take 2", "Take 5"].map(|it| notes_of(&drag(&mut rig, it)));
    assert_eq!(rig.settings().variation, 1);
    assert_eq!(notes_of(&drag(rig.click("Take 5"), "Drag MIDI")), alone[1]);

    for name in ["Take 2", "Take 5"] {
        let (pos, modifiers) = (rig.place(name).center(), egui::Modifiers::SHIFT);
        rig.harness.hover_at(pos);
        for pressed in [true, false] {
            let button = PointerButton::Primary;
            rig.harness.event_modifiers(
                egui::Event::PointerButton { pos, button, pressed, modifiers },
                modifiers,
            );
        }
        rig.settle();
    }
    let (dragged, exported) = (drag(&mut rig, "Take 2"), rig.home.path().join("two.mid"));
    rig.click("Export").click("2 takes, a track for each").answer(Answer::Chosen(exported.clone()));
    assert!(dragged.ends_with("Melody in 2 takes.mid"), "{dragged:?}");
    for file in [dragged, exported] {
        let tracks =
            MidiFile::open(&file).unwrap().tracks.into_iter().filter(|it| !it.notes.is_empty());
        let (names, notes): (Vec<_>, Vec<_>) = tracks.map(|it| (it.name, it.notes)).unzip();
        assert_eq!(notes, alone);
        assert!(names[0].starts_with("Melody take ") && names[0] != names[1], "{names:?}");
    }
}

#[test]
fn an_audition_is_shown_playing_on_where_the_track_rests() {
    let mut rig = Rig::new();
    rig.play(0..64, &hooks(1));
    rig.stop();
    rig.click("Take 2");
    (0..22).for_each(|_| _ = rig.stop());
    rig.assert_says("Auditioning bar 6 of 8");
}

#[test]
fn a_guest_that_comes_leaves_the_takes_in_view() {
    let mut rig = Rig::seeded();
    assert!(rig.click("Add a guest").click("Waltz").has("Take 8") && rig.has("Blend"));
    assert!(rig.click("Guest 1").has("Remove the guest") && !rig.has("Take 8"));
}

#[test]
fn takes_are_still_dealt_after_the_song_view_is_left_while_it_is_being_grown() {
    let mut rig = Rig::seeded();
    let tab = rig.click("Song").place("Phrase").center();
    rig.press(tab, PointerButton::Primary, true);
    let (button, modifiers) = (PointerButton::Primary, egui::Modifiers::NONE);
    rig.harness.state_mut().settings.variation = 500;
    rig.harness.step();
    rig.harness.event(egui::Event::PointerButton { pos: tab, button, pressed: false, modifiers });
    assert!(rig.settle().has("Phrase notes"));
    assert!(rig.draws("500") && rig.click("Take 1").settings().variation > 490);
}
