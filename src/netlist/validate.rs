//! What makes a circuit meaningless: loops without a flip-flop, and symbols where bits belong.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::NetId;
use super::resolve::{Resolved, name, place};
use crate::algebra::TopologicalOrder;
use crate::circuit::{Cell, Circuit};
use crate::diagnostic::{Diagnostic, Result, count, listed, quoted};

/// The nets with an edge from each input that `follows` gives to its reader.
fn graph<'a, I>(resolved: &'a Resolved, follows: impl Fn(&'a Cell<NetId>) -> I) -> DiGraph<(), ()>
where
    I: Iterator<Item = &'a NetId>,
{
    let mut graph = DiGraph::with_capacity(resolved.len(), resolved.len());
    for _ in 0..resolved.len() {
        graph.add_node(());
    }
    for (net, cell) in resolved.cells() {
        graph.extend_with_edges(follows(cell).map(|input| (input.0, net.0)));
    }
    graph
}

fn net_of(node: NodeIndex) -> NetId {
    NetId(node.index() as u32)
}

fn depends_on(cell: &Cell<NetId>) -> impl Iterator<Item = &NetId> {
    cell.inputs().filter(|_| !cell.is_storage())
}

/// `None` if there is a loop. Nets that are declared in a good order keep it, and are read from memory in one pass.
fn sorted(resolved: &Resolved) -> Option<Vec<NetId>> {
    let reads = |net: usize| resolved.cell(NetId(net as u32)).into_iter().flat_map(depends_on).map(|net| net.index());
    let mut order = TopologicalOrder::new(resolved.len());
    for net in 0..resolved.len() {
        order.add(net, reads)?;
    }
    Some(order.nodes.into_iter().map(|net| NetId(net as u32)).collect())
}

/// Every net, each after those that it depends on within one shift.
pub(super) fn evaluation_order(circuit: &Circuit, resolved: &Resolved) -> Result<Vec<NetId>> {
    if let Some(order) = sorted(resolved) {
        return Ok(order);
    }
    let graph = graph(resolved, depends_on);
    let looped =
        kosaraju_scc(&graph).into_iter().filter(|nodes| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]));
    let start = looped.flatten().min().unwrap_or_default();
    Err(loop_error(circuit, &shortest_loop(&graph, start)))
}

/// The loop through `start`, in the direction that values flow.
fn shortest_loop(graph: &DiGraph<(), ()>, start: NodeIndex) -> Vec<NetId> {
    let mut came_from = vec![None; graph.node_count()];
    let mut queue = VecDeque::from([start]);
    while let (None, Some(node)) = (came_from[start.index()], queue.pop_front()) {
        for next in graph.neighbors(node) {
            if came_from[next.index()].is_none() {
                came_from[next.index()] = Some(node);
                queue.push_back(next);
            }
        }
    }
    let back = std::iter::successors(came_from[start.index()], |node| came_from[node.index()]);
    let mut path: Vec<NetId> = back.take_while(|&node| node != start).chain([start]).map(net_of).collect();
    path.reverse();
    path
}

fn loop_error(circuit: &Circuit, path: &[NetId]) -> Diagnostic {
    const QUOTED_STEPS: usize = 20;
    let names: Vec<&str> = path.iter().chain(&path[..1]).map(|&net| name(circuit, net)).collect();
    let error = Diagnostic::error(format!("a combinational loop has no flip-flop in it: {}", names.join(" -> ")))
        .at(place(circuit, path[0]))
        .help("put a flip-flop in the loop; a latch built from gates has no place in a one-clock model");
    path.windows(2).take(QUOTED_STEPS).fold(error, |error, step| {
        error.also(
            place(circuit, step[1]),
            format!("{} reads {}", quoted(name(circuit, step[1])), quoted(name(circuit, step[0]))),
        )
    })
}

/// The inputs whose value a cell passes on, so that it carries a symbol if they do.
fn passed(cell: &Cell<NetId>) -> impl Iterator<Item = &NetId> {
    let (a, b) = match cell {
        Cell::Buf(a) | Cell::Dff { d: a, .. } | Cell::Delay { d: a, .. } | Cell::Gate { pass: a, .. } => {
            (Some(a), None)
        }
        Cell::Mux { on, off, .. } => (Some(on), Some(off)),
        _ => (None, None),
    };
    a.into_iter().chain(b)
}

