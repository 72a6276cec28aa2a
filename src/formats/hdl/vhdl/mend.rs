//! Mends the Verilog that GHDL writes, and points each of its lines at the author's.
//!
//! GHDL 2.0 leaves keywords unescaped, drops `when others`, writes long constants as strings, ignores the sign in
//! some operations, and writes a few statements in VHDL.

use foldhash::{HashMap, HashSet};

use super::declarations::Declarations;
use super::division::Sizes;
use super::line::{Line, literal};
use super::read::FILE;
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::formats::hdl::listing::Listing;

/// The mended text, and the name of its top module. `twin` gives the same netlist in VHDL, which is right.
pub(super) fn verilog(
    text: &str,
    twin: impl FnOnce() -> Result<String>,
    source: &Listing,
    declarations: &Declarations<'_, '_>,
    top: &str,
) -> Result<(Listing, String)> {
    let twin = if text.contains("endcase") || text.lines().any(|line| line.ends_with("edge")) {
        twin()?
    } else {
        String::new()
    };
    let defaults = defaults(&twin);
    let (mut modules, mut place) = (Vec::<Vec<Line>>::new(), Place::Nowhere);
    for text in text.lines().map(without_attributes).filter(|text| !text.trim().is_empty()) {
        if text.starts_with("module ") {
            modules.push(Vec::new());
            place = Place::Nowhere;
        }
        if text.trim_start().starts_with("/*") {
            place = source.cited(FILE, &text).map_or(place, |cited| cited.1.clone());
        } else if let Some(lines) = modules.last_mut() {
            lines.push(Line::new(&text, place.clone()));
        }
    }
    let (mut listing, mut top_module) = (Listing::default(), String::new());
    let module_names: HashMap<String, String> = modules
        .iter()
        .filter_map(|lines| lines[0].words.get(1))
        .zip(0..)
        .map(|(name, i)| (name.clone(), format!("m{i}")))
        .collect();
    for lines in modules {
        let module = lines[0].words.get(1).cloned().unwrap_or_default();
        if module.eq_ignore_ascii_case(top) {
            top_module = module_names[&module].clone();
        }
        let lines = super::edges::registered(statements(lines, &defaults)?, &twin)?;
        super::names::write(&lines, &module, &module_names, declarations, &mut listing);
    }
    Ok((listing, top_module))
}

fn without_attributes(line: &str) -> String {
    let around = line.split_once("(* ").zip(line.rsplit_once(" *)"));
    around.map_or(line.into(), |((before, _), (_, after))| format!("{before}{}", after.trim_start()))
}

/// The `when others` value of each selected assignment, by the net that it drives.
fn defaults(twin: &str) -> HashMap<&str, String> {
    let (mut defaults, mut target) = (HashMap::default(), "");
    for line in twin.lines().map(str::trim) {
        if let Some(head) = line.strip_prefix("with ").and_then(|line| line.strip_suffix(" <=")) {
            target = head.rsplit(' ').next().unwrap_or_default();
        } else if let Some(value) = line.strip_suffix(" when others;") {
            let filled = value.strip_prefix('(').and_then(|value| {
                let (top, digit) = value.strip_suffix(')')?.split_once(" downto 0 => ")?;
                Some(format!("{{{}{{{}}}}}", top.parse::<usize>().ok()? + 1, literal(digit)))
            });
            defaults.insert(target, filled.unwrap_or_else(|| literal(value)));
        }
    }
    defaults
}

fn statements(lines: Vec<Line>, defaults: &HashMap<&str, String>) -> Result<Vec<Line>> {
    let widths: HashMap<&str, usize> =
        lines.iter().filter_map(Line::declaration).map(|found| (found.0, found.1)).collect();
    let slices = slices_of_constants(&lines);
    let (mut mended, mut before, mut sizes) = (Vec::new(), Vec::new(), Sizes::default());
    for line in &lines {
        sizes.learn(line, &widths);
        let assign = |y: &str, value: String| Some(line.with(2, &format!("assign {y} = {value};")));
        let words = line.words();
        let new = match (line.indent, &words[..], line.remark.as_str()) {
            (4, ["endcase"], _) => {
                if let [_, ":", y, "<=", ..] = before[..]
                    && before[0] != "default"
                    && let Some(value) = defaults.get(y)
                {
                    mended.push(line.with(6, &format!("default: {y} <= {value};")));
                }
                None
            }
            (4, [q, "<=", value, ";"], _) if before == ["initial"] && slices.contains_key(value) => {
                Some(line.with(4, &format!("{q} <= {};", slices[value])))
            }
            // A signal that nothing assigns.
            (2, ["assign", _, "=", value, ";"], "(signal)") if is_all_x(value) => continue,
            (2, ["assign", y, "=", "$signed", "(", a, ")", ">>", b, ";"], _) => {
                assign(y, format!("$signed({a}) >>> {b}"))
            }
            (2, ["assign", y, "=", a, _, b, ";"], "smul") => assign(y, format!("$signed({a}) * $signed({b})")),
            (2, &["assign", y, "=", a, _, b, ";"], kind @ ("sdiv" | "srem" | "smod")) => {
                let texts = sizes.divide(kind, [y, a, b], widths.get(y).copied().unwrap_or(1));
                mended.extend(texts.iter().map(|text| line.with(2, text)));
                continue;
            }
            (2, [y, "<=", "std_logic_vector", "(", "abs", "$signed", "(", a, ..], _) => {
                assign(y, format!("$signed({a}) < 0 ? -{a} : {a}"))
            }
            (2, [y, "<=", a, "when", "$signed", "(", _, ")", op, "$signed", "(", b, ..], _) => {
                assign(y, format!("$signed({a}) {op} $signed({b}) ? {a} : {b}"))
            }
            (
                2,
                [y, "<=", _, "(", "rotate_left", "(", "$unsigned", "(", a, ")", ",", _, "(", "$unsigned", "(", by, ..],
                _,
            ) => {
                let width = widths.get(y).unwrap_or(&1);
                assign(y, format!("{a} << {by} % {width} | {a} >> {width} - {by} % {width}"))
            }
            (2, [y, "<=", a, ";"], _) => assign(y, a.to_string()),
            (2, [_, "<=", ..], _) => return Err(untranslated(line)),
            _ if words.contains(&"-:") => return Err(untranslated(line)),
            _ => None,
        };
        mended.push(new.unwrap_or_else(|| line.clone()));
        before = words;
    }
    Ok(mended)
}

/// By the net that carries each. Yosys cannot see an initial value through the buffer that such a net becomes.
fn slices_of_constants(lines: &[Line]) -> HashMap<&str, String> {
    let constants = lines.iter().filter(|line| line.words.first().is_some_and(|word| word == "localparam"));
    let constants: HashSet<&str> = constants.filter_map(Line::declaration).map(|found| found.0).collect();
    let slices = lines.iter().filter_map(|line| match line.words()[..] {
        ["assign", y, "=", whole, "[", ref rest @ .., ";"] if constants.contains(whole) => {
            Some((y, format!("{whole}[{}", rest.concat())))
        }
        _ => None,
    });
    slices.collect()
}

fn is_all_x(value: &str) -> bool {
    value.split_once("'b").is_some_and(|(_, digits)| digits.chars().all(|digit| digit.eq_ignore_ascii_case(&'x')))
}

pub(super) fn untranslated(line: &Line) -> Diagnostic {
    Diagnostic::error("GHDL does not translate this statement correctly")
        .at(line.place.clone())
        .help("write it with constant indices: in a loop over i, test whether the index equals i")
}
