#[cfg(target_env = "musl")]
mod allocator;

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use whittle::rpc;

const HELP: &str = "\
The engine of whittle.nvim. Neovim starts it and talks to it over msgpack-RPC;
see :help whittle.

Usage: whittle [--version | --help]";

fn main() -> ExitCode {
    let arguments: Vec<_> =
        std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()).collect();
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] if !std::io::stdin().is_terminal() => rpc::serve(),
        [] | ["--help" | "-h"] => writeln!(std::io::stdout(), "{HELP}"),
        ["--version" | "-V"] => writeln!(std::io::stdout(), "whittle {}", rpc::VERSION),
        _ => Err(std::io::Error::other(format!("unknown arguments `{}`; try --help", arguments.join(" ")))),
    };
    result.map_or_else(
        |error| {
            eprintln!("whittle: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
