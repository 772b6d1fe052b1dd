//! Takes a few leaves out for a player to work on, and grafts what it has made of them.

use super::grower::{Grower, Made};
use crate::operad::RuleId;
use crate::phrase::layout::{Leaf, Strike};
use crate::phrase::rules::Rewrite;
use crate::phrase::terms::Kind;
use crate::time::{Span, Ticks};

/// The leaves that sound in some time of a section, with one more on each side.
pub(super) struct Passage {
    pub section: usize,
    indices: Vec<usize>,
    pub strikes: Vec<Strike>,
    /// The time of each leaf that a player must leave alone, up to the next.
    fixed: Vec<Span>,
}

impl Passage {
    /// As much of `span` round `focus` as a player may change. `None` if it may not change that.
    pub fn room(&self, span: Span, focus: Ticks) -> Option<Span> {
        let start = self
            .fixed
            .iter()
            .filter(|it| it.start <= focus)
            .map(|it| it.end)
            .fold(span.start, Ticks::max);
        let end = self
            .fixed
            .iter()
            .map(|it| it.start)
            .filter(|&it| it > focus)
            .fold(span.end, Ticks::min);
        (start <= focus && focus < end).then_some(Span::new(start, end))
    }
}

/// How many notes one of two lists has that the other lacks, and the time that they take.
pub(super) fn difference(old: &[Strike], new: &[Strike]) -> (usize, Option<Span>) {
    let (mut count, mut span) = (0, None::<Span>);
    for (these, others) in [(old, new), (new, old)] {
        let mut others = others.iter().peekable();
        for strike in these {
            while others.next_if(|it| it.at < strike.at).is_some() {}
            let other = others.peek().filter(|it| it.at == strike.at);
            for note in
                strike.notes.iter().filter(|it| other.is_none_or(|other| !other.has(it.pitch)))
            {
                let own =
                    Span::new(strike.at, strike.at + note.tone.length.max(Ticks::THIRTY_SECOND));
                span = Some(
                    span.map_or(own, |it| Span::new(it.start.min(own.start), it.end.max(own.end))),
                );
                count += 1;
            }
        }
    }
    (count, span)
}

