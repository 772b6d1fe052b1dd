//! `cargo xtask demo`: plays a song with the CLAP bundle on each track, as written and then varied,
//! and saves what comes out. Its chords are those of `progression=…`, or else of `NAME-chords.txt`
//! or `NAME-chart.txt` beside `NAME.mid`.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use xtask::bundles::{Bundles, release_command, target_folder};
use xtask::clip::{Clip, Note};
use xtask::host::{Clap, Plugin, Setup, Song};

/// A clip of up to so many bars is looped for as long again.
const EXTRA_BARS: f64 = 8.0;
const MOST_MINUTES: f64 = 10.0;
/// A decibel under full scale.
const LOUDEST: f32 = 0.89;

pub fn demo(here: &Path, arguments: &[&str]) -> Result<()> {
    let is_setting = |word: &&str| word.contains('=') && !here.join(word).exists();
    let (settings, files): (Vec<&str>, Vec<&str>) = arguments.iter().copied().partition(is_setting);
    ensure!(files.len() <= 1, "give one MIDI file, and parameters as NAME=VALUE, such as k=32");
    let file = files.first().map_or("examples/song.mid".into(), |file| here.join(file));
    ensure!(file.is_file(), "there is no file {}", file.display());
    let (typed, settings): (Vec<_>, Vec<_>) = (settings.iter().filter_map(|it| it.split_once('=')))
        .partition(|(name, _)| name.eq_ignore_ascii_case("progression"));
    let name = file.file_stem().unwrap_or_default().to_string_lossy();
    let beside = |kind| std::fs::read_to_string(file.with_file_name(format!("{name}-{kind}.txt")));
    let beside = || beside("chords").or_else(|_| beside("chart")).ok();
    let chords = typed.last().map(|&(_, text)| text.to_owned()).or_else(beside);

    let bundles = Bundles::release()?;
    let mut tracks = read(&file, chords.as_deref())?;
    let (bar, tempo) = (tracks[0].1.metre.bar(), tracks[0].1.tempo);
    let whole = tracks.iter().map(|it| it.1.length()).fold(0.0, f64::max);
    if whole > MOST_MINUTES * tempo {
        eprintln!("warning: only the first {MOST_MINUTES} minutes are played");
    }
    let length = whole.min(MOST_MINUTES * tempo);
    // A band has its own keys.
    let pad = if tracks.len() > 1 { "Off" } else { "Auto" };
    let settings = [&[("Preview", "On"), ("Preview Chords", pad)], &settings[..]].concat();
    let mut mix = Vec::new();
    for (name, clip) in &mut tracks {
        let mut song =
            Song::new(Box::new(Clap::load(&bundles.clap())?), Setup::default()).with_clip(clip);
        song.plugin.name_track(name);
        chords.iter().try_for_each(|text| give_progression(&mut song, text))?;
        let (audio, varied) = play_twice(song, clip, length, &settings)?;
        mix.resize(mix.len().max(audio.len()), 0.0);
        mix.iter_mut().zip(audio).for_each(|(all, own)| *all += own);
        let (name, before) = (if name.is_empty() { "The track" } else { name }, clip.notes.len());
        println!("{name}: {before} notes went in, and {} came out.", varied.len());
        clip.notes = varied;
    }

    let folder = target_folder()?.join("demo");
    std::fs::create_dir_all(&folder)?;
    let [midi, wav] = ["mid", "wav"].map(|ending| folder.join(format!("{name}-grown.{ending}")));
    Clip::save_tracks(&tracks, &midi)?;
    write_wav(&wav, &mix, Setup::default().sample_rate as u32)
        .with_context(|| format!("cannot write {}", wav.display()))?;

    let seconds = ((length + bar) / tempo * 60.0).round() as u32;
    let (bars, from) = ((length / bar).round(), format!("{}:{:02}", seconds / 60, seconds % 60));
    println!(
        "\nThe WAV has {bars} bars as written, and from {from} the varied take, which the MIDI has too."
    );
    for (what, path) in
        [("CLAP", bundles.clap()), ("VST3", bundles.vst3()), ("MIDI", midi), ("WAV", wav)]
    {
        println!("  {what:5} {}", path.display());
    }
    Ok(())
}

/// Returns the audio of both passes, each with a bar to ring out in, and the notes of the second.
fn play_twice(
    mut song: Song<Clap>,
    clip: &Clip,
    length: f64,
    settings: &[(&str, &str)],
) -> Result<(Vec<f32>, Vec<Note>)> {
    let bar = clip.metre.bar();
    // Budwood would vary a loop from its first repeat on.
    let amount = song.shown("k");
    song.set(&[("Preview", "On"), ("Preview Chords", "Off"), ("k", "0")]);
    song.play(length + bar).stop();
    song.seek(0.0).idle(bar).deck.recording = Some(Vec::new());
    song.play(length).stop();
    song.seek(0.0).set(&[("k", &amount)]);
    for (name, value) in settings {
        let change = song.change(name, value)?;
        song.deck.send(change);
    }
    let more = (EXTRA_BARS * bar / length).floor();
    for start in (1..=more as u32).map(|repeat| length * f64::from(repeat)) {
        song.deck.place(&Vec::from_iter(clip.notes.iter().map(|it| it.moved(start))));
    }
    let notes = song.idle(bar).play(length * (1.0 + more)).stop().notes();
    Ok((song.idle(bar).deck.recording.take().unwrap_or_default(), notes))
}

/// The command reads files that `midly` misreads, and at k = 0 it gives their notes back. It
/// also points at a mistake in the chords.
fn read(file: &Path, chords: Option<&str>) -> Result<Vec<(String, Clip)>> {
    let flags = "generate --input follow -k 0 --low-note 0 --high-note 127 --format midi";
    let mut command = Command::new(release_command()?);
    command.args(flags.split(' ')).args(chords.map(|text| format!("--progression={text}")));
    let output = command.arg("--").arg(file).stderr(std::io::stderr()).output()?;
    ensure!(output.status.success(), "there is nothing to play");
    Clip::parse_tracks(&output.stdout)
}

/// The progression is no parameter, so it goes in with the saved state.
fn give_progression(song: &mut Song<Clap>, text: &str) -> Result<()> {
    let mut state: Value = serde_json::from_slice(&song.plugin.save())?;
    let field = &mut state["fields"]["document"];
    let mut saved: Value = serde_json::from_str(field.as_str().context("no saved document")?)?;
    saved["document"]["material"]["progression"] = json!({ "typed": text.trim() });
    *field = saved.to_string().into();
    song.plugin.load(state.to_string().as_bytes())
}

/// Turned down if it would clip.
fn write_wav(path: &Path, levels: &[f32], sample_rate: u32) -> hound::Result<()> {
    let sample_format = hound::SampleFormat::Int;
    let spec = hound::WavSpec { channels: 1, sample_rate, bits_per_sample: 16, sample_format };
    let mut writer = hound::WavWriter::create(path, spec)?;
    let gain =
        LOUDEST / levels.iter().fold(LOUDEST, |peak, it| peak.max(it.abs())) * f32::from(i16::MAX);
    levels.iter().try_for_each(|level| writer.write_sample((level * gain) as i16))?;
    writer.finalize()
}
