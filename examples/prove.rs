//! Checks a circuit file as an encoder for a g(X). If it is wrong, says how, and what it is instead.

use shiftsim::{CheckOptions, Circuit, Claim, Code, Role, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, g] = &arguments[..] else { return Err("give a circuit file and a g(X)".into()) };
    let design = Circuit::open(file)?;
    let job = Claim::new(Role::Encoder, &Code::generator(g)).specification()?;
    let report = design.check_with(&job, &CheckOptions::default().stream())?;
    println!("{:?} as {job}", report.verdict());
    if let Some(example) = report.counterexample() {
        println!("{:?} gives {:?}, not {:?}", example.words, example.got, example.expected);
    }
    if report.verdict() == Verdict::Wrong {
        println!("Mistake: {}", report.mistake().unwrap_or("none is verified"));
        println!("{}", design.identify());
    }
    Ok(())
}
