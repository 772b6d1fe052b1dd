//! A part's player: it moves the bars that clash to their chords, and then makes its moves, bar by
//! bar as the plan allows. The systems take their share of the steps between them.

use std::cell::LazyCell;
use std::ops::Range;

use super::character::stays_in_character;
use super::grower::Grower;
use super::modes::Area;
use super::plan::plan;
use super::rewriting::{Passage, difference};
use super::turns::Turns;
use crate::capture::Part;
use crate::operad::Chance;
use crate::phrase::analysis::{Palette, SeedChords, transposed};
use crate::phrase::layout::{Fitting, Strike};
use crate::phrase::recipe::Recipe;
use crate::phrase::rules::{Lean, Scene, Style, Take, follow, make_move};
use crate::phrase::taste::players::habits;
use crate::phrase::terms::Kind;
use crate::pitch::Classes;
use crate::settings::{Ending, Settings};
use crate::time::{Span, Ticks};

/// How many places and moves are tried for one change.
const TRIES: usize = 10;
/// A bar that has refused so many changes in a row has none that suit it, until Amount is much higher.
const REFUSALS: usize = 3;
/// Changes are counted in notes that come and notes that go, so another pitch is two.
const ONE_NOTE: usize = 2;
/// A bar with fewer notes counts for so many, or it would hardly ever change.
const SPARSE: usize = 4;
/// One with more counts for so many, as a move then changes many at once.
const DENSE: usize = 40;
/// No player has a bar of more notes than this, and it is left as it is.
const UNPLAYABLE: usize = 128;
/// In percent of the seed's notes.
const THINNER: usize = 85;
/// The Amount of a second take. Up to it, no move is much larger than its bar should change.
const USUAL: u8 = Settings::DEFAULT.k;

pub(super) struct Player<'a> {
    style: Style<'a>,
    /// `None` for drums.
    chords: Option<&'a Fitting<'a>>,
    /// Each section before any step.
    seeds: Vec<Vec<Strike>>,
    /// Where a melody's last line ends, if Ending keeps that.
    ending: Option<Ticks>,
}

/// What the plan asks of a move.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    /// About how much it should change, where that matters.
    appetite: Option<usize>,
    lean: Lean,
}

impl Wish {
    pub const ANY: Self = Self { appetite: None, lean: Lean { fullness: 100, lift: 0 } };
}

/// How far a bar has come.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// From the seed.
    changed: usize,
    /// By all its moves, which may undo each other.
    tried: usize,
    refusals: usize,
}

impl<'a> Player<'a> {
    /// `None` if the seed has no player. `fitting` has the chords that it thinks in.
    pub fn sit_in(
        grower: &mut Grower<'a>,
        recipe: &Recipe,
        given: Option<&SeedChords>,
        fitting: Option<&'a Fitting<'a>>,
    ) -> Option<Self> {
        let theme = grower.layout.theme;
        let style = Style::of(grower.layout, theme.played_as?, recipe.settings.spread);
        let strikes = |grower: &Grower| {
            Vec::from_iter(
                (0..grower.sections.len()).map(|it| grower.passage(it, Span::ALWAYS).strikes),
            )
        };
        let is_kept = style.part == Part::Melody && recipe.settings.ending != Ending::Free;
        let ending = theme.line_ending().filter(|_| is_kept);
        let mut player = Self { style, chords: fitting, seeds: strikes(grower), ending };
        let is_given = fitting.is_some_and(|it| it.source.is_given() && !it.moves_the_seed())
            && recipe.material.progression.as_ref().is_none_or(|it| !it.is_the_parts_own());
        if let Some(given) =
            given.filter(|_| is_given && matches!(player.style.part, Part::Bass | Part::Keys))
        {
            player.follow_the_chords(grower, given);
            player.seeds = strikes(grower);
            grower.made.clear();
        }
        Some(player)
    }

