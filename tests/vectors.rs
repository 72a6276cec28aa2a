//! `shiftsim test`, starting states, and the values of a bus.

mod common;

use common::{Folder, Ran, root, shared, shiftsim};

/// A byte that loads `d` while `load` is 1, and otherwise shifts up. `q` shows it.
fn register() -> String {
    let all = |each: &dyn Fn(usize) -> String| (0..8).map(each).collect::<String>();
    let stage = |i: usize| {
        let below = if i == 0 { "zero".into() } else { format!("q[{}]", i - 1) };
        format!(".names load d[{i}] {below} n{i}\n11- 1\n0-1 1\n.latch n{i} q[{i}] re clk 0\n")
    };
    let (inputs, outputs) = (all(&|i| format!(" d[{i}]")), all(&|i| format!(" q[{i}]")));
    format!(".model r\n.inputs clk load{inputs}\n.outputs{outputs}\n.names zero\n{}.end\n", all(&stage))
}

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("r.blif", register());
    folder.shiftsim("convert r.blif r.ron").ended(0);
    folder
}

/// On the design with its clock as a pin and with none, which must agree.
fn test(name: &str, text: &str) -> Ran {
    let folder = folder();
    folder.write(name, text);
    let [with_pin, without] =
        ["r.blif", "r.ron"].map(|design| folder.shiftsim(&format!("test {design} {name} --format json")));
    assert_eq!((with_pin.status, &with_pin.stdout), (without.status, &without.stdout), "{}", with_pin.stderr);
    with_pin
}

#[track_caller]
fn score(ran: &Ran) -> (u64, u64) {
    let json = ran.json();
    let [passed, failed] = ["passed", "failed"].map(|key| json[key].as_u64().unwrap());
    assert_eq!(ran.status, i32::from(failed > 0));
    (passed, failed)
}

fn script(rows: &str) -> Ran {
    test("t.txt", &format!("# a comment\n\nclk load d q\n{rows}"))
}

#[test]
fn a_pulsed_row_shows_the_values_after_the_edge() {
    assert_eq!(score(&script("0 1 5 0\nC 1 5 5\nc 0 0 10\n0 0 0 10\n1 0 0 20\nC 0 0 20\nC 0 0 41")), (6, 1));
}

#[test]
fn expressions_have_javas_values() {
    for (expression, value) in [
        ("1 + 2 * 3 << 1", 14),
        ("1 | 2 ^ 3 & 6 = 6", 3),
        ("1 < 2 = 1", 1),
        ("10 - 3 - 2", 5),
        ("-7 / 2", -3),
        ("-7 % 2", -1),
        ("-16 >> 62", -1),
        ("1 << 65", 2),
        ("!5 + !0 + ~-3", 3),
        ("(2 >= 2) + (2 <= 1) + (1 != 2) + (3 > 2)", 3),
        ("0101", 65),
        ("0X1f + 0b11", 34),
        ("1.5:4", 24),
        ("1.5 >> 22", 255),
        ("1.5d >> 54", 255),
        ("signExt(4, 0x1C)", -4),
        ("ite(0, 1 / 0, ite(2, 9, 1 / 0))", 9),
        ("random(1)", 0),
    ] {
        let byte = value & 255;
        assert_eq!(score(&script(&format!("C 1 ({expression}) {byte}"))), (1, 0), "{expression}");
    }
}

#[test]
fn a_loop_has_its_own_variables_and_a_while_has_not() {
    let rows = "let a = 1;\nloop(i, 3)\nlet a = a + 1;\nC 1 (i + 2) (a)\nend loop\nC 1 1 (a)
                while(q < 100)\nlet a = a * 2;\nC 0 0 (a)\nend while\nC 1 128 (a)\nrepeat(2) C 1 (n) (n)";
    assert_eq!(score(&script(rows)), (3 + 1 + 7 + 1 + 2, 0));
    assert_eq!(score(&script("let a = random(256);\nresetRandom;\nC 1 (a) (random(256))")), (1, 0));
}

#[test]
fn x_runs_an_input_both_ways_and_bits_fills_columns() {
    assert_eq!(score(&script("C 1 X 1")), (1, 1));
    assert_eq!(
        score(&test(
            "t.txt",
            "clk load d q[2] q[1] q[0] odd\ndeclare odd = q & 1;\nC 1 6 bits(3, 6) 0\nC 1 3 bits(3, 3) 1"
        )),
        (2, 0)
    );
    assert_eq!(score(&script("init q = 3;\nC 0 0 6")), (1, 0));
}

