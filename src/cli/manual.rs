//! `shiftsim completions` and `shiftsim man`.

use std::io::Write;

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Cli, Console, Status};
use crate::diagnostic::Result;

/// Print the script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shiftsim completions bash > ~/.local/share/bash-completion/completions/shiftsim")]
pub(super) struct Completions {
    /// The shell that will run the script
    shell: Shell,
}

impl Completions {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        // The generator panics if a write fails, so it gets memory to write to.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "shiftsim", &mut script);
        console.out.write_all(&script)?;
        Ok(Status::Done)
    }
}

/// Print the manual page, which covers every command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shiftsim man > shiftsim.1")]
pub(super) struct Page {}

impl Page {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let out = &mut console.out;
        let mut root = Cli::command().disable_help_subcommand(true);
        root.build();
        let page = Man::new(root.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_options_section(out)?;
        write_examples(out, &root)?;
        for command in root.get_subcommands() {
            let page = Man::new(command.clone());
            let mut section = Vec::new();
            page.render_synopsis_section(&mut section)?;
            page.render_description_section(&mut section)?;
            page.render_options_section(&mut section)?;
            writeln!(out, ".SH \"SHIFTSIM {}\"", command.get_name().to_uppercase())?;
            out.write_all(String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ").as_bytes())?;
            write_examples(out, command)?;
        }
        writeln!(
            out,
            ".SH \"EXIT STATUS\"\n0 done or proved, 1 the design or table is wrong, 2 bad input, 3 undecided."
        )?;
        Ok(Status::Done)
    }
}

fn write_examples(out: &mut impl Write, command: &Command) -> std::io::Result<()> {
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    writeln!(
        out,
        ".PP\n.nf\n{}\n.fi",
        examples.replace('\\', "\\e").replace('-', "\\-").replace('^', "\\(ha").replace('~', "\\(ti")
    )
}
