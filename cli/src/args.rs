//! The flags. Those of the controls come from the DSP crate's table, so the two cannot disagree.

use crate::audio::Container;
use crate::curve::Curve;
use crate::key::Given;
use crate::midi::{DEFAULT_TEMPO, Score, Selection};
use crate::notes::Order;
use crate::plan::Files;
use crate::recipe::Recipe;
use crate::{motion, presets, report, stage};
use anyhow::{Error, Result, anyhow, ensure};
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use glottis_dsp::{Control, Field, Kind, MidiMode, Mode, Scale, Settings, Stretcher, Unit};
use glottis_presets::{Tuning, text};
use std::env;
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// Beats a minute; as wide as sequencers go.
const TEMPOS: RangeInclusive<f64> = 5.0..=999.0;

pub enum Request {
    Render(Files, Box<Recipe>),
    Marks(PathBuf, Mode),
    Notes(Box<Order>),
    Presets(Option<PathBuf>),
}

pub fn parse() -> Result<Request> {
    let mut command = command();
    let matches = command.try_get_matches_from_mut(env::args_os());
    let matches = matches.map_err(shorten)?;
    let subcommand = matches.subcommand_name();
    if let Some(subcommand) = subcommand.and_then(|name| command.find_subcommand(name)) {
        warn_of_repeats(subcommand);
    }
    Ok(match matches.subcommand() {
        Some(("render", flags)) => Request::Render(files(flags), Box::new(recipe(flags)?)),
        Some(("marks", flags)) => {
            Request::Marks(path(flags, "IN").unwrap_or_default(), mode(flags))
        }
        Some(("notes", flags)) => Request::Notes(Box::new(notes_order(flags)?)),
        Some(("presets", flags)) => Request::Presets(path(flags, "NAME")),
        _ => unreachable!("clap requires one of the subcommands"),
    })
}

/// Scripts may add a flag to override their own earlier one, so that is not refused.
fn warn_of_repeats(command: &Command) {
    let words = env::args_os().map(|word| word.to_string_lossy().into_owned());
    let words: Vec<String> = words.take_while(|word| word != "--").collect();
    let names = words
        .iter()
        .filter_map(|word| word.strip_prefix("--")?.split('=').next());
    let flags = command.get_arguments();
    let single = flags.filter(|flag| !matches!(flag.get_action(), ArgAction::Append));
    for name in single.filter_map(Arg::get_long) {
        if names.clone().filter(|&it| it == name).count() > 1 {
            report::warning(format!(
                "--{name} is given more than once, and only the last counts"
            ));
        }
    }
}

fn command() -> Command {
    let live = switch("live").help("Use Glottis Live's short look-ahead");
    let marks = Command::new("marks")
        .about("Print each glottal cycle's closure time, pitch and estimated quotients as CSV")
        .arg(
            path_arg("IN")
                .required(true)
                .help("An audio file, or - for standard input"),
        )
        .arg(&live);
    let presets = Command::new("presets")
        .about("List the presets, or print one as a preset file")
        .arg(path_arg("NAME").help("A preset's name or file"));
    Command::new("glottis")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Shifts the pitch, formants and glottal quality of a recorded voice")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args_override_self(true)
        .subcommands([render_command().arg(live), notes_command(), marks, presets])
}

fn notes_command() -> Command {
    let range = [
        Control::Reference,
        Control::Lowest,
        Control::Highest,
        Control::Threshold,
    ];
    let fields = [Field::Key, Field::Scale, Field::Notes].into_iter();
    Command::new("notes")
        .about("Print the sung notes as CSV, or write them as a MIDI file")
        .args([
            path_arg("IN").required(true).help("An audio file, or - for standard input"),
            path_arg("OUT").help("A .mid file to write, in place of the CSV"),
            number_arg("tempo", "BPM").requires("OUT").help(format!(
                "The song's tempo, at which the file lines up with the take [default: {DEFAULT_TEMPO}]"
            )),
            channel_arg(),
            tuning_arg(),
        ])
        .args(fields.chain(range.map(Field::Control)).map(field_arg))
        .mut_arg("key", |flag| flag.help("The root of the scale that the notes are taken from"))
}

