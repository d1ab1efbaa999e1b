//! A menu's or a switch's column, whose value holds from one row to the next.

use glottis_dsp::{Field, Settings};
use glottis_presets::text;

#[derive(Clone, Debug, PartialEq)]
pub struct Steps {
    pub field: Field,
    /// In order of time. The field has taken each of these texts once already.
    points: Vec<(f64, Box<str>)>,
}

impl Steps {
    pub fn new(field: Field) -> Self {
        let points = Vec::new();
        Self { field, points }
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    pub fn push(&mut self, seconds: f64, value: &str) {
        if self.points.last().is_none_or(|last| *last.1 != *value) {
            self.points.push((seconds, value.into()));
        }
    }

    pub fn apply(&self, seconds: f64, settings: &mut Settings) {
        let passed = self.points.partition_point(|it| it.0 <= seconds);
        let outcome = text::set_field(
            settings,
            self.field,
            &self.points[passed.saturating_sub(1)].1,
        );
        debug_assert!(outcome.is_ok());
    }
}
