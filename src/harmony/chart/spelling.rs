//! The names that chords have in different countries and trades.

use crate::harmony::Chord;
use crate::harmony::symbol::{self, Symbol};
use crate::pitch::RootedScale;

/// Each also reads English letters and Roman numerals, wherever those mean nothing else in it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Spelling {
    #[default]
    English,
    /// H is B, B is B flat, and Fis is F sharp.
    German,
    /// Do, Re, Mi.
    Latin,
    Nashville,
}

impl Spelling {
    pub fn read(self, word: &str) -> Option<Symbol> {
        let own = match self {
            _ if word.len() > Symbol::MAX_BYTES => None,
            Self::English => None,
            Self::German => symbol::lettered(word, german).map(Symbol::Chord),
            Self::Latin => symbol::lettered(word, latin).map(Symbol::Chord),
            Self::Nashville => Symbol::number(word),
        };
        // `bVII` starts like a B, and is read as none.
        own.or_else(|| Symbol::parse(word))
    }

    /// A name that [`Self::read`] reads as `chord`.
    pub fn write(self, chord: Chord, key: &RootedScale) -> String {
        const SYLLABLES: [&str; 7] = ["La", "Si", "Do", "Re", "Mi", "Fa", "Sol"];
        let respell = |part: &str| match (self, part.as_bytes().first()) {
            (Self::German, _) if part.starts_with("Bb") => part[..1].to_owned() + &part[2..],
            (Self::German, Some(b'B')) => "H".to_owned() + &part[1..],
            (Self::Latin, Some(letter @ b'A'..=b'G')) => {
                SYLLABLES[usize::from(letter - b'A')].to_owned() + &part[1..]
            }
            _ => part.to_owned(),
        };
        Vec::from_iter(chord.name(key).split('/').map(respell)).join("/")
    }
}

fn german(text: &str) -> Option<(usize, &str)> {
    let (class, rest) = match text.strip_prefix(['H', 'h']) {
        Some(rest) => (11, rest),
        None => symbol::letter(text)?,
    };
    let is_plain = rest.len() + 1 == text.len();
    let short_flat =
        rest.strip_prefix('s').filter(|it| matches!(class, 4 | 9) && !it.starts_with("us"));
    Some(match (rest.strip_prefix("is"), rest.strip_prefix("es").or(short_flat)) {
        (Some(rest), _) if is_plain => ((class + 1) % 12, rest),
        (_, Some(rest)) if is_plain => ((class + 11) % 12, rest),
        _ if is_plain && text.starts_with(['B', 'b']) => (10, rest),
        _ => (class, rest),
    })
}

fn latin(text: &str) -> Option<(usize, &str)> {
    #[rustfmt::skip]
    const SYLLABLES: [(&str, usize); 11] = [
        ("do", 0), ("dó", 0), ("re", 2), ("ré", 2), ("mi", 4), ("fa", 5), ("fá", 5), ("sol", 7),
        ("la", 9), ("lá", 9), ("si", 11),
    ];
    SYLLABLES.into_iter().find_map(|(name, class)| {
        let (start, rest) = text.split_at_checked(name.len())?;
        let (accidental, rest) = symbol::accidental(rest);
        let is_it = start.chars().flat_map(char::to_lowercase).eq(name.chars());
        is_it.then_some(((class + 12).saturating_add_signed(accidental.into()) % 12, rest))
    })
}
