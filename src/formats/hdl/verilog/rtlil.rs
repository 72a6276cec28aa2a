//! Parses RTLIL, the text of Yosys's own netlist. Whatever is not known here is refused.
//!
//! A `Bit::Net` in here counts the bits of its module's wires, in the order of their declaration.

use std::ops::Range;
use std::str::{Lines, SplitWhitespace};

use foldhash::HashMap;

use super::switches::{Action, Switch, Tree};
use crate::circuit::{CELLS, CONNECTIONS};
use crate::diagnostic::{Diagnostic, Result};
use crate::formats::clocking::Edge;
use crate::formats::hdl::synthesis::{Bit, Direction, Word};
use crate::formats::hdl::tools::Tool;

#[derive(Default)]
pub(super) struct Module<'a> {
    pub is_top: bool,
    pub wires: Vec<Wire<'a>>,
    pub memories: Vec<Wire<'a>>,
    pub cells: Vec<Cell<'a>>,
    /// Those outside every `switch`.
    pub assignments: Vec<Action>,
    pub switches: Vec<Switch<'a>>,
    pub processes: Vec<Process<'a>>,
    pub wire_index: HashMap<&'a str, usize>,
}

/// A wire or a memory.
#[derive(Default)]
pub(super) struct Wire<'a> {
    pub name: &'a str,
    pub src: &'a str,
    pub bits: Range<usize>,
    /// The lowest index of a wire's bits, or of a memory's words.
    pub offset: i64,
    pub ascends: bool,
    pub words: usize,
    pub port: Option<(usize, Direction)>,
}

pub(super) struct Cell<'a> {
    pub kind: &'a str,
    pub name: &'a str,
    pub src: &'a str,
    parameters: Vec<(&'a str, &'a str)>,
    pub pins: Vec<(&'a str, Word)>,
}

/// An `always` or `initial` block.
#[derive(Default)]
pub(super) struct Process<'a> {
    pub src: &'a str,
    pub edges: Vec<(Bit, Edge)>,
    /// What it does on each edge; with none, whenever anything changes.
    pub updates: Vec<Action>,
    pub writes: Vec<Write<'a>>,
    pub initial: Vec<Action>,
}

pub(super) struct Write<'a> {
    pub memory: &'a str,
    pub address: Word,
    pub data: Word,
    pub enable: Word,
}

impl<'a> Cell<'a> {
    pub fn parameter(&self, name: &str) -> Option<&'a str> {
        self.parameters.iter().find(|parameter| parameter.0 == name).map(|parameter| parameter.1)
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.parameter(name).is_some_and(|value| value.ends_with('1'))
    }

    pub fn pin(&self, name: &str) -> Result<&Word> {
        let pin = self.pins.iter().find(|pin| pin.0.strip_prefix('\\') == Some(name));
        pin.map(|pin| &pin.1).ok_or_else(|| Tool::Yosys.not_understood(self.kind))
    }
}

struct Parser<'a> {
    lines: Lines<'a>,
    line: &'a str,
    /// What is left of the line.
    words: std::iter::Peekable<SplitWhitespace<'a>>,
    /// The attributes of the statement on the line.
    src: &'a str,
    is_top: bool,
    module: Module<'a>,
    /// The bits of all signals so far.
    size: usize,
}

pub(super) fn parse(text: &str) -> Result<HashMap<&str, Module<'_>>> {
    let words = "".split_whitespace().peekable();
    let mut parser =
        Parser { lines: text.lines(), line: "", words, src: "", is_top: false, module: Module::default(), size: 0 };
    let mut modules = HashMap::default();
    while let Some(keyword) = parser.statement()? {
        match keyword {
            "autoidx" => parser.skip_line(),
            "module" => _ = modules.insert(parser.word()?, parser.module()?),
            _ => return Err(parser.strange()),
        }
    }
    Ok(modules)
}

impl<'a> Parser<'a> {
    fn strange(&self) -> Diagnostic {
        Tool::Yosys.not_understood(self.line)
    }

    fn skip_line(&mut self) {
        self.words.by_ref().for_each(drop);
    }

