//! The circuits that a student who misunderstands the problem works through in place of the right one.

use super::Question;
use crate::algebra::Poly;
use crate::check::MistakeId;
use crate::circuit::{Cell, Circuit, Logic, Net};
use crate::code::Code;
use crate::diagnostic::{Notes, Result};
use crate::kinds::{Kind, Plan};
use crate::netlist::Netlist;
use crate::simulation::Simulation;

/// What every dividing register calls the net that feeds its taps.
const FEEDBACK: &str = "feedback";

const MOST_TAPS: usize = 32;

/// The same word and shifts, on a circuit with one fault.
pub(super) struct Faulty {
    pub id: MistakeId,
    /// It completes "The table is worked for a circuit in which …".
    pub fault: String,
    pub question: Question,
}

/// The likeliest first.
pub(super) fn all(question: &Question) -> Vec<Faulty> {
    let right = &question.simulation;
    let generated = |plan: Option<Plan>| Simulation::generated(plan?, right.notation.clone(), &mut Notes::new()).ok();
    let edited = |circuit: Option<Circuit>| {
        Some(Simulation { netlist: Netlist::new(circuit?, &mut Notes::new()).ok()?, ..right.clone() })
    };
    let mut found = Vec::new();
    let mut add = |id, fault: &str, simulation: Option<Simulation>| {
        let asked = simulation.and_then(|simulation| same_word(question, simulation).ok());
        found.extend(asked.map(|question| Faulty { id, fault: fault.into(), question }));
    };
    add(MistakeId::TapsMirrored, "the taps are mirrored", generated(right.plan.as_ref().and_then(mirrored)));
    if right.trellis().is_some() {
        return found;
    }
    add(MistakeId::FeedbackNotCut, "the feedback is never cut", edited(uncut(&right.netlist)));
    let (id, fault, moved) = match moved_to_left(&right.netlist) {
        Some(circuit) => (MistakeId::InputAtLeftEnd, "the input enters at the left end", Some(circuit)),
        None => (MistakeId::InputAtRightEnd, "the input enters at the right end", moved_to_right(&right.netlist)),
    };
    add(id, fault, edited(moved));
    add(id, fault, generated(right.plan.as_ref().and_then(twin)));
    for (fault, circuit) in without_a_tap(right) {
        add(MistakeId::MissingTap, &fault, edited(Some(circuit)));
    }
    found
}

fn same_word(question: &Question, mut simulation: Simulation) -> Result<Question> {
    let shifts = Some(question.shifts() as u64);
    simulation.frames = vec![simulation.frame(question.frame().word().to_vec(), shifts)?];
    let mut faulty = Question::new(simulation, shifts)?;
    faulty.is_whole = question.is_whole;
    Ok(faulty)
}

fn mirrored(plan: &Plan) -> Option<Plan> {
    let mirror = |g: &mut Poly| (g.coefficient(0) != 0).then(|| *g = g.reciprocal().monic());
    let mut plan = plan.clone();
    match &mut plan {
        Plan::Lfsr { g, .. } => mirror(g)?,
        Plan::Crc { crc, .. } => mirror(&mut crc.g)?,
        Plan::Coder { code: Code::Cyclic(code), .. } => mirror(&mut code.g)?,
        Plan::Coder { code: Code::Convolutional(code), .. } => {
            let unused = u32::BITS as usize - (code.memory + 1);
            code.taps.iter_mut().for_each(|taps| *taps = taps.reverse_bits() >> unused);
        }
        Plan::Coder { .. } | Plan::Filter { .. } => return None,
    }
    Some(plan)
}

/// The kind that is fed from the other end, and has a detector to match.
fn twin(plan: &Plan) -> Option<Plan> {
    let Plan::Coder { kind, code, t } = plan.clone() else { return None };
    let name = kind.to_string();
    let other = name.strip_suffix("-right").map_or(format!("{name}-right"), String::from);
    Some(Plan::Coder { kind: other.parse::<Kind>().ok()?, code, t })
}

fn cell<'a>(circuit: &'a mut Circuit, name: &str) -> Option<&'a mut Cell> {
    circuit.nets.iter_mut().find(|net| net.name == name).map(|net| &mut net.cell)
}

fn terms(cell: &mut Cell) -> Option<&mut Vec<String>> {
    if let Cell::Logic(Logic::Xor, terms) | Cell::Add(terms) = cell { Some(terms) } else { None }
}

/// What a gate passes, if the cell is one.
fn passed(cell: &Cell) -> Option<String> {
    match cell {
        Cell::Logic(Logic::And, inputs) if inputs.len() == 2 => Some(inputs[0].clone()),
        Cell::Gate { pass, .. } => Some(pass.clone()),
        _ => None,
    }
}

/// Puts an adder of `more` behind the cell that drives a net.
fn add_to(circuit: &mut Circuit, name: &str, mut more: Vec<String>) -> Option<()> {
    let before = format!("{name}_before_input");
    more.push(before.clone());
    let adder = if circuit.field.is_binary() { Cell::Logic(Logic::Xor, more) } else { Cell::Add(more) };
    let old = std::mem::replace(cell(circuit, name)?, adder);
    circuit.nets.push(Net { name: before, cell: old, place: circuit.place.clone(), comment: None });
    Some(())
}

