use super::*;

#[test]
fn every_value_reads_back_from_its_text_and_from_the_settings() {
    let mut settings = Settings::default();
    for parameter in &PARAMETERS {
        for raw in parameter.domain.range() {
            parameter.set(&mut settings, raw);
            assert_eq!(parameter.get(&settings), raw, "{}", parameter.name);
            assert_eq!(parameter.parse(&parameter.show(&settings)), Ok(raw));
        }
    }
}

#[test]
fn a_key_is_the_name_in_kebab_case() {
    for parameter in &PARAMETERS {
        assert_eq!(parameter.key, parameter.name.to_lowercase().replace(' ', "-"));
        assert_eq!(parameter.id.parameter().key, parameter.key);
    }
}

#[test]
fn values_are_read_as_people_type_them() {
    for (id, typed, shown) in [
        (Id::Input, "while-playing", "While Playing"),
        (Id::Mode, " COLOURED ", "Colored"),
        (Id::Root, "B♭", "Bb"),
        (Id::Root, "a#", "Bb"),
        (Id::Root, "Cb", "B"),
        (Id::Scale, "harmonic_minor", "Harmonic Minor"),
        (Id::Scale, "Locrian ♯6", "Locrian #6"),
        (Id::Transpose, "−3", "-3 degrees"),
        (Id::Transpose, "+1 deg", "1 degree"),
        (Id::Gate, "80 %", "80%"),
        (Id::Rests, "2x", "2×"),
        (Id::Length, "16", "16 bars"),
        (Id::Rate, "1/8.", "1/8D"),
        (Id::Rate, "16t", "1/16T"),
        (Id::Rhythm, "X… x", "x...x"),
        (Id::Rhythm, "None", "none"),
        (Id::LowNote, "c♯-1", "C#-1"),
        (Id::LowNote, "60", "C4"),
        (Id::Evolve, "4", "4 phrases"),
        (Id::Ring, "true", "On"),
    ] {
        let parameter = id.parameter();
        assert_eq!(parameter.parse(typed).map(|raw| parameter.domain.show(raw)), Ok(shown.into()));
    }
}

#[test]
fn a_wrong_value_is_told_what_is_allowed_and_the_likely_spelling() {
    assert_eq!(
        Id::K.parameter().parse("129").unwrap_err().to_string(),
        "k takes 0 to 128, not '129'"
    );
    assert!(
        Id::Scale
            .parameter()
            .parse("dorain")
            .unwrap_err()
            .to_string()
            .ends_with("did you mean 'Dorian'?")
    );
    for (id, typed) in [
        (Id::Length, "0"),
        (Id::Gate, "8 bars"),
        (Id::Rhythm, "xxxxxxxxxxxxxxxxx"),
        (Id::Root, "H"),
    ] {
        assert!(id.parameter().parse(typed).is_err(), "{typed}");
    }
}

#[test]
fn scale_takes_steps_however_they_are_typed_as_well_as_a_name() {
    let custom = Assignment {
        values: vec![(Id::Scale, ScaleChoice::Custom.raw())],
        custom_scale: Some("2 1 4 1 4".parse().unwrap()),
    };
    for steps in ["2 1 4 1 4", "[2,1,4,1,4]", " (2; 1; +4; 1; 4) ", "\u{feff}2\t1 4 1 4"] {
        assert_eq!(read_assignment("SCALE", steps).as_ref(), Ok(&custom), "{steps}");
    }
    let named = read_assignment("scale", "Messiaen 3").unwrap();
    assert_eq!(Id::Scale.parameter().show(&Settings::BARE.with(named.values)), "Messiaen 3");
    assert_eq!(named.custom_scale, None);
}

#[test]
fn a_wrong_scale_is_told_what_steps_or_names_are_allowed() {
    let message = |typed| read_assignment("scale", typed).unwrap_err().to_string();
    for steps in ["2 0", "-1", ""] {
        assert!(message(steps).starts_with("a scale is 1 to 1200 positive whole steps"), "{steps}");
    }
    for other in ["2.5 1", "2 x"] {
        assert!(message(other).starts_with("Scale takes Auto, Custom, Drums"), "{other}");
    }
}

#[test]
fn the_manual_lists_the_parameters_as_they_are_declared() {
    const PAGE: &str = "docs/parameters.md";
    let row = |it: &Parameter| {
        let mark = if it.role == Role::Live { " *" } else { "" };
        let (values, default) = (it.domain.summary(), it.domain.show(it.default()));
        format!("| {}{mark} | {values} | `{default}` | {} |\n", it.name, it.help)
    };
    let head = "\n| Name | Values | Default | What it does |\n| --- | --- | --- | --- |\n";
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (introduction, _) = page.split_once("-->\n").unwrap();
    let declared =
        format!("{introduction}-->\n{head}{}", String::from_iter(PARAMETERS.iter().map(row)));
    if std::env::var_os("BUDWOOD_WRITE_DOCS").is_some() {
        std::fs::write(PAGE, &declared).unwrap();
    }
    assert_eq!(std::fs::read_to_string(PAGE).unwrap(), declared);
}
