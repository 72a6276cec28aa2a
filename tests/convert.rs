//! Each written format reads back to the same behaviour, and written HDL behaves so in Icarus and GHDL.

mod common;

use common::{Folder, root};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Keywords, names that differ only in case or in marks, and names that the writers use themselves.
const NAMES: [&str; 24] = [
    "in",
    "wire",
    "clk",
    "Clk",
    "a b",
    "a_b",
    "g(x).fb",
    "2nd",
    "_",
    "é",
    "x[0]",
    "x[1]",
    "signal",
    "buf",
    "a#b",
    "a=b",
    "a\\",
    ".end",
    "out",
    "dut",
    "std_logic",
    "y",
    "Y",
    "$finish",
];

/// A circuit in RON. Each gate reads earlier nets, and each flip-flop any.
fn circuits() -> impl Strategy<Value = String> {
    let cells = prop::collection::vec((0..13usize, prop::collection::vec(0..1000usize, 4), 0..8usize), 1..20);
    (Just(NAMES.to_vec()).prop_shuffle(), 1..4usize, cells).prop_map(|(names, inputs, cells)| {
        let names = &names[..inputs + cells.len()];
        let (mut nets, mut stages) = (String::new(), Vec::new());
        for (i, (kind, picks, flags)) in cells.iter().enumerate() {
            let earlier = |pick: usize| format!("{:?}", names[picks[pick] % (inputs + i)]);
            let any = |pick: usize| format!("{:?}", names[picks[pick] % names.len()]);
            let pin = |bit: usize, field: &str| if flags >> bit & 1 == 1 { format!(", {field}: {}", any(bit)) } else { String::new() };
            let cell = match kind {
                0..6 => {
                    let read: Vec<String> = (0..=flags % 4).map(earlier).collect();
                    format!("{}({})", ["And", "Or", "Xor", "Nand", "Nor", "Xnor"][*kind], read.join(", "))
                }
                6 => format!("{}({})", ["Not", "Buf"][flags % 2], earlier(0)),
                7 => format!("Const({})", flags % 2),
                8 => format!("Mux(select: {}, on: {}, off: {})", earlier(0), earlier(1), earlier(2)),
                9 => format!("Delay(d: {}, stages: {})", any(0), flags + 1),
                _ => format!("Dff(d: {}, init: {}{}{})", any(0), flags % 2, pin(1, "enable"), pin(2, "clear")),
            };
            nets += &format!("{:?}: {cell},\n", names[inputs + i]);
            stages.extend((*kind > 8 && picks[3] % 3 > 0).then_some(names[inputs + i]));
        }
        let outputs: Vec<&str> = names.iter().rev().step_by(2).copied().collect();
        let registers = if stages.is_empty() { String::new() } else { format!("registers: {{\"out\": {stages:?}}},") };
        format!("Circuit(format: 1, name: \"synthesis translate_off\", inputs: {:?}, outputs: {outputs:?}, nets: {{\n{nets}}}, {registers})", &names[..inputs])
    })
}

/// Every output's digits in each shift of a random run, in any order of ports, since a format may regroup them.
fn behaviour(folder: &Folder, file: &str) -> Vec<String> {
    let json = folder.shiftsim(&format!("run {file} --random 64 --seed 3 --format json")).ended(0).json();
    let row = |row: &serde_json::Value| -> Vec<u8> {
        row["outputs"].as_object().unwrap().values().flat_map(|digits| digits.as_str().unwrap().bytes()).collect()
    };
    let rows: Vec<Vec<u8>> = json["frames"][0]["rows"].as_array().unwrap().iter().map(row).collect();
    let mut columns: Vec<String> =
        (0..rows[0].len()).map(|i| rows.iter().map(|row| char::from(row[i])).collect()).collect();
    columns.sort();
    columns
}

/// Runs the testbenches of `out.v` and `out.vhd`, and gives what they print.
fn simulate(folder: &Folder, extension: &str) -> common::Ran {
    if extension == "v" {
        folder.program("iverilog", &["-g2012", "out.v", "bench.v"]).ended(0);
        return folder.program("vvp", &["a.out"]);
    }
    let name = folder.read("bench.vhd").split("entity ").nth(1).unwrap().split(' ').next().unwrap().to_string();
    folder.program("ghdl", &["-c", "out.vhd", "bench.vhd", "-r", &name])
}

