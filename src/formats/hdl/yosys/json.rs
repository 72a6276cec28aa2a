//! The part of Yosys's `write_json` that is needed.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};

use crate::diagnostic::{Diagnostic, Result};

#[derive(Deserialize)]
struct File {
    modules: Entries<Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    attributes: Attributes,
    pub ports: Entries<Port>,
    pub cells: Entries<Cell>,
    pub netnames: Entries<Wire>,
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
    pub connections: Entries<Vec<Bit>>,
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

/// An object's members, in order.
pub(super) struct Entries<T>(pub Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Members<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Members<T> {
            type Value = Entries<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Entries)
            }
        }
        deserializer.deserialize_map(Members(PhantomData))
    }
}

pub(super) fn top(text: &str) -> Result<Module> {
    let strange = |cause: String| {
        Diagnostic::error(format!("cannot understand Yosys's netlist: {cause}")).help("use Yosys 0.23 or later")
    };
    let file: File = serde_json::from_str(text).map_err(|error| strange(error.to_string()))?;
    let top = file.modules.0.into_iter().map(|entry| entry.1).find(|module| module.attributes.top.is_some());
    top.ok_or_else(|| strange("it has no top module".into()))
}
