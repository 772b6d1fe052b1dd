//! What a chord is apart from its root, and the suffix that says so: the `m7` of `Am7`.

use crate::pitch::Classes;
use crate::text::is_minus;

/// A set of heights in semitones above a root, which is always one of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Quality(u16);

/// The qualities that have a name of their own, the commonest first.
pub(super) const NAMED: [(&str, Quality); 38] = [
    ("", Quality::MAJOR),
    ("m", Quality::MINOR),
    ("7", Quality::of(&[4, 7, 10])),
    ("m7", Quality::of(&[3, 7, 10])),
    ("maj7", Quality::of(&[4, 7, 11])),
    ("sus4", Quality::SUS4),
    ("sus2", Quality::SUS2),
    ("dim", Quality::DIMINISHED),
    ("5", Quality::POWER),
    ("6", Quality::of(&[4, 7, 9])),
    ("m7b5", Quality::of(&[3, 6, 10])),
    ("m6", Quality::of(&[3, 7, 9])),
    ("7sus4", Quality::of(&[5, 7, 10])),
    ("add9", Quality::of(&[2, 4, 7])),
    ("madd9", Quality::of(&[2, 3, 7])),
    ("dim7", Quality::of(&[3, 6, 9])),
    ("aug", Quality::AUGMENTED),
    ("9", Quality::of(&[2, 4, 7, 10])),
    ("m9", Quality::of(&[2, 3, 7, 10])),
    ("maj9", Quality::of(&[2, 4, 7, 11])),
    ("mMaj7", Quality::of(&[3, 7, 11])),
    ("6/9", Quality::of(&[2, 4, 7, 9])),
    ("9sus4", Quality::of(&[2, 5, 7, 10])),
    ("7b9", Quality::of(&[1, 4, 7, 10])),
    ("7#9", Quality::of(&[3, 4, 7, 10])),
    ("7#5", Quality::of(&[4, 8, 10])),
    ("7b5", Quality::of(&[4, 6, 10])),
    ("m11", Quality::of(&[2, 3, 5, 7, 10])),
    ("13", Quality::of(&[2, 4, 7, 9, 10])),
    ("11", Quality::of(&[2, 4, 5, 7, 10])),
    ("m6/9", Quality::of(&[2, 3, 7, 9])),
    ("maj7#11", Quality::of(&[4, 6, 7, 11])),
    ("7#11", Quality::of(&[4, 6, 7, 10])),
    ("7b13", Quality::of(&[4, 7, 8, 10])),
    ("7sus2", Quality::of(&[2, 7, 10])),
    ("maj7#5", Quality::of(&[4, 8, 11])),
    ("maj13", Quality::of(&[2, 4, 7, 9, 11])),
    ("m13", Quality::of(&[2, 3, 5, 7, 9, 10])),
];

/// What follows `add` for each height.
const ADDED: [&str; 12] = ["1", "b9", "9", "#9", "3", "11", "#11", "5", "b13", "13", "b7", "#7"];

impl Quality {
    pub const MAJOR: Self = Self::of(&[4, 7]);
    pub const MINOR: Self = Self::of(&[3, 7]);
    pub const DIMINISHED: Self = Self::of(&[3, 6]);
    pub const AUGMENTED: Self = Self::of(&[4, 8]);
    pub const SUS2: Self = Self::of(&[2, 7]);
    pub const SUS4: Self = Self::of(&[5, 7]);
    pub const POWER: Self = Self::of(&[7]);

    pub const fn of(heights: &[usize]) -> Self {
        match heights {
            [] => Self(1),
            [first, rest @ ..] => Self::of(rest).with(*first),
        }
    }

    pub const fn with(self, height: usize) -> Self {
        Self(self.0 | 1 << (height % 12))
    }

    pub fn without(self, height: usize) -> Self {
        Self(self.0 & !(1 << (height % 12)) | 1)
    }

    pub fn has(self, height: usize) -> bool {
        self.0 & 1 << (height % 12) != 0
    }

    pub fn heights(self) -> impl Iterator<Item = usize> {
        (0..12).filter(move |&height| self.has(height))
    }

    pub fn classes_on(self, root: usize) -> Classes {
        Classes::above(root, self.0)
    }

    /// How many of these heights `other` lacks.
    pub fn count_outside(self, other: Self) -> u32 {
        (self.0 & !other.0).count_ones()
    }

