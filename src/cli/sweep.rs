//! `shiftsim sweep`.

use std::io::Write;
use std::ops::{Add, RangeInclusive};
use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::numbers::whole_number;
use super::{Console, Status};
use crate::algebra::Notation;
use crate::circuit::Opening;
use crate::code::{Code, Naming};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, quoted};
use crate::flags::WiringFlags;
use crate::formats;
use crate::host::{self, Draft, Host};
use crate::kinds::{Kind, Takes};
use crate::report::sweep::Results;
use crate::simulation::{Request, Simulation};
use crate::spec::Role;
use crate::sweep::{Answer, Errors, Setup, Sweep, Tally, Theory, Trial};

const EXAMPLES: &str = "\
Examples:
  shiftsim sweep meggitt --code golay --max-weight 5
  shiftsim sweep detector --code CRC-16/ARC -n 64 --max-burst 18
  shiftsim sweep viterbi --taps 111,101 -n 200 --channel 0.005..0.1 --plot viterbi.svg
  shiftsim sweep viterbi --taps 171,133 --soft 3 -n 400 --ebn0 1..4 --samples 1e4
  shiftsim sweep decoder.v -g 1+X+X^3 --channel 0.01,0.05 --format csv";

const ROLES: [Role; 3] = [Role::Decoder, Role::Syndrome, Role::SyndromeRight];

const ROWS: Limit = Limit { name: "sweep row count", most: 1000, fix: "ask for fewer weights, lengths or error rates" };

/// The words at each error rate, and the most of one weight where no weight is asked for.
const DEFAULT_SAMPLES: u64 = 100_000;
/// Without --max-weight, a detector is taken up to its distance, but no further than this.
const DEFAULT_HEAVIEST: usize = 8;
const LOWEST_RATE: f64 = 1e-15;
const DECIBELS: RangeInclusive<f64> = -10.0..=20.0;

