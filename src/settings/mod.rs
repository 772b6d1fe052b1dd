//! Each parameter, declared once. The host's list, the flags, the presets' fields and the manual's
//! table all come from [`PARAMETERS`].
//!
//! Hosts store automation as a fraction of a range, so no id, range or list here can ever change.
//!
//! [`Settings`] is plain data: the audio thread copies and compares it freely.

mod assignment;
mod choices;
mod domain;
mod error;
mod parameter;
mod rhythm;

pub(crate) use assignment::{Assignment, read_assignment};
pub(crate) use choices::*;
pub(crate) use domain::{Domain, Unit};
pub(crate) use error::SettingError;
pub(crate) use parameter::{Parameter, Raw, Role};
pub(crate) use rhythm::Rhythm;

use crate::midi::{Channel, Key};
pub(crate) use crate::operad::Mode;
use crate::operad::{Degree, DegreePattern};

/// Declares the parameters. A row has the [`Id`], the field with its type and default, the key, the
/// name, the [`Role`], the [`Domain`] and the help.
macro_rules! settings {
    ($(
        $constant:ident $field:ident: $type:ty = $default:expr,
        $id:literal, $name:literal, $role:ident, $domain:expr, $help:literal;
    )*) => {
        /// A value for every parameter.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) struct Settings {
            $(#[doc = $help] pub $field: $type,)*
        }

        impl Settings {
            /// A new plugin instance, and the command with no flags.
            pub const DEFAULT: Self = Self { $($field: $default,)* };
        }

        /// Names a parameter. As a number, it is the parameter's place in [`PARAMETERS`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) enum Id {
            $($constant,)*
        }

        pub(crate) static PARAMETERS: [Parameter; [$($id),*].len()] = [$(Parameter {
            id: Id::$constant,
            key: $id,
            name: $name,
            help: $help,
            role: Role::$role,
            domain: $domain,
            read: |settings| settings.$field.raw(),
            write: |settings, raw| settings.$field = Raw::from_raw(raw),
        },)*];
    };
}

const fn number(min: i32, max: i32, unit: Unit) -> Domain {
    Domain::Number { min, max, unit }
}

const WEIGHT: Domain = number(0, 100, Unit::None);
const PERCENT: Domain = number(0, 100, Unit::Percent);
const DEGREES: Domain = number(-14, 14, Unit::Degrees);

