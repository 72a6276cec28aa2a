//! Which of an imported design's hazards bear on one verdict.

use super::finding::Caveat;
use super::interface::{Interface, Signal};
use crate::circuit::{Gravity, Hazard};
use crate::netlist::{Netlist, Wire};

/// More than this would bury the verdict.
const MOST_HAZARDS: usize = 5;

/// The hazards that can reach what an interface reads, while the inputs that it holds keep their values. The gravest
/// is first.
pub(super) fn under<'a>(netlist: &'a Netlist, interface: &Interface) -> Vec<&'a Hazard> {
    let flags = interface.flags.iter().map(|flag| flag.wire);
    let read: Vec<Wire> = interface.read.sampled.iter().copied().chain(flags).collect();
    let held =
        |wire: Wire| Some(interface.drives[wire.index()]).filter(|it| it.signal == Signal::Zero).map(|it| it.inverted);
    bearing(netlist, &read, held)
}

fn bearing<'a>(netlist: &'a Netlist, read: &[Wire], held: impl Fn(Wire) -> Option<bool>) -> Vec<&'a Hazard> {
    let hazards = &netlist.circuit().hazards;
    if hazards.is_empty() {
        return Vec::new();
    }
    // The netlist is asked, and not the graph, which has folded away any constant that was made up.
    let is_live = fan_in(netlist, read);
    let wires = |name: &str| netlist.find(name).map_or(&[][..], |net| netlist.bits(net));
    let matters = |wire: &Wire| is_live[wire.index()];
    let level = |input: &str| wires(input).first().and_then(|&wire| held(wire));
    let bears = |hazard: &&Hazard| {
        hazard.nets.iter().flat_map(|net| wires(net)).any(matters) && !hazard.when.is_ruled_out(level)
    };
    hazards.iter().filter(bears).take(MOST_HAZARDS).collect()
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

pub(super) fn caveat(hazard: &Hazard) -> Caveat {
    let text = format!("At {}: {}.", hazard.report.place(), hazard.report.message());
    Caveat { text, is_doubt: hazard.gravity >= Gravity::Review }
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
        let opening = Opening::default().on(&crate::host::Host::default());
        let netlist = format.read(&[Source::new("m.v", DESIGN)], &opening, &mut Notes::new()).unwrap();
        let wire = |name: &str| netlist.bits(netlist.find(name).unwrap())[0];
        let found = |read: &[&str], held: &[(&str, bool)]| -> Vec<(Gravity, String)> {
            let read: Vec<Wire> = read.iter().map(|name| wire(name)).collect();
            let held = |input: Wire| held.iter().find(|(name, _)| wire(name) == input).map(|&(_, value)| value);
            bearing(&netlist, &read, held).iter().map(|it| (it.gravity, it.report.place().to_string())).collect()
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
