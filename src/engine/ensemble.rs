//! The instances in one process, and the chart that some of them share.
//!
//! Each holds a whole copy. A chart travels only when it is edited in a window or joined, on that
//! window's thread, so neither playing nor loading ever reads another instance.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::Shared;
use crate::document::{Document, Edit, Sharing};
use crate::harmony::Progression;
use crate::phrase::Material;
use crate::text::{counted, shortened};

#[derive(Default)]
pub(crate) struct Ensemble {
    /// Its lock is taken before any document's, and keeps two windows' edits apart.
    members: Mutex<Vec<Weak<Shared>>>,
}

/// Another instance's chart, which can be joined.
#[derive(Clone)]
pub(crate) struct Offer {
    pub chart: Arc<Progression>,
    /// The name of each track that has it, which may be empty.
    pub tracks: Vec<String>,
    sharing: Option<Sharing>,
    from: Weak<Shared>,
}

/// What an instance can see of the others.
#[derive(Clone, Default)]
pub(crate) struct Company {
    /// How many share its chart.
    pub joined: usize,
    pub offers: Vec<Offer>,
}

impl Offer {
    /// `Bass, Keys`, or `2 tracks` in a host that tells no names.
    pub fn owners(&self) -> String {
        if self.tracks.iter().any(String::is_empty) {
            return counted(self.tracks.len(), "track");
        }
        shortened(&self.tracks.join(", "), 32).to_string()
    }

    /// Whether it is another edition of the chart that `sharing` has, as after missing an edit.
    pub fn continues(&self, sharing: Option<Sharing>) -> bool {
        self.sharing.zip(sharing).is_some_and(|(a, b)| a.is_of_one_song_with(b))
    }
}

fn chart_of(document: &Document) -> (Option<Arc<Progression>>, Option<Sharing>) {
    (document.material().progression.clone(), document.sharing())
}

impl Ensemble {
    pub fn enter(&self, member: &Arc<Shared>) {
        let mut members = self.members.lock().unwrap_or_else(PoisonError::into_inner);
        members.retain(|it| it.strong_count() > 0);
        members.push(Arc::downgrade(member));
    }

    fn with_the_others<T>(&self, own: &Shared, act: impl FnOnce(&[Arc<Shared>]) -> T) -> T {
        let members = self.members.lock().unwrap_or_else(PoisonError::into_inner);
        let others =
            members.iter().filter_map(Weak::upgrade).filter(|it| !std::ptr::eq(&**it, own));
        act(&Vec::from_iter(others))
    }

    pub fn company_of(&self, own: &Shared) -> Company {
        let (mut company, own_sharing) = (Company::default(), own.read(Document::sharing));
        self.with_the_others(own, |others| {
            for other in others {
                let (Some(chart), sharing) = other.read(chart_of) else { continue };
                let name = other.read(|it| it.track_name().to_owned());
                let known =
                    company.offers.iter_mut().find(|it| sharing.is_some() && it.sharing == sharing);
                match known {
                    _ if sharing.is_some() && sharing == own_sharing => company.joined += 1,
                    Some(offer) => offer.tracks.push(name),
                    None => company.offers.push(Offer {
                        chart,
                        tracks: vec![name],
                        sharing,
                        from: Arc::downgrade(other),
                    }),
                }
            }
        });
        company
    }

    /// The chart of `offer` as it is now, and what joins it. `None` if it has gone.
    pub fn accept(&self, own: &Shared, offer: &Offer) -> Option<(Arc<Progression>, Sharing)> {
        self.with_the_others(own, |_| {
            let giver = offer.from.upgrade()?;
            let document = giver.document();
            let start =
                document.start_of_its_chart().or(own.document().anchor().map(|it| it.current));
            let sharing =
                document.sharing().unwrap_or_else(|| Sharing::new(start.unwrap_or_default()));
            let chart = document.material().progression.clone()?;
            giver.apply(Edit::Sharing(Some(sharing)));
            giver.announce_change();
            Some((chart, sharing))
        })
    }

    /// Applies an edit that the user has made. A new chart goes to all that had the old one, as a
    /// step that each can undo.
    pub fn apply(&self, own: &Shared, edit: Edit) {
        self.with_the_others(own, |others| {
            let (old, joined) = own.read(chart_of);
            own.apply(edit);
            let (new, still_joined) = own.read(chart_of);
            if new == old && joined == still_joined {
                return;
            }
            if let Some(old_edition) = joined.filter(|_| joined == still_joined) {
                let edition = Some(old_edition.edited());
                own.apply(Edit::Sharing(edition));
                for other in others.iter().filter(|it| it.read(Document::sharing) == joined) {
                    let document = other.document();
                    let material =
                        Material { progression: new.clone(), ..document.material().clone() };
                    other.apply(Edit::Step(Vec::new()));
                    other.apply(Edit::InStep(Box::new(document.edit_to(material))));
                    other.apply(Edit::Sharing(edition));
                }
            }
            others.iter().for_each(|it| it.announce_change());
        });
    }
}
