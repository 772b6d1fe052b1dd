//! A parameter's name and value as typed text, read alike for flags, presets and `Recipe::set`.

use super::{DEGREES, Id, Parameter, Raw, ScaleChoice, SettingError};
use crate::pitch::Scale;
use crate::text::{fold, is_blank, parse_integers};

/// What a typed name and value set.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Assignment {
    /// Each parameter with its raw value.
    pub values: Vec<(Id, i32)>,
    /// The steps that were given for `scale`, which is then Custom.
    pub custom_scale: Option<Scale>,
}

/// `name` is a parameter, or `chord`, which takes degrees such as `0 2 4` and sets Voices too.
/// `scale` takes steps such as `2 1 4 1 4` as well as a name, and `mix` takes weights such as
/// `steps=30 pitch=40` as well as On and Off.
pub(crate) fn read_assignment(name: &str, text: &str) -> Result<Assignment, SettingError> {
    if fold(name) == "chord" {
        return read_chord(text);
    }
    let parameter = Parameter::named(name)?;
    // Every scale's name has a letter.
    if parameter.id == Id::Scale && !text.contains(char::is_alphabetic) {
        return read_steps(text);
    }
    if parameter.id == Id::Mix && parameter.parse(text).is_err() {
        return read_mix(text);
    }
    Ok(Assignment { values: vec![(parameter.id, parameter.parse(text)?)], custom_scale: None })
}

fn read_chord(text: &str) -> Result<Assignment, SettingError> {
    let is_valid = |degrees: &Vec<i32>| {
        (1..=Id::CHORD.len()).contains(&degrees.len())
            && degrees.iter().all(|degree| DEGREES.range().contains(degree))
    };
    let degrees = parse_integers(text).filter(is_valid).ok_or(SettingError::BadChord)?;
    let voices = (Id::Voices, degrees.len() as i32);
    let values = Id::CHORD.into_iter().zip(degrees).chain([voices]).collect();
    Ok(Assignment { values, custom_scale: None })
}

/// A rule that is only named has half the greatest weight, and one that is not has none.
fn read_mix(text: &str) -> Result<Assignment, SettingError> {
    let mut weights = Id::WEIGHTS.map(|id| (id, 0));
    let spaced = text.replace(['=', ':'], " ");
    let words =
        spaced.split(|it| is_blank(it) || ",;".contains(it)).filter(|word| !word.is_empty());
    let mut words = words.peekable();
    words.peek().ok_or(SettingError::UnknownRule { typed: String::new() })?;
    while let Some(word) = words.next() {
        // The window calls Hold so.
        let name = fold(word).replace("stretch", "hold");
        let named = weights.iter_mut().find(|(id, _)| fold(rule_name(*id)) == name);
        let (id, weight) =
            named.ok_or_else(|| SettingError::UnknownRule { typed: word.to_owned() })?;
        let number = words.next_if(|next| !next.starts_with(char::is_alphabetic));
        *weight = id.parameter().parse(number.unwrap_or("50").trim_end_matches('%'))?;
    }
    Ok(Assignment {
        values: weights.into_iter().chain([(Id::Mix, 1)]).collect(),
        custom_scale: None,
    })
}

/// `steps`, for Mix Steps.
pub(super) fn rule_name(weight: Id) -> &'static str {
    weight.parameter().key.trim_start_matches("mix-")
}

fn read_steps(text: &str) -> Result<Assignment, SettingError> {
    if parse_integers(text).is_none() {
        return Err(SettingError::StepsNotIntegers { typed: text.to_owned() });
    }
    let values = vec![(Id::Scale, ScaleChoice::Custom.raw())];
    Ok(Assignment { values, custom_scale: Some(text.parse()?) })
}
