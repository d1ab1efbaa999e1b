//! The parameters as a CLAP host knows them: from 0 to 1, or to their number of steps.

use super::{MainThread, audio};
use crate::player::Player;
use crate::{Edit, Host, Kind, Table};
use clack_extensions::params::*;
use clack_extensions::remote_controls::{
    PluginRemoteControlsImpl, RemoteControlsPage, RemoteControlsPageWriter,
};
use clack_plugin::events::event_types::{
    ParamGestureBeginEvent, ParamGestureEndEvent, ParamValueEvent,
};
use clack_plugin::events::{Event, EventFlags};
use clack_plugin::prelude::*;
use clack_plugin::utils::Cookie;
use crossbeam::queue::ArrayQueue;
use std::ffi::CStr;
use std::fmt::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Several whole presets, for a host that is slow to ask.
const MOST_EDITS: usize = 2048;

/// The editor's edits, until the host next processes or flushes.
pub struct Edits {
    pub host: HostSharedHandle<'static>,
    params: Option<HostParams>,
    table: Arc<Table>,
    waiting: ArrayQueue<Edit>,
    is_dirty: AtomicBool,
}

impl Table {
    fn clap_id(&self, place: usize) -> ClapId {
        ClapId::new(self.rows[place].parameter.number())
    }

    fn clap_span(&self, place: usize) -> f64 {
        self.rows[place].parameter.steps().max(1).into()
    }

    fn clap_value(&self, place: usize, fraction: f32) -> f64 {
        let value = f64::from(fraction) * self.clap_span(place);
        match self.rows[place].parameter.steps() {
            0 => value,
            _ => value.round(),
        }
    }
}

impl Edits {
    pub fn new(host: HostSharedHandle<'static>, table: Arc<Table>) -> Self {
        Self {
            host,
            params: host.get_extension(),
            table,
            waiting: ArrayQueue::new(MOST_EDITS),
            is_dirty: AtomicBool::new(false),
        }
    }

    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, Relaxed)
    }

    fn value(&self, time: u32, place: usize, fraction: f32) -> ParamValueEvent {
        let value = self.table.clap_value(place, fraction);
        ParamValueEvent::new(time, self.table.clap_id(place), Pckn::match_all(), value)
    }

    pub fn deliver(&self, output: &mut OutputEvents) {
        let (id, live) = (
            |place: usize| self.table.clap_id(place),
            EventFlags::IS_LIVE,
        );
        for edit in (0..self.waiting.len()).map_while(|_| self.waiting.pop()) {
            // A host whose list is full still finds the value in the saved state.
            let _ = match edit {
                Edit::Begin(place) => {
                    output.try_push(ParamGestureBeginEvent::new(0, id(place)).with_flags(live))
                }
                Edit::Set(place, plain) => {
                    let fraction = self.table.rows[place].parameter.fraction(plain);
                    output.try_push(self.value(0, place, fraction).with_flags(live))
                }
                Edit::End(place) => {
                    output.try_push(ParamGestureEndEvent::new(0, id(place)).with_flags(live))
                }
                Edit::Fields => Ok(()),
            };
            self.table.finish(edit);
        }
    }

    /// What MIDI has moved is not to be recorded as automation, since the MIDI itself can be.
    pub fn report(&self, player: &mut Player, time: u32, output: &mut OutputEvents) {
        player.report(|place, fraction| {
            let event = self.value(time, place, fraction);
            let _ = output.try_push(event.with_flags(EventFlags::DONT_RECORD));
        });
    }
}

impl Host for Edits {
    fn send(&self, edit: Edit) {
        if edit != Edit::Fields && self.waiting.push(edit).is_ok() {
            self.params.inspect(|it| it.request_flush(&self.host));
        } else {
            self.table.finish(edit);
            self.is_dirty.store(true, Relaxed);
            self.host.request_callback();
        }
    }
}

impl MainThread<'_> {
    fn table(&self) -> &Table {
        self.shared.plugin.table()
    }

    pub(super) fn rescan_values(&self) {
        let params = self.shared.edits.params;
        params.inspect(|it| it.rescan(&self.host, ParamRescanFlags::VALUES));
    }
}

impl PluginMainThreadParams for MainThread<'_> {
    fn count(&self) -> u32 {
        self.table().rows.len() as u32
    }

    fn get_info(&self, index: u32, info: &mut ParamInfoWriter) {
        let (table, place) = (self.table(), index as usize);
        let Some(parameter) = table.rows.get(place).map(|it| &it.parameter) else {
            return;
        };
        let mut flags = ParamInfoFlags::IS_AUTOMATABLE | ParamInfoFlags::IS_MODULATABLE;
        flags.set(ParamInfoFlags::IS_STEPPED, parameter.steps() > 0);
        let is_bypass = matches!(parameter.kind, Kind::Bypass);
        flags.set(ParamInfoFlags::IS_BYPASS, is_bypass);
        info.set(&ParamInfo {
            id: table.clap_id(place),
            flags,
            cookie: Cookie::empty(),
            name: parameter.name.as_bytes(),
            module: parameter.group.as_bytes(),
            min_value: 0.0,
            max_value: table.clap_span(place),
            default_value: table.clap_value(place, parameter.fraction(parameter.default)),
        });
    }

    fn get_value(&self, id: ClapId) -> Option<f64> {
        let (place, row) = self.table().find(id.get())?;
        Some(self.table().clap_value(place, row.fraction()))
    }

    fn value_to_text(&self, id: ClapId, value: f64, text: &mut ParamDisplayWriter) -> fmt::Result {
        let place = self.table().place_of(id.get()).ok_or(fmt::Error)?;
        let fraction = value / self.table().clap_span(place);
        text.write_str(&self.shared.plugin.text_of(place, fraction as f32))
    }

    fn text_to_value(&self, id: ClapId, text: &CStr) -> Option<f64> {
        let place = self.table().place_of(id.get())?;
        let fraction = self.shared.plugin.fraction_of(place, text.to_str().ok()?)?;
        Some(self.table().clap_value(place, fraction))
    }

    fn flush(&self, input: &InputEvents, output: &mut OutputEvents) {
        if let Some(player) = &mut *self.player.borrow_mut() {
            audio::flush(player, self.shared, input, output);
        }
    }
}

impl PluginRemoteControlsImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        self.shared.plugin.pages().len() as u32
    }

    fn get(&self, index: u32, writer: &mut RemoteControlsPageWriter) {
        if let Some((name, places)) = self.shared.plugin.pages().get(index as usize) {
            let id = |knob: usize| Some(self.table().clap_id(*places.get(knob)?));
            writer.set(&RemoteControlsPage {
                section_name: self.class.info.vendor.as_bytes(),
                page_id: ClapId::new(index),
                page_name: name.as_bytes(),
                param_ids: std::array::from_fn(id),
                is_for_preset: false,
            });
        }
    }
}
