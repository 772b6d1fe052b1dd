//! Joining and leaving the instances that share a chart.

use super::Studio;
use super::factory::is_an_examples;
use crate::document::Edit;
use crate::engine::Offer;
use crate::phrase::Material;

impl Studio {
    pub(super) fn look_for_company(&mut self) {
        self.company = self.ensemble.company_of(&self.shared);
        self.company.offers.retain(|it| !is_an_examples(&it.chart));
    }

    pub fn is_joined(&self) -> bool {
        self.document.sharing().is_some()
    }

    /// The charts to offer unasked: any if this instance has no chords, and else only another
    /// edition of its own, which it has missed.
    pub fn offers(&self) -> Vec<Offer> {
        let is_due = |it: &&Offer| {
            let has_missed_an_edit =
                it.continues(self.document.sharing()) && self.company.joined == 0;
            !self.has_its_own_chords() || has_missed_an_edit
        };
        self.company.offers.iter().filter(is_due).cloned().collect()
    }

    pub fn join(&mut self, offer: &Offer) {
        let Some((chart, sharing)) = self.ensemble.accept(&self.shared, offer) else {
            return self.show_error("that track has no chords any more");
        };
        // Its old company must not get the new chart.
        self.step(self.settings.fitted(), Some(Edit::Sharing(None)));
        let material = Material { progression: Some(chart), ..self.document.material().clone() };
        self.apply_in_step(self.document.edit_to(material));
        self.apply_in_step(Edit::Sharing(Some(sharing)));
        self.show_info(
            "Joined. An edit of the chords on any of these tracks now reaches them all.".into(),
        );
    }

    /// It keeps its copy.
    pub fn leave(&mut self) {
        self.step(self.settings, Some(Edit::Sharing(None)));
    }
}