/// Push error patterns or a noisy channel through a decoder or a detector, and count what gets through
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A kind of decoder or detector (`shiftsim list` names them), or a circuit file
    #[arg(value_name = "KIND|FILE")]
    circuit: String,
    /// An HDL design's further files
    #[arg(value_name = "FILE")]
    files: Vec<String>,
    /// Every error pattern of weight up to W [default: a little past what the code can handle]
    #[arg(long, value_name = "W", group = "errors")]
    max_weight: Option<usize>,
    /// Every burst of length up to L
    #[arg(long, value_name = "L", group = "errors")]
    max_burst: Option<usize>,
    /// A symmetric channel with these chances of a wrong digit: 0.01,0.05 or the range 0.001..0.1
    #[arg(long, value_name = "P", group = "errors", num_args = 0..=1, default_missing_value = "0.001..0.2")]
    #[arg(allow_negative_numbers = true)]
    channel: Option<String>,
    /// Gaussian noise, at these values of Eb/N0 in decibels: 2,3.5 or the range 0..6
    #[arg(long, value_name = "DB", group = "errors", allow_hyphen_values = true, alias = "awgn")]
    ebn0: Option<String>,
    /// Draw N patterns at random for each row that has more [default: all patterns; 100,000 for a channel]
    #[arg(long, value_name = "N", value_parser = whole_number)]
    samples: Option<u64>,
    /// The seed of the codewords and of random errors
    #[arg(long, value_name = "S", value_parser = whole_number, default_value = "0")]
    seed: u64,
    /// Also write a plot
    #[arg(short = 'o', long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// What a file's circuit is [default: decoder, unless its schedule gives a syndrome]
    #[arg(long = "as", value_name = "ROLE", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(ROLES.map(Role::name)).try_map(|name| Role::from_str(&name, true)))]
    role: Option<Role>,
    #[command(flatten)]
    opening: Opening,
    #[command(flatten)]
    wiring: WiringFlags,
    #[command(flatten)]
    naming: Naming,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let channels: Option<Vec<Errors>> = match (&self.channel, &self.ebn0) {
            (Some(typed), _) => Some(error_rates(typed)?.into_iter().map(Errors::Channel).collect()),
            (_, Some(typed)) => Some(decibels(typed)?.into_iter().map(Errors::Noise).collect()),
            _ => None,
        };
        let simulation = self.simulation(&console.host, &mut console.notes)?;
        let mut draft = self.draft(&console.host)?;
        let Setup { sweep, t, wiring } =
            Setup::new(&simulation, &self.naming, self.role, &self.wiring.options(), &mut console.notes)?;
        let is_t_unused = self.naming.t.is_some() && simulation.plan.is_none() && sweep.answer != Answer::Codeword;
        console.unused([("-t", is_t_unused)], "it sets what a decoder of a block code corrects");
        let is_for_bursts = simulation.definition().is_some_and(|kind| kind.corrects_bursts);
        let trials = self.trials(&sweep, t, is_for_bursts, channels.as_deref())?;
        console.print_notes();
        let bar = console.progress(trials.iter().map(|trial| trial.words).sum());
        let tally = |trial: Trial| {
            let run = |tasks: &mut dyn Iterator<Item = u64>| sweep.run(trial, tasks, self.seed, |words| bar.inc(words));
            host::share(trial.tasks(), threads(), run).into_iter().fold(Tally::default(), Add::add)
        };
        let rows = trials.into_iter().map(|trial| (trial, tally(trial))).collect();
        drop(bar);
        let worst =
            channels.and_then(
                |channels| if self.ebn0.is_some() { channels.first().copied() } else { channels.last().copied() },
            );
        // A burst decoder is sure to correct one error, and no more.
        let theory =
            worst.and_then(|worst| Theory::of(&sweep.code, sweep.answer, if is_for_bursts { 1 } else { t }, worst));
        let title = if simulation.plan.is_some() {
            simulation.title()
        } else {
            format!(
                "{}: {}",
                self.circuit,
                sweep.code.describe(&Notation::new(&sweep.code.field(), self.naming.order()))
            )
        };
        let results = Results { title, wiring, sweep: &sweep, seed: self.seed, rows, theory };
        let format = console.format;
        if let Some(draft) = &mut draft {
            draft.write_all(results.plot().as_bytes())?;
        }
        console.print(|| results.document(format), || results.json())?;
        Draft::commit(draft).map(|()| Status::Done)
    }

    /// Opened early, so that a bad name is not found out after a long run.
    fn draft(&self, host: &Host) -> Result<Option<Draft>> {
        let Some(path) = &self.plot else { return Ok(None) };
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(Diagnostic::error(format!("a plot is SVG, and {} does not end in .svg", path.display()))
                .help("rename it; for a table, use --format csv and redirect the output"));
        }
        host.create(path).map(Some)
    }

    fn simulation(&self, host: &Host, notes: &mut Notes) -> Result<Simulation> {
        if let Some(word) = self.files.iter().find(|file| !formats::is_circuit_file(file.as_ref())) {
            return Err(Diagnostic::error(format!(
                "{} is no circuit file, and a sweep makes its own words",
                quoted(word)
            ))
            .help("leave it out; -n sets the length"));
        }
        let mut request = Request {
            circuit: self.circuit.clone(),
            words: self.files.clone(),
            opening: self.opening.clone(),
            naming: self.naming.clone(),
            ..Request::default()
        };
        match request.kind(host)? {
            Some(kind) if kind.definition().takes == Takes::Data => {
                notes.push(Diagnostic::note("a CRC finds the errors that its g(X) does, so `detector` is swept"));
                request.circuit = Kind::Detector.to_string();
            }
            Some(kind) if kind.definition().swept_as.is_none() => {
                return Err(Diagnostic::error(format!("`{kind}` neither corrects nor detects errors"))
                    .help("sweep a kind such as meggitt, block-decoder, viterbi or detector"));
            }
            Some(_) => {}
            // The code is what the file is judged by.
            None => request.naming = Naming { order: self.naming.order, ..Naming::default() },
        }
        request.load(host, notes)
    }

    fn trials(&self, sweep: &Sweep, t: usize, is_for_bursts: bool, channels: Option<&[Errors]>) -> Result<Vec<Trial>> {
        if self.ebn0.is_some() && !sweep.code.field().is_binary() {
            return Err(Diagnostic::error("--ebn0 is for binary codes")
                .help("give the chance of a wrong symbol with --channel"));
        }
        let n = sweep.code.size().0;
        let lightest = usize::from(sweep.answer == Answer::Syndrome);
        let usual = || match &sweep.code {
            Code::Convolutional(code) => code.free_distance().map_or(DEFAULT_HEAVIEST, |d| (d - 1) / 2 + 2),
            _ if sweep.answer == Answer::Codeword => t + 2,
            code => code.linear().map_or(0, |code| code.distance().most.min(DEFAULT_HEAVIEST)),
        };
        let sampled = self.samples.or(Some(DEFAULT_SAMPLES));
        let (errors, samples): (Vec<Errors>, _) = match (channels, self.max_burst, self.max_weight) {
            (Some(channels), ..) => (channels.to_vec(), sampled),
            (_, Some(length), _) => ((1..=length.min(n)).map(Errors::Burst).collect(), self.samples),
            (.., Some(weight)) => ((lightest..=weight.min(n)).map(Errors::Weight).collect(), self.samples),
            _ if is_for_bursts => ((1..=(t + 2).min(n)).map(Errors::Burst).collect(), sampled),
            _ => ((lightest..=usual().min(n)).map(Errors::Weight).collect(), sampled),
        };
        if errors.is_empty() || samples == Some(0) {
            return Err(Diagnostic::error("0 leaves no errors to try").help("give 1 or more"));
        }
        ROWS.check(errors.len())?;
        let trials: Vec<Trial> = errors.into_iter().map(|errors| sweep.trial(errors, samples)).collect();
        sweep.afford(&trials).map(|()| trials)
    }
}