    /// Goes on to the next statement, and gives its keyword. The one before must have been read to its end.
    fn statement(&mut self) -> Result<Option<&'a str>> {
        if self.words.peek().is_some() {
            return Err(self.strange());
        }
        self.src = "";
        self.is_top = false;
        while let Some(line) = self.lines.next() {
            self.line = line;
            self.words = line.split_whitespace().peekable();
            match self.words.next() {
                Some("attribute") => match self.word()? {
                    "\\src" => self.src = self.word()?,
                    name => self.is_top |= name == "\\top",
                },
                Some(keyword) if !keyword.starts_with('#') => return Ok(Some(keyword)),
                _ => {}
            }
            self.skip_line();
        }
        Ok(None)
    }

    fn inner_statement(&mut self) -> Result<&'a str> {
        self.statement()?.ok_or_else(|| self.strange())
    }

    fn word(&mut self) -> Result<&'a str> {
        self.words.next().ok_or_else(|| self.strange())
    }

    fn number<T: std::str::FromStr>(&mut self) -> Result<T> {
        self.word()?.parse().map_err(|_| self.strange())
    }

    fn module(&mut self) -> Result<Module<'a>> {
        self.module.is_top = self.is_top;
        loop {
            match self.inner_statement()? {
                "parameter" => self.skip_line(),
                "wire" => {
                    let wire = self.wire(self.module.wires.last().map_or(0, |wire| wire.bits.end))?;
                    self.module.wire_index.insert(wire.name, self.module.wires.len());
                    self.module.wires.push(wire);
                }
                "memory" => self.wire(0).map(|memory| self.module.memories.push(memory))?,
                "cell" => self.cell().map(|cell| self.module.cells.push(cell))?,
                "connect" => self.action().map(|action| self.module.assignments.push(action))?,
                "process" => self.process().map(|process| self.module.processes.push(process))?,
                "end" => return Ok(std::mem::take(&mut self.module)),
                _ => return Err(self.strange()),
            }
        }
    }

    fn wire(&mut self, start: usize) -> Result<Wire<'a>> {
        let mut wire = Wire { src: self.src, bits: start..start + 1, ..Wire::default() };
        loop {
            match self.word()? {
                "width" => wire.bits.end = start + self.number::<u32>()? as usize,
                "size" => wire.words = self.number::<u32>()? as usize,
                "offset" => wire.offset = self.number::<i32>()?.into(),
                "upto" => wire.ascends = true,
                "signed" => {}
                "input" => wire.port = Some((self.number()?, Direction::In)),
                "output" => wire.port = Some((self.number()?, Direction::Out)),
                "inout" => wire.port = Some((self.number()?, Direction::Both)),
                name if name.starts_with(['\\', '$']) => {
                    return CELLS.check(wire.bits.end).map(|()| Wire { name, ..wire });
                }
                _ => return Err(self.strange()),
            }
        }
    }

    fn cell(&mut self) -> Result<Cell<'a>> {
        let mut cell =
            Cell { kind: self.word()?, name: self.word()?, src: self.src, parameters: Vec::new(), pins: Vec::new() };
        loop {
            match self.inner_statement()? {
                "parameter" => {
                    let name = self.words.find(|word| word.starts_with(['\\', '$'])).unwrap_or_default();
                    cell.parameters.push((name.trim_start_matches('\\'), self.word()?));
                    self.skip_line();
                }
                "connect" => cell.pins.push((self.word()?, self.signal()?)),
                "end" => return Ok(cell),
                _ => return Err(self.strange()),
            }
        }
    }

    fn action(&mut self) -> Result<Action> {
        let action = Action { target: self.signal()?, value: self.signal()? };
        if action.target.len() == action.value.len() { Ok(action) } else { Err(self.strange()) }
    }

    fn process(&mut self) -> Result<Process<'a>> {
        let mut process = Process { src: self.src, ..Process::default() };
        let mut tree = Tree::default();
        let mut trigger = "";
        self.word()?;
        loop {
            // Every edge of a block has the same updates.
            let is_repeat = process.edges.len() > 1;
            match (self.inner_statement()?, tree.subject_width()) {
                ("assign", _) => tree.assign(self.action()?),
                ("switch", _) => tree.open(self.src, self.signal()?),
                ("case", Some(width)) => tree.case(self.patterns(width)?),
                ("end", Some(_)) => {
                    let start = self.module.wires.last().map_or(0, |wire| wire.bits.end);
                    let (switch, fresh) = tree.close(start);
                    self.size += switch.targets.len() * switch.cases.len();
                    CONNECTIONS.check(self.size)?;
                    self.module.wires.push(Wire { bits: start..start + fresh, ..Wire::default() });
                    self.module.switches.push(switch);
                }
                ("sync", None) => {
                    trigger = self.word()?;
                    let edge = match trigger {
                        "always" | "init" => continue,
                        "posedge" => Edge::Rising,
                        "negedge" => Edge::Falling,
                        _ => return Err(self.strange()),
                    };
                    process.edges.push((*self.signal()?.first().ok_or_else(|| self.strange())?, edge));
                }
                ("update", None) if trigger == "init" => process.initial.push(self.action()?),
                ("update" | "memwr", None) if is_repeat => self.skip_line(),
                ("update", None) => process.updates.push(self.action()?),
                ("memwr", None) => {
                    process.writes.push(Write {
                        memory: self.word()?,
                        address: self.signal()?,
                        data: self.signal()?,
                        enable: self.signal()?,
                    });
                    // The mask of priorities, which says only that the later write wins.
                    self.word()?;
                }
                ("end", None) => {
                    self.module.assignments.push(tree.finish());
                    return Ok(process);
                }
                _ => return Err(self.strange()),
            }
        }
    }

    fn patterns(&mut self, width: usize) -> Result<Vec<Word>> {
        let mut patterns = Vec::new();
        while self.words.peek().is_some() {
            patterns.push(Some(self.signal()?).filter(|pattern| pattern.len() == width).ok_or_else(|| self.strange())?);
            self.words.next_if_eq(&",");
        }
        Ok(patterns)
    }

    fn signal(&mut self) -> Result<Word> {
        if self.words.next_if_eq(&"{").is_none() {
            return self.chunk();
        }
        let mut chunks = Vec::new();
        while self.words.next_if_eq(&"}").is_none() {
            chunks.push(self.chunk()?);
        }
        Ok(chunks.into_iter().rev().flatten().collect())
    }

    fn chunk(&mut self) -> Result<Word> {
        let word = self.word()?;
        let bits = match self.module.wire_index.get(word) {
            Some(&wire) => {
                let slice = self.words.next_if(|word| word.starts_with('['));
                sliced(self.module.wires[wire].bits.clone(), slice).map(|bits| bits.map(Bit::Net).collect())
            }
            None => constant(word),
        };
        let bits: Word = bits.ok_or_else(|| self.strange())?;
        self.size += bits.len();
        CONNECTIONS.check(self.size).map(|()| bits)
    }
}

