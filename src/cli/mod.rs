//! The command line: a file for each command, which reads its arguments and prints its result.

mod check;
mod code;
mod compare;
mod console;
mod convert;
mod draw;
mod exercise;
mod grade;
mod identify;
mod lecture;
mod list;
mod manual;
mod new;
mod random;
mod run;
mod sweep;
mod test;
mod viewer;
mod waveform;

use std::io::Write;
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::diagnostic::Result;
use crate::flags::numbers;
use crate::report::Format;
use console::Console;

/// How a command that was given good input ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// Done, or proved.
    Done = 0,
    /// The design or the table is wrong.
    Wrong = 1,
    Undecided = 3,
}

const BAD_INPUT: u8 = 2;

const WHERE_TO_START: &str = "\
Start here:
  shiftsim run encoder 1011 -g 1+X+X^3     the textbook's shift table
  shiftsim lecture                         the worked examples
  shiftsim list                            the kinds of circuit and the named codes
  shiftsim help run                        a command's flags, with examples";

/// Simulates, draws and checks the shift-register circuits of coding theory.
#[derive(Parser)]
#[command(name = "shiftsim", bin_name = "shiftsim", version, after_help = WHERE_TO_START, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// How to print the result
    #[arg(long, global = true, display_order = 100, value_name = "FORMAT", default_value = "text", ignore_case = true)]
    format: Format,
}

#[derive(Subcommand)]
enum Command {
    Run(Box<run::Args>),
    New(Box<new::Args>),
    List(list::Args),
    Lecture(lecture::Args),
    Code(Box<code::Args>),
    Convert(Box<convert::Args>),
    Check(Box<check::Args>),
    Identify(Box<identify::Args>),
    Test(Box<test::Args>),
    Compare(Box<compare::Args>),
    Grade(Box<grade::Args>),
    Exercise(Box<exercise::Args>),
    Draw(Box<draw::Args>),
    Sweep(Box<sweep::Args>),
    Completions(manual::Completions),
    Man(manual::Page),
}

impl Command {
    fn why_no_format(&self) -> Option<&'static str> {
        match self {
            Self::New(_) => Some("`new` writes RON, and `convert` any other format"),
            Self::Convert(_) | Self::Draw(_) => Some("the extension of the file chooses its format"),
            Self::Completions(_) | Self::Man(_) => Some("this command has one format"),
            _ => None,
        }
    }

    fn run(&self, console: &mut Console) -> Result<Status> {
        match self {
            Self::Run(args) => args.run(console),
            Self::New(args) => args.run(console),
            Self::List(args) => args.run(console),
            Self::Lecture(args) => args.run(console),
            Self::Code(args) => args.run(console),
            Self::Convert(args) => args.run(console),
            Self::Check(args) => args.run(console),
            Self::Identify(args) => args.run(console),
            Self::Test(args) => args.run(console),
            Self::Compare(args) => args.run(console),
            Self::Grade(args) => args.run(console),
            Self::Exercise(args) => args.run(console),
            Self::Draw(args) => args.run(console),
            Self::Sweep(args) => args.run(console),
            Self::Completions(args) => args.run(console),
            Self::Man(args) => args.run(console),
        }
    }
}

/// The whole command, for the binary alone.
pub fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut console = Console::new(cli.format);
    if let Some(cause) = cli.command.as_ref().and_then(Command::why_no_format) {
        console.unused([("--format", matches.value_source("format") == Some(ValueSource::CommandLine))], cause);
    }
    let ended = match &cli.command {
        Some(command) => command.run(&mut console),
        None => write!(console.out, "{}", Cli::command().render_help()).map(|()| Status::Done).map_err(Into::into),
    };
    let flushed = console.out.flush();
    console.print_notes();
    match ended.and_then(|status| match flushed {
        // A reader that stops early does not change the verdict.
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }) {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            console.tell(&if error.is_io() { error.context("cannot write the result") } else { error });
            ExitCode::from(BAD_INPUT)
        }
    }
}
