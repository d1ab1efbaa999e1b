//! The parameters' values, which the editor, the host and the audio thread all reach.
//!
//! A value and the flag that it is news to the audio thread share one atomic. However writers
//! race, the audio thread therefore ends up with the value that is saved.

use crate::Parameter;
use egui_baseview::RepaintNotifier;
use std::collections::HashMap;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicU64};

/// Above the value's 32 bits. The editor or saved state has set it, and it is not yet heard.
const FRESH: u64 = 1 << 32;

/// What the editor does. Each `Set` lies between a `Begin` and an `End`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin(usize),
    /// With the plain value.
    Set(usize, f32),
    End(usize),
    /// The saved state that is not a parameter has changed.
    Fields,
}

pub struct Table {
    pub(crate) rows: Vec<Row>,
    places: HashMap<u32, usize>,
    pub repaint: Repaint,
    /// The program that was chosen last, or else 0. The plugin keeps it up to date.
    pub program: AtomicU8,
    /// State has been loaded, and the audio thread has not run since.
    pub(crate) is_newly_loaded: AtomicBool,
}

pub(crate) struct Row {
    pub parameter: Parameter,
    cell: AtomicU64,
    /// The editor's gestures on it that the host has not yet seen end.
    gestures: AtomicU32,
}

/// Wakes an editor that has come to rest. It only sets a flag, so the audio thread may use it.
#[derive(Default)]
pub struct Repaint {
    pub(crate) notifier: RepaintNotifier,
    pub is_hidden: AtomicBool,
}

impl Repaint {
    pub fn request(&self) {
        if !self.is_hidden.load(Relaxed) {
            self.notifier.request_repaint();
        }
    }
}

impl Table {
    /// In the order that hosts list them.
    pub fn new(parameters: impl Iterator<Item = Parameter>) -> Self {
        let row = |parameter: Parameter| Row {
            cell: AtomicU64::new(FRESH | u64::from(parameter.default.to_bits())),
            gestures: AtomicU32::new(0),
            parameter,
        };
        let rows: Vec<Row> = parameters.map(row).collect();
        let numbers = rows.iter().map(|row| row.parameter.number());
        Self {
            places: numbers.zip(0..).collect(),
            rows,
            repaint: Repaint::default(),
            program: AtomicU8::new(0),
            is_newly_loaded: AtomicBool::new(false),
        }
    }

    /// The plain values that are shown and saved.
    pub fn values(&self) -> impl Iterator<Item = f32> {
        self.rows.iter().map(Row::value)
    }

    /// Takes an edit at once. A host that is not processing may never send it back, and it must be
    /// saved all the same. A gesture lasts until the host has been told of its end.
    pub fn apply(&self, edit: Edit) {
        match edit {
            Edit::Begin(place) => _ = self.rows[place].gestures.fetch_add(1, Relaxed),
            Edit::Set(place, plain) => self.rows[place].set(plain),
            Edit::End(_) | Edit::Fields => {}
        }
    }

    /// Comes once for each edit, when the host has been told of it or never will be.
    pub(crate) fn finish(&self, edit: Edit) {
        if let Edit::End(place) = edit {
            self.rows[place].gestures.fetch_sub(1, Relaxed);
        }
    }

    pub(crate) fn place_of(&self, number: u32) -> Option<usize> {
        self.places.get(&number).copied()
    }

    pub(crate) fn find(&self, number: u32) -> Option<(usize, &Row)> {
        self.place_of(number).map(|it| (it, &self.rows[it]))
    }

    /// The headings, in the order of their first parameters.
    pub(crate) fn groups(&self) -> Vec<&'static str> {
        let mut groups = Vec::new();
        for row in &self.rows {
            if !groups.contains(&row.parameter.group) {
                groups.push(row.parameter.group);
            }
        }
        groups
    }
}

impl Row {
    pub fn value(&self) -> f32 {
        f32::from_bits(self.cell.load(Acquire) as u32)
    }

    pub fn fraction(&self) -> f32 {
        self.parameter.fraction(self.value())
    }

    /// For the audio thread to take up.
    pub fn set(&self, plain: f32) {
        self.cell.store(FRESH | u64::from(plain.to_bits()), Release);
    }

    pub fn mark_fresh(&self) {
        self.cell.fetch_or(FRESH, AcqRel);
    }

    pub fn take_fresh(&self) -> Option<f32> {
        let is_fresh = self.cell.load(Acquire) & FRESH != 0;
        is_fresh.then(|| f32::from_bits(self.cell.fetch_and(!FRESH, AcqRel) as u32))
    }

    /// Records what is being heard, unless an edit is on its way. Returns whether that is a change.
    pub fn publish(&self, plain: f32) -> bool {
        let (old, new) = (self.cell.load(Acquire), u64::from(plain.to_bits()));
        let swap = || self.cell.compare_exchange(old, new, AcqRel, Acquire);
        old & FRESH == 0 && old != new && swap().is_ok()
    }

    /// Shows and saves a value that the audio thread hears of by another way. Returns whether that
    /// is a change.
    pub fn show(&self, plain: f32) -> bool {
        let old = self.cell.load(Acquire);
        let new = old & FRESH | u64::from(plain.to_bits());
        let swap = || self.cell.compare_exchange(old, new, AcqRel, Acquire);
        old != new && swap().is_ok()
    }

    /// While it is, the host only echoes values that the hand has already left behind.
    pub fn is_in_hand(&self) -> bool {
        self.gestures.load(Relaxed) > 0
    }
}
