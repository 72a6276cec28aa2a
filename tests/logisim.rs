//! Logisim files as students save them.

mod common;

use common::{Folder, Ran, shared};

const MEMORY: &str = "D Flip-Flop,T Flip-Flop,Register,Counter,Shift Register,RAM,ROM";

/// Parts and wires, one to a line or between semicolons: `AND Gate@100,40 size=30`, or a wire as `0,0 0,40 20,40`.
fn circuit(name: &str, lines: &str) -> String {
    let item = |line: &str| match line.split_once('@') {
        Some((part, rest)) => {
            let mut words = rest.split_whitespace();
            let library = match part {
                _ if part.starts_with(char::is_lowercase) => "",
                _ if MEMORY.split(',').any(|name| name == part) => "lib='m'",
                _ => "lib='w'",
            };
            let at = words.next().unwrap();
            let settings = words.filter_map(|it| it.split_once('=')).map(|(a, v)| format!("<a name='{a}' val='{v}'/>"));
            format!("<comp {library} name='{part}' loc='({at})'>{}</comp>\n", settings.collect::<String>())
        }
        None if line.starts_with('<') => line.into(),
        None => {
            let points: Vec<&str> = line.split_whitespace().collect();
            points.windows(2).map(|ends| format!("<wire from='({})' to='({})'/>\n", ends[0], ends[1])).collect()
        }
    };
    format!(
        "<circuit name='{name}'>{}</circuit>",
        lines.split([';', '\n']).map(str::trim).map(item).collect::<String>()
    )
}

fn project(version: &str, circuits: &str) -> String {
    let libraries = "<lib name='w' desc='#Wiring'/><lib name='m' desc='#Memory'/>";
    format!("<?xml version='1.0'?>\n<project source='{version}'>{libraries}<main name='main'/>\n{circuits}</project>")
}

/// `stimulus` is a header and rows, with spaces between them.
fn run_file(file: &str, stimulus: &str, more: &str) -> Ran {
    let folder = Folder::new();
    folder.write("lab.circ", file).write("in.csv", stimulus.replace(' ', "\n"));
    folder.shiftsim(&format!("run lab.circ --stimulus in.csv --format json {more}"))
}

fn run(version: &str, lines: &str, stimulus: &str) -> Ran {
    run_file(&project(version, &circuit("main", lines)), stimulus, "")
}

/// The message 1011, last digit first, and then three shifts for the parity digits.
const MESSAGE: &str = "m,gate 1,1 1,1 0,1 1,1 0,0 0,0 0,0";

/// Lin and Costello's encoder for 1 + X + X^3.
#[track_caller]
fn assert_encodes(ran: &Ran, register: &str) {
    assert_eq!(ran.column("registers", register), "110 101 100 100 010 001 000");
    assert_eq!(ran.column("outputs", "v"), "1 1 0 1 0 0 1");
}

const AROUND_THE_REGISTER: &str = "
    Pin@700,300 label=m; Pin@600,400 label=gate; Pin@800,290 output=true label=v
    XOR Gate@640,100 facing=north size=30 inputs=2; 630,140 630,200; 650,140 650,300 770,300
    AND Gate@540,90 facing=west size=30 inputs=2; 640,100 570,100; 570,80 600,80 600,400 780,400 780,310
    Multiplexer@800,290; 630,200 770,200 770,280
    540,90 100,90 100,200; 240,90 240,180 250,180; XOR Gate@290,190 size=30 inputs=2";

#[test]
fn the_lectures_encoder_runs_in_both_dialects() {
    let classic = "
        D Flip-Flop@200,180; D Flip-Flop@360,170; D Flip-Flop@500,180; Clock@50,500
        100,200 160,200; 200,180 220,180 220,200 250,200; 290,190 320,190; 360,170 400,170 400,200 460,200
        500,180 520,180 520,200 630,200
        50,500 440,500 440,180 460,180; 140,500 140,180 160,180; 300,500 300,170 320,170";
    let ran = run("2.7.1", &format!("{AROUND_THE_REGISTER};{classic}"), MESSAGE);
    assert_encodes(&ran, "dff1");
    assert_eq!(ran.stderr, "");
    let evolution = "
        D Flip-Flop@130,190 label=b0; D Flip-Flop@330,180 label=b1; D Flip-Flop@470,190 label=b2
        100,200 120,200; 180,200 250,200; 290,190 320,190; 380,190 400,190 400,200 460,200; 520,200 630,200
        Clock@120,240; Clock@320,230; Clock@460,240";
    assert_encodes(&run("3.8.0", &format!("{AROUND_THE_REGISTER};{evolution}"), MESSAGE), "b");
}