    /// The nearest named quality, and what must be added to it or left out.
    pub fn suffix(self) -> String {
        let distance = |&&(_, named): &&(&str, Self)| {
            let can_be_said = named.without(7).count_outside(self) == 0;
            (!can_be_said, named.count_outside(self) + self.count_outside(named))
        };
        let (name, named) = NAMED.iter().min_by_key(distance).unwrap_or(&NAMED[0]);
        let mut suffix = name.to_string();
        for height in self.heights().filter(|&height| !named.has(height)) {
            suffix.extend(["add", ADDED[height]]);
        }
        if named.has(7) && !self.has(7) {
            suffix += "no5";
        }
        suffix
    }

    /// Reads a suffix. `plain` is what it stands for when it names no triad of its own.
    pub fn parse(suffix: &str, plain: Self) -> Option<Self> {
        // A slash or a comma may only part two alterations, as in `7/9` and `7(b9,#11)`.
        if suffix.starts_with(['/', ',']) || suffix.ends_with(['/', ',']) {
            return None;
        }
        let suffix: String = suffix.chars().map(plain_sign).collect();
        let mut reader = Reader { rest: &suffix, quality: plain, seventh: 10 };
        reader.triad();
        reader.extension();
        while !reader.rest.is_empty() {
            reader.alteration()?;
        }
        Some(reader.quality)
    }
}

impl FromIterator<usize> for Quality {
    fn from_iter<I: IntoIterator<Item = usize>>(heights: I) -> Self {
        heights.into_iter().fold(Self::of(&[]), Self::with)
    }
}

/// One sign for each group that means the same. Only `M` keeps its case, as `m` is another word.
fn plain_sign(sign: char) -> char {
    match sign {
        '♭' => 'b',
        '♯' | '＃' => '#',
        'Δ' | '∆' | '△' => '^',
        '°' | 'º' | '˚' => 'o',
        'Ø' | '∅' => 'ø',
        '⁵' => '5',
        '⁶' => '6',
        '⁷' => '7',
        '⁹' => '9',
        'M' => 'M',
        _ if is_minus(sign) => '-',
        _ => sign.to_ascii_lowercase(),
    }
}

/// Reads a suffix from left to right: a triad, an extension, and then any alterations.
struct Reader<'a> {
    rest: &'a str,
    quality: Quality,
    /// The height that a `7` stands for.
    seventh: usize,
}

