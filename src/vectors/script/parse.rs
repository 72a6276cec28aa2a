//! Reads a test in Digital's language.

use std::sync::Arc;

use super::expression::{Context, Expression, PRECEDENCE, Term};
use super::lexer::{Tokens, is_name, is_number, number};
use super::{Entry, Init, Script, Statement};
use crate::diagnostic::{Diagnostic, Limit, Result, Source, count, quoted};
use crate::vectors::{Heading, LENGTH, Value};

const NESTING: Limit =
    Limit { name: "test nesting", most: 64, fix: "use fewer levels of loops and of brackets; `let` names a part" };

struct Parser<'a> {
    source: &'a Arc<Source>,
    tokens: Tokens<'a>,
    script: Script,
    depth: usize,
}

/// A count is worked out before the test runs.
struct Constants;

impl Context for Constants {
    fn value_of(&self, name: &str) -> Result<i64> {
        Err(Diagnostic::error(format!("a count cannot use the variable {}", quoted(name)))
            .help("write a number, or use `while`"))
    }

    fn random(&mut self) -> u64 {
        0
    }
}

pub(super) fn script(source: &Arc<Source>) -> Result<Script> {
    let mut lines = source.text.split_inclusive('\n');
    let mut header_end = 0;
    let header = lines.find_map(|line| {
        header_end += line.len();
        line.split('#').next().filter(|line| !line.trim().is_empty())
    });
    let header = header.ok_or_else(|| {
        Diagnostic::error("the test is empty").at(source.whole()).help("begin it with a line of the signals' names")
    })?;
    let heading = |name: &str| Heading { name: name.into(), place: source.slice(name) };
    let script = Script { headings: header.split_whitespace().map(heading).collect(), ..Script::default() };
    let mut parser = Parser { source, tokens: Tokens::new(&source.text[header_end..]), script, depth: 0 };
    let body = parser.block(None)?;
    Ok(Script { body, ..parser.script })
}

impl<'a> Parser<'a> {
    fn unexpected(&self, token: &str, wanted: &str) -> Diagnostic {
        let found = match token {
            "" => "the test ends".into(),
            "\n" => "the line ends".into(),
            _ => format!("{} stands", quoted(token)),
        };
        let fix = match token {
            "=" | "&" | "|" => "the operators are single: =, & and |",
            _ => "in a row, a variable, a sum or a negative number goes in brackets; a statement ends with `;`",
        };
        Diagnostic::error(format!("{found} where {wanted} should be")).at(self.source.slice(token)).help(fix)
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        let token = self.tokens.take();
        if token == wanted { Ok(()) } else { Err(self.unexpected(token, &quoted(wanted))) }
    }

