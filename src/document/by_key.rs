//! Settings as a map from each parameter's key, so that later versions can add parameters.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serializer};

use crate::settings::{PARAMETERS, Settings};

pub fn serialize<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(PARAMETERS.iter().map(|it| (it.key, it.get(settings))))
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Settings, D::Error> {
    let values = BTreeMap::<String, i32>::deserialize(deserializer)?;
    let mut settings = Settings::default();
    for parameter in &PARAMETERS {
        if let Some(&raw) = values.get(parameter.key) {
            parameter.set(&mut settings, raw);
        }
    }
    Ok(settings)
}
