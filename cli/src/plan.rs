//! Which file each input is written to, settled before anything is written.

use crate::audio::Container;
use anyhow::{Context, Result, bail, ensure};
use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{self, Path, PathBuf};

/// The files as the command line names them.
pub struct Files {
    pub inputs: Vec<PathBuf>,
    pub output: PathBuf,
    pub container: Option<Container>,
}

pub struct Job<'a> {
    pub input: &'a Path,
    pub output: PathBuf,
    pub container: Container,
}

impl Files {
    /// For each input, its job or the reason why it cannot have one. Makes the output folder.
    pub fn jobs(&self) -> Result<Vec<Result<Job<'_>>>> {
        let jobs = if self.output_is_folder() {
            fs::create_dir_all(&self.output)
                .with_context(|| format!("cannot make the folder {}", self.output.display()))?;
            let inputs = self.inputs.iter();
            inputs.map(|input| self.job_in_folder(input)).collect()
        } else {
            vec![self.only_job()?]
        };
        let inputs = self.inputs.iter().flat_map(fs::canonicalize).collect();
        let mut taken = HashMap::new();
        let vet = |job| check(job, &inputs, &mut taken);
        Ok(jobs.into_iter().map(vet).collect())
    }

    fn output_is_folder(&self) -> bool {
        let has_slash = self.output.to_string_lossy().ends_with(path::is_separator);
        let is_bare = self.output.extension().is_none();
        has_slash || self.output.is_dir() || (is_bare && self.inputs.len() > 1)
    }

    fn only_job(&self) -> Result<Job<'_>> {
        let name = self.output.display();
        let [input] = &self.inputs[..] else {
            bail!("several inputs need an output folder, and {name} is not one");
        };
        let container = Container::of(&self.output).with_context(|| {
            format!("{name}: the output must end in .wav, .flac or, for a folder, /")
        })?;
        let agrees = self.container.is_none_or(|asked| asked == container);
        ensure!(agrees, "{name}: the ending disagrees with --format");
        Ok(Job {
            input,
            output: self.output.clone(),
            container,
        })
    }

    fn job_in_folder<'a>(&self, input: &'a Path) -> Job<'a> {
        let container = self.container.or(Container::of(input));
        let container = container.unwrap_or(Container::Wav);
        let mut name = input.file_stem().unwrap_or_default().to_owned();
        name.push(".");
        name.push(container.extension());
        Job {
            input,
            output: self.output.join(name),
            container,
        }
    }
}

fn check<'a>(
    job: Job<'a>,
    inputs: &HashSet<PathBuf>,
    taken: &mut HashMap<String, &'a Path>,
) -> Result<Job<'a>> {
    let name = job.output.display();
    if let Ok(existing) = fs::canonicalize(&job.output) {
        ensure!(existing.is_file(), "{name}: exists, and is not a file");
        // Hard links and second mounts give one file two canonical paths.
        let is_own_input =
            job.input.is_file() && same_file::is_same_file(job.input, &existing).unwrap_or(false);
        let is_input = is_own_input || inputs.contains(&existing);
        ensure!(
            !is_input,
            "{name}: is an input, and will not be overwritten"
        );
    }
    // Many file systems ignore letter case.
    let key = name.to_string().to_lowercase();
    if let Some(earlier) = taken.get(&key) {
        let (input, earlier) = (job.input.display(), earlier.display());
        bail!("{input}: skipped, as {earlier} is already written to {name}");
    }
    taken.insert(key, job.input);
    Ok(job)
}