    fn name(&mut self) -> Result<&'a str> {
        let token = self.tokens.take();
        if is_name(token) { Ok(token) } else { Err(self.unexpected(token, "a name")) }
    }

    fn number(&self, token: &str) -> Result<i64> {
        number(token).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a number of 64 bits", quoted(token)))
                .at(self.source.slice(token))
                .help("write 10, 0xA or 0b1010; a leading 0 means octal")
        })
    }

    /// Bounds the recursion of `parse`.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        NESTING.check(self.depth).map_err(|error| error.at(self.source.slice(self.tokens.peek())))?;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Statements up to `end` and the keyword that opened them, or up to the text's end.
    fn block(&mut self, opened_by: Option<&'a str>) -> Result<Vec<Statement>> {
        let mut body = Vec::new();
        loop {
            match (self.tokens.peek(), opened_by) {
                ("", None) => return Ok(body),
                ("", Some(keyword)) => {
                    let error = Diagnostic::error(format!("this `{keyword}` has no end"));
                    return Err(error.at(self.source.slice(keyword)).help(format!("close it with `end {keyword}`")));
                }
                ("end", Some(keyword)) => {
                    self.tokens.take();
                    return self.expect(keyword).map(|()| body);
                }
                _ => body.extend(self.statement()?),
            }
        }
    }

    /// `None` for an empty line, and for what holds of the whole test wherever it stands.
    fn statement(&mut self) -> Result<Option<Statement>> {
        let keywords = ["\n", "let", "declare", "init", "memory", "program", "resetRandom", "repeat", "loop", "while"];
        if !keywords.contains(&self.tokens.peek()) {
            return self.row().map(Some);
        }
        let keyword = self.tokens.take();
        let place = self.source.slice(keyword);
        match keyword {
            "let" => return self.assignment().map(|(name, value)| Some(Statement::Let(name.into(), value))),
            "resetRandom" => return self.expect(";").map(|()| Some(Statement::ResetRandom)),
            "repeat" | "loop" => return self.counted(keyword).map(Some),
            "while" => {
                self.expect("(")?;
                let condition = self.expression_before(")")?;
                return Ok(Some(Statement::While(condition, self.nested(|parser| parser.block(Some(keyword)))?)));
            }
            "declare" => {
                let (name, value) = self.assignment()?;
                if self.script.declared.insert(name.into(), value).is_some() {
                    let error = Diagnostic::error(format!("{} is declared twice", quoted(name)));
                    return Err(error.at(self.source.slice(name)).help("remove one"));
                }
            }
            "init" => {
                let (name, value) = self.assignment()?;
                self.script.inits.push(Init { name: name.into(), value: value.value(&mut Constants)?, place });
            }
            "memory" | "program" => {
                return Err(Diagnostic::error(format!(
                    "`{keyword}` loads a processor's memory, which is not simulated"
                ))
                .at(place)
                .help("enter the words in a ROM, or run this test in Digital"));
            }
            _ => {}
        }
        Ok(None)
    }

    fn assignment(&mut self) -> Result<(&'a str, Expression)> {
        let name = self.name()?;
        self.expect("=")?;
        Ok((name, self.expression_before(";")?))
    }

    /// `repeat(N) ROW` or `loop(name, N) … end loop`.
    fn counted(&mut self, keyword: &'a str) -> Result<Statement> {
        self.expect("(")?;
        let variable =
            if keyword == "loop" { self.name().and_then(|name| self.expect(",").map(|()| name))? } else { "n" };
        let turns = self.expression_before(")")?.value(&mut Constants)?.max(0);
        LENGTH.check(turns).map_err(|error| error.at(self.source.slice(keyword)))?;
        let body =
            if keyword == "loop" { self.nested(|parser| parser.block(Some(keyword)))? } else { vec![self.row()?] };
        Ok(Statement::Loop { variable: variable.into(), turns, body })
    }

    fn row(&mut self) -> Result<Statement> {
        let line = self.source.line_at(self.tokens.peek().as_ptr() as usize - self.source.text.as_ptr() as usize);
        let mut entries = Vec::new();
        let mut columns = 0;
        loop {
            let token = self.tokens.take();
            let entry = match token {
                "" | "\n" => break,
                "x" | "X" => Entry::Given(Value::Any),
                "z" | "Z" => Entry::Given(Value::Floating),
                "c" | "C" => Entry::Given(Value::Pulse),
                "(" => Entry::Computed(self.expression_before(")")?),
                "bits" => {
                    self.expect("(")?;
                    let width = self.expression_before(",")?.value(&mut Constants)?;
                    Entry::Bits(width.clamp(0, u32::MAX.into()) as u32, self.expression_before(")")?)
                }
                _ if is_number(token) => Entry::Given(Value::Number(self.number(token)?)),
                _ => return Err(self.unexpected(token, "a value")),
            };
            columns += if let Entry::Bits(width, _) = entry { u64::from(width) } else { 1 };
            entries.push(entry);
        }
        let headings = self.script.headings.len();
        if columns != headings as u64 {
            let message =
                format!("this row has {}, and the header has {}", count(columns, "value"), count(headings, "name"));
            return Err(Diagnostic::error(message).at(self.source.line(line)).help("give each column one value, or X"));
        }
        Ok(Statement::Row { line, entries })
    }

    fn expression_before(&mut self, end: &str) -> Result<Expression> {
        let place = self.source.slice(self.tokens.peek());
        let mut terms = Vec::new();
        self.operand_before(end, &mut terms)?;
        Ok(Expression { terms, place })
    }

    fn operand_before(&mut self, end: &str, terms: &mut Vec<Term>) -> Result<()> {
        self.nested(|parser| parser.binary(0, terms))?;
        self.expect(end)
    }

    fn binary(&mut self, level: usize, terms: &mut Vec<Term>) -> Result<()> {
        let Some(operators) = PRECEDENCE.get(level) else { return self.unary(terms) };
        self.binary(level + 1, terms)?;
        while let Some(operator) = operators.iter().find(|operator| self.tokens.eat(operator)) {
            self.binary(level + 1, terms)?;
            terms.push(Term::Binary(operator));
        }
        Ok(())
    }

    fn unary(&mut self, terms: &mut Vec<Term>) -> Result<()> {
        let token = self.tokens.take();
        let term = match token {
            "(" => return self.operand_before(")", terms),
            "-" => Term::Unary(i64::wrapping_neg),
            "~" => Term::Unary(|a| !a),
            "!" => Term::Unary(|a| (a == 0).into()),
            _ if is_number(token) => Term::Number(self.number(token)?),
            _ if is_name(token) && self.tokens.eat("(") => return self.call(token, terms),
            _ if is_name(token) => Term::Name(token.into()),
            _ => return Err(self.unexpected(token, "a number or a name")),
        };
        if matches!(term, Term::Unary(_)) {
            self.nested(|parser| parser.unary(terms))?;
        }
        terms.push(term);
        Ok(())
    }

    fn call(&mut self, function: &str, terms: &mut Vec<Term>) -> Result<()> {
        match function {
            "random" => {
                self.operand_before(")", terms)?;
                terms.push(Term::Random);
            }
            "signExt" => {
                self.operand_before(",", terms)?;
                self.operand_before(")", terms)?;
                terms.push(Term::Binary("signExt"));
            }
            "ite" => {
                self.operand_before(",", terms)?;
                let branch = terms.len();
                terms.push(Term::JumpIfZero(0));
                self.operand_before(",", terms)?;
                let skip = terms.len();
                terms.push(Term::Jump(0));
                self.operand_before(")", terms)?;
                terms[branch] = Term::JumpIfZero(skip + 1);
                terms[skip] = Term::Jump(terms.len());
            }
            _ => {
                return Err(Diagnostic::error(format!("there is no function {}", quoted(function)))
                    .at(self.source.slice(function))
                    .help("the functions are ite, random and signExt"));
            }
        }
        Ok(())
    }
}
