//! What `identify` found, for people and for programs.

use serde_json::{Value, json};

use crate::algebra::{Notation, Order};
use crate::check::Identity;
use crate::code::Code;
use crate::diagnostic::{capitalised, shell_words};
use crate::report::Document;
use crate::spec::{Spec, Target};

/// The minimum distance, where it is known exactly. Of a convolutional code it is the free distance.
pub(crate) fn distance(spec: &Spec) -> Option<usize> {
    match spec.code()? {
        Code::Convolutional(code) => code.free_distance(),
        code => Some(code.linear()?.distance()).filter(|distance| distance.is_exact()).map(|distance| distance.least),
    }
}

pub(crate) fn identity_text(identity: &Identity) -> String {
    match identity {
        Identity::Proved { spec, .. } => {
            let distance = distance(spec).map_or(String::new(), |distance| format!(", of distance {distance}"));
            format!("{}{distance}.", capitalised(&spec.describe()))
        }
        Identity::Unknown(text) => text.clone(),
    }
}

/// `opening` are the flags that the design was opened with, which `check` needs too.
pub(crate) fn identity_json(identity: &Identity, opening: &[String]) -> Value {
    let (spec, arguments, finding) = match identity {
        Identity::Proved { spec, arguments, finding } => {
            (Some(&**spec), Some([&arguments[..], opening].concat()), Some(finding))
        }
        Identity::Unknown(_) => (None, None, None),
    };
    let code = spec.and_then(Spec::code);
    let size = code.filter(|code| code.linear().is_some()).map(Code::size);
    let high_first = |code: &Code| Notation::new(&code.field(), Order::HighFirst);
    let crc = spec.and_then(|spec| if let Target::Crc { crc, .. } = &spec.target { Some(crc) } else { None });
    let named = arguments.iter().flat_map(|arguments| arguments.windows(2)).find(|pair| pair[0] == "--code");
    json!({
        "role": spec.map(|spec| spec.role.name()),
        "text": identity_text(identity),
        "n": size.map(|(n, _)| n),
        "k": size.map(|(_, k)| k),
        "distance": spec.and_then(distance),
        "g": spec.and_then(Spec::polynomial).map(ToString::to_string),
        "check": arguments,
        "name": named.map(|pair| &pair[1]),
        "taps": code.and_then(|code| if let Code::Convolutional(code) = code { Some(code.tap_strings().join(",")) } else { None }),
        "generator_matrix": code.and_then(|code| if let Code::Block(block) = code { Some(high_first(code).matrix(&block.g).join(",")) } else { None }),
        "crc": crc.map(|crc| json!({
            "init": crc.hex(&crc.init),
            "reflect_in": crc.reflect_in,
            "reflect_out": crc.reflect_out,
            "xor_out": crc.hex(&crc.xor_out),
        })),
        "notes": finding.into_iter().flat_map(|finding| &finding.caveats).map(|caveat| &caveat.text).collect::<Vec<_>>(),
    })
}

/// `files` and `opening` are as they were typed.
pub(crate) fn identity_document(identity: &Identity, files: &[String], opening: &[String]) -> Document {
    let mut document = Document::default();
    let Identity::Proved { arguments, finding, .. } = identity else {
        document.line(format!("Not identified. {}", identity_text(identity)));
        return document;
    };
    document.line(identity_text(identity));
    document.line(format!("Proved: {}.", finding.covered));
    super::remarks(finding).for_each(|remark| _ = document.line(remark));
    document.paragraph(format!("shiftsim check {}", shell_words(&[files, arguments, opening].concat())));
    document
}
