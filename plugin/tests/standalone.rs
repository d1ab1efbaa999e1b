//! The standalone through a whole show, under a JACK server of its own that has no hardware behind
//! it. It needs `jackd`, `xdotool` and a display.
#![cfg(target_os = "linux")]

use glottis_dsp::{Control, Settings};
use glottis_presets::Preset;
use glottis_testkit::{Singer, cents, pitch};
use jack::{AudioIn, AudioOut, Client, ClientOptions, MidiOut, ProcessScope, RawMidi};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

const RATE: f64 = 16_000.0;
/// A whole number of cycles fit into the second that is played round and round.
const HERTZ: f64 = 200.0;
const PATIENCE: Duration = Duration::from_secs(90);

#[track_caller]
fn wait_until<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(100));
    }
}

/// Is asked to end when it is dropped, as at a shutdown.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            let _ = Command::new("kill").arg(self.0.id().to_string()).status();
            let _ = self.0.wait();
        }
    }
}

fn start(program: &str, arguments: &str, folder: &Path, log: &str) -> Process {
    let log = File::create(folder.join(log)).unwrap();
    let mut command = Command::new(program);
    command
        .args(arguments.split(' '))
        .env("GLOTTIS_PRESETS", folder);
    Process(
        command
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .spawn()
            .unwrap(),
    )
}

/// A JACK client that sings, sends MIDI, and listens to the standalone.
struct Performer<P> {
    client: jack::AsyncClient<(), P>,
    midi: Sender<Vec<u8>>,
    heard: Receiver<Vec<f32>>,
}

fn performer() -> Performer<impl jack::ProcessHandler> {
    let connect = || Client::new("performer", ClientOptions::NO_START_SERVER).ok();
    let (client, _) = wait_until("JACK runs", connect);
    let mut voice = client.register_port("voice", AudioOut::default()).unwrap();
    let mut foot = client.register_port("foot", MidiOut::default()).unwrap();
    let ear = client.register_port("ear", AudioIn::default()).unwrap();
    let ((midi, messages), (hear, heard)) = (channel::<Vec<u8>>(), channel());
    let held = Singer::new(RATE).hold(HERTZ, 2.0)[8000..24_000].to_vec();
    let mut song = held.into_iter().cycle();
    let process = move |_: &Client, scope: &ProcessScope| {
        voice.as_mut_slice(scope).fill_with(|| song.next().unwrap());
        let mut writer = foot.writer(scope);
        for bytes in messages.try_iter() {
            writer
                .write(&RawMidi {
                    time: 0,
                    bytes: &bytes,
                })
                .unwrap();
        }
        let _ = hear.send(ear.as_slice(scope).to_vec());
        jack::Control::Continue
    };
    let handler = jack::contrib::ClosureProcessHandler::new(process);
    let client = client.activate_async((), handler).unwrap();
    Performer {
        client,
        midi,
        heard,
    }
}

impl<P: jack::ProcessHandler + 'static> Performer<P> {
    /// Sends a message until the pitch is this many semitones up, since a busy server can drop one.
    #[track_caller]
    fn expect(&self, message: &[u8], semitones: f64) {
        let (client, mut sound) = (self.client.as_client(), Vec::new());
        self.heard.try_iter().count();
        wait_until(&format!("the pitch is at {semitones}"), || {
            let _ = client.connect_ports_by_name("glottis_live:output_1", "performer:ear");
            if !message.is_empty() {
                self.midi.send(message.to_vec()).unwrap();
            }
            sound.extend(self.heard.try_iter().flatten());
            let latest = &sound[sound.len().checked_sub(2048)?..];
            let found = cents(pitch(latest, RATE)?, HERTZ) / 100.0;
            ((found - semitones).abs() < 0.1).then_some(())
        });
    }
}

/// As a window manager would.
fn close_window() {
    use x11rb::protocol::xproto::{ClientMessageEvent, ConnectionExt, EventMask};
    let search = [
        "search",
        "--sync",
        "--onlyvisible",
        "--name",
        "^Glottis Live$",
    ];
    let found = Command::new("xdotool")
        .args(search)
        .output()
        .unwrap()
        .stdout;
    let window = String::from_utf8(found).unwrap().trim().parse().unwrap();
    let (display, _) = x11rb::connect(None).unwrap();
    let atom = |name: &[u8]| {
        display
            .intern_atom(false, name)
            .unwrap()
            .reply()
            .unwrap()
            .atom
    };
    let data = [atom(b"WM_DELETE_WINDOW"), 0, 0, 0, 0];
    let order = ClientMessageEvent::new(32, window, atom(b"WM_PROTOCOLS"), data);
    let request = display.send_event(false, window, EventMask::NO_EVENT, order);
    request.unwrap().check().unwrap();
}

#[test]
#[ignore = "needs JACK and a display"]
fn it_follows_a_foot_controller_outlasts_jack_and_opens_as_it_was_left() {
    // SAFETY: This is the only test here, and it has started no thread yet.
    unsafe {
        std::env::set_var(
            "JACK_DEFAULT_SERVER",
            format!("glottis-test-{}", std::process::id()),
        );
        std::env::set_var("JACK_NO_AUDIO_RESERVATION", "1");
    }
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let jackd = || start("jackd", "-r -d dummy -r 16000 -p 1024", folder, "jack.log");
    let glottis = |arguments: &str| {
        start(
            env!("CARGO_BIN_EXE_glottis-standalone"),
            arguments,
            folder,
            "log",
        )
    };
    let says = |words: &str| {
        let log = || fs::read_to_string(folder.join("log")).ok();
        wait_until(words, || log()?.contains(words).then_some(()));
    };
    let entry = |pitch: f32| {
        let (name, settings) = (
            "Song".to_owned(),
            Settings::default().with(Control::Pitch, pitch),
        );
        format!("{:?}", Preset { name, settings }.to_text())
    };
    let (first, second) = (entry(-5.0), entry(7.0));
    let fields = format!(
        r#""pedals": "11,pitch,0,4\n82,previous", "entry-0-user": {first}, "entry-1-user": {second}"#
    );
    let state = format!(r#"{{"params": {{}}, "fields": {{{fields}}}}}"#);
    fs::write(folder.join("standalone-live.json"), state).unwrap();

    let server = jackd();
    let singer = performer();
    let app = glottis(
        "--live --connect-jack-inputs performer:voice --connect-jack-midi-input performer:foot",
    );
    singer.expect(&[0xB0, 11, 127], 4.0);
    singer.expect(&[0xC0, 1], 7.0);
    singer.expect(&[0xB0, 82, 127], -5.0);

    drop(singer);
    says("Waiting for \"performer:");
    drop(server);
    says("No sound: JACK has stopped");
    let server = jackd();
    let singer = performer();
    singer.expect(&[], -5.0);
    singer.expect(&[0xC0, 1], 7.0);

    drop(app);
    let app = glottis("--live");
    singer.expect(&[], 7.0);
    drop(app);
    let mut app = glottis("--live --preset lighter");
    singer.expect(&[], 3.0);
    singer.expect(&[0xC0, 0], -5.0);

    drop((singer, server));
    says("No sound: JACK has stopped");
    close_window();
    assert!(wait_until("it ends with its window", || app.0.try_wait().unwrap()).success());
}
