//! How to route Budwood in each DAW, which Input suits which way of working, what Fit does, and how
//! to vary a phrase.

use egui::{Align2, Color32, Rect, Ui};

use crate::editor::icons::Icon;
use crate::editor::look::{BODY, Cut, LARGE, QUIET, SMALL, TEXT};
use crate::editor::widgets::{Button, label, room, write};

const ROUTING: [(&str, &str); 5] = [
    ("Ardour, Bitwig, Reaper", "Put Budwood before the synth on the same track."),
    (
        "Live",
        "Put the synth on a second track. Set its MIDI From to this track, then to Budwood, and its Monitor to In.",
    ),
    (
        "Cubase, Studio One",
        "Put the synth on a second track whose input is Budwood, and turn its monitoring on.",
    ),
    (
        "FL Studio",
        "Give Budwood's output port and the synth's input port the same number. Burn MIDI bounces the notes.",
    ),
    ("Logic", "It loads Audio Units only, so it cannot load Budwood."),
];

const INPUTS: [(&str, &str); 5] = [
    (
        "Latch",
        "For a clip no longer than Seed Length, alone or looping. The phrase goes on after the clip ends.",
    ),
    ("While Playing", "For launching and stopping clips. The phrase rests when the clip does."),
    (
        "Follow",
        "For a long melody: after one pass it is varied in place. It needs an arrangement, as a clip launcher never returns to a position.",
    ),
    (
        "Hold",
        "For a phrase played live, or to keep a seed after its clip is gone. Later notes are ignored.",
    ),
    ("Keys", "For performing. A held key plays the phrase from its start, moved to that key."),
];

const CHORDS: [(&str, &str); 5] = [
    (
        "The chord lane",
        "It is over the phrase. Click a chord to pick another, or drag a change. Dim ones are guesses.",
    ),
    (
        "Giving chords",
        "In Fit's menu: type Am F C G, load a clip, or play them on a channel or below a split.",
    ),
    ("Fit: Added Notes", "Your notes stay, and what Budwood adds fits the chords."),
    ("Fit: Nearest", "Your notes move to the chords too, by the least. For pads and comping."),
    ("Fit: Root", "Your notes move with the root, so one bar of bass follows a whole song."),
];

const VARYING: [(&str, &str); 5] = [
    ("Mix", "Several rules at once, a fader for each. Draw a figure of your own beside them."),
    ("Guests", "Add another line beside Seed, and Blend turns one into the other."),
    (
        "Shape and Fills",
        "Shape says which bars grow: pick one, or draw in its lane. Fills end every few bars.",
    ),
    (
        "By hand",
        "Click a note to graft a rule on it, or a graft to remove it. A dot marks each edit.",
    ),
    (
        "Locks and dice",
        "A bar's lock keeps it while the rest changes, and its die rerolls it alone.",
    ),
];

pub(super) fn show(ui: &mut Ui, accent: Color32) {
    let mut page = room(ui, 900.0, 460.0);
    let mut top = page.cut_top(34.0, 14.0);
    let close = top.cut_right(24.0, 40.0).with_max_y(top.top() + 24.0);
    if Button::symbol("Close", Icon::Close).flat().show(ui, close).clicked() {
        ui.close();
    }
    let summary = "Budwood makes notes, not sound. It takes a few bars from its track as a seed and grows them into a phrase. Preview plays the phrase on a music box until you route it to a synth.";
    label(ui, top, Align2::LEFT_TOP, summary, BODY, TEXT);
    let tried = "Only Ardour has been tried. The other steps come from manuals and forums.";
    write(ui.painter(), page.cut_bottom(14.0, 6.0), Align2::LEFT_BOTTOM, tried, SMALL, QUIET);
    let lists = [
        ("Reaching a synth", ROUTING),
        ("Choosing an Input", INPUTS),
        ("Following the chords", CHORDS),
        ("Making it yours", VARYING),
    ];
    for (column, (title, entries)) in page.columns(lists.len(), 24.0).zip(lists) {
        list(ui, column, title, &entries, accent);
    }
}

fn list(ui: &Ui, mut rect: Rect, title: &str, entries: &[(&str, &str)], accent: Color32) {
    write(ui.painter(), rect.cut_top(20.0, 10.0), Align2::LEFT_TOP, title, LARGE, TEXT);
    for (name, advice) in entries {
        label(ui, rect.cut_top(16.0, 2.0), Align2::LEFT_TOP, name, BODY, accent);
        let words = write(ui.painter(), rect, Align2::LEFT_TOP, advice, BODY - 0.5, QUIET);
        rect.min.y = words.bottom() + 10.0;
    }
}
