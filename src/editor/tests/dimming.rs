//! A control is dimmed when it has no effect, and only then.

use super::rig::Rig;
use crate::phrase::{Note, grow};
use crate::settings::{Id, PARAMETERS, Role, Settings};

impl Rig {
    fn why_dimmed(&self, id: Id) -> Option<&'static str> {
        self.studio().why_inactive(id)
    }

    /// Voices are no part of what is heard.
    fn heard_with(&self, settings: Settings) -> Vec<Note> {
        let mut notes = grow(&self.shared.document().recipe(settings)).notes();
        notes.iter_mut().for_each(|note| (note.voice, note.rule) = Default::default());
        notes.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.key.cmp(&b.key)));
        notes
    }
}

fn with_example(name: &str) -> Rig {
    let mut rig = Rig::new();
    rig.by_the_seed().click("Load").click(name);
    rig
}

/// Evolve acts on later phrases, the key also says what the seed's editor snaps to, and Mix has no
/// control besides the systems' tabs.
const NOT_TRIED: [Id; 4] = [Id::Evolve, Id::Root, Id::Scale, Id::Mix];

fn check_every_control(example: &str, cases: &[(Id, &str)]) {
    let (mut rig, mut wrong) = (with_example(example), Vec::new());
    let start = rig.settings();
    for &(id, value) in cases {
        rig.harness.state_mut().settings = start;
        let settings = rig.automate(id, value).wait(1.0).settings();
        let shaping =
            PARAMETERS.iter().filter(|it| matches!(it.role, Role::Growth | Role::Voicing));
        let higher = Settings { k: if settings.k == 0 { 0 } else { 128 }, ..settings };
        let [now, at_most] = [settings, higher].map(|it| (it, rig.heard_with(it)));
        for parameter in shaping.filter(|it| !NOT_TRIED.contains(&it.id)) {
            let range = parameter.domain.range();
            let values = range.clone().step_by(range.clone().count().div_ceil(9));
            let values = [*range.end()].into_iter().chain(values);
            let acts = |(settings, notes): &(Settings, Vec<Note>)| {
                let moved = |raw| settings.with([(parameter.id, raw)]);
                values.clone().any(|raw| rig.heard_with(moved(raw)) != *notes)
            };
            let reason = rig.why_dimmed(parameter.id);
            let is_right =
                if reason.is_some() { !acts(&now) } else { acts(&now) || acts(&at_most) };
            if !is_right {
                wrong.push(format!("{} with {id:?} at {value}: {reason:?}", parameter.name));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn on_a_tune_a_control_is_dimmed_exactly_when_it_changes_no_note() {
    let cases = [(Id::Mix, "On"), (Id::System, "Custom"), (Id::Growth, "Paper"), (Id::K, "0")];
    check_every_control("Synth hook", &cases);
}

#[test]
fn on_a_beat_a_control_is_dimmed_exactly_when_it_changes_no_note() {
    check_every_control("Drum beat", &[(Id::Mix, "On"), (Id::System, "Harmonizator")]);
}

#[test]
fn an_arpeggios_degrees_are_dimmed_on_a_seed_of_chords() {
    let mut rig = with_example("Pad chords");
    let degree = rig.click("Arpeggio").wait(1.0).place("Chord 2").center();
    rig.point_at(degree).assert_says("an arpeggio plays each chord's own notes");
    assert_eq!(rig.why_dimmed(Id::Order), None);
    assert_eq!(rig.click("Harmony").wait(1.0).why_dimmed(Id::Chord2), None);
}

#[test]
fn reroll_says_why_it_would_change_nothing() {
    let mut rig = Rig::new();
    rig.point_at(rig.place("Reroll").center()).assert_says("there is no seed yet");
    rig.click("Try Synth hook").automate(Id::K, "0").wait(1.0);
    assert_eq!(rig.why_dimmed(Id::Variation), Some("Amount is 0"));
    assert_eq!(rig.automate(Id::K, "8").wait(1.0).why_dimmed(Id::Variation), None);
    (1..=8).for_each(|bar| _ = rig.click(&format!("Lock bar {bar}")));
    assert_eq!(rig.wait(1.0).why_dimmed(Id::Variation), Some("every bar is locked"));
}

#[test]
fn a_button_that_can_do_nothing_says_why() {
    let mut rig = Rig::new();
    for name in ["Keep", "Drag MIDI", "Export", "Forget", "Undo", "Lower Variation"] {
        rig.point_at(rig.place(name).center()).assert_says("It has no effect just now");
    }
}

#[test]
fn amount_tells_the_last_value_that_adds_anything() {
    for example in ["Synth hook", "Pad chords"] {
        let mut rig = with_example(example);
        let reach = rig.automate(Id::K, "2").wait(1.0).studio().reach().unwrap();
        let [before, there, most] =
            [reach - 1, reach, 128].map(|k| rig.heard_with(Settings { k, ..rig.settings() }));
        assert!(before != there && there == most, "{example}");
        let words = format!("it adds nothing past {reach}");
        rig.point_at(rig.place("Amount").center()).assert_says(&words);
    }
}
