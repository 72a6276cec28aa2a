//! The language of Digital's test cases, unrolled into rows.

use foldhash::HashMap;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Item {
    Value(i64),
    Clock,
    Any,
}

/// Operators, loosest first.
const LEVELS: [&[&str]; 7] = [&["|"], &["^"], &["&"], &["=", "!="], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

struct Script<'a> {
    tokens: Vec<&'a str>,
    next: usize,
    variables: HashMap<&'a str, i64>,
    rows: Vec<Vec<Item>>,
}

/// The signals of the first line, and the rows; `None` if the test uses more of the language than this knows.
pub fn unroll(text: &str) -> Option<(Vec<&str>, Vec<Vec<Item>>)> {
    let mut lines = text.lines().filter_map(|line| line.split('#').next()).filter(|line| !line.trim().is_empty());
    let signals: Vec<&str> = lines.next()?.split_whitespace().collect();
    let tokens = lines.flat_map(|line| tokens(line).chain(["\n"])).chain(["end", "loop"]).collect();
    let mut script = Script { tokens, next: 0, variables: HashMap::default(), rows: Vec::new() };
    script.block()?;
    script.rows.iter().all(|row| row.len() == signals.len()).then_some((signals, script.rows))
}

fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let mark = if ["<<", ">>", "!="].iter().any(|pair| rest.starts_with(pair)) { 2 } else { 1 };
        let token;
        (token, rest) = rest.split_at_checked(if word > 0 { word } else { mark })?;
        Some(token)
    })
}

impl<'a> Script<'a> {
    fn take(&mut self) -> Option<&'a str> {
        self.next += 1;
        self.tokens.get(self.next - 1).copied()
    }

    fn eat(&mut self, token: &str) -> Option<()> {
        (self.tokens.get(self.next) == Some(&token)).then(|| self.next += 1)
    }

    /// An expression and the mark that closes it.
    fn value_before(&mut self, end: &str) -> Option<i64> {
        let value = self.expression(0)?;
        self.eat(end).map(|()| value)
    }

    /// Statements up to `end loop`.
    fn block(&mut self) -> Option<()> {
        while self.eat("end").is_none() {
            if self.eat("loop").is_some() {
                let (_, name, _) = (self.eat("(")?, self.take()?, self.eat(",")?);
                self.repeat(name, Self::block)?;
            } else if self.eat("repeat").is_some() {
                self.eat("(")?;
                self.repeat("n", Self::row)?;
            } else if self.eat("let").is_some() {
                let (name, _, value) = (self.take()?, self.eat("=")?, self.value_before(";")?);
                self.variables.insert(name, value);
            } else if self.eat("\n").is_none() {
                self.row()?;
            }
        }
        self.eat("loop")
    }

    fn repeat(&mut self, name: &'a str, body: fn(&mut Self) -> Option<()>) -> Option<()> {
        let (count, start) = (self.value_before(")")?, self.next);
        (0..count).try_for_each(|i| {
            self.next = start;
            self.variables.insert(name, i);
            body(self)
        })
    }

    fn row(&mut self) -> Option<()> {
        let mut row = Vec::new();
        while self.eat("\n").is_none() {
            if self.eat("bits").is_some() {
                let (_, count, value) = (self.eat("(")?, self.value_before(",")?, self.value_before(")")?);
                row.extend((0..count).rev().map(|i| Item::Value(value >> i & 1)));
            } else if self.eat("c").or_else(|| self.eat("C")).is_some() {
                row.push(Item::Clock);
            } else if self.eat("x").or_else(|| self.eat("X")).is_some() {
                row.push(Item::Any);
            } else {
                row.push(Item::Value(self.expression(LEVELS.len())?));
            }
        }
        self.rows.push(row);
        Some(())
    }

    fn expression(&mut self, level: usize) -> Option<i64> {
        let Some(operators) = LEVELS.get(level) else {
            return match self.take()? {
                "(" => self.value_before(")"),
                "-" => Some(-self.expression(level)?),
                "~" => Some(!self.expression(level)?),
                "!" => Some(i64::from(self.expression(level)? == 0)),
                word => self.variables.get(word).copied().or_else(|| {
                    let bases = [("0x", 16), ("0b", 2), ("0", 8), ("", 10)];
                    let number = |&(mark, base)| u64::from_str_radix(word.strip_prefix::<&str>(mark)?, base).ok();
                    bases.iter().find_map(number).map(u64::cast_signed)
                }),
            };
        };
        let mut a = self.expression(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator).is_some()) {
            let b = self.expression(level + 1)?;
            a = match operator {
                "|" => a | b,
                "^" => a ^ b,
                "&" => a & b,
                "=" | "!=" => i64::from((a == b) == (operator == "=")),
                "<<" => a << b,
                ">>" => a >> b,
                "+" => a.wrapping_add(b),
                "-" => a.wrapping_sub(b),
                "*" => a.wrapping_mul(b),
                "/" => a / b,
                _ => a % b,
            };
        }
        Some(a)
    }
}
