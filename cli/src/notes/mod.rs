//! `glottis notes`: the notes that were sung, as CSV or as a MIDI file.

mod midi_file;
mod transcriber;

use crate::audio::Reader;
use crate::{listen, report, standard};
use anyhow::{Context, Result, ensure};
use glottis_dsp::Settings;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use transcriber::{SungNote, Transcriber};

pub struct Order {
    pub input: PathBuf,
    /// The one channel that is taken, counted from 0.
    pub channel: Option<usize>,
    /// The scale, its tuning and the singer's range.
    pub settings: Settings,
    /// A MIDI file to write in place of the CSV, and its beats a minute.
    pub midi: Option<(PathBuf, f64)>,
}

pub fn run(order: &Order) -> Result<()> {
    if let Some((path, _)) = &order.midi {
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        let (name, is_midi) = (path.display(), ending == "mid" || ending == "midi");
        ensure!(is_midi, "{name}: the output must end in .mid");
        let is_input = same_file::is_same_file(path, &order.input).unwrap_or(false);
        ensure!(
            !is_input,
            "{name}: is an input, and will not be overwritten"
        );
    }
    let name = standard::name(&order.input, "input");
    let mut reader = Reader::open(&order.input).context(name.clone())?;
    let mut transcriber = Transcriber::new(order.settings);
    let heard = listen::to_the_end(
        &mut reader,
        order.channel,
        &order.settings,
        &mut transcriber,
    );
    let notes = transcriber.finish(heard.context(name.clone())?);
    for warning in reader.warnings() {
        report::warning(format!("{name}: {warning}"));
    }
    if notes.is_empty() {
        report::warning(format!("{name}: no notes were found"));
    }
    match &order.midi {
        Some((path, tempo)) => std::fs::write(path, midi_file::bytes(&notes, *tempo))
            .with_context(|| format!("cannot write {}", path.display())),
        None => Ok(print(&notes)?),
    }
}

fn print(notes: &[SungNote]) -> io::Result<()> {
    let mut table = BufWriter::new(io::stdout().lock());
    writeln!(table, "start,end,note,cents")?;
    for note in notes {
        let (start, end, cents) = (note.start, note.end, note.cents.round() as i32);
        writeln!(table, "{start:.3},{end:.3},{},{cents}", note.key)?;
    }
    table.flush()
}
