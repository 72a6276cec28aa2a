//! Mends the Verilog that GHDL writes, and gives it the author's names and lines.
//!
//! GHDL 2.0 leaves keywords unescaped, drops `when others`, writes long constants as strings, ignores the sign in
//! some operations, and writes a few statements in VHDL.

use foldhash::{HashMap, HashSet};

use super::declarations::{Declarations, Declared};
use super::read::FILE;
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::token::run;
use crate::formats::hdl::yosys::MADE_UP;

/// A line of GHDL's Verilog.
#[derive(Clone)]
pub(super) struct Line {
    pub indent: usize,
    pub words: Vec<String>,
    /// The comment after it, which often names the operation.
    pub remark: String,
    pub place: Place,
}

impl Line {
    fn new(text: &str, place: Place) -> Self {
        let mut line =
            Self { indent: text.len() - text.trim_start().len(), words: Vec::new(), remark: String::new(), place };
        let mut rest = text.trim();
        while !rest.is_empty() {
            if let Some(remark) = rest.strip_prefix("//").or(rest.strip_prefix("-- ")) {
                line.remark = remark.trim().into();
                break;
            }
            let len = match rest.chars().next() {
                Some(quote @ ('"' | '\\')) => rest[1..].find(quote).map_or(rest.len(), |end| end + 2),
                Some(c) if c.is_alphanumeric() || c == '$' => run(rest, |c| c.is_alphanumeric() || "_'".contains(c)),
                Some('<' | '>' | '=' | '!' | '+' | '-') => run(rest, |c| "<>=:".contains(c)),
                _ => run(rest, |_| false),
            };
            line.words.push(literal(&rest[..len]));
            rest = rest[len..].trim_start();
        }
        line
    }

    pub fn words(&self) -> Vec<&str> {
        self.words.iter().map(String::as_str).collect()
    }

    /// Another line in the same place.
    pub fn with(&self, indent: usize, text: &str) -> Self {
        Self { indent, ..Self::new(text, self.place.clone()) }
    }

    /// Whether a word is a name. Only its position tells, since a signal may be called `wire`.
    fn is_name(&self, i: usize) -> bool {
        let word = |i: usize| self.words.get(i).map_or("", String::as_str);
        let is_keyword = match (self.indent, i) {
            (0, 0) | (3, 0) => true,
            (2, 0) => !self.is_instance(),
            (2, 1) if word(0) == "(" || word(0) == "initial" => true,
            (2, _) if word(0) == "always" => ["(", "or"].contains(&word(i - 1)) || word(i) == "or",
            (_, 0) => !["=", "<=", "["].contains(&word(1)),
            _ => false,
        };
        !is_keyword && word(i).starts_with(|c: char| c.is_alphabetic() || c == '\\')
    }

    fn is_instance(&self) -> bool {
        self.indent == 2 && matches!(self.words()[..], [_, _, "("])
    }

    /// The name that it declares, that name's width, and the number of words if it is a memory.
    fn declaration(&self) -> Option<(&str, usize, Option<usize>)> {
        let words = self.words();
        let kinds = ["input", "output", "inout", "wire", "reg", "localparam"];
        let start = usize::from(words.first() == Some(&"("));
        let size = |top: &str| top.parse::<usize>().ok().map(|top| top + 1);
        let (width, rest) = match words.get(start..).filter(|_| (2..4).contains(&self.indent) && !self.is_instance())? {
            [kind, "[", top, ":", _, "]", rest @ ..] if kinds.contains(kind) => (size(top)?, rest),
            [kind, rest @ ..] if kinds.contains(kind) => (1, rest),
            _ => return None,
        };
        let depth = if let [_, "[", top, ..] = rest { size(top) } else { None };
        Some((rest.first()?, width, depth))
    }
}

/// VHDL's `"0101"` and `'1'` as Verilog has them.
fn literal(word: &str) -> String {
    match word.strip_prefix(['"', '\'']).and_then(|word| word.strip_suffix(['"', '\''])) {
        Some(digits) => format!("{}'b{}", digits.len(), digits.replace(|c| !"01Z".contains(c), "x")),
        None => word.into(),
    }
}

