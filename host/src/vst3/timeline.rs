//! Reading a block's automation and events in the order of time. They stay in the host's lists, so
//! there is no buffer to overfill.

use super::parameters::fraction;
use std::mem;
use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

#[derive(Clone, Copy)]
pub struct Point {
    /// In samples from the block's start.
    pub time: i32,
    pub value: f32,
}

/// What the host sends with a block.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub changes: Option<ComRef<'a, IParameterChanges>>,
    pub events: Option<ComRef<'a, IEventList>>,
}

impl<'a> Inputs<'a> {
    fn queue(self, index: i32) -> Option<ComRef<'a, IParamValueQueue>> {
        // SAFETY: The host's promise: a queue lives as long as its list.
        unsafe { ComRef::from_raw(self.changes?.getParameterData(index)) }
    }

    /// A cursor at the first point of each parameter that has one.
    pub fn cursors(self) -> impl Iterator<Item = (ParamID, Cursor)> {
        // SAFETY: The call takes no pointers.
        let count = self
            .changes
            .map_or(0, |it| unsafe { it.getParameterCount() });
        (0..count).filter_map(move |index| {
            let queue = self.queue(index)?;
            // SAFETY: The calls take no pointers.
            let (id, length) = unsafe { (queue.getParameterId(), queue.getPointCount()) };
            let mut cursor = Cursor {
                queue: index,
                unread: 0..length,
                next: None,
            };
            cursor.advance(self);
            cursor.next.is_some().then_some((id, cursor))
        })
    }

    pub fn events(self) -> impl Iterator<Item = Event> {
        // SAFETY: The call takes no pointers.
        let count = self.events.map_or(0, |it| unsafe { it.getEventCount() });
        // SAFETY: Zeros are a valid event, which the host fills in.
        (0..count).filter_map(move |index| unsafe {
            let mut event = mem::zeroed();
            (self.events?.getEvent(index, &mut event) == kResultOk).then_some(event)
        })
    }
}

/// A place in one parameter's points.
pub struct Cursor {
    queue: i32,
    unread: std::ops::Range<i32>,
    pub next: Option<Point>,
}

impl Cursor {
    pub fn advance(&mut self, inputs: Inputs) {
        let queue = inputs.queue(self.queue);
        self.next = self.unread.find_map(|index| {
            let (mut time, mut value) = (0, 0.0);
            // SAFETY: Both pointers are to live values.
            let result = unsafe { queue?.getPoint(index, &mut time, &mut value) };
            let value = fraction(value).filter(|_| result == kResultOk)?;
            Some(Point { time, value })
        });
    }

    pub fn due(&self, now: i32) -> Option<Point> {
        self.next.filter(|point| point.time <= now)
    }
}

/// A parameter's automation. By the specification it runs straight from point to point, and starts
/// from its old value one sample before the block.
pub struct Curve {
    pub cursor: Cursor,
    last: Point,
    /// A menu or a switch holds its value until the next point.
    is_stepped: bool,
}

impl Curve {
    pub fn new(cursor: Cursor, value: f32, is_stepped: bool) -> Self {
        Self {
            cursor,
            last: Point { time: -1, value },
            is_stepped,
        }
    }

    /// The value at `now`, which never goes back, if there is a new one. A level stretch gives
    /// none, so that a pedal or a program may move the parameter meanwhile.
    pub fn move_to(&mut self, now: i32, inputs: Inputs) -> Option<f32> {
        let mut has_passed = false;
        while let Some(point) = self.cursor.due(now) {
            (self.last, has_passed) = (point, true);
            self.cursor.advance(inputs);
        }
        let Point { time, value } = self.last;
        let on_slope = self.slope_to().map(|to| {
            let share = (now as f32 - time as f32) / (to.time as f32 - time as f32).max(1.0);
            value + (to.value - value) * share
        });
        on_slope.or(has_passed.then_some(value))
    }

    /// The point that it is on its way to, if it is not level.
    pub fn slope_to(&self) -> Option<Point> {
        let is_sloped = |to: &Point| !self.is_stepped && to.value != self.last.value;
        self.cursor.next.filter(is_sloped)
    }
}
