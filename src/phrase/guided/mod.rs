//! Growth = Guided: the paper's rules, with the choices steered so that every step is heard and the
//! bars survive. No choice depends on k, so step k + 1 builds on the same first k steps.

mod ear;
mod judge;
mod section;
mod trial;

use self::judge::Judge;
use self::section::{Move, Section};
use self::trial::Trial;
use super::layout::Layout;
use super::rules::Proposal;
use super::{Kind, Notice, Recipe};
use crate::capture::Seed;
use crate::operad::{Chance, Derivation, Mode, RuleId};
use crate::settings::{Align, Settings};
use crate::time::{Span, Ticks};

/// The derivation of each section, with the time that it may fill.
pub(super) struct Sections {
    pub trees: Vec<(Derivation, Span)>,
    pub end: Ticks,
}

/// How many qualifying grafts are weighed against each other in a step.
const CANDIDATES: usize = 4;

struct Grower<'a> {
    layout: &'a Layout<'a>,
    judge: Judge<'a>,
    sections: Vec<Section>,
    /// With Align = Off, a section starts where the one before it ends.
    runs_on: bool,
    /// The phrase's end, if Length sets one.
    end: Option<Ticks>,
    ornaments: Vec<RuleId>,
    echo: Option<RuleId>,
    chance: Chance,
    /// How near the next echo is to being due, in hundredths.
    echo_owed: usize,
    met_the_limit: bool,
}

/// `length` is `None` for a phrase that is as long as it grows.
pub(super) fn derive(
    layout: &Layout<'_>,
    recipe: &Recipe,
    length: Option<Ticks>,
    notices: &mut Vec<Notice>,
) -> Sections {
    let settings = &recipe.settings;
    let mut grower = Grower::new(layout, settings, length, recipe.stream());
    let taken = (0..settings.k).take_while(|&step| grower.step(step, settings)).count() as u8;
    if grower.met_the_limit {
        notices.push(Notice::StepLimit(step_limit(layout)));
    } else if taken < settings.k {
        notices.push(Notice::Saturated(taken));
    }
    let end = length.unwrap_or(grower.sections[0].length);
    let spans: Vec<_> = (0..grower.sections.len()).map(|index| grower.span(index)).collect();
    Sections {
        trees: grower.sections.into_iter().map(|section| section.tree).zip(spans).collect(),
        end,
    }
}

/// For a phrase that is as long as it grows. Each step weighs the whole phrase, and a longer one
/// could not be grown within a block.
fn step_limit(layout: &Layout<'_>) -> usize {
    const MOST_ADDED: usize = 2048;
    (layout.theme.steps as usize + MOST_ADDED).min(Seed::MAX_STEPS)
}

/// The chance of an ornament in percent: none at −100, three in four at 0 and all at 100.
fn ornament_odds(ornament: i8) -> usize {
    let ornament = i32::from(ornament);
    (75 + if ornament < 0 { ornament * 3 / 4 } else { ornament / 4 }) as usize
}

impl<'a> Grower<'a> {
    fn new(layout: &'a Layout<'a>, settings: &Settings, end: Option<Ticks>, stream: u64) -> Self {
        let Layout { theme, rules, .. } = *layout;
        let period =
            if end.is_some() { theme.length.ceil(theme.metre.bar()) } else { theme.length };
        let total = end.unwrap_or(period);
        let runs_on = settings.align == Align::Off;
        let section = |index: i64| {
            let start = period * index;
            let limit = if runs_on { Ticks::FOREVER } else { period.min(total - start) };
            Section::new(layout, index as usize, start, period, limit)
        };
        let mut chance = Chance::new(stream);
        Self {
            layout,
            judge: Judge::new(layout, settings.spread),
            sections: (0..total.ceil(period) / period).map(section).collect(),
            runs_on,
            end,
            ornaments: rules.ids().filter(|&rule| rules[rule].kind().is_ornament()).collect(),
            echo: rules.ids().find(|&rule| rules[rule].kind() == Kind::Echo),
            echo_owed: chance.below(100),
            chance,
            met_the_limit: false,
        }
    }

