//! Follow-through credit and named misconceptions, on simulated classes of every kind that `exercise` sets.

mod common;

use std::collections::HashMap;

use common::Folder;
use serde_json::{Value, json};

const CLASS: usize = 8;

type Table = Vec<Vec<String>>;

fn text(table: &Table) -> String {
    table.iter().map(|row| row.join(",") + "\n").collect()
}

/// A `.bench` file, clocked by the plainest means.
struct Bench {
    cells: HashMap<String, (String, Vec<String>)>,
    /// The inputs and the flip-flops.
    held: HashMap<String, bool>,
}

impl Bench {
    fn new(text: &str) -> Self {
        let cell = |line: &str| {
            let (name, rest) = line.split_once(" = ").filter(|_| !line.starts_with('#'))?;
            let (kind, inputs) = rest.trim_end_matches(')').split_once('(').unwrap_or((rest, ""));
            Some((name.to_string(), (kind.to_string(), inputs.split(", ").map(String::from).collect())))
        };
        Self { cells: text.lines().filter_map(cell).collect(), held: HashMap::new() }
    }

    fn value(&self, net: &str) -> bool {
        let gate = self.cells.get(net).filter(|(kind, _)| kind != "DFF");
        let Some((kind, inputs)) = gate else { return self.held.get(net) == Some(&true) };
        let ones = inputs.iter().filter(|input| self.value(input)).count();
        match &**kind {
            "AND" | "BUFF" => ones == inputs.len(),
            "NAND" | "NOT" => ones < inputs.len(),
            "OR" => ones > 0,
            "NOR" => ones == 0,
            "XOR" => ones % 2 == 1,
            "XNOR" => ones % 2 == 0,
            _ => panic!("{kind}"),
        }
    }

    fn clock(&mut self) {
        let flops = self.cells.iter().filter(|(_, (kind, _))| kind == "DFF");
        let next: Vec<_> = flops.map(|(name, (_, d))| (name.clone(), self.value(&d[0]))).collect();
        self.held.extend(next);
    }
}

/// One student's problem, with all that it takes to work it.
struct Problem {
    blank: Table,
    bench: String,
    rows: Vec<Value>,
    flags: String,
}

impl Problem {
    fn new(folder: &Folder, kind: &str, id: &str) -> Self {
        let assignment = folder.read("out/assignment.ron");
        let line = assignment.lines().find(|line| line.contains(&format!("id: \"{id}\""))).unwrap();
        let field = |name: &str| line.split_once(name)?.1.trim_start_matches('"').split(['"', ')']).next();
        let code = match field("taps: ") {
            Some(taps) => format!("--taps {taps}"),
            None => format!("-g {} -n {}", field("g: ").unwrap(), field(" n: ").unwrap()),
        };
        let flags = format!("{} {code}", field("word: ").unwrap());
        let blank = folder.read(&format!("out/problems/{id}.csv"));
        let blank = blank.lines().map(|line| line.split(',').map(String::from).collect()).collect();
        if kind == "viterbi" {
            return Self { blank, bench: String::new(), rows: Vec::new(), flags };
        }
        folder.shiftsim(&format!("convert {kind} {flags} c.bench")).ended(0);
        let run = folder.shiftsim(&format!("run {kind} {flags} --format json")).json();
        Self { blank, bench: folder.read("c.bench"), rows: run["frames"][0]["rows"].as_array().unwrap().clone(), flags }
    }

    /// With a slip, one digit is wrong after that shift, and the work goes on from it.
    fn worked(&self, slip: Option<usize>) -> Table {
        if self.bench.is_empty() {
            return self.viterbi(slip);
        }
        let mut bench = Bench::new(&self.bench);
        let mut table = self.blank.clone();
        let header = table[0].clone();
        let is_port = |name: &String| ["inputs", "outputs"].iter().any(|part| self.rows[0][part].get(name).is_some());
        let mut stages: Vec<usize> =
            (1..header.len()).filter(|&i| header[i] != "Phase" && !is_port(&header[i])).collect();
        stages.sort_by_key(|&i| &header[i]);
        let register = self.rows[0]["registers"].as_object().unwrap().keys().next().unwrap();
        let digit = |value: bool| u8::from(value).to_string();
        for (shift, (cells, row)) in table[2..].iter_mut().zip(&self.rows).enumerate() {
            let inputs = row["inputs"].as_object().into_iter().flatten();
            bench.held.extend(inputs.map(|(name, value)| (name.clone(), value == "1")));
            for (cell, name) in cells.iter_mut().zip(&header).filter(|(cell, name)| cell.is_empty() && is_port(name)) {
                *cell = digit(bench.value(name));
            }
            bench.clock();
            if slip == Some(shift + 1) {
                // A stage that starts at 1 is stored inverted, under another name.
                for name in ["", "_dff"].map(|suffix| format!("{register}[{}]{suffix}", shift % stages.len())) {
                    bench.held.entry(name).and_modify(|value| *value ^= true);
                }
            }
            for (stage, &column) in stages.iter().enumerate() {
                cells[column] = digit(bench.value(&format!("{register}[{stage}]")));
            }
        }
        table
    }