fn stages(netlist: &Netlist) -> Vec<&str> {
    netlist.registers[0].nets.iter().map(|&net| netlist.name(net)).collect()
}

fn uncut(netlist: &Netlist) -> Option<Circuit> {
    let mut circuit = netlist.circuit().clone();
    let feedback = cell(&mut circuit, FEEDBACK)?;
    *feedback = Cell::Buf(passed(feedback)?);
    Some(circuit)
}

/// The adder at the right end has the last stage as its last term, and the inputs before it.
fn moved_to_left(netlist: &Netlist) -> Option<Circuit> {
    let mut circuit = netlist.circuit().clone();
    let adder = passed(cell(&mut circuit, FEEDBACK)?).unwrap_or(FEEDBACK.into());
    let at_right = terms(cell(&mut circuit, &adder)?)?;
    let inputs: Vec<String> = at_right.drain(..at_right.len().checked_sub(1)?).collect();
    let stages = stages(netlist);
    if inputs.iter().any(|input| stages.contains(&&**input)) {
        return None;
    }
    let entry = "entry_at_left".to_string();
    let Cell::Dff { d, .. } = cell(&mut circuit, stages[0])? else { return None };
    let old = Cell::Buf(std::mem::replace(d, entry.clone()));
    circuit.nets.push(Net { name: entry.clone(), cell: old, place: circuit.place.clone(), comment: None });
    add_to(&mut circuit, &entry, inputs).map(|()| circuit)
}

/// The adder at the left end has the inputs first, and the feedback as its last term.
fn moved_to_right(netlist: &Netlist) -> Option<Circuit> {
    let mut circuit = netlist.circuit().clone();
    let stages = stages(netlist);
    let Cell::Dff { d: adder, .. } = cell(&mut circuit, stages[0])?.clone() else { return None };
    let last = stages[stages.len() - 1];
    // A register that is never cleared feeds its taps straight from the last stage.
    let source = if netlist.find(FEEDBACK).is_some() { FEEDBACK } else { last };
    let at_left = terms(cell(&mut circuit, &adder)?).filter(|terms| terms.last().is_some_and(|term| term == source))?;
    let inputs: Vec<String> = at_left.drain(..at_left.len() - 1).collect();
    let fed = "entry_at_right".to_string();
    for term in circuit.nets.iter_mut().filter_map(|net| terms(&mut net.cell)).flatten().filter(|term| *term == source)
    {
        term.clone_from(&fed);
    }
    for stage in stages {
        // The taps now carry a digit in the first shift, which clearing would hide.
        if let Cell::Dff { clear, .. } = cell(&mut circuit, stage)? {
            *clear = None;
        }
    }
    let old = Cell::Buf(source.into());
    circuit.nets.push(Net { name: fed.clone(), cell: old, place: circuit.place.clone(), comment: None });
    add_to(&mut circuit, &fed, inputs).map(|()| circuit)
}

/// A tap takes the feedback into the register or, where there is none of that kind, a stage into a sum.
fn without_a_tap(right: &Simulation) -> Vec<(String, Circuit)> {
    let netlist = &right.netlist;
    let stages = stages(netlist);
    let source = |term: &String| match netlist.find(term).and_then(|net| netlist.definition(net)).map(|net| &net.cell) {
        Some(Cell::Scale { of, .. } | Cell::Neg(of)) => of.clone(),
        _ => term.clone(),
    };
    let stage_fed_by = |adder: &str| {
        let is_fed =
            |net: &&Net| matches!(&net.cell, Cell::Dff { d, .. } if d == adder) && stages.contains(&&*net.name);
        netlist.circuit().nets.iter().find(is_fed).map(|net| &net.name)
    };
    let mut into_stages = Vec::new();
    let mut from_stages = Vec::new();
    for (i, net) in netlist.circuit().nets.iter().enumerate() {
        let (Cell::Logic(Logic::Xor, terms) | Cell::Add(terms)) = &net.cell else { continue };
        for (j, source) in terms.iter().map(source).enumerate() {
            let is_tapping = source == FEEDBACK || net.name != FEEDBACK && source == stages[stages.len() - 1];
            if let Some(stage) = stage_fed_by(&net.name).filter(|_| is_tapping) {
                into_stages.push((format!("the tap into {stage} is missing"), i, j));
            } else if stages.contains(&&*source) && right.plan.is_some() {
                from_stages.push((format!("the tap from {source} is missing"), i, j));
            }
        }
    }
    let taps = if into_stages.is_empty() { from_stages } else { into_stages };
    let without = |(fault, net, term): (String, usize, usize)| {
        let mut circuit = netlist.circuit().clone();
        terms(&mut circuit.nets[net].cell)?.remove(term);
        Some((fault, circuit))
    };
    taps.into_iter().take(MOST_TAPS).filter_map(without).collect()
}
