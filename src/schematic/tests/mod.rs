//! Schematics judged by their geometry.

mod blocks;
mod faithful;
mod geometry;
mod random;

use std::path::Path;

use clap::{Args, FromArgMatches};

use self::geometry::{bodies, with_role};
use super::{Drawing, Options, Rect, Role, Shape, draw, gates};
use crate::circuit::{Cell, Logic, Net};
use crate::diagnostic::Place;
use crate::formats;
use crate::netlist::{NetId, Netlist};
use crate::simulation::Request;

fn load(line: &str) -> Netlist {
    let command = Request::augment_args(clap::Command::new("draw").no_binary_name(true));
    let request = Request::from_arg_matches(&command.try_get_matches_from(line.split_whitespace()).unwrap()).unwrap();
    request.load(&crate::host::Host::default(), &mut Vec::new()).unwrap().netlist
}

/// The drawing, once it is found to be neat and true.
#[track_caller]
fn checked(what: &str, netlist: &Netlist, options: &Options) -> Drawing {
    let drawing = if options.full { draw(netlist, options) } else { gates(netlist, options) }.unwrap();
    if let Err(fault) = faithful::check(netlist, &drawing) {
        panic!("{what} with {options:?}: {fault}");
    }
    drawing
}

fn place(drawing: &Drawing, net: &str) -> Rect {
    bodies(drawing).into_iter().find(|(name, _)| *name == net).unwrap_or_else(|| panic!("no {net}")).1.bounds()
}

#[track_caller]
fn assert_in_a_row(drawing: &Drawing, nets: &[&str]) {
    for pair in nets.windows(2) {
        let (a, b) = (place(drawing, pair[0]), place(drawing, pair[1]));
        assert!(a.right < b.left && a.top + a.bottom == b.top + b.bottom, "{pair:?} are at {a:?} and {b:?}");
    }
}

const CYCLIC: [&str; 11] = [
    "encoder",
    "h-encoder",
    "syndrome",
    "syndrome-right",
    "meggitt",
    "meggitt-right",
    "multiplier",
    "divider",
    "detector",
    "error-trapping",
    "lfsr",
];

#[test]
fn every_kind_is_drawn_true() {
    let codes = ["hamming-7-4", "bch-15-7", "golay", "rs-15-11 -t 1"];
    let cyclic = CYCLIC.iter().flat_map(|kind| codes.map(|code| format!("{kind} --code {code}")));
    let others = [
        "hamming --code hamming-15-11",
        "lfsr -g 0x104C11DB7",
        "lfsr -g 0x104C11DB7 --galois",
        "encoder -g 0x104C11DB7 -n 100",
        "encoder -g 1+X -n 4",
        "encoder -g 1,0,1 --field 3",
        "crc --code CRC-32/ISO-HDLC",
        "crc --code CRC-16/ARC",
        "conv-encoder --taps 111,101",
        "conv-encoder --taps 0o171,0o133,0o165",
        "block-encoder --code hamming-7-4",
        "block-decoder --code hamming-7-4",
    ];
    for (line, i) in cyclic.chain(others.map(String::from)).zip(0..) {
        checked(&line, &load(&line), &Options { values: i % 3 == 0, ..Options::default() });
    }
}

fn check_random(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let netlist = random::netlist(seed);
        let net = NetId((seed as usize * 7 % netlist.nets().len()) as u32);
        let marked = if seed % 3 == 0 && netlist.cell(net).is_some() { vec![net] } else { Vec::new() };
        let options = Options { marked, full: seed % 5 == 0, values: seed % 2 == 0 };
        let drawing = checked(&format!("seed {seed}"), &netlist, &options);
        for &net in &options.marked {
            assert!(with_role(&drawing, Role::Mark).any(|(name, _)| name == netlist.name(net)), "seed {seed}");
        }
    }
}

#[test]
fn random_netlists_are_drawn_true() {
    check_random(0..100);
    // Parts that once touched halfway between two tracks.
    check_random(251..252);
    check_random(388..389);
}

#[test]
#[ignore = "needs half a minute"]
fn many_random_netlists_are_drawn_true() {
    check_random(100..1200);
}

#[test]
fn the_check_sees_a_wrong_drawing() {
    let netlist = load("meggitt -g 1+X+X^3");
    let drawing = checked("meggitt", &netlist, &Options::default());
    let matters = |shape: &Shape| matches!(shape, Shape::Arrow(_) | Shape::Dot(_) | Shape::Circle(..));
    for i in (0..drawing.items.len()).filter(|&i| matters(&drawing.items[i].shape)) {
        let mut spoilt = drawing.clone();
        let removed = spoilt.items.remove(i);
        assert!(faithful::check(&netlist, &spoilt).is_err(), "{removed:?} is not missed");
    }
    let mut rewired = netlist.circuit().clone();
    rewired.nets.iter_mut().find(|net| net.name == "s2").unwrap().cell = Cell::dff("s0".into());
    assert!(faithful::check(&Netlist::new(rewired, &mut Vec::new()).unwrap(), &drawing).is_err());
}

