//! CircuitVerse files as students save them.

mod common;

use std::collections::BTreeMap;

use common::{Folder, Ran};
use serde_json::{Value, json};

/// A tab. Each element is `Kind:label parameters port=net port=net,net`, and ports that name one net are joined.
fn scope(id: u32, name: &str, elements: &str) -> Value {
    let mut scope = json!({"id": id, "name": name, "nodes": []});
    let mut nets: Vec<String> = Vec::new();
    for (x, line) in elements.split([';', '\n']).enumerate() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let (kind, label) = words[0].split_once(':').unwrap_or((words[0], ""));
        let mut ports = BTreeMap::new();
        for (port, names) in words[2..].iter().filter_map(|word| word.split_once('=')) {
            let first = nets.len();
            nets.extend(names.split(',').filter(|name| !name.is_empty()).map(String::from));
            ports.insert(
                port,
                if names.contains(',') { json!((first..nets.len()).collect::<Vec<_>>()) } else { json!(first) },
            );
        }
        let parameters: Value = serde_json::from_str(&words[1].replace('R', "\"RIGHT\"")).unwrap();
        let mut element = if kind == "SubCircuit" {
            json!({"id": parameters.to_string(), "inputNodes": ports["in"], "outputNodes": ports["out"]})
        } else {
            json!({"objectType": kind, "customData": {"constructorParamaters": parameters, "nodes": ports}})
        };
        element["x"] = json!(10 * x);
        element["y"] = json!(0);
        element["label"] = json!(label);
        scope[kind] = scope[kind].as_array().into_iter().flatten().cloned().chain([element]).collect();
    }
    let joined = |i: usize| (0..nets.len()).filter(|&other| other != i && nets[other] == nets[i]).collect::<Vec<_>>();
    scope["allNodes"] = (0..nets.len()).map(|i| json!({"connections": joined(i)})).collect();
    scope
}

fn saved(scopes: &[Value]) -> Folder {
    let folder = Folder::new();
    folder.write("lab.cv", json!({"name": "lab", "focussedCircuit": "1", "scopes": scopes}).to_string());
    folder
}

/// `stimulus` is a header and rows, with spaces between them.
fn run(scopes: &[Value], stimulus: &str) -> Ran {
    saved(scopes)
        .write("in.csv", stimulus.replace(' ', "\n"))
        .shiftsim("run lab.cv --stimulus in.csv --format json --order high-first")
}

