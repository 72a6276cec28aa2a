//! Finds the messages that random ones would never hit: those that make a wide AND gate fire.
//!
//! Where a gate's inputs are all affine in the message, firing it is a system of linear equations.

use super::affine::Symbolic;
use super::forms::{Affine, Value};
use super::{Outcome, Rig};
use crate::check::budget::Deadline;
use crate::check::script::apply;
use crate::netlist::{Netlist, Op, Wire};

/// Random words fire a narrower gate soon enough.
const NARROWEST: usize = 7;
const WIDEST: usize = 256;
const MOST_SYSTEMS: usize = 256;

pub(super) fn refute(rig: &Rig<'_>, deadline: Deadline) -> Option<Outcome> {
    let (cases, design) = (rig.oracle.cases, rig.parts[0]);
    let word: Vec<Value> = cases.sums.as_ref()?[0].iter().map(|terms| Value::Affine(Affine::new(terms, 0))).collect();
    let (mut machine, mut systems) = (Symbolic::new(design, &rig.live[0], deadline), Vec::new());
    design.script.open(&mut machine);
    for beat in design.script.frame.iter().take_while(|_| !deadline.has_passed()) {
        apply(&mut machine, beat.feeds.iter().copied(), &word);
        let unknown = design.netlist.gates().filter(|gate| matches!(machine.value(gate.output), Value::Unknown));
        for gate in unknown.filter(|gate| matches!(gate.op, Op::And | Op::Or) && gate.inputs.len() > 1) {
            let fired = (gate.op == Op::And) ^ gate.inverted;
            systems.extend(equations(design.netlist, &machine, gate.output, fired).filter(|it| it.len() >= NARROWEST));
        }
        // The widest are the rarest, and of those the latest are nearest to the answer.
        systems.sort_by_key(Vec::len);
        systems.drain(..systems.len().saturating_sub(MOST_SYSTEMS));
    }
    let bits = cases.field.bits();
    rig.confirm(systems.into_iter().rev().filter_map(solve).map(|ones| {
        let mut case = cases.zero();
        ones.into_iter().for_each(|bit| case.message[bit / bits] |= 1 << (bit % bits));
        vec![case, cases.zero()]
    }))
}

/// The forms that must all be 0 for a tree of ANDs and ORs to give `wanted`, if that leaves no choice.
fn equations(netlist: &Netlist, machine: &Symbolic<'_>, root: Wire, wanted: bool) -> Option<Vec<Affine>> {
    let (mut stack, mut equations) = (vec![(root, wanted)], Vec::new());
    for _ in 0..4 * WIDEST {
        let Some((wire, wanted)) = stack.pop() else { return Some(equations) };
        match machine.value(wire).clone().inverted_if(wanted) {
            Value::Affine(form) => equations.extend(Some(form).filter(|form| form.variables().next().is_some())),
            _ => {
                let gate = netlist.gate(wire)?;
                let level = wanted ^ gate.inverted;
                if !(gate.inputs.len() == 1 || gate.op == if level { Op::And } else { Op::Or }) {
                    return None;
                }
                stack.extend(gate.inputs.iter().map(|&input| (input, level)));
            }
        }
    }
    None
}

/// The variables that are 1 in a solution.
fn solve(equations: Vec<Affine>) -> Option<Vec<usize>> {
    let mut solved: Vec<(usize, Affine)> = Vec::new();
    let has = |form: &Affine, variable: usize| form.variables().find(|&own| own >= variable) == Some(variable);
    for equation in equations.into_iter().take(WIDEST) {
        let rest =
            solved.iter().fold(equation, |rest, (lead, row)| if has(&rest, *lead) { rest.plus(row) } else { rest });
        let Some(lead) = rest.variables().next() else { if rest.constant == 0 { continue } else { return None } };
        solved.iter_mut().filter(|(_, row)| has(row, lead)).for_each(|(_, row)| *row = row.plus(&rest));
        solved.push((lead, rest));
    }
    Some(solved.into_iter().filter(|(_, row)| row.constant != 0).map(|(lead, _)| lead).collect())
}