/// `slice` is `[3]` or `[7:4]`, counted from the wire's right end.
fn sliced(bits: Range<usize>, slice: Option<&str>) -> Option<Range<usize>> {
    let Some(slice) = slice else { return Some(bits) };
    let inside = slice.strip_prefix('[')?.strip_suffix(']')?;
    let (high, low) = inside.split_once(':').unwrap_or((inside, inside));
    let [low, high] = [low, high].map(|index| index.parse::<u32>().ok().map(|index| bits.start + index as usize));
    Some(low?..high? + 1).filter(|slice| slice.end <= bits.end)
}

/// `-5` has 32 bits. In `4'01xz` the leftmost digit is the highest, and `4'x` has four alike.
fn constant(word: &str) -> Option<Word> {
    let Some((width, digits)) = word.split_once('\'') else {
        let number: i64 = word.parse().ok()?;
        return Some((0..32).map(|i| Bit::of(number >> i & 1 == 1)).collect());
    };
    let width: usize = width.parse().ok().filter(|&width| width as u64 <= CELLS.most)?;
    let digits = digits.trim_start_matches('s');
    // Older versions write all `z` as `x` too. Either may take any value, so both may as well let another driver win.
    let digits = if digits == "x" { &"z".repeat(width) } else { digits };
    let is_whole = (width == 0 || digits.len() == width) && digits.chars().all(|digit| "01xz-".contains(digit));
    is_whole.then(|| digits.chars().rev().take(width).map(Bit::Constant).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_known_is_refused_as_a_fault_of_the_tool() {
        let module = |body: &str| format!("module \\m\n wire width 2 \\a\n{body}\nend\n");
        let known = module("connect \\a { \\a [0] 1'x }");
        assert_eq!(parse(&known).unwrap()["\\m"].assignments[0].value, [Bit::Z, Bit::Net(0)]);
        for body in [
            "connect \\a \\b",
            "connect \\a 1'0",
            "connect \\a [2] 1'0",
            "connect \\a 2'00 later",
            "wire sideways \\b",
            "process $p\nsync global\nend",
            "cell $and $c",
            "novelty",
        ] {
            assert!(parse(&module(body)).err().is_some_and(|error| error.is_fault_of_tools()), "{body}");
        }
    }
}
