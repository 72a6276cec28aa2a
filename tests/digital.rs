//! Digital files as students save them.

mod common;

use common::{Folder, Ran, shared};

/// Parts and wires between semicolons: `And@100,40 Inputs=3`, or a wire as `0,0 0,40 20,40`. `@` gives the
/// circuit's own settings.
fn drawing(lines: &str) -> String {
    let (mut own, mut elements, mut wires) = (String::new(), String::new(), String::new());
    let point = |tag: &str, at: &str| format!("<{tag} x='{}'/>", at.replace(',', "' y='"));
    let entry = |(key, value): (&str, &str)| {
        let value = match key {
            "rotation" => format!("<rotation rotation='{value}'/>"),
            "inverterConfig" => format!("<inverterConfig><string>{value}</string></inverterConfig>"),
            _ => format!("<string>{value}</string>"),
        };
        format!("<entry><string>{}</string>{value}</entry>", key.replace('_', " "))
    };
    let entries = |text: &str| text.split(' ').filter_map(|it| it.split_once('=')).map(entry).collect::<String>();
    for line in lines.split([';', '\n']).map(str::trim) {
        match line.split_once('@') {
            Some(("", rest)) => own = entries(rest),
            Some((name, rest)) => {
                let (settings, at) = (entries(rest), point("pos", rest.split(' ').next().unwrap()));
                elements += &format!("<visualElement><elementName>{name}</elementName>");
                elements += &format!("<elementAttributes>{settings}</elementAttributes>{at}</visualElement>\n");
            }
            None => {
                let points: Vec<&str> = line.split_whitespace().collect();
                wires.extend(
                    points.windows(2).map(|it| format!("<wire>{}{}</wire>", point("p1", it[0]), point("p2", it[1]))),
                );
            }
        }
    }
    format!(
        "<circuit><version>2</version><attributes>{own}</attributes><visualElements>{elements}</visualElements>\
         <wires>{wires}</wires></circuit>"
    )
}

/// `stimulus` is a header and rows, with spaces between them.
fn run_in(folder: &Folder, file: &str, stimulus: &str) -> Ran {
    folder.write("ann/lab.dig", file).write("in.csv", stimulus.replace(' ', "\n"));
    folder.shiftsim("run ann/lab.dig --stimulus in.csv --format json")
}

fn run(lines: &str, stimulus: &str) -> Ran {
    run_in(&Folder::new(), &drawing(lines), stimulus)
}

#[test]
fn the_lectures_encoder_runs() {
    let ran = run(
        "In@0,300 Label=m; In@0,400 Label=gate; Clock@0,200
         D_FF@100,100 Label=b0; XOr@200,60; D_FF@300,80 Label=b1; D_FF@400,100 Label=b2
         XOr@500,100; And@580,120; Multiplexer@700,260; Out@740,280 Label=v
         0,200 100,120 300,100 400,120; 160,100 200,100; 260,80 300,80; 360,80 400,100; 460,100 500,100 700,260
         0,300 500,140 700,300; 560,120 580,120; 0,400 580,160 720,300
         Tunnel@640,140 NetName=feedback; Tunnel@100,100 NetName=feedback; Tunnel@200,60 NetName=feedback",
        "m,gate 1,1 1,1 0,1 1,1 0,0 0,0 0,0",
    );
    assert_eq!(ran.column("registers", "b"), "110 101 100 100 010 001 000");
    assert_eq!((ran.column("outputs", "v").as_str(), ran.stderr.as_str()), ("1 1 0 1 0 0 1", ""));
}

#[test]
fn a_part_is_mirrored_then_turned_and_an_inverted_input_stands_out() {
    let lines =
        "And@100,100 rotation=1 mirror=true inverterConfig=In_2; In@100,100 Label=a; In@60,120 Label=b; LED@80,40";
    assert_eq!(run(lines, "a,b 1,0 1,1 0,0").column("outputs", "led1"), "1 0 0");
}

