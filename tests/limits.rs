//! Absurd input is refused with the name of its limit, and the manual lists every limit.

mod common;

use std::collections::BTreeMap;
use std::fmt::Write;

use common::{Folder, files, root};

/// A number, another limit's `NAME.most`, or one of those shifted or divided.
fn value(expression: &str, constants: &[(String, String, String)]) -> u64 {
    let number = |text: &str| match text.strip_suffix(".most") {
        Some(other) => value(&constants.iter().find(|constant| constant.0 == other).unwrap().2, constants),
        None => text.replace('_', "").parse().unwrap_or_else(|_| panic!("cannot work out `{expression}`")),
    };
    match expression.split(' ').collect::<Vec<_>>()[..] {
        [a, "<<", b] => number(a) << number(b),
        [a, "/", b] => number(a) / number(b),
        _ => number(expression),
    }
}

#[test]
fn the_manual_lists_every_limit_with_its_value() {
    let mut constants = Vec::new();
    for file in files(&root().join("src"), "rs") {
        let text = std::fs::read_to_string(file).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
        for (at, opening) in text.match_indices("Limit { name: \"") {
            let constant = text[..at].trim_end_matches(": Limit = ").rsplit(' ').next().unwrap();
            let (name, rest) = text[at + opening.len()..].split_once("\", most: ").unwrap();
            constants.push((constant.to_string(), name.to_string(), rest.split(',').next().unwrap().to_string()));
        }
    }
    let declared: BTreeMap<&str, u64> =
        constants.iter().map(|(_, name, most)| (&**name, value(most, &constants))).collect();
    assert_eq!(declared.len(), constants.len(), "two limits share a name");
    let page = std::fs::read_to_string(root().join("docs/limits.md")).unwrap();
    let rows = page.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let listed: BTreeMap<&str, u64> =
        rows.filter_map(|cells| Some((*cells.get(2)?, cells.get(3)?.replace(',', "").parse().ok()?))).collect();
    for name in declared.keys().chain(listed.keys()) {
        assert_eq!(listed.get(name), declared.get(name), "the {name} limit in docs/limits.md, and in the source");
    }
    assert!(listed.len() > 50);
}

fn circuit(nets: &str, rest: &str) -> String {
    format!("Circuit(format: 1, inputs: [\"a\"], outputs: [\"y\"], nets: {{{nets}}}, {rest})")
}

fn repeated(times: usize, line: impl Fn(usize) -> String) -> String {
    (0..times).map(line).collect()
}

