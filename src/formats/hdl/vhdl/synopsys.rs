//! Stands in for the Synopsys packages, such as `std_logic_unsigned`, where GHDL has none that work.
//!
//! They are not in the standard, but many textbooks and templates use them. These are written on top of `numeric_std`:
//! each operand is made a signed number of the width that the original would use.

use crate::formats::hdl::token::{Token, begins};

const PACKAGES: [&str; 4] = ["std_logic_arith", "std_logic_unsigned", "std_logic_signed", "std_logic_misc"];

const VECTOR: &str = "std_logic_vector";
const NUMBER: &str = "ieee.numeric_std.signed";

/// A type of operand.
#[derive(Clone, Copy)]
struct Operand {
    name: &'static str,
    /// `None` unless it is a vector.
    is_signed: Option<bool>,
}

const UNSIGNED: Operand = Operand { name: "unsigned", is_signed: Some(false) };
const SIGNED: Operand = Operand { name: "signed", is_signed: Some(true) };
const INTEGER: Operand = Operand { name: "integer", is_signed: None };
const BIT: Operand = Operand { name: "std_ulogic", is_signed: None };

pub(super) fn is_package(name: &str) -> bool {
    PACKAGES.iter().any(|package| package.eq_ignore_ascii_case(name))
}

/// The same design, but taking those packages from `work`.
pub(super) fn redirected<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let names_one =
        |i: usize| begins(&tokens[i..], &["ieee", "."]) && tokens.get(i + 2).is_some_and(|it| is_package(it.text));
    (0..tokens.len()).map(|i| if names_one(i) { tokens[i].with("work") } else { tokens[i] }).collect()
}

/// The text of all four.
pub(super) fn packages() -> String {
    let mut arith = Package::default();
    for left in [UNSIGNED, SIGNED] {
        for right in [UNSIGNED, SIGNED] {
            let result = if left.name == right.name { left } else { SIGNED };
            arith.operators(left, right, &[result.name, VECTOR]);
        }
        arith.with_scalars(left, &[left.name, VECTOR]);
        arith.shifts(left, UNSIGNED);
    }
    for operand in [UNSIGNED, SIGNED, INTEGER, BIT] {
        arith.conv_integer(operand);
        for result in [UNSIGNED.name, SIGNED.name, VECTOR] {
            let head = format!("conv_{result}(arg : {}; size : integer)", operand.name);
            arith.function(&head, result, &operand.number("arg", "size"));
        }
    }
    for (name, is_signed) in [("ext", false), ("sxt", true)] {
        let value = Operand { name: VECTOR, is_signed: Some(is_signed) }.number("arg", "size");
        arith.function(&format!("{name}(arg : {VECTOR}; size : integer)"), VECTOR, &value);
    }
    let types = ["unsigned", "signed"].map(|name| format!("type {name} is array (natural range <>) of std_logic;\n"));
    let mut text = arith.text(PACKAGES[0], &types.concat());
    for (name, is_signed) in [(PACKAGES[1], false), (PACKAGES[2], true)] {
        let vector = Operand { name: VECTOR, is_signed: Some(is_signed) };
        let mut package = Package::default();
        package.operators(vector, vector, &[VECTOR]);
        package.with_scalars(vector, &[VECTOR]);
        package.shifts(vector, vector);
        package.conv_integer(vector);
        text += &package.text(name, "");
    }
    let mut misc = Package::default();
    for (gate, inverse, start) in [("and", "nand", 1), ("or", "nor", 0), ("xor", "xnor", 0)] {
        for (name, not) in [(gate, ""), (inverse, "not")] {
            let steps = format!("for i in arg'range loop y := y {gate} arg(i); end loop;");
            let body = format!("variable y : std_ulogic := '{start}'; begin {steps} return {not} y;");
            misc.0.push((format!("function {name}_reduce(arg : {VECTOR}) return std_ulogic"), body));
        }
    }
    text + &misc.text(PACKAGES[3], "")
}

impl Operand {
    /// The operand called `name`, as a signed number of `width` bits. One that is too long loses its top.
    fn number(self, name: &str, width: &str) -> String {
        let (bits, kind) = match (self.is_signed, self.name == INTEGER.name) {
            (None, true) => (format!("ieee.numeric_std.to_signed({name}, 32)"), "signed"),
            (None, false) => (format!("{VECTOR}'(0 => {name})"), "unsigned"),
            (Some(is_signed), _) => (name.into(), if is_signed { "signed" } else { "unsigned" }),
        };
        // Unlike that of a signed number, the `resize` of an unsigned one simply cuts.
        let longer = format!("ieee.numeric_std.resize(ieee.numeric_std.{kind}({bits}), {width} + 32)");
        format!("{NUMBER}(ieee.numeric_std.resize(ieee.numeric_std.unsigned({longer}), {width}))")
    }

