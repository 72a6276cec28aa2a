//! Reading and writing, against Logisim itself and against each other.

mod catalogue;
mod oracle;

use std::path::Path;

use crate::algebra::SplitMix64;
use crate::circuit::{Builder, Cell, Group, Logic};
use crate::diagnostic::{Notes, Result, Source};
use crate::formats::drawn::Point;
use crate::netlist::Netlist;
use crate::sim::Engine;

const LIBRARIES: [&str; 6] = ["Wiring", "Gates", "Plexers", "Arithmetic", "Memory", "I/O"];

/// `settings` are `name=value` pairs with spaces between.
fn component(library: &str, name: &str, at: Point, settings: &str) -> String {
    let pairs = settings.split_whitespace().filter_map(|pair| pair.split_once('='));
    let settings: String = pairs.map(|(name, value)| format!("<a name='{name}' val='{value}'/>")).collect();
    let library = if library.is_empty() { String::new() } else { format!("lib='{library}'") };
    format!("<comp {library} name='{name}' loc='{at}'>{settings}</comp>\n")
}

fn libraries() -> String {
    LIBRARIES.map(|name| format!("<lib desc='#{name}' name='{name}'/>")).concat()
}

fn import(text: &str) -> Result<Netlist> {
    let circuit =
        super::read(&Source::new("test.circ", text), &Default::default(), super::Folder::default(), &mut Notes::new())?;
    Netlist::new(circuit, &mut Notes::new())
}

fn export(netlist: &Netlist) -> String {
    super::write(netlist, &mut Notes::new()).unwrap()
}

fn pick<T: Clone>(random: &mut SplitMix64, items: &[T]) -> T {
    items[random.below(items.len())].clone()
}

/// Any cells under awkward names, with a bus on each side.
fn tangle(random: &mut SplitMix64) -> Netlist {
    let mut builder = Builder::default();
    let name =
        |random: &mut SplitMix64, i: usize| format!("{}{i}", pick(random, &["n", "a b", " <&\"'>", "é[", "clk"]));
    let (inputs, flops) = (pick(random, &[1, 3, 6, 40]), random.below(6));
    let mut nets: Vec<String> = (0..inputs + flops).map(|i| name(random, i)).collect();
    nets[..inputs].iter().for_each(|input| _ = builder.input(input));
    builder.circuit.buses.extend((inputs > 1).then(|| Group { name: "word".into(), members: nets[1..inputs].into() }));
    for i in 100..100 + random.below(30) {
        let logic = pick(random, &[Logic::And, Logic::Or, Logic::Xor, Logic::Nand, Logic::Nor, Logic::Xnor]);
        let (choice, count) = (random.below(10), pick(random, &[1, 2, 2, 2, 3, 4, 5, 16, 17, 32, 70]));
        let mut net = || pick(random, &nets);
        let cell = match choice {
            0 => Cell::Not(net()),
            1 => Cell::Const(count % 2),
            2 | 3 => Cell::Mux { select: net(), on: net(), off: net() },
            _ => Cell::Logic(logic, (0..count).map(|_| net()).collect()),
        };
        nets.push(builder.net(name(random, i), cell));
    }
    for q in &nets[inputs..inputs + flops] {
        let [enable, clear] = [(); 2].map(|()| (random.below(4) == 0).then(|| pick(random, &nets)));
        builder.net(q, Cell::Dff { d: pick(random, &nets), init: random.below(2) as _, enable, clear });
    }
    let members: Vec<String> = nets
        .iter()
        .rev()
        .take(20)
        .enumerate()
        .map(|(i, net)| builder.output(format!("y{i}"), Cell::Buf(net.clone())))
        .collect();
    builder.circuit.buses.push(Group { name: "result".into(), members: members[members.len() / 2..].into() });
    Netlist::new(builder.circuit, &mut Notes::new()).unwrap()
}

/// The bits of all outputs in each of a few random shifts.
fn behaviour(netlist: &Netlist) -> Vec<Vec<bool>> {
    let (mut engine, mut random) = (Engine::new(netlist), SplitMix64(1));
    let shift = |_| {
        let mut inputs = vec![false; netlist.input_count()];
        netlist.inputs.iter().flat_map(|port| &port.wires).for_each(|wire| inputs[wire.index()] = random.below(2) == 1);
        let settled = engine.shift(&inputs);
        netlist.outputs.iter().flat_map(|port| &port.wires).map(|wire| settled.values[wire.index()]).collect()
    };
    (0..60).map(shift).collect()
}

#[test]
fn a_written_file_reads_back_to_the_same_behaviour() {
    for seed in 0..60 {
        let netlist = tangle(&mut SplitMix64(seed));
        let again = import(&export(&netlist)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(behaviour(&again) == behaviour(&netlist), "seed {seed}");
    }
}

#[test]
fn no_damage_to_a_file_makes_the_reader_panic() {
    let random = &mut SplitMix64(0);
    for _ in 0..40 {
        let text = catalogue::drawing(random, 6);
        import(&text).unwrap();
        let pieces: Vec<&str> = text.split('\'').collect();
        for _ in 0..12 {
            let mut damaged = pieces.clone();
            let other = pick(random, &pieces[1..]);
            damaged[random.below(pieces.len() / 2) * 2 + 1] = pick(random, &[other, other, "", "0", "1", "64", "-1"]);
            if let Err(error) = import(&damaged.join("'")) {
                assert!(error.to_string().contains("test.circ"), "{error}");
            }
        }
    }
}

#[test]
#[ignore = "needs Logisim"]
fn logisim_agrees_on_every_part_in_every_facing() {
    for seed in 0..3 {
        oracle::agrees(&catalogue::drawing(&mut SplitMix64(seed), 250), 40);
    }
}

#[test]
#[ignore = "needs Logisim"]
fn logisim_agrees_on_written_files() {
    let circuits = Path::new(env!("CARGO_MANIFEST_DIR")).join("circuits");
    let generated = ["encoder", "meggitt", "crc", "reed-solomon-encoder", "viterbi"].map(|name| {
        crate::formats::open(
            &crate::host::Host::default(),
            &[circuits.join(name).with_extension("ron")],
            &Default::default(),
            &mut Notes::new(),
        )
        .unwrap()
    });
    for netlist in generated.into_iter().chain((0..4).map(|seed| tangle(&mut SplitMix64(seed)))) {
        let text = export(&netlist);
        assert!(behaviour(&import(&text).unwrap()) == behaviour(&netlist));
        oracle::agrees(&text, 60);
    }
}

#[test]
#[ignore = "needs Logisim and the shared samples"]
fn logisim_agrees_on_the_samples() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/samples/logisim");
    for name in ["cyclic-encoder-15-11", "crc8-divider", "lfsr-shift-register", "universal-shift-register"] {
        oracle::agrees(
            &crate::host::Host::default().read(&samples.join(name).with_extension("circ")).unwrap().text,
            200,
        );
    }
}
