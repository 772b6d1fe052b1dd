//! One chord as it is written: by its letter, or as a numeral or a number that waits for a key.

use super::Chord;
use super::quality::Quality;
use crate::pitch::RootedScale;

pub(super) const MAJOR: [usize; 7] = [0, 2, 4, 5, 7, 9, 11];
const MINOR: [usize; 7] = [0, 2, 3, 5, 7, 8, 10];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Symbol {
    Chord(Chord),
    Numeral(Numeral),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Numeral {
    degree: Degree,
    quality: Quality,
    slash: Option<Slash>,
    /// A bare number, which stands for the key's own triad.
    is_bare: bool,
}

/// What follows the slash of a numeral.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Slash {
    /// The `ii` of `V/ii`: the chord that stands in for the tonic.
    Of(Degree, Quality),
    /// The `3` of `I/3`.
    Bass(Degree),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Degree {
    /// The tonic is 0.
    index: u8,
    accidental: i8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tonic {
    Major,
    Minor,
    Either,
}

impl Symbol {
    /// No chord needs more, and refusing early keeps a huge word cheap.
    pub const MAX_BYTES: usize = 64;

    pub fn parse(word: &str) -> Option<Self> {
        if word.len() > Self::MAX_BYTES {
            return None;
        }
        Numeral::parse(word).map(Self::Numeral).or_else(|| lettered(word, letter).map(Self::Chord))
    }

    /// A Nashville number, such as `6m`, `b7` or `5/7`.
    pub fn number(word: &str) -> Option<Self> {
        let (accidental, rest) = accidental(word);
        let index = "1234567".find(rest.chars().next()?)? as u8;
        let numeral =
            Numeral::with_suffix(Degree { index, accidental }, Quality::MAJOR, &rest[1..])?;
        let is_bare = accidental == 0 && rest.split('/').next()?.len() == 1;
        Some(Self::Numeral(Numeral { is_bare, ..numeral }))
    }

    pub fn is_minor(self) -> bool {
        self.in_key(&RootedScale::default()).third() == Some(3) && !self.is_a_bare_number()
    }

    pub fn is_a_bare_number(self) -> bool {
        matches!(self, Self::Numeral(Numeral { is_bare: true, .. }))
    }

    /// Where others are marked as minor, a bare number is a major chord.
    pub fn as_written(self) -> Self {
        match self {
            Self::Numeral(numeral) => Self::Numeral(Numeral { is_bare: false, ..numeral }),
            chord => chord,
        }
    }

    /// What it says about the key: `i` that it is minor, and `I` or `vi` that it is major.
    pub fn tells_of(self) -> Option<Tonic> {
        let Self::Numeral(Numeral { degree, quality, slash, is_bare: false }) = self else {
            return None;
        };
        match (degree.index, degree.accidental, Chord::on(0, quality).third()?) {
            _ if matches!(slash, Some(Slash::Of(..))) => None,
            (0, 0, 3) => Some(Tonic::Minor),
            (0, 0, 4) | (2 | 5, 0, 3) => Some(Tonic::Major),
            // Those who write all numerals large mean a minor key's chords by these.
            (2 | 5 | 6, _, 4) => Some(Tonic::Either),
            _ => None,
        }
    }

    pub fn in_key(self, key: &RootedScale) -> Chord {
        match self {
            Self::Chord(chord) => chord,
            Self::Numeral(numeral) => numeral.in_key(key),
        }
    }
}

/// `letter` reads a root or a bass, as [`letter`] does.
pub(super) fn lettered(word: &str, letter: fn(&str) -> Option<(usize, &str)>) -> Option<Chord> {
    let (root, rest) = letter(word)?;
    let slash = rest.rsplit_once('/').and_then(|(suffix, bass)| match letter(bass)? {
        (bass, "") => Some((suffix, bass)),
        _ => None,
    });
    let (suffix, bass) = slash.unwrap_or((rest, root));
    Some(Chord::on(root, Quality::parse(suffix, Quality::MAJOR)?).with_bass(bass))
}

/// The pitch class that `text` starts with, and the rest.
pub(super) fn letter(text: &str) -> Option<(usize, &str)> {
    let index = "CDEFGAB".find(text.chars().next()?.to_ascii_uppercase())?;
    let (first, rest) = accidental(&text[1..]);
    let (second, rest) = Some(accidental(rest)).filter(|next| next.0 == first).unwrap_or((0, rest));
    Some(((MAJOR[index] + 12).saturating_add_signed((first + second).into()) % 12, rest))
}

pub(super) fn accidental(text: &str) -> (i8, &str) {
    let flat = text.strip_prefix(['b', '♭']).map(|rest| (-1, rest));
    let sharp = text.strip_prefix(['#', '♯', '＃']).map(|rest| (1, rest));
    flat.or(sharp).unwrap_or((0, text.strip_prefix('♮').unwrap_or(text)))
}

/// The numeral that `text` starts with, the triad that its case stands for, and the rest.
fn roman(text: &str) -> Option<(Degree, Quality, &str)> {
    let (accidental, text) = accidental(text);
    let is_lower = text.starts_with(['i', 'v']);
    let digits = if is_lower { ['i', 'v'] } else { ['I', 'V'] };
    let rest = text.trim_start_matches(digits);
    let numeral = &text[..text.len() - rest.len()];
    let numerals = ["i", "ii", "iii", "iv", "v", "vi", "vii"];
    let index = numerals.iter().position(|known| known.eq_ignore_ascii_case(numeral))? as u8;
    let triad = if is_lower { Quality::MINOR } else { Quality::MAJOR };
    Some((Degree { index, accidental }, triad, rest))
}

impl Numeral {
    fn parse(word: &str) -> Option<Self> {
        let (degree, triad, rest) = roman(word)?;
        Self::with_suffix(degree, triad, rest)
    }

    fn with_suffix(degree: Degree, triad: Quality, rest: &str) -> Option<Self> {
        let slash =
            rest.rsplit_once('/').and_then(|(suffix, after)| Some((suffix, Slash::parse(after)?)));
        let (suffix, slash) = slash.map_or((rest, None), |(suffix, slash)| (suffix, Some(slash)));
        Some(Self { degree, quality: Quality::parse(suffix, triad)?, slash, is_bare: false })
    }

    fn in_key(self, key: &RootedScale) -> Chord {
        let tonic = key.root.class();
        let root = match self.slash {
            Some(Slash::Of(target, triad)) => target.height(triad, key) + self.degree.on(MAJOR),
            _ => self.degree.height(self.quality, key),
        };
        let scale = steps(key).into_iter().map(|it| tonic + it).collect();
        let own = self.is_bare.then(|| Chord::triad_in(scale, tonic + self.degree.on(steps(key))));
        let chord = own.flatten().unwrap_or(Chord::on(tonic + root, self.quality));
        let Some(Slash::Bass(bass)) = self.slash else { return chord };
        // The 7 of V/7 is the chord's own third, in a minor key too.
        let own = steps(key);
        let heights = [own, MAJOR, MINOR].map(|steps| tonic + bass.on(steps));
        let tone = heights.into_iter().find(|&class| chord.tones().contains(class));
        chord.with_bass(tone.unwrap_or(heights[0]))
    }
}

impl Slash {
    fn parse(text: &str) -> Option<Self> {
        if let Some((degree, triad, "")) = roman(text) {
            return Some(Self::Of(degree, triad));
        }
        let (accidental, digit) = accidental(text);
        let index = digit.parse::<u8>().ok()?.checked_sub(1).filter(|&index| index < 7)?;
        Some(Self::Bass(Degree { index, accidental }))
    }
}

impl Degree {
    /// Semitones above the tonic. `bVII` is the same chord in major and in minor, and so is `#iv`.
    fn on(self, steps: [usize; 7]) -> usize {
        let index = usize::from(self.index);
        match self.accidental {
            0 => steps[index],
            ..0 => MAJOR[index] + 11,
            _ => steps[index].min(MAJOR[index]) + 1,
        }
    }

    /// The scale's own degree if the triad on it lies in the scale. Otherwise the chord is
    /// borrowed: `VII` in harmonic minor is natural minor's, and `vii°` in minor is major's.
    fn height(self, quality: Quality, key: &RootedScale) -> usize {
        let steps = steps(key);
        let own = self.on(steps);
        let chord = Chord::on(0, quality);
        let mut triad = [chord.third(), chord.fifth()].into_iter().flatten();
        if triad.all(|height| steps.contains(&((own + height) % 12))) {
            own
        } else if is_minor(key) && chord.third() != Some(3) {
            self.on(MINOR)
        } else {
            self.on(MAJOR)
        }
    }
}

pub(super) fn is_minor(key: &RootedScale) -> bool {
    let has = |height| key.scale.semitones().any(|own| own == height);
    has(3) && !has(4)
}

/// The heights of the key's seven degrees. A scale of more or fewer counts as major or minor.
pub(super) fn steps(key: &RootedScale) -> [usize; 7] {
    let mut steps = if is_minor(key) { MINOR } else { MAJOR };
    if key.scale.degrees_per_octave() == 7 {
        steps.iter_mut().zip(key.scale.semitones()).for_each(|(step, own)| *step = own);
    }
    steps
}
