//! Imported Verilog and VHDL against Icarus and GHDL, and what a submission may not do.

mod common;

use std::path::Path;

use common::{Folder, Ran, root};
use serde_json::Value;

const SHIFTS: usize = 200;

/// A design, and how to drive it.
struct Design {
    folder: Folder,
    files: Vec<String>,
    text: String,
    top: &'static str,
    clock: &'static str,
    /// Each reset, with the level at which it acts.
    resets: Vec<(&'static str, bool)>,
}

/// A port's name, and its digits in each shift, lowest index first.
type Column = (String, Vec<String>);
type Columns = Vec<Column>;

fn columns(ran: &Ran, side: &str) -> Columns {
    let json = ran.json();
    let rows = json["frames"][0]["rows"].as_array().unwrap();
    let column = |name: &String| rows.iter().map(|row| row[side][name].as_str().unwrap().into()).collect();
    rows[0][side].as_object().unwrap().keys().map(|name| (name.clone(), column(name))).collect()
}

impl Design {
    fn new(path: &Path) -> Self {
        let inside = std::fs::read_dir(path).map(|entries| entries.map(|entry| entry.unwrap().path()).collect());
        let mut paths: Vec<_> = inside.unwrap_or_else(|_| vec![path.to_path_buf()]);
        paths.sort();
        let (folder, mut files, mut text) = (Folder::new(), Vec::new(), String::new());
        for path in paths {
            let (name, contents) =
                (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
            folder.write(name, &contents);
            files.push(name.to_string());
            text += &contents;
        }
        Self { folder, files, text, top: "dut", clock: "clk", resets: vec![("rst", true), ("rst_n", false)] }
    }

    fn remark(&self, start: &str) -> Option<&str> {
        self.text.lines().find_map(|line| line.strip_prefix("// ").or(line.strip_prefix("-- "))?.strip_prefix(start))
    }

    fn run(&self, options: &str) -> Ran {
        self.folder.shiftsim(&format!("run {} {options} --format json", self.files.join(" ")))
    }

    /// Random inputs. A reset comes first, and then seldom.
    fn stimulus(&self) -> Columns {
        let mut inputs = columns(&self.run(&format!("--random {SHIFTS} --seed 5")).ended(0), "inputs");
        for (name, digits) in &mut inputs {
            if let Some(&(_, level)) = self.resets.iter().find(|reset| reset.0 == name) {
                *digits = (0..SHIFTS).map(|i| u8::from((i == 0 || i % 97 == 60) == level).to_string()).collect();
            }
        }
        inputs
    }

    /// Digits as the HDL writes them, leftmost first.
    fn written(&self, port: &str, digits: &str) -> String {
        let ascends = self.remark("ascending: ").is_some_and(|ports| ports.split(' ').any(|name| name == port));
        if ascends { digits.into() } else { digits.chars().rev().collect() }
    }

    /// The clock's pin, if the design has one, and its level while it is idle.
    fn clock(&self) -> (Option<&str>, u8) {
        (Some(self.clock).filter(|clock| self.text.contains(clock)), self.remark("falling").is_some().into())
    }

    fn icarus(&self, inputs: &Columns, outputs: &Columns) -> String {
        let (clock, idle) = self.clock();
        let ports = || inputs.iter().chain(outputs).enumerate();
        let mut text = format!("`timescale 1ns/1ns\nmodule peer; reg tick = {idle};\n");
        for (i, port) in ports() {
            text += &format!("{} [{}:0] p{i};\n", if i < inputs.len() { "reg" } else { "wire" }, port.1[0].len() - 1);
        }
        let pins = ports()
            .map(|(i, port)| format!(".\\{} (p{i})", port.0))
            .chain(clock.map(|clock| format!(".{clock}(tick)")));
        text += &format!("{} it({});\ninitial begin\n", self.top, pins.collect::<Vec<_>>().join(", "));
        let shown: String = (inputs.len()..inputs.len() + outputs.len()).map(|i| format!(", \" \", p{i}")).collect();
        for shift in 0..SHIFTS {
            text.extend(
                inputs
                    .iter()
                    .enumerate()
                    .map(|(i, port)| format!("p{i} = 'b{}; ", self.written(&port.0, &port.1[shift]))),
            );
            text += &format!("#10 $displayb(\"row\"{shown}); tick = ~tick; #10 tick = ~tick; #10;\n");
        }
        self.folder.write("peer.v", text + "$finish; end endmodule\n");
        let mut arguments = vec![if self.remark("Verilog 2001").is_some() { "-g2001" } else { "-g2012" }];
        arguments.extend(["-s", "peer", "peer.v"]);
        arguments.extend(self.files.iter().map(String::as_str).filter(|file| file.ends_with('v')));
        self.folder.program("iverilog", &arguments).ended(0);
        self.folder.program("vvp", &["a.out"]).ended(0).stdout
    }

    fn ghdl(&self, inputs: &Columns, outputs: &Columns) -> String {
        let (clock, idle) = self.clock();
        let ports = || inputs.iter().chain(outputs).enumerate();
        let mut text = format!(
            "library ieee; use ieee.std_logic_1164.all; use std.textio.all; entity peer is end;
             architecture a of peer is signal tick : std_logic := '{idle}';
             function image(v : std_logic_vector) return string is begin
               if v'length = 0 then return \"\"; end if;
               return std_logic'image(v(v'left))(2) & image(v(v'left - 1 downto 0));
             end;\n"
        );
        text.extend(
            ports().map(|(i, port)| format!("signal p{i} : std_logic_vector({} downto 0);\n", port.1[0].len() - 1)),
        );
        let pins =
            ports().map(|(i, port)| format!("{} => p{i}{}", port.0, if port.1[0].len() == 1 { "(0)" } else { "" }));
        let pins: Vec<String> = pins.chain(clock.map(|clock| format!("{clock} => tick"))).collect();
        text += &format!(
            "begin it : entity work.{} port map ({});\nprocess variable l : line; begin\n",
            self.top,
            pins.join(", ")
        );
        let shown: String =
            (inputs.len()..inputs.len() + outputs.len()).map(|i| format!(" & ' ' & image(p{i})")).collect();
        for shift in 0..SHIFTS {
            text.extend(
                inputs
                    .iter()
                    .enumerate()
                    .map(|(i, port)| format!("p{i} <= \"{}\"; ", self.written(&port.0, &port.1[shift]))),
            );
            text += &format!("wait for 1 ns; write(l, string'(\"row\"){shown}); writeline(output, l);\n");
            text += "tick <= not tick; wait for 1 ns; tick <= not tick; wait for 1 ns;\n";
        }
        self.folder.write("peer.vhd", text + "wait; end process; end;\n");
        let files = self.files.iter().map(String::as_str);
        let standard = if self.remark("VHDL 93").is_some() { "--std=93c" } else { "--std=08" };
        let arguments: Vec<&str> = ["-c", standard, "-fsynopsys", "-fexplicit", "peer.vhd"]
            .into_iter()
            .chain(files)
            .chain(["-r", "peer"])
            .collect();
        self.folder.program("ghdl", &arguments).ended(0).stdout
    }

    /// Compares every digit that the other simulator knows, which must be most of them.
    fn compare(&self) -> Ran {
        let inputs = self.stimulus();
        let line = |cell: &dyn Fn(&Column) -> String| inputs.iter().map(cell).collect::<Vec<_>>().join(",") + "\n";
        let rows: String = (0..SHIFTS).map(|shift| line(&|port| port.1[shift].clone())).collect();
        self.folder.write("stimulus.csv", line(&|port| port.0.clone()) + &rows);
        let ran = self.run("--stimulus stimulus.csv").ended(0);
        let outputs = columns(&ran, "outputs");
        let printed =
            if self.files[0].ends_with(".vhd") { self.ghdl(&inputs, &outputs) } else { self.icarus(&inputs, &outputs) };
        let rows: Vec<&str> = printed.lines().filter_map(|line| line.strip_prefix("row ")).collect();
        assert_eq!(rows.len(), SHIFTS, "{printed}");
        let (mut known, mut all) = (0, 0);
        for (shift, row) in rows.iter().enumerate() {
            for (theirs, (name, ours)) in row.split(' ').zip(&outputs) {
                let ours = self.written(name, &ours[shift]);
                let agree =
                    theirs.chars().zip(ours.chars()).all(|(theirs, ours)| theirs == ours || !"01".contains(theirs));
                assert!(agree, "{name} in shift {} is {ours} here and {theirs} there", shift + 1);
                (known, all) = (known + theirs.matches(['0', '1']).count(), all + theirs.len());
            }
        }
        let least = if self.remark("warns: ").is_some() { 0.45 } else { 0.9 };
        assert!(known as f64 > least * all as f64, "only {known} of {all} digits are known");
        ran
    }

    fn check(&self) {
        if let Some(words) = self.remark("refused: ") {
            return self.run("--shifts 1").refused(&words.split(" | ").collect::<Vec<_>>());
        }
        let ran = self.compare();
        match self.remark("warns: ") {
            Some(warning) => assert!(ran.stderr.contains(warning), "{}", ran.stderr),
            None => assert!(!ran.stderr.contains("warning"), "{}", ran.stderr),
        }
        let registers: Vec<String> = columns(&ran, "registers").into_iter().map(|register| register.0).collect();
        assert!(registers.join(" ").starts_with(self.remark("registers: ").unwrap_or_default()), "{registers:?}");
    }
}

#[test]
#[ignore = "needs Yosys, GHDL and Icarus"]
fn the_sample_designs_match_icarus_and_ghdl() {
    let designs = [
        ("01-encoder.v", "encoder", "clk", ("rst", true)),
        ("02-encoder.v", "cyclic74", "clock", ("reset_n", false)),
        ("03-encoder.vhd", "cyc_enc", "CLK", ("CLR", true)),
        ("04-encoder.v", "enc", "clk", ("reset", true)),
        ("05-encoder.v", "serial_encoder", "i_clk", ("i_rst_n", false)),
        ("06-encoder.v", "top", "CK", ("CLR", true)),
        ("07-encoder.vhd", "encoder74", "clk", ("rstn", false)),
        ("08-encoder.v", "divider_encoder", "clk", ("", true)),
        ("09-encoder.v", "shiftreg_encoder", "clk", ("rst", true)),
        ("10-decoder.v", "meggitt", "clk", ("rst", true)),
        ("11-decoder.vhd", "decoder", "clock", ("nreset", false)),
        ("12-decoder.v", "MeggittDecoder", "Clk", ("ResetN", false)),
    ];
    assert_eq!(std::fs::read_dir(root().join("tests/designs")).unwrap().count(), designs.len() + 1);
    for (file, top, clock, reset) in designs {
        Design { top, clock, resets: vec![reset], ..Design::new(&root().join("tests/designs").join(file)) }.check();
    }
}

#[test]
#[ignore = "needs Yosys, GHDL and Icarus"]
fn each_style_matches_its_simulator_or_is_refused_for_a_true_reason() {
    let paths = std::fs::read_dir(root().join("tests/styles")).unwrap().map(|entry| entry.unwrap().path());
    let styles: Vec<_> = paths.filter(|path| !path.ends_with("README.md")).collect();
    let wanted = std::env::var("STYLE").unwrap_or_default();
    let fails = |path: &&std::path::PathBuf| {
        println!("{}", path.display());
        wanted.split(',').any(|part| path.to_string_lossy().contains(part))
            && std::panic::catch_unwind(|| Design::new(path).check()).is_err()
    };
    assert!(styles.len() > 50);
    assert_eq!(styles.iter().filter(fails).collect::<Vec<_>>(), [] as [&Path; 0]);
}

fn as_ron(design: &str) -> String {
    let design = Design::new(&root().join("tests").join(design));
    design.folder.shiftsim(&format!("convert {} out.ron", design.files.join(" "))).ended(0);
    design.folder.read("out.ron").replace('"', "")
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn names_and_gates_are_the_authors() {
    let expected: [(&str, &[&str]); 6] = [
        (
            "designs/01-encoder.v",
            &["inputs: [rst, gate, din]", "b[0]: Dff(d: fb, clear: rst)", "{b: [b[0], b[1], b[2]]}"],
        ),
        ("designs/02-encoder.v", &["lfsr: [lfsr[0], lfsr[1], lfsr[2]]", "feedback: Mux"]),
        ("designs/03-encoder.vhd", &["inputs: [CLR, PARITY, U]", "stage[0]: Dff(d: f, clear: CLR)"]),
        ("designs/06-encoder.v", &["d1: Or(q0, g(x).fb)", "sum: Xor(X, q2)", "{q: [q0, q1, q2]}"]),
        ("designs/08-encoder.v", &["{ff: [ff[1], ff[2], ff[3]]}"]),
        ("styles/falling-edge.v", &["r: [r[0], r[1], r[2]]"]),
    ];
    for (design, parts) in expected {
        let ron = as_ron(design);
        parts.iter().for_each(|part| assert!(ron.contains(part), "no `{part}` in {ron}"));
    }
}

#[test]
#[ignore = "needs Yosys"]
fn top_picks_a_module() {
    let design = Design::new(&root().join("tests/styles/two-tops.v"));
    let output = |top: &str| design.run(&format!("01 --top {top}")).ended(0).json()["frames"][0]["output"].clone();
    assert_eq!([output("one"), output("other")], [Value::from("01"), Value::from("10")]);
    design.run("01 --top othr").refused(&["no module `othr`", "did you mean `other`"]);
}

#[test]
fn a_submission_reads_no_other_file() {
    let folder = Folder::new();
    folder.write("secret.vh", "wire hidden = 1;").write("secret.mem", "1");
    let module = |body: &str| format!("module m(input a, output y);\nreg r[0:0];\n{body}\nendmodule");
    let absolute = format!("`include \"{}\"", folder.path("secret.vh").display());
    let attempts = [
        ("`include \"secret.vh\"", "may read no other"),
        ("`include \"../secret.vh\"", "may read no other"),
        (&absolute, "may read no other"),
        ("`define F \"secret.vh\"\n`include `F", "may read only its own"),
        ("initial $readmemb(\"secret.mem\", r);", "may read no other"),
        ("parameter F = \"secret.mem\"; initial $readmemb(F, r);", "may read only its own"),
        ("initial $readmemb(\"m.v\" ? \"secret.mem\" : 0, r);", "is not allowed"),
        ("`define R $readmemb\ninitial `R(\"secret.mem\", r);", "may read no other"),
        ("`define R(x) $read``x\ninitial `R(memb)(\"secret.mem\", r);", "is not defined"),
        ("initial \\$readmemb (\"secret.mem\", r);", "is not allowed"),
        ("import \"DPI-C\" function int getpid();", "may not call C"),
    ];
    for (body, cause) in attempts {
        folder.write("work/m.v", module(body)).write("m.v", module(body));
        ["m.v", "work/m.v"].iter().for_each(|file| folder.shiftsim(&format!("run {file} 1")).refused(&[cause, "m.v:"]));
    }
    let entity = "entity e is port (a : in bit; y : out bit); end;\narchitecture a of e is\n";
    for declaration in
        ["FILE f : text open read_mode is \"secret.mem\";", "attribute foreign of a : architecture is \"c\";"]
    {
        folder.write("e.vhd", format!("{entity}{declaration} begin end;"));
        folder.shiftsim("run e.vhd 1").refused(&["may not open a file", "e.vhd:3"]);
    }
    folder.write("m.v", "module \\m;!true (input a, output y); endmodule");
    folder.shiftsim("run m.v 1").refused(&["the top cannot be called"]);
}

#[test]
fn macros_and_includes_cannot_run_away() {
    let folder = Folder::new();
    let doubling: String = (1..40).map(|i| format!("`define M{i} `M{0} `M{0}\n", i - 1)).collect();
    folder
        .write("a.v", "`define A `A\n`A")
        .write("b.v", "`include \"b.v\"")
        .write("c.v", format!("`define M0\n{doubling}`M39"));
    folder.shiftsim("run a.v 1").refused(&["nesting limit", "a.v:2"]);
    folder.write("d.v", format!("module m(input a);\n{} endmodule", "assert (".repeat(1000)));
    folder.shiftsim("run d.v 1").refused(&["bracket nesting limit", "d.v:2"]);
    folder.shiftsim("run b.v 1").refused(&["nesting limit"]);
    folder.shiftsim("run c.v 1").refused(&["HDL length limit"]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_huge_design_meets_a_limit() {
    let folder = Folder::new();
    folder.write("m.v", "module m(input [15999999:0] a, output [15999999:0] y); assign y = a + ~a; endmodule");
    folder.shiftsim("run m.v --shifts 1").refused(&["HDL conversion", "limit", "m.v"]);
}

#[test]
fn a_missing_tool_is_named_with_how_to_install_it() {
    for (file, tool) in [("01-encoder.v", "yosys"), ("03-encoder.vhd", "ghdl")] {
        let design = root().join("tests/designs").join(file);
        let ran = common::finish(common::command().env("PATH", "").arg("run").arg(design).args(["--shifts", "1"]));
        ran.refused(&[&format!("apt install {tool}")]);
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_entity_takes_its_last_architecture_unless_another_is_named() {
    let part = "entity part is port(d: in bit; y: out bit); end;
        architecture same of part is begin y <= d; end;
        architecture opposite of part is begin y <= not d; end;";
    let top = |choice: &str| {
        format!(
            "{part} entity top is port(d: in bit; y: out bit); end;
                 architecture a of top is begin u: entity work.part{choice} port map(d, y); end;"
        )
    };
    for (design, y) in [(part.to_string(), "0 1"), (top(""), "0 1"), (top("(same)"), "1 0")] {
        let ran = Folder::new().write("d.vhd", design).shiftsim("run d.vhd 01 --format json").ended(0);
        assert_eq!(ran.column("outputs", "y"), y);
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_range_that_is_borrowed_keeps_its_direction() {
    for kind in ["bit_vector(0 to 2)", "bit_vector(g'range)", "bit_vector(stage)", "std.standard.bit_vector(0 to 2)"] {
        let design = format!(
            "entity e is port(clk, d: in bit; y: out bit); end; architecture a of e is
             constant g: bit_vector(0 to 2) := \"110\"; subtype stage is integer range 0 to 2;
             signal b: {kind};
             begin process begin wait until clk = '1'; b <= d & b(0 to 1); end process; y <= b(2); end;"
        );
        let ran = Folder::new().write("d.vhd", design).shiftsim("run d.vhd 01 --format json").ended(0);
        assert_eq!(ran.column("registers", "b"), "100 010", "{kind}");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_macro_is_found_whichever_file_comes_first() {
    let folder = Folder::new();
    folder.write("top.v", "module top(input d, output y); part u(d ^ `ONE, y); endmodule");
    folder.write("part.v", "`define ONE 1'b1\nmodule part(input d, output y); assign y = d; endmodule");
    for files in ["top.v part.v", "part.v top.v"] {
        assert_eq!(folder.shiftsim(&format!("run {files} 01 --format json")).ended(0).column("outputs", "y"), "0 1");
    }
}