#[test]
fn a_written_encoder_reads_back_under_its_own_names() {
    let folder = Folder::new();
    folder.shiftsim("convert encoder -g 1+X+X^3 -n 7 lab.circ").ended(0);
    let ran = run_file(&folder.read("lab.circ"), MESSAGE, "--show feedback");
    assert_encodes(&ran, "b");
    assert_eq!(ran.column("nets", "feedback"), "1 1 1 1 0 0 0");
}

#[test]
fn a_three_input_xor_means_exactly_one_and_is_warned_of() {
    let drawing = |more| {
        format!("XOR Gate@100,40 {more}; Pin@40,20 label=a; Pin@40,30 label=b; Pin@40,60 label=c; LED@100,40 label=y")
    };
    let ran = run("2.7.1", &drawing(""), "a,b,c 1,1,1 0,1,0 1,1,0");
    assert_eq!(ran.column("outputs", "y"), "0 1 0");
    assert!(ran.stderr.contains("exactly one") && ran.stderr.contains("the XOR Gate at (100,40)"), "{}", ran.stderr);
    let ran = run("2.7.1", &drawing("xor=odd"), "a,b,c 1,1,1 0,1,0 1,1,0");
    assert_eq!((ran.column("outputs", "y").as_str(), ran.stderr.as_str()), ("1 1 0", ""));
}

#[test]
fn defaults_follow_the_version_that_saved_the_file() {
    let enabled = "Constant@70,30; Constant@70,50; Constant@80,60; Pin@90,60 label=e; Probe@100,40 label=y";
    for (version, expected) in [("3.6.1", "0 1"), ("3.7.0", "1 1")] {
        assert_eq!(run(version, &format!("Multiplexer@100,40; {enabled}"), "e 0 1").column("outputs", "y"), expected);
    }
    let decoder = "Decoder@100,40; Constant@100,40; Pin@90,40 label=e; Probe@110,30 label=y";
    assert_eq!(run("3.9.0", decoder, "e 0 1").column("outputs", "y"), "0 1");
    let passed = "Transistor@100,40 type=n; Pin@60,40 label=a; Power@80,20; Pull Resistor@100,40; LED@100,40 label=y";
    assert_eq!(run("2.7.1", passed, "a 0 1").column("outputs", "y"), "0 1");
    assert_eq!(run("3.8.0", passed, "a 0 1").column("outputs", "y"), "0 0");
    let narrow =
        |y| format!("Multiplexer@100,40 size=20 selloc=tr; Ground@80,30; Power@80,50; Pin@90,{y} label=s; LED@100,40");
    assert_eq!(run("3.8.0", &narrow(10), "s 0 1").column("outputs", "led1"), "0 1");
    assert_eq!(run("3.9.0", &narrow(20), "s 0 1").column("outputs", "led1"), "0 1");
}

#[test]
fn unlabelled_ports_are_named_by_position_and_never_take_a_label() {
    let drawing = "Pin@0,90; Pin@0,10; Pin@0,50 label=in1; Button@0,70; Pin@50,90 output=true; 0,90 50,90; LED@0,70";
    let ran = run("2.7.1", drawing, "in1,in2,in3,button1 0,0,1,0 1,1,0,1");
    assert_eq!([ran.column("outputs", "out1"), ran.column("outputs", "led1")], ["1 0", "0 1"]);
    assert!(ran.stderr.contains("in3 at (0,90)"), "{}", ran.stderr);
}

#[test]
fn a_bus_that_feeds_its_own_next_bit_is_no_loop() {
    let drawing = "
        NOT Gate@100,100 width=2; Splitter@70,100 facing=west; Splitter@100,100
        Pin@50,110 label=a; Tunnel@120,80 label=t; Tunnel@50,120 label=t; Pin@100,100 output=true width=2 label=y";
    assert_eq!(run("2.7.1", drawing, "a 0 1").column("outputs", "y"), "10 01");
}

const STAGE: &str = "
    Pin@60,120 label=d; Pin@60,200 label=c; 60,200 40,200 40,100 60,100; D Flip-Flop@100,100
    Pin@100,100 output=true facing=west label=q";

