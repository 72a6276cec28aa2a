//! Writes GHDL's Verilog with the author's names, escaped, since any of them may be a keyword of Verilog.

use foldhash::{HashMap, HashSet};

use super::declarations::{Declarations, Declared};
use super::line::Line;
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::yosys::MADE_UP;

/// `modules` gives the new name of each of GHDL's modules.
pub(super) fn write(
    lines: &[Line],
    module: &str,
    modules: &HashMap<String, String>,
    declarations: &Declarations<'_, '_>,
    listing: &mut Listing,
) {
    let mut declared: HashMap<&str, Declared> = HashMap::default();
    let mut ports = HashSet::default();
    for line in lines {
        let name = line.words.get(usize::from(line.indent == 2)).map_or("", String::as_str);
        let found = match (line.declaration(), line.remark.as_str()) {
            (Some((name, ..)), _) if line.indent == 3 || line.words[0] == "(" => {
                ports.insert(name);
                declarations.port(module, name).map(|port| (name, port))
            }
            (Some((name, ..)), "memory") => declarations.signal(name).map(|memory| (name, memory)),
            (_, "(signal)" | "(isignal)") => declarations.on_line(&line.place, name).map(|signal| (name, signal)),
            _ => None,
        };
        declared.extend(found);
    }
    for (name, ..) in lines.iter().filter_map(Line::declaration).filter(|found| !is_made_up(found.0)) {
        if let Some(signal) = declarations.signal(name) {
            declared.entry(name).or_insert(signal);
        }
    }
    let mut uses: HashMap<String, usize> = HashMap::default();
    declared.values().for_each(|found| *uses.entry(found.name.text.to_lowercase()).or_default() += 1);
    // A port is named alike inside and outside its module, where only GHDL's spelling is at hand.
    let spelled = |name: &str| match declared.get(name) {
        _ if ports.contains(name) => escaped(name),
        Some(found) if uses[&found.name.text.to_lowercase()] == 1 => escaped(found.name.text),
        Some(_) => escaped(name),
        None => escaped(&format!("{MADE_UP}{name}")),
    };
    for line in lines {
        let (mut text, mut place) = (String::new(), line.place.clone());
        let found = line.declaration().and_then(|(name, width, words)| Some((declared.get(name)?, width, words)));
        for (i, word) in line.words.iter().enumerate() {
            if let Some((found, width, words)) = found.filter(|_| i == usize::from(line.words[0] == "(")) {
                text += &format!("(* ranges = \"{}\" *) ", found.spelled(words, width));
                place = found.name.place();
            }
            let is_module = i == 1 && line.indent == 0 || i == 0 && line.is_instance();
            text += &match modules.get(word).filter(|_| is_module) {
                Some(module) => module.clone(),
                // No text of the author's may reach Yosys as a directive or a system task.
                None if word.starts_with(['$', '`']) && !["$signed", "$unsigned"].contains(&word.as_str()) => {
                    "?".into()
                }
                None if !line.is_name(i) => word.clone(),
                None if line.is_instance() || i > 0 && line.words[i - 1] == "." => escaped(word),
                None => spelled(word),
            };
            // `@*` is one word to Yosys, and so are `&&` and `~^`.
            let is_glued = ["@", "&", "|", "~"].contains(&word.as_str())
                && line.words.get(i + 1).is_some_and(|next| ["*", "&", "|"].contains(&next.as_str()));
            text += if is_glued { "" } else { " " };
        }
        listing.push(&text, place);
    }
}

/// GHDL calls its own nets `n12_o`, `n7_q` and so on.
fn is_made_up(name: &str) -> bool {
    name.strip_prefix('n')
        .and_then(|name| name.split_once('_'))
        .is_some_and(|(number, _)| number.parse::<u32>().is_ok())
}

/// An extended name may hold any character, and some mean something to Yosys.
fn escaped(name: &str) -> String {
    let is_safe = |c: char| c.is_ascii_graphic() && !"`$\"\\/*.".contains(c);
    let inside = name.strip_prefix('\\').and_then(|name| name.strip_suffix('\\')).unwrap_or(name);
    format!("\\{}", inside.replace(|c| !is_safe(c), "_"))
}
