//! Cargo for another system, from Linux.

use crate::project::{cargo, cargo_at};
use anyhow::{Result, bail, ensure};
use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
const MACOS: &str = "aarch64-apple-darwin";
const DEBIAN_PROGRAMS: &str = "/usr/bin";

pub struct Cross {
    pub target: &'static str,
    /// Where rustup cannot add the target, Debian's Rust builds the standard library from source.
    is_debian: bool,
}

impl Cross {
    pub fn to(system: &str) -> Result<Self> {
        let target = match system {
            "windows" => WINDOWS,
            "macos" => MACOS,
            _ => bail!("the systems are windows and macos, not {system}"),
        };
        ensure!(
            target != WINDOWS || succeeds("x86_64-w64-mingw32-gcc", &["--version"]),
            "a build for Windows needs MinGW. On Debian or Ubuntu: \
             sudo apt-get install gcc-mingw-w64-x86-64"
        );
        let is_debian = !succeeds("rustup", &["target", "add", target]);
        ensure!(
            !is_debian || has_debian_source(),
            "`rustup target add {target}` failed. Debian's own Rust will do instead: \
             sudo apt-get install rustc-web cargo-web rust-web-src"
        );
        Ok(Self { target, is_debian })
    }

    pub fn cargo(&self, arguments: &[&str]) -> Result<Command> {
        let mut command = cargo(arguments);
        if self.is_debian {
            let (programs, path) = (Path::new(DEBIAN_PROGRAMS), env::var_os("PATH"));
            let path = path.iter().flat_map(env::split_paths);
            let path = env::join_paths([programs.to_owned()].into_iter().chain(path))?;
            command = cargo_at(&programs.join("cargo"), arguments);
            command.env("PATH", path);
            command.env("CARGO", programs.join("cargo"));
            command.env("RUSTC", programs.join("rustc"));
            command.env("RUSTC_BOOTSTRAP", "1");
            command.env("CARGO_UNSTABLE_BUILD_STD", "std,panic_unwind");
        }
        command.env("CARGO_BUILD_TARGET", self.target);
        Ok(command)
    }
}

fn succeeds(program: &str, arguments: &[&str]) -> bool {
    let mut command = Command::new(program);
    let command = command.args(arguments).stdout(Stdio::null());
    (command.stderr(Stdio::null()).status()).is_ok_and(|status| status.success())
}

fn has_debian_source() -> bool {
    let mut rustc = Command::new(Path::new(DEBIAN_PROGRAMS).join("rustc"));
    rustc.args(["--print", "sysroot"]).output().is_ok_and(|it| {
        let root = PathBuf::from(String::from_utf8_lossy(&it.stdout).trim());
        it.status.success() && root.join("lib/rustlib/src/rust/library").is_dir()
    })
}
