//! Verdicts on HDL that was once misread or refused, parameters, limits, and faults of the outside programs.

mod common;

use common::{Folder, Ran, command, finish, shared};

const ENCODER: &str = "--as encoder -g 1+X+X^3 -n 7";

fn check(file: &str, flags: &str) -> Ran {
    finish(command().arg("check").arg(shared("faults/hdl").join(file)).args(flags.split_whitespace()))
}

#[test]
#[ignore = "needs Yosys, GHDL and ../shared"]
fn right_designs_are_proved_and_a_shut_latch_is_wrong() {
    for file in ["xguard2.v", "vx2.vhd", "macro_by_name.v"] {
        assert_eq!(check(file, ENCODER).ended(0).stderr, "", "{file}");
    }
    check("flag_in_two_blocks.v", ENCODER).ended(0);
    check("enable_without_else.v", &format!("{ENCODER} --drive on=1")).ended(0);
    check("ghdl-latch-output.vhd", ENCODER).ended(1);
}

#[test]
#[ignore = "needs Yosys, GHDL and ../shared"]
fn what_a_simulator_would_do_otherwise_is_said_at_its_line() {
    for (file, line, words) in [
        ("blocking_race.v", 7, "`b` is assigned with `=`"),
        ("sens2.v", 4, "leaves out `b`"),
        ("vsens.vhd", 6, "leaves out `b`"),
    ] {
        let ran = check(file, ENCODER);
        let said = ran.stdout + &ran.stderr;
        assert!(said.contains(words) && said.contains(&format!("{file}:{line}")), "{said}");
    }
}

/// What a script beside the faults prints, as a file.
fn printed(script: &str, file: &str) -> Folder {
    let folder = Folder::new();
    let script = shared("faults/hdl").join(script);
    folder.write(file, folder.program("python3", &[script.to_str().unwrap()]).ended(0).stdout);
    folder
}

#[test]
#[ignore = "needs Yosys, Python and ../shared"]
fn a_table_of_coset_leaders_opens_and_corrects() {
    // g(X) itself with its overall parity is a codeword. Each row adds up to three errors to it.
    let codeword = 0x80_0C75_u32;
    let digits = |word: u32| (0..24).map(|i| char::from(b'0' + (word >> i & 1) as u8)).collect::<String>();
    let errors = [0, 1 << 23, 0b101 << 7, 1 | 1 << 12 | 1 << 22, 0];
    let rows: String = errors.iter().map(|error| digits(codeword ^ error) + "\n").collect();
    let folder = printed("table_decoder.py", "d.v");
    let ran = folder.write("in.csv", format!("r\n{rows}")).shiftsim("run d.v --stimulus in.csv --format json").ended(0);
    assert_eq!(ran.column("outputs", "v"), [0, codeword, codeword, codeword, codeword].map(digits).join(" "));
}

#[test]
#[ignore = "needs GHDL, Python and ../shared"]
fn multipliers_made_of_logarithm_tables_open_and_multiply() {
    let times = |a: u32, b: u32| (0..8).rev().fold(0, |y, i| (y << 1) ^ ((y >> 7) * 0x11D) ^ ((b >> i & 1) * a));
    let roots = std::iter::successors(Some(2), |&root| Some(times(root, 2))).take(32);
    let g = roots.fold(vec![1], |g: Vec<u32>, root| {
        (0..=g.len()).map(|i| g.get(i).map_or(0, |&c| times(c, root)) ^ i.checked_sub(1).map_or(0, |i| g[i])).collect()
    });
    let digits = |symbol: u32| (0..8).map(|i| char::from(b'0' + (symbol >> i & 1) as u8)).collect::<String>();
    // A message of one symbol gives that multiple of g(X).
    let rows = format!(
        "rst,pass,m\n1,1,{0}\n0,1,{1}\n{2}",
        digits(0),
        digits(0xB7),
        format!("0,0,{}\n", digits(0)).repeat(32)
    );
    let folder = printed("log_table_rs.py", "e.vhd");
    let ran = folder.write("in.csv", rows).shiftsim("run e.vhd --stimulus in.csv --format json").ended(0);
    let expected: Vec<String> = [0].into_iter().chain(g.iter().rev().map(|&c| times(c, 0xB7))).map(digits).collect();
    assert_eq!(ran.column("outputs", "v"), expected.join(" "));
}

