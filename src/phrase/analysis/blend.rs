//! Which parts of a phrase the guests get. The phrase is cut into cells, and those are put in an
//! order, whatever Blend is. Blend takes the first so many, so it only ever adds to what they had.

use std::ops::Range;

use super::form::Form;
use super::theme::Theme;
use crate::operad::{Chance, Degree};
use crate::time::{Span, Ticks};

/// The widest leap, in semitones, at which two lines join smoothly.
const SMOOTH: i64 = 7;
/// In degrees, the moves that are tried on a part that would join with a leap.
const SHIFTS: [i64; 9] = [0, 1, -1, 2, -2, 3, -3, 4, -4];

/// A part of a guest, a beat to a bar long, and where it goes.
#[derive(Debug, Clone)]
pub(crate) struct GuestPart {
    pub section: usize,
    /// In the section.
    pub span: Span,
    pub guest: u8,
    /// The guest's, with what turns their times into the section's.
    pub onsets: Range<usize>,
    pub delay: Ticks,
    pub shift: i64,
    /// The same guest goes on after it, so its last note need not be cut.
    pub goes_on: bool,
    bar: usize,
}

/// In order of time.
pub(crate) fn guest_parts(
    theme: &Theme,
    form: &Form,
    blend: u8,
    spread: u8,
    stream: u64,
) -> Vec<GuestPart> {
    if theme.guests.is_empty() {
        return Vec::new();
    }
    // Chance of its own, so that a guest changes no other draw.
    let mut chance = Chance::new(!stream);
    let mut cells = cells(theme, form, &mut chance);
    smooth_the_joins(theme, &mut cells, spread);

    // Every other cell tends to come early, so that half way the two lines answer each other.
    let (lead, mut sounding) = (chance.below(2), 0);
    let draw = |cell: &GuestPart| {
        sounding += usize::from(!cell.onsets.is_empty());
        chance.below(1000) + if sounding % 2 == lead { 0 } else { 450 }
    };
    let mut order: Vec<_> = cells.iter().map(draw).zip(0..).collect();
    let is_contrast = |cell: &GuestPart| form.contrast.contains(&cell.bar);
    order.sort_unstable_by_key(|&(draw, index): &(_, usize)| {
        (!is_contrast(&cells[index]), draw, index)
    });
    let has_guests = theme.guests[0].number.is_some();
    let total = cells.iter().fold(Ticks::ZERO, |total, cell| total + cell.span.length());
    let mut left = total.scaled(if has_guests { blend.into() } else { 0 }, 100);
    let mut is_taken = vec![false; cells.len()];
    for (_, index) in order {
        let length = cells[index].span.length();
        is_taken[index] = is_contrast(&cells[index]) || left * 2 >= length;
        if !is_taken[index] {
            break;
        }
        left -= length;
    }
    for index in 1..cells.len() {
        cells[index - 1].goes_on = is_taken[index] && cells[index].guest == cells[index - 1].guest;
    }
    cells
        .into_iter()
        .zip(is_taken)
        .filter_map(|(cell, is_taken)| is_taken.then_some(cell))
        .collect()
}

/// Each bar is one cell or two. It is cut on a beat that no note of either line is held over.
fn cells(theme: &Theme, form: &Form, chance: &mut Chance) -> Vec<GuestPart> {
    let mut cells = Vec::new();
    let first_guest = chance.below(theme.guests.len());
    for bar in 0..form.bars.len() {
        let (section, span) = form.place_of(bar);
        let guest = (first_guest + bar) % theme.guests.len();
        let its = &theme.guests[guest].theme;
        let its_bar = its.metre.bar();
        let start = its_bar * (bar as i64 % (its.length.ceil(its_bar) / its_bar));
        let delay = span.start - start;
        let beats = (1..).map(|beat| span.start + theme.metre.beat() * beat);
        let beats = beats.take_while(|&beat| beat + theme.metre.beat() <= span.end);
        let is_free = |&beat: &Ticks| !theme.is_held_over(beat) && !its.is_held_over(beat - delay);
        let mut cuts: Vec<_> = beats.filter(is_free).collect();
        // The middle of the bar is the likeliest.
        let middle = span.start + form.bar.scaled(1, 2);
        cuts.extend(if cuts.contains(&middle) { vec![middle; 3] } else { Vec::new() });
        let cut = chance.pick(&cuts);
        let edges: Vec<_> = [Some(span.start), cut, Some(span.end)].into_iter().flatten().collect();
        cells.extend(edges.windows(2).map(|edges| {
            let span = Span::new(edges[0], edges[1]);
            let [from, to] = [span.start, span.end]
                .map(|it| its.onsets_before((it - delay).min(start + its_bar)));
            GuestPart {
                section,
                span,
                guest: guest as u8,
                onsets: from..to,
                delay,
                shift: 0,
                goes_on: false,
                bar,
            }
        }));
    }
    cells
}

/// Moves a part by a few degrees where it would leap from or to the seed, or from the part before.
fn smooth_the_joins(theme: &Theme, cells: &mut [GuestPart], spread: u8) {
    // A part keeps its guest's own pitches, so that the guest can be known again.
    if !theme.instrument.is_pitched() || theme.played_as.is_some() {
        return;
    }
    let range = theme.range(spread);
    let top = |line: &Theme, onset: usize, shift| {
        theme.cents(Degree(line.tones(onset)[0].degree.0 + shift), 0).nearest_key()
    };
    // The last pitch of the guests, and the leap from it to the next where nothing is moved.
    let mut last: Option<(i64, i64)> = None;
    for cell in cells.iter_mut().filter(|cell| !cell.onsets.is_empty()) {
        let its = &theme.guests[usize::from(cell.guest)].theme;
        let (first, end, count) = (cell.onsets.start, cell.onsets.end - 1, theme.onsets.len());
        let before = top(theme, (theme.onsets_before(cell.span.start) + count - 1) % count, 0);
        let after = top(theme, theme.onsets_before(cell.span.end) % count, 0);
        let stays_allowed = |&shift: &i64| {
            let mut tones = cell.onsets.clone().flat_map(|onset| its.tones(onset));
            shift == 0
                || tones.all(|tone| {
                    let cents = theme.cents(Degree(tone.degree.0 + shift), 0);
                    range.contains(&cents) && theme.allowed.contains(cents.class())
                })
        };
        let leaps = |&shift: &i64| {
            let (opening, closing) = (top(its, first, shift), top(its, end, shift));
            // A leap that the guest has itself is less of a fault than one that the join makes.
            let from_the_last = last.map_or(0, |(moved, own)| {
                let leap = (opening - moved).abs();
                usize::from(leap > SMOOTH)
                    + usize::from(leap > SMOOTH.max((top(its, first, 0) - own).abs()))
            });
            // Fit may yet move a note by a tone.
            let to_the_seed = [opening - before, closing - after].map(|leap| match leap.abs() {
                leap if leap > SMOOTH => 3,
                leap => usize::from(leap > SMOOTH - 2),
            });
            from_the_last + to_the_seed[0] + to_the_seed[1]
        };
        cell.shift = SHIFTS.into_iter().filter(stays_allowed).min_by_key(leaps).unwrap_or(0);
        last = Some((top(its, end, cell.shift), top(its, end, 0)));
    }
}
