//! Cuts a program into tokens. The longest token wins, and spaces between tokens are optional.

use super::fault::{Place, RawFault, quoted};
use super::limits::{MAX_NESTING, past_limit};
use crate::text::{is_blank, is_minus};

pub(super) const INSTRUCTIONS: [&str; 21] = [
    "scale",
    "root",
    "tempo",
    "sounds",
    "monoid",
    "multi-pattern",
    "mirror",
    "inverse",
    "concatenate",
    "concatenate-repeat",
    "stack",
    "stack-repeat",
    "partial-compose",
    "full-compose",
    "homogeneous-compose",
    "colorize",
    "mono-colorize",
    "generate",
    "show",
    "write",
    "play",
];
pub(super) const MONOIDS: [&str; 5] = ["add", "cyclic", "mul", "mul-mod", "max"];
pub(super) const MODES: [&str; 3] = ["partial", "full", "homogeneous"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Keyword(&'static str),
    Name(&'a str),
    Number(i64),
    Minus,
    Plus,
    /// One for `.`, and three for the `…` that editors make of `...`.
    Rests(usize),
    Percent,
    End,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn seek(&mut self, at: usize) {
        self.at = at;
    }

    pub fn token(&mut self) -> Result<(Token<'a>, Place), RawFault> {
        let previous_end = self.at;
        self.skip_blanks_and_comments()?;
        let rest = &self.text[self.at..];
        let Some(first) = rest.chars().next() else {
            return Ok((Token::End, Place::new(previous_end, previous_end)));
        };
        let start = self.at;
        let place = |length| Place::new(start, start + length);
        let single = |token| (token, first.len_utf8());
        let (token, length) = match first {
            '.' => single(Token::Rests(1)),
            '…' => single(Token::Rests(3)),
            '+' => single(Token::Plus),
            '%' => single(Token::Percent),
            '0' => single(Token::Number(0)),
            '1'..='9' => {
                let digits = prefix(rest, |byte| byte.is_ascii_digit());
                let too_large = |_| {
                    let message = format!("{} passes the limit of 64 bits", quoted(digits));
                    RawFault::new(place(digits.len()), message)
                };
                (Token::Number(digits.parse().map_err(too_large)?), digits.len())
            }
            'A'..='Z' | 'a'..='z' | '_' | '\'' => word(rest),
            _ if is_minus(first) => single(Token::Minus),
            _ => {
                let message = format!("'{}' cannot stand outside a comment", first.escape_debug());
                return Err(RawFault::new(place(first.len_utf8()), message));
            }
        };
        self.at += length;
        Ok((token, place(length)))
    }

    fn skip_blanks_and_comments(&mut self) -> Result<(), RawFault> {
        loop {
            let rest = self.text[self.at..].trim_start_matches(|c| c == ',' || is_blank(c));
            self.at = self.text.len() - rest.len();
            if !rest.starts_with('{') {
                return Ok(());
            }
            self.at += self.comment_length(rest)?;
        }
    }

    fn comment_length(&self, comment: &str) -> Result<usize, RawFault> {
        let brace = |offset| Place::new(self.at + offset, self.at + offset + 1);
        let mut depth = 0;
        for (offset, byte) in comment.bytes().enumerate() {
            match byte {
                b'{' if depth == MAX_NESTING => {
                    return Err(past_limit(brace(offset), "this", MAX_NESTING, "nested comments"));
                }
                b'{' => depth += 1,
                b'}' if depth == 1 => return Ok(offset + 1),
                b'}' => depth -= 1,
                _ => {}
            }
        }
        Err(RawFault::new(brace(0), "this comment is never closed"))
    }
}

fn prefix(text: &str, belongs: impl Fn(u8) -> bool) -> &str {
    &text[..text.bytes().position(|byte| !belongs(byte)).unwrap_or(text.len())]
}

/// The name or keyword that `text` starts with, and its length.
fn word(text: &str) -> (Token<'_>, usize) {
    let name = prefix(text, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\''));
    let keywords = || INSTRUCTIONS.iter().chain(&MONOIDS).chain(&MODES);
    // A keyword with a hyphen reaches past the name that it starts with.
    let is_longer = |keyword: &&&str| keyword.len() > name.len() && text.starts_with(**keyword);
    let longer = text[name.len()..].starts_with('-').then(|| keywords().find(is_longer));
    match longer.flatten().or_else(|| keywords().find(|&&keyword| keyword == name)) {
        Some(keyword) => (Token::Keyword(keyword), keyword.len()),
        None => (Token::Name(name), name.len()),
    }
}
