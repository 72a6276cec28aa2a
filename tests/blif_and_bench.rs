//! BLIF and bench, by their specifications and against Yosys and Icarus.

mod common;

use common::{Folder, Ran, shared};

fn run(file: &str, text: &str, options: &str) -> Ran {
    Folder::new().write(file, text).shiftsim(&format!("run {file} {options} --format json"))
}

/// Each shift's digits on one side, with the ports in order.
fn rows(ran: &Ran, side: &str) -> Vec<String> {
    let row = |row: &serde_json::Value| {
        row[side].as_object().unwrap().values().map(|digits| digits.as_str().unwrap()).collect()
    };
    ran.json()["frames"][0]["rows"].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn every_table_of_three_inputs_gives_its_function() {
    let mut text = String::from(".inputs a b c\n");
    for table in 0..256 {
        // Odd tables are given by their zeros. Table 255 has none, so it takes one row of don't-cares.
        let value = u8::from(table % 2 == 0 || table == 255);
        text += &format!(".outputs y{table}\n.names a b c y{table}\n");
        let listed = (0..8).filter(|row| table >> row & 1 == usize::from(value) && table != 255);
        text.extend(listed.map(|row| format!("{row:03b} {value}\n")));
    }
    let ran = run("t.blif", &(text + "--- 1\n"), "--random 64").ended(0);
    let inputs = rows(&ran, "inputs");
    assert_eq!(inputs.iter().collect::<std::collections::HashSet<_>>().len(), 8);
    for (inputs, outputs) in inputs.iter().zip(rows(&ran, "outputs")) {
        let row = usize::from_str_radix(inputs, 2).unwrap();
        assert_eq!(outputs, (0..256).map(|table| (table >> row & 1).to_string()).collect::<String>());
    }
}

const DIVIDER: &str = "# Divides by 1 + X + X^3.
.model divider
.inputs r \\
  clk
.outputs q
.area 12
.subckt stage in=r tap=q out=s[0] c=clk
.subckt stage in=s[0] tap=q out=s[1] c=clk
.latch s[1] q fe clk 0
.exdc
.names r q
1 1
.end

.model stage
.inputs in tap c
.outputs out
.subckt adder a=in b=tap sum=d
.latch d out fe c 0
";
const ADDER: &str = ".model adder\n.inputs a b\n.outputs sum\n.names a b sum\n00 0\n11 0\n.end\n";

#[test]
fn subcircuits_nest_and_may_lie_in_another_file() {
    // X^6 = (1 + X + X^3)(1 + X + X^3) + 1 + X^2.
    let quotient = ["0", "0", "0", "1", "0", "1", "1"];
    let ran = run("d.blif", &format!("{DIVIDER}{ADDER}"), "0000001").ended(0);
    assert_eq!((rows(&ran, "outputs"), &*ran.stderr), (quotient.map(String::from).to_vec(), ""));
    assert_eq!(rows(&ran, "registers")[6], "101");
    let folder = Folder::new();
    folder.write("d.blif", format!(".search parts/adder.blif\n{DIVIDER}")).write("parts/adder.blif", ADDER);
    assert_eq!(
        rows(&folder.shiftsim("run d.blif parts/adder.blif 0000001 --format json").ended(0), "outputs"),
        quotient
    );
    folder.shiftsim("run d.blif 0000001").refused(&["may read no other", "d.blif:1"]);
    assert!(folder.shiftsim("run d.blif parts/adder.blif --top adder --shifts 1").ended(0).stdout.contains("sum"));
}

#[test]
fn ports_are_inferred_and_an_unknown_start_is_a_warning() {
    let ran = run("t.blif", ".latch a b 1\n.latch b c\n", "00").ended(0);
    assert_eq!(rows(&ran, "outputs"), ["0", "1"]);
    assert!(ran.stderr.contains("`c` has no initial value"), "{}", ran.stderr);
    let ran = run("t.bench", "INPUT(a)\nOUTPUT(y)\ny = DFF(a)\n", "01").ended(0);
    assert!(ran.stderr.contains("no initial values"), "{}", ran.stderr);
}

#[test]
fn a_line_that_is_not_understood_is_an_error() {
    let blif: [(&str, &str); 14] = [
        (".name a y", "did you mean `.names`"),
        ("1 1", "neither a command nor a row"),
        (".names a y\n11 1", "not a row for `y`"),
        (".names a y\n2 1", "not a row for `y`"),
        (".names a y\n1 1\n0 0", "both 0 and 1"),
        (".names b y\n1 1", "nothing drives the net `b`"),
        (".names a y\n1 1\n.names a y\n0 1", "two drivers"),
        (".names a y y\n10 1", "oscillates"),
        (".latch a y re", "not an initial value"),
        (".gate nand2 A=a B=a O=y", "cell library"),
        (".subckt box i=a o=y\n.model box\n.inputs i\n.outputs o\n.blackbox", "unknown part `box`"),
        (".subckt m a=a y=y", "contains itself"),
        (".subckt n b=a y=y\n.model n\n.inputs a\n.outputs y", "has no port `b`"),
        (".end\n.names y", "after `.end`"),
    ];
    for (lines, cause) in blif {
        run("t.blif", &format!(".model m\n.inputs a c\n.outputs y\n{lines}\n"), "--shifts 1")
            .refused(&[cause, "t.blif:"]);
    }
    let bench = [
        ("y = NOT(a, a)", "takes 1 input"),
        ("y = LUT 0x1 (a)", "unknown gate"),
        ("y NOT(a)", "neither a port nor a gate"),
    ];
    for (line, cause) in bench {
        run("t.bench", &format!("INPUT(a)\nOUTPUT(y)\n{line}\n"), "1").refused(&[cause, "t.bench:3"]);
    }
    run("t.blif", "# nothing\n", "1").refused(&["holds no circuit"]);
}

#[test]
fn subcircuits_that_double_meet_a_limit() {
    let model =
        |i: usize| format!(".model m{i}\n.inputs a\n.outputs y\n.subckt m{0} a=a y=t\n.subckt m{0} a=t y=y\n", i + 1);
    let text = (0..80).map(model).collect::<String>() + ".model m80\n.inputs a\n.outputs y\n.names a y\n0 1\n";
    run("t.blif", &text, "1").refused(&["limit"]);
}

/// The outputs that Icarus gives for a BLIF file, by way of Yosys's reader.
fn by_icarus(folder: &Folder, file: &str, ran: &Ran) -> Vec<String> {
    let script = format!(
        "read_blif -sop {file}; rename -top it; hierarchy -top it; techmap; setundef -zero -init; write_verilog it.v"
    );
    folder.program("yosys", &["-q", "-p", &script]).ended(0);
    let row = &ran.json()["frames"][0]["rows"][0];
    let [inputs, outputs] = ["inputs", "outputs"].map(|side| row[side].as_object().unwrap().keys().collect::<Vec<_>>());
    let pins = |ports: &[&String], vector: &str| -> String {
        ports.iter().enumerate().map(|(i, port)| format!(", .\\{port} ({vector}[{i}])")).collect()
    };
    let clock = if folder.read(file).contains("pclk") { "pclk" } else { "clock" };
    let shifts: String =
        rows(ran, "inputs").iter().map(|row| format!("i = 'b{row}; #1 $displayb(o); c = 1; #1 c = 0;\n")).collect();
    let (wired, last) = (pins(&inputs, "i") + &pins(&outputs, "o"), [inputs.len() - 1, outputs.len() - 1]);
    let head =
        format!("module peer; reg c = 0; reg [0:{}] i; wire [0:{}] o; it u(.{clock}(c){wired});", last[0], last[1]);
    folder.write("peer.v", format!("{head}\ninitial begin\n{shifts}end endmodule\n"));
    folder.program("iverilog", &["peer.v", "it.v"]).ended(0);
    folder.program("vvp", &["a.out"]).ended(0).stdout.lines().map(String::from).collect()
}

#[test]
#[ignore = "needs ../shared, Yosys and Icarus"]
fn the_blif_samples_match_icarus() {
    for name in ["s27", "shiftreg", "ecc"] {
        let folder = Folder::new();
        folder.write("it.blif", std::fs::read(shared(&format!("samples/blif/{name}.blif"))).unwrap());
        let ran = folder.shiftsim("run it.blif --random 300 --format json").ended(0);
        assert_eq!(rows(&ran, "outputs"), by_icarus(&folder, "it.blif", &ran), "{name}");
    }
}

#[test]
#[ignore = "needs ../shared, Yosys and Icarus"]
fn the_bench_samples_match_abcs_reading_of_them() {
    for name in ["s27", "s298", "s1423", "s5378"] {
        let folder = Folder::new();
        folder.write("it.bench", std::fs::read(shared(&format!("samples/bench/{name}.bench"))).unwrap());
        folder.program("berkeley-abc", &["-c", "read_bench it.bench; write_blif abc.blif"]).ended(0);
        let clocked = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [".model", _] => ".model it\n.inputs clock\n".into(),
            [".latch", d, q, _] => format!(".latch {d} {q} re clock 0\n"),
            _ => format!("{line}\n"),
        };
        folder.write("it.blif", folder.read("abc.blif").lines().map(clocked).collect::<String>());
        let ran = folder.shiftsim("run it.bench --random 100 --format json").ended(0);
        assert_eq!(rows(&ran, "outputs"), by_icarus(&folder, "it.blif", &ran), "{name}");
    }
}

#[test]
fn two_latches_on_opposite_levels_are_a_flip_flop() {
    let folder = Folder::new();
    folder.write("t.blif", ".model m\n.inputs a c\n.outputs y\n.latch a t al c 0\n.latch t y ah c 0\n");
    folder.write("in.csv", "a\n1\n0\n1\n1\n");
    assert_eq!(folder.shiftsim("run t.blif --stimulus in.csv --format json").column("outputs", "y"), "0 1 0 1");
}