#[test]
fn a_broken_script_is_refused_at_its_line() {
    script("C 1 5\n").refused(&["3 values", "4 names", "t.txt:4"]);
    script("C 1 n 0").refused(&["`n`", "brackets"]);
    script("loop(i, 2)\nC 1 0 0").refused(&["end loop"]);
    script("C 1 (1 / 0) 0").refused(&["divides by zero"]);
    script("C 1 (load) 0").refused(&["neither a variable nor an output"]);
    script("C 1 09 0").refused(&["octal"]);
    script("C Z 0 0").refused(&["`load` cannot be left floating"]);
    script("repeat(1 << 40) C 1 0 0").refused(&["test length"]);
    script(&format!("C 1 {}0 0", "(".repeat(100_000))).refused(&["test nesting"]);
    test("t.txt", "clk lode q\nC 1 0").refused(&["did you mean `load`"]);
    test("t.txt", "clk load\nC 1").refused(&["nothing is tested"]);
}

#[test]
fn evolution_ticks_half_a_period_within_a_set_and_resets_between() {
    let rows = "<SET> <seq> <clk> load d[8] q[8]
                1 1 0 1 10 0\n1 2 1 1 10 0b1010\n1 3 0 0 0 0000_1010\n1 7 1 0 0 0x14\n2 1 0 1 -1 0\n2 2 1 1 -1 0xxF\n3 1 0 0 0 <DC>";
    assert_eq!(score(&test("t.txt", rows)), (7, 0));
    let alone = test("t.txt", "load d[8] q[8]\n1 1 0\n1 1 1");
    assert_eq!(score(&alone), (1, 1));
    assert!(alone.stderr.contains("reset before every row"));
    test("t.txt", "d[4] q[8]\n1 1").refused(&["8 bits in the circuit", "d[8]"]);
    test("t.txt", "d[8] q[8]\n256 1").refused(&["`256`", "t.txt:2"]);
    test("t.txt", "<set> <seq> q[8]\n1 2 0\n1 2 0").refused(&["does not rise"]);
}

#[test]
fn a_tables_row_is_a_shift_unless_a_column_pulses_the_clock() {
    assert_eq!(score(&test("t.csv", "Clock;LOAD;d;q\n1;1;48;0\n2;0;0;0x30\n3;0;0;x\n4;0;0;xxxxxx11\n5;0;0;")), (5, 0));
    assert_eq!(score(&test("t.csv", "clk,load,d,q\n0,1,48,0\n1,1,48,48\n0,0,0,48\nC,0,0,96")), (4, 0));
    test("t.csv", "load,d,qq\n1,0,0").refused(&["no signal `qq`"]);
}

#[test]
fn the_table_that_run_prints_is_a_test_that_passes() {
    let folder = Folder::new();
    for (circuit, word, rows) in [("encoder", "1011", 7), ("meggitt", "1011011", 14), ("ternary-encoder", "12", 4)] {
        for (format, extension) in [("csv", "csv"), ("markdown", "md")] {
            let path = root().join(format!("circuits/{circuit}.ron")).display().to_string();
            let table = folder.shiftsim(&format!("run {path} {word} --format {format}")).ended(0).stdout;
            let ran = folder
                .write(&format!("t.{extension}"), table)
                .shiftsim(&format!("test {path} t.{extension} --format json"));
            assert_eq!(score(&ran), (rows, 0), "{circuit}");
        }
    }
}

