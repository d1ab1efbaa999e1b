//! Which file each input is written to, settled before anything is written.

use crate::audio::Container;
use crate::folders::{self, Input};
use crate::standard;
use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;
use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{self, Path, PathBuf};

/// The files as the command line names them.
pub struct Files {
    pub inputs: Vec<PathBuf>,
    pub output: PathBuf,
    pub container: Option<Container>,
    /// How many files each input gives, if they are numbered.
    pub variations: Option<u32>,
}

#[derive(Clone)]
pub struct Job {
    pub input: PathBuf,
    pub output: PathBuf,
    pub container: Container,
    /// Counted from 1.
    pub variation: Option<u32>,
}

impl Job {
    pub fn input_name(&self) -> String {
        standard::name(&self.input, "input")
    }

    pub fn output_name(&self) -> String {
        standard::name(&self.output, "output")
    }

    /// Variation `number` of `count`, as in `take_07.wav`.
    fn varied(&self, number: u32, count: u32) -> Self {
        let mut name = self.output.file_stem().unwrap_or_default().to_owned();
        let digits = count.to_string().len().max(2);
        name.push(format!("_{number:0digits$}."));
        name.push(self.output.extension().unwrap_or_default());
        Self {
            output: self.output.with_file_name(name),
            variation: Some(number),
            ..self.clone()
        }
    }

    /// Hard links, second mounts and the shell's redirections give one file several names.
    fn overwrites_its_input(&self) -> bool {
        let open = |path: &Path, stream: fn() -> io::Result<File>| {
            let file = if standard::is_named_by(path) {
                stream().ok()?
            } else {
                // Opening a named pipe would wait for its other end.
                path.is_file().then(|| File::open(path))?.ok()?
            };
            file.metadata().ok().filter(|it| it.is_file())?;
            Handle::from_file(file).ok()
        };
        let output = open(&self.output, standard::output);
        output.is_some() && output == open(&self.input, standard::input)
    }
}

impl Files {
    /// For each input, its job or the reason why it cannot have one. Makes the output folder.
    pub fn jobs(&self) -> Result<Vec<Result<Job>>> {
        let mut ends = self.inputs.iter().chain([&self.output]);
        ensure!(
            self.variations.is_none() || !ends.any(|it| standard::is_named_by(it)),
            "--variations needs files, and not standard input or output"
        );
        let mut jobs = if self.output_is_folder() {
            self.jobs_in_folder()?
        } else {
            vec![self.only_job()?]
        };
        if let Some(count) = self.variations {
            let each = |job: Job| (1..=count).map(move |number| job.varied(number, count));
            jobs = jobs.into_iter().flat_map(each).collect();
        }
        let inputs = jobs
            .iter()
            .flat_map(|job| fs::canonicalize(&job.input))
            .collect();
        let mut taken = HashMap::new();
        let vet = |job| check(job, &inputs, &mut taken);
        Ok(jobs.into_iter().map(vet).collect())
    }

    fn has_several(&self) -> bool {
        let is_folder = |input: &PathBuf| !standard::is_named_by(input) && input.is_dir();
        self.inputs.len() > 1 || self.inputs.iter().any(is_folder)
    }

    fn output_is_folder(&self) -> bool {
        let has_slash = self.output.to_string_lossy().ends_with(path::is_separator);
        let is_bare = self.output.extension().is_none();
        let is_folder = has_slash
            || self.output.is_dir()
            || (is_bare && (self.has_several() || self.variations.is_some()));
        is_folder && !standard::is_named_by(&self.output)
    }

    fn only_job(&self) -> Result<Job> {
        let name = standard::name(&self.output, "output");
        if let Some(folder) = self.inputs.iter().find(|it| it.is_dir()) {
            let folder = folder.display();
            bail!("{folder} is a folder, whose files need an output folder, and {name} is not one");
        }
        ensure!(
            !self.has_several(),
            "several inputs need an output folder, and {name} is not one"
        );
        let container = if standard::is_named_by(&self.output) {
            ensure!(
                !io::stdout().is_terminal(),
                "{name} is a terminal; pipe it into a program"
            );
            ensure!(
                self.container != Some(Container::Flac),
                "{name} takes WAV, not FLAC"
            );
            Container::Wav
        } else {
            Container::of(&self.output).with_context(|| {
                format!("{name}: the output must end in .wav, .flac or, for a folder, /")
            })?
        };
        let agrees = self.container.is_none_or(|asked| asked == container);
        ensure!(agrees, "{name}: the ending disagrees with --format");
        Ok(Job {
            input: self.inputs[0].clone(),
            output: self.output.clone(),
            container,
            variation: None,
        })
    }

    fn jobs_in_folder(&self) -> Result<Vec<Job>> {
        let is_nameless = self.inputs.iter().any(|input| standard::is_named_by(input));
        ensure!(
            !is_nameless,
            "standard input has no name, so its output needs one, not a folder"
        );
        let each = self
            .inputs
            .iter()
            .map(|it| folders::expand(it, &self.output));
        let inputs = each.collect::<Result<Vec<_>>>()?.into_iter().flatten();
        inputs.map(|input| self.job_in_folder(input)).collect()
    }

    fn job_in_folder(&self, Input { path, subfolder }: Input) -> Result<Job> {
        let folder: PathBuf = self.output.iter().chain(&subfolder).collect();
        fs::create_dir_all(&folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
        let container = self.container.or(Container::of(&path));
        let container = container.unwrap_or(Container::Wav);
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(".");
        name.push(container.extension());
        Ok(Job {
            input: path,
            output: folder.join(name),
            container,
            variation: None,
        })
    }
}

fn check(job: Job, inputs: &HashSet<PathBuf>, taken: &mut HashMap<String, PathBuf>) -> Result<Job> {
    let name = job.output_name();
    let mut is_input = job.overwrites_its_input();
    if !standard::is_named_by(&job.output)
        && let Ok(existing) = fs::canonicalize(&job.output)
    {
        ensure!(existing.is_file(), "{name}: exists, and is not a file");
        is_input |= inputs.contains(&existing);
    }
    ensure!(
        !is_input,
        "{name}: is an input, and will not be overwritten"
    );
    // Many file systems ignore letter case.
    let key = name.to_lowercase();
    if let Some(earlier) = taken.get(&key) {
        let (input, earlier) = (job.input.display(), earlier.display());
        bail!("{input}: skipped, as {earlier} is already written to {name}");
    }
    taken.insert(key, job.input.clone());
    Ok(job)
}
