//! The CRC register.

use super::division::{Clear, Division, End};
use super::parts::phase;
use crate::algebra::Field;
use crate::circuit::{Builder, Cell, Circuit, Group, Phase};
use crate::code::Crc;

pub(super) fn crc(crc: &Crc, bits: u64) -> Circuit {
    let r = crc.g.degree();
    let mut b = Builder::over(
        &Field::BINARY,
        &[
            &format!("The register starts at {}, and divides the data by g(X).", crc.hex(&crc.init)),
            &format!("Each byte enters {} bit first.", if crc.reflect_in { "lowest" } else { "highest" }),
            "In `result` the CRC is read from the bus, and `clear` brings the initial value back.",
        ],
    );
    let (m, clear) = (b.input("m"), b.control("clear"));
    let register = Division {
        clear: Clear::After(&clear),
        init: crc.init.stages(r),
        ..Division::new(&crc.g, "b", [(End::Right, m.clone())])
    };
    register.build(&mut b);
    let mirrored = if crc.reflect_out { ", mirrored," } else { "" };
    b.comment(format!("The CRC is the register{mirrored} plus {}.", crc.hex(&crc.xor_out)));
    let mut stages = register.stages();
    if crc.reflect_out {
        stages.reverse();
    }
    let bit = |(i, stage)| {
        b.output(format!("crc{i}"), if crc.xor_out.coefficient(i) == 1 { Cell::Not(stage) } else { Cell::Buf(stage) })
    };
    let members = stages.into_iter().enumerate().map(bit).collect();
    b.circuit.buses.push(Group { name: "crc".into(), members });
    b.scheduled([
        Phase { shifts: bits, ..phase("message", 0).reads([m]) },
        phase("result", 1).on([clear]).writes(["crc"]),
    ])
}
