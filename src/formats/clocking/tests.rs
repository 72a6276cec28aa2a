use super::*;
use crate::circuit::{Builder, Cell, Logic};
use crate::netlist::Netlist;
use crate::sim::Engine;

/// Gates are `name = kind input…`; flip-flops are `q = dff d clock` or `fall`, with `clear` and `set` nets after.
fn model(inputs: &str, outputs: &str, lines: &str) -> Result<(Netlist, Notes)> {
    let (mut builder, mut flops, mut notes) = (Builder::default(), Vec::new(), Notes::new());
    for input in inputs.split(' ') {
        builder.input(input);
    }
    builder.net("0", Cell::Const(0));
    builder.net("1", Cell::Const(1));
    for line in lines.split(';') {
        let words: Vec<String> = line.split_whitespace().map(Into::into).collect();
        let (name, pins) = (words[0].clone(), &words[3..]);
        let cell = match words[2].as_str() {
            "not" => Cell::Not(pins[0].clone()),
            "and" => Cell::Logic(Logic::And, pins.into()),
            "or" => Cell::Logic(Logic::Or, pins.into()),
            "xor" => Cell::Logic(Logic::Xor, pins.into()),
            kind => {
                let forces =
                    pins[2..].iter().zip(["0", "1"]).map(|(when, to)| Force { when: when.clone(), to: to.into() });
                let edge = if kind == "fall" { Edge::Falling } else { Edge::Rising };
                let plain = Flop::new(name, pins[0].clone(), pins[1].clone(), Place::Nowhere);
                flops.push(Flop { edge, forces: forces.collect(), ..plain });
                continue;
            }
        };
        builder.net(name, cell);
    }
    builder.circuit.outputs = outputs.split(' ').map(Into::into).collect();
    let circuit = one_clock(builder.circuit, flops, &mut notes)?;
    Ok((Netlist::new(circuit, &mut Notes::new())?, notes))
}

/// The outputs of each shift, given the inputs of each.
fn run(inputs: &str, outputs: &str, lines: &str, rows: &str) -> String {
    let (netlist, _) = model(inputs, outputs, lines).unwrap();
    let mut engine = Engine::new(&netlist);
    let row = |row: &str| {
        let settled = engine.shift(&row.chars().filter(|&c| c != '-').map(|c| c == '1').collect::<Vec<_>>());
        netlist.outputs.iter().map(|output| settled.during(output)[0].to_string()).collect::<String>()
    };
    rows.split(' ').map(row).collect::<Vec<_>>().join(" ")
}

#[test]
fn either_edge_and_an_inverted_clock_give_one_shift() {
    for lines in ["a = dff d k; q = dff a k", "a = fall d k; q = fall a k", "n = not k; a = fall d k; q = dff a n"] {
        assert_eq!(run("k d", "q", lines, "1 0 1 1 0"), "0 0 1 0 1");
    }
}

#[test]
fn a_gated_clock_is_an_enable() {
    for lines in ["g = and e clk; q = dff d g", "n = not e; g = or n clk; q = dff d g"] {
        assert_eq!(run("e clk d", "q", lines, "01 11 00 10 00"), "0 0 1 1 0");
    }
}

#[test]
fn clear_and_set_act_at_once_and_clear_wins() {
    assert_eq!(run("k d c s", "q", "q = dff d k c s", "100 000 001 000 100 110 000 011"), "0 1 1 1 0 0 0 0");
}

#[test]
fn a_counter_that_clears_itself_loses_no_shift() {
    let lines = "n = not a; x = xor a b; c = and a b; a = dff n k c; b = dff x k c";
    assert_eq!(run("k", "b a", lines, "- - - - - - -"), "00 01 10 00 01 10 00");
}

#[test]
fn a_flip_flop_may_stop_the_clock_but_not_start_it() {
    assert_eq!(run("k d", "q", "stop = dff 1 k; go = not stop; g = and k go; q = dff d g", "1 0 0"), "0 1 1");
    let error = model("k d", "q", "go = dff 1 k; g = and k go; q = dff d g").unwrap_err();
    assert!(error.message().contains("another edge"), "{error}");
}

#[test]
fn what_one_clock_cannot_represent_is_refused() {
    for (lines, cause) in [
        ("a = dff d clk; q = dff d a", "ripple clock"),
        ("a = dff d clk; q = dff a e", "several clocks"),
        ("a = dff d clk; q = fall a clk", "both edges"),
        ("x = and clk d; q = dff x clk", "used as data"),
        ("a = dff d clk; q = and a clk", "used as data"),
        ("x = xor clk e; q = dff d x", "either edge"),
        ("a = or d q; q = and a e", "latch built from gates"),
        ("n = not q; q = dff d clk q n", "does not settle"),
    ] {
        let error = model("clk e d", "q", lines).unwrap_err();
        assert!(error.message().contains(cause), "{lines}: {error}");
    }
}

#[test]
fn only_a_flip_flop_with_no_reset_is_warned_of() {
    let (_, notes) = model("k r d", "c", "a = dff d k; x = and a r; b = dff x k; c = dff b k r").unwrap();
    let messages: Vec<&str> = notes.iter().map(Diagnostic::message).collect();
    assert_eq!(messages, ["`a` has no initial value and no reset; here it starts at 0"]);
}

#[test]
fn loose_flip_flops_become_registers() {
    let registers = |lines| model("k m", "m", lines).unwrap().0.circuit().registers.clone();
    let ring = registers("f = xor m z; t = xor x f; x = dff f k; y = dff t k; z = dff y k");
    assert_eq!((ring.len(), ring[0].members.join(" ")), (1, "x y z".into()));
    let numbered = registers("b1 = dff m k; b0 = dff b1 k");
    assert_eq!((numbered[0].name.as_str(), numbered[0].members.join(" ")), ("b", "b0 b1".into()));
}
