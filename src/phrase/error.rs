//! Why a recipe gives no phrase.

use super::routing::Voices;
use crate::bmb::Fault;
use crate::operad;

/// Only a Custom system can fail.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum GrowthError {
    #[error("System is Custom, but no .bmb program is loaded")]
    NoProgram,
    #[error("{program}: {fault}")]
    InProgram { program: String, fault: Fault },
    #[error("{program}: its rules pass the limit of {} voices", Voices::MAX)]
    TooManyVoices { program: String },
    #[error(transparent)]
    Operad(#[from] operad::Error),
}