impl Grower<'_> {
    pub fn passage(&self, section: usize, span: Span) -> Passage {
        let (layout, own) = (self.layout, &self.sections[section]);
        let inside = own.within(span);
        let before = own.sounding(0..inside.start).next_back();
        let after = own.sounding(inside.end..own.count()).next();
        let indices = Vec::from_iter(before.into_iter().chain(own.sounding(inside)).chain(after));
        let is_fixed =
            |&&index: &&usize| own.is_fixed(index) || layout.is_struck_again(own.leaf(index));
        let time_of = |&index: &usize| {
            let leaf = own.leaf(index);
            Span::new(
                leaf.start,
                leaf.start + leaf.gap.max(leaf.ornament.map_or(Ticks::ZERO, |it| it.run)),
            )
        };
        Passage {
            section,
            strikes: indices.iter().map(|&index| own.strike(layout, index)).collect(),
            fixed: indices.iter().filter(is_fixed).map(time_of).collect(),
            indices,
        }
    }

    /// Grafts a rule of this `kind` that turns a passage into `new`. Says whether it could.
    pub fn rewrite(&mut self, passage: &Passage, mut new: Vec<Strike>, kind: Kind) -> Option<()> {
        let (layout, old, own) = (self.layout, &passage.strikes, &self.sections[passage.section]);
        let room = self.span(passage.section);
        let mut first = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let mut same = old[first..]
            .iter()
            .rev()
            .zip(new[first..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        let only_held = || {
            new.get(first).filter(|_| old.len() == new.len()).map(|it| Span::new(it.at, it.end()))
        };
        let span = difference(old, &new).1.or_else(only_held)?;
        // The leaf before must know that the next comes sooner, and an added note needs a host.
        let is_sooner =
            new.get(first).is_some_and(|it| old.get(first).is_none_or(|old| it.at < old.at));
        if is_sooner && first > 0 && !own.is_fixed(passage.indices[first - 1]) {
            first -= 1;
        } else if first + same == old.len() {
            same = same.checked_sub(1)?;
        }
        let replaced = &passage.indices[first..old.len() - same];
        if kind != Kind::Follow && replaced.iter().any(|&index| own.is_fixed(index)) {
            return None;
        }
        for strike in &mut new {
            let was = old.iter().find(|it| it.at == strike.at);
            for note in &mut strike.notes {
                let old = was.and_then(|it| it.notes.iter().find(|it| it.pitch == note.pitch));
                let tie = if kind == Kind::Follow { note.tone.tie } else { 0 };
                (note.tone.kind, note.tone.tie) =
                    old.map_or((kind, tie), |it| (it.tone.kind, it.tone.tie.min(note.tone.tie)));
            }
        }
        let host = *own.leaf(replaced[0]);
        let root = Leaf {
            id: host.id.child(kind as u32),
            ..layout.root(host.section.into(), room.start, room.length())
        };
        let until = new.get(new.len() - same).map_or(room.length(), |it| it.at);
        let mut leaves = layout.leaves_of(&new[first..new.len() - same], &root, until);
        // A note that was pushed goes on ending the one before it.
        for pushed in replaced.iter().map(|&it| own.leaf(it)).filter(|it| it.edit.is_early) {
            let same = leaves.iter_mut().filter(|it| it.start == pushed.start);
            same.for_each(|it| it.edit.is_early = true);
        }
        let notes =
            |strikes: &[Strike]| strikes.iter().map(|it| it.notes.len() as i64).sum::<i64>();
        let rewrite = Rewrite {
            kind,
            asked_of: None,
            replaces: replaced.iter().map(|&index| own.leaf(index).id).collect(),
            pattern: Rewrite::pattern_of(layout, &host, &leaves)?,
            color: own.color(replaced[0]),
            span: Span::new(span.start, span.end.min(until.max(span.start + Ticks::THIRTY_SECOND))),
            leaves,
        };
        let made = Made {
            section: passage.section,
            note: host.id,
            index: replaced[0],
            rule: self.number_of(self.rewrites.len()),
            bar: self.form.bar_at(passage.section, span.start),
        };
        self.sections[passage.section].notes += notes(&new) - notes(old);
        self.rewrites.push(rewrite);
        self.graft_rewrite(made, replaced)
    }

    /// Makes a move again, if the notes that it replaced are there and nothing is in its way.
    pub fn rewrite_again(&mut self, made: &Made) -> Option<()> {
        let (own, rewrite) = (
            &self.sections[made.section],
            &self.rewrites[made.rule.0 as usize - self.rules.count()],
        );
        let first = own.find_near(made.note, made.index)?;
        let indices = Vec::from_iter(own.sounding(first..own.count()).take(rewrite.replaces.len()));
        let open = indices.iter().map(|&index| own.leaf(index)).filter(|it| it.bud.is_some());
        let before = own.sounding(0..first).next_back().map(|it| own.leaf(it));
        let after = own.sounding(indices.last()? + 1..own.count()).next().map(|it| own.leaf(it));
        let free_from =
            before.map_or(Ticks::ZERO, |it| it.start + it.ornament.map_or(Ticks::ONE, |it| it.run));
        let free = Span::new(free_from, after.map_or(Ticks::FOREVER, |it| it.start));
        let fits = open.map(|it| it.id).eq(rewrite.replaces.iter().copied())
            && rewrite.leaves.iter().all(|it| free.contains(it.start));
        fits.then(|| self.graft_rewrite(*made, &indices))?
    }

    fn graft_rewrite(&mut self, made: Made, indices: &[usize]) -> Option<()> {
        let mut places = vec![made.rule.0 as usize - self.rules.count()];
        for &index in &indices[1..] {
            let color = self.sections[made.section].color(index);
            let known = self.rewrites.iter().position(|it| it.is_a_rest() && it.color == color);
            places.push(known.unwrap_or(self.rewrites.len()));
            if known.is_none() {
                self.rewrites.push(Rewrite::rest(color)?);
            }
        }
        let numbers = Vec::from_iter(places.iter().map(|&it| self.number_of(it)));
        let rules = numbers.into_iter().zip(places.into_iter().map(|it| &self.rewrites[it]));
        self.sections[made.section].rewrite(indices, rules);
        self.made.push(made);
        Some(())
    }

    fn number_of(&self, rewrite: usize) -> RuleId {
        RuleId((self.rules.count() + rewrite) as u32)
    }
}
