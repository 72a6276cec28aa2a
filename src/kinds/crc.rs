//! The CRC register: (X^r u(X) + X^k init(X)) mod g(X), mirrored or not, plus a constant.
//!
//! It is a [`Division`] fed from the right. The parameters are those of Greg Cook's CRC catalogue.

use super::meaning::{product, x_to};
use super::parts::{Clear, Division, End, phase};
use super::{Definition, Gates, Observed, Outcome, Plan, Shift, Takes};
use crate::algebra::{Field, Notation, Poly, Symbol};
use crate::circuit::{Builder, Cell, Circuit, Group, Phase};
use crate::code::Crc;
use crate::diagnostic::count;

pub(super) const KIND: Definition = Definition {
    takes: Takes::Data,
    gives: "output",
    outcome,
    page_result: Some("crc"),
    ..Definition::encoder("crc", "CRC register", Gates::Register, meaning)
};

pub(super) fn gates(crc: &Crc, bits: u64) -> Circuit {
    let r = crc.g.degree();
    let mut b = Builder::over(
        &Field::BINARY,
        &[
            &format!("The register starts at {}, and divides the data by g(X).", crc.hex(&crc.init)),
            &format!("Each byte enters {} bit first.", if crc.reflect_in { "lowest" } else { "highest" }),
            "In `result` the CRC is read from the bus, and `clear` brings the initial value back.",
        ],
    );
    let m = b.input("m");
    let clear = b.control("clear");
    let register = Division {
        clear: Clear::After(&clear),
        init: crc.init.stages(r),
        ..Division::new(&crc.g, "b", [(End::Right, m.clone())])
    };
    register.build(&mut b);
    let mirrored = if crc.reflect_out { ", mirrored," } else { "" };
    b.comment(format!("The CRC is the register{mirrored} plus {}.", crc.hex(&crc.xor_out)));
    let mut stages = register.stages();
    if crc.reflect_out {
        stages.reverse();
    }
    let bit = |(i, stage)| {
        b.output(format!("crc{i}"), if crc.xor_out.coefficient(i) == 1 { Cell::Not(stage) } else { Cell::Buf(stage) })
    };
    let members = stages.into_iter().enumerate().map(bit).collect();
    b.circuit.buses.push(Group { name: "crc".into(), members });
    b.scheduled([
        Phase { shifts: bits, ..phase("message", 0).reads([m]) },
        phase("result", 1).on([clear]).writes(["crc"]),
    ])
}

impl Outcome {
    /// The result of a CRC on data too long to quote. `output` is in travel order.
    pub fn of_crc(crc: &Crc, notation: &Notation, output: &[Symbol], bits: u64) -> Self {
        let value = crc.hex(&Poly::from_word(&Field::BINARY, output));
        let size = if bits.is_multiple_of(8) { count(bits / 8, "byte") } else { count(bits, "bit") };
        Self {
            sentence: format!("CRC of {size}: {value}"),
            fields: vec![("output", notation.word(output)), ("crc", value)],
        }
    }
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let Plan::Crc { crc, bits } = run.plan else { return None };
    let mut outcome = Outcome::of_crc(crc, run.notation, run.output, *bits);
    outcome.fields.insert(0, ("input", run.notation.word(run.word)));
    Some(outcome)
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let Plan::Crc { crc, .. } = shift.plan else { return None };
    match shift.phase() {
        "message" => {
            let data = product([x_to(crc.g.degree() as u64), Some(shift.word_so_far())]);
            let init = product([x_to(shift.step.shift), Some("init".into())]);
            Some(shift.congruent(if crc.init.is_zero() { data } else { format!("({init}+{data})") }))
        }
        "result" => Some("the CRC is read, and the register returns to its initial value".into()),
        _ => None,
    }
}