/// The inputs that must be single bits.
fn conditions(cell: &Cell<NetId>) -> Vec<NetId> {
    match cell {
        Cell::Logic(_, inputs) => inputs.clone(),
        Cell::Not(a) | Cell::Mux { select: a, .. } | Cell::Gate { when: a, .. } => vec![*a],
        Cell::Dff { enable, clear, .. } => enable.iter().chain(clear).copied().collect(),
        _ => Vec::new(),
    }
}

/// How many wires each net takes. A bit may stand for the symbol 0 or 1, but no symbol for a bit.
pub(super) fn widths(circuit: &Circuit, resolved: &Resolved) -> Result<Vec<u8>> {
    let field = &circuit.field;
    let mut symbols: Vec<NetId> = (0..circuit.inputs.len() as u32).map(NetId).collect();
    for (net, cell) in resolved.cells() {
        let refuse = |what: String, fix: String| {
            Err(Diagnostic::error(format!("{} {what}", quoted(name(circuit, net)))).at(place(circuit, net)).help(fix))
        };
        match *cell {
            Cell::Const(value) | Cell::Dff { init: value, .. } | Cell::Scale { by: value, .. }
                if value >= field.order() =>
            {
                return refuse(
                    format!("uses {value}, which is not a symbol of {field}"),
                    format!("use a value from 0 to {}", field.order() - 1),
                );
            }
            Cell::Delay { stages: 0, .. } => {
                return refuse("is a delay of no stages".into(), "give it at least one stage, or use Buf".into());
            }
            Cell::Logic(_, ref inputs) | Cell::Add(ref inputs) if inputs.is_empty() => {
                return refuse("is a gate with no inputs".into(), "name its inputs, or use Const".into());
            }
            Cell::Add(_)
            | Cell::Neg(_)
            | Cell::Scale { .. }
            | Cell::Mul(..)
            | Cell::Const(2..)
            | Cell::Dff { init: 2.., .. } => symbols.push(net),
            _ => {}
        }
    }
    let mut widths = vec![1; resolved.len()];
    if field.is_binary() {
        return Ok(widths);
    }
    let flow = graph(resolved, passed);
    while let Some(net) = symbols.pop() {
        if std::mem::replace(&mut widths[net.index()], field.bits() as u8) == 1 {
            symbols.extend(flow.neighbors(net.0.into()).map(net_of));
        }
    }
    for (net, cell) in resolved.cells() {
        if let Some(&symbol) = conditions(cell).iter().find(|input| widths[input.index()] > 1) {
            let (reader, symbol) = (quoted(name(circuit, net)), quoted(name(circuit, symbol)));
            return Err(Diagnostic::error(format!("{reader} needs a bit, but {symbol} carries a symbol of {field}"))
                .at(place(circuit, net))
                .help("use Add and Gate for symbols, IsZero to test one, and `controls` for inputs that are bits"));
        }
    }
    Ok(widths)
}

/// One warning for all the nets that no cell reads and no output or register shows.
pub(super) fn unused(circuit: &Circuit, resolved: &Resolved) -> Option<Diagnostic> {
    let mut used = vec![false; resolved.len()];
    let shown = circuit.outputs.iter().chain(circuit.registers.iter().flat_map(|register| &register.members));
    for net in resolved
        .cells()
        .flat_map(|(_, cell)| cell.inputs().copied())
        .chain(shown.filter_map(|name| resolved.names.find(name)))
    {
        used[net.index()] = true;
    }
    let unused: Vec<NetId> = (0..).map(NetId).zip(used).filter_map(|(net, used)| (!used).then_some(net)).collect();
    let names = listed(unused.iter().map(|&net| quoted(name(circuit, net))));
    let warning = Diagnostic::warning(format!("{}: nothing reads {names}", count(unused.len(), "unused net")));
    Some(warning.at(place(circuit, *unused.first()?)).help("connect it, make it an output, or remove it"))
}