#[test]
fn a_failure_is_shown_among_its_neighbours_and_written_for_other_programs() {
    let folder = folder();
    folder.write("a<b.txt", "clk load d q\nrepeat(9) C 1 (n) (n)\nC 1 9 8\nrepeat(9) C 1 0 0");
    let text = folder.shiftsim("test r.blif a<b.txt --vcd w.vcd --junit j.xml").ended(1).stdout;
    assert!(text.contains("In row 10 (line 3), q is 00001001 and should be 00001000."), "{text}");
    let rows: Vec<&str> =
        text.lines().filter_map(|line| line.split(' ').next()).filter(|it| it.parse::<u8>().is_ok()).collect();
    assert_eq!(rows, ["6", "7", "8", "9", "10", "11", "12"]);
    let junit = folder.read("j.xml");
    assert!(junit.contains(r#"tests="1" failures="1""#) && junit.contains(r#"name="a&lt;b.txt""#), "{junit}");
    // A pulsed row is three moments of 10 ns, after one for power-on. The marker is in the middle of the last.
    assert!(folder.read("w.gtkw").contains(" 305 305 -1"), "{}", folder.read("w.gtkw"));
    assert!(folder.read("w.vcd").contains("q_expected"));
}

#[test]
fn a_stimulus_takes_numbers_and_says_how_it_read_a_doubtful_one() {
    let folder = folder();
    let run = |cells: &str| {
        let rows: String = cells.split(' ').map(|cell| format!("1,{cell}\n")).collect();
        folder
            .write("s.csv", format!("load,d\n{rows}"))
            .shiftsim("run r.ron --stimulus s.csv --format json --order high-first")
    };
    let numbers = run("48 0x30 8'h30 00110000");
    assert_eq!((numbers.column("inputs", "d"), numbers.stderr.as_str()), (["00110000"; 4].join(" "), ""));
    let digits = run("10");
    assert_eq!(digits.column("inputs", "d"), "00000010");
    assert!(digits.stderr.contains("the number 2"), "{}", digits.stderr);
    run("256").refused(&["does not fit in 8 bits", "s.csv:2"]);
}

#[test]
fn any_register_takes_a_starting_state() {
    let folder = Folder::new();
    folder.write("l.bench", "OUTPUT(s2)\ns0 = DFF(s2)\nx = XOR(s0, s2)\ns1 = DFF(x)\ns2 = DFF(s1)\n");
    folder.shiftsim("convert l.bench l.blif").ended(0);
    let stuck = folder.shiftsim("run l.blif --shifts 3").ended(0);
    assert!(stuck.stderr.contains("starts at zero") && stuck.stderr.contains("--start s=100"), "{}", stuck.stderr);
    // The powers of X modulo 1 + X + X^3.
    for start in ["100", "--start 100", "--start s=0x1", "--start s0=1", "--start 001 --order low-first --start s=100"]
    {
        let ran = folder.shiftsim(&format!("run l.blif {start} --shifts 7 --format json"));
        assert_eq!((ran.column("registers", "s").as_str(), ran.stderr.as_str()), ("010 001 110 011 111 101 100", ""));
    }
    folder.shiftsim("run l.blif --start t=1 --shifts 1").refused(&["no register `t`"]);
    folder.shiftsim("run l.blif --start 1000 --shifts 1").refused(&["4 digits"]);
    let encoder = shiftsim("run encoder 0000 -g 1+X+X^3 --start 100 --format json");
    assert!(encoder.column("registers", "b").starts_with("010 001 110 011"));
    assert_eq!(shiftsim("run circuits/encoder.ron 0000").stderr, "");
}

#[test]
fn a_delay_takes_one_too() {
    let folder = Folder::new();
    let ron = r#"Circuit(format: 1, inputs: ["a"], outputs: ["y"], nets: {"y": Delay(d: "a", stages: 3)})"#;
    let ran = folder.write("d.ron", ron).shiftsim("run d.ron 0000 --start 110 --format json");
    assert_eq!(ran.column("outputs", "y"), "0 1 1 0");
}

#[test]
#[ignore = "needs the shared samples"]
fn digitals_samples_pass_their_own_tests() {
    for name in ["counter-d", "counter-jk", "debounce", "light-chase", "shift-register-74194", "xor-feedback-register"]
    {
        let ran = shiftsim(&format!("test {} --format json", shared(&format!("samples/digital/{name}.dig")).display()));
        assert!(matches!(score(&ran), (4.., 0)), "{name}: {}", ran.stdout);
    }
    for name in ["high-z-input", "latch-race", "power-on-set", "two-clocks"] {
        shiftsim(&format!("test {}", shared(&format!("faults/drawn/{name}.dig")).display())).ended(0);
    }
    let failing = shared("faults/drawn/failing-test.dig");
    shiftsim(&format!("test {}", failing.display())).ended(1);
    assert!(shiftsim(&format!("run {} --random 2", failing.display())).stderr.contains("holds 1 test"));
}

#[test]
fn an_assignment_may_set_vectors() {
    let folder = Folder::new();
    let design = |gate: &str| format!("INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(n)\nn = NOT(a)\n{gate}\n");
    folder.write("class/right.bench", design("y = XOR(a, b)")).write("class/or.bench", design("y = OR(a, b)"));
    folder
        .write("class/pin.bench", design("INPUT(y)"))
        .write("class/other.bench", design("y = NOT(b)").replace('y', "z"));
    folder.write("lab/t.csv", "a,b,y,n\n0,0,0,1\n0,1,1,1\n1,0,1,0\n1,1,0,0\n");
    let task = r#"Vectors(tests: ["t.csv"], outputs: ["y"], credit: Credit(rows_right: 0.5))"#;
    folder.write("lab/a.ron", format!("Assignment(format: 1, points: 8, timeout: 120, task: {task})"));
    let json = folder.shiftsim("grade lab/a.ron class --format json").json();
    let mark = |id: &str| {
        let entry = json["students"].as_array().unwrap().iter().find(|entry| entry["id"] == id).unwrap();
        (entry["status"].as_str().unwrap(), entry["score"].as_f64())
    };
    assert_eq!(mark("right"), ("right", Some(8.0)));
    assert_eq!(mark("or"), ("wrong", Some(3.0)));
    assert_eq!([mark("pin"), mark("other")], [("undecided", None), ("unreadable", None)]);
    folder.write("lab/a.ron", r#"Assignment(format: 1, points: 8, task: Vectors(tests: ["none.csv"]))"#);
    folder.shiftsim("grade lab/a.ron class").refused(&["none.csv"]);
}
