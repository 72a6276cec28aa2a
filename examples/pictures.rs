//! Writes a decoder's schematic in mid-run, a page that steps through the run, and its waveform, in the current folder.

use std::fs;

use shiftsim::{Circuit, Code, DrawOptions, Kind};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let decoder = Circuit::generate(Kind::Meggitt, &Code::named("hamming-7-4"))?;
    let words = ["1011011"];
    fs::write("meggitt.svg", decoder.draw("svg", &words, &DrawOptions::default().shift(7))?.bytes())?;
    fs::write("meggitt.html", decoder.draw("html", &words, &DrawOptions::default())?.bytes())?;
    let waveform = decoder.waveform(&words)?;
    fs::write("meggitt.vcd", waveform.vcd())?;
    fs::write("meggitt.gtkw", waveform.into_gtkw("meggitt.vcd"))?;
    println!("{} is corrected to {}", words[0], decoder.run(&words)?[0].output());
    Ok(())
}