fn reads_back(extensions: &[&str], cases: u32, also: impl Fn(&Folder, &str)) {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let checked = runner.run(&circuits(), |circuit| {
        let folder = Folder::new();
        let expected = behaviour(folder.write("in.ron", circuit), "in.ron");
        for extension in extensions {
            let testbench =
                if extension.starts_with('v') { format!("--testbench bench.{extension}") } else { String::new() };
            folder.shiftsim(&format!("convert in.ron out.{extension} {testbench}")).ended(0);
            prop_assert_eq!(&behaviour(&folder, &format!("out.{extension}")), &expected, "{}", extension);
            also(&folder, extension);
        }
        Ok(())
    });
    checked.unwrap_or_else(|error| panic!("{error}"));
}

#[test]
fn ron_blif_and_bench_read_back_alike() {
    reads_back(&["ron", "blif", "bench"], 40, |_, _| ());
}

#[test]
#[ignore = "needs Yosys, GHDL and Icarus"]
fn verilog_and_vhdl_read_back_and_simulate_alike() {
    reads_back(&["v", "vhd"], 16, |folder, extension| {
        assert!(simulate(folder, extension).ended(0).stdout.contains("PASS"))
    });
}

#[test]
#[ignore = "needs Yosys, GHDL and Icarus"]
fn every_shipped_circuit_and_sample_design_passes_its_testbench() {
    let files =
        ["circuits", "tests/designs"].into_iter().flat_map(|folder| std::fs::read_dir(root().join(folder)).unwrap());
    let files: Vec<_> = files.map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("README.md")).collect();
    assert!(files.len() >= 31);
    for file in files {
        let folder = Folder::new();
        folder.args(&["convert", file.to_str().unwrap(), "in.ron"]).ended(0);
        for extension in ["v", "vhd"] {
            folder.shiftsim(&format!("convert in.ron out.{extension} --testbench bench.{extension}")).ended(0);
            assert!(simulate(&folder, extension).ended(0).stdout.contains("PASS: 256 shifts"), "{}", file.display());
        }
    }
}

#[test]
#[ignore = "needs GHDL and Icarus"]
fn a_testbench_fails_a_changed_design() {
    for (extension, right, wrong) in
        [("v", "b[0] ^ feedback", "b[0] | feedback"), ("vhd", "b(0) xor feedback", "b(0) or feedback")]
    {
        let (folder, file) = (Folder::new(), format!("out.{extension}"));
        folder.shiftsim(&format!("convert encoder -g 1+X+X^3 1011 {file} --testbench bench.{extension}")).ended(0);
        assert!(simulate(&folder, extension).ended(0).stdout.contains("PASS: 7 shifts"));
        folder.write(&file, folder.read(&file).replace(right, wrong));
        let ran = simulate(&folder, extension);
        assert!(ran.status != 0 && (ran.stdout + &ran.stderr).contains("FAIL: shift"));
    }
}

#[test]
fn a_testbench_expects_the_lectures_codeword() {
    let folder = Folder::new();
    folder.shiftsim("convert encoder -g 1+X+X^3 1011 out.v --testbench bench.v").ended(0);
    let expected: String = folder.read("bench.v").split(", 1'b").skip(1).map(|rest| &rest[..1]).collect();
    assert_eq!(expected.chars().rev().collect::<String>(), "1001011");
    assert!(folder.read("out.v").contains("reg [2:0] b = 3'b000;"));
}

#[test]
fn a_refused_conversion_leaves_files_as_they_were() {
    let folder = Folder::new();
    folder.write("out.v", "kept").write("in.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    folder.shiftsim("convert in.bench out.v --testbench missing/bench.v").refused(&["folder does not exist"]);
    folder.shiftsim("convert in.bench out.v --testbench ./out.v").refused(&["file of its own", "out_tb.v"]);
    folder.shiftsim("convert in.bench out.v --testbench bench.vhd").refused(&["Verilog file of its own"]);
    folder.shiftsim("convert in.bench out.blif --testbench bench.v").refused(&["no testbench"]);
    folder.shiftsim("convert in.bench in.bench").refused(&["will not be written over"]);
    folder.shiftsim("convert in.bench out.dig").refused(&["read, but not written"]);
    folder.shiftsim("convert in.bench out.hex").refused(&["what format to write", ".vhd"]);
    assert_eq!(folder.read("out.v"), "kept");
}
