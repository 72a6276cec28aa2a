//! One line of the Verilog that GHDL writes, as words.

use crate::diagnostic::Place;
use crate::formats::hdl::token::run;

#[derive(Clone)]
pub(super) struct Line {
    pub indent: usize,
    pub words: Vec<String>,
    /// The comment after it, which often names the operation.
    pub remark: String,
    pub place: Place,
}

impl Line {
    pub fn new(text: &str, place: Place) -> Self {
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
    pub fn is_name(&self, i: usize) -> bool {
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

    pub fn is_instance(&self) -> bool {
        self.indent == 2 && matches!(self.words()[..], [_, _, "("])
    }

    /// The name that it declares, that name's width, and the number of words if it is a memory.
    pub fn declaration(&self) -> Option<(&str, usize, Option<usize>)> {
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
pub(super) fn literal(word: &str) -> String {
    match word.strip_prefix(['"', '\'']).and_then(|word| word.strip_suffix(['"', '\''])) {
        Some(digits) => format!("{}'b{}", digits.len(), digits.replace(|c| !"01Z".contains(c), "x")),
        None => word.into(),
    }
}
