//! `budwood run`: carries out the effects of a `.bmb` program.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::SystemTime;

use annotate_snippets::Level;
use clap::{ArgGroup, ValueHint};

use super::encode::{EncodeError, Encoding};
use super::report::{Failure, point_at, say, warn};
use crate::bmb::{Effect, Piece, Program};
use crate::formats::{
    FileError, Sheet, Staged, Tempo, Tracks, is_same_file, read_text, write_whole,
};
use crate::text::shown_path;

const EXAMPLES: &str =
    "'write' puts NAME_SEED.abc and NAME_SEED.mid beside NAME.bmb, and NAME_SEED.ps if \
abcm2ps is installed. 'play' adds NAME_SEED.wav, and starts timidity if that is installed.

Examples:
  budwood run piece.bmb --seed 7
  budwood run piece.bmb --legato --no-play";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("source").required(true))]
pub(super) struct Run {
    /// The .bmb program
    #[arg(group = "source", value_hint = ValueHint::FilePath)]
    program: Option<PathBuf>,
    /// The same, as Bud Music Box takes it
    #[arg(long, group = "source", value_name = "PROGRAM", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// Decides every random draw, so that a run can be repeated [default: from the clock]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// Let a rest prolong the note before it, as in the paper
    #[arg(long)]
    legato: bool,
    /// Make the files of 'play', but start no player
    #[arg(long)]
    no_play: bool,
}

impl Run {
    pub fn execute(&self, out: &mut impl Write) -> Result<(), Failure> {
        let path = self.program.as_deref().or(self.file.as_deref()).unwrap_or(Path::new(""));
        let text = read_text(path)?;
        let program = Program::parse(&text).map_err(|it| Failure::in_program(path, &text, &it))?;
        let seed = self.seed.unwrap_or_else(seed_from_clock);
        let origin = shown_path(path);

        let mut writer = Writer { options: self, program: path, seed, pieces: 0 };
        let (mut run, mut outcome) = (program.run(seed), Ok(()));
        while let Some(effect) = run.advance() {
            let in_place = |piece: &Piece, cause| program.fault(piece.place, cause);
            let result = match effect {
                Effect::Show(state) => {
                    writeln!(out, "    # Bud Music Box program path:\n        {origin}")?;
                    write!(out, "    # Generation seed:\n        {seed}\n{state}")?;
                    // So that it keeps its place among the messages.
                    out.flush().map(Ok)?
                }
                Effect::Write(piece) => writer.write(&piece).map_err(|it| in_place(&piece, it)),
                Effect::Play(piece) => writer.play(&piece).map_err(|it| in_place(&piece, it)),
                Effect::Warning(fault) => {
                    point_at(Level::WARNING, &origin, &text, &fault);
                    Ok(())
                }
                Effect::Error(fault) => Err(fault),
            };
            if let Err(fault) = result {
                outcome = Err(Failure::in_program(path, &text, &fault));
            }
        }
        outcome
    }
}

/// As Bud Music Box chooses it.
fn seed_from_clock() -> u64 {
    let seed = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() % 8192);
    say(format_args!("seed {seed}; give --seed {seed} to repeat this run"));
    seed
}

