//! The flags that say what a design is checked for, and how.

use std::path::PathBuf;
use std::time::Duration;

use super::numbers;
use crate::api::{CheckOptions, Circuit, Identity, Report, Specification};
use crate::check::{BitZero, Options};
use crate::circuit::Opening;
use crate::code::{CrcParameters, Naming};
use crate::diagnostic::{Diagnostic, Notes, Result, unused};
use crate::files::System;
use crate::spec::{Answer, Claim, Role};

#[derive(clap::Args)]
#[command(about = None, long_about = None, group = clap::ArgGroup::new("claim").required(true))]
pub(crate) struct CheckFlags {
    /// The job that the design is to do, for the code that is named
    #[arg(long = "as", value_name = "ROLE", group = "claim", ignore_case = true)]
    role: Option<Role>,
    /// A circuit that the design is to be equivalent to; repeat it for further HDL files
    #[arg(long, value_name = "REF", group = "claim")]
    against: Vec<PathBuf>,
    /// The top module or circuit of the reference
    #[arg(long, value_name = "NAME", requires = "against", conflicts_with = "role")]
    against_top: Option<String>,
    /// Demand this part of the codeword as the answer [default: any that the role allows]
    #[arg(long, value_name = "PART", ignore_case = true)]
    answer: Option<Answer>,
    /// Demand words back to back, even of a design that is built for one at a time
    #[arg(long)]
    stream: bool,
    #[command(flatten)]
    opening: Opening,
    /// Stop with the verdict `undecided` after this many seconds
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = numbers::seconds)]
    timeout: Duration,
    #[command(flatten)]
    wiring: WiringFlags,
    #[command(flatten)]
    interface: InterfaceFlags,
    #[command(flatten)]
    naming: Naming,
    /// With -n and --distance, in place of a code: any linear code with so many message digits
    #[arg(short = 'k', long = "dimension", value_name = "K")]
    k: Option<usize>,
    /// With -n and -k: the least minimum distance that will do
    #[arg(long, value_name = "D")]
    distance: Option<usize>,
    /// Every parity digit is inverted
    #[arg(long)]
    odd_parity: bool,
    /// A scrambler adds an LFSR's sequence to its data, and does not synchronise itself
    #[arg(long)]
    additive: bool,
    #[command(flatten)]
    crc: CrcParameters,
}

/// The rest of the wiring, which only a proof has a use for.
#[derive(clap::Args)]
#[command(next_help_heading = "Wiring (inferred unless given)", about = None, long_about = None)]
struct InterfaceFlags {
    /// What an output says: valid, done, ready, first, last, error, corrected, uncorrectable or unread
    #[arg(long, value_name = "PORT=MEANING")]
    flag: Vec<String>,
    /// Leave this many shifts between the reset or the start pulse and the word
    #[arg(long, value_name = "N")]
    wait: Option<usize>,
    /// Send the next word while the answer to the last is on its way
    #[arg(long)]
    overlap: bool,
    /// Keep a parallel word on its port until the next
    #[arg(long)]
    hold: bool,
    /// Let any number of shifts pass before each start pulse
    #[arg(long)]
    gaps: bool,
    /// The power of X that bit 0 of every bus holds
    #[arg(long, value_name = "POWER", ignore_case = true)]
    bit_zero: Option<BitZero>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Wiring (inferred unless given)", about = None, long_about = None)]
pub(crate) struct WiringFlags {
    /// What drives an input: word, a number, reset, a phase's name, first, last, valid, enable, ready, …; `!` before it inverts it
    #[arg(long, value_name = "PORT=SIGNAL")]
    drive: Vec<String>,
    /// The outputs, registers or nets that give the answer, listed as a word is written
    #[arg(long, value_name = "PORT[,PORT…]", value_delimiter = ',')]
    read: Vec<String>,
    /// How many shifts late the answer comes
    #[arg(long, value_name = "N")]
    latency: Option<usize>,
    /// Leave this many idle shifts after each word's frame
    #[arg(long, value_name = "N")]
    idle: Option<usize>,
    /// Reset the design before each word, where otherwise words follow back to back
    #[arg(long)]
    reset_between: bool,
}

impl WiringFlags {
    pub fn options(&self) -> Options {
        let Self { drive, read, latency, idle, reset_between } = self;
        let (drive, read) = (drive.clone(), read.iter().map(|name| name.trim().to_string()).collect());
        Options {
            drive,
            read,
            latency: *latency,
            idle: *idle,
            reset_between: *reset_between,
            ..CheckOptions::default().0
        }
    }
}

impl CheckFlags {
    fn options(&self) -> CheckOptions {
        let InterfaceFlags { ref flag, wait, overlap, hold, gaps, bit_zero } = self.interface;
        CheckOptions(Options {
            flag: flag.clone(),
            wait,
            overlap,
            hold,
            gaps,
            bit_zero,
            stream: self.stream,
            timeout: self.timeout,
            ..self.wiring.options()
        })
    }

