//! Which of an imported design's hazards bear on one verdict.

use crate::circuit::{Gravity, Hazard};
use crate::diagnostic::Diagnostic;
use crate::netlist::{Netlist, Wire};

/// More than this would bury the verdict.
const MOST_CAVEATS: usize = 5;

/// Something to say beside a verdict.
#[derive(Clone, Debug)]
pub(crate) struct Caveat {
    pub gravity: Gravity,
    /// The sentence, with its place and its fix.
    pub report: Diagnostic,
}

/// The hazards that can reach the wires that are `read`, while the inputs that are `held` keep their values.
/// The gravest is first.
pub(crate) fn caveats(netlist: &Netlist, read: &[Wire], held: &[(Wire, bool)]) -> Vec<Caveat> {
    let hazards = &netlist.circuit().hazards;
    if hazards.is_empty() {
        return Vec::new();
    }
    let matters = fan_in(netlist, read);
    let wires = |name: &str| netlist.find(name).map_or(&[][..], |net| netlist.bits(net));
    let value = |input: &str| held.iter().find(|(wire, _)| wires(input) == [*wire]).map(|&(_, value)| value);
    let bears = |hazard: &&Hazard| {
        hazard.nets.iter().flat_map(|net| wires(net)).any(|wire| matters[wire.index()])
            && !hazard.when.is_ruled_out(value)
    };
    let caveat = |hazard: &Hazard| Caveat { gravity: hazard.gravity, report: hazard.report.clone() };
    hazards.iter().filter(bears).take(MOST_CAVEATS).map(caveat).collect()
}

/// Whether each wire can reach one of `read`, now or in a later shift.
fn fan_in(netlist: &Netlist, read: &[Wire]) -> Vec<bool> {
    let mut reaches = vec![false; netlist.wire_count()];
    let mut waiting = read.to_vec();
    while let Some(wire) = waiting.pop() {
        if !std::mem::replace(&mut reaches[wire.index()], true) {
            waiting.extend(netlist.gate(wire).into_iter().flat_map(|gate| gate.inputs));
            waiting.extend(netlist.flop(wire).map(|flop| flop.d));
        }
    }
    reaches
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::Opening;
    use crate::diagnostic::{Notes, Source};
    use crate::formats::FileFormat;

    const DESIGN: &str = "module m(input clk, on, a, b, output reg kept, late = 0, output flag, plain);
        always @* if (on) kept = a;
        always @(posedge clk) late <= kept;
        assign flag = ~a;
        assign flag = ~b;
        assign plain = a ^ b;
    endmodule";

    #[test]
    #[ignore = "needs Yosys"]
    fn a_hazard_counts_only_if_it_can_act_and_reach_what_is_read() {
        let format = FileFormat::named("Verilog").unwrap();
        let netlist = format.read(&[Source::new("m.v", DESIGN)], &Opening::default(), &mut Notes::new()).unwrap();
        let wire = |name: &str| netlist.bits(netlist.find(name).unwrap())[0];
        let found = |read: &[&str], held: &[(&str, bool)]| -> Vec<(Gravity, String)> {
            let read: Vec<Wire> = read.iter().map(|name| wire(name)).collect();
            let held: Vec<_> = held.iter().map(|&(name, value)| (wire(name), value)).collect();
            caveats(&netlist, &read, &held).iter().map(|it| (it.gravity, it.report.place().to_string())).collect()
        };
        let latch = (Gravity::Review, "m.v:2".to_string());
        assert_eq!(found(&["plain"], &[]), []);
        assert_eq!(found(&["late"], &[]), std::slice::from_ref(&latch));
        assert_eq!(found(&["late"], &[("on", false)]), std::slice::from_ref(&latch));
        assert_eq!(found(&["late"], &[("on", true)]), []);
        assert_eq!(found(&["kept", "flag"], &[]), [(Gravity::Unsafe, "m.v:5".into()), latch]);
        assert_eq!(found(&["flag"], &[("a", true), ("b", true)]), []);
        assert_eq!(netlist.circuit().uninitialised.len(), 1, "only the latch has no initial value");
    }
}
