//! The parameters that are lists to choose from.

use super::{Domain, Mode, Raw};
use crate::midi::{Channel, Key};
use crate::pitch::NamedScale;
use crate::time::Ticks;

/// Declares a list. Where each entry stands for a value, it also declares the method that gives it.
macro_rules! choice {
    ($name:ident { $($variant:ident $label:literal),* $(,)? }) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum $name {
            $($variant,)*
        }

        impl $name {
            pub const DOMAIN: Domain = Domain::Choice(&[$($label),*]);
        }

        impl Raw for $name {
            fn raw(self) -> i32 {
                self as i32
            }

            fn from_raw(raw: i32) -> Self {
                [$(Self::$variant),*][raw as usize]
            }
        }
    };
    ($name:ident.$method:ident() -> $type:ty {
        $first:ident $first_label:literal, $($variant:ident $label:literal = $value:expr),* $(,)?
    }) => {
        choice!($name { $first $first_label, $($variant $label),* });

        impl $name {
            pub fn $method(self) -> Option<$type> {
                match self {
                    Self::$first => None,
                    $(Self::$variant => Some($value),)*
                }
            }
        }
    };
}

choice!(System {
    Temporizator "Temporizator",
    Rhythmic "Rhythmic",
    Harmonizator "Harmonizator",
    Arpeggiator "Arpeggiator",
    Custom "Custom",
});
choice!(Growth { Guided "Guided", Paper "Paper" });
choice!(Align { InPlace "In Place", Section "Section", Off "Off" });
choice!(Input { Latch "Latch", WhilePlaying "While Playing", Follow "Follow", Hold "Hold", Keys "Keys" });
choice!(Apply { Step "Step", Beat "Beat", Bar "Bar", Phrase "Phrase" });
choice!(Channels { Merged "Merged", PerVoice "Per Voice" });
choice!(Automatic { Auto "Auto", On "On", Off "Off" });
choice!(Fit { Off "Off", AddedNotes "Added Notes", Nearest "Nearest", Root "Root" });
choice!(Order {
    Free "Free", Up "Up", Down "Down", UpDown "Up Down", DownUp "Down Up", OutsideIn "Outside In",
    InsideOut "Inside Out",
});
choice!(CustomGrowth { Paper "Paper", AsGrowth "As Growth" });
choice!(Shape {
    Even "Even", Rise "Rise", Fall "Fall", Arch "Arch", Build "Build", Answer "Answer", Aaba "AABA",
    Drawn "Drawn",
});
choice!(Ending { Free "Free", Keep "Keep", Resolve "Resolve" });
choice!(Drum { Top "Top", Any "Any", Kick "Kick", Snare "Snare", Hats "Hats", Toms "Toms" });
choice!(Route { Fixed "Fixed", Auto "Auto", ByKind "By Kind" });
choice!(PartChoice {
    Auto "Auto", Melody "Melody", Bass "Bass", Keys "Keys", Drums "Drums", Plain "Plain",
});
choice!(Clock { Host "Host", Free "Free" });

choice!(Rate.ticks() -> Ticks {
    Auto "Auto",
    HalfDotted "1/2D" = Ticks(2880),
    Half "1/2" = Ticks(1920),
    HalfTriplet "1/2T" = Ticks(1280),
    QuarterDotted "1/4D" = Ticks(1440),
    Quarter "1/4" = Ticks(960),
    QuarterTriplet "1/4T" = Ticks(640),
    EighthDotted "1/8D" = Ticks(720),
    Eighth "1/8" = Ticks(480),
    EighthTriplet "1/8T" = Ticks(320),
    SixteenthDotted "1/16D" = Ticks(360),
    Sixteenth "1/16" = Ticks(240),
    SixteenthTriplet "1/16T" = Ticks(160),
    ThirtySecondDotted "1/32D" = Ticks(180),
    ThirtySecond "1/32" = Ticks(120),
    ThirtySecondTriplet "1/32T" = Ticks(80),
    SixtyFourthDotted "1/64D" = Ticks(90),
    SixtyFourth "1/64" = Ticks(60),
    SixtyFourthTriplet "1/64T" = Ticks(40),
});

choice!(Step.ticks() -> Ticks {
    Auto "Auto",
    Whole "1/1" = Ticks(3840),
    WholeTriplet "1/1T" = Ticks(2560),
    Half "1/2" = Ticks(1920),
    HalfTriplet "1/2T" = Ticks(1280),
    Quarter "1/4" = Ticks(960),
    QuarterTriplet "1/4T" = Ticks(640),
    Eighth "1/8" = Ticks(480),
    EighthTriplet "1/8T" = Ticks(320),
    Sixteenth "1/16" = Ticks(240),
    SixteenthTriplet "1/16T" = Ticks(160),
    ThirtySecond "1/32" = Ticks(120),
    ThirtySecondTriplet "1/32T" = Ticks(80),
});

choice!(Evolve.phrases() -> i64 {
    Off "Off",
    Every1 "1 phrase" = 1,
    Every2 "2 phrases" = 2,
    Every4 "4 phrases" = 4,
    Every8 "8 phrases" = 8,
    Every16 "16 phrases" = 16,
    Every32 "32 phrases" = 32,
});

