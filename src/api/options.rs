//! How a design is opened, and how it is checked. Each method is the command line's flag of the same name.

use std::time::Duration;

use crate::check::{BitZero, Options};
use crate::circuit::{Opening, Param, Start};

/// For [`Circuit::open_with`](super::Circuit::open_with).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OpenOptions(pub(crate) Opening);

impl OpenOptions {
    /// The top module or circuit of a design that holds several.
    pub fn top(mut self, name: &str) -> Self {
        self.0.top = Some(name.into());
        self
    }

    /// Adds an input to those that each shift pulses together. With `none`, every clock is an ordinary input.
    pub fn clock(mut self, input: &str) -> Self {
        self.0.clocks.push(input.into());
        self
    }

    /// Loads a register before the first shift.
    pub fn start(mut self, register: &str, value: &str) -> Self {
        self.0.starts.push(Start { register: Some(register.into()), value: value.into() });
        self
    }

    /// The `lib` folder of Digital, for its 74xx chips.
    pub fn digital_library(mut self, folder: impl AsRef<std::path::Path>) -> Self {
        self.0.library = Some(folder.as_ref().into());
        self
    }

    /// Sets a parameter or generic of an HDL design's top.
    pub fn param(mut self, name: &str, value: impl ToString) -> Self {
        self.0.params.push(Param { name: name.into(), value: value.to_string() });
        self
    }
}

/// What is fixed about a check. All else is inferred.
///
/// ```
/// use shiftsim::{CheckOptions, Circuit, Claim, Code, Role, Verdict};
///
/// let parity = Circuit::parse("INPUT(d)\nOUTPUT(q)\ny = XOR(d, q)\nq = DFF(y)\n", "bench")?;
/// let job = Claim::new(Role::Syndrome, &Code::generator("1+X").length(4)).specification()?;
/// let options = CheckOptions::default().drive("d", "word").reset_between();
/// assert_eq!(parity.check_with(&job, &options)?.verdict(), Verdict::Proved);
/// # Ok::<(), shiftsim::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct CheckOptions(pub(crate) Options);

impl Default for CheckOptions {
    fn default() -> Self {
        Self(Options {
            #[cfg(feature = "host")]
            clock: Some(crate::host::CLOCK),
            ..Options::default()
        })
    }
}

impl CheckOptions {
    /// What drives an input: `word`, `0`, `reset`, a phase's name, `valid`, …, with `!` before it to invert it.
    pub fn drive(mut self, port: &str, signal: &str) -> Self {
        self.0.drive.push(format!("{port}={signal}"));
        self
    }

    /// Adds an output, register or net to those that give the answer, in the order in which a word is written.
    pub fn read(mut self, port: &str) -> Self {
        self.0.read.push(port.into());
        self
    }

    /// What an output says: `valid`, `done`, `ready`, `error`, ….
    pub fn flag(mut self, port: &str, meaning: &str) -> Self {
        self.0.flag.push(format!("{port}={meaning}"));
        self
    }

    /// How many shifts late the answer comes.
    pub fn latency(self, shifts: usize) -> Self {
        Self(Options { latency: Some(shifts), ..self.0 })
    }

    /// Shifts between the reset or the start pulse and the word.
    pub fn wait(self, shifts: usize) -> Self {
        Self(Options { wait: Some(shifts), ..self.0 })
    }

    /// Shifts after each word's frame.
    pub fn idle(self, shifts: usize) -> Self {
        Self(Options { idle: Some(shifts), ..self.0 })
    }

    /// Sends the next word while the answer to the last is on its way.
    pub fn overlap(self) -> Self {
        Self(Options { overlap: true, ..self.0 })
    }

    /// Keeps a parallel word on its port until the next.
    pub fn hold(self) -> Self {
        Self(Options { hold: true, ..self.0 })
    }

    /// Lets any number of shifts pass before each start pulse.
    pub fn gaps(self) -> Self {
        Self(Options { gaps: true, ..self.0 })
    }

    /// Resets the design before each word.
    pub fn reset_between(self) -> Self {
        Self(Options { reset_between: true, ..self.0 })
    }

    /// Demands words back to back, even of a design that is built for one at a time.
    pub fn stream(self) -> Self {
        Self(Options { stream: true, ..self.0 })
    }

    /// The power of X that bit 0 of every bus holds.
    pub fn bit_zero(self, power: BitZero) -> Self {
        Self(Options { bit_zero: Some(power), ..self.0 })
    }

    /// Past the work that this allows, the verdict is undecided. By default it is 30 seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self(Options { timeout, ..self.0 })
    }
}
