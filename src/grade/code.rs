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
    n: Option<usize>,
    #[serde(rename = "name")]
    code: Option<String>,
    field: Option<u64>,
    modulus: Option<String>,
    first_root: Option<u32>,
    generator_matrix: Option<String>,
    check_matrix: Option<String>,
    taps: Option<String>,
    #[serde(default)]
    no_tail: bool,
    t: Option<usize>,
    order: Option<Order>,
}

/// As RON, whose values are spelled as Rust's debug forms are.
impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn given(name: &str, value: &Option<impl fmt::Debug>) -> Option<String> {
            value.as_ref().map(|value| format!("{name}: {value:?}"))
        }
        let Naming { g, n, code, field, modulus, first_root, generator_matrix, check_matrix, taps, no_tail, t, order } =
            &self.0;
        let fields = [
            given("g", g),
            given("name", code),
            given("generator_matrix", generator_matrix),
            given("check_matrix", check_matrix),
            given("taps", taps),
            given("n", n),
            given("field", field),
            given("modulus", modulus),
            given("first_root", first_root),
            given("no_tail", &no_tail.then_some(true)),
            given("t", t),
            given("order", order),
        ];
        write!(f, "Code({})", fields.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}
