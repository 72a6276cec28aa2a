//! Ports and registers as the columns of a table.

use std::slice::Chunks;

use foldhash::{HashMap, HashSet};

use super::{NetId, Netlist, Wire, lower, resolve};
use crate::circuit::{CELLS, Group};
use crate::diagnostic::{Diagnostic, Result, quoted};

/// A port, a bus or a register: a row of digits, lowest power first.
#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub name: String,
    /// The nets that it is made of. A delay is one net of many digits.
    pub nets: Vec<NetId>,
    /// Digit by digit, each lowest bit first.
    pub wires: Vec<Wire>,
    /// Wires to a digit.
    pub width: usize,
}

impl Signal {
    pub fn digits(&self) -> Chunks<'_, Wire> {
        self.wires.chunks(self.width)
    }

    /// How many digits it has.
    pub fn len(&self) -> usize {
        self.wires.len() / self.width
    }
}

impl Netlist {
    /// One net's value as a signal.
    pub fn signal(&self, net: NetId) -> Signal {
        let wires = self.bits(net).to_vec();
        Signal { name: self.name(net).into(), nets: vec![net], width: wires.len(), wires }
    }

    /// The flip-flops of a `Dff` or a `Delay`, first stage first; none for another net.
    pub fn stages(&self, net: NetId) -> impl ExactSizeIterator<Item = Wire> + use<> {
        let last = self.bits(net);
        let end = last[0].0 + last.len() as u32;
        (end - self.cell(net).map_or(0, lower::stages) as u32 * last.len() as u32..end).map(Wire)
    }

    pub(super) fn look_up(&self, name: &str) -> Result<NetId> {
        self.find(name).ok_or_else(|| resolve::unknown(&self.circuit, name, &self.circuit.place))
    }

    /// An error at the first mention of `name` in a section of the file.
    pub(super) fn fault(&self, section: &str, name: &str, message: String) -> Diagnostic {
        Diagnostic::error(message).at(self.circuit.place.mention(section).mention(name))
    }

    fn group<I: IntoIterator<Item = Wire>>(
        &self,
        section: &str,
        group: &Group,
        wires_of: impl Fn(NetId) -> I,
    ) -> Result<Signal> {
        let nets: Vec<NetId> = group.members.iter().map(|member| self.look_up(member)).collect::<Result<_>>()?;
        let fault = |what: &str| self.fault(section, &group.name, format!("{} {what}", quoted(&group.name)));
        let width =
            self.bits(*nets.first().ok_or_else(|| fault("has no members").help("list its nets, or remove it"))?).len();
        if nets.iter().any(|&net| self.bits(net).len() != width) {
            return Err(fault("mixes bits and symbols").help("make a group of each"));
        }
        let wires: Vec<Wire> = nets.iter().flat_map(|&net| wires_of(net)).take(CELLS.most as usize + 1).collect();
        Ok(Signal { name: group.name.clone(), nets, wires, width })
    }

    fn distinct(&self, section: &str, signals: Vec<Signal>) -> Result<Vec<Signal>> {
        let mut seen = HashSet::default();
        match signals.iter().find(|signal| !seen.insert(&signal.name)) {
            None => Ok(signals),
            Some(Signal { name, .. }) => Err(self
                .fault(section, name, format!("{} stands twice among the {section}", quoted(name)))
                .help("remove or rename one")),
        }
    }
}

/// The inputs and the outputs, with each bus in place of its members.
pub(super) fn ports(netlist: &Netlist) -> Result<(Vec<Signal>, Vec<Signal>)> {
    let circuit = netlist.circuit();
    let inputs: Vec<NetId> = netlist.nets().take(netlist.resolved.ports).collect();
    let outputs: Vec<NetId> = circuit.outputs.iter().map(|name| netlist.look_up(name)).collect::<Result<_>>()?;
    let is_output: HashSet<NetId> = outputs.iter().copied().collect();
    let (mut input_buses, mut output_buses) = (Vec::new(), Vec::new());
    for group in &circuit.buses {
        let bus = netlist.group("buses", group, |net| netlist.bits(net).iter().copied())?;
        if bus.nets.iter().all(|net| net.index() < inputs.len()) {
            input_buses.push(bus);
        } else if bus.nets.iter().all(|net| is_output.contains(net)) {
            output_buses.push(bus);
        } else {
            let message = format!("the bus {} is neither all inputs nor all outputs", quoted(&bus.name));
            return Err(netlist
                .fault("buses", &bus.name, message)
                .help("a bus groups ports; group flip-flops under `registers`"));
        }
    }
    Ok((with_buses(netlist, "inputs", &inputs, input_buses)?, with_buses(netlist, "outputs", &outputs, output_buses)?))
}

fn with_buses(netlist: &Netlist, section: &str, ports: &[NetId], buses: Vec<Signal>) -> Result<Vec<Signal>> {
    let mut bus_of = HashMap::default();
    for (i, bus) in buses.iter().enumerate() {
        if let Some(&net) = bus.nets.iter().find(|&&net| bus_of.insert(net, i).is_some()) {
            let message = format!("{} stands twice among the buses", quoted(netlist.name(net)));
            return Err(netlist.fault("buses", &bus.name, message).help("a port is one bit of one bus"));
        }
    }
    let mut buses: Vec<_> = buses.into_iter().map(Some).collect();
    let signals =
        ports.iter().filter_map(|net| bus_of.get(net).map_or_else(|| Some(netlist.signal(*net)), |&i| buses[i].take()));
    netlist.distinct(section, signals.collect())
}

pub(super) fn registers(netlist: &Netlist) -> Result<Vec<Signal>> {
    let declared = &netlist.circuit().registers;
    if declared.is_empty() {
        let storage = netlist.nets().filter(|&net| netlist.stages(net).len() > 0);
        return Ok(storage.map(|net| Signal { wires: netlist.stages(net).collect(), ..netlist.signal(net) }).collect());
    }
    let (mut registers, mut shown) = (Vec::new(), 0);
    for group in declared {
        let register = netlist.group("registers", group, |net| netlist.stages(net))?;
        if let Some(&gate) = register.nets.iter().find(|&&net| netlist.stages(net).len() == 0) {
            let message = format!(
                "the register {} lists {}, which is not a flip-flop",
                quoted(&group.name),
                quoted(netlist.name(gate))
            );
            return Err(netlist
                .fault("registers", netlist.name(gate), message)
                .help("list only Dff and Delay nets; `--show` tabulates any other"));
        }
        shown += register.wires.len();
        CELLS.check(shown).map_err(|error| error.at(netlist.circuit().place.mention("registers")))?;
        registers.push(register);
    }
    netlist.distinct("registers", registers)
}