settings! {
    System system: System = System::Arpeggiator, "system", "System", Growth, System::DOMAIN,
        "What an ornament does to a note: Stretch (the temporizator) lengthens it, Rhythm repeats it, Harmony adds voices, and Arpeggio breaks it up.";
    Mode mode: Mode = Mode::Partial, "mode", "Mode", Growth, MODES,
        "Where grafts go: on one note at a time (Partial), on several notes of a section (Full), or on the same note in several sections (Colored).";
    K k: u8 = 16, "k", "k", Growth, number(0, 128, Unit::None),
        "The amount of growth; raising it adds grafts and keeps those that are there.";
    Variation variation: u16 = 1, "variation", "Variation", Growth, number(1, 999, Unit::None),
        "Which roll of the dice to use; the same number always gives the same phrase.";
    Growth growth: Growth = Growth::Guided, "growth", "Growth", Growth, Growth::DOMAIN,
        "Guided keeps the bars and the groove; Paper runs the algorithms exactly as published.";
    Ornament ornament: i8 = 0, "ornament", "Ornament", Growth, number(-100, 100, Unit::None),
        "Higher favours the system's own ornament; lower favours echoes of the seed.";
    MaxHold max_hold: u8 = 2, "max-hold", "Max Hold", Growth, number(1, 16, Unit::Steps),
        "The most that Stretch lengthens a note by, in steps of the grid.";
    Rhythm rhythm: Rhythm = Rhythm::DEFAULT, "rhythm", "Rhythm", Growth, Domain::Rhythm,
        "The pattern in which Rhythm repeats a note; none removes the note.";
    Voices voices: u8 = 3, "voices", "Voices", Growth, number(1, 6, Unit::None),
        "How many notes a harmony or an arpeggio has.";
    Chord1 chord_1: i8 = 0, "chord-1", "Chord 1", Growth, DEGREES,
        "How far the first note of a harmony or an arpeggio is from the note that it grows on.";
    Chord2 chord_2: i8 = 2, "chord-2", "Chord 2", Growth, DEGREES,
        "How far the second note of a harmony or an arpeggio is from the note that it grows on.";
    Chord3 chord_3: i8 = 4, "chord-3", "Chord 3", Growth, DEGREES,
        "How far the third note of a harmony or an arpeggio is from the note that it grows on.";
    Chord4 chord_4: i8 = 7, "chord-4", "Chord 4", Growth, DEGREES,
        "How far the fourth note of a harmony or an arpeggio is from the note that it grows on.";
    Chord5 chord_5: i8 = 9, "chord-5", "Chord 5", Growth, DEGREES,
        "How far the fifth note of a harmony or an arpeggio is from the note that it grows on.";
    Chord6 chord_6: i8 = 11, "chord-6", "Chord 6", Growth, DEGREES,
        "How far the sixth note of a harmony or an arpeggio is from the note that it grows on.";
    Length length: Length = Length::Bars(8), "length", "Length", Growth, Domain::Length,
        "How long the phrase is before it repeats; with Guided growth, never less than the seed.";
    Align align: Align = Align::InPlace, "align", "Align", Growth, Align::DOMAIN,
        "Whether a graft leaves later notes in place, or pushes them back within its section or through the phrase.";
    Rate rate: Rate = Rate::Auto, "rate", "Rate", Growth, Rate::DOMAIN,
        "How fast a rhythm or an arpeggio runs in place.";
    Ring ring: bool = false, "ring", "Ring", Growth, Domain::Switch,
        "Lets an arpeggio's notes ring over each other.";
    Spread spread: u8 = 12, "spread", "Spread", Growth, number(0, 36, Unit::Semitones),
        "How far new notes may go above and below the seed.";
    Root root: Root = Root::Auto, "root", "Root", Growth, Domain::Root,
        "The home note of the scale; Auto reads it from the seed.";
    Scale scale: ScaleChoice = ScaleChoice::Auto, "scale", "Scale", Growth, Domain::Scale,
        "The scale that every note is kept in; Auto reads it from the seed, and Drums changes no key.";
    Transpose transpose: i8 = 0, "transpose", "Transpose", Voicing, DEGREES,
        "Moves the phrase up or down within the scale.";
    Octave octave: i8 = 0, "octave", "Octave", Voicing, number(-3, 3, Unit::Octaves),
        "Moves the phrase up or down by octaves.";
    Mirror mirror: bool = false, "mirror", "Mirror", Growth, Domain::Switch,
        "Plays the seed backwards, rests included, so that notes fall on other beats.";
    Intervals intervals: i8 = 1, "intervals", "Intervals", Growth, number(-3, 3, Unit::Times),
        "Widens the seed's intervals; below zero it turns them upside down.";
    Rests rests: u8 = 1, "rests", "Rests", Growth, number(0, 4, Unit::Times),
        "Stretches the gaps between the seed's notes; zero closes them.";
    LowNote low_note: Key = Key::clamped(21), "low-note", "Low Note", Voicing, Domain::Key,
        "Notes below this fold up by octaves.";
    HighNote high_note: Key = Key::clamped(108), "high-note", "High Note", Voicing, Domain::Key,
        "Notes above this fold down by octaves.";
    Input input: Input = Input::WhilePlaying, "input", "Input", Listening, Input::DOMAIN,
        "While Playing varies the track in place, and Latch plays on when it rests; Follow varies fixed windows; Hold and Keys keep one seed.";
    SeedLength seed_length: u8 = 4, "seed-length", "Seed Length", Listening, number(1, 32, Unit::Bars),
        "How many bars of new music make a seed.";
    Step step: Step = Step::Auto, "step", "Step", Growth, Step::DOMAIN,
        "The grid that the seed is read on; Auto takes the coarsest that fits.";
    Quantize quantize: u8 = 0, "quantize", "Quantize", Growth, PERCENT,
        "Pulls notes from where they were played to the grid.";
    Evolve evolve: Evolve = Evolve::Off, "evolve", "Evolve", Growth, Evolve::DOMAIN,
        "Moves on to the next Variation after this many phrases.";
    Apply apply: Apply = Apply::Step, "apply", "Apply", Live, Apply::DOMAIN,
        "The boundary at which a change takes over.";
    Gate gate: u16 = 100, "gate", "Gate", Voicing, number(1, 400, Unit::Percent),
        "Shortens or lengthens every note.";
    Swing swing: u8 = 50, "swing", "Swing", Voicing, number(50, 75, Unit::Percent),
        "Delays every second step of the grid; 50% is straight.";
    Velocity velocity: u8 = 100, "velocity", "Velocity", Voicing, number(10, 200, Unit::Percent),
        "Plays every note softer or harder.";
    Channels channels: Channels = Channels::Merged, "channels", "Channels", Voicing, Channels::DOMAIN,
        "Sends all voices on one channel, or each on its own, counting up from Channel.";
    Channel channel: Channel = Channel::FIRST, "channel", "Channel", Voicing, number(1, 16, Unit::None),
        "The MIDI channel that notes go out on.";
    SoloVoice solo_voice: SoloVoice = SoloVoice::Off, "solo-voice", "Solo Voice", Voicing, SoloVoice::DOMAIN,
        "Plays one voice alone.";
    Thru thru: Automatic = Automatic::Auto, "thru", "Thru", Live, Automatic::DOMAIN,
        "Passes the track's own notes on; Auto passes those that the phrase does not stand in for.";
    Clock clock: Clock = Clock::Host, "clock", "Clock", Live, Clock::DOMAIN,
        "Follows the song's position, or runs on at the song's tempo with the transport stopped too.";
    Preview preview: Automatic = Automatic::Auto, "preview", "Preview", Live, Automatic::DOMAIN,
        "Plays the notes on a lead, a bass, keys or a kit; Auto does so while the window is open.";
    Mute mute: bool = false, "mute", "Mute", Live, Domain::Switch,
        "Sends no notes at all.";
    Bypass bypass: bool = false, "bypass", "Bypass", Live, Domain::Switch,
        "Passes the input on untouched.";
    Fit fit: Fit = Fit::AddedNotes, "fit", "Fit", Growth, Fit::DOMAIN,
        "Which notes follow the chords: those that growth adds, or the seed's too, by the least move or with the root.";
    ChordsFrom chords_from: ChordsFrom = ChordsFrom::Off, "chords-from", "Chords From", Listening, ChordsFrom::DOMAIN,
        "Takes the notes on one channel, or those below Split, as the song's chords.";
    Split split: Split = Split::OFF, "split", "Split", Listening, Domain::KeyOrOff,
        "The lowest key that belongs to the seed.";
    Mix mix: bool = false, "mix", "Mix", Growth, Domain::Switch,
        "Grows with several rules at once, each as often as its weight says.";
    MixHold mix_hold: u8 = 10, "mix-hold", "Mix Hold", Growth, WEIGHT,
        "How often a mix stretches a note.";
    MixRhythm mix_rhythm: u8 = 15, "mix-rhythm", "Mix Rhythm", Growth, WEIGHT,
        "How often a mix repeats a note in the rhythm.";
    MixHarmony mix_harmony: u8 = 15, "mix-harmony", "Mix Harmony", Growth, WEIGHT,
        "How often a mix harmonizes a note.";
    MixArpeggio mix_arpeggio: u8 = 15, "mix-arpeggio", "Mix Arpeggio", Growth, WEIGHT,
        "How often a mix arpeggiates a note.";
    MixSteps mix_steps: u8 = 50, "mix-steps", "Mix Steps", Growth, WEIGHT,
        "How often a mix adds passing notes, neighbours, turns and pickups.";
    MixPitch mix_pitch: u8 = 30, "mix-pitch", "Mix Pitch", Growth, WEIGHT,
        "How often a mix takes another note in the same rhythm.";
    MixTiming mix_timing: u8 = 40, "mix-timing", "Mix Timing", Growth, WEIGHT,
        "How often a mix pushes, delays, splits or ties a note.";
    MixFigure mix_figure: u8 = 50, "mix-figure", "Mix Figure", Growth, WEIGHT,
        "How often a mix plays one of your own figures.";
    Order order: Order = Order::Free, "order", "Order", Growth, Order::DOMAIN,
        "The order of an arpeggio's notes; Free chooses anew on each chord.";
    Octaves octaves: u8 = 1, "octaves", "Octaves", Growth, number(1, 4, Unit::Octaves),
        "How many octaves an arpeggio climbs through, as far as Spread allows.";
    CustomGrowth custom_growth: CustomGrowth = CustomGrowth::AsGrowth,
        "custom-growth", "Custom Growth", Growth, CustomGrowth::DOMAIN,
        "Whether a Custom system always grows as in the paper, or as Growth says.";
    Blend blend: u8 = 50, "blend", "Blend", Growth, PERCENT,
        "The share of the phrase that the guests have.";
    Shape shape: Shape = Shape::Even, "shape", "Shape", Growth, Shape::DOMAIN,
        "Which bars get the growth, and so where the phrase is going.";
    Thin thin: u8 = 0, "thin", "Thin", Growth, PERCENT,
        "Takes the seed's notes away, the weakest first.";
    Dynamics dynamics: u8 = 0, "dynamics", "Dynamics", Growth, PERCENT,
        "Lets velocity follow the Shape, and rise through a fill.";
    Ending ending: Ending = Ending::Keep, "ending", "Ending", Growth, Ending::DOMAIN,
        "Keep leaves each section's last note as it was played; Resolve also ends the phrase on its last chord's root.";
    Fills fills: Fills = Fills::Off, "fills", "Fills", Growth, Fills::DOMAIN,
        "Puts a fill at the end of every so many bars.";
    FillLength fill_length: FillLength = FillLength::Auto, "fill-length", "Fill Length", Growth, FillLength::DOMAIN,
        "How long a fill is.";
    Drum drum: Drum = Drum::Top, "drum", "Drum", Growth, Drum::DOMAIN,
        "Which piece of a drum kit takes the ornaments; Top is the highest note of each hit.";
    Route route: Route = Route::Auto, "route", "Route", Voicing, Route::DOMAIN,
        "Fixed sends notes on Channel; Auto keeps the channels that were played; By Kind gives the seed, echoes and ornaments one each.";
    PreviewChords preview_chords: Automatic = Automatic::Auto, "preview-chords", "Preview Chords", Live, Automatic::DOMAIN,
        "Lets Preview play the chords softly under the phrase; Auto plays those that you gave, and On also those read from the seed.";
    Part part: PartChoice = PartChoice::Auto, "part", "Part", Growth, PartChoice::DOMAIN,
        "What the track plays; Auto reads it from the notes, and Plain is the systems alone, alike for every part.";
    Player player: u8 = 95, "player", "Player", Growth, PERCENT,
        "The share of the changes that are the part's own moves; the rest are System's, or Mix's.";
    Arrange arrange: bool = false, "arrange", "Arrange", Growth, Domain::Switch,
        "Plays each section plainly at first, more boldly when it returns, and the last chorus most boldly.";
}