fn channel_arg() -> Arg {
    number_arg("channel", "N")
        .value_parser(value_parser!(u16).range(1..=256))
        .help("Take only this channel, counted from 1, as a mono take")
}

fn tuning_arg() -> Arg {
    let ids: Vec<&str> = Tuning::built_in().map(|(id, _)| id).collect();
    let help = format!(
        "Tune the notes on --key from a Scala file, or as {}",
        ids.join(", ")
    );
    path_arg("tuning")
        .long("tuning")
        .value_name("FILE")
        .help(help)
}

fn render_command() -> Command {
    let (shortest, longest) = Stretcher::DURATIONS.into_inner();
    let inputs = path_arg("IN").required(true).num_args(1..);
    let output = path_arg("OUT").required(true);
    Command::new("render")
        .about("Process a file, or several files and folders into a folder")
        .args([
            inputs.help("WAV, AIFF, CAF, FLAC, MP3, AAC, M4A, Ogg or WebM; a folder of them; - for standard input"),
            output.help("A .wav or .flac file, a folder, or - for WAV on standard output"),
            file_flag("preset", "NAME").help("Start from this preset, by name or file"),
            tuning_arg(),
            file_flag("curve", "FILE").help("Move controls over time, from a CSV file"),
            file_flag("midi-file", "FILE").help("Play the keys from a Standard MIDI File"),
            Arg::new("midi-track")
                .long("midi-track")
                .value_name("TRACK")
                .requires("midi-file")
                .help("Play only this track of it: a number from 1, or a name"),
            number_arg("midi-channel", "N")
                .value_parser(value_parser!(u8).range(1..=16))
                .requires("midi-file")
                .help("Play only this channel of it, 1 to 16"),
            number_arg("tempo", "BPM")
                .help("The song's tempo, for a synced LFO, and in place of the MIDI file's own"),
            number_arg("duration", "X").help(format!(
                "Factor on the length, {shortest} to {longest} [default: 1]"
            )),
            Arg::new("format")
                .long("format")
                .value_name("FORMAT")
                .value_parser(["wav", "flac"])
                .ignore_case(true)
                .hide_possible_values(true)
                .help("What a folder gets, wav or flac [default: flac for .flac, else wav]"),
            channel_arg(),
            switch("stereo").help("Give a mono take a stereo output"),
            switch("independent").help("Treat each channel as a voice of its own"),
            switch("guard").help("Turn the whole file down just enough not to clip"),
        ])
        .next_help_heading("Pedals and programs")
        .args(stage::args())
        .next_help_heading("Motion")
        .args(motion::args())
        .next_help_heading("Controls")
        .args(text::fields().map(field_arg))
        .next_help_heading(None)
}

fn path_arg(id: &'static str) -> Arg {
    Arg::new(id).value_parser(value_parser!(PathBuf))
}

pub fn file_flag(id: &'static str, value: &'static str) -> Arg {
    path_arg(id).long(id).value_name(value)
}

fn switch(id: &'static str) -> Arg {
    Arg::new(id).long(id).action(ArgAction::SetTrue)
}

pub fn number_arg(id: &'static str, unit: &str) -> Arg {
    let flag = Arg::new(id).long(id).value_name(unit.to_uppercase());
    flag.allow_hyphen_values(true)
}

fn field_arg(field: Field) -> Arg {
    let (id, help) = (field.id(), field.help());
    let flag = Arg::new(id).long(id);
    let (flag, values) = match field.kind() {
        Kind::Continuous(control) => {
            let unit = match control.unit() {
                Unit::Percent | Unit::Pan => "percent",
                Unit::Channel | Unit::Key | Unit::Number => "n",
                unit => text::symbol(unit),
            };
            (number_arg(id, unit), text::values(control))
        }
        Kind::Menu(entries) => {
            let ids: Vec<&str> = entries.iter().map(|entry| entry.id).collect();
            (flag.value_name("NAME"), ids.join(", "))
        }
        Kind::Switch => {
            let flag = flag.value_name("on|off").num_args(0..=1);
            let flag = flag.require_equals(true).default_missing_value("on");
            return flag.help(help);
        }
        Kind::Notes => (flag.value_name("LIST"), "such as c,d,eb,g".to_owned()),
    };
    let more = match field {
        Field::Key => ", flats too, or auto to find it",
        _ => "",
    };
    let default = match field {
        Field::Midi => "note, with a MIDI file and no --chords".to_owned(),
        Field::Notes => "all".to_owned(),
        _ => text::field_value(&Settings::default(), field),
    };
    flag.help(format!("{help} [{values}{more}] [default: {default}]"))
}

