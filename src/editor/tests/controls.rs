//! Knobs, pads, pickers and the keyboard.

use egui::{PointerButton, Rect, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::rig::Rig;
use crate::editor::{Gesture, Request, SMALLEST};
use crate::settings::{Id, PARAMETERS, Settings};

const SYSTEMS: [&str; 6] = ["Player", "Stretch", "Rhythm", "Harmony", "Arpeggio", "Mix"];
const PAGES: [&str; 8] =
    ["Growing", "Form", "Seed", "Chords", "Pitch", "Feel", "Output", "Playback"];

#[test]
fn every_parameter_can_be_changed_by_mouse_alone() {
    let mut rig = Rig::seeded();
    rig.click("Part")
        .click("Bass")
        .click("Stretch")
        .click("Stretch by 5")
        .click("Rhythm")
        .click("Pad 3")
        .click("Harmony")
        .click("Raise Voices");
    (1..=6).for_each(|voice| _ = rig.click(&format!("Raise Chord {voice}")));
    rig.click("Arpeggio").click("Order").click("Up Down").click("Raise Octaves").click("Ring");
    rig.click("Rate").click("1/8T");
    rig.click("More").click("Custom").click("More").click("Paper").click("Rhythm").click("Mix");
    Id::WEIGHTS.iter().for_each(|id| _ = rig.drag(id.parameter().name, vec2(0.0, -20.0)));
    rig.click("Length").click("Natural").click("Shape").click("Arch");
    rig.click("Fills").click("8 bars");
    rig.click("Mode").click("Full").click("Reroll").drag("Amount", vec2(0.0, 30.0));
    rig.click("Key").click("Eb").click("Dorian").click("Key").click("Preview").click("On");
    // Preview Chords has an Off too, under this one.
    let off = rig.harness.get_all_by_label("Off").next().unwrap().rect().center();
    rig.click_at(off, PointerButton::Primary, 1);
    rig.by_the_seed()
        .click("Seed Length")
        .click("2 bars")
        .by_the_seed()
        .click("Input")
        .click("Keys")
        .click("More");
    for (page, menus, knobs, switches) in [
        (
            "Growing",
            &[("Growth", "Paper"), ("Align", "Section"), ("Drum", "Snare")][..],
            &["Ornament", "Spread"][..],
            &[][..],
        ),
        (
            "Form",
            &[("Ending", "Resolve"), ("Fill Length", "2 beats")],
            &["Thin", "Dynamics"],
            &["Arrange"],
        ),
        ("Seed", &[("Step", "1/16")], &["Blend", "Quantize", "Intervals", "Rests"], &["Mirror"]),
        ("Chords", &[("Fit", "Nearest"), ("Chords From", "Channel 3")], &["Split"], &[]),
        ("Pitch", &[], &["Transpose", "Octave", "Low Note", "High Note"], &[]),
        ("Feel", &[], &["Gate", "Swing", "Velocity"], &[]),
        (
            "Output",
            &[
                ("Channels", "Per Voice"),
                ("Channel", "16"),
                ("Solo Voice", "2"),
                ("Route", "By Kind"),
            ],
            &[],
            &[],
        ),
        (
            "Playback",
            &[("Evolve", "4 phrases"), ("Apply", "Bar"), ("Thru", "On"), ("Clock", "Free")],
            &[],
            &["Mute", "Bypass"],
        ),
    ] {
        rig.click(page);
        menus.iter().for_each(|(menu, value)| _ = rig.click(menu).click(value));
        knobs.iter().for_each(|knob| _ = rig.drag(knob, vec2(0.0, -50.0)));
        switches.iter().for_each(|switch| _ = rig.click(switch));
    }
    let unmoved = PARAMETERS.iter().filter(|it| it.get(&rig.settings()) == it.default());
    assert_eq!(Vec::from_iter(unmoved.map(|it| it.name)), [""; 0]);
}

#[test]
fn the_systems_tabs_stay_while_more_is_open() {
    let mut rig = Rig::seeded();
    assert_eq!(rig.click("More").click("Harmony").shown(Id::System), "Harmonizator");
}

#[test]
fn a_drag_is_one_gesture_for_the_host_and_a_double_click_resets() {
    let mut rig = Rig::seeded();
    let requests = rig.drag("Amount", vec2(0.0, -200.0)).take_requests();
    let k = |gesture| Request::Parameter(Id::K, gesture);
    let [first, moves @ .., last] = &requests[..] else { panic!("{requests:?}") };
    assert_eq!(
        (first, moves.last(), last),
        (&k(Gesture::Begin), Some(&k(Gesture::Set(128))), &k(Gesture::End))
    );
    assert!(
        moves.len() > 3
            && moves.iter().all(|it| matches!(it, Request::Parameter(Id::K, Gesture::Set(_))))
    );

    assert!(
        rig.drag("Amount", vec2(0.0, 110.0)).settings().k < 32,
        "half the knob is the lowest quarter"
    );
    rig.click("Mode").click("Colored").double_click("Amount").double_click("Mode");
    assert_eq!(rig.settings(), Settings::default());
}

#[test]
fn a_value_can_be_typed_and_a_wrong_one_is_explained() {
    let mut rig = Rig::seeded();
    for text in ["742", "many"] {
        rig.click_at(rig.place("Variation").center(), PointerButton::Secondary, 1).enter(text);
        assert_eq!(rig.shown(Id::Variation), "742");
    }
    rig.assert_says("Variation takes 1 to 999, not 'many'");
}

#[test]
fn quick_clicks_add_up_and_automation_wins() {
    let mut rig = Rig::seeded();
    rig.click_at(rig.place("Raise Variation").center(), PointerButton::Primary, 3);
    assert_eq!(rig.shown(Id::Variation), "4");
    rig.automate(Id::Variation, "1").click("Raise Variation");
    assert_eq!(
        rig.take_requests().into_iter().nth_back(1),
        Some(Request::Parameter(Id::Variation, Gesture::Set(2)))
    );
}

#[test]
fn pads_write_the_rhythm_and_pickers_name_rhythms_and_chords() {
    let mut rig = Rig::seeded();
    assert_eq!(rig.click("Rhythm").click("Pad 2").click("Pad 8").shown(Id::Rhythm), "x..x...x");
    assert_eq!(rig.click("Shorter").click("Longer").shown(Id::Rhythm), "x..x....");
    assert_eq!(rig.click("Rhythms").click("Remove the note").shown(Id::Rhythm), "none");
    rig.click("Harmony").click("Chords").click("Seventh");
    assert_eq!(rig.settings().chord().0.iter().map(|it| it.0).collect::<Vec<_>>(), [0, 2, 4, 6]);
}

#[test]
fn the_keyboard_and_typed_steps_make_a_custom_scale_on_the_root_that_is_shown() {
    let mut rig = Rig::seeded();
    rig.click("Key");
    let below_the_black_keys = rig.place("Note G").center_bottom() - vec2(0.0, 5.0);
    rig.click_at(below_the_black_keys, PointerButton::Primary, 1).click("Note Ab");
    assert_eq!([Id::Root, Id::Scale].map(|id| rig.shown(id)), ["A", "Custom"]);
    assert_eq!(rig.shared.document().material().custom_scale.to_string(), "2 1 2 2 1 3 1");
    assert!(rig.notes().iter().all(|note| note.key % 12 != 7));

    rig.click("Steps").enter("3, 3, 2, 3, 3, 3, 2");
    assert!(rig.notes().iter().any(|note| note.detune != 0));
    rig.click("Steps").enter("2 0").assert_says("positive whole steps");
}

#[test]
fn a_tooltip_explains_a_control_and_says_why_a_dimmed_one_has_no_effect() {
    let mut rig = Rig::seeded();
    let place = rig.click("More").click("Growth").click("Paper").place("Spread").center();
    rig.point_at(place).assert_says(Id::Spread.parameter().help);
    rig.assert_says("it needs Guided growth");
}

#[test]
fn pointing_at_a_graft_names_its_rule_and_lights_its_notes() {
    let mut rig = Rig::seeded().plain();
    rig.automate(Id::Ornament, "100").automate(Id::K, "128");
    let bright = |rig: &Rig| {
        let is_bright = |shape: &egui::Shape| matches!(shape, egui::Shape::Rect(it) if it.fill.intensity() > 0.5);
        rig.harness.output().shapes.iter().filter(|it| is_bright(&it.shape)).count()
    };
    let (all, lanes) = (bright(&rig), rig.place("Grafts"));
    rig.point_at(lanes.left_top() + vec2(8.0, 5.0)).assert_says("an arpeggio (rule c3)");
    assert!(bright(&rig) < all / 2);
}

#[test]
fn in_the_smallest_window_no_control_is_outside_it_or_over_another() {
    let mut rig = Rig::seeded();
    rig.harness.set_size(SMALLEST);
    (0..8).for_each(|_| _ = rig.click("Keep").click("Raise Variation"));
    rig.automate(Id::Length, "64").click("Lock bar 64").click("Dismiss");
    assert!(rig.has("Shape lane") && rig.place("Phrase notes").height() >= 80.0);
    (0..3).for_each(|_| _ = rig.click("Add a guest").click("Waltz"));
    let views = SYSTEMS.into_iter().chain(["Arpeggio controls", "More"]).chain(PAGES);
    for view in views.chain([
        "Custom",
        "More",
        "Show the takes",
        "More like this",
        "Show the seed",
        "Edit",
        "Zoom in on the phrase",
    ]) {
        let buttons = rig.click(view).harness.query_all_by_role(Role::Button);
        let buttons: Vec<_> =
            buttons.map(|it| (it.accesskit_node().label(), it.rect().shrink(1.0))).collect();
        for (index, (name, place)) in buttons.iter().enumerate() {
            assert!(
                Rect::from_min_size((0.0, 0.0).into(), SMALLEST).contains_rect(*place),
                "{name:?}"
            );
            let under = buttons[..index].iter().find(|(_, other)| other.intersects(*place));
            assert_eq!(under, None, "under {name:?} in {view}");
        }
    }
}

#[test]
fn the_scale_and_the_rhythm_pads_take_typed_text() {
    let mut rig = Rig::seeded();
    assert_eq!(rig.right_click("Key").enter("dorian").shown(Id::Scale), "Dorian");
    assert_eq!(rig.click("Rhythm").right_click("Pad 1").enter("x..x").shown(Id::Rhythm), "x..x");
}

#[test]
fn route_and_channels_say_why_they_change_nothing() {
    let mut rig = Rig::seeded();
    let dimmed =
        |rig: &Rig| [Id::Route, Id::Channels].map(|it| rig.studio().why_inactive(it).is_some());
    assert_eq!(dimmed(rig.click("More").click("Output")), [false, false]);
    assert_eq!(dimmed(rig.click("Channels").click("Per Voice")), [true, false]);
    rig.point_at(rig.place("Route").center()).assert_says("Auto needs Channel 1");
    assert_eq!(dimmed(rig.click("Route").click("By Kind")), [false, true]);
    rig.point_at(rig.place("Channels").center()).assert_says("Route is By Kind");
}
