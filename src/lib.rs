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
//! | To | Use |
//! | --- | --- |
//! | clock it by hand, and read any net | [`Circuit::simulator`] |
//! | write a waveform | [`Circuit::waveform`], [`Circuit::recorder`] |
//! | draw it | [`Circuit::draw`] |
//! | prove it, with options | [`Claim`], [`CheckOptions`], [`Circuit::check_with`] |
//! | find what it is | [`Circuit::identify`] |
//!
//! Words and polynomials are strings, in the spellings that the command line takes. Without its default features the
//! library touches no file, program or clock, and builds for WebAssembly. Implementations of other crates' traits,
//! such as those of `clap` and `serde`, are no part of the stable API.

// Some of the core is reached only from the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algebra;
mod api;
mod check;
mod circuit;
#[cfg(feature = "cli")]
mod cli;
mod code;
mod course;
mod diagnostic;
mod files;
#[cfg(feature = "flags")]
mod flags;
mod formats;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;

#[cfg(feature = "cli")]
mod grade;
#[cfg(feature = "host")]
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
mod vectors;
#[cfg(feature = "web")]
#[doc(hidden)]
pub mod web;

pub use algebra::Order;
pub use api::{
    CheckOptions, Circuit, Claim, Code, Counterexample, DrawOptions, Frame, Identity, OpenOptions, Picture, Repair,
    Report, Simulator, Specification, Value, Waveform,
};
pub use check::{BitZero, Verdict};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use diagnostic::Diagnostic as Error;
pub use kinds::Kind;
pub use schematic::trellis::Diagram;
pub use spec::{Answer, Role};
