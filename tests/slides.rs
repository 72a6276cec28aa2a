//! Every figure on a slide: large enough to read, with nothing overlapping, in each format that slides take.

mod browser;
mod common;

use common::{Folder, all_files, root, shared};

/// A kind is drawn for each of these that it takes.
const USUAL_CODES: [&str; 18] = [
    "--code hamming-7-4",
    "--code hamming-15-11",
    "--code bch-15-7",
    "--code bch-15-5",
    "--code golay",
    "--code rs-7-3",
    "--code rs-15-11",
    "--code CRC-16/ARC",
    "--code CRC-32",
    "-g 1+X^4+X^7",
    "--taps 111,101",
    "--taps 111,101 --no-tail",
    "--taps 0o15,0o17",
    "--taps 0o171,0o133",
    "--taps 111,101 --feedback 111",
    "--taps 111,101 --soft 3",
    "--taps 11,01,11;01,10,10",
    "--general",
];

const OTHER_FIGURES: [&str; 8] = [
    "encoder 1011 -g 1+X+X^3 --shift 2",
    "error-trapping 000000000000101 --code bch-15-7 --shift 20",
    "viterbi 11011110010111 --taps 111,101 --shift 4",
    "viterbi 11011110010111 --taps 111,101 --diagram trellis",
    "conv-encoder --taps 111,101 --diagram states",
    "conv-encoder 101 --taps 111,101 --diagram tree",
    "meggitt 000000000000101 --code bch-15-7 --timing",
    "crc --code CRC-32 --text Hi --timing",
];

/// Each figure's command, with its SVG.
fn kinds(folder: &Folder, codes: &[&str]) -> Vec<(String, String)> {
    let list = folder.shiftsim("list").ended(0).stdout;
    let rows = list.lines().skip_while(|line| !line.starts_with("---")).skip(1).take_while(|line| !line.is_empty());
    let mut figures = Vec::new();
    for kind in rows.filter_map(|row| row.split_whitespace().next()) {
        // A CRC has no length of its own to decode.
        let codes = codes.iter().filter(|code| !code.contains("CRC") || kind == "crc");
        let drawn: Vec<_> = codes.filter_map(|code| figure(folder, format!("{kind} {code}"))).collect();
        assert!(!drawn.is_empty(), "{kind} takes none of the usual codes");
        figures.extend(drawn);
    }
    figures.extend(OTHER_FIGURES.map(|line| figure(folder, line.into()).unwrap()));
    figures
}

fn designs(folder: &Folder) -> Vec<(String, String)> {
    let mut files = [all_files(&shared("designs")), all_files(&shared("faults/verdicts"))].concat();
    files.retain(|file| file.extension().is_some_and(|extension| extension != "md"));
    assert!(files.len() >= 30);
    let both = |file: &std::path::PathBuf| {
        let name = format!("{}.ron", file.file_stem().unwrap().display());
        folder.args(&["convert", file.to_str().unwrap(), &name]).ended(0);
        [figure(folder, name.clone()).unwrap(), figure(folder, format!("{name} --shift 0 --shifts 1")).unwrap()]
    };
    files.iter().flat_map(both).collect()
}

/// `None` if the command is refused.
fn figure(folder: &Folder, line: String) -> Option<(String, String)> {
    let status = folder.shiftsim(&format!("draw {line} -o a.svg")).status;
    assert!(status == 0 || status == 2, "{line}");
    (status == 0).then(|| (line, folder.read("a.svg")))
}

fn assert_legible(figures: &[(String, String)]) {
    let least = |svg: &str| {
        let document = roxmltree::Document::parse(svg).unwrap();
        let side = |name| document.root_element().attribute(name).unwrap().parse::<f64>().unwrap();
        let sizes = document.descendants().filter_map(|node| node.attribute("font-size")?.parse::<f64>().ok());
        sizes.fold(f64::MAX, f64::min) * (1920.0 / side("width")).min(1080.0 / side("height"))
    };
    let small: Vec<_> = figures.iter().map(|(line, svg)| (line, least(svg))).filter(|(_, size)| *size < 14.0).collect();
    assert!(small.is_empty(), "{small:#?}");
}

