//! What `fuzz/` calls: each parser, and then what the commands do with whatever it accepts.

use std::io;
use std::path::Path;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use clap::ValueEnum;

use crate::algebra::Order;
use crate::circuit::Opening;
use crate::code::{Length, Naming};
use crate::course::Question;
use crate::course::assignment::Assignment;
use crate::diagnostic::{Notes, Result, Source};
use crate::formats::{self, FORMATS, FileFormat};
use crate::grade;
use crate::host::Host;
use crate::netlist::Netlist;
use crate::report::{Format, algebra, page, picture, shifts, verdict};
use crate::sim::{self, Frame};
use crate::simulation::{Request, Simulation};
use crate::spec::{Claim, Role};
use crate::{check, files, schematic};

/// Takes any bytes, and must neither panic, hang nor exhaust memory.
pub type Target = fn(&[u8]);

/// Each has the name that `PARSER` gives.
pub const TARGETS: [(&str, Target); 12] = [
    ("notation", |bytes| told(|notes| notation(bytes, notes))),
    ("sheet", |bytes| told(|notes| sheet(bytes, notes))),
    ("table", |bytes| told(|_| table(bytes))),
    ("ron", |bytes| told(|notes| circuit("ron", bytes, notes))),
    ("assignment", |bytes| told(|notes| assignment(bytes, notes))),
    ("bench", |bytes| told(|notes| circuit("bench", bytes, notes))),
    ("blif", |bytes| told(|notes| circuit("blif", bytes, notes))),
    ("logisim", |bytes| told(|notes| circuit("circ", bytes, notes))),
    ("digital", |bytes| told(|notes| circuit("dig", bytes, notes))),
    ("circuitverse", |bytes| told(|notes| circuit("cv", bytes, notes))),
    ("vectors", |bytes| told(|notes| formats::read_vectors(&files::decode("a.txt", bytes.to_vec())?, notes).map(drop))),
    ("hdl", |bytes| ["v", "vhd"].into_iter().for_each(|extension| told(|notes| hdl(extension, bytes, notes)))),
];

/// Work that is slow only because it is large would hide the hangs.
const SMALL: usize = 200;

/// Renders the messages too, since they cut up the input.
fn told(work: impl FnOnce(&mut Notes) -> Result<()>) {
    let mut notes = Notes::new();
    let error = work(&mut notes).err();
    error.iter().chain(notes.iter().take(3)).for_each(|diagnostic| drop(diagnostic.render(false)));
}

/// A form feed parts the files of one design.
fn sources(extension: &str, bytes: &[u8]) -> Result<Vec<Arc<Source>>> {
    let files = ["a", "b", "c"].into_iter().zip(bytes.split(|&byte| byte == b'\x0c'));
    files.map(|(stem, bytes)| files::decode(&format!("{stem}.{extension}"), bytes.to_vec())).collect()
}

/// Each line is the name of a flag, a space and its value, in which a carriage return stands for a line end.
fn request(text: &str) -> Request {
    let mut request = Request { circuit: "encoder".into(), ..Request::default() };
    for (flag, value) in text.split('\n').filter_map(|line| line.split_once(' ')) {
        let (naming, typed) = (&mut request.naming, Some(value.replace('\r', "\n")));
        match flag {
            "kind" if value.parse::<crate::Kind>().is_ok() => request.circuit = value.into(),
            "word" => request.words.extend(typed),
            "shifts" => request.shifts = value.parse().ok(),
            "g" => naming.g = typed,
            "n" => naming.n = value.parse().ok(),
            "t" => naming.t = value.parse().ok(),
            "code" => naming.code = typed,
            "field" => naming.field = value.parse().ok(),
            "modulus" => naming.modulus = typed,
            "first-root" => naming.first_root = value.parse().ok(),
            "G" => naming.generator_matrix = typed,
            "H" => naming.check_matrix = typed,
            "taps" => naming.taps = typed,
            "no-tail" => naming.no_tail = true,
            "order" => naming.order = Order::from_str(value, true).ok(),
            _ => {}
        }
    }
    request
}

