//! How a design is opened: which module is its top, which input its clock, what its parameters are, and how much
//! the outside programs may take.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};

use crate::algebra::Order;
use crate::diagnostic::quoted;
use crate::files::{System, SystemHandle};

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "flags", derive(clap::Args))]
#[cfg_attr(feature = "flags", command(about = None, long_about = None))]
pub(crate) struct Opening {
    /// Where subcircuits are read from, and outside programs are run.
    #[cfg_attr(feature = "flags", arg(skip))]
    pub system: SystemHandle,
    /// The top module or circuit of a design that holds several
    #[cfg_attr(feature = "flags", arg(long, value_name = "NAME"))]
    pub top: Option<String>,
    /// The inputs that each shift pulses together, or `none` to drive every clock from the stimulus
    #[cfg_attr(feature = "flags", arg(long = "clock", value_name = "NAMES", value_delimiter = ','))]
    pub clocks: Vec<String>,
    /// The `lib` folder of Digital, for its 74xx chips [default: $SHIFTSIM_DIGITAL_LIBRARY]
    #[cfg_attr(feature = "flags", arg(long = "digital-library", value_name = "FOLDER"))]
    pub library: Option<PathBuf>,
    /// Set a parameter or generic of an HDL design's top; repeat it for more
    #[cfg_attr(feature = "flags", arg(long = "param", value_name = "NAME=VALUE"))]
    pub params: Vec<Param>,
    /// Let each run of Yosys or GHDL take this much processor time [default: 20]
    #[cfg_attr(feature = "flags", arg(long, value_name = "SECONDS"))]
    pub hdl_time: Option<NonZeroU32>,
    /// Let each run of Yosys or GHDL take this much memory, in MiB [default: 1024]
    #[cfg_attr(feature = "flags", arg(long, value_name = "MIB"))]
    pub hdl_memory: Option<NonZeroU32>,
    /// Load a register before the first shift, or with no name the first register; repeat it for more
    #[cfg_attr(feature = "flags", arg(long = "start", value_name = "[REGISTER=]VALUE"))]
    pub starts: Vec<Start>,
    /// The order of the digits in `starts`, if it is not the circuit's own.
    #[cfg_attr(feature = "flags", arg(skip))]
    pub order: Option<Order>,
    /// Whether a test drives its pins: then every clock is an input, and a two-way pin has one that lets it float.
    #[cfg_attr(feature = "flags", arg(skip))]
    pub for_tests: bool,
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
            .chain(self.starts.iter().map(|start| ("--start", Some(start.to_string()))))
            .chain(limits.map(|(flag, most)| (flag, most.map(|most| most.to_string()))));
        crate::diagnostic::spelled(flags, [])
    }

    /// The first flag given that means nothing to a generated circuit.
    pub fn flag(&self) -> Option<&'static str> {
        let flags = [
            ("--top", self.top.is_some()),
            ("--clock", !self.clocks.is_empty()),
            ("--digital-library", self.library.is_some()),
        ];
        flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag).or(self.hdl_flag())
    }
}

/// What a register holds before the first shift, as it was typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Start {
    /// `None` for the first register.
    pub register: Option<String>,
    pub value: String,
}

impl From<&str> for Start {
    fn from(text: &str) -> Self {
        let (register, value) = text.rsplit_once('=').unwrap_or(("", text));
        Self { register: Some(register.trim().to_string()).filter(|name| !name.is_empty()), value: value.trim().into() }
    }
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.register.iter().try_for_each(|name| write!(f, "{name}="))?;
        f.write_str(&self.value)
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
