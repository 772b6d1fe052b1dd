//! Plays here what the seed has at another place: its rhythm and its shape, over these chords. So a
//! take is made of the player's own figures.

use super::contour::sing;
use super::follow::{clear_mud, to_chord};
use super::scene::Scene;
use super::take::Take;
use crate::capture::Part;
use crate::operad::Chance;
use crate::phrase::analysis::{Kit, Piece};
use crate::phrase::layout::{ANTICIPATION, Note, Strike};
use crate::time::{Span, Ticks};

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let (beat, bar) = (scene.beat(), scene.bar.length());
    let half = if bar.is_on(beat * 2) { bar.scaled(1, 2) } else { bar };
    let notes =
        |span: Span| take.strikes[take.within(span)].iter().map(|it| it.notes.len()).sum::<usize>();
    let [short, long, whole] =
        [beat, half, bar].map(|it| Span::tile(scene.bar.start, it, take.focus));
    // A figure that is borrowed for drums or keys has much in common with the one that it replaces.
    let enough = scene.appetite * if scene.style.part == Part::Melody { 1 } else { 2 } + 1;
    let sizes = [
        (short, 2),
        (long, if notes(long) <= enough { 6 } else { 1 }),
        (whole, usize::from(notes(whole) <= enough) * 2),
    ];
    let span = chance.weighted(&sizes)?.within(take.room);
    match scene.style.part {
        Part::Melody => of_a_melody(take, scene, span, half, chance),
        Part::Bass | Part::Keys => {
            over_a_chord(take, scene, span.within(scene.cell_at(take.focus)), half, chance)
        }
        Part::Drums => of_drums(take, scene, span, chance),
    }
}

/// The seed's strikes at another place, a multiple of `period` from `span`, as they lie there.
/// `weight` says how well they would do, given how far they are from here.
fn borrowed<'a>(
    scene: &Scene<'a>,
    span: Span,
    period: Ticks,
    chance: &mut Chance,
    weight: impl Fn(&[Strike], Ticks) -> usize,
) -> Option<(&'a [Strike], Ticks)> {
    /// In periods each way. The nearest figures are those that the ear still has.
    const REACH: i64 = 16;
    let seed = scene.seed;
    let places = (-REACH..=REACH).filter(|&it| it != 0).map(|it| period * it);
    let places =
        places.filter(|&by| span.start + by >= Ticks::ZERO && span.end + by <= scene.length);
    let offer = |by: Ticks| {
        let [first, end] =
            [span.start, span.end].map(|at| seed.partition_point(|it| it.at < at + by));
        ((&seed[first..end], by), weight(&seed[first..end], by))
    };
    chance.weighted(&Vec::from_iter(places.map(offer)))
}

/// Falls as two counts grow apart.
fn likeness(a: usize, b: usize) -> usize {
    let apart = 4 * a.abs_diff(b) / a.max(b).max(4);
    [16, 8, 3].get(apart).copied().unwrap_or(0)
}

fn of_a_melody(
    take: &mut Take,
    scene: &Scene,
    span: Span,
    period: Ticks,
    chance: &mut Chance,
) -> Option<()> {
    let old = take.within(span);
    let (first, last) =
        (take.strikes[old.clone()].first()?.clone(), take.strikes[old.clone()].last()?.clone());
    // The line keeps its breaths, and a long note before it is not cut short.
    let suits = |strikes: &[Strike], by: Ticks| {
        let (Some(opening), Some(closing)) = (strikes.first(), strikes.last()) else { return 0 };
        let is_in_step = (opening.at - by - first.at).abs() <= Ticks::EIGHTH
            && (closing.at - by - last.at).abs() <= Ticks::EIGHTH;
        usize::from(is_in_step) * likeness(strikes.len(), scene.leaning(old.len()))
    };
    let (figure, by) = borrowed(scene, span, period, chance, suits)?;
    let height =
        |strikes: &[Strike]| strikes.iter().map(Strike::top).sum::<i64>() / strikes.len() as i64;
    let shift = height(&take.strikes[old.clone()]) - height(figure);
    let mut new = Vec::from_iter(figure.iter().map(|it| it.moved_to(it.at - by)));
    for strike in &mut new {
        let scale = scene.palette_of(strike).scale;
        let own = take
            .at(strike.at)
            .map(Strike::top)
            .filter(|_| strike.at == last.at && last.end() - last.at > Ticks::EIGHTH);
        let moved = own.unwrap_or(scale.nearest(strike.top() + shift)) - strike.top();
        strike.notes.iter_mut().for_each(|it| it.pitch += moved);
    }
    let closing = new.last_mut()?;
    let length = (last.end() - closing.at).max(scene.style.unit.min(last.end() - last.at));
    closing.notes.iter_mut().for_each(|it| it.tone.length = length);
    let run = old.start..old.start + new.len();
    take.strikes.splice(old, new);
    sing(take, scene, run, false, chance)
}