/// The mended text, and the name of its top module. `twin` gives the same netlist in VHDL, which is right.
pub(super) fn verilog(
    text: &str,
    twin: impl FnOnce() -> Result<String>,
    source: &Listing,
    declarations: &Declarations<'_, '_>,
    top: &str,
) -> Result<(Listing, String)> {
    let twin = if text.contains("endcase") || text.contains("edge\n") { twin()? } else { String::new() };
    let defaults = defaults(&twin);
    let (mut modules, mut place) = (Vec::<Vec<Line>>::new(), Place::Nowhere);
    for text in text.lines().filter(|text| !text.trim().is_empty() && !text.trim_start().starts_with("(*")) {
        if text.starts_with("module ") {
            modules.push(Vec::new());
            place = Place::Nowhere;
        }
        if text.trim_start().starts_with("/*") {
            place = source.cited(FILE, text).map_or(place, |cited| cited.1.clone());
        } else if let Some(lines) = modules.last_mut() {
            lines.push(Line::new(text, place.clone()));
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
        write(&lines, &module, &module_names, declarations, &mut listing);
    }
    Ok((listing, top_module))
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
    let (mut mended, mut before) = (Vec::new(), Vec::new());
    for line in &lines {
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
            // A signal that nothing assigns.
            (2, ["assign", _, "=", value, ";"], "(signal)") if is_all_x(value) => continue,
            (2, ["assign", y, "=", "$signed", "(", a, ")", ">>", b, ";"], _) => {
                assign(y, format!("$signed({a}) >>> {b}"))
            }
            (2, ["assign", y, "=", a, op, b, ";"], "sdiv" | "srem" | "smul") => {
                assign(y, format!("$signed({a}) {op} $signed({b})"))
            }
            (2, ["assign", y, "=", a, _, b, ";"], "smod") => {
                let (rest, b) = (format!("($signed({a}) % $signed({b}))"), format!("$signed({b})"));
                assign(y, format!("{rest} != 0 && ({rest} < 0) != ({b} < 0) ? {rest} + {b} : {rest}"))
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

fn is_all_x(value: &str) -> bool {
    value.split_once("'b").is_some_and(|(_, digits)| digits.chars().all(|digit| digit.eq_ignore_ascii_case(&'x')))
}

pub(super) fn untranslated(line: &Line) -> Diagnostic {
    Diagnostic::error("GHDL does not translate this statement correctly")
        .at(line.place.clone())
        .help("write it with constant indices: in a loop over i, test whether the index equals i")
}

fn write(
    lines: &[Line],
    module: &str,
    modules: &HashMap<String, String>,
    declarations: &Declarations<'_, '_>,
    listing: &mut Listing,
) {
    let mut declared: HashMap<&str, Declared> = HashMap::default();
    let mut ports = HashSet::default();
    for line in lines {
        let name = line.words.get(usize::from(line.indent == 2)).map_or("", String::as_str);
        let found = match (line.declaration(), line.remark.as_str()) {
            (Some((name, ..)), _) if line.indent == 3 || line.words[0] == "(" => {
                ports.insert(name);
                declarations.port(module, name).map(|port| (name, port))
            }
            (Some((name, ..)), "memory") => declarations.signal(name).map(|memory| (name, memory)),
            (_, "(signal)" | "(isignal)") => declarations.on_line(&line.place, name).map(|signal| (name, signal)),
            _ => None,
        };
        declared.extend(found);
    }
    for (name, ..) in lines.iter().filter_map(Line::declaration).filter(|found| !is_made_up(found.0)) {
        if let Some(signal) = declarations.signal(name) {
            declared.entry(name).or_insert(signal);
        }
    }
    let mut uses: HashMap<String, usize> = HashMap::default();
    declared.values().for_each(|found| *uses.entry(found.name.text.to_lowercase()).or_default() += 1);
    // A port is named alike inside and outside its module, where only GHDL's spelling is at hand.
    let spelled = |name: &str| match declared.get(name) {
        _ if ports.contains(name) => escaped(name),
        Some(found) if uses[&found.name.text.to_lowercase()] == 1 => escaped(found.name.text),
        Some(_) => escaped(name),
        None => escaped(&format!("{MADE_UP}{name}")),
    };
    for line in lines {
        let (mut text, mut place) = (String::new(), line.place.clone());
        let found = line.declaration().and_then(|(name, width, words)| Some((declared.get(name)?, width, words)));
        for (i, word) in line.words.iter().enumerate() {
            if let Some((found, width, words)) = found.filter(|_| i == usize::from(line.words[0] == "(")) {
                text += &format!("(* ranges = \"{}\" *) ", found.spelled(words, width));
                place = found.name.place();
            }
            let is_module = i == 1 && line.indent == 0 || i == 0 && line.is_instance();
            text += &match modules.get(word).filter(|_| is_module) {
                Some(module) => module.clone(),
                None if !line.is_name(i) => word.clone(),
                None if line.is_instance() || i > 0 && line.words[i - 1] == "." => escaped(word),
                None => spelled(word),
            };
            // `@*` is one word to Yosys, and so are `&&` and `~^`.
            let is_glued = ["@", "&", "|", "~"].contains(&word.as_str())
                && line.words.get(i + 1).is_some_and(|next| ["*", "&", "|"].contains(&next.as_str()));
            text += if is_glued { "" } else { " " };
        }
        listing.push(&text, place);
    }
}

/// GHDL calls its own nets `n12_o`, `n7_q` and so on.
fn is_made_up(name: &str) -> bool {
    name.strip_prefix('n')
        .and_then(|name| name.split_once('_'))
        .is_some_and(|(number, _)| number.parse::<u32>().is_ok())
}

/// An extended name may hold any character, and some mean something to Yosys.
fn escaped(name: &str) -> String {
    let is_safe = |c: char| c.is_ascii_graphic() && !"`$\"\\/*.".contains(c);
    let inside = name.strip_prefix('\\').and_then(|name| name.strip_suffix('\\')).unwrap_or(name);
    format!("\\{}", inside.replace(|c| !is_safe(c), "_"))
}
