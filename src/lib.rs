//! A cycle-accurate simulator and checker for the shift-register circuits of coding theory.
//!
//! A [`Circuit`] is a netlist of flip-flops and gates. Generate the textbook's from a [`Code`], or open a student's
//! file; then run words through it, or prove it right.
//!
//! ```
//! use shiftsim::{Circuit, Code, Kind, Role, Verdict};
//!
//! let code = Code::generator("1+X+X^3");
//! let encoder = Circuit::generate(Kind::Encoder, &code)?;
//!
//! let frames = encoder.run(&["1011"])?;
//! assert_eq!(frames[0].output(), "1001011");
//! assert_eq!(frames[0].register("b").unwrap()[..4], ["110", "101", "100", "100"]);
//!
//! let as_gates = Circuit::parse(&encoder.write("bench")?, "bench")?;
//! assert_eq!(as_gates.check(Role::Encoder, &code)?.verdict(), Verdict::Proved);
//! # Ok::<(), shiftsim::Error>(())
//! ```
//!
//! Words and polynomials are strings, in the spellings that the command line takes. Everything else that shiftsim
//! does is reached through the command line and its JSON. Implementations of other crates' traits, such as those of
//! `clap` and `serde`, are no part of the stable API.

mod algebra;
mod api;
mod check;
mod circuit;
mod cli;
mod code;
mod diagnostic;
mod files;
mod formats;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;

mod grade;
mod host;
mod kinds;
mod lecture;
mod logic;
mod netlist;
mod report;
mod schematic;
mod sim;
mod simulation;
mod spec;
mod sweep;

pub use algebra::Order;
pub use api::{Circuit, Code, Frame, Report};
pub use check::Verdict;
#[doc(hidden)]
pub use cli::main;
pub use diagnostic::Diagnostic as Error;
pub use kinds::Kind;
pub use spec::Role;
