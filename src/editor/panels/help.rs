//! The help: Budwood's ideas, the chords, the inputs, and how to route it in each DAW.

use egui::{Align2, Color32, Rect, Ui};

use crate::editor::icons::Icon;
use crate::editor::look::{BODY, CHOSEN, Cut, QUIET, ROW, TEXT};
use crate::editor::widgets::{Button, label, room, segments, write};

struct Page {
    title: &'static str,
    summary: &'static str,
    /// Each term, and what it means. They go across, three to a row.
    entries: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
const PAGES: [Page; 5] = [
    Page {
        title: "The idea",
        summary: "Press play, give the chords, click the take that you like, and drag it onto a track.",
        entries: &[
            ("Seed", "What Budwood has heard on the track, or what you load or draw. Its notes are grey."),
            ("Phrase", "What grows from the seed, in the large roll. It plays in time with the song, and repeats."),
            ("Graft", "One change to one note, in its rule's colour. An outline is a note that was left out or moved."),
            ("Takes", "Click one, or press Left or Right. Right-click to take one of its bars, and Shift-click to drag several."),
            ("Amount", "How many grafts there are. Raising it keeps those that you have. Past the mark on its arc, nothing more fits."),
            ("Reroll", "Eight other takes. More like this gives near ones, and a drag over some bars gives takes of those alone."),
            ("Mode", "Partial changes one note at a time, and Full several. Colored makes the same change in each repeat, like a motif."),
            ("Locks and Keep", "A bar's lock keeps it while the rest changes, and its die rerolls it alone. Keep saves the phrase as a favourite."),
            ("Echo", "A graft that plays a piece of the seed again, starting from another note. Its notes are blue."),
        ],
    },
    Page {
        title: "Chords",
        summary: "New notes fit the chords in the lane over the phrase. Fit says whether your own notes move to them too.",
        entries: &[
            ("The chord lane", "Click a chord to pick another, or drag a change. Dim chords are guesses from the melody."),
            ("Giving chords", "Click the pencil at the top and type Am F C G, or drop a MIDI clip of chords on the phrase."),
            ("Playing chords", "In Fit's menu, choose the channel that they come on, or play them below a split."),
            ("One chart", "Type the song's chords once, with Verse: and Chorus: before them. Other tracks join it with a click."),
            ("Suggest chords", "Six progressions for a bare melody. A click plays one, and another takes it."),
            ("Fit: Added Notes", "A melody stays, and what Budwood adds fits the chords. A bar of bass or keys that clashes moves to them."),
            ("Fit: Nearest", "Your notes move to the chords too, by the least. For pads and comping."),
            ("Fit: Root", "Your notes move with the root, so one bar of bass follows a whole song."),
        ],
    },
    Page {
        title: "Going further",
        summary: "Point at any control to read what it does. A dimmed one has no effect just now, and says why.",
        entries: &[
            ("Song", "Shows the whole part. Arrange makes each return bolder, and a click on a section says how it is played."),
            ("Mix", "A fader for each rule. Steps adds passing notes, Pitch takes another note, and Timing moves one. Draw a figure beside them."),
            ("Shape and Fills", "Shape says which bars grow and how the phrase ends: pick one, or draw in its lane. Fills lead into every few bars."),
            ("Guests", "Add another line beside Seed, and Blend turns one into the other."),
            ("By hand", "Click a note to graft a rule on it, or a graft to remove it. A dot marks each edit."),
            ("Editing the seed", "Under Seed, Edit opens it in a larger roll, to draw, select and move notes and set their velocity."),
            ("Last take", "Drag MIDI gives the phrase as it is shown. Last take gives what has just been played, with your automation."),
            ("Length", "How many bars the phrase has before it repeats. Each repeat of the seed in it is varied anew."),
            ("Any control", "Right-click to type a value, and double-click to reset it. Tab, Enter and the arrows work it too, until Escape."),
        ],
    },
    Page {
        title: "Input",
        summary: "Input, under Seed, says how the notes on the track become the seed. The menu beside it says how many new bars make one.",
        entries: &[
            ("While Playing", "Varies the track in place, be it a loop or a whole part. New music passes once as written. It rests when the track does."),
            ("Latch", "The same, but the last phrase plays on when the track rests."),
            ("Follow", "Varies the track in fixed windows from the song's start, after one pass."),
            ("Hold", "For a phrase played live, or to keep a seed after its clip is gone. Later notes are ignored."),
            ("Keys", "For performing. A held key plays the phrase from its start, moved to that key."),
            ("Forget", "Drops the seed, so that Budwood listens for another."),
        ],
    },
    Page {
        title: "Reaching a synth",
        summary: "Budwood makes notes, not sound. Preview plays them on a plain synth until you route them. Of these hosts only Ardour has been tried.",
        entries: &[
            ("Ardour, Bitwig, Reaper", "Put Budwood before the synth on the same track."),
            ("Live", "Put the synth on a second track. Set its MIDI From to this track, then to Budwood, and its Monitor to In."),
            ("Cubase, Studio One", "Put the synth on a second track whose input is Budwood, and turn its monitoring on."),
            ("FL Studio", "Give Budwood's output port and the synth's input port the same number. Burn MIDI bounces the notes."),
            ("Logic", "It loads Audio Units only, so it cannot load Budwood."),
            ("With no routing", "Drag MIDI onto the synth's track makes a clip of the phrase."),
        ],
    },
];

const COLUMNS: usize = 3;

pub(super) fn show(ui: &mut Ui, page: &mut usize, accent: Color32) {
    let mut rect = room(ui, 820.0, 340.0);
    let mut top = rect.cut_top(ROW, 16.0);
    if Button::symbol("Close", Icon::Close).flat().show(ui, top.cut_right(ROW, 16.0)).clicked() {
        ui.close();
    }
    let tabs = segments(ui, top, &PAGES.map(|page| page.title), *page, CHOSEN);
    *page = tabs.iter().position(|tab| tab.clicked()).unwrap_or(*page);

    let Page { summary, entries, .. } = PAGES[*page];
    label(ui, rect.cut_top(18.0, 16.0), Align2::LEFT_TOP, summary, BODY, TEXT);
    for row in entries.chunks(COLUMNS) {
        for (place, (term, meaning)) in rect.cut_top(86.0, 2.0).columns(COLUMNS, 24.0).zip(row) {
            entry(ui, place, term, meaning, accent);
        }
    }
}

fn entry(ui: &Ui, mut rect: Rect, term: &str, meaning: &str, accent: Color32) {
    label(ui, rect.cut_top(17.0, 2.0), Align2::LEFT_TOP, term, BODY + 1.0, accent);
    write(ui.painter(), rect, Align2::LEFT_TOP, meaning, BODY, QUIET);
}