/// Prints help and the version as clap does, and folds its other messages into one line.
fn shorten(error: clap::Error) -> Error {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    let message = error.to_string();
    let is_advice = |part: &&str| part.starts_with("Usage:") || part.starts_with("For more");
    let parts = message.split("\n\n").filter(|part| !is_advice(part));
    let fold = |part: &str| part.split_whitespace().collect::<Vec<_>>().join(" ");
    let line = parts.map(fold).collect::<Vec<_>>().join("; ");
    anyhow!("{} (see --help)", line.trim_start_matches("error: "))
}

pub fn path(flags: &ArgMatches, id: &str) -> Option<PathBuf> {
    flags.get_one(id).cloned()
}

fn word<'a>(flags: &'a ArgMatches, id: &str) -> Option<&'a str> {
    flags.get_one(id).map(String::as_str)
}

fn mode(flags: &ArgMatches) -> Mode {
    if flags.get_flag("live") {
        Mode::Live
    } else {
        Mode::Studio
    }
}

fn files(flags: &ArgMatches) -> Files {
    Files {
        inputs: flags
            .get_many("IN")
            .into_iter()
            .flatten()
            .cloned()
            .collect(),
        output: path(flags, "OUT").unwrap_or_default(),
        container: word(flags, "format").and_then(Container::from_extension),
        variations: flags.get_one("variations").copied(),
    }
}

fn recipe(flags: &ArgMatches) -> Result<Recipe> {
    let preset = path(flags, "preset").map(|name| presets::load(&name));
    let start = preset.transpose()?.map(|preset| preset.settings);
    let tuning = tuning(flags)?;
    let mut settings = settings(flags, start.unwrap_or_default(), tuning.as_ref())?;
    let duration = number(flags, "duration", Stretcher::DURATIONS)?.unwrap_or(1.0);
    let setup = stage::setup(flags)?;
    let curve = curve(flags)?;
    settings.routes = motion::routes(flags, settings.routes)?;
    let mut other = motion::other_side(flags, &settings, curve.as_ref())?;
    motion::check(flags, &settings, other.as_ref())?;
    let score = score(flags, curve.as_ref(), &mut settings)?;
    // As on the first side, the lead sings a MIDI file if nothing else listens to it.
    if let Some(other) = other
        .as_mut()
        .filter(|it| score.is_some() && !it.chords && it.midi == MidiMode::Off)
    {
        other.midi = settings.midi;
    }
    Ok(Recipe {
        settings,
        other,
        tempo: number(flags, "tempo", TEMPOS)?,
        vary: motion::vary(flags)?,
        auto_key: is_key_auto(flags).then(|| given(flags, &settings, tuning)),
        mode: mode(flags),
        duration,
        curve,
        score,
        setup,
        channel: channel(flags),
        is_stereo: flags.get_flag("stereo"),
        is_independent: flags.get_flag("independent"),
        is_guarded: flags.get_flag("guard"),
    })
}

fn notes_order(flags: &ArgMatches) -> Result<Order> {
    ensure!(
        !is_key_auto(flags),
        "--key=auto is for render; name the key that it prints"
    );
    let tempo = number(flags, "tempo", TEMPOS)?.unwrap_or(DEFAULT_TEMPO);
    Ok(Order {
        input: path(flags, "IN").unwrap_or_default(),
        channel: channel(flags),
        settings: settings(flags, Settings::default(), tuning(flags)?.as_ref())?,
        midi: path(flags, "OUT").map(|file| (file, tempo)),
    })
}

fn channel(flags: &ArgMatches) -> Option<usize> {
    let number = flags.get_one::<u16>("channel");
    number.map(|&it| usize::from(it) - 1)
}

fn tuning(flags: &ArgMatches) -> Result<Option<Tuning>> {
    Ok(path(flags, "tuning")
        .map(|it| Tuning::find(&it))
        .transpose()?)
}

