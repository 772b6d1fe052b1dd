use proptest::prelude::*;

use super::upgraded;
use crate::formats::midi::{self, MidiFile, Selection};
use crate::formats::{Sheet, Tempo};
use crate::harmony::tests::{any_chord, any_key, any_metre, chord};
use crate::harmony::{Progression, Section, Timeline};
use crate::pitch::RootedScale;
use crate::score::Score;
use crate::testing::seeded;
use crate::time::{Metre, Span, Ticks};

fn parsed(text: &str) -> Progression {
    Progression::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

/// In bars, with `; ` between sections.
fn read(text: &str) -> String {
    let chart = parsed(text);
    chart.in_bars(Metre::COMMON, &chart.key_of_its_chords()).replace('\n', "; ")
}

#[track_caller]
fn assert_read(rows: &[(&str, &str)]) {
    let misread = rows.iter().map(|&(text, meant)| (text, read(text), meant));
    let misread = Vec::from_iter(misread.filter(|(_, read, meant)| read != meant));
    assert!(misread.is_empty(), "{misread:#?}");
}

#[test]
fn each_line_counts_its_time_as_it_is_written() {
    assert_read(&[
        ("|: Am F C G :|", "Am | F | C | G | Am | F | C | G"),
        ("Intro: | Am | F |\nAm F C G", "Intro: Am | F | Am | F | C | G"),
        ("Am / F / C / G", "Am | F | C | G"),
        ("C / / / G / / /", "C | G"),
        ("C/// G/ F/", "C | G F"),
        ("C / / / G", "C | G"),
        ("C / / G / / Am / / F / /", "C | G | Am | F"),
        ("C . . . G . F .", "C | G F"),
        ("C - - - G - - -", "C | G"),
        ("C-- G-- Am -- F", "C | G | Am | F"),
        ("| Am | - | F | - |", "Am | % | F | %"),
        ("| Am |  | F | |", "Am | % | F | %"),
        ("Am || F", "Am | F"),
        ("| C - - G |", "| C . . G |"),
        ("| C - G | Am - F - |", "C G | Am F"),
        ("C G_Am F", "C | G Am | F"),
        ("- Am F\n- C G", "Am | F | C | G"),
    ]);
}

#[test]
fn sections_are_named_and_a_bare_name_plays_one_again() {
    assert_read(&[
        ("[A]\nAm F\n[B]\nC G\n[A]", "A: Am | F; B: C | G; A: Am | F"),
        ("[A] Am F [B] C G", "A: Am | F; B: C | G"),
        ("[A] [B] [D]", "A | B | D"),
        ("Verse II\nAm F", "Verse II: Am | F"),
        ("Verse I V", "Verse: C | G"),
        (
            "Chorus: F G\nVerse: C\nChorus x2",
            "Chorus: F | G; Verse: C; Chorus: F | G; Chorus: F | G",
        ),
        (
            "Verse 1: C\nChorus: F\n2nd verse\n(Repeat chorus)",
            "Verse 1: C; Chorus: F; 2nd verse: C; Chorus: F",
        ),
        ("[Solo]\n[Verse]\nC", "Verse: C"),
        ("Am F\nLift\nC G", "Am | F; Lift: C | G"),
    ]);
}

#[test]
fn repeats_endings_and_jumps_are_played() {
    assert_read(&[
        ("Am F (repeat x3)", "Am | F | Am | F | Am | F"),
        ("Am F repeat 2 times", "Am | F | Am | F"),
        ("Am F (twice)", "Am | F | Am | F"),
        ("|: C | F |1. G :|2. Am |", "C | F | G | C | F | Am"),
        ("|: C |[1 G :| x3 [2 Am |", "C | G | C | G | C | Am"),
        ("C F\n1st ending: G\n2nd ending: Am", "C | F | G | C | F | Am"),
        ("Am F C G D.C.", "Am | F | C | G | Am | F | C | G"),
        ("C F Fine\nDm G D.C. al Fine", "C | F | Dm | G | C | F"),
        ("C\nSegno F To Coda G\nD.S. al Coda\nCoda: Am", "C | F | G | F; Coda: Am"),
    ]);
}

#[test]
fn a_key_and_a_capo_say_what_sounds() {
    assert_read(&[
        ("Key: G\nI V vi IV", "G | D | Em | C"),
        ("Key of E minor: i VI III VII", "Em | C | G | D"),
        ("Key: C\nI IV\nKey: D\nI IV", "C | F | D | G"),
        ("Capo 2\nG D Em C", "A | E | F#m | D"),
        ("Capo: 2nd fret\nKey: G\nI V", "A | E"),
        ("Standard tuning, with a capo on fret III\nG D/F#", "Bb | F/A"),
        ("Capo: none\nG D", "G | D"),
    ]);
    assert!(parsed("Capo 2\nG D").notices()[0].contains("2 semitones higher"));
    assert_eq!(parsed("Am F | C").notices(), [""; 0]);
}

#[test]
fn other_countries_and_trades_spell_chords_their_own_way() {
    assert_read(&[
        ("| C7M | Am7 | F7M(9) | G7 |", "Cmaj7 | Am7 | Fmaj9 | G7"),
        ("Bm7/5- E7/9- Am7(5+) Cj7", "Bm7b5 | E7b9 | Am7addb13no5 | Cmaj7"),
        ("C maj7 | A m7 | F add9 | G sus4", "Cmaj7 | Am7 | Fadd9 | Gsus4"),
        ("Hm G D A", "Bm | G | D | A"),
        ("H7 B F/H", "B7 | Bb | F/B"),
        ("Fis Es Asus4 a-moll", "Gb | Eb | Asus4 | Am"),
        ("C a F G", "C | Am | F | G"),
        ("Lam Fa Do Sol7/Si", "Am | F | C | G7/B"),
        ("1 5 6m 4 b7 5/7 2-7", "C | G | Am | F | Bb | G/B | Dm7"),
        ("Key: D\n1-5-6-4", "D | A | Bm | G"),
        ("Verse: 1 4_5", "Verse: C | F G"),
    ]);
    assert!(parsed("Hm B").notices()[0].contains("a plain B is Bb"));
}

#[test]
fn a_song_sheet_gives_its_chords_and_none_of_its_words() {
    let over_lyrics = "A Tumble Down\nby The Tiddles\nTuning: E A D G B E\nAm x02210\n\n\
        [Verse 1]\nAm       F\nTum tum, a tiddle tum\n  C    G  (let ring)\nI am\nEnd of the tiddle day\n\
        e|--0--3--|\nE|--------|\n\n[Chorus]\nF   G  riff\nA tum and a tiddle\n\n[Verse 2]\nWords with no chords";
    let chordpro = "{title: Tum}\n# a comment in C\n{start_of_verse}\n[Am]Tum [F]I [C]am\n{end_of_verse}\n\
        {c: Chorus}\n{soc}\n[G]A - [C]men\n{eoc}\n{sot}\nG\n{eot}\n{chorus}";
    assert_read(&[
        (over_lyrics, "Verse 1: Am | F | C | G; Chorus: F | G; Verse 2: Am | F | C | G"),
        (chordpro, "Verse: Am | F | C; Chorus: G | C; Chorus: G | C"),
        ("Key: [D]\nOriginal Key: E\nBook: Camp songs\nTum [D]tum ti[G/B]ddle", "D | G/B"),
        ("Tum tum tiddle tum    C G\nTiddle tiddle tum\tF", "C | G | F"),
        ("(C)Tum tum tiddle (G)tum and so on", "C | G"),
        ("Notes: best in F\nChurch key: Bb\nI'd be a fo[C]ol, e[G]e", "C | G"),
        ("x2\nC G\nTum tum tiddle\nG------------\n|-0--3--2--|  (Played as A and B)", "C | G"),
        ("Tumble\nAm F", "Am | F"),
    ]);
    let notices = parsed(over_lyrics).notices().join("\n");
    assert!(
        notices.contains("each chord is a bar") && notices.contains("'riff' is no chord"),
        "{notices}"
    );
    for mistyped in ["C Gmja7\nTum tum tiddle tum", "[C]Tum [Gmja7]tum", "Gmja7\nC"] {
        assert!(Progression::parse(mistyped).unwrap_err().to_string().contains("'Gmaj7'?"));
    }
}

fn bar(number: i64) -> Span {
    Span::new(Ticks::WHOLE * (number - 1), Ticks::WHOLE * number)
}

fn edited(text: &str, span: Span, name: &str, everywhere: bool) -> String {
    let (chart, metre, key) = (parsed(text), Metre::COMMON, RootedScale::default());
    let spans = if everywhere { chart.wherever_it_returns(span, metre, &key) } else { vec![span] };
    let wanted = chart.timeline(metre, &key).with(&spans, Some(chord(name)));
    chart.changed_to(wanted, metre, &key).text(metre, &key)
}

#[test]
fn an_edit_changes_a_word_where_it_stands() {
    let half = Span::new(bar(2).start + Ticks::QUARTER * 2, bar(2).end);
    for (text, span, name, expected) in [
        ("Verse:  am f\nChorus: C,G\nChorus", bar(4), "E7", "Verse:  am f\nChorus: C,E7\nChorus"),
        ("[C]Tum tum [G]tiddle", bar(2), "F", "[C]Tum tum [F]tiddle"),
        ("[C]Tum tum [G]tiddle", half, "F", "[C]Tum tum [G_F]tiddle"),
        ("| C | G | % | x2", half, "F", "| C | G F | G | x2"),
        ("C///G///", half, "F", "C///G/ F /"),
        ("C - G - Am\nF G", half, "F", "C | G F | Am\nF G"),
        ("Capo 2\nG D", bar(2), "Bm", "Capo 2\nG Am"),
        ("Hm G", bar(2), "Bb", "Hm B"),
        ("Chorus: C G\nChorus 2: C G F", bar(1), "Am", "Chorus: Am G\nChorus 2: Am G F"),
    ] {
        assert_eq!(edited(text, span, name, true), expected);
    }
}

#[test]
fn an_edit_of_one_chorus_writes_out_only_what_it_must() {
    let song = "Chorus: F G\nVerse:  C\nChorus\nChorus\nChorus";
    assert_eq!(
        edited(song, bar(2), "E", false),
        "Chorus: F E\nVerse:  C\nChorus: F | G\nChorus\nChorus"
    );
    assert_eq!(
        edited(song, bar(9), "E", false),
        "Chorus: F G\nVerse:  C\nChorus\nChorus\nChorus: F | E"
    );
    assert_eq!(edited("C G x2", bar(4), "E", false), "C | G | C | E");
    assert!(edited("[C]Tum tum [G]tiddle x2", bar(4), "E", false).contains("# [C]Tum tum"));
}

#[test]
fn the_text_of_an_older_song_keeps_the_chords_that_it_had() {
    for unchanged in ["Am F C G", "[Example] Am | F G", "Verse: am f x2\nChorus: C G"] {
        assert_eq!(upgraded(unchanged, bar(1), Metre::COMMON), unchanged);
    }
    for (old, had) in [
        ("Am / F / C", "Am | % | F | % | C"),
        ("C . . . G", "C | % | % | % | G"),
        ("|: Am F :|", "Am F | Am F"),
        ("Am | F\nC G", "Am | F | C G"),
        ("| C - - G | | F | - |", "C G | F"),
        ("Capo 2\nKey: G\nG I", "{end_of_section}; G | C"),
        ("[A] a C", "A | % | C"),
        ("Chorus: C\nChorus x2\nVerse: F", "Chorus: C; Verse: F"),
    ] {
        assert_eq!(read(&upgraded(old, bar(1), Metre::COMMON)), had, "{old}");
    }
    assert_eq!(upgraded("i VI x9", bar(3), Metre::COMMON), "Start: loop\nKey: Auto\ni VI x9");
}

#[test]
fn a_song_lies_on_its_bars_and_a_short_chart_goes_round_from_the_loop() {
    for (text, first, last, start) in [
        ("Am F C G", 3, 6, 3),
        ("Am F C G", 2, 4, 1),
        ("Am F C G", 4, 4, 4),
        ("Am F C G x5", 3, 6, 1),
        ("Verse: Am\nChorus: F", 3, 6, 1),
        ("Start: loop\nVerse: Am\nChorus: F", 3, 6, 3),
        ("Start: bar 9\nAm F", 3, 6, 9),
    ] {
        let music = Span::new(bar(first).start, bar(last).end);
        assert_eq!(parsed(text).start_under(music, Metre::COMMON), bar(start).start, "{text}");
    }
}

fn any_chart(metre: Metre) -> impl Strategy<Value = (Timeline, Vec<Section>)> {
    let names =
        ["Verse", "Chorus 2", "A", "Am", "", "Key change", "x2", "Die Brücke", "1", "a | b"];
    let changes =
        prop::collection::vec((0..10_000_i64, prop::option::weighted(0.9, any_chord())), 0..24);
    let sections =
        prop::collection::btree_map(0..8_i64, prop::sample::select(names.to_vec()), 0..5);
    (changes, sections).prop_map(move |(changes, sections)| {
        let (bar, grid) = (metre.bar(), metre.bar().common_grid(Ticks::SIXTEENTH));
        let changes = changes.into_iter().map(|(step, chord)| (grid * step % (bar * 8), chord));
        let section =
            |(number, name): (i64, &str)| Section { start: bar * number, name: name.into() };
        (Timeline::new(changes, bar * 8), sections.into_iter().map(section).collect())
    })
}

const PIECES: [&str; 44] = [
    "C",
    "Am7",
    "G/B",
    "Hm",
    "Sol",
    "6m",
    "V",
    "N.C.",
    "|",
    "||",
    "|:",
    ":|",
    "%",
    ".",
    "/",
    "-",
    "_",
    "(",
    ")",
    "[",
    "]",
    "x2",
    "x1",
    "x3",
    "1.",
    "2.",
    "D.C.",
    "D.S.",
    "Segno",
    "Fine",
    "\n",
    "\n",
    "\nChorus",
    "\nVerse:",
    "[A]",
    "[F]tum",
    "\nTum tum tiddle\n",
    "\n{soc}\n",
    "\n{eoc}\n",
    "\n{c:",
    "\nCapo 3\n",
    "\nKey: ",
    "é",
    "♭",
];

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn any_chart_comes_back_from_its_text_and_from_a_saved_song(
        (metre, (chords, sections)) in any_metre().prop_flat_map(|it| (Just(it), any_chart(it))),
        key in any_key(),
    ) {
        let chart = Progression::from_timeline(chords.clone()).with_sections(sections.clone());
        let typed = parsed(&chart.text(metre, &key));
        prop_assert_eq!((typed.timeline(metre, &key), typed.sections(metre)), (chords, sections));
        for chart in [chart, typed] {
            let saved = serde_json::to_string(&chart).unwrap();
            prop_assert_eq!(serde_json::from_str::<Progression>(&saved).unwrap(), chart);
        }
    }

    #[test]
    fn any_chart_comes_back_from_an_export(
        (metre, (chords, sections)) in any_metre().prop_flat_map(|it| (Just(it), any_chart(it))),
    ) {
        prop_assume!(chords.spans().any(|it| it.1.is_some()) && metre.bar() > Ticks::QUARTER);
        let score = Score {
            sounds: Vec::new(),
            length: chords.length(),
            metre,
            key: None,
            chords: chords.spans().filter_map(|(span, it)| Some((span, it?.into()))).collect(),
            sections: sections.iter().map(|it| (it.start, it.name.clone())).collect(),
            moves: Vec::new(),
        };
        let file = MidiFile::parse(&midi::write(&Sheet::new(&score, "", Tempo::default())).bytes).unwrap();
        let read = file.chords(Selection::default()).unwrap().progression().unwrap();
        prop_assert_eq!((read.timeline(metre, &RootedScale::default()), read.sections(metre)), (chords, sections));
    }

    #[test]
    fn any_text_that_is_read_takes_any_edit(
        pieces in prop::collection::vec((prop::sample::select(PIECES.to_vec()), prop::bool::weighted(0.9)), 1..16),
        (start, beats, everywhere) in (0..64_i64, 1..6_i64, any::<bool>()),
        chord in any_chord(),
    ) {
        let text = String::from_iter(pieces.iter().flat_map(|&(it, is_apart)| [it, if is_apart { " " } else { "" }]));
        let (metre, key) = (Metre::COMMON, RootedScale::default());
        upgraded(&text, bar(1), metre);
        let Ok(chart) = Progression::parse(&text) else { return Ok(()) };
        let old = chart.timeline(metre, &key);
        let start = Ticks::QUARTER * start % old.length();
        let span = Span::new(start, start + Ticks::QUARTER * beats);
        let spans = if everywhere { chart.wherever_it_returns(span, metre, &key) } else { vec![span] };
        let wanted = old.with(&spans, Some(chord));
        prop_assert_eq!(wanted.chord_at(start), Some(chord));
        prop_assert_eq!(chart.changed_to(wanted.clone(), metre, &key).timeline(metre, &key), wanted);
    }
}
