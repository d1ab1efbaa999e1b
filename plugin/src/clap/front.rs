//! Stands between the host and nice-plug's CLAP plugin, and passes on all but the calls here.
//!
//! Each function's pointers are the host's, valid as the CLAP specification says, and its `plugin`
//! is one that [`create`] returned.

use super::is_named;
use super::late_notes::LateNotes;
use crate::audio::processor::Processor;
use crate::panics::contain;
use crate::plugin::Instance;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use nice_plug::wrapper::clap::Wrapper;
use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// `outer` comes first, so that the host's pointer to it is a pointer to all of this.
#[repr(C)]
struct Front<const LIVE: bool> {
    outer: clap_plugin,
    /// nice-plug finds itself by `plugin_data`, which `outer` shares, so these take either.
    inner: clap_plugin,
    outer_params: clap_plugin_params,
    inner_params: clap_plugin_params,
    outer_gui: clap_plugin_gui,
    inner_gui: clap_plugin_gui,
    outer_tail: clap_plugin_tail,
    wrapper: Arc<Wrapper<Instance<LIVE>>>,
    host: *const clap_host,
    tail: AtomicU32,
    is_closing_editor: AtomicBool,
    /// A host makes the calls that use this one at a time, so they only ever try the lock.
    late_notes: Mutex<LateNotes>,
}

/// # Safety
/// `host` outlives the plugin.
pub unsafe fn create<const LIVE: bool>(host: *const clap_host) -> *const clap_plugin {
    // SAFETY: By the caller's promise.
    let wrapper = unsafe { Wrapper::<Instance<LIVE>>::new(host) };
    let inner = *wrapper.clap_plugin.borrow();
    let find = inner.get_extension.expect("nice-plug has extensions");
    // SAFETY: nice-plug has these extensions for any plugin with an editor, and of these types.
    let (inner_params, inner_gui): (clap_plugin_params, clap_plugin_gui) = unsafe {
        (
            *find(&inner, CLAP_EXT_PARAMS.as_ptr()).cast(),
            *find(&inner, CLAP_EXT_GUI.as_ptr()).cast(),
        )
    };
    let front = Front {
        outer: clap_plugin {
            destroy: Some(Front::<LIVE>::destroy),
            activate: Some(Front::<LIVE>::activate),
            reset: Some(Front::<LIVE>::reset),
            process: Some(Front::<LIVE>::process),
            get_extension: Some(Front::<LIVE>::extension),
            on_main_thread: Some(Front::<LIVE>::attend),
            ..inner
        },
        inner,
        outer_params: clap_plugin_params {
            get_info: Some(Front::<LIVE>::parameter),
            flush: Some(Front::<LIVE>::flush),
            ..inner_params
        },
        inner_params,
        outer_gui: clap_plugin_gui {
            destroy: Some(Front::<LIVE>::close_editor),
            ..inner_gui
        },
        inner_gui,
        outer_tail: clap_plugin_tail {
            get: Some(Front::<LIVE>::tail),
        },
        wrapper,
        host,
        tail: AtomicU32::new(0),
        is_closing_editor: AtomicBool::new(false),
        late_notes: Mutex::new(LateNotes::new()),
    };
    Box::into_raw(Box::new(front)).cast()
}

