//! Settings as a map from each parameter's key, so that later versions can add parameters.

use serde::{Deserializer, Serializer};

use crate::migration;
use crate::settings::{PARAMETERS, Settings};

pub fn serialize<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
    values::serialize(&PARAMETERS.each_ref().map(|it| (it.id, it.get(settings))), serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Settings, D::Error> {
    Ok(migration::UNNAMED.with(values::deserialize(deserializer)?))
}

/// The same for some of the parameters.
pub mod values {
    use std::collections::BTreeMap;

    use serde::{Deserialize, Deserializer, Serializer};

    use crate::settings::{Id, PARAMETERS};

    pub fn serialize<S: Serializer>(values: &[(Id, i32)], to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(values.iter().map(|&(id, raw)| (id.parameter().key, raw)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<(Id, i32)>, D::Error> {
        let values = BTreeMap::<String, i32>::deserialize(from)?;
        Ok(PARAMETERS.iter().filter_map(|it| Some((it.id, *values.get(it.key)?))).collect())
    }
}
