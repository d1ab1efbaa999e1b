//! The audio thread: a block, cut wherever automation or MIDI changes something.

use super::midi::{self, Controller};
use super::table::Table;
use super::timeline::{Cursor, Curve, Inputs};
use crate::audio::processor::Processor;
use crate::model::params::rounded;
use glottis_dsp::Settings;
use std::sync::Arc;

/// Seconds between the values taken along a ramp; the shifter reads them every 1.3 ms or so.
const RAMP_SECONDS: f32 = 0.0006;

/// A controller's points.
struct Lane {
    controller: Controller,
    cursor: Cursor,
    /// How many of its points have been played at the time of the next.
    round: u32,
}

pub struct Player {
    table: Arc<Table>,
    pub processor: Processor,
    ramp_step: i32,
    settings: Settings,
    /// The same, as a fraction for each of the table's rows.
    values: Vec<f32>,
    /// With their rows' places. Neither list outgrows its first capacity.
    curves: Vec<(usize, Curve)>,
    lanes: Vec<Lane>,
}

impl Player {
    pub fn new(table: Arc<Table>) -> Self {
        Self {
            processor: Processor::new(table.shared.clone()),
            ramp_step: 1,
            settings: Settings::default(),
            values: vec![0.0; table.rows().len()],
            curves: Vec::with_capacity(table.rows().len()),
            lanes: Vec::with_capacity(Controller::COUNT),
            table,
        }
    }

    pub fn set_rate(&mut self, rate: f32) {
        self.ramp_step = ((RAMP_SECONDS * rate) as i32).max(1);
    }

    /// Forgets all sound and keys, and takes up what the controller was told meanwhile.
    pub fn reset(&mut self) {
        self.processor.reset();
        self.table.rows().iter().for_each(|row| row.mark_fresh());
    }

    /// The channels are `length` samples long. What is due at or after the end is played at the
    /// end, so a call with no samples loses nothing.
    pub fn play(&mut self, channels: &mut [&mut [f32]], length: i32, inputs: Inputs) {
        self.take_up_edits();
        self.gather(inputs);
        let mut events = inputs.events().peekable();
        let mut time = 0;
        loop {
            let now = if time < length { time } else { i32::MAX };
            self.follow_curves(now, inputs);
            // Controllers first: where a loop starts again, all notes end before the next begin.
            self.play_controllers(now, inputs);
            while let Some(event) = events.next_if(|event| event.sampleOffset <= now) {
                midi::translate(&event, |event| self.processor.midi(event));
            }
            if time >= length {
                break;
            }
            let next_event = events.peek().map_or(length, |event| event.sampleOffset);
            let end = self.next_change(time).min(next_event).min(length);
            (self.processor).run(channels, time as usize..end as usize, &self.settings);
            time = end;
        }
        for &(place, _) in &self.curves {
            (self.table).follow_host(&self.table.rows()[place], self.values[place]);
        }
    }

    fn take_up_edits(&mut self) {
        for (row, value) in self.table.rows().iter().zip(&mut self.values) {
            if row.take_fresh() {
                *value = row.value();
                row.field
                    .set(&mut self.settings, rounded(row.plain_value()));
            }
        }
    }

    fn gather(&mut self, inputs: Inputs) {
        self.curves.clear();
        self.lanes.clear();
        for (id, cursor) in inputs.cursors() {
            if let Some(place) = self.table.place_of(id) {
                let row = &self.table.rows()[place];
                if !row.is_in_hand() && self.curves.len() < self.curves.capacity() {
                    let curve = Curve::new(cursor, self.values[place], row.steps() > 0);
                    self.curves.push((place, curve));
                }
            } else if let Some(controller) = Controller::with_id(id)
                && self.lanes.len() < self.lanes.capacity()
            {
                self.lanes.push(Lane {
                    controller,
                    cursor,
                    round: 0,
                });
            }
        }
    }

    fn follow_curves(&mut self, now: i32, inputs: Inputs) {
        for (place, curve) in &mut self.curves {
            let value = curve.value_at(now, inputs);
            if value != self.values[*place] {
                self.values[*place] = value;
                let row = &self.table.rows()[*place];
                row.field
                    .set(&mut self.settings, rounded(row.to_plain(value)));
            }
        }
    }

    /// Those at one sample go in rounds, so that each data entry follows its own selectors.
    fn play_controllers(&mut self, now: i32, inputs: Inputs) {
        while let Some((point, lane)) = (self.lanes.iter_mut())
            .filter_map(|lane| Some((lane.cursor.due(now)?, lane)))
            .min_by_key(|(point, lane)| (point.time, lane.controller.turn(lane.round, point.value)))
        {
            self.processor.midi(lane.controller.message(point.value));
            lane.cursor.advance(inputs);
            let has_more = lane.cursor.due(point.time).is_some();
            lane.round = if has_more { lane.round + 1 } else { 0 };
        }
    }

    /// Always after `now`, as all that was due has been played.
    fn next_change(&self, now: i32) -> i32 {
        let curves = || self.curves.iter().map(|(_, curve)| curve);
        let cursors = curves().map(|curve| &curve.cursor);
        let cursors = cursors.chain(self.lanes.iter().map(|lane| &lane.cursor));
        let points = cursors.filter_map(|cursor| Some(cursor.next?.time));
        let is_ramping = curves().any(|curve| curve.slope_to().is_some());
        let step = is_ramping.then(|| now.saturating_add(self.ramp_step));
        points.chain(step).min().unwrap_or(i32::MAX)
    }
}