    /// The time that a section may fill.
    fn span(&self, index: usize) -> Span {
        let section = &self.sections[index];
        let end = if self.runs_on { Ticks::FOREVER } else { section.start + section.length };
        Span::new(section.start, end.min(self.end.unwrap_or(end)).max(section.start))
    }

    /// Whether a step qualified.
    fn step(&mut self, step: u8, settings: &Settings) -> bool {
        let moves: &[Move] = if step == 0 || settings.ornament == 100 {
            &[Move::Ornament]
        } else if self.is_an_echo_due(settings.ornament) {
            &[Move::Echo, Move::Ornament]
        } else {
            &[Move::Ornament, Move::Echo]
        };
        let count = self.sections.len();
        let turns = (0..count).map(|later| (usize::from(step) + later) % count);
        let mut attempts =
            moves.iter().flat_map(|&kind| turns.clone().map(move |section| (kind, section)));
        attempts.any(|(kind, section)| match settings.mode {
            Mode::Partial => self.partial(section, kind),
            Mode::Full => self.full(section, kind),
            Mode::Colored => self.colored(section, kind),
        })
    }

    /// Echoes are spread evenly over the steps, from a place that is drawn. Drawn one by one, they
    /// would often come only when ornaments had left no room, and such variations are all alike.
    fn is_an_echo_due(&mut self, ornament: i8) -> bool {
        let share = 100 - ornament_odds(ornament);
        // An exact period would put every echo in the same sections.
        let sway = share.min(100 - share) / 2;
        let owed = self.echo_owed + share - sway + self.chance.below(2 * sway + 1);
        self.echo_owed = owed % 100;
        owed >= 100
    }

    fn partial(&mut self, section: usize, kind: Move) -> bool {
        self.choose(section, kind).map(|trial| self.apply(trial)).is_some()
    }

    /// One graft is certain, so that the step is heard. Of the other open notes most draw the unit,
    /// and the rest take the same kind of graft if it suits them.
    fn full(&mut self, section: usize, kind: Move) -> bool {
        let newest = self.sections[section].next_graft();
        if !self.partial(section, kind) {
            return false;
        }
        // From the end, so that a graft moves no leaf that has yet to draw.
        for index in (0..self.visible(section)).rev() {
            if self.sections[section].was_open(index, kind, newest) && self.chance.odds(1, 8) {
                let suits = self
                    .attempt(section, index, kind)
                    .filter(|trial| self.chance.odds(trial.appeal, Proposal::BEST));
                suits.into_iter().for_each(|trial| self.apply(trial));
            }
        }
        true
    }

    /// A note's colour is its place in the seed, or in its bar if there is one section only.
    fn colored(&mut self, section: usize, kind: Move) -> bool {
        let by_bar = self.sections.len() == 1;
        let bar = self.layout.theme.metre.bar();
        if by_bar && self.sections[0].length <= bar {
            return self.partial(section, kind);
        }
        while let Some(leader) = self.choose(section, kind) {
            let color = self.sections[section].color(leader.index, by_bar.then_some(bar));
            let mut places: Vec<_> = (0..self.sections.len())
                .flat_map(|other| {
                    self.sections[other]
                        .with_color(color, kind, by_bar.then_some(bar))
                        .map(move |index| (other, index))
                })
                .filter(|&place| place != (section, leader.index))
                .collect();
            // The motif returns once for certain, and in about half of the other places.
            let first = self.chance.below(places.len().max(1));
            places.rotate_left(first);
            let Some(follower) =
                places.iter().find_map(|&(other, index)| self.follow(&leader, other, index))
            else {
                self.sections[section].give_up(leader.index, kind);
                continue;
            };
            let sure = [(section, leader.index), (follower.section, follower.index)];
            places.retain(|place| !sure.contains(place) && self.chance.odds(1, 2));
            places.extend(sure);
            places.sort_unstable();
            // From the end, so that a graft moves no leaf that is yet to take one.
            let rule = leader.rule;
            let mut grafted = false;
            for (section, index) in places.into_iter().rev() {
                grafted |=
                    self.judge(section, index, rule).map(|trial| self.apply(trial)).is_some();
            }
            return grafted;
        }
        false
    }