    /// As textbooks print it: in the tail, only the branches of a 0 are drawn.
    fn viterbi(&self, slip: Option<usize>) -> Table {
        let (word, taps) = self.flags.split_once(" --taps ").unwrap();
        let received: Vec<u32> = word.bytes().map(|digit| u32::from(digit - b'0')).collect();
        let mask = |taps: &str| u32::from_str_radix(&taps.chars().rev().collect::<String>(), 2).unwrap();
        let mut paths = vec![Some((0, String::new())), None, None, None];
        let mut table = vec![["Step", "Received", "State", "Metric", "Survivor"].map(String::from).to_vec()];
        for (pair, step) in received.chunks(2).zip(1..) {
            let mut next: Vec<Option<(u32, String)>> = vec![None; 4];
            for (from, path) in paths.iter().enumerate() {
                let Some((metric, digits)) = path else { continue };
                for digit in 0..if step + 2 > received.len() / 2 { 1 } else { 2 } {
                    let window = from as u32 * 2 + digit;
                    let sent = taps.split(',').map(|taps| (mask(taps) & window).count_ones() % 2);
                    let metric = metric + sent.zip(pair).map(|(sent, got)| sent ^ got).sum::<u32>();
                    let best = &mut next[window as usize % 4];
                    if best.as_ref().is_none_or(|best| metric < best.0) {
                        *best = Some((metric, format!("{digit}{digits}")));
                    }
                }
            }
            next[0].as_mut().unwrap().0 += u32::from(slip == Some(step));
            for (state, path) in ["a", "b", "c", "d"].into_iter().zip(&next) {
                let Some((metric, digits)) = path else { continue };
                table.push(vec![
                    step.to_string(),
                    format!("{}{}", pair[0], pair[1]),
                    state.into(),
                    metric.to_string(),
                    digits.chars().rev().collect(),
                ]);
            }
            paths = next;
        }
        table
    }

    fn is_one_slip_from(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|problem| problem.flags.split_once(' ').unwrap().0);
        own.bytes().zip(other.bytes()).filter(|(a, b)| a != b).count() == 1 || own.bytes().rev().eq(other.bytes())
    }

    /// Zeros wherever there is something to fill in, but for the first `honest` lines.
    fn zeros(&self, honest: usize) -> Table {
        let mut table = self.worked(None);
        let given = if self.bench.is_empty() { 3 } else { 1 };
        for cell in table[honest..].iter_mut().flat_map(|row| &mut row[given..]) {
            if cell.bytes().all(|byte| byte.is_ascii_digit()) {
                *cell = "0".repeat(cell.len());
            }
        }
        table
    }
}

fn marks(folder: &Folder, table: impl Fn(usize) -> Table) -> Vec<Value> {
    for i in 0..CLASS {
        folder.write(&format!("in/s{i}.csv"), text(&table(i)));
    }
    let json = folder.shiftsim("grade out/assignment.ron in --format json").json();
    let without_rows = |mut student: Value| {
        student["detail"]["rows"] = student["detail"]["rows"].as_array().map_or(0, Vec::len).into();
        student
    };
    json["students"].as_array().unwrap().iter().cloned().map(without_rows).collect()
}

fn exercise(kind: &str, seed: u64) -> (Folder, Vec<Problem>) {
    let folder = Folder::new();
    folder.write("class.csv", (0..=CLASS).map(|i| format!("s{i}\n")).collect::<String>());
    folder.shiftsim(&format!("exercise {kind} --class class.csv --seed {seed} -o out")).ended(0);
    let problems = (0..=CLASS).map(|i| Problem::new(&folder, kind, &format!("s{i}"))).collect();
    // The last problem is left out of the class, so that nobody is known to have it.
    let assignment = folder.read("out/assignment.ron");
    let kept: Vec<&str> = assignment.lines().filter(|line| !line.contains(&format!("\"s{CLASS}\""))).collect();
    folder.write("out/assignment.ron", kept.join("\n"));
    (folder, problems)
}

