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
            "nand" => Cell::Logic(Logic::Nand, pins.into()),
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
    let circuit = one_clock(builder.circuit, flops, &[], &mut notes)?;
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
fn a_flip_flop_may_stop_the_clock_or_start_it() {
    assert_eq!(run("k d", "q", "stop = dff 1 k; go = not stop; g = and k go; q = dff d g", "1 0 0"), "0 1 1");
    assert_eq!(run("k d", "q", "go = dff 1 k; g = and k go; q = dff d g", "1 0 0"), "0 1 0");
}

#[test]
fn a_ripple_counter_counts() {
    let lines = "x = not a; y = not b; z = not c; a = dff x k; b = fall y a; c = fall z b";
    assert_eq!(run("k", "c b a", lines, "- - - - - - - - -"), "000 001 010 011 100 101 110 111 000");
}

#[test]
fn the_falling_edge_follows_the_rising_one_in_the_same_shift() {
    assert_eq!(run("k d", "q", "a = dff d k; q = fall a k", "1 0 1 0"), "0 1 0 1");
}

#[test]
fn a_second_clock_is_an_input_whose_edges_count() {
    assert_eq!(run("clk e d", "q", "a = dff d clk; q = dff a e", "01 10 10 00 10"), "0 1 1 1 0");
}

#[test]
fn a_flip_flop_of_gates_ends_as_one_flip_flop() {
    let lines = "n = not clk; s = nand d n; r = nand s n; m = nand s w; w = nand r m; \
                 t = nand m clk; u = nand w clk; q = nand t p; p = nand u q";
    assert_eq!(run("clk d", "q", lines, "1 0 1 1 0 0"), "0 1 0 1 1 0");
    assert_eq!(model("clk d", "q", lines).unwrap().0.flops().len(), 1);
}

#[test]
fn a_latch_of_gates_holds() {
    assert_eq!(run("s r", "q", "q = nand s p; p = nand r q", "10 11 01 11 10 11"), "0 0 1 1 0 0");
}

#[test]
fn what_oscillates_is_refused_with_its_loop() {
    for (lines, shown) in [
        ("a = not q; b = not a; q = not b", "from power-on: q -> a -> b -> q"),
        ("q = nand e q", "under some inputs: q -> q"),
        ("n = not q; q = dff d clk q n", "whatever the inputs are"),
    ] {
        let error = model("clk e d", "q", lines).unwrap_err();
        assert!(error.message().contains(&format!("oscillates {shown}")), "{lines}: {error}");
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
