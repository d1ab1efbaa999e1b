//! A curve's CSV, as people and spreadsheets in any country save it.

use super::{Curve, LIMIT_ROWS, Point, Steps, Track};
use anyhow::{Context, Error, Result, bail, ensure};
use glottis_dsp::{Control, Field, Settings};
use glottis_presets::text::{self, quote};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// Far more than there are controls, which leaves room for a spreadsheet's empty columns.
const LIMIT_COLUMNS: usize = 1024;
/// Lines of title and comment above the header.
const LIMIT_PREAMBLE: usize = 1000;

#[derive(PartialEq)]
enum Column {
    Time,
    Control(Control),
    Stepped(Field),
    /// Passed over while it holds words. Numbers under it mean that its title is a mistake.
    Remarks {
        complaint: String,
        is_misspelt: bool,
    },
    /// Passed over whatever it holds, as the user has been told.
    Dropped,
    Untitled,
}

struct Table {
    delimiter: char,
    columns: Vec<Column>,
    curve: Curve,
    last_time: f64,
    decimal_mark: Option<char>,
}

pub(super) fn curve(text: &str) -> Result<Curve> {
    let is_short = text.lines().nth(LIMIT_ROWS).is_none();
    ensure!(is_short, "longer than the limit of {LIMIT_ROWS} rows");
    let lines = text.lines().zip(1_usize..);
    // A comment needs its space, as `#N/A` is a spreadsheet's failed cell.
    let lines = lines.filter(|(line, _)| line.split_whitespace().next() != Some("#"));
    let (header, header_number, delimiter) = find_header(lines.clone().take(LIMIT_PREAMBLE))
        .context("no header row with a 'time' column, such as 'time,pitch'")?;
    let mut table =
        Table::new(header, delimiter).with_context(|| format!("line {header_number}"))?;
    for (line, number) in lines.skip_while(|&(_, number)| number <= header_number) {
        table
            .read_row(line, number)
            .with_context(|| format!("line {number}"))?;
    }
    let mut curve = table.curve;
    curve.tracks.retain(|track| !track.points.is_empty());
    curve.steps.retain(|steps| !steps.is_empty());
    if curve.columns().next().is_none() {
        let none = format!("no values under the header on line {header_number}");
        bail!(curve.warnings.pop().unwrap_or(none));
    }
    Ok(curve)
}

/// The first line that names time and a control. Failing that, the first that names time, so
/// that the message can say what is wrong with it.
fn find_header<'a>(
    lines: impl Iterator<Item = (&'a str, usize)>,
) -> Option<(&'a str, usize, char)> {
    let mut fallback = None;
    for (line, number) in lines {
        for delimiter in DELIMITERS {
            let titles = cells(line, delimiter).take(LIMIT_COLUMNS);
            let names: Vec<String> = titles.map(|title| name_and_unit(title).0).collect();
            if names.iter().any(|name| name == "time") {
                if names.iter().any(|name| text::field(name).is_some()) {
                    return Some((line, number, delimiter));
                }
                fallback = fallback.or(Some((line, number, delimiter)));
            }
        }
    }
    fallback
}

fn cells(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_cell = move |letter: char| {
        is_quoted ^= letter == '"';
        letter == delimiter && !is_quoted
    };
    let cells = line.split(ends_cell);
    cells.map(|cell| cell.trim().trim_matches(['"', '\'']).trim())
}

/// Splits a title such as `Time (s)`.
fn name_and_unit(title: &str) -> (String, &str) {
    let (name, unit) = title.split_once(['(', '[']).unwrap_or((title, ""));
    let unit = unit.trim_end_matches([')', ']']).trim();
    (name.trim().to_lowercase(), unit)
}

fn controls() -> impl Iterator<Item = Control> {
    Control::ALL.iter().copied()
}

fn is_value(cell: &str) -> bool {
    let has_digit = cell.contains(|it: char| it.is_ascii_digit());
    let fits = |control| text::control_value(control, cell).is_ok();
    text::number(cell).is_some() || (has_digit && controls().any(fits))
}

fn field_ids() -> String {
    text::fields().map(Field::id).collect::<Vec<_>>().join(", ")
}

/// Whether a remark would do as a menu's entry, a switch or a list of notes.
fn is_choice(cell: &str) -> bool {
    let mut fields = text::fields().filter(|it| !matches!(it, Field::Control(_)));
    fields.any(|it| text::set_field(&mut Settings::default(), it, cell).is_ok())
}

fn column(title: &str) -> Result<Column> {
    let (name, unit) = name_and_unit(title);
    let unit = unit.strip_suffix("FS").unwrap_or(unit);
    let (column, symbol, word) = match text::field(&name) {
        Some(Field::Control(control)) => {
            let word = format!("{:?}", control.unit());
            (Column::Control(control), text::symbol(control.unit()), word)
        }
        Some(field) => return Ok(Column::Stepped(field)),
        None if name == "time" => (Column::Time, "s", "seconds".to_owned()),
        None if title.is_empty() => return Ok(Column::Untitled),
        None => {
            let (nearest, is_misspelt) = text::nearest_field(&name);
            let complaint = format!(
                "the column {} is no control; the nearest is '{nearest}'",
                quote(title)
            );
            return Ok(Column::Remarks {
                complaint,
                is_misspelt,
            });
        }
    };
    let fits = ["", symbol, &word]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(unit));
    ensure!(fits, "{name} must be in {symbol}, not {}", quote(unit));
    Ok(column)
}