#[test]
fn a_file_with_no_version_has_half_the_coordinates_and_may_refer_to_earlier_values() {
    let file = drawing("In@0,0 Label=a rotation=2; Not@0,0 rotation=3; Out@-20,0 Label=y")
        .replace("<version>2</version>", "")
        .replace("rotation='3'", "reference='../../../../visualElement/elementAttributes/entry[2]/rotation'");
    assert_eq!(run_in(&Folder::new(), &file, "a 0 1").column("outputs", "y"), "1 0");
}

#[test]
fn references_cannot_multiply_a_value_without_limit() {
    let file = drawing(&format!("In@0,0 Label={};{}", "a".repeat(100_000), "LED@0,0 Label=same;".repeat(100))).replace(
        "<string>same</string>",
        "<string reference='../../../../visualElement/elementAttributes/entry/string[2]'/>",
    );
    run_in(&Folder::new(), &file, "a 0").refused(&["XML reference size limit", "lab.dig"]);
}

#[test]
fn set_beats_clear_and_a_counters_clear_waits_for_the_clock() {
    let flop = "D_FF_AS@0,0 Default=1; In@0,0 Label=s; Ground@0,20; Clock@0,40; In@0,60 Label=c; Out@60,0 Label=q";
    assert_eq!(run(flop, "s,c 0,0 0,0 1,1 0,1").column("outputs", "q"), "1 0 1 0");
    let counter = "Counter@0,0 Bits=2; VDD@0,0; Clock@0,20; In@0,40 Label=c; Probe@60,0 Label=n; Out@60,20 Label=last";
    let ran = run(counter, "c 0 0 0 0 0 1 0");
    assert_eq!([ran.column("outputs", "n"), ran.column("outputs", "last")], ["00 10 01 11 00 10 00", "0 0 0 1 0 0 0"]);
}

#[test]
fn the_switch_names_a_flip_flop_with_a_clear_as_its_author_did() {
    let folder = Folder::new();
    let lines = "D_FF_AS@0,0 Label=r2; Ground@0,0; In@0,20 Label=m; Clock@0,40; In@0,60 Label=reset
                 Multiplexer@100,0; 60,0 100,0; 0,20 100,40; In@120,40 Label=s; Out@140,20 Label=y";
    folder.write("lab.dig", drawing(lines)).write("in.csv", "m,reset,s\n1,0,0\n");
    let table = folder.shiftsim("run lab.dig --stimulus in.csv").ended(0).stdout;
    assert!(table.contains("Switch") && table.contains(" r2      0\n"), "{table}");
}

#[test]
fn a_splitter_takes_widths_and_ranges_and_a_rom_its_runs() {
    let lines = "In@0,0 Label=a Bits=4; Splitter@0,0 Input_Splitting=4 Output_Splitting=1*2,1-3
                 20,40 100,0; ROM@100,0 AddrBits=3 Bits=4 Data=3,4*a,1; VDD@100,40; Out@160,20 Label=y Bits=4";
    assert_eq!(run(lines, "a 1000 0001 0101 1111").column("outputs", "y"), "1100 0101 1000 0000");
}

const STAGE: &str =
    "In@0,0 Label=d pinNumber=1; Clock@0,20 Label=c pinNumber=4; D_FF@0,0; Out@60,0 Label=q pinNumber=3";

#[test]
fn a_subcircuit_is_a_file_in_any_of_its_shapes() {
    for (shape, [d, c, q]) in [
        ("DEFAULT", ["0,0", "0,40", "60,20"]),
        ("DIL", ["0,0", "80,0", "80,40"]),
        ("LAYOUT", ["0,20", "0,40", "60,20"]),
        ("MINIMIZED", ["0,0", "0,20", "40,0"]),
    ] {
        let folder = Folder::new();
        folder.write("ann/parts/stage.dig", drawing(&format!("@ shapeType={shape}; {STAGE}")));
        let top = drawing(&format!("stage.dig@0,0 Label=first; In@{d} Label=x; Clock@{c}; Out@{q} Label=y"));
        let ran = run_in(&folder, &top, "x 1 0 0");
        assert_eq!([ran.column("registers", "first.q"), ran.column("outputs", "y")], ["1 0 0", "0 1 0"], "{shape}");
    }
}

