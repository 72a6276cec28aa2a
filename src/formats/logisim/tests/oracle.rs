//! Runs a file in Logisim 2.7.1, which can set no inputs, by putting ROMs in place of its pins and its clock.

use std::process::Command;

use super::{component, import, libraries};
use crate::algebra::SplitMix64;
use crate::diagnostic::Source;
use crate::formats::drawn::{Kind, Point, Role, Sheet, xml};
use crate::formats::logisim::{File, Reader};
use crate::sim::Engine;

/// Steps of the ROMs in a shift: the inputs change, the clock rises, and it falls.
const PHASES: usize = 3;
const ADDRESS: usize = 10;

struct Terminal {
    name: String,
    at: Point,
    width: usize,
    is_clock: bool,
}

pub fn main_sheet(text: &str) -> std::rc::Rc<Sheet> {
    let source = Source::new("test.circ", text);
    let file = File::read(&source).unwrap();
    Reader::new(crate::formats::Folder::default())
        .circuit(&file, file.drawing(&file.main).unwrap())
        .unwrap()
        .sheet
        .clone()
}

/// The file, with `parts` in place of the pins, buttons and clocks of its main circuit.
fn replace_ports(text: &str, parts: &str) -> String {
    let document = roxmltree::Document::parse(text).unwrap();
    let project = document.root_element();
    let name = xml::child(project, "main").unwrap().attribute("name");
    let main = xml::children(project, "circuit").find(|circuit| circuit.attribute("name") == name).unwrap();
    let mut text = text.to_string();
    text.insert_str(main.range().end - "</circuit>".len(), parts);
    let is_port = |node: &roxmltree::Node| matches!(node.attribute("name"), Some("Pin" | "Button" | "Clock"));
    main.children().rev().filter(is_port).for_each(|node| text.replace_range(node.range(), ""));
    if !text.contains(&libraries()) {
        text.insert_str(xml::child(project, "lib").unwrap().range().start, &libraries());
    }
    text
}

/// The inputs, and all that is worth watching: the outputs, and what the main circuit stores.
fn terminals(sheet: &Sheet) -> [Vec<Terminal>; 2] {
    let [mut inputs, mut outputs] = [Vec::new(), Vec::new()];
    for (part, port) in sheet.parts.iter().flat_map(|part| part.ports.iter().map(move |port| (part, port))) {
        let (list, stem) = match (&part.kind, port.role) {
            (Kind::Input { .. } | Kind::Switch | Kind::Clock(_), _) if part.label == "rare" => (&mut inputs, "rare"),
            (Kind::Input { .. } | Kind::Switch | Kind::Clock(_), _) => (&mut inputs, "i"),
            (Kind::Output, _) | (Kind::Storage(..), Role::Out) => (&mut outputs, "o"),
            _ => continue,
        };
        let is_clock = matches!(part.kind, Kind::Clock(_));
        list.push(Terminal { name: format!("{stem}{}", list.len()), at: port.at, width: port.width, is_clock });
    }
    // Logisim prints its outputs in this order.
    outputs.sort_by_key(|output| (output.at.y, output.at.x));
    outputs.dedup_by_key(|output| output.at);
    [inputs, outputs]
}

fn tunnel(at: Point, label: &str, width: usize) -> String {
    component("Wiring", "Tunnel", at, &format!("label=test_{label} width={width}"))
}

/// A ROM in row `row` of the harness, whose word for each step comes out of the tunnel `label`.
fn rom(row: usize, label: &str, width: usize, words: impl Iterator<Item = u64>) -> String {
    let at = Point::new(900_000, 900_200 + 200 * row as i32);
    let words: String = words.map(|word| format!("{word:x} ")).collect();
    let contents = format!("<a name='contents'>addr/data: {ADDRESS} {width}\n{words}</a></comp>");
    let part = component("Memory", "ROM", at, &format!("addrWidth={ADDRESS} dataWidth={width}"));
    part.replace("</comp>", &contents)
        + &tunnel(at, label, width)
        + &tunnel(at.plus(Point::new(-140, 0)), "step", ADDRESS)
}