impl Table {
    fn new(header: &str, delimiter: char) -> Result<Self> {
        let (mut columns, mut tracks, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for title in cells(header, delimiter) {
            let column = column(title)?;
            let is_new = matches!(column, Column::Untitled | Column::Remarks { .. })
                || !columns.contains(&column);
            ensure!(is_new, "the column {} is there twice", quote(title));
            ensure!(
                columns.len() < LIMIT_COLUMNS,
                "wider than the limit of {LIMIT_COLUMNS} columns"
            );
            if let Column::Control(control) = column {
                let points = Vec::new();
                tracks.push(Track { control, points });
            } else if let Column::Stepped(field) = column {
                steps.push(Steps::new(field));
            }
            columns.push(column);
        }
        ensure!(
            tracks.len() + steps.len() > 0,
            "no column for any of {}",
            field_ids()
        );
        let warnings = Vec::new();
        Ok(Self {
            delimiter,
            columns,
            curve: Curve {
                tracks,
                steps,
                warnings,
            },
            last_time: 0.0,
            decimal_mark: None,
        })
    }

    fn read_row(&mut self, line: &str, number: usize) -> Result<()> {
        let (mut seconds, mut values, mut choices) = (None, Vec::new(), Vec::new());
        let cells = cells(line, self.delimiter).enumerate();
        for (index, cell) in cells.filter(|(_, cell)| !cell.is_empty()) {
            match self.columns.get(index) {
                Some(Column::Time) => seconds = Some(self.read_time(cell)?),
                Some(&Column::Control(control)) => {
                    let value = text::control_value(control, cell).map_err(Error::msg)?;
                    values.push((control, value));
                }
                Some(&Column::Stepped(field)) => {
                    match text::set_field(&mut Settings::default(), field, cell) {
                        Ok(()) => choices.push((field, cell)),
                        // People give these titles to their remarks too.
                        Err(cause) if matches!(field, Field::Notes | Field::Chords) => {
                            self.curve.steps.retain(|it| it.field != field);
                            self.drop_column(index, format!("line {number}: {cause}"));
                        }
                        Err(cause) => bail!(cause),
                    }
                    continue;
                }
                Some(Column::Remarks {
                    complaint,
                    is_misspelt,
                }) => {
                    ensure!(!is_value(cell), "{complaint}");
                    if *is_misspelt || is_choice(cell) {
                        self.drop_column(index, complaint.clone());
                    }
                    continue;
                }
                Some(Column::Dropped) => continue,
                _ if self.delimiter == ',' => bail!(
                    "{} is under no column title; a decimal comma or a list of notes needs quotes, or ';' between cells",
                    quote(cell)
                ),
                _ => bail!("{} is under no column title", quote(cell)),
            }
            self.check_decimal_mark(cell)?;
        }
        for track in &mut self.curve.tracks {
            if let Some(&(_, value)) = values.iter().find(|(it, _)| *it == track.control) {
                let seconds = seconds.context("the row has no time")?;
                track.points.push(Point { seconds, value });
            }
        }
        for steps in &mut self.curve.steps {
            if let Some((_, cell)) = choices.iter().find(|(it, _)| *it == steps.field) {
                steps.push(seconds.context("the row has no time")?, cell);
            }
        }
        Ok(())
    }

    fn drop_column(&mut self, index: usize, cause: String) {
        self.columns[index] = Column::Dropped;
        (self.curve.warnings).push(format!("{cause}; the whole column is passed over"));
    }

    fn read_time(&mut self, cell: &str) -> Result<f64> {
        let seconds = text::number(cell.strip_suffix('s').unwrap_or(cell))
            .filter(|&seconds| seconds >= 0.0)
            .with_context(|| {
                format!(
                    "time must be a number of seconds from 0 up, not {}",
                    quote(cell)
                )
            })?;
        ensure!(
            seconds >= self.last_time,
            "time goes back from {} to {seconds}; sort the rows",
            self.last_time
        );
        self.last_time = seconds;
        Ok(seconds)
    }

    /// Where points and commas both appear in numbers, one of them may be marking thousands.
    fn check_decimal_mark(&mut self, cell: &str) -> Result<()> {
        let Some(mark) = cell.chars().find(|letter| matches!(letter, '.' | ',')) else {
            return Ok(());
        };
        let is_usual = *self.decimal_mark.get_or_insert(mark) == mark && mark != self.delimiter;
        let could_be_thousands = cell.split_once(mark).is_some_and(|(whole, rest)| {
            matches!(whole.parse::<u32>(), Ok(1..1000)) && rest.len() == 3
        });
        ensure!(
            is_usual || !could_be_thousands,
            "{} could be a decimal or thousands; use one decimal mark and no thousands mark",
            quote(cell)
        );
        Ok(())
    }
}
