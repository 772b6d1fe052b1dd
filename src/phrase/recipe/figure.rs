//! A small pattern of the user's own, which a mix plays as an ornament.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::operad;
use crate::operad::MultiPattern;

/// In the paper's notation, where degree 0 is the note that it grows on.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Figure(Arc<MultiPattern>);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum FigureError {
    #[error(transparent)]
    Notation(#[from] operad::Error),
    #[error("the figure has no notes; write degrees such as 0 1 0 -1")]
    Empty,
    #[error("the figure passes the limit of {} steps", Figure::MAX_STEPS)]
    TooLong,
    #[error("the figure passes the limit of {} voices", Figure::MAX_VOICES)]
    TooManyVoices,
    #[error("a degree of the figure passes the limit of ±{}", Figure::MAX_DEGREE)]
    TooFar,
    #[error("there can be at most {} figures", Figure::MAX_COUNT)]
    TooMany,
}

impl Figure {
    pub const MAX_COUNT: usize = 4;
    pub const MAX_STEPS: usize = 16;
    pub const MAX_VOICES: usize = 6;
    pub const MAX_DEGREE: i64 = 14;

    pub fn pattern(&self) -> &Arc<MultiPattern> {
        &self.0
    }

    pub fn check_count(figures: &[Self]) -> Result<(), FigureError> {
        if figures.len() > Self::MAX_COUNT { Err(FigureError::TooMany) } else { Ok(()) }
    }
}

impl FromStr for Figure {
    type Err = FigureError;

    fn from_str(text: &str) -> Result<Self, FigureError> {
        let pattern: MultiPattern = text.parse()?;
        if pattern.arity() == 0 {
            Err(FigureError::Empty)
        } else if pattern.length() > Self::MAX_STEPS {
            Err(FigureError::TooLong)
        } else if pattern.multiplicity() > Self::MAX_VOICES {
            Err(FigureError::TooManyVoices)
        } else if pattern.degrees().any(|degree| degree.0.abs() > Self::MAX_DEGREE) {
            Err(FigureError::TooFar)
        } else {
            Ok(Self(Arc::new(pattern)))
        }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl TryFrom<String> for Figure {
    type Error = FigureError;

    fn try_from(text: String) -> Result<Self, FigureError> {
        text.parse()
    }
}

impl From<Figure> for String {
    fn from(figure: Figure) -> Self {
        figure.to_string()
    }
}
