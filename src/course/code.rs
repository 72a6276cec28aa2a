//! A code in an assignment file, named as the flags name it.

use std::fmt;

use serde::Deserialize;

use crate::algebra::Order;
use crate::code::Naming;

#[derive(Clone, Debug, Deserialize)]
#[serde(transparent)]
pub(crate) struct Code(#[serde(with = "Fields")] pub Naming);

#[derive(Deserialize)]
#[serde(remote = "Naming", rename = "Code", deny_unknown_fields)]
struct Fields {
    g: Option<String>,
    width: Option<usize>,
    #[serde(default)]
    reversed: bool,
    #[serde(default)]
    koopman: bool,
    n: Option<usize>,
    #[serde(rename = "name")]
    code: Option<String>,
    field: Option<u64>,
    modulus: Option<String>,
    first_root: Option<u32>,
    root_step: Option<u32>,
    generator_matrix: Option<String>,
    check_matrix: Option<String>,
    taps: Option<String>,
    feedback: Option<String>,
    puncture: Option<String>,
    soft: Option<usize>,
    #[serde(default)]
    no_tail: bool,
    t: Option<usize>,
    burst: Option<usize>,
    #[serde(default)]
    powers: bool,
    order: Option<Order>,
}

/// As RON, whose values are spelled as Rust's debug forms are.
impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn given(name: &str, value: &Option<impl fmt::Debug>) -> Option<String> {
            value.as_ref().map(|value| format!("{name}: {value:?}"))
        }
        let code = &self.0;
        let fields = [
            given("g", &code.g),
            given("width", &code.width),
            given("reversed", &code.reversed.then_some(true)),
            given("koopman", &code.koopman.then_some(true)),
            given("name", &code.code),
            given("generator_matrix", &code.generator_matrix),
            given("check_matrix", &code.check_matrix),
            given("taps", &code.taps),
            given("feedback", &code.feedback),
            given("puncture", &code.puncture),
            given("soft", &code.soft),
            given("n", &code.n),
            given("field", &code.field),
            given("modulus", &code.modulus),
            given("first_root", &code.first_root),
            given("root_step", &code.root_step),
            given("no_tail", &code.no_tail.then_some(true)),
            given("t", &code.t),
            given("burst", &code.burst),
            given("powers", &code.powers.then_some(true)),
            given("order", &code.order),
        ];
        write!(f, "Code({})", fields.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}
