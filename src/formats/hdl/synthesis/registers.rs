//! Decides which nets matter, and which of its names each flip-flop goes by.

use foldhash::HashMap;

use super::module::{Bit, Direction, Driver, Kind, Module};
use crate::circuit::Cell;

/// Whether each net matters: it reaches an output, a register, or a one-bit wire of the top module.
///
/// Loop counters and temporaries make flip-flops and latches too, which nothing reads.
pub(super) fn live(module: &Module) -> Vec<bool> {
    let is_flop = |net: &usize| module.drivers(*net).any(|driver| matches!(driver.kind, Kind::Flop { .. }));
    let is_gate = |net: &usize| {
        module.drivers(*net).any(|driver| matches!(driver.kind, Kind::Gate(_)) && driver.open_while.is_none())
    };
    let mut stack = Vec::new();
    for vector in &module.vectors {
        let nets = vector.bits.iter().filter_map(|bit| bit.net());
        if vector.port.is_some() {
            stack.extend(nets);
        } else if vector.is_register {
            stack.extend(nets.filter(is_flop));
        } else if vector.depth == 0 && vector.bits.len() == 1 && !vector.name.contains(['[', '.']) {
            stack.extend(nets.filter(is_gate));
        }
    }
    let (mut live, mut shown) = (vec![false; module.nets.len()], vec![false; module.vectors.len()]);
    while let Some(net) = stack.pop() {
        if std::mem::replace(&mut live[net], true) {
            continue;
        }
        stack.extend(module.drivers(net).flat_map(Driver::inputs).filter_map(Bit::net));
        // A register is shown whole.
        if let Some((vector, _)) = module.nets[net].name.filter(|name| is_flop(&net) && !shown[name.0]) {
            shown[vector] = true;
            stack.extend(module.vectors[vector].bits.iter().filter_map(|bit| bit.net()).filter(is_flop));
        }
    }
    live
}

/// For each net of `order`, the net that it is a plain copy of, or else itself.
pub(super) fn origins(module: &Module, order: &[usize]) -> Vec<usize> {
    let mut origins: Vec<usize> = (0..module.nets.len()).collect();
    for &net in order {
        if let [driver] = module.nets[net].drivers[..]
            && let Kind::Gate(Cell::Buf(Bit::Net(from))) = module.drivers[driver].kind
        {
            origins[net] = origins[from];
        }
    }
    origins
}

/// The vector and the position that name each stored net.
///
/// That is the variable that was assigned, unless a module further out has a name for all of it: a flip-flop
/// module's `q` goes by the wire that it drives.
pub(super) fn names(module: &Module, order: &[usize], origins: &[usize]) -> HashMap<usize, (usize, usize)> {
    let is_stored = |net: usize| module.drivers(net).any(|driver| !matches!(driver.kind, Kind::Gate(_)));
    let mut aliases: HashMap<usize, Vec<(usize, usize)>> = HashMap::default();
    for &net in order.iter().filter(|&&net| is_stored(origins[net]) && module.nets[origins[net]].drivers.len() == 1) {
        aliases.entry(origins[net]).or_default().extend(module.nets[net].name);
    }
    let mut homes: HashMap<usize, Vec<usize>> = HashMap::default();
    for (&net, names) in &aliases {
        if let Some(&(home, _)) = names.first() {
            homes.entry(home).or_default().push(net);
        }
    }
    let mut chosen = HashMap::default();
    for (home, nets) in homes {
        let position = |net: usize, vector: usize| aliases[&net].iter().find(|name| name.0 == vector).copied();
        let is_outer = |&vector: &usize| {
            module.vectors[vector].depth < module.vectors[home].depth
                && nets.iter().all(|&net| position(net, vector).is_some())
        };
        let rank = |&vector: &usize| {
            let outer = &module.vectors[vector];
            (
                outer.depth,
                outer.direction() == Some(Direction::Out) && outer.bits.len() == 1,
                std::cmp::Reverse(outer.bits.len()),
            )
        };
        let vector = aliases[&nets[0]].iter().map(|name| name.0).filter(is_outer).min_by_key(rank).unwrap_or(home);
        chosen.extend(nets.iter().filter_map(|&net| Some((net, position(net, vector)?))));
    }
    chosen
}
