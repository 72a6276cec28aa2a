//! What a design is said to do, and the specification that algebra makes of that.

use super::Code;
use crate::code::Naming;
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::spec::{self, Answer, Role, Spec};

/// A role and a code. Each method is the flag of `shiftsim check` that has the same name.
#[derive(Clone, Debug)]
#[must_use]
pub struct Claim(spec::Claim);

impl Claim {
    /// That a design does this job for this code.
    pub fn new(role: Role, code: &Code) -> Self {
        Self(spec::Claim::new(role, code.0.clone()))
    }

    /// That it does the job for some linear (n, k) code with at least this minimum distance.
    pub fn any_code(role: Role, n: usize, k: usize, distance: usize) -> Self {
        let naming = Naming { n: Some(n), ..Naming::default() };
        Self(spec::Claim { k: Some(k), distance: Some(distance), ..spec::Claim::new(role, naming) })
    }

    /// Demands this part of the codeword as the answer.
    pub fn answer(self, part: Answer) -> Self {
        Self(spec::Claim { answer: Some(part), ..self.0 })
    }

    /// Every parity digit is inverted.
    pub fn odd_parity(self) -> Self {
        Self(spec::Claim { odd_parity: true, ..self.0 })
    }

    /// A scrambler adds an LFSR's sequence to its data.
    pub fn additive(self) -> Self {
        Self(spec::Claim { additive: true, ..self.0 })
    }

    /// A CRC's initial value, in hexadecimal.
    pub fn init(mut self, hex: &str) -> Self {
        self.0.crc.init = Some(hex.into());
        self
    }

    /// Each byte enters a CRC lowest bit first.
    pub fn reflect_in(mut self) -> Self {
        self.0.crc.reflect_in = true;
        self
    }

    /// A CRC's result is its register mirrored.
    pub fn reflect_out(mut self) -> Self {
        self.0.crc.reflect_out = true;
        self
    }

    /// What is added to a CRC's result, in hexadecimal.
    pub fn xor_out(mut self, hex: &str) -> Self {
        self.0.crc.xor_out = Some(hex.into());
        self
    }

    /// Reads the code's name, and fails if there is no such code or the role does not suit it.
    pub fn specification(&self) -> Result<Specification> {
        let mut notes = Notes::new();
        Ok(Specification { spec: self.0.resolve(&mut notes)?, notes })
    }
}

/// What a design must compute. One serves for any number of designs.
#[derive(Clone, Debug)]
pub struct Specification {
    pub(super) spec: Spec,
    notes: Notes,
}

impl Specification {
    pub(crate) fn of(spec: Spec) -> Self {
        Self { spec, notes: Notes::new() }
    }

    /// The warnings and notes from reading the code's name.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The job.
    pub fn role(&self) -> Role {
        self.spec.role
    }

    /// The code's n and k, if it is a linear block code.
    pub fn size(&self) -> Option<(usize, usize)> {
        self.spec.code().filter(|code| code.linear().is_some()).map(|code| code.size())
    }

    /// The code's minimum or free distance, where it is known exactly.
    pub fn distance(&self) -> Option<usize> {
        crate::report::verdict::distance(&self.spec)
    }

    /// Its g(X), lowest power first, if it has one.
    pub fn polynomial(&self) -> Option<String> {
        self.spec.polynomial().map(ToString::to_string)
    }
}

/// As in "an encoder for the (7,4) cyclic code, g(X) = 1+X+X^3".
impl std::fmt::Display for Specification {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.spec.describe())
    }
}