const VERILOG: &str = "module m #(parameter W = 2, STEP = 1, localparam TOP = W - 1) (input [TOP:0] a, output [7:0] y);
    assign y = $signed({1'b0, a}) + STEP;
endmodule";

const OLD_STYLE: &str = "module m(a, y); parameter [3:0] MASK = 4'b0001; parameter NAME = \"same\";
    input a; output [7:0] y; assign y = NAME == \"same\" ? MASK & {4{a}} : ~MASK;
endmodule";

const VHDL: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity m is
  generic (Width, step : integer := 1; mask : std_logic_vector(7 downto 0); fill : std_logic := '0'; twice : boolean := false);
  port (a : in std_logic; y : out std_logic_vector(7 downto 0));
end;
architecture a of m is begin
  y <= std_logic_vector(unsigned(mask) + width + step) when a /= fill else mask(6 downto 0) & '0' when twice else mask;
end;";

fn with_parameters() -> Folder {
    let folder = Folder::new();
    folder.write("new.sv", VERILOG).write("old.v", OLD_STYLE).write("m.vhd", VHDL);
    folder
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn parameters_and_generics_take_values_of_every_kind() {
    let folder = with_parameters();
    for (file, a, params, y) in [
        ("new.sv", "11", "", 4),
        ("new.sv", "1111", "W=4 STEP=-3", 12),
        ("new.sv", "1", "STEP=0x1F W=1", 32),
        ("old.v", "1", "MASK=4'b0110", 6),
        ("old.v", "1", "MASK=0b1010 NAME=\"other\"", 0xF5),
        ("m.vhd", "1", "mask=00010000 WIDTH=3", 20),
        ("m.vhd", "1", "mask=0x21 step=0x10", 0x32),
        ("m.vhd", "1", "mask=x\"21\" fill=1 twice=true", 0x42),
    ] {
        let params: String = params.split_whitespace().map(|param| format!(" --param {param}")).collect();
        let ran = folder
            .write("in.csv", format!("a\n{a}\n"))
            .shiftsim(&format!("run {file} --stimulus in.csv --format json{params}"));
        assert_eq!(ran.ended(0).column("outputs", "y"), format!("{:08b}", u8::reverse_bits(y)), "{file}{params}");
    }
}

#[test]
fn a_parameter_that_is_missing_or_cannot_be_used_is_named() {
    let folder = with_parameters();
    folder.write("x.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    let cases: [(&str, &[&str]); 11] = [
        ("m.vhd", &["the generic `mask` has no value", "m.vhd:3", "--param mask=VALUE", "in an assignment"]),
        ("m.vhd --param msk=1", &["no generic `msk`", "did you mean `mask`"]),
        ("new.sv --param TOP=1", &["no parameter `TOP`", "it has `W` and `STEP`"]),
        ("new.sv --param W=1 --param W=2", &["`W` is given two values"]),
        ("new.sv --param W=1,X=2", &["not one value"]),
        ("new.sv --param W=1)", &["no partner"]),
        ("new.sv --param W=`include\"x.bench\"", &["is not allowed"]),
        ("m.vhd --param mask=file", &["may not open a file"]),
        ("new.sv --param W", &["NAME=VALUE"]),
        ("x.bench --param W=1", &["--param is for Verilog and VHDL"]),
        ("encoder -g 1+X+X^3 --hdl-time 5", &["--hdl-time is for a circuit file"]),
    ];
    for (arguments, words) in cases {
        folder.shiftsim(&format!("run {arguments} --shifts 1")).refused(words);
    }
}

const GENERIC_ENCODER: &str = "module enc #(parameter [2:0] TAPS = 0) (input clk, rst, gate, m, output v);
    reg [2:0] b;
    assign v = gate ? m : b[2];
    always @(posedge clk) b <= rst ? 0 : {b[1:0], 1'b0} ^ (gate & (m ^ b[2]) ? TAPS : 3'b0);
endmodule";

fn lab(fields: &str) -> Folder {
    let folder = Folder::new();
    // The timeout is long, so that no mark here depends on how busy the machine is.
    let task = format!("Design(role: \"encoder\", {fields})");
    folder.write(
        "lab.ron",
        format!("Assignment(format: 1, points: 1, timeout: 120, code: Code(g: \"1+X+X^3\"), task: {task})"),
    );
    folder.write("in/a.v", GENERIC_ENCODER);
    folder
}

fn status(ran: &Ran) -> String {
    ran.json()["students"][0]["status"].as_str().unwrap().into()
}

#[test]
#[ignore = "needs Yosys"]
fn an_assignment_gives_parameters() {
    for (params, expected) in [("\"TAPS\": 3", "right"), ("\"TAPS\": \"3'b011\"", "right"), ("\"TAPS\": 5", "wrong")] {
        let ran = lab(&format!("params: {{{params}}}")).shiftsim("grade lab.ron in --format json");
        assert_eq!(status(&ran), expected, "{params}");
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs Yosys"]
fn a_limit_is_named_with_the_way_to_raise_it() {
    let folder = lab("hdl_memory: 100");
    let constants = "localparam [15999999:0] P = {16000000{1'b1}}, Q = ~P, R = P ^ Q;";
    folder.write("in/a.v", format!("module m(input a, output y); {constants} assign y = a & R[2]; endmodule"));
    let ran = folder.shiftsim("run in/a.v --shifts 1 --hdl-memory 100");
    assert!(!ran.stderr.contains("loop"));
    ran.refused(&["memory (MiB) limit of 100", "--hdl-memory"]);
    assert_eq!(status(&folder.shiftsim("grade lab.ron in --format json")), "unchecked");
    folder.shiftsim("run in/a.v --shifts 1 --hdl-memory 2000 --hdl-time 60").ended(0);
}

#[cfg(unix)]
#[test]
fn a_fault_of_the_tool_is_not_the_students() {
    use std::os::unix::fs::PermissionsExt;
    for (script, cause) in [("exit 1", "crashed"), ("echo 'novelty 1'", "cannot be understood")] {
        let folder = lab("");
        folder.write("bin/yosys", format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(folder.path("bin/yosys"), std::fs::Permissions::from_mode(0o755)).unwrap();
        let run = |line: &str| {
            finish(command().current_dir(folder.path("")).env("PATH", folder.path("bin")).args(line.split(' ')))
        };
        run("run in/a.v --shifts 1").refused(&["the installed Yosys", cause, "the design may be right"]);
        assert_eq!(status(&run("grade lab.ron in --format json")), "unchecked");
    }
}
