use super::*;
use crate::operad::Mode;

/// What a run shows, and its errors.
fn run(text: &str) -> (String, Vec<Fault>) {
    let program = Program::parse(text).unwrap();
    let (mut run, mut shown, mut errors) = (program.run(1), String::new(), Vec::new());
    while let Some(effect) = run.advance() {
        match effect {
            Effect::Show(state) => shown += &state.to_string(),
            Effect::Error(fault) => errors.push(fault),
            Effect::Write(_) | Effect::Play(_) | Effect::Warning(_) => {}
        }
    }
    (shown, errors)
}

fn system(text: &str, seed: &str) -> Result<BudSystem, Fault> {
    Program::parse(text)?.system(&seed.parse().unwrap(), 1)
}

#[test]
fn a_custom_system_is_the_rules_of_the_last_generate_around_the_seed() {
    let program = "monoid add  multi-pattern turn 1 0
        mono-colorize old %a turn %a  generate first full 2 %a old  write first
        mono-colorize theme %s seed %t  mono-colorize twirl %t turn %u
        generate x partial 999999999 %s theme twirl  play x";
    let system = system(program, "0 . 4").unwrap();
    let derivation = system.generate(Mode::Full, 2, 1).unwrap();
    assert_eq!(derivation.to_string(), "theme[twirl twirl]");
    assert_eq!(derivation.evaluate().unwrap().to_string(), "1 0 . 5 4");
}

#[test]
fn a_seed_outside_the_monoid_troubles_only_a_program_that_uses_it() {
    let program = |name| {
        format!(
            "monoid cyclic 3 multi-pattern p 1\nmono-colorize r %a {name} %a generate x full 1 %a r"
        )
    };
    assert!(system(&program("p"), "-5").is_ok());
    assert_eq!(
        system(&program("seed"), "-5").unwrap_err().to_string(),
        "line 2, column 1: -5 in 'seed' is not a degree of 'cyclic 3'"
    );
}

#[test]
fn a_custom_system_needs_a_generate_and_has_tight_limits() {
    assert!(system("monoid add\nshow\n", "0").unwrap_err().to_string().starts_with("line 2"));
    let huge = "concatenate-repeat p seed 300000 mono-colorize r %a p %a generate x full 1 %a r";
    assert!(system(huge, "0").unwrap_err().message.contains("limit of 250,000 atoms"));
}

#[test]
fn an_error_leaves_the_state_as_it_was_and_the_run_goes_on() {
    let (shown, errors) =
        run("monoid add multi-pattern tune 5\nmonoid cyclic 3\nmirror tune tuen show");
    assert!(shown.contains("# Monoid:\n        add\n") && shown.contains("arity = 1] 5\n"));
    assert_eq!(
        errors.iter().map(Fault::to_string).collect::<Vec<_>>(),
        [
            "line 2, column 1: 5 in 'tune' is not a degree of 'cyclic 3'",
            "line 3, column 13: 'tuen' is not defined; did you mean 'tune'?",
        ]
    );
}

#[test]
fn a_misspelt_instruction_that_is_read_as_a_name_is_still_suggested() {
    let (_, errors) = run("monoid add multi-pattern a 0 concatenate c a a wirte c");
    assert!(errors[0].to_string().ends_with("did you mean 'write'?"), "{}", errors[0]);
}

#[test]
fn a_syntax_error_points_at_its_token_and_names_the_likely_slip() {
    for (text, expected) in [
        (
            "multi-patern p 1",
            "1, column 1: expected an instruction, found 'multi-patern'; did you mean 'multi-pattern'?",
        ),
        ("{é}\r\n tempo 0", "2, column 8: expected a number from 1 up, found '0'"),
        ("root -0", "1, column 6: expected a number from 0 up, found '-'"),
        ("colorize r %full p", "1, column 13: expected a name, found the keyword 'full'"),
        (
            "monoid\n\n",
            "1, column 7: expected add, cyclic, mul, mul-mod or max, found the end of the program",
        ),
        ("show }", "1, column 6: '}' cannot stand outside a comment"),
        (
            "root 9223372036854775808",
            "1, column 6: '9223372036854775808' passes the limit of 64 bits",
        ),
    ] {
        assert_eq!(Program::parse(text).unwrap_err().to_string(), format!("line {expected}"));
    }
}

