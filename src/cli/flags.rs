//! A flag for each parameter that shapes the notes, made from the parameters' one declaration.

use std::ffi::{OsStr, OsString};

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgMatches, Command, FromArgMatches};

use crate::pitch::Scale;
use crate::settings::{
    Assignment, Domain, Id, PARAMETERS, Parameter, Role, Settings, read_assignment,
};

const CHORD: &str = "chord";

/// The flags that were given.
pub(super) struct Flags {
    values: Vec<(Id, i32)>,
    /// From `--scale` with steps.
    pub custom_scale: Option<Scale>,
}

impl Flags {
    pub fn apply_to(&self, settings: &mut Settings) {
        *settings = settings.asking_for(self.values.iter().copied());
    }

    pub fn values(&self) -> impl Iterator<Item = (Id, i32)> {
        self.values.iter().copied()
    }

    pub fn has(&self, id: Id) -> bool {
        self.values.iter().any(|&(given, _)| given == id)
    }
}

fn flagged_parameters() -> impl Iterator<Item = &'static Parameter> {
    PARAMETERS.iter().filter(|parameter| parameter.role != Role::Live)
}

/// Joins a switch to its value, as in `--ring=off`. Left apart, a bare `--ring` would take the
/// file after it for a value.
pub(super) fn join_switch_values(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let is_switch = |argument: &OsStr| {
        let key = argument.to_str().and_then(|text| text.strip_prefix("--"));
        flagged_parameters().any(|it| it.domain == Domain::Switch && key == Some(it.key))
    };
    let is_value = |flag: &OsStr, next: &OsString| {
        let are_weights = |text: &str| text.contains('=') || read_assignment("mix", text).is_ok();
        next.to_str().is_some_and(|text| {
            Domain::Switch.parse(text).is_some()
                || (flag == "--mix" && !text.starts_with('-') && are_weights(text))
        })
    };
    let (mut arguments, mut joined) = (arguments.peekable(), Vec::new());
    while let Some(mut argument) = arguments.next() {
        if let Some(value) =
            arguments.next_if(|next| is_switch(&argument) && is_value(&argument, next))
        {
            argument.push("=");
            argument.push(value);
        }
        joined.push(argument);
    }
    joined
}

impl clap::Args for Flags {
    fn augment_args(command: Command) -> Command {
        flagged_parameters().fold(command, |command, parameter| match parameter.id {
            Id::Voices => command.arg(chord_flag()).arg(flag(parameter)),
            _ => command.arg(flag(parameter)),
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        // The chord comes first, so that --voices or --chord-2 can amend it.
        let keys = [CHORD].into_iter().chain(flagged_parameters().map(|parameter| parameter.key));
        let mut flags = Self { values: Vec::new(), custom_scale: None };
        for assignment in keys.filter_map(|key| matches.get_one::<Assignment>(key)) {
            flags.values.extend(&assignment.values);
            if let Some(scale) = &assignment.custom_scale {
                flags.custom_scale = Some(scale.clone());
            }
        }
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(parameter: &'static Parameter) -> Arg {
    let Parameter { id, key, help, domain, .. } = *parameter;
    let values = match id {
        Id::Scale => {
            "Auto, Drums, a name from 'budwood scales', or steps such as \"2 1 4 1 4\"".into()
        }
        Id::Mix => "On, Off, or weights such as \"steps=30 pitch=40\"".into(),
        _ => domain.summary(),
    };
    let flag = Arg::new(key)
        .long(key)
        .value_name(if matches!(domain, Domain::Number { .. }) { "N" } else { "VALUE" })
        .value_parser(ParameterParser(parameter))
        .hide_possible_values(true)
        .allow_negative_numbers(true)
        .allow_hyphen_values(*domain.range().start() < 0)
        .help(format!("{help} [{values}; default: {}]", domain.show(parameter.default())))
        .help_heading(match parameter.role {
            Role::Listening => "Seed",
            Role::Growth => "Growth",
            Role::Voicing | Role::Live => "Voicing",
        });
    match (id, domain) {
        (Id::K, _) => flag.short('k'),
        (_, Domain::Switch) => flag
            .value_name("on|off")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("on"),
        _ => flag.hide_short_help(Id::CHORD.contains(&id) || Id::WEIGHTS.contains(&id)),
    }
}

fn chord_flag() -> Arg {
    Arg::new(CHORD)
        .long(CHORD)
        .value_name("DEGREES")
        .value_parser(|text: &str| read_assignment(CHORD, text))
        .allow_hyphen_values(true)
        .help("Sets the voices and their degrees at once. [default: \"0 2 4\"]")
        .help_heading("Growth")
}

/// Reads a value as the plugin reads typed text, and lists the names for completion.
#[derive(Clone)]
struct ParameterParser(&'static Parameter);

impl TypedValueParser for ParameterParser {
    type Value = Assignment;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        text: &OsStr,
    ) -> Result<Assignment, clap::Error> {
        let key = self.0.key;
        let parse = move |text: &str| read_assignment(key, text);
        parse.parse_ref(command, arg, text)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        // Spaces and sharps would need quoting in a shell.
        let names = self.0.domain.names().into_iter().filter(|name| !name.contains('#'));
        let mut names = names.map(|name| name.to_lowercase().replace(' ', "-").into()).peekable();
        names.peek()?;
        Some(Box::new(names))
    }
}