choice!(Fills.bars() -> i64 {
    Off "Off", Every1 "1 bar" = 1, Every2 "2 bars" = 2, Every4 "4 bars" = 4, Every8 "8 bars" = 8,
    Every16 "16 bars" = 16,
});

choice!(FillLength.beats() -> i64 {
    Auto "Auto", One "1 beat" = 1, Two "2 beats" = 2, Three "3 beats" = 3, Four "4 beats" = 4,
});

choice!(SoloVoice.index() -> usize {
    Off "Off", First "1" = 0, Second "2" = 1, Third "3" = 2, Fourth "4" = 3, Fifth "5" = 4, Sixth "6" = 5,
});

choice!(Root.class() -> usize {
    Auto "Auto",
    C "C" = 0, CSharp "C#" = 1, D "D" = 2, EFlat "Eb" = 3, E "E" = 4, F "F" = 5,
    FSharp "F#" = 6, G "G" = 7, AFlat "Ab" = 8, A "A" = 9, BFlat "Bb" = 10, B "B" = 11,
});

impl Step {
    /// The name of a grid, such as `1/8T`.
    pub fn name_of(grid: Ticks) -> String {
        let raw = Self::DOMAIN.range().find(|&raw| Self::from_raw(raw).ticks() == Some(grid));
        raw.map_or_else(|| format!("{} ticks", grid.0), |raw| Self::DOMAIN.show(raw))
    }
}

impl Input {
    /// Whether a seed, once there is one, is kept whatever is played.
    pub fn keeps_its_seed(self) -> bool {
        matches!(self, Self::Hold | Self::Keys)
    }

    /// Whether the seeds are the loops and phrases that the track is found to have.
    pub fn finds_loops(self) -> bool {
        matches!(self, Self::Latch | Self::WhilePlaying)
    }
}

impl Automatic {
    pub fn is_on(self, when_auto: bool) -> bool {
        self == Self::On || (self == Self::Auto && when_auto)
    }
}

pub(super) const MODES: Domain = Domain::Choice(&["Partial", "Full", "Colored"]);

impl Raw for Mode {
    fn raw(self) -> i32 {
        self as i32
    }

    fn from_raw(raw: i32) -> Self {
        [Self::Partial, Self::Full, Self::Colored][raw as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Length {
    /// As grown.
    Natural,
    /// As grown, rounded up.
    WholeBars,
    Bars(u8),
}

impl Length {
    pub(super) const NAMES: [&str; 2] = ["Natural", "Whole Bars"];
    pub const MAX_BARS: u8 = 64;
}

impl Raw for Length {
    fn raw(self) -> i32 {
        match self {
            Self::Natural => 0,
            Self::WholeBars => 1,
            Self::Bars(bars) => i32::from(bars) + 1,
        }
    }

    fn from_raw(raw: i32) -> Self {
        match raw {
            0 => Self::Natural,
            1 => Self::WholeBars,
            _ => Self::Bars(raw as u8 - 1),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ScaleChoice {
    Auto,
    Custom,
    Drums,
    Named(NamedScale),
}

impl ScaleChoice {
    pub(super) const UNNAMED: [&str; 3] = ["Auto", "Custom", "Drums"];
}

impl Raw for ScaleChoice {
    fn raw(self) -> i32 {
        match self {
            Self::Auto => 0,
            Self::Custom => 1,
            Self::Drums => 2,
            Self::Named(named) => (Self::UNNAMED.len() + named.index()) as i32,
        }
    }

    fn from_raw(raw: i32) -> Self {
        match raw as usize {
            0 => Self::Auto,
            1 => Self::Custom,
            2 => Self::Drums,
            index => NamedScale::at(index - Self::UNNAMED.len()).map_or(Self::Auto, Self::Named),
        }
    }
}

/// Which of the track's notes are chords, and no part of the seed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChordsFrom {
    Off,
    BelowSplit,
    Channel(Channel),
}

impl ChordsFrom {
    #[rustfmt::skip]
    pub const DOMAIN: Domain = Domain::Choice(&[
        "Off", "Below Split", "Channel 1", "Channel 2", "Channel 3", "Channel 4", "Channel 5",
        "Channel 6", "Channel 7", "Channel 8", "Channel 9", "Channel 10", "Channel 11", "Channel 12",
        "Channel 13", "Channel 14", "Channel 15", "Channel 16",
    ]);
}

impl Raw for ChordsFrom {
    fn raw(self) -> i32 {
        match self {
            Self::Off => 0,
            Self::BelowSplit => 1,
            Self::Channel(channel) => channel.raw() + 1,
        }
    }

    fn from_raw(raw: i32) -> Self {
        match raw {
            0 => Self::Off,
            1 => Self::BelowSplit,
            _ => Self::Channel(Channel::from_raw(raw - 1)),
        }
    }
}

/// The lowest key of the upper part of the keyboard. No key is below key 0, so that is Off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Split(Key);

impl Split {
    pub const OFF: Self = Self(Key::clamped(0));

    pub fn is_above(self, key: Key) -> bool {
        key < self.0
    }
}

impl Raw for Split {
    fn raw(self) -> i32 {
        self.0.raw()
    }

    fn from_raw(raw: i32) -> Self {
        Self(Key::from_raw(raw))
    }
}
