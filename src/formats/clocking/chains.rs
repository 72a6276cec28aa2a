//! Groups loose flip-flops into registers: by their names where they are numbered, and else by who feeds whom.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::graph::{Graph, Id};
use super::{Design, Flop};
use crate::circuit::Cell;
use crate::formats::bits::indexed;

/// How many nets in front of a flip-flop are searched for the stage before it.
const REACH: usize = 48;

/// Adds a register for every flip-flop that is in none, and names the flip-flops that had no name.
pub(super) fn group(design: &mut Design) {
    let grouped: HashSet<Id> = design.registers.iter().flat_map(|register| register.1.iter().copied()).collect();
    let loose: Vec<&Flop<Id>> = design.flops.iter().filter(|flop| !grouped.contains(&flop.q)).collect();
    let mut registers = numbered(&design.graph, loose.iter().map(|flop| flop.q));
    let grouped: HashSet<Id> = registers.iter().flat_map(|register| register.1.iter().copied()).collect();
    let loose: Vec<&Flop<Id>> = loose.into_iter().filter(|flop| !grouped.contains(&flop.q)).collect();
    let mut made: HashMap<&str, usize> = HashMap::default();
    let is_unnamed = |graph: &Graph, q: &Id| graph[*q].name.is_empty();
    // Nothing links latches, so those with no name share a register.
    let (latches, loose): (Vec<_>, Vec<_>) =
        loose.into_iter().partition(|flop| flop.clock == Id::ZERO && is_unnamed(&design.graph, &flop.q));
    let latches = Some(latches.iter().map(|flop| flop.q).collect::<Vec<_>>()).filter(|all| !all.is_empty());
    for chain in chains(design, &loose).into_iter().chain(latches) {
        let Some(&kind) = chain.iter().find(|q| is_unnamed(&design.graph, q)).and_then(|q| design.stems.get(q)) else {
            registers.push((joined(&design.graph, &chain), chain));
            continue;
        };
        let number = made.entry(kind).or_default();
        *number += 1;
        let name = format!("{kind}{number}");
        for (i, &q) in chain.iter().enumerate() {
            if is_unnamed(&design.graph, &q) {
                design.graph[q].name = indexed(&name, i, chain.len());
            }
        }
        registers.push((name, chain));
    }
    design.registers.extend(registers);
    design.registers.sort_by_key(|register| register.1.first().is_some_and(|q| design.ancillary.contains(q)));
}

/// `b0`, `b1`, `b2` as the register `b`, and `stage1.q`, `stage2.q` as `stage.q`.
fn numbered(graph: &Graph, flops: impl Iterator<Item = Id>) -> Vec<(String, Vec<Id>)> {
    let (mut stems, mut stages) = (Vec::new(), HashMap::<String, Vec<(u32, Id)>>::default());
    for q in flops {
        let name = &graph[q].name;
        let up_to_number = name.trim_end_matches(|c: char| !c.is_ascii_digit());
        let before = up_to_number.trim_end_matches(|c: char| c.is_ascii_digit());
        let Ok(index) = up_to_number[before.len()..].parse() else { continue };
        let after = name[up_to_number.len()..].trim_start_matches([']', ')', '}']);
        let stem = format!("{}{after}", before.trim_end_matches(['[', '(', '{', '_', ' ']));
        let found = stages.entry(stem.clone()).or_default();
        if found.is_empty() && !stem.is_empty() {
            stems.push(stem);
        }
        found.push((index, q));
    }
    let register = |stem: String| {
        let mut found = stages.remove(&stem)?;
        found.sort();
        let in_a_row = found.len() > 1 && found.windows(2).all(|pair| pair[1].0 - pair[0].0 == 1);
        in_a_row.then(|| (stem, found.into_iter().map(|stage| stage.1).collect()))
    };
    stems.into_iter().filter_map(register).collect()
}

fn joined(graph: &Graph, chain: &[Id]) -> String {
    let name = |q: &Id| graph[*q].name.as_str();
    let is_long = chain.len() > 4 || chain.iter().map(|q| name(q).len()).sum::<usize>() > 24;
    match chain {
        [first, _, .., last] if is_long => format!("{}_to_{}", name(first), name(last)),
        _ => chain.iter().map(name).collect::<Vec<_>>().join("_"),
    }
}

/// Links each flip-flop to the nearest one that feeds it. A ring is cut where it jumps farthest along `flops`,
/// which is where the feedback returns.
fn chains(design: &Design, flops: &[&Flop<Id>]) -> Vec<Vec<Id>> {
    let index: HashMap<Id, usize> = flops.iter().enumerate().map(|(i, flop)| (flop.q, i)).collect();
    let alike = |a: usize, b: usize| {
        let kind = |i: usize| (design.stems.get(&flops[i].q), flops[i].clock == Id::ZERO);
        a != b && kind(a) == kind(b)
    };
    let mut links = Vec::new();
    for (to, flop) in flops.iter().enumerate() {
        let feeders =
            feeders(&design.graph, flop.d).into_iter().filter_map(|(q, gates)| Some((*index.get(&q)?, gates)));
        links.extend(
            feeders.filter(|&(from, _)| alike(from, to)).map(|(from, gates)| (gates, from.abs_diff(to), from, to)),
        );
    }
    links.sort();
    let (mut before, mut after) = (vec![None; flops.len()], vec![None; flops.len()]);
    // A register that shifts both ways would fall into pairs, so a link that only turns back waits for the others.
    for may_turn_back in [false, true] {
        for &(_, _, from, to) in &links {
            if after[from].is_none() && before[to].is_none() && (may_turn_back || after[to] != Some(from)) {
                (after[from], before[to]) = (Some(to), Some(from));
            }
        }
    }
    let (mut chains, mut taken) = (Vec::new(), vec![false; flops.len()]);
    for start in 0..flops.len() {
        if taken[start] {
            continue;
        }
        let back = std::iter::successors(Some(start), |&i| before[i].filter(|&from| from != start));
        let jump = |&i: &usize| before[i].map_or((usize::MAX, true), |from: usize| (from.abs_diff(i), from > i));
        let head = back.max_by_key(jump).unwrap_or(start);
        let chain: Vec<usize> = std::iter::successors(Some(head), |&i| after[i].filter(|&to| to != head)).collect();
        chain.iter().for_each(|&i| taken[i] = true);
        chains.push(chain.into_iter().map(|i| flops[i].q).collect());
    }
    chains
}

/// The flip-flops and inputs whose data reaches `d`, each with the number of gates on the way.
fn feeders(graph: &Graph, d: Id) -> Vec<(Id, usize)> {
    let (mut found, mut seen, mut queue) = (Vec::new(), vec![d], VecDeque::from([(d, 0)]));
    while let Some((net, gates)) = queue.pop_front() {
        let Some(cell) = graph.gate(net) else {
            found.push((net, gates));
            continue;
        };
        let selects = usize::from(matches!(cell, Cell::Mux { .. }));
        for &input in cell.inputs().skip(selects).take(REACH) {
            if seen.len() < REACH && !seen.contains(&input) {
                seen.push(input);
                queue.push_back((input, gates + usize::from(!matches!(cell, Cell::Buf(_) | Cell::Not(_)))));
            }
        }
    }
    found
}