/// The variable has the name that Rust's parallel programs commonly heed.
fn threads() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|threads| threads.parse().ok());
    asked.filter(|&threads| threads > 0).unwrap_or_else(host::cores)
}

/// A list of rates and ranges, sorted. A range has its ends, and 1, 2 and 5 times each power of ten between them.
fn error_rates(typed: &str) -> Result<Vec<f64>> {
    let rate = |typed: &str| {
        let number = typed.trim();
        let spelt = match (number.strip_suffix('%'), number.strip_prefix("10^")) {
            (Some(percent), _) => format!("{}e-2", percent.trim()),
            (_, Some(exponent)) => format!("1e{exponent}"),
            _ => number.into(),
        };
        spelt.parse().ok().filter(|p| (LOWEST_RATE..=1.0).contains(p)).ok_or_else(|| {
            Diagnostic::error(format!("{} in --channel is not a chance from {LOWEST_RATE:e} to 1", quoted(number)))
                .help("write 0.01, 1e-3 or 2%, with a decimal point; a list is 0.01,0.05 and a range 0.001..0.1")
        })
    };
    let mut rates = Vec::new();
    for piece in typed.split([',', ';']) {
        let (from, to) = piece.split_once("..").unwrap_or((piece, piece));
        let (from, to): (f64, f64) = (rate(from)?, rate(to)?);
        let round = (-15..0).flat_map(|power| [1, 2, 5].map(|digit| format!("{digit}e{power}").parse::<f64>()));
        rates.extend(round.flatten().filter(|p| (from.min(to)..from.max(to)).contains(p)).chain([from, to]));
    }
    rates.sort_by(f64::total_cmp);
    rates.dedup();
    Ok(rates)
}

/// A list of values and ranges, sorted. A range has its ends, and each whole number between them.
fn decibels(typed: &str) -> Result<Vec<f64>> {
    let value = |typed: &str| {
        let number = typed.to_lowercase().replace('−', "-");
        number.trim().trim_end_matches("db").trim().parse().ok().filter(|db| DECIBELS.contains(db)).ok_or_else(|| {
            let (least, most) = DECIBELS.into_inner();
            Diagnostic::error(format!("{} in --ebn0 is not a number of decibels from {least} to {most}", quoted(typed)))
                .help("write 3 or 4.5, with a decimal point; a list is 2,3.5 and a range 0..6")
        })
    };
    let mut values = Vec::new();
    for piece in typed.split([',', ';']) {
        let (from, to) = piece.split_once("..").unwrap_or((piece, piece));
        let ends: [f64; 2] = [value(from)?, value(to)?];
        let whole = ends[0].min(ends[1]).ceil() as i32..=ends[0].max(ends[1]).floor() as i32;
        values.extend(whole.map(f64::from).chain(ends));
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    Ok(values)
}
