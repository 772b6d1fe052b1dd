//! Chords and sections as the text of a chart.

use crate::harmony::{Chord, Section, Timeline};
use crate::pitch::RootedScale;
use crate::time::{Metre, Span, Ticks};

/// `timeline` in whole bars, with a line for each section.
pub(in crate::harmony) fn write(
    timeline: &Timeline,
    sections: &[Section],
    metre: Metre,
    key: &RootedScale,
) -> String {
    let (bar, name) = (metre.bar(), |chord: Chord| chord.name(key));
    let mut parts = vec![(Ticks::ZERO, None)];
    for section in sections.iter().filter(|it| it.start.round(bar) < timeline.length()) {
        parts.pop_if(|last| last.0 >= section.start.round(bar));
        parts.push((section.start.round(bar), Some(section.name.as_str())));
    }
    let ends = parts.iter().skip(1).map(|it| it.0).chain([timeline.length().ceil(bar)]);
    let lines = parts
        .iter()
        .zip(ends)
        .map(|(&(start, label), end)| line(label, timeline, Span::new(start, end), bar, &name));
    Vec::from_iter(lines).join("\n")
}

/// The bars of `span`, after any label.
pub(super) fn line(
    label: Option<&str>,
    timeline: &Timeline,
    span: Span,
    bar: Ticks,
    name: &dyn Fn(Chord) -> String,
) -> String {
    let bars = Vec::from_iter((0..span.length() / bar).map(|index| {
        let start = span.start + bar * index;
        words(timeline, Span::new(start, start + bar), index > 0, name).join(" ")
    }));
    // Without a bar line, each chord would be a bar.
    let bars = if let [only] = &bars[..]
        && only.contains(' ')
    {
        format!("| {only} |")
    } else {
        bars.join(" | ")
    };
    match label {
        None => bars,
        Some("") => format!("{{end_of_section}}\n{bars}"),
        Some(name) if is_plain(name) => format!("{name}: {bars}"),
        Some(name) => format!("{{start_of_section: {}}}\n{bars}", name.replace(['}', '='], " ")),
    }
}

/// Whether a name is read as a label when it has only a colon.
fn is_plain(name: &str) -> bool {
    let chart = super::Chart::parse(&format!("{name}: C"));
    !name.contains(['[', '('])
        && chart.is_ok_and(|it| {
            it.bars.len() == 1 && it.labels.first().is_some_and(|it| it.name == name)
        })
}

/// A word for each share of a bar. Changes that no even share meets go to the nearest 16th.
pub(super) fn words(
    timeline: &Timeline,
    bar: Span,
    may_hold: bool,
    name: &dyn Fn(Chord) -> String,
) -> Vec<String> {
    const FINEST: Ticks = Ticks(40);
    let chords = timeline.excerpt(bar);
    let grid = chords.spans().fold(bar.length(), |grid, (span, _)| grid.common_grid(span.start));
    let grid = if grid < FINEST { bar.length().common_grid(Ticks::SIXTEENTH) } else { grid };
    let is_held_over = may_hold && timeline.span_at(bar.start).start < bar.start;
    let mut last = is_held_over.then(|| timeline.chord_at(bar.start));
    let word = |share: i64| {
        let chord = chords.chord_at(grid * share + grid.scaled(1, 2));
        let is_carried = last == Some(chord);
        last = Some(chord);
        match chord {
            _ if is_carried && grid == bar.length() => "%".to_owned(),
            _ if is_carried => ".".to_owned(),
            Some(chord) => name(chord),
            None => "N.C.".to_owned(),
        }
    };
    (0..bar.length() / grid).map(word).collect()
}
