//! An effect with no DAW: its window, on JACK or on a sound card, opened as it was left.

mod card;
mod engine;
mod jack;
mod memory;
mod midi;
mod options;
mod supervisor;

pub use options::Options;

use crate::devices::Devices;
use crate::window::Window;
use crate::{Edit, Host, Plugin};
use crossbeam::channel::bounded;
use memory::Memory;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use std::{process, thread};
use supervisor::Supervisor;

/// A device that hangs as it is closed must not keep the program alive.
const LONGEST_CLOSING: Duration = Duration::from_secs(2);

/// No one else needs to hear of an edit.
struct OwnHost(Arc<dyn Plugin>, Arc<Devices>);

impl Host for OwnHost {
    fn send(&self, edit: Edit) {
        self.0.table().finish(edit);
    }

    fn devices(&self) -> Option<Arc<Devices>> {
        Some(self.1.clone())
    }
}

/// What `--list-inputs` prints.
pub fn list_inputs() -> String {
    let jack = jack::capture_ports().map(|it| ("JACK".to_owned(), it.len()));
    let cards = card::inputs().map(|(name, channels)| (format!("\"{name}\""), channels));
    let line = |(name, count): (String, usize)| format!("{name}, channels: {count}\n");
    match String::from_iter(jack.into_iter().chain(cards).map(line)) {
        lines if lines.is_empty() => "There are no inputs.\n".to_owned(),
        lines => lines,
    }
}

/// Runs until the window is closed, or the process is told to end. The state and the choice of
/// devices are kept in `file`, and `prepare` is called once they have been read from it.
pub fn run(
    title: &'static str,
    plugin: Arc<dyn Plugin>,
    options: Options,
    file: Option<PathBuf>,
    prepare: impl FnOnce(),
) -> Result<(), String> {
    let memory = Arc::new(Memory::open(file, plugin.clone()));
    prepare();
    let devices = Arc::new(Devices::default());
    let ((stop, stopping), (started, start)) = (bounded(1), bounded(1));
    let parts = (plugin.clone(), memory.clone(), devices.clone());
    // Some systems' streams must stay on the thread that made them.
    thread::spawn(
        move || match Supervisor::start(title, options, parts.0, parts.1, parts.2) {
            Ok(supervisor) => {
                let _ = started.send(Ok(()));
                supervisor.run(&stopping);
            }
            Err(cause) => _ = started.send(Err(cause)),
        },
    );
    start
        .recv()
        .map_err(|_| "the audio could not be started")??;

    let finish = move || {
        memory.save();
        let _ = stop.try_send(());
        // Nothing more is sent, so this returns when the supervisor's thread ends.
        let _ = start.recv_timeout(LONGEST_CLOSING);
    };
    let on_signal = finish.clone();
    let _ = ctrlc::set_handler(move || {
        on_signal();
        process::exit(0);
    });
    let host = Arc::new(OwnHost(plugin.clone(), devices));
    let window = Window::new(title, plugin).open(None, false, host, None);
    let has_run = window.map(|it| it.run_until_closed());
    finish();
    match has_run {
        Ok(true) => Ok(()),
        Ok(false) => Err("the window has failed".to_owned()),
        Err(cause) => Err(format!("the window cannot be opened: {cause}")),
    }
}