fn notation(bytes: &[u8], notes: &mut Notes) -> Result<()> {
    let request = request(&String::from_utf8_lossy(bytes));
    let notation = request.naming.notation()?;
    let words: Vec<_> = request.words.iter().map(|word| notation.parse_word(word)).collect::<Result<_>>()?;
    let code = request.naming.resolve(Length::Unknown, notes)?;
    code.describe(&notation);
    let bits = words.iter().map(|word| word.len()).fold(code.size().0, usize::max) * notation.field.bits();
    if bits > 24 {
        return Ok(());
    }
    told(|_| algebra::code(&code, &notation, request.naming.t, false).map(|facts| drop(facts.document())));
    tabulate(&request.generate(notes)?, bytes.len())
}

fn tabulate(simulation: &Simulation, choice: usize) -> Result<()> {
    if simulation.shifts() > SMALL as u64 || simulation.netlist.wire_count() > 10 * SMALL {
        return Ok(());
    }
    let format = Format::value_variants()[choice % Format::value_variants().len()];
    let options = shifts::Options { format, explain: simulation.plan.is_some(), ..shifts::Options::default() };
    shifts::write_tables(&mut io::sink(), simulation, &options)
}

/// The first byte picks the one that a stimulus or a table is for.
static QUESTIONS: LazyLock<[Question; 8]> = LazyLock::new(|| {
    let questions = [
        "kind encoder\nword 1011\ng 1+X+X^3",
        "kind syndrome\nword 0010110\ng 1+X+X^3\norder high-first",
        "kind meggitt\nword 1011011\ng 1+X+X^3",
        "kind conv-encoder\nword 1011\ntaps 111,101",
        "kind viterbi\nword 11011110010111\ntaps 111,101",
        "kind lfsr\nword 1000\ng 1+X+X^4",
        "kind encoder\nword 1,2,3\ncode rs-15-13\nn 5",
        "kind block-encoder\nword 101\nG 100011,010101,001110",
    ];
    questions.map(|text| {
        request(text)
            .generate(&mut Notes::new())
            .and_then(|simulation| Question::new(simulation, None))
            .expect("the question is valid")
    })
});

fn asked(bytes: &[u8]) -> Result<(&'static Question, Arc<Source>)> {
    let (&choice, bytes) = bytes.split_first().unwrap_or((&0, &[]));
    Ok((&QUESTIONS[usize::from(choice) % QUESTIONS.len()], files::decode("a.csv", bytes.to_vec())?))
}

fn sheet(bytes: &[u8], notes: &mut Notes) -> Result<()> {
    let (Question { simulation, .. }, source) = asked(bytes)?;
    told(|notes| grade::read_class_list(&source, notes).map(drop));
    let frame = sim::read_stimulus(&source, &simulation.netlist, &simulation.notation, notes)?;
    tabulate(&Simulation { frames: vec![frame], ..simulation.clone() }, bytes.len())
}

fn table(bytes: &[u8]) -> Result<()> {
    let (question, source) = asked(bytes)?;
    let marking = question.mark(&source)?.ok_or_else(|| Question::no_table(&source))?;
    marking.document(question, true).render(Format::Text);
    marking.json(question);
    Ok(())
}

fn assignment(bytes: &[u8], notes: &mut Notes) -> Result<()> {
    let source = files::decode("a.ron", bytes.to_vec())?;
    let assignment = Assignment::read(&Host::default(), &source, Path::new(""))?;
    // An assignment may name a circuit file, and none outside the current folder is to be opened.
    if source.text.contains(['/', '\\']) { Ok(()) } else { assignment.validate(notes) }
}