#[test]
fn a_program_is_read_as_people_type_it() {
    let plain = "monoid mul-mod 9 multi-pattern p 2 . . . 4 mono-colorize r %a p %a
        generate x homogeneous 2 %a r monoid max -1 show";
    let typed = "\u{feff}monoid Mul-Mod9\r\nmulti-pattern\tp 2, …,\u{a0}4 mono-colorize r %a p %a
        generate x COLORED 2 %a r monoid MAX −1 show";
    assert_eq!(run(typed), run(plain));
    assert_eq!(run(plain).1, []);
}

#[test]
fn overflow_is_an_error_and_the_unit_of_mul_mod_1_is_0() {
    let (_, errors) = run("monoid mul multi-pattern p 4294967296 homogeneous-compose p p p");
    assert_eq!(errors[0].message, "a degree passes the limit of 64 bits");
    let (shown, errors) = run("monoid mul-mod 1 multi-pattern p 0 0 mono-colorize r %a p %a
        generate x full 0 %a r generate y full 2 %a r show");
    assert!(shown.contains("arity = 1] 0\n") && shown.contains("] 0 0 0 0\n") && errors.is_empty());
}

#[test]
fn each_limit_is_named_and_ends_the_run() {
    let start = "monoid add multi-pattern p 0 0 mono-colorize r %a p %a
        scale 12 root 60 tempo 60 sounds 0 ";
    let large = "concatenate-repeat q p 8000000 ";
    for (rest, limit) in [
        ("concatenate-repeat q p 8000001".to_owned(), "16 million atoms"),
        ("stack-repeat q p 9223372036854775807".to_owned(), "16 million atoms"),
        ("concatenate-repeat q p 3000 homogeneous-compose q q q".to_owned(), "16 million atoms"),
        (
            "stack-repeat q p 999 mono-colorize r %a q %a generate x full 99 %a r".to_owned(),
            "16 million atoms",
        ),
        ("generate x partial 5000001 %a r".to_owned(), "5 million steps"),
        (format!("{large} mono-colorize s %a q %a"), "32 million atoms"),
        ("generate x full 5000000 %none r ".repeat(21), "100 million atoms and steps of work"),
        ("concatenate-repeat q p 500001 write q".to_owned(), "1 million atoms in a file"),
        ("write p ".repeat(1001), "1,000 pieces"),
        ("root 128 ".repeat(101), "100 errors"),
    ] {
        let (shown, errors) = run(&format!("{start}{rest} show"));
        let message = &errors.last().unwrap().message;
        assert!(message.ends_with(&format!("limit of {limit}")) && shown.is_empty(), "{message}");
    }
    let nested = |depth| Program::parse(&("{".repeat(depth) + &"}".repeat(depth)));
    assert!(nested(10_000).is_ok());
    assert!(nested(10_001).unwrap_err().message.ends_with("limit of 10,000 nested comments"));
}

#[test]
fn naming_a_huge_rule_many_times_costs_no_more_than_naming_it_once() {
    let program = |k: u32| {
        let rule =
            "monoid add multi-pattern p 0 concatenate-repeat p p 1000000 mono-colorize r %a p %a";
        format!("{rule} generate x partial {k} %a {}", "r ".repeat(100_000))
    };
    assert_eq!(run(&program(1)).1, []);
    assert!(run(&program(17)).1[0].message.ends_with("limit of 16 million atoms"));
}

#[test]
fn a_generate_that_is_repeated_takes_the_rules_and_the_monoid_as_they_are_then() {
    let generate = |name| format!("generate {name} full 2 %a r");
    let (shown, errors) = run(&format!(
        "monoid add multi-pattern p 2 mono-colorize r %a p %a {}
        multi-pattern p 3 mono-colorize r %a p %a {} monoid mul {} show",
        generate("first"),
        generate("second"),
        generate("third"),
    ));
    assert_eq!(errors, []);
    for (name, degree) in [("first", 4), ("second", 6), ("third", 9)] {
        let line = format!("{name} = [multiplicity = 1, length = 1, arity = 1] {degree}\n");
        assert!(shown.contains(&line), "{shown}");
    }
}
