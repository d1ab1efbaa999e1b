//! The audio thread: a block, cut wherever automation or MIDI changes something.

use super::midi::{self, Controller, Turn};
use super::timeline::{Cursor, Curve, Inputs};
use crate::player::Player;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::Vst::ParamID;

/// Seconds between the values taken along a ramp. Effects read them about once a millisecond.
const RAMP_SECONDS: f32 = 0.0006;
/// A host may send the program again as a project opens, which would undo all that was changed since
/// it was chosen. For this long after state is loaded, the present program is therefore passed over.
const OPENING_SECONDS: f32 = 1.0;

pub struct Blocks {
    pub player: Player,
    rate: f32,
    /// The samples that are left of [`OPENING_SECONDS`].
    opening: i32,
    /// The program that the host was last told of.
    program: u8,
    /// With their parameters' places. No list here outgrows its first capacity.
    curves: Vec<(usize, Curve)>,
    /// Each controller's points.
    lanes: Vec<(Controller, Cursor)>,
    /// The time and turn of each lane's next point, and the lane's place.
    queue: BinaryHeap<Reverse<(i32, Turn, usize)>>,
}

impl Blocks {
    pub fn new(player: Player) -> Self {
        Self {
            rate: 0.0,
            opening: 0,
            program: 0,
            curves: Vec::with_capacity(player.table.rows.len()),
            lanes: Vec::with_capacity(Controller::COUNT),
            queue: BinaryHeap::with_capacity(Controller::COUNT),
            player,
        }
    }

    pub fn start(&mut self, rate: f32, channels: [usize; 2]) {
        self.rate = rate;
        self.player.start(rate, channels);
    }

    /// The channels are `length` samples long. What is due at or after the end is played at the
    /// end, so a call with no samples loses nothing.
    pub fn play(&mut self, channels: &mut [&mut [f32]], length: i32, inputs: Inputs) {
        self.player.begin(length.max(0) as usize);
        if self.player.table.is_newly_loaded.swap(false, Relaxed) {
            self.opening = (OPENING_SECONDS * self.rate) as i32;
            self.program = self.player.table.program.load(Relaxed);
        }
        self.gather(inputs);
        let mut events = inputs.events().peekable();
        let mut time = 0;
        loop {
            let now = if time < length { time } else { i32::MAX };
            for (place, curve) in &mut self.curves {
                if let Some(value) = curve.move_to(now, inputs) {
                    self.player.automate(*place, value);
                }
            }
            // Controllers first: where a loop starts again, all notes end before the next begin.
            self.play_controllers(now, inputs);
            while let Some(event) = events.next_if(|event| event.sampleOffset <= now) {
                midi::translate(&event, |event| self.player.play(event));
            }
            if time >= length {
                break;
            }
            let next_event = events.peek().map_or(length, |event| event.sampleOffset);
            let end = self.next_change(time).min(next_event).min(length);
            (self.player.processor).run(channels, time as usize..end as usize);
            time = end;
        }
        self.opening = (self.opening - length.max(0)).max(0);
    }

    /// Gives the ID and fraction of each parameter that MIDI has moved, and of a new program.
    pub fn report(&mut self, mut tell: impl FnMut(ParamID, f32)) {
        let table = self.player.table.clone();
        (self.player).report(|place, value| tell(table.rows[place].parameter.number(), value));
        let program = table.program.load(Relaxed);
        if mem::replace(&mut self.program, program) != program {
            tell(Controller::PROGRAM.id(), midi::fraction_of(program));
        }
    }

    fn gather(&mut self, inputs: Inputs) {
        self.curves.clear();
        self.lanes.clear();
        self.queue.clear();
        for (id, cursor) in inputs.cursors() {
            if let Some((place, row)) = self.player.table.find(id) {
                if self.curves.len() < self.curves.capacity() {
                    let is_stepped = row.parameter.steps() > 0;
                    let curve = Curve::new(cursor, self.player.fraction(place), is_stepped);
                    self.curves.push((place, curve));
                }
            } else if let Some(controller) = Controller::with_id(id)
                && self.lanes.len() < Controller::COUNT
            {
                self.lanes.push((controller, cursor));
                self.enqueue(self.lanes.len() - 1, None);
            }
        }
    }

    /// Points at one sample go in rounds, so that each data entry follows its own selectors.
    /// `last` has the time and round of the lane's previous point.
    fn enqueue(&mut self, lane: usize, last: Option<(i32, u32)>) {
        let (controller, cursor) = &self.lanes[lane];
        if let Some(point) = cursor.next {
            let last = last.filter(|it| point.time <= it.0);
            let turn = controller.turn(last.map_or(0, |it| it.1 + 1), point.value);
            self.queue.push(Reverse((point.time, turn, lane)));
        }
    }

    fn play_controllers(&mut self, now: i32, inputs: Inputs) {
        while let Some(&Reverse((time, turn, lane))) = self.queue.peek()
            && time <= now
        {
            self.queue.pop();
            let (controller, cursor) = &mut self.lanes[lane];
            let present = self.player.table.program.load(Relaxed);
            let may_repeat = *controller == Controller::PROGRAM && self.opening > 0;
            if let Some(point) = cursor.next
                && !(may_repeat && midi::program_at(point.value) == present)
            {
                self.player.play(controller.message(point.value));
            }
            cursor.advance(inputs);
            self.enqueue(lane, Some((time, turn.round)));
        }
    }

    /// Always after `now`, as all that was due has been played.
    fn next_change(&self, now: i32) -> i32 {
        let curves = || self.curves.iter().map(|(_, curve)| curve);
        let points = curves().filter_map(|curve| Some(curve.cursor.next?.time));
        let is_ramping = curves().any(|curve| curve.slope_to().is_some());
        let step = ((RAMP_SECONDS * self.rate) as i32).max(1);
        let step = is_ramping.then(|| now.saturating_add(step));
        let controller = self.queue.peek().map(|it| it.0.0);
        let changes = points.chain(step).chain(controller);
        changes.min().unwrap_or(i32::MAX)
    }
}