impl<const LIVE: bool> Front<LIVE> {
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: See the top of the file.
        unsafe { &*plugin.cast() }
    }

    fn forget_late_notes(&self) {
        if let Ok(mut notes) = self.late_notes.try_lock() {
            notes.clear();
        }
    }

    unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
        // SAFETY: `create` boxed it, and the host is done with it.
        contain(|| drop(unsafe { Box::from_raw(plugin.cast::<Self>().cast_mut()) }));
    }

    /// nice-plug learns the latency only once it counts as active, and then asks for a restart.
    /// Told beforehand, it announces the change during activation, as the specification wants.
    unsafe extern "C" fn activate(
        plugin: *const clap_plugin,
        rate: f64,
        min: u32,
        max: u32,
    ) -> bool {
        // SAFETY: See the top of the file.
        let this = unsafe { Self::of(plugin) };
        let shifter = Processor::shifter_for(rate as f32, [1, 1], Instance::<LIVE>::MODE);
        let (latency, tail) = shifter.map_or((0, 0), |it| (it.latency(), it.tail()));
        this.tail.store(tail as u32, Relaxed);
        this.forget_late_notes();
        contain(|| this.wrapper.set_latency_samples(latency as u32));
        // SAFETY: See the top of the file.
        (this.inner.activate).is_some_and(|activate| unsafe { activate(plugin, rate, min, max) })
    }

    unsafe extern "C" fn reset(plugin: *const clap_plugin) {
        // SAFETY: See the top of the file.
        unsafe {
            let this = Self::of(plugin);
            this.forget_late_notes();
            this.inner.reset.inspect(|reset| reset(plugin));
        }
    }

    unsafe extern "C" fn process(
        plugin: *const clap_plugin,
        block: *const clap_process,
    ) -> clap_process_status {
        // SAFETY: See the top of the file. The list of events outlives the call that reads it.
        unsafe {
            let this = Self::of(plugin);
            let (Some(&block), Some(process)) = (block.as_ref(), this.inner.process) else {
                return CLAP_PROCESS_ERROR;
            };
            if block.frames_count == 0 {
                Self::flush(plugin, block.in_events, block.out_events);
                return CLAP_PROCESS_CONTINUE;
            }
            let Ok(mut late_notes) = this.late_notes.try_lock() else {
                return CLAP_PROCESS_ERROR;
            };
            let status = late_notes.play_before(block.in_events, |in_events| {
                process(plugin, &clap_process { in_events, ..block })
            });
            match status {
                // The plugin says this only once its tail has ended.
                CLAP_PROCESS_CONTINUE_IF_NOT_QUIET => CLAP_PROCESS_SLEEP,
                _ => status,
            }
        }
    }

    unsafe extern "C" fn flush(
        plugin: *const clap_plugin,
        incoming: *const clap_input_events,
        outgoing: *const clap_output_events,
    ) {
        // SAFETY: See the top of the file.
        unsafe {
            let this = Self::of(plugin);
            if let Ok(mut notes) = this.late_notes.try_lock() {
                notes.keep(incoming);
            }
            (this.inner_params.flush).inspect(|flush| flush(plugin, incoming, outgoing));
        }
    }

    /// nice-plug panics at the index just past the last.
    unsafe extern "C" fn parameter(
        plugin: *const clap_plugin,
        index: u32,
        info: *mut clap_param_info,
    ) -> bool {
        // SAFETY: See the top of the file.
        unsafe {
            let params = Self::of(plugin).inner_params;
            params.count.is_some_and(|count| index < count(plugin))
                && params.get_info.is_some_and(|get| get(plugin, index, info))
        }
    }

    /// nice-plug knows no tail before the first block, or while asleep.
    unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
        // SAFETY: See the top of the file.
        unsafe { Self::of(plugin) }.tail.load(Relaxed)
    }

    /// Closing ends any gesture, and the host may run its loop when it hears of that.
    unsafe extern "C" fn close_editor(plugin: *const clap_plugin) {
        // SAFETY: See the top of the file.
        unsafe {
            let this = Self::of(plugin);
            this.is_closing_editor.store(true, Relaxed);
            this.inner_gui.destroy.inspect(|destroy| destroy(plugin));
            this.is_closing_editor.store(false, Relaxed);
            // For a call that was put off meanwhile.
            ((*this.host).request_callback).inspect(|request| request(this.host));
        }
    }

    /// nice-plug would panic if this came while it closes the editor.
    unsafe extern "C" fn attend(plugin: *const clap_plugin) {
        // SAFETY: See the top of the file.
        unsafe {
            let this = Self::of(plugin);
            if !this.is_closing_editor.load(Relaxed) {
                this.inner.on_main_thread.inspect(|attend| attend(plugin));
            }
        }
    }

    unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
        // SAFETY: See the top of the file.
        unsafe {
            let this = Self::of(plugin);
            let host_lacks_it =
                || ((*this.host).get_extension).is_none_or(|find| find(this.host, id).is_null());
            if is_named(id, CLAP_EXT_PARAMS) {
                (&raw const this.outer_params).cast()
            } else if is_named(id, CLAP_EXT_TAIL) {
                (&raw const this.outer_tail).cast()
            } else if is_named(id, CLAP_EXT_GUI) && host_lacks_it() {
                // nice-plug would panic on opening the editor.
                ptr::null()
            } else if is_named(id, CLAP_EXT_GUI) {
                (&raw const this.outer_gui).cast()
            } else {
                (this.inner.get_extension).map_or(ptr::null(), |find| find(plugin, id))
            }
        }
    }
}
