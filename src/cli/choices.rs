//! How the core's enums are spelled after a flag, so that the core need not know `clap`.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::algebra::Order;
use crate::grade::Feedback;
use crate::report::Format;
use crate::schematic::trellis::Diagram;

/// Each row is a variant, its name and any alias, and its help.
macro_rules! choices {
    ($type:ty: $($variant:ident = $name:literal $(or $alias:literal)? $(: $help:literal)?,)*) => {
        impl ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($name)$(.alias($alias))?$(.help($help))?,)*
                })
            }
        }
    };
}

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

choices! { Feedback:
    Markdown = "markdown" or "md",
    Text = "text" or "txt",
}
