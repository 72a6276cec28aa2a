//! Runs the test cases that a `.dig` file carries on the netlist imported from it.

mod script;

use std::path::Path;

use super::element::Tree;
use crate::diagnostic::Notes;
use crate::formats::drawn::xml;
use crate::netlist::{Netlist, Signal};
use crate::sim::Engine;
use script::Item;

/// A column of a test case. The clock is no signal of the netlist.
enum Column<'a> {
    Input(&'a Signal),
    Clock,
    Output(&'a Signal),
}

/// How many test cases the file has, and how many values they compared.
fn run_embedded(path: &Path) -> (usize, usize) {
    let source = crate::host::Host::default().read(path).unwrap();
    let netlist =
        crate::formats::open(&Default::default(), &[path.into()], &Default::default(), &mut Notes::new()).unwrap();
    let document = xml::parse(&source, "Digital", "circuit").unwrap();
    let elements = Tree::new(&source, &document).elements().unwrap();
    let column = |heading: &str| {
        let number = heading.strip_prefix('/');
        let pin = elements.iter().find(|pin| Some(pin.settings.text("pinNumber", "")) == number);
        let name = pin.map_or(heading, |pin| pin.label());
        let is_it = |signal: &&Signal| signal.name == name;
        let is_clock = elements.iter().any(|pin| pin.label() == name && ["Clock", "In"].contains(&pin.name));
        let (input, output) = (netlist.inputs.iter().find(is_it), netlist.outputs.iter().find(is_it));
        input.map(Column::Input).or(is_clock.then_some(Column::Clock)).or(output.map(Column::Output)).expect(heading)
    };
    let mut start = vec![false; netlist.input_count()];
    for pin in elements.iter().filter(|pin| pin.name == "In") {
        let default = pin.settings.node("InDefault").and_then(|value| value.attribute("v")?.parse().ok());
        if let (Some(default), Column::Input(signal)) = (default, column(pin.label())) {
            set(&mut start, signal, default);
        }
    }
    let texts = elements.iter().filter_map(|case| xml::child(case.settings.node("Testdata")?, "dataString")?.text());
    texts.fold((0, 0), |(cases, compared), text| {
        let (headings, rows) = script::unroll(text).expect("the test uses more of the language");
        let columns: Vec<Column> = headings.into_iter().map(column).collect();
        (cases + 1, compared + run(&netlist, start.clone(), &columns, &rows))
    })
}

fn set(inputs: &mut [bool], signal: &Signal, value: i64) {
    signal.wires.iter().enumerate().for_each(|(bit, wire)| inputs[wire.index()] = value >> bit & 1 == 1);
}

fn run(netlist: &Netlist, mut inputs: Vec<bool>, columns: &[Column], rows: &[Vec<Item>]) -> usize {
    let (mut engine, mut clock, mut compared) = (Engine::new(netlist), 0, 0);
    for (number, row) in rows.iter().enumerate() {
        let cells = || columns.iter().zip(row);
        let open = cells().filter(|(column, item)| **item == Item::Any && !matches!(column, Column::Output(_))).count();
        for choice in 0..1 << open {
            let (mut choices, mut ticks) = ((0..open).map(|i| choice >> i & 1), false);
            for (column, &item) in cells().filter(|(column, _)| !matches!(column, Column::Output(_))) {
                let value = match item {
                    Item::Value(value) => value,
                    Item::Any => choices.next().unwrap(),
                    Item::Clock => 0,
                };
                match column {
                    Column::Input(signal) if item != Item::Clock => set(&mut inputs, signal, value),
                    Column::Clock => (ticks, clock) = (item == Item::Clock || value > clock, value),
                    _ => panic!("row {number} pulses an input that is not the clock"),
                }
            }
            if ticks {
                engine.shift(&inputs);
            }
            let settled = engine.settle(&inputs);
            for (column, &item) in cells() {
                if let (Column::Output(signal), Item::Value(value)) = (column, item) {
                    let expected: Vec<_> = (0..signal.len()).map(|bit| (value >> bit & 1) as u32).collect();
                    assert_eq!(settled.during(signal), expected, "{} in row {number}: {row:?}", signal.name);
                    compared += 1;
                }
            }
        }
    }
    compared
}

#[test]
#[ignore = "needs the shared samples"]
fn the_samples_pass_their_own_tests() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/samples/digital");
    let names = ["counter-d", "counter-jk", "debounce", "light-chase", "shift-register-74194", "xor-feedback-register"];
    for name in names {
        let (cases, compared) = run_embedded(&samples.join(name).with_extension("dig"));
        assert_eq!(cases, if name.ends_with("74194") { 3 } else { 1 }, "{name}");
        assert!(compared >= 16, "{name} compared {compared} values");
    }
}