/// Why `write` or `play` failed.
#[derive(Debug, thiserror::Error)]
enum WriteError {
    #[error("MIDI has tempos from 4 to 60 million, not {0}")]
    Tempo(i64),
    #[error(transparent)]
    Encode(#[from] EncodeError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("{} is a link to the program itself", shown_path(.0))]
    LinkToProgram(PathBuf),
    #[error("cannot start {tool}: {error}")]
    ToolNotStarted { tool: &'static str, error: io::Error },
    #[error("{tool} failed ({status})")]
    ToolFailed { tool: &'static str, status: ExitStatus },
}

/// Makes the files of `write` and `play`.
struct Writer<'a> {
    options: &'a Run,
    program: &'a Path,
    seed: u64,
    /// How many have been written.
    pieces: usize,
}

impl Writer<'_> {
    fn write(&mut self, piece: &Piece) -> Result<(), WriteError> {
        self.make_files(piece, &[Encoding::Abc, Encoding::Midi])
    }

    fn play(&mut self, piece: &Piece) -> Result<(), WriteError> {
        self.make_files(piece, &[Encoding::Abc, Encoding::Midi, Encoding::Wav])?;
        if self.options.no_play {
            return Ok(());
        }
        // An absolute path cannot be taken for an option.
        let midi = std::path::absolute(self.path(self.pieces, "mid"))?;
        match Command::new("timidity").arg(midi).stdin(Stdio::null()).stdout(io::stderr()).status()
        {
            Ok(status) if status.success() => {}
            Ok(status) => return Err(WriteError::ToolFailed { tool: "timidity", status }),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                say("timidity is not installed, so nothing is played; open the .wav file instead");
            }
            Err(error) => return Err(WriteError::ToolNotStarted { tool: "timidity", error }),
        }
        Ok(())
    }

    /// Writes a file in each format, or none if any fails.
    fn make_files(&mut self, piece: &Piece, formats: &[Encoding]) -> Result<(), WriteError> {
        let tempo = Tempo::from_bpm(piece.tempo as f64).ok_or(WriteError::Tempo(piece.tempo))?;
        let score = piece.score(self.options.legato);
        let title = self.program.file_stem().unwrap_or_default().to_string_lossy();
        let sheet = Sheet::new(&score, &title, tempo);
        let sheet = Sheet { tracks: Tracks::PerVoice, programs: &piece.programs, ..sheet };

        super::interrupt::watch();
        let number = self.pieces + 1;
        let mut paths: Vec<_> =
            formats.iter().map(|it| self.path(number, it.extension())).collect();
        let stage = |(format, path): (&Encoding, &PathBuf)| -> Result<_, WriteError> {
            self.refuse_to_overwrite_program(path)?;
            Ok(Staged::holding(path, &format.encode(&sheet, warn)?)?)
        };
        let staged: Vec<_> = formats.iter().zip(&paths).map(stage).collect::<Result<_, _>>()?;
        staged.into_iter().try_for_each(Staged::commit)?;
        self.pieces = number;

        match self.print_score() {
            Ok(printed) => paths.extend(printed),
            Err(cause) => warn(format_args!("there is no printed score: {cause}")),
        }
        paths.iter().for_each(|path| say(format_args!("wrote {}", shown_path(path))));
        Ok(())
    }

    /// Has `abcm2ps` engrave the last piece, if it is installed. It reads standard input, so that
    /// it cannot take a file's name for an option.
    fn print_score(&self) -> Result<Option<PathBuf>, WriteError> {
        let [abc, postscript] = ["abc", "ps"].map(|extension| self.path(self.pieces, extension));
        self.refuse_to_overwrite_program(&postscript)?;
        let abc = File::open(abc)?;
        match Command::new("abcm2ps").args(["-q", "-O", "-", "-"]).stdin(abc).output() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(WriteError::ToolNotStarted { tool: "abcm2ps", error }),
            Ok(output) if !output.status.success() => {
                Err(WriteError::ToolFailed { tool: "abcm2ps", status: output.status })
            }
            Ok(output) => {
                write_whole(&postscript, &output.stdout)?;
                Ok(Some(postscript))
            }
        }
    }

    fn refuse_to_overwrite_program(&self, path: &Path) -> Result<(), WriteError> {
        if is_same_file(path, self.program) {
            return Err(WriteError::LinkToProgram(path.to_owned()));
        }
        Ok(())
    }

    /// `NAME_SEED.mid` for the first piece, then `NAME_SEED_2.mid`.
    fn path(&self, number: usize, extension: &str) -> PathBuf {
        let mut name = OsString::from(self.program.file_stem().unwrap_or_default());
        name.push(match number {
            1 => format!("_{}.{extension}", self.seed),
            _ => format!("_{}_{number}.{extension}", self.seed),
        });
        self.program.with_file_name(name)
    }
}
