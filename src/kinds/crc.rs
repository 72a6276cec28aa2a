//! The CRC register: (X^r u(X) + X^k init(X)) mod g(X), mirrored or not, plus a constant.
//!
//! It is a [`Division`] fed from the right or, for several bits a shift, that many of its steps as one layer of adders.
//! The parameters are those of Greg Cook's CRC catalogue.

use super::meaning::{product, x_to};
use super::parts::{Clear, Division, End, mux, numbered, phase};
use super::{Definition, Gates, Observed, Outcome, Plan, Shift, Takes};
use crate::algebra::{Field, Notation, Poly, Symbol};
use crate::circuit::{Builder, CONNECTIONS, Cell, Circuit, Group, Logic, Phase};
use crate::code::Crc;
use crate::diagnostic::{Diagnostic, Limit, Result, count};

pub(super) const KIND: Definition = Definition {
    takes: Takes::Data,
    gives: "output",
    outcome,
    page_result: Some("crc"),
    ..Definition::encoder("crc", "CRC register", Gates::Register, meaning)
};

const PARALLEL: Limit = Limit { name: "parallel bit count", most: 1024, fix: "take fewer bits in a shift" };

pub(super) fn gates(crc: &Crc, bits: u64, parallel: usize) -> Result<Circuit> {
    let r = crc.g.degree();
    PARALLEL.check(parallel)?;
    CONNECTIONS.check(2 * r * parallel)?;
    if parallel == 0 {
        return Err(Diagnostic::error("a shift takes at least one bit").help("give --parallel 8, say"));
    }
    let mut b = Builder::over(
        &Field::BINARY,
        &[
            &format!("The register starts at {}, and divides the data by g(X).", crc.hex(&crc.init)),
            &format!("Each byte enters {} bit first.", if crc.reflect_in { "lowest" } else { "highest" }),
            "In `result` the CRC is read from the bus, and `clear` brings the initial value back.",
        ],
    );
    let mut schedule = if parallel == 1 { serial(&mut b, crc, bits) } else { wide(&mut b, crc, bits, parallel) };
    let mirrored = if crc.reflect_out { ", mirrored," } else { "" };
    b.comment(format!("The CRC is the register{mirrored} plus {}.", crc.hex(&crc.xor_out)));
    let mut stages = numbered("b", 0..r);
    if crc.reflect_out {
        stages.reverse();
    }
    let bit = |(i, stage)| {
        b.output(format!("crc{i}"), if crc.xor_out.coefficient(i) == 1 { Cell::Not(stage) } else { Cell::Buf(stage) })
    };
    let members = stages.into_iter().enumerate().map(bit).collect();
    b.circuit.buses.push(Group { name: "crc".into(), members });
    schedule.push(phase("result", 1).on(["clear"]).writes(["crc"]));
    Ok(b.scheduled(schedule))
}

/// Builds the register, and gives the phases in which the data enters.
fn serial(b: &mut Builder, crc: &Crc, bits: u64) -> Vec<Phase> {
    let m = b.input("m");
    let clear = b.control("clear");
    let register = Division {
        clear: Clear::After(&clear),
        init: crc.init.stages(crc.g.degree()),
        ..Division::new(&crc.g, "b", [(End::Right, m.clone())])
    };
    register.build(b);
    vec![Phase { shifts: bits, ..phase("message", 0).reads([m]) }]
}

/// The same for a bus of data. Its bit 0 is first if bytes enter lowest bit first, so it takes bytes as they are.
fn wide(b: &mut Builder, crc: &Crc, bits: u64, width: usize) -> Vec<Phase> {
    let mut data: Vec<String> = numbered("m", 0..width).iter().map(|name| b.input(name)).collect();
    b.circuit.buses.push(Group { name: "m".into(), members: data.clone() });
    if !crc.reflect_in {
        data.reverse();
    }
    b.circuit.about.push(format!("While `enable` is on, each shift takes {width} bits, {} first.", data[0]));
    let enable = b.control("enable");
    let clear = b.control("clear");
    let stages = numbered("b", 0..crc.g.degree());
    let mut next = steps(b, "next", crc, &data);
    let mut schedule = vec![Phase { shifts: bits / width as u64, ..phase("message", 0).on([&enable]).reads(&data) }];
    let rest = &data[..(bits % width as u64) as usize];
    if !rest.is_empty() {
        b.circuit
            .about
            .push(format!("With `short` on too, it takes only the first {}, which end the data.", rest.len()));
        let short = b.control("short");
        let last = steps(b, "last", crc, rest);
        next = (0..stages.len()).map(|i| b.net(format!("chosen{i}"), mux(&short, &last[i], &next[i]))).collect();
        schedule.push(phase("message", 1).on([&enable, &short]).reads(rest));
    }
    b.comment("The register: bi holds the X^i term.");
    for (i, stage) in stages.iter().enumerate() {
        let init = crc.init.coefficient(i);
        let d = b.net(format!("taken{i}"), mux(&enable, &next[i], stage));
        let d = if init == 1 { b.join(format!("set{i}"), Logic::Or, vec![d, clear.clone()]) } else { d };
        b.net(stage, Cell::Dff { d, init, enable: None, clear: (init == 0).then(|| clear.clone()) });
    }
    b.register("b", stages);
    schedule
}

/// The stages of (X^w b(X) + X^r m(X)) mod g(X), for w bits of data in travel order.
fn steps(b: &mut Builder, name: &str, crc: &Crc, data: &[String]) -> Vec<String> {
    let r = crc.g.degree();
    let w = data.len();
    b.comment(format!("{w} steps of the division at once."));
    let mut terms = vec![Vec::new(); r];
    for (power, remainder) in crc.g.x_powers().enumerate().take(r + w).skip(r.min(w)) {
        let stage = power.checked_sub(w).map(|i| format!("b{i}"));
        let bit = power.checked_sub(r).map(|i| data[w - 1 - i].clone());
        let source = b.add(format!("{name}_at{power}"), stage.into_iter().chain(bit).collect());
        (0..r).filter(|&i| remainder.coefficient(i) == 1).for_each(|i| terms[i].push(source.clone()));
    }
    terms.into_iter().enumerate().map(|(i, terms)| b.add(format!("{name}{i}"), terms)).collect()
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
    let Plan::Crc { crc, bits, .. } = run.plan else { return None };
    let mut outcome = Outcome::of_crc(crc, run.notation, run.output, *bits);
    outcome.fields.insert(0, ("input", run.notation.word(run.word)));
    Some(outcome)
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let Plan::Crc { crc, .. } = shift.plan else { return None };
    match shift.phase() {
        "message" => {
            let data = product([x_to(crc.g.degree() as u64), Some(shift.word_so_far())]);
            let init = product([x_to(shift.step.digits_in as u64), Some("init".into())]);
            Some(shift.congruent(if crc.init.is_zero() { data } else { format!("({init}+{data})") }))
        }
        "result" => Some("the CRC is read, and the register returns to its initial value".into()),
        _ => None,
    }
}