#[test]
fn the_encoder_is_the_textbooks() {
    let drawing = checked("encoder", &load("encoder -g 1+X+X^3"), &Options::default());
    assert_in_a_row(&drawing, &["b0", "tap1", "b1", "b2", "sum"]);
    assert!(place(&drawing, "feedback").bottom < place(&drawing, "b2").top);
    assert!(place(&drawing, "v").top > place(&drawing, "b2").bottom);
    let taps = geometry::connections(&drawing).unwrap();
    let tap = taps.iter().find(|c| c.from.net == "feedback" && c.to.net == "tap1").unwrap();
    assert_eq!(tap.tip.y, place(&drawing, "tap1").top);
}

#[test]
fn the_meggitt_decoder_is_the_textbooks() {
    let drawing = checked("meggitt", &load("meggitt -g 1+X+X^3"), &Options::default());
    assert_in_a_row(&drawing, &["in", "buffer", "v"]);
    assert_in_a_row(&drawing, &["tap0", "s0", "tap1", "s1", "s2"]);
    let heights = ["buffer", "s1", "is_101", "error"].map(|net| place(&drawing, net));
    assert!(heights.windows(2).all(|pair| pair[0].bottom < pair[1].top));
    let wires = geometry::connections(&drawing).unwrap();
    assert_eq!(wires.iter().filter(|c| c.to.has_bubble).map(|c| c.from.net).collect::<Vec<_>>(), ["s1"]);
}

#[test]
fn a_registers_stages_stand_in_order_whatever_its_taps() {
    for g in ["1+X+X^2 -n 6", "1+X^2+X^3", "1+X^3 -n 6", "1+X+X^2+X^3+X^4 -n 10", "1+X^2+X^4+X^5"] {
        for kind in CYCLIC.into_iter().chain(["lfsr --galois", "crc"]) {
            let line = format!("{kind} -g {g}");
            let netlist = load(&line);
            let stages: Vec<&str> = netlist.registers[0].nets.iter().map(|&net| netlist.name(net)).collect();
            let drawing = checked(&line, &netlist, &Options::default());
            assert_in_a_row(&drawing, &stages);
        }
    }
}

#[test]
fn a_multiplier_on_a_tap_stands_straight_over_it() {
    for line in ["h-encoder --code rs-7-3", "multiplier --code rs-15-11", "lfsr --code rs-15-11"] {
        let netlist = load(line);
        for values in [false, true] {
            let drawing = checked(line, &netlist, &Options { values, ..Options::default() });
            let scales = |net| matches!(netlist.find(net).and_then(|net| netlist.cell(net)), Some(Cell::Scale { .. }));
            for tap in geometry::connections(&drawing).unwrap().iter().filter(|c| scales(c.to.net)) {
                let is_short = tap.wire.shape.bounds().width() <= 20;
                assert!(tap.from.label.is_none() && is_short, "{} of {line}", tap.to.net);
            }
        }
    }
}

#[test]
fn registers_are_found_without_names_or_declarations() {
    for (line, row) in [
        (
            "encoder --code bch-15-7",
            &["b0", "b1", "b2", "b3", "tap4", "b4", "b5", "tap6", "b6", "tap7", "b7", "sum"][..],
        ),
        ("meggitt -g 1+X+X^3", &["tap0", "s0", "tap1", "s1", "s2"]),
    ] {
        let mut circuit = load(line).circuit().clone();
        let own: Vec<String> = circuit.nets.iter().map(|net| net.name.clone()).collect();
        let hide = |name: &String| if own.contains(name) { format!("{name}x") } else { name.clone() };
        for net in &mut circuit.nets {
            (net.name, net.cell) = (hide(&net.name), net.cell.map(hide));
        }
        circuit.nets.reverse();
        circuit.outputs = circuit.outputs.iter().map(hide).collect();
        (circuit.name, circuit.registers, circuit.schedule) = Default::default();
        circuit.inputs.append(&mut circuit.controls);
        let drawing = checked(line, &Netlist::new(circuit, &mut Vec::new()).unwrap(), &Options::default());
        let row: Vec<String> = row.iter().map(|name| format!("{name}x")).collect();
        assert_in_a_row(&drawing, &row.iter().map(String::as_str).collect::<Vec<_>>());
    }
}

