//! Block diagrams: what their blocks are called, and whether their buses are the netlist's connections.

use foldhash::HashMap;

use super::{geometry, load, random, with_role};
use crate::circuit::{Builder, Cell, Logic};
use crate::netlist::{NetId, Netlist};
use crate::schematic::blocks::{self, Detail, Survey};
use crate::schematic::figure::figure;
use crate::schematic::layout::Format;
use crate::schematic::structure::Rows;
use crate::schematic::{Drawing, Options, Role, Shape, draw, inside};

fn titles(drawing: &Drawing) -> Vec<&str> {
    let mut titles: Vec<&str> = drawing.blocks.iter().map(|block| block.title.as_str()).collect();
    titles.sort_unstable();
    titles
}

/// Each gate and stage is in one block or is drawn, and an arrow leads from each block to each that reads it.
fn check_buses(netlist: &Netlist, drawing: &Drawing) -> Result<(), String> {
    geometry::check_clearances(drawing)?;
    let connections = geometry::connections(drawing)?;
    let mut homes: HashMap<NetId, &str> = HashMap::default();
    for (net, _) in geometry::bodies(drawing) {
        let block = drawing.blocks.iter().find(|block| block.net == net);
        for member in block.map_or(vec![netlist.find(net).unwrap()], |block| block.nets.clone()) {
            if homes.insert(member, net).is_some() {
                return Err(format!("{} is drawn twice", netlist.name(member)));
            }
        }
    }
    let behind = |mut net: NetId| {
        while let Some(&(Cell::Buf(from) | Cell::Not(from))) = netlist.cell(net) {
            net = from;
        }
        net
    };
    for net in netlist.nets().filter(|&net| behind(net) == net) {
        let Some(cell) = netlist.cell(net).filter(|cell| !matches!(cell, Cell::Const(_))) else { continue };
        let to = *homes.get(&net).ok_or(format!("{} is not drawn", netlist.name(net)))?;
        for &from in cell.inputs().filter_map(|&input| homes.get(&behind(input))).filter(|&&from| from != to) {
            if !connections.iter().any(|c| c.to.net == to && (c.from.net == from || c.wire.style.dashed)) {
                return Err(format!("nothing leads from {from} to {to}"));
            }
        }
    }
    Ok(())
}

#[test]
fn a_viterbi_decoder_is_the_textbooks() {
    for (taps, states) in [("111,101", 4), ("0o15,0o17", 8), ("0o171,0o133", 64)] {
        let netlist = load(&format!("viterbi --taps {taps}"));
        let drawing = draw(&netlist, &Options::default()).unwrap();
        check_buses(&netlist, &drawing).unwrap();
        let units = [
            format!("{states} metric registers"),
            format!("{states} survivor registers"),
            format!("Add-compare-select ×{states}"),
        ];
        for title in units.iter().map(String::as_str).chain(["Branch metrics", "Survivor selection"]) {
            assert!(titles(&drawing).contains(&title), "no {title} in {:?}", titles(&drawing));
        }
    }
}

#[test]
fn an_algebraic_decoder_is_the_stages_that_a_word_passes_through() {
    for line in ["rs-decoder --code rs-15-11", "bch-decoder --code bch-15-7"] {
        let netlist = load(line);
        let drawing = draw(&netlist, &Options::default()).unwrap();
        check_buses(&netlist, &drawing).unwrap();
        let lefts = ["Syndrome registers", "Berlekamp-Massey", "Chien search"].map(|title| {
            let block = drawing.blocks.iter().find(|block| block.title == title);
            super::place(&drawing, &block.unwrap_or_else(|| panic!("no {title} in {:?}", titles(&drawing))).net).left
        });
        assert!(lefts.is_sorted(), "{line}");
    }
}

#[test]
fn a_recursive_encoder_is_the_textbooks() {
    let drawing = super::checked("recursive", &load("conv-encoder --taps 111,101 --feedback 111"), &Options::default());
    let stage = super::place(&drawing, "m1");
    let height = |port: &str| with_role(&drawing, Role::Label).find(|(net, _)| *net == port).unwrap().1.bounds();
    assert!(height("m").right < stage.left && height("v1").bottom < stage.top && height("v2").top > stage.bottom);
}

#[test]
fn random_netlists_have_true_buses() {
    for seed in 0..60 {
        let netlist = random::netlist(seed);
        let detail = Detail { most_blocks: [12, 4][seed as usize % 2], most_cells: 8 };
        let graph = blocks::graph(&Survey::new(&netlist), &vec![true; netlist.nets().len()], detail, &[]);
        let format = if seed % 3 == 0 { Format::DOWNWARDS } else { Format::default() };
        let drawing =
            figure(graph, &Rows::default(), format, &Options { values: seed % 5 == 0, ..Options::default() }).unwrap();
        check_buses(&netlist, &drawing).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        let chosen = draw(&netlist, &Options::default()).unwrap();
        geometry::check_clearances(&chosen).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        assert!(chosen.least_text_on_a_slide(0) >= Drawing::LEGIBLE, "seed {seed}");
    }
}

#[test]
fn a_fault_rings_its_block_and_then_its_gate() {
    let netlist = load("viterbi 110111 --taps 111,101");
    for net in netlist.nets().filter(|&net| matches!(netlist.cell(net), Some(Cell::Logic(..)))).step_by(30) {
        let options = Options { marked: vec![net], ..Options::default() };
        let drawing = draw(&netlist, &options).unwrap();
        let block = drawing.blocks.iter().find(|block| block.nets.contains(&net)).unwrap();
        for picture in [&drawing, &inside(&netlist, block, &options).unwrap()] {
            let is_ring = |(name, shape): (&str, &Shape)| name == netlist.name(net) && matches!(shape, Shape::Line(_));
            assert!(with_role(picture, Role::Mark).any(is_ring), "{}", netlist.name(net));
        }
    }
}

/// A three-stage register whose input a gate of three control stages lets in.
fn gated_by(next: impl Fn(&mut Builder, usize) -> String) -> Netlist {
    let mut b = Builder::default();
    let m = b.input("m");
    for i in 0..3 {
        let d = next(&mut b, i);
        b.net(format!("q{i}"), Cell::dff(d));
    }
    let open = b.net("open", Cell::Logic(Logic::Or, vec!["q0".into(), "q1".into(), "q2".into()]));
    let sum = b.net("sum", Cell::Logic(Logic::Xor, vec![m, "b2".into()]));
    let feedback = b.net("feedback", Cell::Logic(Logic::And, vec![sum, open]));
    b.net("b0", Cell::dff(feedback));
    b.net("b1", Cell::dff("b0".into()));
    b.output("b2", Cell::dff("b1".into()));
    Netlist::new(b.circuit, &mut Vec::new()).unwrap()
}

#[test]
fn a_counter_is_known_by_what_it_does() {
    for (carry, title) in [(Logic::And, "Counter"), (Logic::Nor, "Counter"), (Logic::Nand, "State machine")] {
        let netlist = gated_by(|b, i| {
            let flips = match i {
                0 => b.net("one", Cell::Const(1)),
                _ => b.net(format!("carry{i}"), Cell::Logic(carry, vec!["q0".into(), format!("q{}", i - 1)])),
            };
            b.net(format!("next{i}"), Cell::Logic(Logic::Xor, vec![format!("q{i}"), flips]))
        });
        let drawing = draw(&netlist, &Options::default()).unwrap();
        assert_eq!(titles(&drawing), [title], "{carry:?}");
        super::assert_in_a_row(&drawing, &["b0", "b1", "b2"]);
    }
}