    /// The leader's rule at another place, if the two can both be grafted.
    fn follow(&mut self, leader: &Trial, section: usize, index: usize) -> Option<Trial> {
        let follower = self.judge(section, index, leader.rule)?;
        let (first, second) = if (section, index) < (leader.section, leader.index) {
            (&follower, leader)
        } else {
            (leader, &follower)
        };
        let apart = first.section != second.section;
        let room = self.span(second.section).length() - second.heard_by;
        let clash = (!apart && first.replaces.end > second.index)
            || ((!apart || self.runs_on) && first.pushes > room);
        (!clash).then_some(follower)
    }

    /// Finds a few grafts that qualify, and draws one by its appeal.
    fn choose(&mut self, section: usize, kind: Move) -> Option<Trial> {
        let count = self.visible(section);
        let mut chosen = None;
        let mut total = 0;
        for _ in 0..CANDIDATES.min(count) {
            let first = self.chance.below(count);
            let Some(trial) =
                (first..count).chain(0..first).find_map(|index| self.attempt(section, index, kind))
            else {
                break;
            };
            total += trial.appeal;
            if self.chance.odds(trial.appeal, total) {
                chosen = Some(trial);
            }
        }
        chosen
    }

    /// Tries the rules of a kind on one leaf. A leaf that takes none is not tried again.
    fn attempt(&mut self, section: usize, index: usize, kind: Move) -> Option<Trial> {
        if !self.sections[section].is_open(index, kind) {
            return None;
        }
        let trial = match kind {
            Move::Echo => self.judge(section, index, self.echo?),
            Move::Ornament => {
                // The ornaments are holds of growing length, so a shorter may fit where one does not.
                let drawn = self.chance.below(self.ornaments.len());
                let (shorter, longer) = ((0..=drawn).rev(), drawn + 1..self.ornaments.len());
                shorter
                    .chain(longer)
                    .find_map(|rule| self.judge(section, index, self.ornaments[rule]))
            }
        };
        if trial.is_none() {
            self.sections[section].give_up(index, kind);
        }
        trial
    }

    fn judge(&mut self, section: usize, index: usize, rule: RuleId) -> Option<Trial> {
        let room = self.span(section).length();
        if self.runs_on && self.end.is_none() {
            let steps =
                self.sections[section].tree.length() as i64 + self.layout.rules.atoms(rule) - 1;
            if steps > step_limit(self.layout) as i64 {
                self.met_the_limit = true;
                return None;
            }
        }
        // How far this leaf may push the ornaments after it before one falls off the end.
        let pushed_along = if self.runs_on {
            &self.sections[section..]
        } else {
            &self.sections[section..=section]
        };
        let start = self.sections[section].start;
        let last = pushed_along
            .iter()
            .rev()
            .find_map(|later| Some(later.start - start + later.last_ornament?));
        let slack = last.filter(|&last| {
            last > self.sections[section].leaf(index).start + self.layout.theme.step
        });
        self.judge.trial(
            &self.sections[section],
            index,
            rule,
            room,
            slack.map_or(Ticks::FOREVER, |last| room - last),
        )
    }

    fn apply(&mut self, trial: Trial) {
        let (section, pushes) = (trial.section, trial.pushes);
        let room = self.span(section).length();
        self.sections[section].graft(self.layout, trial, room);
        if self.runs_on {
            // On a coarse Step, the empty rhythm can delete more time than the section has.
            let pushes = pushes.max(-self.sections[section].length);
            self.sections[section].length += pushes;
            self.sections[section + 1..].iter_mut().for_each(|later| later.start += pushes);
        }
    }

    /// How many of a section's leaves start in time to be heard.
    fn visible(&self, section: usize) -> usize {
        self.sections[section].before(self.span(section).length())
    }
}
