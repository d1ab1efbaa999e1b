//! The `glottis` command.

fn main() -> std::process::ExitCode {
    glottis_cli::main()
}
