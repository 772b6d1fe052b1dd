//! What a program has set and named so far, and how `show` prints it.

use std::cmp::Reverse;
use std::fmt;
use std::sync::Arc;

use crate::midi::Key;
use crate::operad::{Color, ColoredPattern, Monoid, MultiPattern};
use crate::pitch::Scale;

/// Its `Display` is what `show` prints, from the scale onwards.
pub(crate) struct State<'a> {
    pub(super) words: &'a [String],
    pub(super) scale: Option<Scale>,
    pub(super) root: Option<Key>,
    /// In atoms per minute.
    pub(super) tempo: Option<i64>,
    pub(super) sounds: Vec<u8>,
    pub(super) monoid: Option<Monoid>,
    pub(super) plain: Table<Arc<MultiPattern>>,
    pub(super) colored: Table<ColoredPattern>,
}

impl<'a> State<'a> {
    pub(super) fn new(words: &'a [String]) -> Self {
        Self {
            words,
            scale: None,
            root: None,
            tempo: None,
            sounds: Vec::new(),
            monoid: None,
            plain: Table::new(words.len()),
            colored: Table::new(words.len()),
        }
    }

    pub(super) fn atoms(&self) -> usize {
        self.plain.atoms + self.colored.atoms
    }

    /// Every stored pattern, plain or coloured, with its name.
    pub(super) fn patterns(&self) -> impl Iterator<Item = (&str, &MultiPattern)> {
        let plain = self.plain.entries().map(|(word, value)| (word, value.pattern()));
        let colored = self.colored.entries().map(|(word, value)| (word, value.pattern()));
        plain.chain(colored).map(|(word, pattern)| (self.words[word].as_str(), pattern))
    }

    /// About how many atoms and letters `show` prints.
    pub(super) fn shown_size(&self) -> usize {
        let colors = self.colored.entries().flat_map(|(_, rule)| {
            rule.inputs().iter().copied().chain([rule.output()]).map(|c| self.color(c).len())
        });
        let names = self.words.iter().map(String::len);
        let steps = self.scale.as_ref().map_or(0, |scale| scale.steps().len());
        names.chain(colors).fold(self.atoms() + self.sounds.len() + steps, usize::saturating_add)
    }

    fn color(&self, color: Color) -> &str {
        &self.words[color.0 as usize]
    }
}

impl fmt::Display for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn or_unset(value: Option<impl ToString>) -> String {
            value.map_or_else(|| "Not set.".to_owned(), |value| value.to_string())
        }
        let sounds: Vec<_> = self.sounds.iter().map(u8::to_string).collect();
        for (heading, value) in [
            ("Scale", or_unset(self.scale.as_ref())),
            ("MIDI root note", or_unset(self.root.map(Key::get))),
            ("Tempo", or_unset(self.tempo) + " bpm"),
            ("General MIDI programs", sounds.join(" ")),
            ("Monoid", or_unset(self.monoid)),
        ] {
            writeln!(f, "    # {heading}:\n        {value}")?;
        }
        self.plain.list(f, "Multi-patterns", self.words, |f, pattern| {
            let (voices, length, arity) =
                (pattern.multiplicity(), pattern.length(), pattern.arity());
            write!(f, "[multiplicity = {voices}, length = {length}, arity = {arity}] {pattern}")
        })?;
        self.colored.list(f, "Colored multi-patterns", self.words, |f, rule| {
            write!(f, "%{} | {} | ", self.color(rule.output()), rule.pattern())?;
            rule.inputs().iter().enumerate().try_for_each(|(index, &input)| {
                write!(f, "{}%{}", if index == 0 { "" } else { " " }, self.color(input))
            })
        })
    }
}

/// What a name can stand for.
pub(super) trait Stored {
    fn pattern(&self) -> &MultiPattern;
}

impl Stored for Arc<MultiPattern> {
    fn pattern(&self) -> &MultiPattern {
        self
    }
}

impl Stored for ColoredPattern {
    fn pattern(&self) -> &MultiPattern {
        self.pattern()
    }
}

/// One name space.
pub(super) struct Table<T> {
    /// For each of the program's words: what it stands for, and which definition that was.
    slots: Vec<Option<(T, usize)>>,
    definitions: usize,
    atoms: usize,
}

impl<T: Stored> Table<T> {
    fn new(words: usize) -> Self {
        Self { slots: (0..words).map(|_| None).collect(), definitions: 0, atoms: 0 }
    }

    pub fn get(&self, word: usize) -> Option<&T> {
        self.slots[word].as_ref().map(|(value, _)| value)
    }

    /// The atoms that defining `word` again would free.
    pub fn atoms_of(&self, word: usize) -> usize {
        self.get(word).map_or(0, |value| value.pattern().size())
    }

    pub fn define(&mut self, word: usize, value: T) {
        self.atoms = self.atoms - self.atoms_of(word) + value.pattern().size();
        self.definitions += 1;
        self.slots[word] = Some((value, self.definitions));
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, &T)> {
        (0..self.slots.len()).filter_map(|word| Some((word, self.get(word)?)))
    }

    /// A line for each name, the most recently defined first.
    fn list(
        &self,
        f: &mut fmt::Formatter<'_>,
        heading: &str,
        words: &[String],
        write_value: impl Fn(&mut fmt::Formatter<'_>, &T) -> fmt::Result,
    ) -> fmt::Result {
        writeln!(f, "    # {heading}:")?;
        let mut entries: Vec<_> = self.entries().collect();
        entries.sort_by_key(|&(word, _)| Reverse(self.slots[word].as_ref().map(|slot| slot.1)));
        if entries.is_empty() {
            f.write_str("        \n")?;
        }
        entries.into_iter().try_for_each(|(word, value)| {
            write!(f, "        {} = ", words[word])?;
            write_value(f, value)?;
            writeln!(f)
        })
    }
}
