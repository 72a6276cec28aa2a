//! How the core's enums are spelled after a flag, so that the core need not know `clap`.

use crate::algebra::Order;
use crate::report::Format;
use crate::schematic::trellis::Diagram;

/// Each row is a variant, its name and any alias, and its help.
macro_rules! choices {
    ($type:ty: $($variant:ident = $name:literal $(or $alias:literal)? $(: $help:literal)?,)*) => {
        impl clap::ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                use clap::builder::PossibleValue;
                let values = [$((Self::$variant, PossibleValue::new($name)$(.alias($alias))?$(.help($help))?)),*];
                values.into_iter().find(|(variant, _)| variant == self).map(|(_, value)| value)
            }
        }
    };
}
pub(crate) use choices;

choices! { Format:
    Text = "text": "Aligned columns",
    Csv = "csv": "Comma-separated values",
    Json = "json": "JSON",
    Markdown = "markdown" or "md": "A Markdown table",
    Latex = "latex" or "tex": "A LaTeX tabular",
}

choices! { Order:
    LowFirst = "low-first": "Lowest power first; the rightmost digit travels first",
    HighFirst = "high-first": "Highest power first; the leftmost digit travels first",
}

choices! { Diagram:
    Tree = "tree": "The code tree",
    Trellis = "trellis": "The trellis; for `viterbi`, with metrics, survivors and the chosen path",
    States = "states": "The state diagram",
}
