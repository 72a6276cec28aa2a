//! How a design is opened: which module is its top, what its parameters are, and how much the outside programs may take.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};

use crate::diagnostic::quoted;
use crate::files::{System, SystemHandle};

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(about = None, long_about = None))]
pub(crate) struct Opening {
    /// Where subcircuits are read from, and outside programs are run.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub system: SystemHandle,
    /// The top module or circuit of a design that holds several
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub top: Option<String>,
    /// Set a parameter or generic of an HDL design's top; repeat it for more
    #[cfg_attr(feature = "cli", arg(long = "param", value_name = "NAME=VALUE"))]
    pub params: Vec<Param>,
    /// Let each run of Yosys or GHDL take this much processor time [default: 20]
    #[cfg_attr(feature = "cli", arg(long, value_name = "SECONDS"))]
    pub hdl_time: Option<NonZeroU32>,
    /// Let each run of Yosys or GHDL take this much memory, in MiB [default: 1024]
    #[cfg_attr(feature = "cli", arg(long, value_name = "MIB"))]
    pub hdl_memory: Option<NonZeroU32>,
}

impl Opening {
    pub fn on(self, system: &dyn System) -> Self {
        Self { system: system.handle(), ..self }
    }

    /// The first flag given that means nothing to a design in another format than Verilog or VHDL.
    pub fn hdl_flag(&self) -> Option<&'static str> {
        let flags = [
            ("--param", !self.params.is_empty()),
            ("--hdl-time", self.hdl_time.is_some()),
            ("--hdl-memory", self.hdl_memory.is_some()),
        ];
        flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
    }

    /// The flags that open a design so.
    pub fn arguments(&self) -> Vec<String> {
        let params = self.params.iter().map(|param| ("--param", Some(format!("{}={}", param.name, param.value))));
        let limits = [("--hdl-time", self.hdl_time), ("--hdl-memory", self.hdl_memory)];
        let flags = [("--top", self.top.clone())]
            .into_iter()
            .chain(params)
            .chain(limits.map(|(flag, most)| (flag, most.map(|most| most.to_string()))));
        flags.filter_map(|(flag, value)| Some([flag.into(), value?])).flatten().collect()
    }

    /// The first flag given, of any.
    pub fn flag(&self) -> Option<&'static str> {
        self.top.as_ref().map(|_| "--top").or(self.hdl_flag())
    }
}

/// A value for a Verilog parameter or a VHDL generic, as it was typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Param {
    pub name: String,
    pub value: String,
}

impl Param {
    /// Reads an assignment's `{"WIDTH": 8, "TAPS": "3'b011"}`.
    pub fn map<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Self>, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "a parameter's value is a whole number, true, false, or text in quotes")]
        enum Value {
            Number(i64),
            Truth(bool),
            Text(String),
        }
        let param = |(name, value)| {
            let value = match value {
                Value::Number(number) => number.to_string(),
                Value::Truth(truth) => truth.to_string(),
                Value::Text(text) => text,
            };
            Self { name, value }
        };
        Ok(BTreeMap::<String, Value>::deserialize(deserializer)?.into_iter().map(param).collect())
    }
}

impl FromStr for Param {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
            Some((name, value)) if !name.is_empty() && !value.is_empty() => {
                Ok(Self { name: name.into(), value: value.into() })
            }
            _ => Err(format!("{} is not NAME=VALUE; write it as in WIDTH=8", quoted(text))),
        }
    }
}
