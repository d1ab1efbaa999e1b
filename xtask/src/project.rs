//! The workspace, cargo, and bundling.

use crate::{macos, windows};
use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const PLUGIN: &str = "glottis-plugin";
pub const BUNDLES: [&str; 2] = ["Glottis.vst3", "Glottis.clap"];

pub struct Project {
    pub target: PathBuf,
}

impl Project {
    /// Makes the workspace's root the working folder. The bundler's own search would take the
    /// outermost `Cargo.toml`, which is wrong in a checkout inside another project.
    pub fn enter() -> Result<Self> {
        let metadata = MetadataCommand::new().no_deps().exec()?;
        env::set_current_dir(&metadata.workspace_root)?;
        let target = metadata.target_directory.into();
        Ok(Self { target })
    }

    /// Builds both bundles with these cargo options, and returns their folder.
    pub fn bundle(&self, options: &[&str]) -> Result<PathBuf> {
        run(cargo(&["build", "-p", PLUGIN]).args(options))?;
        let options: Vec<String> = options.iter().map(|&it| it.to_owned()).collect();
        nice_plug_xtask::bundle(&self.target, PLUGIN, &options, false)?;
        let bundled = self.target.join("bundled");
        windows::rename_arm_folder(&bundled)?;
        macos::brand(&bundled)?;
        Ok(bundled)
    }

    /// Bundles the debug build into `target/debug/bundled`, where it cannot be mistaken for a
    /// release. The bundler reads from `TARGET/PROFILE` and writes to `TARGET/bundled`.
    pub fn bundle_for_tests(&self) -> Result<()> {
        let same_folder = ["--profile=.".to_owned()];
        nice_plug_xtask::bundle(&self.target.join("debug"), PLUGIN, &same_folder, false)?;
        windows::rename_arm_folder(&self.target.join("debug/bundled"))
    }
}

pub fn cargo(arguments: &[&str]) -> Command {
    let program = env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    cargo_at(Path::new(&program), arguments)
}

pub fn cargo_at(program: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    // These describe xtask's own package. Passed on, they would make build scripts that watch them
    // run again whenever cargo is next called by hand.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    let program = Path::new(command.get_program())
        .file_stem()
        .unwrap_or_default()
        .display()
        .to_string();
    let status = command
        .status()
        .with_context(|| format!("cannot start {program}"))?;
    let step = command.get_args().next().unwrap_or_default();
    ensure!(status.success(), "{program} {} failed", step.display());
    Ok(())
}