const ENCODER: &str = "Input:m [R,1] output1=m; Input:gate [R] output1=gate; Clock [R] output1=c; Clock [R] output1=c2
    DflipFlop:b0 [R,1] dInp=f clockInp=c qOutput=b0; XorGate [R,2,1] inp=b0,f2 output1=x
    DflipFlop:b1 [R,\"1\"] dInp=x clockInp=c qOutput=b1; FlipFlop:b2 [R] dInp=b1 clockInp=c2 qOutput=b2
    XorGate [R] inp=b2,m output1=sum; AndGate [R] inp=sum,gate output1=f; Tunnel:f [R,1] inp1=f; Tunnel:f [R,1] inp1=f2
    Multiplexer [R,1,1] inp=b2,m controlSignalInput=gate output1=v; Output:v [R,1] inp1=v; Text [] ";

#[test]
fn the_lectures_encoder_runs_and_is_proved() {
    let scopes = [scope(1, "Main", ENCODER)];
    let ran = run(&scopes, "m,gate 1,1 1,1 0,1 1,1 0,0 0,0 0,0");
    assert_eq!((ran.column("outputs", "v").as_str(), ran.stderr.as_str()), ("1 1 0 1 0 0 1", ""));
    saved(&scopes).shiftsim("check lab.cv --as encoder -g 1+X+X^3 -n 7").ended(0);
}

#[test]
fn preset_is_the_value_that_reset_loads() {
    let elements = "Input:r [R] output1=r; Input:p [R,2] output1=p; Input:e [R] output1=e; Clock [R] output1=c
        ConstantVal [R,2,\"01\"] output1=d; DflipFlop [R,2] dInp=d clockInp=c qOutput=q reset=r preset=p en=e
        Output:q [R,2] inp1=q";
    assert_eq!(
        run(&[scope(1, "Main", elements)], "r,p,e 0,11,0 1,10,1 0,11,0 0,11,1 0,00,0").column("outputs", "q"),
        "00 10 10 10 01"
    );
}

#[test]
fn a_subcircuits_ports_go_by_the_files_order_and_a_splitter_begins_at_bit_0() {
    let inner =
        "Input:z [R] output1=a; Input:a [R] output1=b; NotGate [R] inp1=b output1=n; AndGate [R] inp=a,n output1=y
        Output [R] inp1=y";
    let top =
        "Input:w [R,3] output1=w; Splitter [R,3,[1,\"1\",1]] inp1=w outputs=w0,w1,w2; SubCircuit 7 in=w0,w1 out=y,
        Output:y [R] inp1=y";
    let scopes = [scope(7, "Inner", inner), scope(1, "Main", top)];
    assert_eq!(run(&scopes, "w 001 010 100 101 011").column("outputs", "y"), "1 0 0 1 0");
    saved(&scopes).shiftsim("run lab.cv --top Iner --random 1").refused(&["did you mean `Inner`"]);
}

#[test]
fn counters_count_whether_built_in_or_rippled() {
    let built_in = "Input:r [R] output1=r; Clock [R] output1=c; ConstantVal [R,2,\"10\"] output1=most
        Counter [2] clock=c reset=r maxValue=most output=q; Output:q [R,2] inp1=q";
    assert_eq!(run(&[scope(1, "Main", built_in)], "r 0 0 0 0 0 1").column("outputs", "q"), "00 01 10 00 01 00");
    let rippled = "Input:t [R] output1=t; Clock [R] output1=c; TflipFlop [R] dInp=t clockInp=c qOutput=a qInvOutput=n
        JKflipFlop [R] J=t K=t clockInp=n qOutput=b; Splitter [R,2,[1,1]] inp1=q outputs=a,b; Output:q [R,2] inp1=q";
    assert_eq!(run(&[scope(1, "Main", rippled)], "t 1 1 1 1 1").column("outputs", "q"), "00 01 10 11 00");
}

#[test]
fn a_tabs_testbench_is_run() {
    let elements =
        "Input:d [R] output1=d; Clock [R] output1=c; DflipFlop [R] dInp=d clockInp=c qOutput=q; Output:q [R] inp1=q";
    let mut tab = scope(1, "Main", elements);
    let signal = |label, values| json!([{"label": label, "bitWidth": 1, "values": values}]);
    let group =
        json!({"label": "Set 1", "inputs": signal("d", ["1", "0", "1"]), "outputs": signal("q", ["1", "0", "0"])});
    tab["testbenchData"] = json!({"testData": {"type": "seq", "groups": [group]}});
    let json = saved(&[tab]).shiftsim("test lab.cv --format json").ended(1).json();
    assert_eq!((&json["passed"], &json["tests"][0]["first_wrong"]["row"]), (&json!(2), &json!(3)));
}

#[test]
fn damage_is_refused_with_its_cause() {
    let refused =
        |elements: &str, words| saved(&[scope(1, "Main", elements)]).shiftsim("run lab.cv --random 1").refused(words);
    refused("RAM [R]", &["`RAM`", "at (0,0)"]);
    refused("Multiplexer [R,1,2] inp=a,b", &["2 of its 4"]);
    refused("Splitter [R,3,[1,1]] outputs=a,b", &["widths"]);
    refused("Input [R,99]", &["`99`"]);
    refused("SubCircuit 1 in=, out=,", &["contains itself"]);
    refused("SubCircuit 2 in=, out=,", &["not in the file"]);
    let folder = saved(&[scope(1, "Main", ENCODER)]);
    folder.write("cut.cv", &folder.read("lab.cv")[..200]).shiftsim("run cut.cv --random 1").refused(&["cut short"]);
    let stray = json!({"id": 1, "allNodes": [{"connections": [5]}]});
    saved(&[stray]).shiftsim("run lab.cv --random 1").refused(&["missing node 5"]);
}

#[test]
fn a_ripple_counter_that_resets_itself_counts_to_nine() {
    // Clearing the second stage clocks the third, at the instant at which the reset ends.
    let stage = |i: usize| {
        let before = if i == 0 { "c".into() } else { format!("q{}", i - 1) };
        format!(
            "NotGate [R,1] inp1={before} output1=k{i}; TflipFlop [R] dInp=t clockInp=k{i} qOutput=q{i} reset=r
            Output:q{i} [R,1] inp1=q{i}"
        )
    };
    let stages = [0, 1, 2, 3].map(stage).join(";");
    let elements = format!("Clock [R] output1=c; Input:t [R] output1=t; AndGate [R] inp=q1,q3 output1=r; {stages}");
    let ran = run(&[scope(1, "Main", &elements)], &format!("t{}", " 1".repeat(13)));
    for bit in 0..4 {
        let counted: Vec<String> = (0..13).map(|shift| ((shift % 10) >> bit & 1).to_string()).collect();
        assert_eq!(ran.column("outputs", &format!("q{bit}")), counted.join(" "));
    }
}
