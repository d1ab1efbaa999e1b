//! The parameters as a VST3 host knows them: by number, and with values from 0 to 1.
//!
//! These are the values that are shown and saved. The audio thread follows the host's automation
//! with values of its own, since a host tells the controller of it late and out of step.

use super::ffi::wide;
use crate::audio::shared::Shared;
use glottis_dsp::Field;
use nice_plug::prelude::{ParamFlags, ParamPtr, Params};
use std::collections::HashMap;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsList};
use vst3::Steinberg::Vst::{ParamID, ParameterInfo, UnitID};

pub struct Table {
    /// Owns what the rows point to.
    pub shared: Shared,
    rows: Vec<Row>,
    places: HashMap<ParamID, usize>,
    /// A unit's ID is its place here, counted from 1.
    pub groups: Vec<String>,
}

/// Only ever lent by its [`Table`], so `pointer` is alive in every method.
pub struct Row {
    pub id: ParamID,
    pub field: Field,
    pub pointer: ParamPtr,
    unit: UnitID,
    /// Set by the editor or by saved state, and not yet taken up by the audio thread.
    is_fresh: AtomicBool,
    /// The editor's gestures on it that the host has not yet seen end.
    gestures: AtomicU32,
}

impl Table {
    pub fn new(shared: Shared) -> Self {
        let mut groups: Vec<String> = Vec::new();
        let row = |(field, (id, pointer, group)): (Field, (String, ParamPtr, String))| {
            let known = groups.iter().position(|it| *it == group);
            let place = known.unwrap_or_else(|| {
                groups.push(group);
                groups.len() - 1
            });
            Row {
                id: number_of(&id),
                field,
                pointer,
                unit: place as UnitID + 1,
                is_fresh: AtomicBool::new(true),
                gestures: AtomicU32::new(0),
            }
        };
        let fields = Field::all().zip(shared.parameters.param_map());
        let rows: Vec<Row> = fields.map(row).collect();
        Self {
            shared,
            places: rows.iter().map(|row| row.id).zip(0..).collect(),
            rows,
            groups,
        }
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn place_of(&self, id: ParamID) -> Option<usize> {
        self.places.get(&id).copied()
    }

    pub fn find(&self, id: ParamID) -> Option<&Row> {
        self.rows.get(self.place_of(id)?)
    }

    /// Shows a value from the host, unless the user's hand is on that control.
    pub fn follow_host(&self, row: &Row, value: f32) {
        // SAFETY: See `Row`.
        if !row.is_in_hand() && unsafe { row.pointer._internal_set_normalized_value(value) } {
            self.shared.repaint.request();
        }
    }
}

/// The 31-bit polynomial hash of an ID, as in the CLAP. Projects store it, so it never changes.
fn number_of(id: &str) -> ParamID {
    let step = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
    id.bytes().fold(0, step) & 0x7FFF_FFFF
}

/// `None` for NaN.
pub fn fraction(value: f64) -> Option<f32> {
    (!value.is_nan()).then_some(value.clamp(0.0, 1.0) as f32)
}

impl Row {
    pub fn info(&self) -> ParameterInfo {
        // SAFETY: See `Row`.
        let (flags, default) = unsafe {
            (
                self.pointer.flags(),
                self.pointer.default_normalized_value(),
            )
        };
        let kind = match self.pointer {
            ParamPtr::EnumParam(_) => kIsList,
            _ if flags.contains(ParamFlags::BYPASS) => kIsBypass,
            _ => 0,
        };
        ParameterInfo {
            id: self.id,
            title: wide(self.field.name()),
            shortTitle: wide(self.field.name()),
            // A value's text has its unit in it.
            units: wide(""),
            stepCount: self.steps() as i32,
            defaultNormalizedValue: default.into(),
            unitId: self.unit,
            flags: kCanAutomate | kind,
        }
    }

    /// 0 if it is continuous.
    pub fn steps(&self) -> usize {
        // SAFETY: See `Row`.
        unsafe { self.pointer.step_count() }.unwrap_or(0)
    }

    pub fn value(&self) -> f32 {
        // SAFETY: See `Row`.
        unsafe { self.pointer.unmodulated_normalized_value() }
    }

    pub fn plain_value(&self) -> f32 {
        // SAFETY: See `Row`.
        unsafe { self.pointer.unmodulated_plain_value() }
    }

    pub fn to_plain(&self, value: f32) -> f32 {
        // SAFETY: See `Row`.
        unsafe { self.pointer.preview_plain(value) }
    }

    pub fn to_fraction(&self, plain: f32) -> f32 {
        // SAFETY: See `Row`.
        unsafe { self.pointer.preview_normalized(plain) }
    }

    pub fn to_text(&self, value: f32) -> String {
        // SAFETY: See `Row`.
        unsafe { self.pointer.normalized_value_to_string(value, false) }
    }

    pub fn parse(&self, text: &str) -> Option<f32> {
        // SAFETY: See `Row`.
        unsafe { self.pointer.string_to_normalized_value(text) }
    }

    pub fn mark_fresh(&self) {
        self.is_fresh.store(true, Release);
    }

    pub fn take_fresh(&self) -> bool {
        self.is_fresh.load(Relaxed) && self.is_fresh.swap(false, Acquire)
    }

    pub fn begin_gesture(&self) {
        self.gestures.fetch_add(1, Relaxed);
    }

    pub fn end_gesture(&self) {
        let _ = (self.gestures).fetch_update(Relaxed, Relaxed, |count| count.checked_sub(1));
    }

    /// While it is, the host only echoes values that the hand has already left behind.
    pub fn is_in_hand(&self) -> bool {
        self.gestures.load(Relaxed) > 0
    }
}
