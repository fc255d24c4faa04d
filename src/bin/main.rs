//! The `ferrogl` command: runs a program on the library, or describes the library.
#![warn(clippy::undocumented_unsafe_blocks)]

mod capture;
mod display;
mod info;
mod loading;
mod monitor;
mod output;
#[allow(dead_code, reason = "the library uses the other half")]
mod protocol;
mod run;
mod signals;
mod xvfb;

use crate::output::say;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// The status for a fault of the launcher's own, as `env` and `timeout` have it.
const LAUNCHER_FAILED: u8 = 125;

fn command() -> Command {
    let flag = |name: &'static str, help: &'static str| {
        Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
    };
    let option = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let run = Command::new("run")
        .about("Run a program on ferrogl, in a private X server if there is no display")
        .args([
            option("threads", "N", "Render on N threads").value_parser(value_parser!(u32).range(1..)),
            flag("debug", "Explain every GL error and ignored command"),
            option("capture", "FILE.png", "Save the last frame, or every frame if the name holds %d")
                .value_parser(value_parser!(PathBuf)),
            option("frames", "N", "End the program with status 0 after N frames")
                .value_parser(value_parser!(u64).range(1..)),
            flag("stats", "Print frame times at the end"),
            Arg::new("program")
                .value_name("PROGRAM")
                .help("The program and its arguments")
                .required(true)
                .num_args(1..)
                .trailing_var_arg(true)
                .value_parser(value_parser!(OsString)),
        ]);
    Command::new("ferrogl")
        .about("OpenGL on the CPU")
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            run,
            Command::new("info").about("Print the version, instruction set, threads, limits and extensions"),
        ])
}

fn run_options(arguments: &ArgMatches) -> run::Options {
    run::Options {
        threads: arguments.get_one("threads").copied(),
        debug: arguments.get_flag("debug"),
        watch: monitor::Options {
            capture: arguments.get_one("capture").cloned(),
            frames: arguments.get_one("frames").copied(),
            stats: arguments.get_flag("stats"),
        },
        program: arguments.get_many("program").into_iter().flatten().cloned().collect(),
    }
}

/// Found from this program's own place, so that an installed tree can move.
fn library_directory() -> Result<PathBuf, String> {
    let program = std::env::current_exe().map_err(|error| format!("cannot find its own file: {error}"))?;
    let prefix = program.ancestors().nth(2).unwrap_or(&program);
    let installed_or_built = [prefix.join("lib/ferrogl"), prefix.join("lib")];
    let found = installed_or_built.into_iter().find(|directory| directory.join("libferrogl.so.0").exists());
    found.ok_or_else(|| format!("the library is missing from {}", prefix.join("lib/ferrogl").display()))
}

fn obey(arguments: &ArgMatches) -> Result<run::Ending, String> {
    let libraries = library_directory()?;
    match arguments.subcommand_matches("run") {
        Some(arguments) => run::run(&libraries, run_options(arguments)),
        None => info::print(&libraries).map(|()| run::Ending::Status(0)),
    }
}

fn main() -> ExitCode {
    let outcome = match command().try_get_matches() {
        Ok(arguments) => obey(&arguments),
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        Err(help) => output::print(&help.to_string()).map(|()| run::Ending::Status(0)),
    };
    match outcome {
        Ok(run::Ending::Status(status)) => status.into(),
        Ok(run::Ending::Signal(signal)) => signals::die_of(signal),
        Err(message) => {
            say!("{message}");
            LAUNCHER_FAILED.into()
        }
    }
}
