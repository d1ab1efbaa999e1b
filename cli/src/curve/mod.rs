//! Controls that move over time: straight lines between the rows of a CSV file, or steps for menus.

mod csv;
mod steps;

use anyhow::{Context, Result};
use glottis_dsp::{Control, Field, Settings};
use glottis_presets::text;
use std::path::Path;
use steps::Steps;

/// A row every 10 ms for five hours stays inside both limits.
const LIMIT_MB: u64 = 128;
const LIMIT_ROWS: usize = 2_000_000;

/// A track for each control that has a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    tracks: Vec<Track>,
    steps: Vec<Steps>,
    warnings: Vec<String>,
}

/// At least one point, in order of time.
#[derive(Clone, Debug, PartialEq)]
struct Track {
    control: Control,
    points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Point {
    seconds: f64,
    value: f32,
}

impl Curve {
    /// Reads a curve file.
    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(&text::read(path, LIMIT_MB)?).with_context(|| path.display().to_string())
    }

    /// Reads a curve file's contents.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        csv::curve(&text::decode(bytes))
    }

    /// What the user should hear about it, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All that it sets.
    pub(crate) fn columns(&self) -> impl Iterator<Item = Field> {
        let stepped = self.steps.iter().map(|it| it.field);
        self.controls().map(Field::Control).chain(stepped)
    }

    pub(crate) fn sets(&self, field: Field) -> bool {
        self.columns().any(|it| it == field)
    }

    /// All that it sets, and that [`text::Field`] can name.
    pub fn fields(&self) -> impl Iterator<Item = text::Field> {
        self.columns().filter_map(|it| text::Field::named(it.id()))
    }

    /// The continuous controls that it moves.
    pub fn controls(&self) -> impl Iterator<Item = Control> {
        self.tracks.iter().map(|track| track.control)
    }

    /// The settings with its controls set to their values at a time in the input.
    pub fn apply(&self, seconds: f64, mut settings: Settings) -> Settings {
        for track in &self.tracks {
            settings.set(track.control, track.value_at(seconds));
        }
        for steps in &self.steps {
            steps.apply(seconds, &mut settings);
        }
        settings
    }
}

impl Track {
    fn value_at(&self, seconds: f64) -> f32 {
        let passed = self
            .points
            .partition_point(|point| point.seconds <= seconds);
        let from = self.points[passed.saturating_sub(1)];
        match self.points.get(passed) {
            Some(to) if passed > 0 => {
                let along = (seconds - from.seconds) / (to.seconds - from.seconds);
                from.value + (to.value - from.value) * along as f32
            }
            _ => from.value,
        }
    }
}