#[test]
fn no_kind_has_text_under_14_pixels() {
    assert_legible(&kinds(
        &Folder::new(),
        &["--code hamming-7-4", "--code bch-15-7", "--code rs-7-3", "--code CRC-32", "--taps 111,101"],
    ));
}

/// As a browser sets them in a book face: texts that overlap, straddle a symbol's edge, or are struck out by a wire.
const OVERLAPS: &str = "[...document.querySelectorAll('svg')].flatMap((svg, figure) => {
    const all = selector => [...svg.querySelectorAll(`g:not([visibility]) > :is(${selector})`)];
    const box = (e, dx, dy) => { const b = e.getBBox(); return [b.x + dx, b.y + dy, b.x + b.width - dx, b.y + b.height - dy] };
    const meet = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    const holds = (a, b) => a[0] <= b[0] && a[1] <= b[1] && a[2] >= b[2] && a[3] >= b[3];
    const texts = all('text').filter(e => e.textContent).map(e => [e.textContent, box(e, 1, e.getBBox().height / 5)]);
    const bodies = all('[data-role=part] > rect, [data-role=part] > path, [data-role=part] > circle.paper')
        .filter(e => e.getBBox().width > 10).map(e => box(e, 0, 0));
    const wires = all('[data-role=wire] > polyline').flatMap(e => [...e.points].slice(1).map((q, i) => {
        const p = e.points[i];
        return [Math.min(p.x, q.x), Math.min(p.y, q.y), Math.max(p.x, q.x), Math.max(p.y, q.y)];
    }));
    const faults = texts.filter(([, a], i) => !holds(box(svg.querySelector('rect'), 0, 0), a)
        || texts.slice(0, i).some(([, b]) => meet(a, b))
        || bodies.some(b => meet(a, b) && !holds(b, a)) || wires.some(b => meet(a, b))).map(([text]) => text);
    if (bodies.some((a, i) => bodies.slice(0, i).some(b => meet(a, b)))) faults.push('two symbols');
    return faults.map(fault => [figure, fault]);
})";

#[test]
#[ignore = "needs Chromium, Yosys, GHDL and ../shared"]
fn nothing_overlaps_in_any_kind_or_design() {
    let folder = Folder::new();
    let figures = [kinds(&folder, &USUAL_CODES), designs(&folder)].concat();
    assert_legible(&figures);
    let svgs: String = figures.iter().map(|(_, svg)| svg.as_str()).collect();
    folder.write("all.html", format!("<!DOCTYPE html><meta charset=utf-8>{svgs}"));
    let mut browser = browser::chromium();
    browser.open(&folder.path("all.html"));
    let faults: Vec<(usize, String)> = serde_json::from_value(browser.evaluate(OVERLAPS)).unwrap();
    assert!(faults.is_empty(), "{:#?}", faults.iter().map(|(i, fault)| (&figures[*i].0, fault)).collect::<Vec<_>>());
}

