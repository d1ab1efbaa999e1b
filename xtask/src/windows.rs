//! Programs for Windows: building them from Linux, and checking that they need nothing installed.

use crate::cross::Cross;
use crate::project::{PLUGIN, Project, run};
use anyhow::{Result, ensure};
use goblin::pe::PE;
use std::fs;
use std::path::{Path, PathBuf};

/// How the names of Visual C++'s and MinGW's runtimes begin. `msvcrt.dll` is part of Windows.
const RUNTIMES: [&str; 3] = ["vcruntime", "msvcp1", "lib"];

/// Returns the bundles' folder and the command.
pub fn build_from_linux(project: &Project) -> Result<(PathBuf, PathBuf)> {
    let cross = Cross::to("windows")?;
    run(&mut cross.cargo(&["build", "--release", "-p", PLUGIN, "-p", "glottis-cli"])?)?;
    // The bundler reads from `FOLDER/TARGET/PROFILE` and writes to `FOLDER/bundled`. So this keeps
    // the bundles apart from those for Linux, which have the same names.
    let folder = project.target.join(cross.target);
    let options = ["--profile=../release", "--target", cross.target].map(str::to_owned);
    fs::create_dir_all(folder.join(cross.target))?;
    nice_plug_xtask::bundle(&folder, PLUGIN, &options, false)?;
    Ok((folder.join("bundled"), folder.join("release/glottis.exe")))
}

/// For Windows on Arm the bundler writes `arm_64-win`, but VST3 hosts look in `arm64-win`.
pub fn rename_arm_folder(bundled: &Path) -> Result<()> {
    let contents = bundled.join("Glottis.vst3/Contents");
    let (written, wanted) = (contents.join("arm_64-win"), contents.join("arm64-win"));
    if written.exists() {
        if wanted.exists() {
            fs::remove_dir_all(&wanted)?;
        }
        fs::rename(written, wanted)?;
    }
    Ok(())
}

pub fn require_no_runtime(program: &Path) -> Result<()> {
    let bytes = fs::read(program)?;
    let mut missing = PE::parse(&bytes)?.libraries;
    missing.retain(|it| is_runtime(it));
    ensure!(
        missing.is_empty(),
        "{} needs {}, which Windows lacks. RUSTFLAGS, if set, must hold -Ctarget-feature=+crt-static",
        program.display(),
        missing.join(" and ")
    );
    Ok(())
}

fn is_runtime(library: &str) -> bool {
    let library = library.to_lowercase();
    RUNTIMES.iter().any(|it| library.starts_with(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_build_for_arm_lands_where_hosts_look() {
        let bundled = tempfile::tempdir().unwrap();
        let contents = bundled.path().join("Glottis.vst3/Contents");
        for build in ["first", "second"] {
            fs::create_dir_all(contents.join("arm_64-win")).unwrap();
            fs::write(contents.join("arm_64-win/Glottis.vst3"), build).unwrap();
            rename_arm_folder(bundled.path()).unwrap();
            let library = fs::read_to_string(contents.join("arm64-win/Glottis.vst3"));
            assert_eq!(library.unwrap(), build);
            assert_eq!(fs::read_dir(&contents).unwrap().count(), 1);
        }
    }

    #[test]
    fn runtimes_are_told_from_the_systems_own_libraries() {
        let runtimes = ["VCRUNTIME140.dll", "MSVCP140.dll", "libgcc_s_seh-1.dll"];
        let own = ["msvcrt.dll", "api-ms-win-crt-math-l1-1-0.dll", "USER32.dll"];
        assert!(runtimes.into_iter().all(is_runtime));
        assert!(!own.into_iter().any(is_runtime));
    }
}