fn over_a_chord(
    take: &mut Take,
    scene: &Scene,
    span: Span,
    period: Ticks,
    chance: &mut Chance,
) -> Option<()> {
    let cell = scene.cell_at(span.start);
    let pushed = take.within(span).find(|&it| scene.home(&take.strikes[it]) >= cell.end);
    let span = Span::new(span.start, pushed.map_or(span.end, |it| take.strikes[it].at));
    let old = take.within(span);
    let opens = old.clone().next().is_some_and(|it| scene.opens_a_chord(&take.strikes, it));
    let count = |strikes: &[Strike]| strikes.iter().map(|it| it.notes.len()).sum::<usize>();
    let wanted = scene.leaning(count(&take.strikes[old.clone()]));
    let suits = |strikes: &[Strike], by: Ticks| {
        let is_alike = || {
            let theirs = scene.cell_at(span.start + by);
            (theirs.start == span.start + by) == (cell.start == span.start)
                && theirs.end >= span.end + by
                && strikes
                    .iter()
                    .rev()
                    .take_while(|it| theirs.end - it.at <= ANTICIPATION)
                    .all(|it| scene.home(it) < theirs.end)
        };
        let enters_alike =
            strikes.first().is_some_and(|it| !opens || it.at - by == take.strikes[old.start].at);
        if enters_alike && is_alike() { likeness(count(strikes), wanted) } else { 0 }
    };
    (opens || cell.start < span.start || old.is_empty()).then_some(())?;
    let (figure, by) = borrowed(scene, span, period, chance, suits)?;

    // It moves with the note that states its chord, so that it lands in the register that is here.
    let bass_of = |strikes: &[Strike], cell: Span| {
        let own = strikes.iter().filter(|it| cell.contains(scene.home(it)));
        if scene.style.part == Part::Bass {
            own.min_by_key(|it| it.at).cloned()
        } else {
            own.min_by_key(|it| it.bottom()).cloned()
        }
    };
    let (theirs, ours) =
        (bass_of(scene.seed, scene.cell_at(span.start + by))?, bass_of(&take.strikes, cell)?);
    let (from, to) = (scene.chord_at(span.start + by).1, scene.chord_at(span.start).1);
    let mut new = Vec::from_iter(
        [Strike::of(span.start, *theirs.notes.last()?)]
            .into_iter()
            .chain(figure.iter().map(|it| it.moved_to(it.at - by))),
    );
    to_chord(scene, &mut new, from, to, true);
    let landed = new.remove(0).bottom();
    let octaves = (ours.bottom() - landed + 6).div_euclid(12) * 12;
    let (range, end) = (
        scene.range(),
        take.strikes[old.clone()].iter().map(Strike::end).fold(span.end, Ticks::max).min(cell.end),
    );
    for strike in &mut new {
        for note in &mut strike.notes {
            let is_low = scene.style.part == Part::Bass || note.pitch <= landed + 12;
            note.pitch = if note.pitch == landed {
                ours.bottom()
            } else {
                note.pitch + if is_low { octaves } else { 0 }
            };
        }
        strike.cut(end);
        if scene.style.part == Part::Keys {
            clear_mud(strike, to);
        }
    }
    let is_sound = |it: &Strike| {
        it.notes.iter().all(|it| range.contains(&it.pitch))
            && (scene.style.part == Part::Bass || it.bottom() >= ours.bottom())
    };
    let keeps_the_bass = !opens || new[0].bottom() == take.strikes[old.start].bottom();
    (keeps_the_bass && new.iter().all(is_sound)).then_some(())?;
    // The bass that was held here still is.
    if let Some(bass) = new[0].notes.last_mut().filter(|_| opens && scene.style.part == Part::Keys)
    {
        bass.tone = take.strikes[old.start].notes.last()?.tone;
    }
    take.strikes.splice(old, new);
    Some(())
}

fn of_drums(take: &mut Take, scene: &Scene, span: Span, chance: &mut Chance) -> Option<()> {
    let limb = chance.weighted(&[
        (None, 5),
        (Some(Piece::Snare), 2),
        (Some(Piece::Hat), 2),
        (Some(Piece::Kick), 1),
        (Some(Piece::Tom), 1),
    ])?;
    let style = scene.style;
    let is_free = |at: Ticks, note: &Note| {
        limb.is_none_or(|it| style.theme.piece(note.pitch) == it) && !style.is_a_pillar(at, note)
    };
    let of = |strikes: &[Strike], is_it: &dyn Fn(&Note) -> bool| {
        strikes.iter().flat_map(|it| &it.notes).filter(|it| is_it(it)).count()
    };
    let own = &take.strikes[take.within(span)];
    let suits = |strikes: &[Strike], _| {
        // A fill belongs at the end of a phrase.
        let is_a_fill = of(strikes, &|it| style.theme.piece(it.pitch) == Piece::Tom)
            > of(own, &|it| style.theme.piece(it.pitch) == Piece::Tom) + 1;
        likeness(of(strikes, &|_| true), scene.leaning(of(own, &|_| true)))
            / if is_a_fill && !scene.closes_a_phrase { 3 } else { 1 }
    };
    let period = if chance.odds(1, 6) && scene.bar.length().is_on(scene.beat() * 2) {
        scene.beat() * 2
    } else {
        scene.bar.length()
    };
    let (figure, by) = borrowed(scene, span, period, chance, suits)?;
    // A crash marks its own bar.
    let keeps_crashes = chance.odds(1, 2);
    let is_free = |at: Ticks, note: &Note| {
        is_free(at, note) && !(keeps_crashes && Kit::CRASHES.contains(&note.pitch))
    };
    take.remove_notes(span, is_free);
    for strike in figure {
        let at = strike.at - by;
        let has_a_snare = take.at(at).is_some_and(|it| {
            it.notes.iter().any(|it| style.theme.piece(it.pitch) == Piece::Snare)
        });
        let notes = strike.notes.iter().filter(|it| {
            is_free(at, it) && !(has_a_snare && style.theme.piece(it.pitch) == Piece::Snare)
        });
        take.add(Strike { at, notes: notes.copied().collect() });
    }
    Some(())
}
