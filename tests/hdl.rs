//! Imported Verilog and VHDL against Icarus and GHDL, and what a submission may not do.

mod common;
mod peers;

use std::path::{Path, PathBuf};

use common::{Folder, Ran, all_files, root, shared};
use peers::Design;
use serde_json::Value;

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
        Design { top: top.into(), clock, resets: vec![reset], ..Design::new(&root().join("tests/designs").join(file)) }
            .check();
    }
}

#[test]
#[ignore = "needs Yosys, GHDL and Icarus"]
fn each_style_matches_its_simulator_or_is_refused_for_a_true_reason() {
    let styles = designs_in("tests/styles");
    let wanted = std::env::var("STYLE").unwrap_or_default();
    let fails = |path: &&PathBuf| {
        println!("{}", path.display());
        wanted.split(',').any(|part| path.to_string_lossy().contains(part))
            && std::panic::catch_unwind(|| Design::new(path).check()).is_err()
    };
    assert!(styles.len() > 50);
    assert_eq!(styles.iter().filter(fails).collect::<Vec<_>>(), [] as [&Path; 0]);
}

fn designs_in(folder: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| !path.ends_with("README.md")).collect()
}

/// The designs that once showed a fault, each with its top named.
fn faults() -> Vec<Design> {
    let is_hdl = |path: &PathBuf| path.extension().is_some_and(|end| ["v", "sv", "vhd"].iter().any(|hdl| end == *hdl));
    let paths = all_files(&shared("faults")).into_iter().filter(|path| is_hdl(path) && !path.ends_with("tb.v"));
    let design = |path: PathBuf| {
        let design =
            Design { generic: path.ends_with("generic_encoder.vhd").then_some(("checks", 3)), ..Design::new(&path) };
        Design { top: design.title(), ..design }
    };
    let designs: Vec<Design> = paths.map(design).collect();
    assert!(designs.len() > 30);
    designs
}

#[test]
#[ignore = "needs Yosys, GHDL, Icarus and ../shared"]
fn each_fault_matches_its_simulator_or_carries_the_warning_that_explains_why_not() {
    for design in faults() {
        println!("{}", design.files[0]);
        let comparison = design.compare();
        let warns =
            |words: &str| comparison.ran.stderr.lines().any(|line| line.starts_with("warning") && line.contains(words));
        assert!(comparison.difference.is_none() || warns("a simulator"), "{:?}", comparison.difference);
        assert!(comparison.known > 0.9 || warns(""), "the simulator knows only {}", comparison.known);
    }
}

/// `OTHER_TOOLS` lists folders as `PATH` does. Each holds another Yosys, another GHDL, or both.
#[test]
#[ignore = "needs two versions of Yosys and of GHDL, and ../shared"]
fn every_version_of_the_tools_gives_the_same_run_and_the_same_messages() {
    let others = std::env::var_os("OTHER_TOOLS").expect("OTHER_TOOLS must name the folders of other versions");
    let own = ["tests/designs", "tests/styles"].into_iter().flat_map(designs_in).map(|path| Design::new(&path));
    // The tools word their own errors, and only the place is sure to be the same.
    let seen = |ran: Ran| {
        (
            ran.status,
            ran.stdout,
            ran.stderr.lines().filter(|line| !line.contains("cannot read this")).collect::<String>(),
        )
    };
    for design in own.chain(faults()) {
        let tool = if design.files[0].ends_with(".vhd") { "ghdl" } else { "yosys" };
        let expected = seen(design.run("--random 40"));
        let has_tool =
            |folder: &PathBuf| ["", "yowasp-"].iter().any(|build| folder.join(format!("{build}{tool}")).exists());
        let folders: Vec<PathBuf> = std::env::split_paths(&others).filter(has_tool).collect();
        assert!(!folders.is_empty(), "there is no other {tool}");
        for folder in folders {
            assert_eq!(
                seen(design.run_with(&folder, "--random 40")),
                expected,
                "{:?} with {}",
                design.files,
                folder.display()
            );
        }
    }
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
#[ignore = "needs Yosys"]
fn a_submission_reads_no_other_file() {
    let folder = Folder::new();
    folder.write("secret.vh", "wire hidden = 1;").write("secret.mem", "1");
    let module = |body: &str| format!("module m(input a, output y);\nreg r[0:0];\n{body}\nendmodule");
    let absolute = format!("`include \"{}\"", folder.path("secret.vh").display());
    let attempts = [
        ("`include \"secret.vh\"", "may read no other"),
        ("`include \"../secret.vh\"", "may read no other"),
        (&absolute, "may read no other"),
        ("`define F \"secret.vh\"\n`include `F", "may read no other"),
        ("`define I(a, b) `inc``a``b\n`I(lu, de) \"secret.vh\"", "may read no other"),
        ("`define CALL(what) `what\n`CALL(include) \"secret.vh\"", "may read no other"),
        ("`define Q `\"\" \" `inc``lude \"secret.vh\" \" \"`\"\n`Q", "m.v"),
        ("initial $readmemb(\"secret.mem\", r);", "may read no other"),
        ("parameter F = \"secret.mem\"; initial $readmemb(F, r);", "may read only its own"),
        ("initial $readmemb(\"m.v\" ? \"secret.mem\" : 0, r);", "is not allowed"),
        ("`define R $readmemb\ninitial `R(\"secret.mem\", r);", "may read no other"),
        ("`define R(x) $read``x\ninitial `R(memb)(\"secret.mem\", r);", "may read no other"),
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
#[ignore = "needs Yosys"]
fn macros_and_includes_cannot_run_away() {
    let folder = Folder::new();
    let doubling: String = (1..40).map(|i| format!("`define M{i} `M{0} `M{0}\n", i - 1)).collect();
    folder
        .write("a.v", "`define A `A\n`A")
        .write("b.v", "`include \"b.v\"")
        .write("c.v", format!("`define M0\n{doubling}`M39"));
    for file in ["a.v", "b.v", "c.v"] {
        folder.shiftsim(&format!("run {file} 1 --hdl-time 1")).refused(&["in expanding the macros", "limit", file]);
    }
    folder.write("d.v", format!("module m(input a);\n{} endmodule", "assert (".repeat(1000)));
    folder.shiftsim("run d.v 1").refused(&["bracket nesting limit", "d.v:2"]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_huge_design_meets_a_limit() {
    let folder = Folder::new();
    folder.write("m.v", "module m(input [15999999:0] a, output [15999999:0] y); assign y = a + ~a; endmodule");
    folder.shiftsim("run m.v --shifts 1").refused(&["cell count limit", "m.v"]);
}

#[test]
fn a_missing_tool_is_named_with_how_to_install_it() {
    for (file, tool) in [("01-encoder.v", "yosys"), ("03-encoder.vhd", "ghdl")] {
        let design = root().join("tests/designs").join(file);
        let ran = common::finish(common::command().env("PATH", "").arg("run").arg(design).args(["--shifts", "1"]));
        ran.refused(&[&format!("`{tool}`, which is not on PATH"), "install it"]);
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