#[test]
fn subcircuits_are_expanded_in_each_shape_and_top_picks_one() {
    for (version, style, [d, c], step) in [
        ("2.7.1", "", [(-30, 0), (-30, 10)], 30),
        ("3.8.0", "<a name='appearance' val='logisim_evolution'/>", [(-70, 0), (-70, 20)], 70),
        ("3.8.0", "<a name='appearance' val='evolution'/>", [(-100, 0), (-100, 10)], 100),
    ] {
        let stage =
            circuit("stage", &format!("{style};{}", STAGE.replace("@100,100\n", "@100,100 appearance=classic\n")));
        let copy = |x: i32| format!("stage@{x},100; Clock@{},{}", x + c.0, 100 + c.1);
        let main = format!("{};{}; Pin@{},100 label=x; LED@{},100", copy(200), copy(200 + step), 200 + d.0, 200 + step);
        let file = project(version, &(circuit("main", &main) + &stage));
        assert_eq!(run_file(&file, "x 1 0 0", "").column("registers", "stage.q"), "10 01 00", "{style}");
        assert_eq!(run_file(&file, "d 1 0 0", "--top stage").column("outputs", "q"), "0 1 0");
        run_file(&file, "d 1", "--top stag").refused(&["did you mean `stage`"]);
    }
}

#[test]
fn a_library_is_found_in_the_designs_folder_and_nowhere_else() {
    let main = circuit("main", "Pin@170,100 label=x; Clock@170,110; <comp lib='x' name='stage' loc='(200,100)'/>");
    let file = project("2.7.1", &format!("<lib name='x' desc='file#..\\parts.circ'/>{main}"));
    let (folder, library) = (Folder::new(), project("2.7.1", &circuit("stage", STAGE)));
    folder.write("parts.circ", &library).write("ann/lab.circ", file);
    folder.shiftsim("run ann/lab.circ --random 2").refused(&["`parts.circ` is missing"]);
    folder.write("ann/more/parts.circ", library);
    assert!(folder.shiftsim("run ann/lab.circ --random 2").ended(0).stdout.contains("stage1.q"));
}

#[test]
fn three_state_drivers_may_take_turns() {
    let drawing = |second| {
        format!(
            "Controlled Buffer@100,40; Controlled Buffer@100,100; 100,40 100,100; Pin@100,70 output=true label=y
             Pin@80,40 label=a; Pin@80,100 label=b; Pin@90,50 label=s; Tunnel@90,50 label=s; {second}"
        )
    };
    let ran = run("2.7.1", &drawing("NOT Gate@90,110; Tunnel@60,110 label=s"), "a,b,s 1,0,1 1,0,0 0,1,0");
    assert_eq!((ran.column("outputs", "y").as_str(), ran.stderr.as_str()), ("1 0 1", ""));
    run("2.7.1", &drawing("Power@90,110"), "a 1").refused(&["drivers contend", "Controlled Buffer at (100,100)"]);
    assert!(run("2.7.1", &drawing("Ground@90,110"), "a 1").ended(0).stderr.contains("`y` can float"));
}

#[test]
fn what_cannot_be_simulated_is_refused_with_its_part() {
    let flop = "D Flip-Flop@100,100 label=q; Pin@60,120 label=a";
    for (drawing, words) in [
        (format!("{flop}; Clock@60,100; Power@100,120"), ["contend", "(100,100)"]),
        (format!("{flop}; 60,100 0,100"), ["clock input can float", "`q` at (100,100)"]),
        (
            "NOR Gate@100,40 size=30 inputs=2; Pin@60,30 label=a; 100,40 100,50 60,50; Pin@100,40 output=true".into(),
            ["oscillates", "NOR Gate at (100,40)"],
        ),
        (
            "XOR Gate@100,40; Pin@40,20 label=a; 40,60 0,60; Pin@100,40 output=true".into(),
            ["undefined", "XOR Gate at (100,40)"],
        ),
        ("Shift Register@100,100; Clock@100,110".into(), ["can float", "Shift Register at (100,100)"]),
        ("Pin@0,0 width=4; NOT Gate@30,0".into(), ["4 bits", "NOT Gate at (30,0)"]),
        ("RAM@70,80".into(), ["use registers", "RAM at (70,80)"]),
        ("AND Gate@70,80 inputs=4000000000".into(), ["`inputs`", "AND Gate at (70,80)"]),
        ("Text@0,0".into(), ["nothing is drawn", "lab.circ"]),
    ] {
        run("2.7.1", &drawing, "a 1").refused(&words);
    }
    let fork = project("2.16.1.4", "").replace("<lib name='w'", "This file is for Logisim.<lib name='w'");
    run_file(&fork, "a 1", "").refused(&["2.16.1.4", "Logisim-evolution"]);
}

