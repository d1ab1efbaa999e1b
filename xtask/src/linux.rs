//! Checks that programs for Linux will load on older systems than the one that built them.

use anyhow::{Result, ensure};
use goblin::elf::Elf;
use std::fs;
use std::path::Path;

/// Ubuntu 22.04's. Debian 12 has 2.36.
const NEWEST_GLIBC: (u32, u32) = (2, 35);

pub fn require_old_glibc(program: &Path) -> Result<()> {
    let (major, minor) = needed_glibc(&fs::read(program)?)?.unwrap_or_default();
    ensure!(
        (major, minor) <= NEWEST_GLIBC,
        "{} needs glibc {major}.{minor}, but the zip promises to run on {}.{}. \
         Pack it on an older system, such as Debian 12",
        program.display(),
        NEWEST_GLIBC.0,
        NEWEST_GLIBC.1
    );
    Ok(())
}

/// The loader refuses a program if any version that it names is missing, even for a weak symbol.
fn needed_glibc(program: &[u8]) -> Result<Option<(u32, u32)>> {
    let elf = Elf::parse(program)?;
    let mut newest = None;
    for library in elf.verneed.iter().flat_map(|section| section.iter()) {
        let names = library
            .iter()
            .flat_map(|it| elf.dynstrtab.get_at(it.vna_name));
        newest = newest.max(names.filter_map(glibc_version).max());
    }
    Ok(newest)
}

fn glibc_version(name: &str) -> Option<(u32, u32)> {
    // Packed relocations came with 2.36, and are asked for by name.
    if name == "GLIBC_ABI_DT_RELR" {
        return Some((2, 36));
    }
    let mut numbers = name.strip_prefix("GLIBC_")?.split('.').flat_map(str::parse);
    numbers.next().zip(numbers.next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_compare_as_numbers() {
        let is_too_new = |name| glibc_version(name) > Some(NEWEST_GLIBC);
        let old = ["GLIBC_2.2.5", "GLIBC_2.9", "GLIBC_2.35", "GCC_4.2.0"];
        let new = ["GLIBC_2.39", "GLIBC_3.0", "GLIBC_ABI_DT_RELR"];
        assert!(!old.into_iter().any(is_too_new) && new.into_iter().all(is_too_new));
    }

    #[test]
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    fn a_real_programs_need_is_found() {
        let program = fs::read(std::env::current_exe().unwrap()).unwrap();
        // Rust's standard library needs this much.
        assert!(needed_glibc(&program).unwrap() >= Some((2, 17)));
    }
}