#[test]
fn absurd_flags_name_their_limit() {
    let folder = Folder::new();
    folder.write("class.csv", "id\ns1\n").write("e.ron", include_str!("../circuits/encoder.ron"));
    for (line, limit) in [
        ("run encoder 1011 -g 1+X^HUGE", "degree limit"),
        ("run encoder 1011 -g (1+X)^HUGE", "degree limit"),
        ("run encoder 1011 -g ((1+X)^4096)^4096", "do not nest"),
        ("run encoder X^HUGE -g 0xB", "word length limit"),
        ("run encoder 1 -g 0xB -n HUGE", "word length limit"),
        ("run encoder 1 -g 1,1 --field HUGE", "field size limit"),
        ("run encoder 1 -g 1,1 --field 256 --modulus 1+X^4000", "the modulus does not have degree 8"),
        ("run encoder 1011 -g 0xB --shifts HUGE --summary", "frame length limit"),
        ("run encoder --all -g 0xB -n 19 --shifts 99999999", "frame length limit"),
        ("run encoder --all -g 0xB -n 9999", "codebook size limit"),
        ("run lfsr -g 0xB --shifts 999999999", "output length limit"),
        ("run meggitt X --code golay -t HUGE", "its minimum distance is 7"),
        ("run meggitt X --code bch-255-131", "detector size limit"),
        ("run e.ron --random 1e12 --format json", "frame length limit"),
        ("run e.ron --random 1e19 --summary", "random shift count limit"),
        ("new viterbi --taps 0o171,0o133 -n 999998", "cell count limit"),
        ("new viterbi --taps 0o371,0o233 -n 100", "Viterbi constraint length limit"),
        ("code -n HUGE", "degree limit"),
        ("draw e.ron 1011 --shifts 999999999 --shift 999999999 -o o.svg", "drawn shift limit"),
        ("draw e.ron 1011 --shifts 999999999 -o o.html", "page length limit"),
        ("draw conv-encoder --taps 111,101 --diagram trellis --shifts 999999999 -o o.svg", "diagram length limit"),
        ("draw meggitt --code bch-63-45 --full -o o.svg", "schematic size limit"),
        ("sweep meggitt --code golay --channel 0.1 --samples 1e19", "swept shift count limit"),
        ("sweep detector -g 0xB -n 1000000", "swept frame size limit"),
        ("check e.ron --as encoder -g 0xB -n 999999", "checked length limit"),
        ("check e.ron --as encoder -g 0xB --latency HUGE", "limit"),
        ("compare e.ron 1011 --table class.csv --shifts 999999999", "marked shift count limit"),
        ("exercise --class class.csv --seed 1 -n HUGE", "drawn code length limit"),
        ("exercise --class class.csv --seed 1 --stages 4000000000", "code search limit"),
        ("convert meggitt --code bch-63-45 o.circ", "Logisim export size limit"),
        ("convert e.ron 1011 o.v --testbench t.v --shifts 999999999", "testbench size limit"),
    ] {
        folder.shiftsim(&line.replace("HUGE", "99999999999")).refused(&[limit]);
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2, "a refusal left a file");
}

