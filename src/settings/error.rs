//! Why typed text sets no parameter. Each message says what is allowed, or suggests a spelling.

use super::{Id, PARAMETERS};
use crate::pitch::ScaleError;
use crate::text::{excerpt, suggestion};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SettingError {
    #[error("there is no parameter '{}'{}", excerpt(typed), suggest_parameter(typed))]
    UnknownParameter { typed: String },
    #[error("{}", describe_bad_value(*id, typed))]
    BadValue { id: Id, typed: String },
    #[error("{}", describe_unknown_rule(typed))]
    UnknownRule { typed: String },
    #[error("a chord is 1 to 6 degrees from -14 to 14, such as 0 2 4")]
    BadChord,
    /// A value for Scale that is neither a name nor whole numbers, such as `2.5 1`.
    #[error("{}", describe_bad_value(Id::Scale, typed))]
    StepsNotIntegers { typed: String },
    #[error(transparent)]
    BadSteps(#[from] ScaleError),
}

fn suggest_parameter(typed: &str) -> String {
    suggestion(typed, PARAMETERS.iter().map(|parameter| parameter.key))
}

fn describe_unknown_rule(typed: &str) -> String {
    let rules = Id::WEIGHTS.map(super::assignment::rule_name);
    let (typed, hint, rules) = (excerpt(typed), suggestion(typed, rules), rules.join(", "));
    format!("Mix takes On, Off, or weights such as steps=30 for {rules}, not '{typed}'{hint}")
}

fn describe_bad_value(id: Id, typed: &str) -> String {
    let (name, domain) = (id.parameter().name, id.parameter().domain);
    let hint = suggestion(typed, domain.names());
    format!("{name} takes {}, not '{}'{hint}", domain.summary(), excerpt(typed))
}