fn given(flags: &ArgMatches, settings: &Settings, tuning: Option<Tuning>) -> Given {
    let has_own_notes = tuning.as_ref().is_some_and(|it| !it.is_chromatic());
    let scale = word(flags, "scale").and(Some(settings.scale));
    Given {
        scale: scale.or(has_own_notes.then_some(Scale::Chromatic)),
        reference: word(flags, "reference").and(Some(settings.reference)),
        tuning: tuning.map(|it| (it, flagged(flags).map(|(field, _)| field).collect())),
    }
}

fn curve(flags: &ArgMatches) -> Result<Option<Curve>> {
    let Some(file) = path(flags, "curve") else {
        return Ok(None);
    };
    let curve = Curve::load(&file)?;
    for warning in curve.warnings() {
        report::warning(format!("{}: {warning}", file.display()));
    }
    let is_given = |id: &&str| flags.value_source(id) == Some(ValueSource::CommandLine);
    for id in curve.columns().map(Field::id).filter(is_given) {
        report::warning(format!("the curve's {id} column replaces --{id}"));
    }
    Ok(Some(curve))
}

/// A MIDI file is there to be heard, so if nothing else listens to its keys, the lead sings them.
fn score(
    flags: &ArgMatches,
    curve: Option<&Curve>,
    settings: &mut Settings,
) -> Result<Option<Score>> {
    let is_curved = |field| curve.is_some_and(|it| it.sets(field));
    let has_curved_keys = is_curved(Field::Midi) || is_curved(Field::Chords);
    let is_listening = settings.midi != MidiMode::Off || settings.chords || has_curved_keys;
    let Some(file) = path(flags, "midi-file") else {
        if settings.chords || has_curved_keys || (is_listening && flags.contains_id("midi")) {
            report::warning("no keys are played without --midi-file");
        }
        return Ok(None);
    };
    let is_implied = !is_listening && !flags.contains_id("midi");
    let selection = Selection {
        track: word(flags, "midi-track"),
        channel: flags.get_one("midi-channel").copied(),
        tempo: number(flags, "tempo", TEMPOS)?,
        is_for_the_lead: is_implied || settings.midi != MidiMode::Off || is_curved(Field::Midi),
    };
    let needs_notes = !stage::is_given(flags) && settings.routes.is_empty();
    let score = Score::load_selection(&file, &selection, settings, needs_notes)?;
    if is_implied && score.has_notes() {
        settings.midi = MidiMode::Note;
    }
    for warning in score.warnings() {
        report::warning(format!("{}: {warning}", file.display()));
    }
    Ok(Some(score))
}

fn settings(
    flags: &ArgMatches,
    mut settings: Settings,
    tuning: Option<&Tuning>,
) -> Result<Settings> {
    let set_all = |settings: &mut Settings| {
        let set =
            flagged(flags).try_for_each(|(field, value)| text::set_field(settings, field, value));
        set.map_err(|cause| anyhow!("--{cause}"))
    };
    set_all(&mut settings)?;
    // A tuning needs the key first, and then gives way to the other flags.
    if let Some(tuning) = tuning {
        tuning.apply(&mut settings);
        set_all(&mut settings)?;
    }
    Ok(settings)
}

/// The controls that have been given a value.
fn flagged(flags: &ArgMatches) -> impl Iterator<Item = (Field, &str)> {
    let fields = text::fields().filter(|it| flags.ids().any(|id| id == it.id()));
    let fields = fields.filter(|&it| it != Field::Key || !is_key_auto(flags));
    fields.filter_map(|field| Some((field, word(flags, field.id())?)))
}

fn is_key_auto(flags: &ArgMatches) -> bool {
    word(flags, "key").is_some_and(|key| key.trim().eq_ignore_ascii_case("auto"))
}

pub fn number(flags: &ArgMatches, id: &str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
    let parse = |value: &str| {
        let number = text::number(value).filter(|it| range.contains(it));
        number.ok_or_else(|| {
            let (low, high, value) = (range.start(), range.end(), text::quote(value));
            anyhow!("--{id} must be a number from {low} to {high}, not {value}")
        })
    };
    word(flags, id).map(parse).transpose()
}
