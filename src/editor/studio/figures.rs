//! The user's figures, drawn on a grid or typed.

use super::Studio;
use crate::phrase::{Figure, FigureError};
use crate::settings::Settings;

/// A figure as it is drawn: the degrees at each step, highest first.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(in crate::editor) struct Sketch(Vec<Vec<i64>>);

impl Sketch {
    pub fn of(figure: &Figure) -> Self {
        let mut sketch = Self(vec![Vec::new(); figure.pattern().length()]);
        for (step, degree) in figure.pattern().voices().flat_map(Iterator::enumerate) {
            degree.into_iter().for_each(|degree| sketch.add(step, degree.0));
        }
        sketch
    }

    pub fn steps(&self) -> usize {
        self.0.len()
    }

    /// Each note's step and degree.
    pub fn notes(&self) -> impl Iterator<Item = (usize, i64)> {
        self.0.iter().enumerate().flat_map(|(step, chord)| chord.iter().map(move |&it| (step, it)))
    }

    /// Over or under the step's other notes.
    pub fn add(&mut self, step: usize, degree: i64) {
        self.0.resize(self.0.len().max(step + 1), Vec::new());
        let chord = &mut self.0[step];
        if let Err(place) = chord.binary_search_by(|other| degree.cmp(other)) {
            chord.insert(place, degree);
        }
    }

    /// In the place of the step's other notes.
    pub fn put(&mut self, step: usize, degree: i64) {
        self.0.get_mut(step).into_iter().for_each(Vec::clear);
        self.add(step, degree);
    }

    /// The figure then ends with its last note.
    pub fn remove(&mut self, step: usize, degree: i64) {
        self.0.get_mut(step).into_iter().for_each(|chord| chord.retain(|&it| it != degree));
        self.0.truncate(self.0.iter().rposition(|chord| !chord.is_empty()).map_or(0, |it| it + 1));
    }

    /// Every voice needs as many notes as the others, so spare voices double a step's lowest.
    fn figure(&self) -> Result<Option<Figure>, FigureError> {
        let voices = self.0.iter().map(Vec::len).max().unwrap_or(0);
        let written = (0..voices).map(|voice| {
            let atom = |chord: &Vec<i64>| {
                chord.get(voice).or(chord.last()).map_or(".".into(), i64::to_string)
            };
            Vec::from_iter(self.0.iter().map(atom)).join(" ")
        });
        (voices > 0).then(|| Vec::from_iter(written).join(" + ").parse()).transpose()
    }
}

impl Studio {
    pub fn figures(&self) -> &[Figure] {
        &self.document.material().figures
    }

    /// A sketch with no notes removes the figure. Returns whether anything changed.
    pub fn draw_figure(&mut self, index: usize, sketch: &Sketch, begins_a_stroke: bool) -> bool {
        let drawn = sketch.figure().and_then(|it| self.put_figure(index, it, begins_a_stroke));
        drawn.map_err(|cause| self.show_error(cause)).unwrap_or(false)
    }

    pub fn type_figure(&mut self, index: usize, text: &str) {
        match text.parse().and_then(|figure| self.put_figure(index, Some(figure), true)) {
            Ok(_) => self.message = None,
            Err(cause) => self.show_error(format!("That is not a figure: {cause}")),
        }
    }

    /// Whoever gives a figure wants to hear it, so it gets a weight if it has none.
    fn put_figure(
        &mut self,
        index: usize,
        figure: Option<Figure>,
        begins_a_step: bool,
    ) -> Result<bool, FigureError> {
        let (mut material, mut settings) = (self.document.material().clone(), self.settings);
        if figure.is_some() && settings.mix_figure == 0 {
            settings.mix_figure = Settings::default().mix_figure;
        }
        let count = material.figures.len();
        material.figures.splice(index.min(count)..(index + 1).min(count), figure);
        Figure::check_count(&material.figures)?;
        let changes = material.figures != self.figures() || settings != self.settings;
        if changes {
            self.stroke(settings, self.document.edit_to(material), begins_a_step);
        }
        Ok(changes)
    }
}
