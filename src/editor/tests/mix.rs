//! Mix, its figures, and the controls of each rule.

use egui::{PointerButton, Pos2, vec2};

use super::rig::Rig;
use crate::phrase::Kind;
use crate::settings::Id;

impl Rig {
    fn figures(&self) -> Vec<String> {
        self.studio().figures().iter().map(ToString::to_string).collect()
    }

    /// The small roll has six steps, and three degrees either side of 0.
    fn figure_cell(&self, step: u8, degree: i8) -> Pos2 {
        let roll = self.place("Figure notes");
        let cell = roll.size() / vec2(6.0, 7.0);
        roll.left_center() + vec2(f32::from(step) + 0.5, -f32::from(degree)) * cell
    }

    fn dot(&mut self, step: u8, degree: i8, button: PointerButton) -> &mut Self {
        self.click_at(self.figure_cell(step, degree), button, 1)
    }

    fn type_figure(&mut self, text: &str) -> &mut Self {
        self.click("Edit the figure").click("Figure degrees").enter(text).click("Edit the figure")
    }
}

#[test]
fn the_mix_tab_grows_with_several_rules_and_a_fader_takes_one_out() {
    let mut rig = Rig::seeded();
    rig.click("Mix");
    assert!(rig.has_notes_of(Kind::Steps) && rig.has_notes_of(Kind::Timing));
    assert!(rig.has("Steps colour") && rig.has("Timing colour"));
    assert_eq!(rig.drag("Mix Steps", vec2(0.0, 80.0)).settings().mix_steps, 0);
    assert!(!rig.has_notes_of(Kind::Steps) && !rig.has("Steps colour"));
    assert!(rig.click("Undo").has_notes_of(Kind::Steps));
    assert!(!rig.click("Harmony").settings().mix);
}

#[test]
fn the_mix_tab_works_from_custom_and_from_paper_growth() {
    let mut rig = Rig::seeded();
    assert!(rig.click("More").click("Custom").click("More").click("Mix").settings().is_mixed());
    assert!(rig.automate(Id::Growth, "Paper").click("Mix").settings().is_mixed());
}

#[test]
fn a_rules_own_controls_are_reached_without_leaving_the_mix() {
    let mut rig = Rig::seeded();
    rig.click("Mix").click("Arpeggio controls").click("Order").click("Down");
    rig.click("Back to the mix").click("Rhythm controls").click("Pad 2").click("Mix");
    assert_eq!([Id::Mix, Id::Order, Id::Rhythm].map(|id| rig.shown(id)), ["On", "Down", "x..x."]);
    assert!(rig.has("Mix Steps"));
}

#[test]
fn four_clicks_draw_a_figure_which_gets_a_weight_is_played_and_is_saved() {
    let mut rig = Rig::seeded();
    rig.click("Mix").automate(Id::MixFigure, "0");
    for (step, degree) in [(0, 0), (1, 1), (2, 0), (3, -1)] {
        rig.dot(step, degree, PointerButton::Primary);
    }
    assert_eq!(rig.figures(), ["0 1 0 -1"]);
    assert!(rig.settings().mix_figure > 0 && rig.has_notes_of(Kind::Figure));
    let notes = rig.notes();
    assert_eq!(rig.reopened().notes(), notes);
}

#[test]
fn a_drag_draws_a_figure_in_one_step_and_a_right_click_stacks_notes() {
    let mut rig = Rig::seeded();
    let (from, to) = (rig.click("Mix").figure_cell(0, 1), rig.figure_cell(3, 1));
    assert_eq!(rig.drag_from(from, to - from).figures(), ["1 1 1 1"]);
    assert_eq!(rig.dot(1, 1, PointerButton::Primary).figures(), ["1 . 1 1"]);
    assert_eq!(rig.dot(2, 3, PointerButton::Secondary).figures(), ["1 . 3 1 + 1 . 1 1"]);
    assert_eq!(rig.click("Undo").click("Undo").click("Undo").figures(), [""; 0]);
    assert!(rig.settings().mix);
}

#[test]
fn up_to_four_figures_are_typed_and_removed_and_a_wrong_one_changes_nothing() {
    let mut rig = Rig::seeded();
    rig.click("Mix");
    for text in ["0 1", "0 2", "0 3", "0 4"] {
        rig.click("Add a figure").type_figure(text);
    }
    assert!(!rig.has("Add a figure"));
    for (text, words) in [("0 99", "limit of ±14"), (". .", "no notes"), ("0 x", "found 'x'")] {
        rig.type_figure(text).assert_says(words);
    }
    rig.click("Dismiss").click("Figure 2").click("Edit the figure").click("Remove the figure");
    assert_eq!(rig.figures(), ["0 1", "0 3", "0 4"]);
}

#[test]
fn custom_opens_on_the_example_even_after_a_preset_of_the_first_kind() {
    let mut rig = Rig::seeded();
    rig.automate(Id::CustomGrowth, "Paper")
        .click("More")
        .click("Custom")
        .click("More")
        .assert_says("turns.bmb");
    assert!(rig.has_notes_of(Kind::Custom));
}
