//! Presets: parameters, a custom scale, a program, figures and drawn bars, as JSON that people can edit. A preset never
//! touches the seed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::files::MAX_TEXT_BYTES;
use super::{AccessError, FileError, read_text, write_new};
use crate::bmb::{Fault, Program};
use crate::migration;
use crate::phrase::{DrawnBars, DrawnBarsError, Figure, FigureError, Material, ProgramText};
use crate::pitch::{Scale, ScaleError};
use crate::settings::{
    Id, PARAMETERS, Parameter, Role, SettingError, Settings, Shape, read_assignment,
};
use crate::text::{excerpt, fold, is_blank, parse_integer, shortened, suggestion};

const VERSION: i32 = 1;
const LONGEST_FILE_NAME: usize = 255;
const FIELDS: [&str; 6] = ["version", "parameters", "custom-scale", "program", "figures", "bars"];

/// Why a preset cannot be loaded.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PresetError {
    #[error(transparent)]
    Access(#[from] AccessError),
    #[error("not a preset, or a damaged one: {0}")]
    Json(#[from] serde_json::Error),
    #[error("not a preset: it should be a JSON object")]
    NotAnObject,
    #[error("not a preset: it has no object of 'parameters'")]
    NoParameters,
    #[error("the preset is of version {0}, and this Budwood reads version {VERSION}; update it")]
    LaterVersion(i32),
    #[error("a preset's version is {VERSION}, not '{}'", excerpt(.0))]
    BadVersion(String),
    #[error("a preset has no field '{}'{}", excerpt(.0), suggestion(.0, FIELDS))]
    UnknownField(String),
    #[error("a preset has no field '{}'; it belongs under 'parameters'", excerpt(.0))]
    MisplacedParameter(String),
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error("{} is given twice", .0.parameter().name)]
    RepeatedParameter(Id),
    #[error(transparent)]
    Scale(#[from] ScaleError),
    #[error("the scale's steps are given twice")]
    RepeatedScale,
    #[error("a program is a 'name' and a 'text'")]
    MalformedProgram,
    #[error("in its program, {0}")]
    Program(#[from] Fault),
    #[error(transparent)]
    Figure(#[from] FigureError),
    #[error(transparent)]
    Bars(#[from] DrawnBarsError),
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Preset {
    /// The parameters that it names, each with its raw value.
    values: Vec<(Id, i32)>,
    custom_scale: Option<Scale>,
    /// Checked for syntax errors on loading.
    program: Option<Arc<ProgramText>>,
    figures: Vec<Figure>,
    bars: DrawnBars,
}

impl Preset {
    pub const EXTENSION: &str = "budwood";

    pub fn new(settings: &Settings, material: &Material) -> Self {
        let stored = PARAMETERS.iter().filter(|parameter| Self::can_store(parameter));
        let values = stored.map(|parameter| (parameter.id, parameter.get(settings))).collect();
        let Material { custom_scale, program, figures, bars, .. } = material.clone();
        Self { values, custom_scale: Some(custom_scale), program, figures, bars }
    }

    /// The preset that names only those of `settings` that it has to.
    pub fn giving(settings: &Settings) -> Self {
        let differing = PARAMETERS
            .iter()
            .filter(|it| Self::can_store(it) && it.get(settings) != it.get(&migration::UNNAMED));
        Self { values: differing.map(|it| (it.id, it.get(settings))).collect(), ..Self::default() }
    }

    /// From parameters' names and their values as they are typed.
    #[cfg(test)]
    pub fn from_text_values(values: &[(&str, &str)]) -> Result<Self, PresetError> {
        let mut preset = Self::default();
        values.iter().try_for_each(|(key, text)| preset.set(key, text)).map(|()| preset)
    }

    /// Whether it gives the parameter a value of its own.
    pub fn sets(&self, id: Id) -> bool {
        self.values.iter().any(|&(given, _)| given == id)
    }

    fn can_store(parameter: &Parameter) -> bool {
        parameter.role != Role::Listening && parameter.id != Id::Bypass
    }

    /// `current` after loading this. A parameter that shapes the notes and is not named is reset,
    /// so that a preset always sounds the same. Any other that is not named stays.
    pub fn applied_to(&self, current: &Settings) -> Settings {
        let cleared = current.taking(&[Role::Growth, Role::Voicing], &migration::UNNAMED);
        cleared.with(self.values.iter().copied())
    }

    /// Puts in what it holds besides parameters. What it lacks stays, but for figures that its mix
    /// would play, so that a preset always sounds the same.
    pub fn apply_to(&self, material: &mut Material) {
        let Self { custom_scale, program, figures, bars, .. } = self.clone();
        let settings = self.applied_to(&Settings::DEFAULT);
        material.program = program.or(material.program.take());
        if let Some(scale) = custom_scale {
            material.custom_scale = scale;
        }
        if !figures.is_empty() || (settings.mix && settings.mix_figure > 0) {
            material.figures = figures;
        }
        if !bars.is_empty() || settings.shape == Shape::Drawn {
            material.bars = bars;
        }
    }

    pub fn open(path: &Path) -> Result<Self, FileError<PresetError>> {
        let text = read_text(path).map_err(FileError::convert)?;
        Self::parse(&text).map_err(|cause| FileError::new(path, cause))
    }

    /// As a new file, never over another preset.
    pub fn save_in(&self, folder: &Path, name: &str) -> Result<PathBuf, FileError> {
        let json = self.to_json();
        if json.len() > MAX_TEXT_BYTES {
            let cause = AccessError::TooLarge { limit: MAX_TEXT_BYTES };
            return Err(FileError::new(Path::new(name), cause));
        }
        write_new(folder, name, Self::EXTENSION, json.as_bytes())
    }

    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        #[serde(rename_all = "kebab-case")]
        struct Saved<'a> {
            version: i32,
            #[serde(serialize_with = "as_text")]
            parameters: &'a [(Id, i32)],
            #[serde(skip_serializing_if = "Option::is_none")]
            custom_scale: Option<&'a Scale>,
            #[serde(skip_serializing_if = "Option::is_none")]
            program: Option<&'a ProgramText>,
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            figures: &'a [Figure],
            #[serde(skip_serializing_if = "DrawnBars::is_empty")]
            bars: &'a DrawnBars,
        }
        fn as_text<S: Serializer>(values: &[(Id, i32)], serializer: S) -> Result<S::Ok, S::Error> {
            let field =
                |&(id, raw): &(Id, i32)| (id.parameter().key, id.parameter().domain.show(raw));
            serializer.collect_map(values.iter().map(field))
        }
        let (custom_scale, program) = (self.custom_scale.as_ref(), self.program.as_deref());
        let saved = Saved {
            version: VERSION,
            parameters: &self.values,
            custom_scale,
            program,
            figures: &self.figures,
            bars: &self.bars,
        };
        serde_json::to_string_pretty(&saved).expect("text and numbers are valid JSON") + "\n"
    }

    pub fn parse(text: &str) -> Result<Self, PresetError> {
        // People who type JSON leave comments and trailing commas in it.
        let mut stripped = text.trim_matches(is_blank).to_owned();
        let is_stripped = json_strip_comments::strip(&mut stripped).is_ok();
        let json = serde_json::from_str(if is_stripped { &stripped } else { text })?;
        let Value::Object(fields) = json else {
            return Err(PresetError::NotAnObject);
        };
        let field = |name: &str| {
            let found = fields.iter().find(|(key, _)| fold(key) == fold(name));
            found.map(|(_, value)| value).filter(|value| !value.is_null())
        };
        // A later version may have any fields, so its number is the first thing to look at.
        field("version").map_or(Ok(()), check_version)?;
        let is_known =
            |key: &str| key == "$schema" || FIELDS.iter().any(|it| fold(it) == fold(key));
        if let Some(unknown) = fields.keys().find(|key| !is_known(key)) {
            return Err(match Parameter::named(unknown) {
                Ok(_) => PresetError::MisplacedParameter(unknown.clone()),
                Err(_) => PresetError::UnknownField(unknown.clone()),
            });
        }
        let Some(Value::Object(parameters)) = field("parameters") else {
            return Err(PresetError::NoParameters);
        };
        let mut preset = Self {
            values: Vec::new(),
            custom_scale: field("custom-scale").map(|steps| typed(steps).parse()).transpose()?,
            program: field("program").map(program_of).transpose()?,
            figures: field("figures").map(figures_of).transpose()?.unwrap_or_default(),
            bars: field("bars").map(|bars| typed(bars).parse()).transpose()?.unwrap_or_default(),
        };
        parameters.iter().try_for_each(|(key, value)| preset.set(key, &typed(value)))?;
        preset.values.sort_by_key(|&(id, _)| id as usize);
        Ok(preset)
    }

    fn set(&mut self, key: &str, text: &str) -> Result<(), PresetError> {
        let assignment = read_assignment(key, text)?;
        if let Some(scale) = assignment.custom_scale {
            if self.custom_scale.is_some() {
                return Err(PresetError::RepeatedScale);
            }
            self.custom_scale = Some(scale);
        }
        for (id, raw) in assignment.values {
            if self.sets(id) {
                return Err(PresetError::RepeatedParameter(id));
            }
            if Self::can_store(id.parameter()) {
                self.values.push((id, raw));
            }
        }
        Ok(())
    }
}

/// A value as it would be typed: text without its quotes, and anything else as JSON has it.
fn typed(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn check_version(version: &Value) -> Result<(), PresetError> {
    match parse_integer(typed(version).trim_end_matches(".0")) {
        Some(VERSION) => Ok(()),
        Some(later) if later > VERSION => Err(PresetError::LaterVersion(later)),
        _ => Err(PresetError::BadVersion(typed(version))),
    }
}

/// A list of figures, or one by itself.
fn figures_of(value: &Value) -> Result<Vec<Figure>, FigureError> {
    let texts = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let figures = texts.iter().take(Figure::MAX_COUNT + 1).map(|text| typed(text).parse());
    let figures: Vec<_> = figures.collect::<Result<_, _>>()?;
    Figure::check_count(&figures).map(|()| figures)
}

fn program_of(value: &Value) -> Result<Arc<ProgramText>, PresetError> {
    let file = ProgramText::deserialize(value).map_err(|_| PresetError::MalformedProgram)?;
    Program::parse(&file.text)?;
    Ok(Arc::new(ProgramText { name: shortened(&file.name, LONGEST_FILE_NAME), ..file }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Automatic;

    #[test]
    fn a_saved_preset_brings_back_all_but_the_listening_and_the_bypass() {
        let mut settings = Settings::default();
        for parameter in &PARAMETERS {
            parameter.set(&mut settings, *parameter.domain.range().end());
        }
        let program = ProgramText { name: "é \"1\".bmb".into(), text: "{\"}\r\nshow".into() };
        let material = Material {
            custom_scale: "3 3 2".parse().unwrap(),
            program: Some(program.into()),
            figures: vec!["0 1 . -1".parse().unwrap(), "0 + 2".parse().unwrap()],
            bars: "-2 0 4".parse().unwrap(),
            ..Material::default()
        };
        let preset = Preset::new(&settings, &material);
        let mut loaded = Material::default();
        Preset::parse(&preset.to_json()).unwrap().apply_to(&mut loaded);
        assert_eq!(loaded, material);
        let folder = tempfile::tempdir().unwrap();
        let path = preset.save_in(folder.path(), "loud").unwrap();

        assert_eq!(Preset::open(&path).unwrap(), preset);
        let expected =
            Settings { bypass: false, ..settings.taking(&[Role::Listening], &Settings::DEFAULT) };
        assert_eq!(preset.applied_to(&Settings::default()), expected);
    }

    #[test]
    fn what_a_preset_omits_is_reset_if_it_shapes_the_notes_and_kept_if_not() {
        let text = r#"{"parameters": {"K": 3, "ring": true, "input": "keys", "bypass": true}}"#;
        let kept = Settings { preview: Automatic::Off, seed_length: 2, ..Settings::BARE };
        let current = Settings { gate: 50, voices: 6, ..kept };
        let loaded = Preset::parse(text).unwrap().applied_to(&current);
        assert_eq!(loaded, Settings { k: 3, ring: true, ..kept });
    }

    #[test]
    fn a_scale_takes_steps_as_on_the_command_line() {
        let in_full = r#"{"parameters": {"scale": "custom"}, "custom-scale": "2 1 4 1 4"}"#;
        let short = Preset::parse(r#"{"parameters": {"scale": [2, 1, 4, 1, 4]}}"#);
        assert_eq!(short.unwrap(), Preset::parse(in_full).unwrap());
    }

    #[test]
    fn comments_and_last_commas_are_passed_over_and_text_that_looks_like_them_is_kept() {
        let typed = r#"// Été
            {"parameters": {"k": 3, /* was 4 */ "root": "F#", "rate": "1/8",},
             "program": {"name": "a // b,}", "text": "show"},}"#;
        let preset = Preset::parse(typed).unwrap();
        let named =
            Preset::from_text_values(&[("k", "3"), ("rate", "1/8"), ("root", "F#")]).unwrap();
        assert_eq!(preset.values, named.values);
        assert_eq!(preset.program.unwrap().name, "a // b,}");
    }

    #[test]
    fn a_damaged_or_later_preset_says_what_is_wrong() {
        for (text, cause) in [
            (r#"{"version": 2, "shapes": []}"#, "of version 2"),
            ("{\n\"parameters\": {", "at line 2"),
            (r#"{"parameters": {"swnig": 60}}"#, "did you mean 'swing'?"),
            (r#"{"parameters": {"k": 2.5}}"#, "k takes 0 to 128, not '2.5'"),
            (r#"{"parameters": {"k": 2, "K": 3}}"#, "k is given twice"),
            (r#"{"k": 2}"#, "it belongs under 'parameters'"),
            (r#"{"parameters": {}, "custom-scale": [2, 0]}"#, "positive whole steps"),
            (
                r#"{"parameters": {}, "program": {"name": "", "text": "tempo"}}"#,
                "in its program, line 1",
            ),
            (r#"{"parameters": {}, "figures": ["0", ""]}"#, "the figure has no notes"),
            (r#"{"parameters": {}, "figures": ["0", "1", "2", "3", "4"]}"#, "at most 4 figures"),
            (r#"{"parameters": {}, "bars": [0, 5]}"#, "from -4 to 4"),
            ("{}", "not a preset"),
        ] {
            let error = Preset::parse(text).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