/// A counter of steps, which is printed last, and the pin that ends the run.
fn stepper(steps: usize) -> String {
    let (at, end) = (Point::new(900_000, 900_000), Point::new(900_000, 890_000));
    [
        component("Memory", "Counter", at, &format!("width={ADDRESS} max={:#x}", (1 << ADDRESS) - 1)),
        component("Wiring", "Clock", at.plus(Point::new(-20, 20)), ""),
        component("Wiring", "Pin", at, &format!("output=true width={ADDRESS}")),
        tunnel(at, "step", ADDRESS),
        rom(0, "halt", 1, (0..=steps).map(|step| u64::from(step == steps))),
        component("Wiring", "Pin", end, "output=true label=halt"),
        tunnel(end, "halt", 1),
    ]
    .concat()
}

/// Asserts that the imported netlist and Logisim show the same in each of some random shifts.
pub fn agrees(text: &str, shifts: usize) {
    let sheet = main_sheet(text);
    let [inputs, outputs] = terminals(&sheet);
    let pin = |it: &Terminal, more| match it.is_clock {
        true => component("Wiring", "Clock", it.at, ""),
        false => component("Wiring", "Pin", it.at, &format!("label={} width={} {more}", it.name, it.width)),
    };
    let watching: String = outputs.iter().map(|output| pin(output, "output=true")).collect();
    let pins: String = inputs.iter().map(|input| pin(input, "")).collect();
    let netlist = import(&replace_ports(text, &(pins + &watching))).unwrap();

    let (mut random, mut harness) = (SplitMix64(7), watching + &stepper(PHASES * shifts));
    let mut rows = vec![vec![false; netlist.input_count()]; shifts];
    for (i, input) in inputs.iter().enumerate() {
        let mut words = [0, 1, 0].repeat(shifts);
        if let Some(signal) = netlist.inputs.iter().find(|signal| signal.name == input.name) {
            for (row, steps) in rows.iter_mut().zip(words.chunks_mut(PHASES)) {
                let draws = if input.name.starts_with("rare") { 4 } else { 1 };
                let word = (0..draws).fold(u64::MAX >> (64 - input.width), |word, _| word & random.draw());
                signal.wires.iter().enumerate().for_each(|(bit, wire)| row[wire.index()] = word >> bit & 1 == 1);
                steps.fill(word);
            }
        }
        let label = if input.is_clock { "clock" } else { &input.name };
        if !input.is_clock || inputs[..i].iter().all(|earlier| !earlier.is_clock) {
            harness += &rom(i + 1, label, input.width, words.into_iter());
        }
        harness += &tunnel(input.at, label, input.width);
    }

    let printed = logisim(&replace_ports(text, &harness));
    assert_eq!(printed.lines().count(), PHASES * shifts + 1, "Logisim stopped early");
    let mut engine = Engine::new(&netlist);
    let signals: Vec<_> =
        outputs.iter().map(|it| netlist.outputs.iter().find(|signal| signal.name == it.name)).collect();
    for (shift, (row, line)) in rows.iter().zip(printed.lines().step_by(PHASES)).enumerate() {
        let settled = engine.shift(row);
        assert_eq!(line.split('\t').count(), outputs.len() + 1);
        for ((output, signal), theirs) in outputs.iter().zip(&signals).zip(line.split('\t')) {
            let ours: String = settled.during(signal.unwrap()).iter().rev().map(ToString::to_string).collect();
            let part = || sheet.parts.iter().find(|part| part.ports.iter().any(|port| port.at == output.at)).unwrap();
            let theirs = theirs.replace(' ', "").replace('x', "0");
            assert_eq!(ours, theirs, "shift {}, at {} of the {} at {}", shift + 1, output.at, part().title, part().at);
        }
    }
}

fn logisim(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.circ");
    std::fs::write(&path, text).unwrap();
    let mut command = Command::new("timeout");
    command.args(["120", "java", "-Djava.awt.headless=true", "-jar", "/usr/share/logisim/logisim.jar"]);
    let output = command.arg(&path).args(["-tty", "table"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