#[test]
fn small_files_that_would_expand_name_their_limit() {
    let entities = repeated(10, |i| format!("<!ENTITY e{} '{}'>", i + 1, format!("&e{i};").repeat(10)));
    let model = |i: usize, inner: usize| {
        format!(".model m{i}\n.inputs a\n.outputs y\n.subckt m{inner} a=a y=t\n.subckt m{inner} a=t y=y\n.end\n")
    };
    let module = |i: usize, inner: usize| {
        format!("module m{i}(input a, output y); wire t; m{inner} u(a, t); m{inner} #(1) v(t, y); endmodule\n")
    };
    let entity = |i: usize, inner: usize| {
        format!(
            "entity m{i} is port(a: in bit; y: out bit); end;\narchitecture r of m{i} is signal t: bit; begin\n\
             u: entity work.m{inner} port map(a, t); v: m{inner} port map(t, y); end;\n"
        )
    };
    let logisim = "<project source='2.7.1'><lib desc='#Wiring' name='0'/>\
                   <main name='c'/><circuit name='c'><comp loc='(90,90)' name='c'/>\
                   <comp lib='0' loc='(10,10)' name='Pin'/></circuit></project>";
    let digital = "<circuit><visualElements><visualElement><elementName>self.dig</elementName><pos x='0' y='0'/>\
                   </visualElement></visualElements></circuit>";
    let folder = Folder::new();
    for (name, text, limit) in [
        ("delay.ron", circuit(r#""y": Delay(d: "a", stages: 4000000000)"#, ""), "cell count limit"),
        (
            "long.ron",
            circuit(r#""y": Buf("a")"#, r#"schedule: [Phase(name: "p", shifts: 99999999999)]"#),
            "frame length limit",
        ),
        ("deep.ron", circuit(&"[".repeat(100_000), ""), "RON nesting limit"),
        ("deep.circ", "<project>".repeat(100_000), "XML nesting limit"),
        ("deep.dig", "<circuit>".repeat(100_000), "XML nesting limit"),
        ("entities.circ", format!("<!DOCTYPE project [{entities}]><project>&e10;</project>"), "entities could expand"),
        ("self.circ", logisim.into(), "contains itself"),
        ("self.dig", digital.into(), "contains itself"),
        ("self.blif", model(0, 0), "itself"),
        ("self.v", module(0, 0), "contains itself"),
        ("self.vhd", entity(0, 0), "contains itself"),
        ("ring.v", module(0, 1) + &module(1, 2) + &module(2, 1), "contains itself"),
        (
            "doubling.blif",
            repeated(40, |i| model(i, i + 1)) + ".model m40\n.inputs a\n.outputs y\n.conn a y\n",
            "limit",
        ),
        ("doubling.v", repeated(80, |i| module(i, i + 1)), "HDL instance count limit"),
        ("doubling.vhd", repeated(80, |i| entity(i, i + 1)), "HDL instance count limit"),
    ] {
        folder.write(name, text).args(&["run", name, "1"]).refused(&[limit, name]);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_module_may_contain_itself_under_a_condition() {
    let design = "module m #(parameter N = 3)(input a, output y);
        if (N == 0) assign y = a; else begin wire t; assign t = ~a; m #(N - 1) u(t, y); end
    endmodule";
    let ran = Folder::new().write("m.v", design).shiftsim("run m.v 1011 --format json").ended(0);
    assert_eq!(ran.json()["frames"][0]["output"], "0100");
}

#[test]
fn huge_files_name_their_limit() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge.ron")).unwrap().set_len((64 << 20) + 1).unwrap();
    let ports = repeated(20_000, |i| format!("INPUT(in{i}x)\n"));
    folder
        .write("wide.bench", ports + "OUTPUT(y)\ny = NOT(in0x)\n")
        .write("tall.csv", format!("in0x\n{}", "1\n".repeat(5001)))
        .write("line.csv", "1".repeat(2_000_001))
        .write("cells.csv", ",".repeat(2_000_001))
        .write(
            "unnamed.csv",
            format!("shift,b\n{}", repeated(1000, |i| format!("{},110{}\n", i + 1, ",1".repeat(200)))),
        )
        .write("class.csv", repeated(50_000, |i| format!("s{i}\n")))
        .write("continued.blif", format!(".inputs \\\n{}", "a ".repeat(6_000_001)));
    for (line, limit) in [
        ("run huge.ron 1", "file size limit"),
        ("run wide.bench --stimulus tall.csv", "stimulus size limit"),
        ("run encoder -g 0xB --stimulus line.csv", "table line length limit"),
        ("run encoder -g 0xB --stimulus cells.csv", "table size limit"),
        ("compare encoder 1011 -g 0xB --table unnamed.csv", "column search size limit"),
        ("exercise --class class.csv --seed 1", "class size limit"),
        ("run continued.blif 1", "connection count limit"),
    ] {
        folder.shiftsim(line).refused(&[limit]);
    }
    if cfg!(unix) {
        folder.shiftsim("run encoder -g 0xB --stimulus /dev/zero").refused(&["file size limit"]);
    }
}

/// An odd number of inverters, taken through each format that needs no outside program.
fn chain_works(gates: usize) {
    let mut nets = String::from("\"n0\": Not(\"a\"),\n");
    (1..gates - 1).for_each(|i| writeln!(nets, "\"n{i}\": Not(\"n{}\"),", i - 1).unwrap());
    let folder = Folder::new();
    folder.write("chain.ron", circuit(&format!("{nets}\"y\": Not(\"n{}\")", gates - 2), ""));
    folder.write("one.ron", circuit(r#""y": Not("a")"#, ""));
    for line in [
        "convert chain.ron chain.bench",
        "convert chain.bench chain.blif",
        "check chain.blif --against one.ron --timeout 600",
    ] {
        folder.shiftsim(line).ended(0);
    }
    for name in ["chain.ron", "chain.bench", "chain.blif"] {
        assert_eq!(
            folder.args(&["run", name, "1011", "--format", "json"]).ended(0).json()["frames"][0]["output"],
            "0100"
        );
    }
}

#[test]
fn a_chain_too_deep_for_recursion_works() {
    chain_works(50_001);
}

#[test]
#[ignore = "slow"]
fn a_chain_of_a_million_gates_works() {
    chain_works(1_000_001);
}
