//! Clocks the textbook's encoder by hand, and prints an inner net and the register in each shift.

use shiftsim::{Circuit, Code, Error, Kind};

fn main() -> Result<(), Error> {
    let encoder = Circuit::generate(Kind::Encoder, &Code::generator("1+X+X^3"))?;
    let mut simulator = encoder.simulator();
    // The message is 1011, and its rightmost digit goes first. Three more shifts send the parity.
    for (shift, digit) in (1..).zip([1, 1, 0, 1, 0, 0, 0]) {
        simulator.set_number("m", digit)?;
        simulator.set("gate", if shift <= 4 { "1" } else { "0" })?;
        let feedback = simulator.get("feedback")?;
        let output = simulator.get("v")?;
        simulator.step();
        println!("shift {shift}: feedback {feedback}, v {output}, then b {}", simulator.get("b")?);
    }
    Ok(())
}