#[test]
fn no_subcircuit_is_read_from_outside_the_designs_folder() {
    let folder = Folder::new();
    folder.write("stage.dig", drawing(STAGE)).write("ann/notes.txt", "");
    #[cfg(unix)]
    for (target, link) in [("../stage.dig", "ann/stage.dig"), ("..", "ann/up")] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    for name in ["stage.dig", "../stage.dig", folder.path("stage.dig").to_str().unwrap()] {
        run_in(&folder, &drawing(&format!("{name}@20,40")), "x 1").refused(&["`stage.dig` is missing", "(20,40)"]);
    }
    folder.write("ann/a/stage.dig", drawing(STAGE)).write("ann/b/stage.dig", drawing(STAGE));
    run_in(&folder, &drawing("stage.dig@0,0"), "x 1").refused(&["could be any of"]);
}

#[test]
fn a_submission_sees_its_own_subcircuits_and_no_classmates() {
    let top = drawing("stage.dig@0,0; In@0,0 Label=x; Clock@0,40; Out@60,20 Label=y");
    let folder = Folder::new();
    folder.write("in/ann/lab.dig", &top).write("in/ann/stage.dig", drawing(STAGE));
    folder.write("in/ann/old/stage.dig", "").write("in/bob_lab.dig", &top);
    // Canvas puts the whole class in one folder, with a prefix on each name.
    folder.write("in/cy_123_45678_lab.dig", &top).write("in/cy_123_45679_stage.dig", drawing(STAGE));
    let task = r#"files: ["*lab*"], code: Code(g: "1+X", n: 3), task: Design(role: "syndrome")"#;
    folder.write("lab.ron", format!("Assignment(format: 1, points: 1, {task})"));
    let marks = folder.shiftsim("grade lab.ron in --format json").ended(3).json();
    for (id, status) in [("ann", "wrong"), ("bob_lab", "unreadable"), ("123", "wrong")] {
        let student = marks["students"].as_array().unwrap().iter().find(|student| student["id"] == id).unwrap();
        assert_eq!(student["status"], status, "{student}");
    }
    assert!(folder.read("marks/feedback/bob_lab.md").contains("`stage.dig` is missing"));
}

#[test]
fn what_cannot_be_simulated_is_refused_with_its_part() {
    for (lines, words) in [
        ("In@0,0 Label=a; 0,0 200,0; Not@100,0; Out@140,0", ["nothing is connected", "Not at (100,0)"]),
        ("RS_FF@0,0; In@0,0 Label=a; Clock@0,20; In@0,40", ["random value", "RS_FF at (0,0)"]),
        ("D_FF@0,0; Driver@-20,0; In@-40,0 Label=a; In@-20,-20; Clock@0,20", ["can float", "D_FF at (0,0)"]),
        ("Switch@0,0 Label=gate", ["AND gate", "Switch `gate` at (0,0)"]),
        ("lab.dig@0,0", ["contains itself", "lab.dig"]),
        ("@ isGeneric=true", ["generic", "lab.dig"]),
    ] {
        run(lines, "a 1").refused(&words);
    }
}

#[test]
fn an_inverted_clock_loads_once_at_power_on() {
    let ran = run("D_FF@0,0 inverterConfig=C; VDD@0,0; Clock@-20,20; In@0,100 Label=a; Out@60,0 Label=q", "a 0 0");
    assert_eq!(ran.column("outputs", "q"), "1 1");
}

#[test]
fn a_late_clock_lets_a_digit_through_two_stages() {
    let lines = "D_FF@0,0; In@0,0 Label=a; Clock@0,20; 0,20 40,100; And@40,100; VDD@40,140; D_FF@200,0; 60,0 200,0; \
                 100,120 200,20; Out@260,0 Label=q";
    let ran = run(lines, "a 1 0 0");
    assert_eq!(ran.column("outputs", "q"), "0 1 0");
    assert!(ran.stderr.contains("delays of gates"), "{}", ran.stderr);
}

#[test]
#[ignore = "needs the shared samples"]
fn the_samples_with_flip_flops_made_of_gates_open() {
    for name in ["MS-JK", "traffic-light"] {
        let path = shared(&format!("samples/digital/{name}.dig"));
        Folder::new().args(&["run", path.to_str().unwrap(), "--random", "1"]).ended(0);
    }
}
