//! The system packages that the standalone and the benchmark's peer need.

use anyhow::{Result, ensure};
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use walkdir::WalkDir;

/// A library's name for pkg-config, and its package on Debian and Ubuntu.
const AUDIO_LIBRARIES: [(&str, &str); 2] =
    [("alsa", "libasound2-dev"), ("jack", "libjack-jackd2-dev")];

/// macOS and Windows come with all that is needed.
pub fn require_audio_packages() -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    let missing = missing_audio_packages(|argument| {
        let run = Command::new("pkg-config").arg(argument).output();
        run.is_ok_and(|output| output.status.success())
    });
    ensure!(
        missing.is_empty(),
        "the standalone needs system packages. On Debian or Ubuntu: sudo apt-get install {}",
        missing.join(" ")
    );
    Ok(())
}

fn missing_audio_packages(pkg_config_accepts: impl Fn(&str) -> bool) -> Vec<&'static str> {
    let needed = [("--version", "pkg-config")]
        .into_iter()
        .chain(AUDIO_LIBRARIES);
    let missing = needed.filter(|(argument, _)| !pkg_config_accepts(argument));
    missing.map(|(_, package)| package).collect()
}

/// Looks in the usual places among those that bindgen searches.
pub fn has_libclang() -> bool {
    let usual = [
        "/usr/lib",
        "/usr/lib64",
        "/usr/local/lib",
        "/Library/Developer/CommandLineTools/usr/lib",
        "/Applications/Xcode.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr/lib",
        r"C:\Program Files\LLVM\bin",
    ];
    match env::var_os("LIBCLANG_PATH") {
        Some(chosen) => holds_libclang(&PathBuf::from(chosen)),
        None => usual.iter().any(|folder| holds_libclang(Path::new(folder))),
    }
}

fn holds_libclang(folder: &Path) -> bool {
    // Deep enough for `/usr/lib/llvm-14/lib`.
    let mut entries = WalkDir::new(folder).max_depth(3).into_iter().flatten();
    entries.any(|entry| is_libclang(&entry.file_name().to_string_lossy()))
}

/// `libclang-cpp` and `libclang_rt` are other libraries.
fn is_libclang(file: &str) -> bool {
    let Some(rest) = file.strip_prefix("libclang") else {
        return false;
    };
    let ending = rest.trim_start_matches(|it: char| it == '-' || it.is_ascii_digit());
    [".so", ".dylib", ".dll"]
        .iter()
        .any(|it| ending.starts_with(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_missing_packages_are_named() {
        assert_eq!(
            missing_audio_packages(|it| it != "jack"),
            ["libjack-jackd2-dev"]
        );
        assert_eq!(missing_audio_packages(|_| false).len(), 3);
        assert!(missing_audio_packages(|_| true).is_empty());
    }

    #[test]
    fn libclang_is_told_from_its_namesakes() {
        assert!(
            ["libclang.so", "libclang-14.so.1", "libclang.dll"]
                .into_iter()
                .all(is_libclang)
        );
        assert!(
            !["libclang-cpp.so.14", "libclang_rt.asan.so", "libclang.a"]
                .into_iter()
                .any(is_libclang)
        );
    }
}
