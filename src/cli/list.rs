//! `shiftsim list`.

use serde_json::json;

use super::{Console, Status};
use crate::algebra::Poly;
use crate::code::{Crc, FAMILIES};
use crate::diagnostic::Result;
use crate::kinds::KINDS;
use crate::report::{Document, Table};

/// List the kinds of circuit and the named codes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shiftsim list")]
pub(super) struct Args {}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let mut kinds = Table::new(["Kind", "Circuit"]);
        KINDS.iter().for_each(|row| kinds.push([row.definition.name, row.about]));
        let mut codes = Table::new(["Name", "Example", "Code"]);
        FAMILIES.into_iter().for_each(|(name, example, about)| codes.push([name, example, about]));
        let mut crcs = Table::new(["Name", "Poly", "Init", "Reflect in", "Reflect out", "XOR out", "Check"]);
        for crc in Crc::catalogue() {
            let poly = &crc.g - &Poly::x_to(crc.g.field(), crc.g.degree());
            let check = Poly::binary(crc.check.unwrap_or(0));
            let [poly, init, xor_out, check] = [&poly, &crc.init, &crc.xor_out, &check].map(|value| crc.hex(value));
            crcs.push([
                crc.name.unwrap_or_default(),
                poly,
                init,
                crc.reflect_in.to_string(),
                crc.reflect_out.to_string(),
                xor_out,
                check,
            ]);
        }
        let document = || {
            let mut document = Document::default();
            document
                .heading("Kinds, for `run`, `new` and `draw`")
                .table(kinds.clone())
                .heading("Codes, for --code")
                .table(codes.clone());
            document
                .heading("CRCs, for --code. Poly leaves out the top term; Check is the CRC of \"123456789\"")
                .table(crcs.clone());
            document
        };
        console
            .print(document, || json!({"kinds": kinds.records(), "codes": codes.records(), "crcs": crcs.records()}))?;
        Ok(Status::Done)
    }
}