    fn follow_the_chords(&self, grower: &mut Grower, given: &SeedChords) {
        let own = LazyCell::new(|| given.own.clone().unwrap_or_else(|| given.read_own()));
        let written_over = |time: Ticks| {
            let (reading, key) = &*own;
            let moved =
                |it| transposed(it, &given.theme.key, given.recipe.settings.transpose.into());
            Palette::over(reading.timeline.chord_at(time).map(moved), key.classes(), Classes::ALL)
        };
        for section in 0..grower.sections.len() {
            let scene = self.scene(grower, section, Ticks::ZERO, Wish::ANY);
            let Some(followed) = follow(&scene, written_over) else { continue };
            let bar = grower.form.bar;
            for span in
                (0..scene.length.ceil(bar) / bar).map(|it| Span::new(bar * it, bar * (it + 1)))
            {
                let passage = grower.passage(section, span);
                let mut new =
                    Vec::from_iter(followed.iter().filter(|it| span.contains(it.at)).cloned());
                // The note before may be held into a bar that has moved.
                let before = passage.strikes.first().filter(|it| it.at < span.start);
                new.splice(
                    ..0,
                    before.and_then(|it| followed.iter().find(|new| new.at == it.at)).cloned(),
                );
                new.extend(passage.strikes.last().filter(|it| it.at >= span.end).cloned());
                grower.rewrite(&passage, new, Kind::Follow);
            }
        }
    }

    /// Takes all the steps of Amount.
    pub fn play(&self, grower: &mut Grower, turns: &mut Turns, recipe: &Recipe) {
        let (form, settings) = (grower.form, grower.settings);
        let restraint = self.style.restraint(&self.seeds[0]);
        let mut plans = plan(recipe, form, self.style.part, restraint);
        let sizes = Vec::from_iter((0..plans.len()).map(|bar| self.size_of(grower, bar)));
        let (mut progress, mut systems_steps) = (vec![Progress::default(); plans.len()], 0);
        // The first step is heard in the bar that changes most, and a second take in every four bars.
        let boldest_of = |bars: Range<usize>| {
            let growing = bars.filter(|&bar| bar < sizes.len() && form.bars[bar].weight > 0);
            growing.max_by_key(|&bar| plans[bar].share_at(USUAL) * sizes[bar])
        };
        let mut sure_from = vec![u8::MAX; sizes.len()];
        (0..sizes.len())
            .step_by(4)
            .filter_map(|it| boldest_of(it..it + 4))
            .for_each(|bar| sure_from[bar] = USUAL / 2);
        boldest_of(0..sizes.len()).into_iter().for_each(|bar| sure_from[bar] = 1);
        for k in 1..=settings.k {
            // From the end, since in a build the later bars must be ahead.
            for (bar, plan) in plans.iter_mut().enumerate().rev() {
                let allowed = |k| (plan.share_at(k) * sizes[bar] * ONE_NOTE + 50) / 100;
                let (due, soon) = (
                    allowed(k).max(if k >= sure_from[bar] { ONE_NOTE } else { 0 }),
                    allowed(USUAL),
                );
                let done = &mut progress[bar];
                if k % USUAL == 1 {
                    done.refusals = 0;
                }
                while done.changed + 1 < due && done.tried < 2 * due + 2 && done.refusals < REFUSALS
                {
                    std::mem::swap(&mut grower.chance, &mut plan.chance);
                    let appetite = Some(soon.saturating_sub(done.changed)).filter(|_| k <= USUAL);
                    let moved = self.move_in(grower, bar, Wish { appetite, lean: plan.lean });
                    done.tried += moved.unwrap_or(1);
                    done.refusals = moved.map_or(done.refusals + 1, |_| 0);
                    done.changed = self.changed_in(grower, bar);
                    std::mem::swap(&mut grower.chance, &mut plan.chance);
                }
            }
            if k == USUAL / 2 && self.style.part == Part::Melody {
                self.phrase_anew(grower, recipe);
            }
            if systems_steps_by(k, settings.player) > systems_steps {
                grower.chance = Chance::new(recipe.stream() ^ u64::from(k) << 54);
                // It goes where the player changes most, if it can.
                let bar = grower
                    .chance
                    .by_weight(plans.iter().map(|it| it.share_at(k.max(USUAL)).pow(2)))
                    .unwrap_or(0);
                let (is_first, families) =
                    (systems_steps == 0, turns.families(systems_steps == 0, grower));
                if !grower.step_in_bar(bar, &families[..families.len().min(1)]) {
                    turns.take(is_first, form.place_of(bar).0, grower);
                }
                systems_steps += 1;
            }
        }
    }

