//! The part of Yosys's `write_json` that is needed.

use serde::Deserialize;

use crate::diagnostic::{Diagnostic, Result};
use crate::formats::pairs::Pairs;

#[derive(Deserialize)]
struct File {
    modules: Pairs<String, Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    attributes: Attributes,
    pub ports: Pairs<String, Port>,
    pub cells: Pairs<String, Cell>,
    pub netnames: Pairs<String, Wire>,
}

#[derive(Deserialize)]
pub(super) struct Port {
    pub direction: String,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub attributes: Attributes,
    pub connections: Pairs<String, Vec<Bit>>,
}

#[derive(Deserialize)]
pub(super) struct Wire {
    /// The rightmost first.
    pub bits: Vec<Bit>,
    #[serde(default)]
    pub offset: i64,
    #[serde(default)]
    pub upto: u8,
    pub attributes: Attributes,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Attributes {
    top: Option<String>,
    /// Lines of the listing.
    pub src: String,
    /// The leftmost bit first.
    pub init: String,
    /// The instances that it is in, and then its name.
    pub hdlname: String,
    /// For VHDL, which GHDL renumbers: each dimension's `left:right`.
    pub ranges: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(untagged)]
pub(super) enum Bit {
    Net(usize),
    /// 0, 1, x or z.
    Constant(char),
}

pub(super) fn top(text: &str) -> Result<Module> {
    let strange = |cause: String| {
        Diagnostic::error(format!("cannot understand Yosys's netlist: {cause}")).help("use Yosys 0.23 or later")
    };
    let file: File = serde_json::from_str(text).map_err(|error| strange(error.to_string()))?;
    let top = file.modules.0.into_iter().map(|entry| entry.1).find(|module| module.attributes.top.is_some());
    top.ok_or_else(|| strange("it has no top module".into()))
}