#[test]
fn absurd_files_are_refused_by_limits() {
    let chain = |depth: usize, copies: usize| {
        let level = |i: usize| circuit(&format!("c{i}"), &format!("c{}@0,0;", i + 1).repeat(copies));
        let levels: String = (0..depth).map(level).collect();
        project("2.7.1", &(circuit("main", "c0@0,0") + &levels + &circuit(&format!("c{depth}"), "Pin@0,0")))
    };
    let rom = "<comp lib='m' name='ROM' loc='(0,0)'><a name='contents'>addr/data: 24 8&#10;9999999999*1</a></comp>";
    let entities = "<!DOCTYPE p [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;'>]><project>&b;</project>";
    for (file, cause) in [
        (project("2.7.1", &circuit("main", "main@0,0")), "contains itself"),
        (chain(30, 2), "drawing size limit"),
        (chain(3000, 1), "subcircuit nesting limit"),
        (project("2.7.1", &format!("<circuit name='main'>{rom}</circuit>")), "ROM size limit"),
        (project("2.7.1", &"<a b='/>'><!-- </a> -->".repeat(50_000)), "XML nesting limit"),
        (project("2.7.1", &"<a/>".repeat(1_000_000)), "XML size limit"),
        (project("2.7.1", &"<a xmlns:b='c'/>".repeat(100)), "XML namespace count limit"),
        (entities.into(), "entities"),
        (project("2.7.1", "")[..60].into(), "not a whole Logisim file"),
        ("<circuit/>".into(), "not a Logisim file"),
    ] {
        run_file(&file, "a 1", "").refused(&[cause, "lab.circ"]);
    }
}

#[test]
#[ignore = "needs the shared samples"]
fn each_sample_is_imported_or_refused_for_its_true_reason() {
    let run = |name: &str| {
        let path = shared(&format!("samples/logisim/{name}.circ"));
        Folder::new().args(&["run", path.to_str().unwrap(), "--random", "17", "--format", "json"])
    };
    for name in ["crc8-divider", "evolution-mux-shift-register", "lfsr-shift-register", "universal-shift-register"] {
        run(name).ended(0);
    }
    run("crc-module").refused(&["clock input can float"]);
    run("evolution-lfsr-from-gates").ended(0);
    run("evolution-uart").ended(0);
    let ran = run("cyclic-encoder-15-11");
    let stored = |i| ran.column("outputs", &format!("out{i}")).ends_with('1');
    let word = (1..=15).fold(0u32, |word, i| word << 1 | u32::from(stored(i)));
    assert_eq!(word >> 4, 0b100_0001_1111, "the message that its constants spell");
    let remainder =
        (0..11).rev().fold(word, |rest, i| if rest >> (i + 4) & 1 == 1 { rest ^ 0b11001 << i } else { rest });
    assert_eq!(remainder, 0, "X^4 + X^3 + 1 divides the word");
}

#[test]
fn logisim_ita_has_its_own_defaults() {
    let run = |version: &str, lines: &str, stimulus: &str| {
        let opening = "Logisim http://logisim.altervista.org<lib name='w'";
        run_file(&project(version, &circuit("main", lines)).replace("<lib name='w'", opening), stimulus, "")
    };
    let narrow = "XOR Gate@100,40; Pin@60,30 label=a; Pin@60,50 label=b; Pin@100,40 output=true label=y";
    assert_eq!(run("2.16.1.4.jar", narrow, "a,b 0,0 0,1 1,1").column("outputs", "y"), "0 1 0");
    let large = "D Flip-Flop@100,100; Pin@40,140 label=a; Clock@40,100; Pin@100,100 output=true label=y";
    assert_eq!(run("2.15.0.2.exe", large, "a 1 0 0").column("outputs", "y"), "0 1 0");
}

#[test]
fn a_74164_shifts() {
    let lines = "74164@0,100; Pin@10,130 label=a; Power@30,130; Clock@130,70; Pin@70,130 output=true label=qb";
    assert_eq!(run("3.8.0", lines, "a 1 0 1 0 0").column("outputs", "qb"), "0 0 1 0 1");
}

#[test]
fn a_power_on_reset_presets_once() {
    let lines = "D Flip-Flop@100,100; Pin@90,110 label=a; Clock@90,150; POR@120,100; Pin@150,110 output=true label=y";
    assert_eq!(run("3.8.0", lines, "a 0 0 1 0").column("outputs", "y"), "1 0 0 1");
}
