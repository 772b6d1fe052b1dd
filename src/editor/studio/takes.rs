//! Choosing among takes: playing one, asking for others, and taking a bar of one.

use std::ops::Range;
use std::sync::Arc;

use super::background::Latest;
use super::choice::{Choice, Scope};
use super::dealing::{Deal, Take};
use super::{ClipKind, SongPicture, Studio};
use crate::capture::EARLIEST;
use crate::document::Revision;
use crate::settings::Settings;
use crate::time::Span;

/// All that a deal depends on: with the span of the shown phrase, and the deal's number.
type Question = (Settings, Revision, Span, u16);

#[derive(Default)]
pub(super) struct Takes {
    scope: Scope,
    /// Raised for each new scope, and for other takes in the same.
    number: u16,
    dealt: Latest<Question, (u16, Option<Arc<Deal>>)>,
    /// In this frame.
    are_wanted: bool,
    /// Reroll has asked for the next deal, so one of its takes is played as it comes.
    is_rerolled: bool,
    ticked: Vec<Choice>,
}

impl Studio {
    /// They are grown only while somebody asks, and may be a frame or more behind.
    pub fn takes(&mut self) -> Option<Arc<Deal>> {
        self.takes.are_wanted = true;
        self.takes.dealt.answer()?.1.clone()
    }

    /// The last deal, unless other takes have been asked for since.
    fn current_deal(&self) -> Option<Arc<Deal>> {
        self.takes.dealt.answer().filter(|it| it.0 == self.takes.number)?.1.clone()
    }

    pub(super) fn collect_takes(&mut self) {
        self.takes.dealt.collect();
        if self.picture.is_none() {
            self.takes = Takes::default();
        }
        if let Some(deal) = self.current_deal().filter(|_| self.takes.is_rerolled) {
            self.takes.is_rerolled = false;
            deal.takes.get(1).into_iter().for_each(|take| self.choose(&take.choice));
        }
    }

    /// The Song view is drawn first, since it takes longest and shows what is heard.
    pub(super) fn deal_takes(&mut self) {
        let is_due = std::mem::take(&mut self.takes.are_wanted) && !self.song.is_awaited();
        let Some(span) = self.shown().filter(|_| is_due).map(|it| it.stretch.span) else { return };
        let (scope, number) = (self.takes.scope.clone(), self.takes.number);
        let question = (self.settings_of_notes(), self.document.revision(), span, number);
        if self.takes.dealt.should_ask(&question)
            && let Some(song) = self.snapshot()
        {
            let last = self.current_deal();
            let deal = move |interest: &_| {
                let kept = Vec::from_iter(
                    last.iter().flat_map(|it| &it.takes).map(|it| it.choice.clone()),
                );
                (number, song.deal(scope, &kept, number, interest).map(Arc::new))
            };
            self.takes.dealt.ask(question, self.dealing.start(deal));
        }
    }

    pub fn scope(&self) -> &Scope {
        &self.takes.scope
    }

    pub fn set_scope(&mut self, scope: Scope) {
        let takes = &mut self.takes;
        (takes.scope, takes.number) = (scope, takes.number.wrapping_add(1));
        (takes.is_rerolled, takes.ticked) = Default::default();
    }

    /// Of the shown phrase.
    pub fn select_bars(&mut self, bars: Range<u16>) {
        if let Some(at) =
            self.shown().map(|it| it.at).filter(|_| self.selected_bars().as_ref() != Some(&bars))
        {
            self.set_scope(Scope::Bars { at, bars, is_near: false });
        }
    }

    /// Those that are in the shown phrase.
    pub fn selected_bars(&self) -> Option<Range<u16>> {
        let Scope::Bars { at, bars, is_near } = self.scope() else { return None };
        let is_shown = self.shown()?.stretch.span.contains(*at) || self.phrase()?.window.is_none();
        (is_shown && !(*is_near && *bars == self.bars())).then(|| bars.clone())
    }