    /// A singer breathes otherwise in half of the bars, also where no note changes.
    fn phrase_anew(&self, grower: &mut Grower, recipe: &Recipe) {
        let form = grower.form;
        for bar in (0..form.bars.len()).filter(|&it| form.bars[it].weight > 0) {
            let (section, span) = grower.form.place_of(bar);
            grower.chance = Chance::new(!recipe.stream() ^ (bar as u64 + 1) << 46);
            if grower.chance.odds(recipe.settings.player.into(), 200) {
                let passage = grower.passage(section, span);
                self.try_move(grower, &passage, span.start, Kind::Breath, Wish::ANY);
            }
        }
    }

    /// How many notes a bar counts for: between its own and an average bar's, or none if it must stay.
    fn size_of(&self, grower: &Grower, bar: usize) -> usize {
        let (section, span) = grower.form.place_of(bar);
        let (own, all) =
            (notes_in(&self.seeds[section], span), notes_in(&self.seeds[section], Span::ALWAYS));
        if own == 0 || own > UNPLAYABLE {
            0
        } else {
            (own + all / grower.form.bars_in_a_section).div_ceil(2).clamp(SPARSE, DENSE)
        }
    }

    fn changed_in(&self, grower: &Grower, bar: usize) -> usize {
        let (section, span) = grower.form.place_of(bar);
        difference(
            within(&self.seeds[section], span),
            within(&grower.passage(section, span).strikes, span),
        )
        .0
    }

    /// Makes one move in a bar of the form, and says how much it has changed.
    pub fn move_in(&self, grower: &mut Grower, bar: usize, wish: Wish) -> Option<usize> {
        let (habits, (section, span)) = (habits(self.style.part), grower.form.place_of(bar));
        let passage = grower.passage(section, span);
        (0..TRIES).find_map(|_| {
            let quarter = grower.chance.by_weight(habits.beats.into_iter())? as i64;
            let focus =
                span.start + span.length().scaled(quarter * 4 + grower.chance.below(4) as i64, 16);
            let is_the_turn = grower.form.closes_a_phrase(bar) && grower.chance.odds(2, 5);
            let focus = if is_the_turn { span.end - self.style.unit } else { focus };
            // A take that leans to fewer notes mostly leaves some out.
            let thins = wish.lean.fullness < THINNER
                && habits.moves.iter().any(|it| it.0 == Kind::Space)
                && grower.chance.odds(1, 2);
            let kind = if thins { Kind::Space } else { grower.chance.weighted(habits.moves)? };
            if kind.is_a_move() {
                return self.try_move(grower, &passage, focus, kind, wish);
            }
            self.try_edit(grower, &passage, focus, kind, wish)
        })
    }

    /// Tries one of Mix's edits in the beat of `focus`.
    fn try_edit(
        &self,
        grower: &mut Grower,
        passage: &Passage,
        focus: Ticks,
        kind: Kind,
        wish: Wish,
    ) -> Option<usize> {
        let section = passage.section;
        let scene = self.scene(grower, section, focus, wish);
        let family = grower.rules.families.iter().position(|it| it.kind == kind)?;
        let trial = grower.choose(
            Area { section, span: Span::tile(scene.bar.start, scene.beat(), focus) },
            family,
        )?;
        let (own, before) = (&grower.sections[section], &passage.strikes);
        let is_replaced =
            |strike: &&Strike| trial.replaces.clone().any(|it| own.leaf(it).start == strike.at);
        let new = trial
            .leaves
            .iter()
            .filter(|it| !it.is_a_rest())
            .map(|it| grower.layout.strike_of(it, kind));
        let mut after =
            Vec::from_iter(before.iter().filter(|it| !is_replaced(it)).cloned().chain(new));
        after.sort_by_key(|it| it.at);
        let suits = grower.may_gain(section, after.len() as i64 - before.len() as i64)
            && stays_in_character(&scene, before, &after, &mut grower.chance);
        suits.then(|| grower.apply(trial))?;
        Some(difference(before, &after).0.max(1))
    }

