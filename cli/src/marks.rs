//! `glottis marks`: a CSV row for each voiced glottal cycle.

use crate::audio::Reader;
use crate::{report, standard};
use anyhow::{Context, Result};
use glottis_dsp::{Config, Cycle, Mode, Observer, Settings, Shifter};
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub fn print(input: &Path, mode: Mode) -> Result<()> {
    let mut table = BufWriter::new(io::stdout().lock());
    let name = standard::name(input, "input");
    let mut reader = Reader::open(input).context(name.clone())?;
    write(&mut reader, mode, &mut table).context(name.clone())?;
    for warning in reader.warnings() {
        report::warning(format!("{name}: {warning}"));
    }
    Ok(table.flush()?)
}

fn write(reader: &mut Reader, mode: Mode, table: &mut impl Write) -> Result<()> {
    let format = reader.format();
    let mut shifter = Shifter::new(Config::new(format.rate.into(), format.channels, mode))?;
    let mut block = vec![Vec::new(); format.channels];
    let mut cycles = Cycles::default();
    let mut frames = 0;

    writeln!(table, "time,pitch_hz,oq,sq,rq")?;
    while reader.read(&mut block)? {
        frames += block[0].len() as u64;
        cycles.listen(&mut shifter, &mut block);
        cycles.write_until(frames as f64 / f64::from(format.rate), table)?;
    }
    // The last cycles are still inside the look-ahead.
    block.fill(vec![0.0; shifter.tail()]);
    cycles.listen(&mut shifter, &mut block);
    Ok(cycles.write_until(frames as f64 / f64::from(format.rate), table)?)
}

/// Cycles that have been heard and not yet written.
#[derive(Default)]
struct Cycles(Vec<Cycle>);

impl Observer for Cycles {
    fn cycle(&mut self, cycle: &Cycle) {
        self.0.push(*cycle);
    }
}

impl Cycles {
    fn listen(&mut self, shifter: &mut Shifter, block: &mut [Vec<f32>]) {
        let mut channels: Vec<&mut [f32]> = block.iter_mut().map(Vec::as_mut_slice).collect();
        shifter.process_observed(&mut channels, &Settings::default(), self);
    }

    /// Holds back closures from `end` on, which may prove to lie past the end of the file.
    fn write_until(&mut self, end: f64, table: &mut impl Write) -> io::Result<()> {
        let ready = self.0.partition_point(|cycle| cycle.closure < end);
        for cycle in self.0.drain(..ready).filter(|cycle| cycle.closure >= 0.0) {
            let phases = cycle.pulse.phases();
            writeln!(
                table,
                "{:.7},{:.3},{:.3},{:.3},{:.4}",
                cycle.closure,
                cycle.pitch,
                phases.open_quotient(),
                phases.speed_quotient(),
                phases.return_quotient()
            )?;
        }
        Ok(())
    }
}
