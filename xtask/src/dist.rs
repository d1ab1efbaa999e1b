//! The release archive.

use crate::project::{BUNDLES, Project, cargo, run};
use crate::{cross, linux, macos, notices, windows};
use anyhow::{Context, Result};
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// `system` is this one, or Windows.
pub fn pack(project: &Project, system: &str) -> Result<()> {
    let is_foreign = system != OS;
    let (arch, (bundled, command)) = if is_foreign {
        ("x86_64", windows::build_from_linux(project)?)
    } else if system == "macos" {
        ("universal", macos::build_universal(project)?)
    } else {
        let bundled = project.bundle(&["--release"])?;
        run(&mut cargo(&["build", "--release", "-p", "glottis-cli"]))?;
        let command = project.target.join(format!("release/glottis{EXE_SUFFIX}"));
        (ARCH, (bundled, command))
    };
    // Both bundles hold the same library.
    if system == "windows" {
        windows::require_no_runtime(&bundled.join("Glottis.clap"))?;
        windows::require_no_runtime(&command)?;
    }
    if system == "linux" {
        linux::require_old_glibc(&bundled.join("Glottis.clap"))?;
        linux::require_old_glibc(&command)?;
    }
    let notices = notices::collect(is_foreign.then_some(cross::WINDOWS))?;
    let steps = fs::read_to_string(format!("xtask/install/{system}.txt"))?;

    let name = format!("glottis-{}-{system}-{arch}", env!("CARGO_PKG_VERSION"));
    let folder = project.target.join("dist");
    fs::create_dir_all(&folder)?;
    let (draft, path) = (folder.join("draft"), folder.join(format!("{name}.zip")));
    let mut archive = ZipWriter::new(File::create(&draft)?);
    for program in BUNDLES.map(|it| bundled.join(it)).iter().chain([&command]) {
        add(&mut archive, &name, program, 0o755)?;
    }
    for text in ["README.md", "LICENSE", "docs"] {
        add(&mut archive, &name, Path::new(text), 0o644)?;
    }
    // The manual links to these.
    for text in ["scorecard/README.md", "scorecard/recordings.tsv"] {
        add(
            &mut archive,
            &format!("{name}/scorecard"),
            Path::new(text),
            0o644,
        )?;
    }
    for (file, text) in [("INSTALL.txt", steps), ("THIRD-PARTY-NOTICES.txt", notices)] {
        archive.start_file(format!("{name}/{file}"), SimpleFileOptions::default())?;
        archive.write_all(text.as_bytes())?;
    }
    archive.finish()?;
    fs::rename(draft, &path)?;
    println!("Packed {}", path.display());
    Ok(())
}

/// Adds a file, or a folder with all that is in it, under the archive's top folder.
fn add(archive: &mut ZipWriter<File>, top: &str, source: &Path, mode: u32) -> Result<()> {
    let parent = source.parent().context("what is packed has a name")?;
    for entry in WalkDir::new(source).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            let name = Path::new(top).join(entry.path().strip_prefix(parent)?);
            archive
                .start_file_from_path(name, SimpleFileOptions::default().unix_permissions(mode))?;
            io::copy(&mut File::open(entry.path())?, archive)?;
        }
    }
    Ok(())
}
