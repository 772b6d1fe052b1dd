//! Why a saved document is refused.

use crate::capture::{DamagedChords, DamagedMemory, SeedError};
use crate::phrase::{DamagedLock, FigureError, TooManyGuests};

#[derive(Debug, thiserror::Error)]
pub(crate) enum LoadError {
    #[error("the saved state has format {0}, which needs a later version of Budwood")]
    LaterFormat(u32),
    #[error("the saved state is damaged: {0}")]
    Damaged(#[from] Damage),
}

/// What is wrong in a document of the right format.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Damage {
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error("its anchor lies outside any song")]
    Anchor,
    #[error(transparent)]
    Seed(#[from] SeedError),
    #[error(transparent)]
    Memory(#[from] DamagedMemory),
    #[error(transparent)]
    PlayedChords(#[from] DamagedChords),
    #[error(transparent)]
    Lock(#[from] DamagedLock),
    #[error(transparent)]
    Guests(#[from] TooManyGuests),
    #[error(transparent)]
    Figures(#[from] FigureError),
}
