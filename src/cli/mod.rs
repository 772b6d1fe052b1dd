//! The `budwood` command: a thin adapter from arguments and files to the layers below.
//!
//! Results go to standard output and messages to standard error. The exit status is 0, or 1 for bad
//! input, or 2 for bad usage.

mod chords;
mod encode;
mod error;
mod flags;
mod generate;
mod guests;
mod input;
mod interrupt;
mod output;
mod presets;
mod recipe;
mod report;
mod run;
mod sections;
mod song;
mod source;
mod split;
mod suggest;
mod summary;
mod variation;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::pitch::NamedScale;
use report::Failure;

const EXAMPLES: &str = "Examples:
  budwood generate tune.mid -o variation.mid
  budwood generate --pattern \"0 . 2 1 3 . 1\" --system rhythmic -k 8
  budwood run piece.bmb --seed 7";

/// Grows variations of a musical phrase with Giraudo's bud generating systems.
#[derive(Parser)]
#[command(name = "budwood", version, propagate_version = true, args_override_self = true)]
#[command(max_term_width = 100, after_help = EXAMPLES, defer = true)]
enum Command {
    /// Grow a MIDI file or a pattern into a phrase, as the plugin would
    Generate(Box<generate::Generate>),
    /// Suggest chords for a melody, or show how a part or a song sheet is read
    Chords(suggest::Suggest),
    /// Run a Bud Music Box program
    Run(run::Run),
    /// List the factory presets that --preset knows by name
    Presets,
    /// List the scales that --scale knows by name, with their steps
    Scales,
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(budwood completions bash)")]
    Completions {
        #[arg(ignore_case = true)]
        shell: Shell,
    },
}

/// The whole of the `budwood` command. It is public for `main` alone.
#[doc(hidden)]
pub fn command_line() -> ExitCode {
    let command = Command::try_parse_from(flags::join_switch_values(std::env::args_os()))
        .unwrap_or_else(|error| report::with_short_values(error).exit());
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = match command {
        Command::Generate(generate) => generate.execute(&mut out),
        Command::Chords(chords) => chords.execute(&mut out),
        Command::Run(run) => run.execute(&mut out),
        Command::Presets => presets::list(&mut out),
        Command::Scales => list_scales(&mut out),
        Command::Completions { shell } => print_completions(shell, &mut out),
    };
    let flushed = out.flush().map_err(Failure::from);
    interrupt::end_if_caught();
    outcome.and(flushed).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn list_scales(out: &mut impl Write) -> Result<(), Failure> {
    let width = NamedScale::all().map(|named| named.name().len()).max().unwrap_or(0);
    for named in NamedScale::all() {
        writeln!(out, "{:width$}  {}", named.name(), named.scale())?;
    }
    Ok(())
}

fn print_completions(shell: Shell, out: &mut impl Write) -> Result<(), Failure> {
    // The generator panics if its output fails, as a closed pipe would.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "budwood", &mut script);
    Ok(out.write_all(&script)?)
}
