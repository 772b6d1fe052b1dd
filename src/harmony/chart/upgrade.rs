//! Rewrites the text of a song of state format 1, so that it means what it meant there.
//!
//! There, one bar line anywhere made each line without one a single bar. A slash was a whole bar
//! where there were none, dashes and empty bars were nothing, and so were a key, a capo and a label
//! with no chords. Any letter was a chord, the notes alone told the key, and the chords went round
//! from the loop's first bar.

use super::lines::split;
use super::spelling::Spelling;
use super::tokens::{Token, Word, words_of};
use super::words::{after_any, skip_blanks};
use super::{Chart, Start};
use crate::harmony::Progression;
use crate::harmony::symbol::{Symbol, Tonic};
use crate::pitch::RootedScale;
use crate::time::{Metre, Span};

const HEADINGS: [&str; 8] = ["key", "capo", "tempo", "bpm", "time", "title", "artist", "tuning"];

/// `text` itself wherever that reads the same today. `music` is the bars of the song's seed.
pub(crate) fn upgraded(text: &str, music: Span, metre: Metre) -> String {
    // A repeat sign with nothing to repeat must not keep a song from opening.
    let read = |repeats| Chart::parse(&spelled_out(text, repeats)).ok();
    let Some(meant) = read(true).or_else(|| read(false)) else { return text.to_owned() };
    let chords = |it: &Chart| {
        (it.timeline(Metre::COMMON, &RootedScale::default()), it.key, it.has_numerals(), it.start)
    };
    let is_the_same = Chart::parse(text).is_ok_and(|it| chords(&it) == chords(&meant));
    let text = if is_the_same { text } else { &meant.text };
    let has_moved =
        Progression::parse(text).is_ok_and(|it| it.start_under(music, metre) != music.start);
    let start = if has_moved { format!("{}\n", Start::Loop) } else { String::new() };
    let key = if meant.tonic == Tonic::Either { "" } else { "Key: Auto\n" };
    start + key + text
}

fn spelled_out(text: &str, keeps_repeats: bool) -> String {
    let lines = Vec::from_iter(split(text).map(|bytes| {
        let is_a_heading = after_any(skip_blanks(&text[bytes.clone()]), &HEADINGS).is_some();
        // A heading ended a section, as a label does.
        if is_a_heading {
            vec![Word { token: Token::EndOfSection, bytes }]
        } else {
            words_of(text, bytes, Spelling::English)
        }
    }));
    let all = Vec::from_iter(lines.iter().flatten());
    let has_bars = all
        .iter()
        .any(|it| matches!(it.token, Token::BarLine | Token::RepeatStart | Token::RepeatEnd));
    let is_a_hold = |it: &Word| matches!(it.token, Token::Again | Token::Dot | Token::Slash);
    let is_a_label = |it: &Word| matches!(it.token, Token::Label | Token::EndOfSection);
    let is_bare = |label: &Word| {
        let after = &all[all.partition_point(|it| it.bytes.start <= label.bytes.start)..];
        after
            .iter()
            .find(|it| is_a_label(it) || it.is_a_chord() || is_a_hold(it))
            .is_none_or(|it| is_a_label(it))
    };
    let (mut out, mut is_empty) = (Vec::new(), false);
    for words in &lines {
        let mut line = Vec::<String>::new();
        for word in words {
            let written = &text[word.bytes.clone()];
            is_empty = if is_a_label(word) { is_bare(word) } else { is_empty };
            line.push(match word.token {
                Token::EndOfSection => format!("# {written}\n{{end_of_section}}"),
                _ if is_empty => continue,
                Token::Label if line.is_empty() => format!("{written}:"),
                Token::Label => format!("[{written}]"),
                Token::Chord(Some(Symbol::Chord(_))) => written[..1].to_uppercase() + &written[1..],
                _ if is_a_hold(word) => if has_bars { "." } else { "%" }.to_owned(),
                Token::BarLine if line.last().is_some_and(|it| it == "|") => continue,
                Token::BarLine => "|".to_owned(),
                Token::Open => "(".to_owned(),
                Token::Close => ")".to_owned(),
                Token::Dash | Token::Ignored => continue,
                Token::Times(_) if !keeps_repeats => continue,
                _ => written.to_owned(),
            });
        }
        if has_bars
            && !line.iter().any(|it| it == "|")
            && words.iter().any(|it| it.is_a_chord() || is_a_hold(it))
        {
            line.push("|".to_owned());
        }
        out.push(line.join(" "));
    }
    out.join("\n")
}