    /// How many bits it needs, as an expression. An unsigned vector needs one more where it gets a sign.
    fn width(self, name: &str, gets_sign: bool) -> String {
        match self.is_signed {
            None => "0".into(),
            Some(false) if gets_sign => format!("{name}'length + 1"),
            Some(_) => format!("{name}'length"),
        }
    }
}

/// The head and the body of each function.
#[derive(Default)]
struct Package(Vec<(String, String)>);

impl Package {
    fn function(&mut self, head: &str, result: &str, value: &str) {
        self.0.push((format!("function {head} return {result}"), format!("begin return {result}({value});")));
    }

    fn operators(&mut self, left: Operand, right: Operand, results: &[&str]) {
        let is_signed = [left, right].iter().any(|operand| operand.is_signed == Some(true));
        let mut operator = |symbol: &str, result: &str, width: &str| {
            let head = format!("\"{symbol}\"(l : {}; r : {})", left.name, right.name);
            let mut value = format!("{} {symbol} {}", left.number("l", width), right.number("r", width));
            if symbol == "*" {
                value = SIGNED.number(&value, width);
            }
            self.function(&head, result, &value);
        };
        let widths = |gets_sign| [left.width("l", gets_sign), right.width("r", gets_sign)];
        for result in results {
            for symbol in ["+", "-"] {
                operator(symbol, result, &format!("larger({})", widths(is_signed).join(", ")));
            }
            if left.is_signed.and(right.is_signed).is_some() {
                operator("*", result, &widths(is_signed).join(" + "));
            }
        }
        if left.name != BIT.name && right.name != BIT.name {
            for symbol in ["<", "<=", ">", ">=", "=", "/="] {
                operator(symbol, "boolean", &format!("larger({})", widths(true).join(", ")));
            }
        }
    }

    /// What takes one vector, alone or with an integer or a bit.
    fn with_scalars(&mut self, vector: Operand, results: &[&str]) {
        for scalar in [INTEGER, BIT] {
            self.operators(vector, scalar, results);
            self.operators(scalar, vector, results);
        }
        for result in results {
            self.function(&format!("\"+\"(l : {})", vector.name), result, "l");
            for symbol in ["-", "abs"].into_iter().filter(|_| vector.is_signed == Some(true)) {
                let value = format!("{symbol} {NUMBER}(l)");
                self.function(&format!("\"{symbol}\"(l : {})", vector.name), result, &value);
            }
        }
    }

    fn shifts(&mut self, vector: Operand, count: Operand) {
        let kind = if vector.is_signed == Some(true) { "signed" } else { "unsigned" };
        for (name, way) in [("shl", "left"), ("shr", "right")] {
            let by = "ieee.numeric_std.to_integer(ieee.numeric_std.unsigned(count))";
            let value = format!("ieee.numeric_std.shift_{way}(ieee.numeric_std.{kind}(arg), {by})");
            self.function(&format!("{name}(arg : {}; count : {})", vector.name, count.name), vector.name, &value);
        }
    }

    fn conv_integer(&mut self, operand: Operand) {
        let value = format!("ieee.numeric_std.to_integer({})", operand.number("arg", "32"));
        self.function(&format!("conv_integer(arg : {})", operand.name), "integer", &value);
    }

    fn text(&self, name: &str, types: &str) -> String {
        let symbols = ["+", "-", "*", "abs", "<", "<=", ">", ">=", "=", "/="];
        let operators = symbols.map(|symbol| format!("use ieee.numeric_std.\"{symbol}\";\n")).concat();
        let heads: String = self.0.iter().map(|(head, _)| format!("{head};\n")).collect();
        let bodies: String = self.0.iter().map(|(head, body)| format!("{head} is {body} end;\n")).collect();
        format!(
            "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std;\n\
             package {name} is\n{types}{heads}end;\n\
             package body {name} is\n{operators}\
             function larger(a, b : integer) return integer is begin if a > b then return a; end if; return b; end;\n\
             {bodies}end;\n"
        )
    }
}
