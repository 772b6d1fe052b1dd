//! Puts the bar lines into a line of chords, and says what its slashes, dots and dashes mean.

use super::tokens::{Token, Word};

/// How a line counts its time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Counting {
    /// `Am F | C`: the chords between two bar lines share the bar.
    BarLines,
    /// `Am F C`
    BarEach,
    /// `C / / / G / F /`, with so many to the bar.
    Beats(usize),
}

fn is_a_hold(word: &Word) -> bool {
    matches!(word.token, Token::Dot | Token::Slash | Token::Dash)
}

fn takes_time(word: &Word) -> bool {
    word.is_a_chord() || word.token == Token::Again
}

/// Gives `words` with every bar line, and with [`Token::Again`] for all that holds a chord.
pub(super) fn barred(mut words: Vec<Word>) -> (Counting, Vec<Word>) {
    words.retain(|it| it.token != Token::Ignored);
    if words.iter().any(|it| it.token == Token::BarLine) {
        return (Counting::BarLines, between_bar_lines(&words));
    }
    // Nothing is there to be held before the first chord, so those are bullets.
    let first =
        words.iter().position(|it| takes_time(it) || it.token == Token::Dot).unwrap_or(words.len());
    let mut index = 0..;
    words.retain(|it| index.next() >= Some(first) || !is_a_hold(it));
    let counting = beats_in_a_bar(&words).map_or(Counting::BarEach, Counting::Beats);
    let per_bar = if let Counting::Beats(beats) = counting { beats } else { 1 };
    let (mut out, mut beats) = (Vec::with_capacity(words.len() * 2), 0);
    for (index, word) in words.iter().enumerate() {
        let holds = is_a_hold(word) && (per_bar > 1 || word.token == Token::Dot);
        if !(holds || takes_time(word)) {
            out.extend((!is_a_hold(word) && word.token != Token::Tie).then(|| word.clone()));
            continue;
        }
        out.push(Word { token: if holds { Token::Again } else { word.token }, ..word.clone() });
        let end = word.bytes.end..word.bytes.end;
        beats += usize::from(words.get(index + 1).is_none_or(|it| it.token != Token::Tie));
        if beats > 0 && !words[index + 1..].iter().any(|it| is_a_hold(it) || takes_time(it)) {
            out.extend((beats..per_bar).map(|_| Word { token: Token::Again, bytes: end.clone() }));
            beats = per_bar;
        }
        if beats == per_bar {
            out.push(Word { token: Token::BarLine, bytes: end });
            beats = 0;
        }
    }
    (counting, out)
}

/// `None` unless the line counts beats. A single mark between two chords only parts them.
fn beats_in_a_bar(words: &[Word]) -> Option<usize> {
    let timed = Vec::from_iter(words.iter().filter(|it| is_a_hold(it) || takes_time(it)));
    let lengths = Vec::from_iter(timed.chunk_by(|_, next| is_a_hold(next)).map(<[_]>::len));
    let ends_in_a_slash = timed.last()?.token == Token::Slash && timed.len().is_multiple_of(4);
    let is_tied = words.iter().any(|it| it.token == Token::Tie);
    if is_tied || !timed[0].is_a_chord() || !(ends_in_a_slash || lengths.iter().any(|&it| it > 2)) {
        return None;
    }
    // The last chord is often left without its marks.
    let full = if let [full @ .., 1] = &lengths[..] { full } else { &lengths };
    [3, 5, 7]
        .into_iter()
        .find(|&beats| full.iter().all(|it| it % beats == 0 && it % 4 != 0))
        .or(Some(4))
}

fn between_bar_lines(words: &[Word]) -> Vec<Word> {
    let ends_a_bar =
        |it: &Word| matches!(it.token, Token::BarLine | Token::RepeatStart | Token::RepeatEnd);
    let (mut out, mut last_line) = (Vec::with_capacity(words.len()), None::<usize>);
    for bar in words.split_inclusive(ends_a_bar) {
        let is_between_chords = |at: usize| {
            at > 0 && bar[at - 1].is_a_chord() && bar.get(at + 1).is_some_and(Word::is_a_chord)
        };
        let dashes_part =
            (0..bar.len()).all(|at| bar[at].token != Token::Dash || is_between_chords(at));
        if let ([only], Some(start)) = (bar, last_line)
            && only.token == Token::BarLine
            && start < only.bytes.start
        {
            out.push(Word { token: Token::Again, bytes: start..only.bytes.start });
        }
        for word in bar
            .iter()
            .filter(|it| it.token != Token::Tie && !(dashes_part && it.token == Token::Dash))
        {
            out.push(Word {
                token: if is_a_hold(word) { Token::Again } else { word.token },
                ..word.clone()
            });
        }
        last_line = bar.last().filter(|it| it.token == Token::BarLine).map(|it| it.bytes.end);
    }
    out
}