/// Stops where an outside program would start.
fn hdl(extension: &str, bytes: &[u8], notes: &mut Notes) -> Result<()> {
    let is_off_path = |name: &str| {
        formats::require_tools(&Host::default(), &[name.into()]).is_err_and(|it| it.message().contains("PATH"))
    };
    assert!(std::env::var_os("PATH").is_none() && is_off_path("a.v"), "PATH must be unset");
    let sources = sources(extension, bytes)?;
    let typos = formats::typos(&sources, extension == "vhd");
    for typo in typos.values.iter().chain(typos.blocking.iter().map(|(_, typo)| typo)) {
        assert!(typo.source.text.get(typo.bytes.clone()).is_some(), "a typo cuts a character");
    }
    FileFormat::of(Path::new(&sources[0].name))?
        .read(&sources, &Opening::default().on(&Host::default()), notes)
        .map(drop)
}

fn circuit(extension: &str, bytes: &[u8], notes: &mut Notes) -> Result<()> {
    let sources = sources(extension, bytes)?;
    let netlist = FileFormat::of(Path::new(&sources[0].name))?.read(&sources, &Opening::default(), notes)?;
    if netlist.wire_count() > SMALL {
        return Ok(());
    }
    let notation = netlist.circuit().notation();
    let mut simulation =
        Simulation { netlist, notation, plan: None, frames: vec![Frame::Random { shifts: 3, seed: 0 }] };
    let length = simulation.word_length().filter(|&length| length <= SMALL);
    simulation.frames.extend(length.and_then(|length| simulation.frame(vec![1; length], None).ok()));
    told(|_| tabulate(&simulation, bytes.len()));
    // One of the dearer steps for each input, so that the parser still gets most of the time.
    match bytes.len() % 8 {
        0 => draw(&simulation.netlist),
        2 if bytes.len().is_multiple_of(3) => page(simulation),
        1 => judge(&simulation.netlist, bytes.len() / 8),
        _ => write(&simulation.netlist, &FORMATS[bytes.len() / 8 % FORMATS.len()]),
    }
}

fn draw(netlist: &Netlist) -> Result<()> {
    picture::dot(netlist);
    let mut drawing = schematic::draw(netlist, &schematic::Options { marked: Vec::new(), full: false, values: true })?;
    drawing.show_start(netlist);
    picture::svg(&drawing);
    picture::tikz(&drawing);
    Ok(())
}

fn page(mut simulation: Simulation) -> Result<()> {
    simulation.frames.retain(|frame| matches!(frame, Frame::Word { .. }) && frame.shifts() <= SMALL as u64);
    let options = page::Options { diagram: None, steps: None, shift: 0, full: true, practice: false };
    page::of_simulation(&simulation, options, &mut Notes::new()).map(drop)
}

fn judge(netlist: &Netlist, choice: usize) -> Result<()> {
    let options = check::Options { timeout: Duration::from_millis(5), ..check::Options::default() };
    let naming = Naming { g: Some("1+X+X^3".into()), ..Naming::default() };
    let finding = match [Role::Encoder, Role::Syndrome, Role::Decoder].get(choice % 4) {
        Some(&role) => check::check(netlist, &Claim::new(role, naming).resolve(&mut Notes::new())?, &options)?,
        None => check::against(netlist, netlist, None, &options)?,
    };
    verdict::document(&finding, true).render(Format::Text);
    verdict::json(&finding, true);
    Ok(())
}

/// What is written must be read back, where that takes no outside program.
fn write(netlist: &Netlist, format: &FileFormat) -> Result<()> {
    let text = format.write(netlist, "design", &mut Notes::new())?;
    // A drawing with nothing to show is refused.
    if format.language().is_none()
        && !netlist.outputs.is_empty()
        && let Err(error) =
            format.read(&[files::decode("written", text.into())?], &Opening::default(), &mut Notes::new())
    {
        panic!("{} is not read back: {error}", format.name);
    }
    Ok(())
}