impl Reader<'_> {
    const MAJOR: [&'static str; 7] = ["major", "Major", "maj", "Maj", "Ma", "ma", "M"];

    /// Takes the first of `words` that comes next.
    fn take(&mut self, words: &[&str]) -> bool {
        let rest = words.iter().find_map(|word| self.rest.strip_prefix(word));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_number(&mut self, numbers: &[(&str, usize)]) -> Option<usize> {
        numbers.iter().find(|(word, _)| self.take(&[word])).map(|&(_, value)| value)
    }

    fn add(&mut self, heights: &[usize]) {
        self.quality = heights.iter().copied().fold(self.quality, Quality::with);
    }

    fn remove(&mut self, heights: &[usize]) {
        self.quality = heights.iter().copied().fold(self.quality, Quality::without);
    }

    /// The `ma` of `madd9` and of `maug` is an `m` and the start of another word.
    fn is_at_major(&self) -> bool {
        let is_at = |words: &[&str]| words.iter().any(|word| self.rest.starts_with(word));
        is_at(&Self::MAJOR) && !is_at(&["madd", "maug", "malt"])
    }

    fn triad(&mut self) {
        self.take(&[":", " "]);
        if self.take(&["-dur", "dur", "majeur"]) {
            self.quality = Quality::MAJOR;
        } else if self.take(&[
            "(m)", "-moll", "-Moll", "moll", "Moll", "mineur", "minor", "Minor", "min", "Min",
            "Mi", "mi", "-",
        ]) || !self.is_at_major() && self.take(&["m"])
        {
            self.quality = Quality::MINOR;
        } else if self.take(&["ø7", "ø", "hdim7"]) {
            self.quality = Quality::DIMINISHED.with(10);
        } else if self.take(&["dim", "diM"]) || !self.rest.starts_with("omit") && self.take(&["o"])
        {
            (self.quality, self.seventh) = (Quality::DIMINISHED, 9);
        } else if self.take(&["aug", "+"]) {
            self.quality = Quality::AUGMENTED;
        } else {
            self.take(&["dom"]);
        }
    }

    /// Takes `maj` or `Δ`, which make the seventh major. The triangle is a seventh by itself.
    fn major_seventh(&mut self) -> bool {
        let is_triangle = self.take(&["^"]);
        if is_triangle {
            self.add(&[11]);
        }
        let is_major = is_triangle || self.is_at_major() && self.take(&Self::MAJOR);
        if is_major {
            self.seventh = 11;
        }
        is_major
    }

    fn extension(&mut self) {
        // Brazilians and the French write 7M, and Germans j7.
        if !self.major_seventh() && self.take(&["7Maj", "7maj", "7M", "j7"]) {
            self.add(&[11]);
        } else if self.take(&["5+"]) {
            self.quality = self.quality.without(7).with(8);
        } else if self.take(&["6/9", "69"]) {
            self.add(&[9, 2]);
        } else if self.take(&["6"]) {
            self.add(&[9]);
        } else if self.take(&["5"]) {
            if self.quality == Quality::MAJOR || self.quality == Quality::MINOR {
                self.remove(&[3, 4]);
            }
        } else if self.take(&["4"]) {
            self.suspend(5);
        } else if self.take(&["2"]) {
            self.add(&[2]);
        } else {
            self.stack();
        }
    }

    /// Takes 7, 9, 11 or 13, each of which brings those below it.
    fn stack(&mut self) -> Option<()> {
        let top = self.take_number(&[("7", 7), ("9", 9), ("11", 11), ("13", 13)])?;
        self.add(&[self.seventh]);
        self.add(match top {
            7 => &[],
            9 => &[2],
            11 => &[2, 5],
            // Players leave out an eleventh that would rub against a major third.
            _ if self.quality.has(4) => &[2, 9],
            _ => &[2, 5, 9],
        });
        Some(())
    }

    fn suspend(&mut self, height: usize) {
        self.remove(&[3, 4]);
        self.add(&[height]);
    }

    /// Takes a degree, and gives its height in a dominant chord.
    fn degree(&mut self) -> Option<usize> {
        const HEIGHTS: [(&str, usize); 9] = [
            ("13", 9),
            ("11", 5),
            ("9", 2),
            ("7", 10),
            ("6", 9),
            ("5", 7),
            ("4", 5),
            ("3", 4),
            ("2", 2),
        ];
        self.take_number(&HEIGHTS)
    }

    /// Takes a degree with any sharp or flat, and gives its height without and with that.
    fn altered_degree(&mut self) -> Option<(usize, usize)> {
        let shift = self.take_number(&[("b", 11), ("-", 11), ("#", 1), ("+", 1)]).unwrap_or(0);
        let natural = self.degree()?;
        // In `7/5-` and `7(9+)` the sign comes after its degree.
        let ends =
            self.rest.get(1..).is_some_and(|it| it.is_empty() || it.starts_with([')', '/', ',']));
        let after = (shift == 0 && ends)
            .then(|| self.take_number(&[("-", 11), ("+", 1), ("b", 11), ("#", 1)]));
        let shift = after.flatten().unwrap_or(shift);
        // A seventh is flat already.
        Some((natural, if (natural, shift) == (10, 11) { 10 } else { (natural + shift) % 12 }))
    }

    fn alteration(&mut self) -> Option<()> {
        if self.take(&["(", ")", ",", "/", " "]) {
            return Some(());
        }
        if self.take(&["sus2", "sus9"]) {
            self.suspend(2);
        } else if self.take(&["sus4", "sus"]) {
            self.suspend(5);
        } else if self.take(&["add"]) {
            self.take(&["("]);
            let (_, height) = self.altered_degree()?;
            self.add(&[height]);
        } else if self.take(&["no", "omit"]) {
            match self.degree()? {
                4 => self.remove(&[3, 4]),
                height => self.remove(&[height]),
            }
            self.take(&["rd", "th"]);
        } else if self.take(&["alt"]) {
            self.remove(&[2, 7]);
            self.add(&[10, 1, 3, 8]);
        } else if self.take(&["aug"]) || self.rest == "+" && self.take(&["+"]) {
            self.remove(&[7]);
            self.add(&[8]);
        } else if self.take(&["7M"]) {
            self.add(&[11]);
        } else if self.major_seventh() {
            self.stack().or(self.quality.has(11).then_some(()))?;
        } else {
            let (natural, altered) = self.altered_degree()?;
            self.remove(&[natural]);
            self.add(&[altered]);
        }
        Some(())
    }
}