    pub fn select_section(&mut self, song: &SongPicture, index: usize) {
        let section = &song.sections.all[index];
        let mut starts = song.notes.iter().map(|it| it.span.start + EARLIEST);
        let at = starts.find(|&it| section.span.contains(it)).unwrap_or(section.span.start);
        self.set_scope(Scope::Section { at, id: section.id(), span: section.span });
    }

    pub fn more_like_this(&mut self) {
        let Some(shown) = self.shown() else { return };
        let (at, bars) = match self.scope().clone() {
            Scope::Bars { at, bars, .. } => (at, bars),
            Scope::Section { at, span, .. } if !span.contains(shown.at) => (at, self.bars()),
            Scope::Section { .. } | Scope::Whole => (shown.at, self.bars()),
        };
        self.set_scope(Scope::Bars { at, bars, is_near: true });
    }

    /// For Reroll. Returns whether it was for a selection, and so is done.
    pub(super) fn reroll_the_selection(&mut self) -> bool {
        let is_selected = *self.scope() != Scope::Whole && !self.scope().is_near();
        self.set_scope(if is_selected { self.scope().clone() } else { Scope::Whole });
        self.takes.is_rerolled = is_selected;
        is_selected
    }

    pub fn is_playing(&self, take: &Take) -> bool {
        take.choice.holds(&self.settings, self.document.material())
    }

    /// With the transport stopped it is auditioned.
    pub fn play(&mut self, take: &Take) {
        self.choose(&take.choice);
        if self.can_audition() && !self.is_auditioning() {
            self.toggle_audition();
        }
    }

    fn choose(&mut self, choice: &Choice) {
        let (mut settings, mut material) = (self.settings, self.document.material().clone());
        match choice.apply(&mut settings, &mut material) {
            Ok(()) if material == *self.document.material() => self.step(settings, None),
            Ok(()) => self.step(settings, Some(self.document.edit_to(material))),
            Err(cause) => self.show_error(cause),
        }
    }

    /// Locks `bar`, from 0, as `take` has it.
    pub fn take_bar(&mut self, take: &Take, bar: u16) {
        self.put_lock(take.phrase.lock(bar));
    }

    pub fn is_ticked(&self, take: &Take) -> bool {
        self.takes.ticked.contains(&take.choice)
    }

    pub fn toggle_tick(&mut self, take: &Take) {
        if self.takes.ticked.extract_if(.., |it| *it == take.choice).count() == 0 {
            self.takes.ticked.push(take.choice.clone());
        }
    }

    /// What a drag of `take` gives: all that are ticked, if it is one of them.
    pub fn clip_of_take(&self, deal: &Deal, take: &Take) -> ClipKind {
        deal.clip(|it| it.choice == take.choice || (self.is_ticked(take) && self.is_ticked(it)))
    }

    /// Those that are ticked, or else all, and how many that is.
    pub fn clip_of_takes(&mut self) -> Option<(ClipKind, usize)> {
        let deal = self.takes()?;
        let ticked = deal.takes.iter().filter(|it| self.is_ticked(it)).count();
        let count = if ticked == 0 { deal.takes.len() } else { ticked };
        Some((deal.clip(|it| ticked == 0 || self.is_ticked(it)), count))
    }
}

impl Deal {
    fn clip(&self, is_wanted: impl Fn(&Take) -> bool) -> ClipKind {
        let wanted = self.takes.iter().enumerate().filter(|it| is_wanted(it.1));
        let section = if let Scope::Section { span, .. } = self.scope { Some(span) } else { None };
        ClipKind::Takes(
            wanted.map(|(index, it)| (it.title(index), it.choice.clone())).collect(),
            section,
        )
    }
}

impl Take {
    /// Its Variation, or else a letter for its place.
    pub fn title(&self, index: usize) -> String {
        self.choice
            .variation()
            .map_or_else(|| char::from(b'A' + index as u8).into(), |it| it.to_string())
    }
}
