//! What a rule does, as a musician would say it. Each kind is one row of the table here.

use serde::{Deserialize, Serialize};

use crate::settings::{Id, System};

/// How the rules of a kind take their time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Manner {
    /// It brings in the seed, or a part of it.
    Line,
    /// It changes how one note sounds, and nothing is grafted on it.
    Ornament,
    /// It changes a line as its writer would, within a note's own time, and leaves its notes open.
    Edit,
    /// As `Edit`, but a program says what it does.
    Program,
    /// It takes the place of some of the seed.
    Splice,
    /// A player rewrites a few notes, knowing those around them.
    Move,
    /// It is laid over the finished notes.
    Overlay,
}

struct Row {
    name: &'static str,
    key: &'static str,
    manner: Manner,
    weight: Option<Id>,
    colour: u32,
    meaning: &'static str,
}

macro_rules! kinds {
    ($($kind:ident: $key:literal, $manner:ident, $weight:expr, $colour:literal, $meaning:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub(crate) enum Kind {
            $(#[serde(rename = $key)] $kind,)*
        }

        const ROWS: &[(Kind, Row)] = &[$((Kind::$kind, Row {
            name: stringify!($kind),
            key: $key,
            manner: Manner::$manner,
            weight: $weight,
            colour: $colour,
            meaning: $meaning,
        }),)*];
    };
}

// The name in files, the manner, the weight in a mix, the colour, and what the window says of it.
// A mix draws the rows in this order, so a new one goes last. It also shows all the colours at
// once, so they differ in lightness or from blue to yellow too: nobody need tell red from green.
kinds! {
    Seed: "seed", Line, None, 0xc3cad6, "The seed, as it was played";
    Echo: "echo", Line, None, 0x4a9dff, "The seed, grafted on one of its own notes";
    Hold: "hold", Ornament, Some(Id::MixHold), 0xe6ff6e, "A note that is held for longer";
    Rhythm: "rhythm", Ornament, Some(Id::MixRhythm), 0xfb9607, "A note that is repeated in the rhythm";
    Harmony: "harmony", Ornament, Some(Id::MixHarmony), 0xeb6448, "A note that is turned into a chord";
    Arpeggio: "arpeggio", Ornament, Some(Id::MixArpeggio), 0xf7d154, "A note that is turned into an arpeggio";
    Custom: "custom", Program, None, 0xffe0b2, "A rule of the program";
    Steps: "steps", Edit, Some(Id::MixSteps), 0x00c991, "Notes that lead by step to the next";
    Pitch: "pitch", Edit, Some(Id::MixPitch), 0xb26b94, "Another note in the same rhythm";
    Timing: "timing", Edit, Some(Id::MixTiming), 0x9862cc, "A note that is pushed, delayed, split or tied";
    Figure: "figure", Ornament, Some(Id::MixFigure), 0xffe0b2, "One of your figures";
    Guest: "guest", Splice, None, 0x59aeca, "A part of a guest";
    Fill: "fill", Overlay, None, 0xffffff, "A fill that leads to the next bar";
    Ending: "ending", Overlay, None, 0xffffff, "The root that the phrase ends on";
    Follow: "follow", Splice, None, 0xa49fc9, "The seed, moved to a chord that it clashed with";
    Answer: "answer", Move, None, 0xff4f4f, "A figure from another place in the seed";
    Contour: "contour", Move, None, 0xff8fbf, "Another way between the same two notes";
    Breath: "breath", Move, None, 0xaf7f5f, "A long note that is held longer, or let go sooner";
    Push: "push", Move, None, 0x0f9f4f, "A chord or a root that comes early, or on time again";
    Space: "space", Move, None, 0x0fffaf, "A note that is left out, or tied over";
    Restrike: "restrike", Move, None, 0x9f6f8f, "A note or a chord that is struck again, or at another time";
    Octave: "octave", Move, None, 0x8fbf0f, "A leap to the octave or the fifth, or back to the root";
    Approach: "approach", Move, None, 0xff9f7f, "Notes that walk to the next root";
    Ghost: "ghost", Move, None, 0xff6fbf, "A soft stroke or a dead note between the beats";
    Voicing: "voicing", Move, None, 0xff8f3f, "Another inversion or top note";
    Suspension: "suspension", Move, None, 0xff1fbf, "A second or a fourth that resolves to the third";
    Kick: "kick", Move, None, 0x6f8f4f, "A kick that is moved, added or left out";
    Hats: "hats", Move, None, 0xaf2fff, "A hi-hat that is opened, doubled or left out";
    Turnaround: "turnaround", Move, None, 0x7fffaf, "A few strokes that turn the phrase round";
    Build: "build", Overlay, None, 0xffffff, "A roll, a drive or a climb that leads to the drop";
}

impl Kind {
    fn row(self) -> &'static Row {
        &ROWS[self as usize].1
    }

    /// Those that a mix draws from, each with the parameter that says how often.
    pub fn mixed() -> impl Iterator<Item = (Self, Id)> {
        ROWS.iter().filter_map(|(kind, row)| Some((*kind, row.weight?)))
    }

    /// On screen, where Hold is an Input.
    pub fn name(self) -> &'static str {
        if self == Self::Hold { "Stretch" } else { self.row().name }
    }

    /// Its name in files.
    pub fn key(self) -> &'static str {
        self.row().key
    }

    /// As 0xRRGGBB.
    pub fn colour(self) -> u32 {
        self.row().colour
    }

    pub fn meaning(self) -> &'static str {
        self.row().meaning
    }

    /// Whether it changes one note, where the others bring in a part of a line.
    pub fn is_ornament(self) -> bool {
        matches!(self.row().manner, Manner::Ornament | Manner::Edit | Manner::Program)
    }

    pub fn is_an_edit(self) -> bool {
        self.row().manner == Manner::Edit
    }

    pub fn is_a_move(self) -> bool {
        self.row().manner == Manner::Move
    }

    /// Whether it moves no other note, whatever Align is.
    pub fn keeps_to_its_time(self) -> bool {
        matches!(self.row().manner, Manner::Edit | Manner::Program | Manner::Splice | Manner::Move)
    }
}

impl System {
    /// The kind of its ornament.
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Temporizator => Kind::Hold,
            Self::Rhythmic => Kind::Rhythm,
            Self::Harmonizator => Kind::Harmony,
            Self::Arpeggiator => Kind::Arpeggio,
            Self::Custom => Kind::Custom,
        }
    }
}