impl Id {
    /// The chord's degrees, first voice first.
    pub const CHORD: [Self; 6] =
        [Self::Chord1, Self::Chord2, Self::Chord3, Self::Chord4, Self::Chord5, Self::Chord6];

    /// The weights of a mix.
    pub const WEIGHTS: [Self; 8] = [
        Self::MixHold,
        Self::MixRhythm,
        Self::MixHarmony,
        Self::MixArpeggio,
        Self::MixSteps,
        Self::MixPitch,
        Self::MixTiming,
        Self::MixFigure,
    ];

    pub fn parameter(self) -> &'static Parameter {
        &PARAMETERS[self as usize]
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Settings {
    /// The bud systems alone: no player, no chords, no kept endings, one channel, and a program as
    /// the paper grows it. The library's recipes start from these.
    pub const BARE: Self = Self {
        part: PartChoice::Plain,
        fit: Fit::Off,
        custom_growth: CustomGrowth::Paper,
        ending: Ending::Free,
        route: Route::Fixed,
        ..Self::DEFAULT
    };

    /// Whether a note of the input is part of a chord that is played, and so not of the seed.
    pub fn is_a_chord_note(&self, channel: Channel, key: Key) -> bool {
        match self.chords_from {
            ChordsFrom::Off => false,
            ChordsFrom::BelowSplit => self.split.is_above(key),
            ChordsFrom::Channel(chords) => channel == chords,
        }
    }

    /// Whether the choices of growth are steered, as they never are for a program in Paper growth.
    pub fn is_guided(&self) -> bool {
        self.growth == Growth::Guided
            && (self.system != System::Custom || self.custom_growth == CustomGrowth::AsGrowth)
    }

    /// Whether the seed's notes stay at their own times in each of its repeats.
    pub fn keeps_time(&self) -> bool {
        self.is_guided() && self.align == Align::InPlace && !self.mirror && self.rests == 1
    }

    /// Whether a part's player makes any of the changes.
    pub fn has_a_player(&self) -> bool {
        self.player > 0
            && self.part != PartChoice::Plain
            && self.is_guided()
            && self.align == Align::InPlace
    }

    /// Whether Mix takes the place of System.
    pub fn is_mixed(&self) -> bool {
        self.mix && self.growth == Growth::Guided && self.system != System::Custom
    }

    /// With a weight for figures, as giving one implies. If Mix was off, it has no other rule.
    pub fn with_figures(self) -> Self {
        let mixed = if self.mix { self } else { self.with(Id::WEIGHTS.map(|id| (id, 0))) };
        let mix_figure =
            if mixed.mix_figure == 0 { Self::DEFAULT.mix_figure } else { mixed.mix_figure };
        Self { mix: true, mix_figure, player: 0, ..mixed }
    }

    /// With `values` as they are typed. To name System or Mix is to ask for that sound, so the
    /// player then rests unless it is named too.
    pub fn asking_for(self, values: impl IntoIterator<Item = (Id, i32)> + Clone) -> Self {
        let is_a_sound = |(id, raw)| id == Id::System || (id == Id::Mix && raw != 0);
        let player = if values.clone().into_iter().any(is_a_sound) { 0 } else { self.player };
        Self { player, ..self }.with(values)
    }

    /// With Fit on, as giving chords implies.
    pub fn fitted(self) -> Self {
        Self { fit: if self.fit == Fit::Off { Fit::AddedNotes } else { self.fit }, ..self }
    }

    pub fn chord(&self) -> DegreePattern {
        let degrees = Id::CHORD.iter().map(|id| Degree(id.parameter().get(self).into()));
        DegreePattern(degrees.take(self.voices.into()).collect())
    }

    pub fn with(mut self, values: impl IntoIterator<Item = (Id, i32)>) -> Self {
        values.into_iter().for_each(|(id, raw)| id.parameter().set(&mut self, raw));
        self
    }

    /// The values of the parameters that shape what grows.
    pub fn of_growth(&self) -> impl Iterator<Item = (Id, i32)> {
        PARAMETERS.iter().filter(|it| it.role == Role::Growth).map(|it| (it.id, it.get(self)))
    }

    /// These settings, but with the values of `other` for the parameters of some `roles`.
    pub fn taking(mut self, roles: &[Role], other: &Self) -> Self {
        for parameter in PARAMETERS.iter().filter(|parameter| roles.contains(&parameter.role)) {
            parameter.set(&mut self, parameter.get(other));
        }
        self
    }
}

#[cfg(test)]
mod tests;