    /// Makes a move of this `kind` at a leaf, if it can.
    pub fn move_on(&self, grower: &mut Grower, section: usize, index: usize, kind: Kind) {
        let (leaf, first) = (*grower.sections[section].leaf(index), grower.made.len());
        grower.judge.is_by_hand = true;
        let passage =
            grower.passage(section, self.scene(grower, section, leaf.start, Wish::ANY).bar);
        (0..TRIES * 2).find_map(|_| self.try_move(grower, &passage, leaf.start, kind, Wish::ANY));
        grower.judge.is_by_hand = false;
        // It is the hand's edit of that note, whichever note it begins with.
        if let Some(made) = grower.made.get(first) {
            grower.rewrites[made.rule.0 as usize - grower.rules.count()].asked_of = Some(leaf.id);
        }
    }

    fn try_move(
        &self,
        grower: &mut Grower,
        passage: &Passage,
        focus: Ticks,
        kind: Kind,
        wish: Wish,
    ) -> Option<usize> {
        let section = passage.section;
        let scene = self.scene(grower, section, focus, wish);
        (notes_in(&passage.strikes, Span::ALWAYS) <= 2 * UNPLAYABLE).then_some(())?;
        let mut take = Take::new(passage.strikes.clone(), passage.room(scene.bar, focus)?, focus);
        take.may_reach_the_next_bar = grower.form.is_even && scene.bar.end < scene.length;
        make_move(kind, &mut take, &scene, &mut grower.chance)?;
        let new = take.tidied(&passage.strikes, self.style.part);

        let (changed, _) = difference(&passage.strikes, &new);
        let is_too_much = wish.appetite.is_some_and(|it| changed > it + it / 2 + ONE_NOTE);
        let is_asked_for = grower.judge.is_by_hand;
        let added =
            notes_in(&new, Span::ALWAYS) as i64 - notes_in(&passage.strikes, Span::ALWAYS) as i64;
        let suits = !is_too_much
            && scene.has_room_for(&passage.strikes, &new)
            && (is_asked_for || grower.may_gain(section, added))
            && (is_asked_for || self.ends_alike(&passage.strikes, &new))
            && (is_asked_for
                || stays_in_character(&scene, &passage.strikes, &new, &mut grower.chance));
        suits.then(|| grower.rewrite(passage, new, kind))?.map(|()| changed.max(1))
    }

    /// Whether the note that a melody ends on is still there, and is followed by no more than it was.
    fn ends_alike(&self, old: &[Strike], new: &[Strike]) -> bool {
        let Some(index) = old.iter().position(|it| Some(it.at) == self.ending) else { return true };
        let same = new.iter().position(|it| it.at == old[index].at && it.top() == old[index].top());
        same.is_some_and(|it| it + 1 == new.len() || index + 1 < old.len())
    }

    fn scene(&self, grower: &Grower, section: usize, time: Ticks, wish: Wish) -> Scene<'_> {
        let (span, bar) = (grower.span(section), grower.form.bar);
        Scene {
            style: &self.style,
            chords: self.chords,
            seed: &self.seeds[section],
            origin: span.start,
            length: span.length(),
            bar: Span::tile(Ticks::ZERO, bar, time).within(Span::new(Ticks::ZERO, span.length())),
            closes_a_phrase: grower.form.closes_a_phrase(grower.form.bar_at(section, time)),
            builds: grower.form.builds,
            appetite: wish.appetite.map_or(4, |it| it / ONE_NOTE),
            lean: wish.lean,
        }
    }
}

/// How many steps the systems have had by Amount `k`. The first comes early, while there is room for
/// it. Past a second take the player has few notes left to change, and the systems slow down with it.
fn systems_steps_by(k: u8, player: u8) -> usize {
    let slowed = usize::from(k.saturating_sub(USUAL)) * usize::from(player) * 3 / 400;
    ((usize::from(k) - slowed) * usize::from(100 - player) + 90) / 100
}

fn within(strikes: &[Strike], span: Span) -> &[Strike] {
    let [first, end] = [span.start, span.end].map(|at| strikes.partition_point(|it| it.at < at));
    &strikes[first..end]
}

fn notes_in(strikes: &[Strike], span: Span) -> usize {
    within(strikes, span).iter().map(|it| it.notes.len()).sum()
}