fn latex(folder: &Folder, class: &str, body: &str) -> String {
    folder.write(
        "a.tex",
        format!("\\documentclass{class}\\usepackage{{tikz}}\\begin{{document}}\n{body}\\end{{document}}\n"),
    );
    folder.program("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "a.tex"]).ended(0).stdout
}

#[test]
#[ignore = "needs pdflatex with Beamer"]
fn the_tikz_fits_a_beamer_frame() {
    let folder = Folder::new();
    let lines = ["meggitt --code golay", "crc --code CRC-32", "meggitt --general", "encoder -g 1+X+X^3 --fit 50cm"];
    let mut frames = String::new();
    for (i, line) in lines.iter().chain(&OTHER_FIGURES).enumerate() {
        folder.shiftsim(&format!("draw {line} -o figure{i}.tex")).ended(0);
        frames += &format!("\\begin{{frame}}{{A title}}\\input{{figure{i}}}\\end{{frame}}\n");
    }
    for class in ["{beamer}", "[aspectratio=169]{beamer}"] {
        let log = latex(&folder, class, &frames);
        assert!(log.contains("(12 pages,") && !log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn long_division_keeps_its_columns_and_a_name_its_letters() {
    let folder = Folder::new();
    folder.write(
        "a.ron",
        r#"Circuit(format: 1, name: "Nguyễn Đặng Hường", inputs: ["a"], outputs: ["q"], nets: {"q": Dff(d: "a")})"#,
    );
    let name = folder.shiftsim("run a.ron 1 --format latex").ended(0).stdout;
    let division = folder.shiftsim("code --divide X^10+X^5 -g 1+X+X^3 --format latex").ended(0).stdout;
    latex(
        &folder,
        "{article}",
        &format!("\\pagestyle{{empty}}{name}\\newpage{}", &division[division.find("{\\ttfamily").unwrap()..]),
    );
    let text = folder.program("pdftotext", &["-l", "1", "-raw", "a.pdf", "-"]).ended(0).stdout;
    assert!(text.starts_with("Nguy") && !text.contains("U+"), "{text}");
    // Each X starts a whole number of cells from the margin, and as many as in the plain text.
    let boxes = folder.program("pdftotext", &["-f", "2", "-bbox", "a.pdf", "-"]).ended(0).stdout;
    let lefts = boxes
        .lines()
        .filter(|line| line.contains("\">X"))
        .map(|line| line.split('"').nth(1).unwrap().parse::<f64>().unwrap());
    let mut lefts: Vec<f64> = lefts.collect();
    lefts.sort_by(f64::total_cmp);
    let plain = folder.shiftsim("code --divide X^10+X^5 -g 1+X+X^3").ended(0).stdout;
    let working = plain.rsplit("\n\n").next().unwrap().lines();
    let mut columns: Vec<usize> = working.flat_map(|line| line.match_indices('X').map(|(column, _)| column)).collect();
    columns.sort_unstable();
    let cell = 5.25 * 72.0 / 72.27;
    assert_eq!(
        lefts.iter().map(|left| ((left - lefts[0]) / cell * 10.0).round() as usize).collect::<Vec<_>>(),
        columns.iter().map(|column| 10 * column).collect::<Vec<_>>()
    );
}

#[test]
#[cfg(feature = "print")]
fn png_and_pdf_have_the_size_asked_for_and_their_text() {
    let folder = Folder::new();
    let bytes = |line: &str, file: &str| {
        folder.shiftsim(&format!("draw {line} -o {file}")).ended(0);
        std::fs::read(folder.path(file)).unwrap()
    };
    let size = |png: &[u8]| [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()));
    let [width, height] = size(&bytes("encoder -g 1+X+X^3", "a.png"));
    assert!(width <= 1920 && height <= 1080 && (width == 1920 || height == 1080));
    let [first, second] = ["a", "b"].map(|name| {
        folder.write("a.bench", format!("INPUT({name})\nOUTPUT(q)\nq = DFF({name})\n"));
        bytes("a.bench --fit 300", "a.png")
    });
    assert!(size(&first)[0] == 300 && first != second);
    let pdf = String::from_utf8_lossy(&bytes("encoder -g 1+X+X^3 --fit 5in", "a.pdf")).into_owned();
    assert!(pdf.starts_with("%PDF") && pdf.contains("/MediaBox [0 0 360 ") && pdf.contains("/FontFile"));
    folder.shiftsim("draw encoder -g 1+X+X^3 --fit 16000 -o a.png").refused(&["PNG size", "--fit"]);
    folder.shiftsim("draw encoder -g 1+X+X^3 --fit wide -o a.png").refused(&["12cm"]);
}

/// After a change that is meant, `RECORD=1 cargo test --test slides gallery` draws them again.
#[test]
fn the_gallery_is_current() {
    let page = std::fs::read_to_string(root().join("docs/gallery.md")).unwrap();
    let folder = Folder::new();
    let commands: Vec<&str> = page.lines().filter_map(|line| line.strip_prefix("$ shiftsim ")).collect();
    for command in &commands {
        let file = command.rsplit(' ').next().unwrap();
        assert!(page.contains(&format!("](images/{file})")), "{file} is not shown");
        folder.shiftsim(&command.replace("examples/", &format!("{}/examples/", root().display())));
        let kept = root().join("docs/images").join(file);
        if std::env::var_os("RECORD").is_some() {
            std::fs::write(&kept, folder.read(file)).unwrap();
        }
        assert!(std::fs::read_to_string(kept).unwrap() == folder.read(file), "{file} is out of date");
    }
    assert_eq!(common::files(&root().join("docs/images"), "svg").len(), commands.len());
}