    fn open(&self, system: &dyn System, design: &[PathBuf], notes: &mut Notes) -> Result<Circuit> {
        Circuit::open_on(system, design, &Opening { order: self.naming.order, ..self.opening.clone() }, notes)
    }

    /// `None` if the design is compared with another.
    pub fn specification(&self, notes: &mut Notes) -> Result<Option<Specification>> {
        let Some(role) = self.role else { return Ok(None) };
        let claim = Claim {
            crc: self.crc.clone(),
            k: self.k,
            distance: self.distance,
            answer: self.answer,
            odd_parity: self.odd_parity,
            additive: self.additive,
            ..Claim::new(role, self.naming.clone())
        };
        Ok(Some(Specification::of(claim.resolve(notes)?)))
    }

    pub fn check(&self, system: &dyn System, design: &[PathBuf], notes: &mut Notes) -> Result<Report> {
        let Some(specification) = self.specification(notes)? else { return self.compare(system, design, notes) };
        let is_endless = matches!(specification.role(), Role::Lfsr | Role::Scrambler | Role::Descrambler);
        let between = [("--reset-between", self.wiring.reset_between), ("--stream", self.stream)];
        notes.extend(unused(
            between.map(|(flag, is_given)| (flag, is_given && is_endless)),
            "a sequence has no words to part",
        ));
        self.open(system, design, notes)?.check_with(&specification, &self.options())
    }

    fn compare(&self, system: &dyn System, design: &[PathBuf], notes: &mut Notes) -> Result<Report> {
        const CAUSE: &str = "--against compares two circuits whatever their code";
        if self.naming.is_given() {
            return Err(Diagnostic::error(format!("a code is named, and {CAUSE}"))
                .help("leave the code out, or check the design with --as"));
        }
        notes.extend(self.naming.unused(CAUSE, "check a code with --as"));
        let of_role = [
            ("-k", self.k.is_some()),
            ("--distance", self.distance.is_some()),
            ("--answer", self.answer.is_some()),
            ("--odd-parity", self.odd_parity),
            ("--additive", self.additive),
            ("a CRC's parameters", self.crc.is_given()),
        ];
        notes.extend(unused(of_role, CAUSE));
        let design = self.open(system, design, notes)?;
        let reference = Circuit::open_on(
            system,
            &self.against,
            &Opening { top: self.against_top.clone(), params: Vec::new(), ..self.opening.clone() },
            notes,
        )?;
        let is_free = !reference.has_schedule();
        notes.extend(unused(
            [("--reset-between", self.wiring.reset_between && is_free)],
            "a reference with no schedule has no words to part",
        ));
        design.check_against_with(&reference, self.naming.order, &self.options())
    }
}

/// Those of `identify`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct IdentifyFlags {
    #[command(flatten)]
    opening: Opening,
    /// Give up after this many seconds
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = numbers::seconds)]
    timeout: Duration,
}

impl IdentifyFlags {
    pub fn identify(&self, system: &dyn System, design: &[PathBuf], notes: &mut Notes) -> Result<Identity> {
        Ok(Circuit::open_on(system, design, &self.opening, notes)?.identify_within(self.timeout))
    }
}