/// `SEED` and `KINDS` choose other classes.
#[test]
fn only_honest_work_earns_credit_in_a_class_of_any_kind() {
    let kinds = "encoder h-encoder syndrome syndrome-right meggitt meggitt-right hamming multiplier divider detector \
                 error-trapping lfsr crc block-encoder block-decoder conv-encoder viterbi";
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut faults = Vec::new();
    for kind in std::env::var("KINDS").unwrap_or(kinds.into()).split_whitespace() {
        let (folder, problems) = exercise(kind, seed);
        let mut expect = |case: &str, table: &dyn Fn(usize) -> Table, holds: &dyn Fn(usize, &Value) -> bool| {
            let marks = marks(&folder, table).into_iter().enumerate().filter(|(i, mark)| !holds(*i, mark));
            faults
                .extend(marks.map(|(_, it)| format!("{kind}, {case}: {} {} {}", it["id"], it["score"], it["comment"])));
        };
        let rows = if kind == "viterbi" { 10.0 } else { problems[0].blank.len() as f64 - 2.0 };
        let is_low = |_, mark: &Value| mark["score"].as_f64().is_none_or(|score| score <= 2.0);
        // A word one digit away or reversed, with one more wrong row at most, is just what two honest slips give.
        let is_near = |mark: &Value| mark["score"].as_f64().is_some_and(|score| (10.0 - score) / 10.0 * rows < 2.1);
        let next = |i: usize| (i + 1) % CLASS;
        expect("right", &|i| problems[i].worked(None), &|_, mark| mark["score"] == 10.0);
        expect("one slip", &|i| problems[i].worked(Some(i + 1)), &|_, mark| {
            let lost = mark["score"].as_f64().map(|score| (10.0 - score) / 10.0 * rows);
            lost.is_some_and(|lost| (lost - 1.0).abs() < 0.02) && mark["mistakes"] == json!(["wrong-rows"])
        });
        expect("copied", &|i| problems[next(i)].worked(None), &|i, mark| {
            mark["score"].is_null() && mark["solution_of"] == json!([format!("s{}", next(i))])
        });
        assert!(!folder.read("marks/feedback/s0.md").contains("s1 ("), "a student is not told whose it is");
        expect("copied with its slip", &|i| problems[next(i)].worked(Some(i + 1)), &|i, mark| {
            is_low(i, mark) || problems[i].is_one_slip_from(&problems[next(i)]) && is_near(mark)
        });
        expect("from outside the class", &|_| problems[CLASS].worked(None), &|i, mark| {
            is_low(i, mark) || problems[i].is_one_slip_from(&problems[CLASS]) && is_near(mark)
        });
        expect("zeros", &|i| problems[i].zeros(2 + i % 3), &is_low);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// A register that divides by `g`, with its input at one end. The feedback is cut once the word is in, if `cuts`.
fn divided(g: u32, word: &str, shifts: usize, at_left: bool, cuts: bool, slip: usize) -> String {
    let mut digits = word.bytes().rev().map(|digit| u32::from(digit - b'0'));
    let mut b = 0;
    let mut table = "shift,register\n".to_string();
    for shift in 1..=shifts {
        let digit = digits.next();
        let (left, right) = if at_left { (digit.unwrap_or(0), 0) } else { (0, digit.unwrap_or(0)) };
        let feedback = if cuts && digit.is_none() { 0 } else { b >> 3 ^ right };
        b = (b << 1 ^ left ^ (feedback * g) ^ u32::from(shift == slip)) & 15;
        table += &format!("{shift},{}\n", format!("{b:04b}").chars().rev().collect::<String>());
    }
    table
}

#[test]
fn a_misconception_is_named_and_charged_once() {
    let (message, received) = ("10110100111", "101101001110011");
    for (kind, word, g, at_left, cuts, id) in [
        ("encoder", message, 0x19, false, true, "taps-mirrored"),
        ("encoder", message, 0x13, false, false, "feedback-not-cut"),
        ("encoder", message, 0x13, true, true, "input-at-left-end"),
        ("encoder", message, 0x11, false, true, "missing-tap"),
        ("syndrome", received, 0x19, true, false, "taps-mirrored"),
        ("syndrome", received, 0x13, false, false, "input-at-right-end"),
        ("syndrome", received, 0x11, true, false, "missing-tap"),
        ("syndrome-right", received, 0x13, true, false, "input-at-left-end"),
        ("divider", received, 0x13, false, false, "input-at-right-end"),
        ("meggitt", received, 0x11, true, false, "missing-tap"),
    ] {
        for slip in [0, 6] {
            let folder = Folder::new();
            folder.write("t.csv", divided(g, word, 15, at_left, cuts, slip));
            let result =
                folder.shiftsim(&format!("compare {kind} {word} -g 0x13 --table t.csv --format json")).ended(1).json();
            let wrong = result["rows"].as_array().unwrap().iter().filter(|row| row["mark"] == "wrong").count();
            let findings = if slip == 0 { json!([id]) } else { json!([id, "wrong-rows"]) };
            assert_eq!((&result["findings"], wrong), (&findings, 1 + slip.min(1)), "{kind} {id} {slip}");
        }
    }
}

#[test]
fn a_table_for_another_code_is_given_no_name_and_no_follow_through() {
    let folder = Folder::new();
    folder.write("t.csv", divided(0x1F, "10110100111", 15, false, true, 0));
    let result = folder.shiftsim("compare encoder 10110100111 -g 0x13 --table t.csv --format json").ended(1).json();
    assert_eq!(result["findings"], json!(["no-follow-through", "wrong-rows"]));
    assert!(result["rows"].as_array().unwrap().iter().all(|row| row["mark"] != "follows"));
}