#[test]
fn a_marked_net_keeps_its_own_symbol() {
    for (line, step) in [("meggitt --code bch-15-7", 3), ("lfsr -g 1+X^3+X^31", 5)] {
        let netlist = load(line);
        for net in netlist.nets().skip(7).step_by(step) {
            let options = Options { marked: vec![net], ..Options::default() };
            let drawing = checked(line, &netlist, &options);
            let name = netlist.name(net);
            let (_, ring) = with_role(&drawing, Role::Mark).find(|(marked, _)| *marked == name).unwrap();
            let is_ringed =
                |(of, body): &(&str, &Shape)| *of == name && ring.bounds().union(body.bounds()) == ring.bounds();
            assert!(bodies(&drawing).iter().any(is_ringed), "{name} of {line}");
            let says = |(of, shape): (&str, &Shape)| {
                of == name && matches!(shape, Shape::Text(text) if text.text.contains("logic of"))
            };
            assert!(!with_role(&drawing, Role::Part).any(says), "{name} of {line}");
        }
    }
}

#[test]
fn long_registers_are_wrapped_or_elided() {
    for line in ["crc --code CRC-32/ISO-HDLC", "encoder --code rs-255-223", "lfsr -g 1+X^37+X^1000", "hamming -g 0x89"]
    {
        let paper = checked(line, &load(line), &Options::default()).bounds();
        assert!(paper.width() < 1800 && paper.height() < 1200, "{line} takes {paper:?}");
    }
}

#[test]
fn a_vast_circuit_is_a_few_blocks() {
    let netlist = load("block-decoder --code bch-15-7");
    let drawing = draw(&netlist, &Options::default()).unwrap();
    geometry::check_clearances(&drawing).unwrap();
    assert!(drawing.items.len() < 500);
    let full = Options { full: true, ..Options::default() };
    assert!(draw(&load("block-decoder --code golay"), &full).unwrap_err().message().contains("schematic size limit"));
}

/// Draws each file in a folder that can be opened, and gives how many there were.
fn check_folder(folder: &str) -> usize {
    let mut drawn = 0;
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        let Ok(netlist) = formats::open(
            &crate::host::Host::default(),
            std::slice::from_ref(&path),
            &Default::default(),
            &mut Vec::new(),
        ) else {
            continue;
        };
        for values in [false, true] {
            let options = Options { values, full: netlist.nets().len() > 250, ..Options::default() };
            if netlist.nets().len() < 1000 && !(values && options.full) {
                checked(&path.display().to_string(), &netlist, &options);
            }
        }
        geometry::check_clearances(&draw(&netlist, &Options::default()).unwrap()).unwrap();
        drawn += 1;
    }
    drawn
}

#[test]
#[ignore = "needs yosys, ghdl and ../shared"]
fn imported_designs_are_drawn_true() {
    assert_eq!(check_folder("tests/designs"), 12);
    for format in ["logisim", "digital", "bench"] {
        assert!(check_folder(&format!("../shared/samples/{format}")) >= 4, "{format}");
    }
}

#[test]
fn an_asynchronous_clear_and_a_counter_leave_the_textbooks_figure() {
    let mut circuit = load("encoder -g 1+X+X^3").circuit().clone();
    let mut add =
        |name: &str, cell| circuit.nets.push(Net { name: name.into(), cell, place: Place::default(), comment: None });
    let stage = |d: &str| Cell::Dff { d: d.to_string(), init: 0, enable: None, clear: Some("reset".into()) };
    add("running", Cell::Not("reset".into()));
    add("odd", stage("gate"));
    add("gate", Cell::Not("odd".into()));
    for (name, d) in [("b0", "feedback"), ("b1", "tap1"), ("b2", "b1")] {
        add(&format!("held_{name}"), stage(d));
    }
    for net in circuit.nets.iter_mut().filter(|net| net.name.starts_with('b')) {
        net.cell = Cell::Logic(Logic::And, vec!["running".into(), format!("held_{}", net.name)]);
    }
    circuit.inputs.push("reset".into());
    (circuit.controls, circuit.registers, circuit.schedule) = Default::default();
    let drawing = checked("encoder", &Netlist::new(circuit, &mut Vec::new()).unwrap(), &Options::default());
    assert_in_a_row(&drawing, &["held_b0", "tap1", "held_b1", "held_b2", "sum"]);
    assert!(place(&drawing, "feedback").bottom < place(&drawing, "sum").top);
    assert!(place(&drawing, "odd").top > place(&drawing, "v").bottom);
}
