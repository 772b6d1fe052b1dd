//! The public algebra against Giraudo's paper: its examples, its laws and its odds.

mod examples;
mod laws;
mod odds;

use budwood::operad::{BudSystem, Color, ColoredPattern, Degree, DegreePattern, MultiPattern};

fn pattern(text: &str) -> MultiPattern {
    text.parse().unwrap()
}

fn degrees(degrees: &[i64]) -> DegreePattern {
    DegreePattern(degrees.iter().copied().map(Degree).collect())
}

fn colored(output: u32, text: &str, inputs: &[u32]) -> ColoredPattern {
    let inputs: Vec<_> = inputs.iter().copied().map(Color).collect();
    ColoredPattern::new(Color(output), pattern(text), &inputs).unwrap()
}

/// The system that the paper shows its three algorithms on.
fn example_system() -> BudSystem {
    let rules = [
        colored(1, "0 2 . 1 . 0 4 + -5 . . 0 0 0 0", &[3, 2, 1, 1, 3]),
        colored(1, "1 . 0 + 0 . 1", &[1, 1]),
        colored(2, "-1 + -1", &[1]),
        colored(2, "0 0 + 0 0", &[1, 1]),
        colored(3, "0 + 0", &[3]),
    ];
    BudSystem::new(Color(1), (1..).map(|number| format!("c{number}")).zip(rules).collect()).unwrap()
}
