//! A scratch folder to run the command in.

use glottis_cli::audio::{Format, Reader};
use std::f32::consts::TAU;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::thread;
use tempfile::TempDir;

pub const RATE: u32 = 16_000;

pub struct Scratch(TempDir);

/// Wine now and then fails to start a program, with Windows's code for an internal error.
fn started<T>(mut start: impl FnMut() -> io::Result<T>) -> T {
    const INTERNAL_ERROR: i32 = 1359;
    match start() {
        Err(error) if cfg!(windows) && error.raw_os_error() == Some(INTERNAL_ERROR) => start(),
        outcome => outcome,
    }
    .unwrap()
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With a float WAV named `in.wav`.
    pub fn with_input(samples: &[f32]) -> Self {
        let scratch = Self::new();
        scratch.write_wav("in.wav", samples);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write_wav(&self, name: &str, samples: &[f32]) {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: RATE,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut writer = hound::WavWriter::create(self.path(name), spec).unwrap();
        samples
            .iter()
            .for_each(|&sample| writer.write_sample(sample).unwrap());
        writer.finalize().unwrap();
    }

    /// Of 16 bits.
    pub fn write_channels(&self, name: &str, channels: &[&[f32]]) {
        let spec = hound::WavSpec {
            channels: channels.len() as u16,
            sample_rate: RATE,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut writer = hound::WavWriter::create(self.path(name), spec).unwrap();
        for frame in 0..channels[0].len() {
            for channel in channels {
                writer
                    .write_sample((channel[frame] * 32_768.0) as i16)
                    .unwrap();
            }
        }
        writer.finalize().unwrap();
    }

    /// A float WAV, through a reader that is not ours.
    pub fn read_wav(&self, name: &str) -> Vec<f32> {
        let reader = hound::WavReader::open(self.path(name)).unwrap();
        reader.into_samples().map(Result::unwrap).collect()
    }

    pub fn decode(&self, name: &str) -> (Format, Vec<Vec<f32>>) {
        let mut reader = Reader::open(&self.path(name)).unwrap();
        let mut block = vec![Vec::new(); reader.format().channels];
        let mut channels = block.clone();
        while reader.read(&mut block).unwrap() {
            channels
                .iter_mut()
                .zip(&block)
                .for_each(|(all, new)| all.extend(new));
        }
        (reader.format(), channels)
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_glottis"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
            .env("GLOTTIS_PRESETS", self.path("presets"))
            .env_remove("RUST_BACKTRACE");
        command
    }

    /// Whether it succeeded, its standard output and its standard error.
    pub fn run(&self, arguments: &str) -> (bool, String, String) {
        let Output {
            status,
            stdout,
            stderr,
        } = started(|| self.command(arguments).output());
        let [out, messages] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (status.success(), out, messages)
    }

    /// With `input` arriving through a pipe.
    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Output {
        let mut child = self.spawn(arguments);
        let mut pipe = child.stdin.take().unwrap();
        thread::scope(|scope| {
            // A command that fails need not read it all.
            scope.spawn(move || pipe.write_all(input).ok());
            child.wait_with_output().unwrap()
        })
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        started(|| command.stderr(Stdio::piped()).spawn())
    }

    /// It must succeed without a message. Returns its standard output.
    #[track_caller]
    pub fn succeeds(&self, arguments: &str) -> String {
        let (is_success, out, messages) = self.run(arguments);
        assert!(is_success && messages.is_empty(), "{arguments}: {messages}");
        out
    }

    /// It must succeed with one line that holds `warning`.
    #[track_caller]
    pub fn warns(&self, arguments: &str, warning: &str) {
        let (is_success, _, messages) = self.run(arguments);
        assert!(is_success, "{arguments}: {messages}");
        assert_eq!(messages.lines().count(), 1, "{arguments}: {messages}");
        assert!(messages.contains(warning), "{arguments}: {messages}");
    }

    /// It must fail with one line that holds `cause`, and leave no new file.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, cause: &str) {
        let before = self.names("");
        let (is_success, _, messages) = self.run(arguments);
        assert!(!is_success, "{arguments} succeeded");
        assert_eq!(messages.lines().count(), 1, "{arguments}: {messages}");
        assert!(messages.contains(cause), "{arguments}: {messages}");
        assert_eq!(self.names(""), before, "{arguments}");
    }

    /// `in.wav`, rendered with these flags.
    #[track_caller]
    pub fn render(&self, flags: &str) -> Vec<f32> {
        self.succeeds(&format!("render in.wav out.wav {flags}"));
        self.read_wav("out.wav")
    }
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/fixtures")
            .join(name),
    )
    .unwrap()
}

/// At half of full scale.
pub fn tone(hertz: f32, frames: usize) -> Vec<f32> {
    let sample = |n: usize| 0.5 * (TAU * (hertz * n as f32 / RATE as f32).fract()).sin();
    (0..frames).map(sample).collect()
}
