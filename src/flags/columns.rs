//! The flags that add a column to a shift table.

use crate::report::shifts::Options;
use crate::simulation::Request;

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct ColumnFlags {
    /// Add a column for an inner net
    #[arg(long, value_name = "NET")]
    show: Vec<String>,
    /// Add the registers before each shift
    #[arg(long)]
    before: bool,
    /// Add what the register means after each shift
    #[arg(long)]
    pub explain: bool,
}

impl ColumnFlags {
    /// Each one, with whether it is given.
    pub fn given(&self) -> [(&'static str, bool); 3] {
        [("--show", !self.show.is_empty()), ("--before", self.before), ("--explain", self.explain)]
    }

    /// A register that is given by its mask is always explained, which shows its state as a program has it.
    pub fn options(&self, request: &Request) -> Options {
        let explain = self.explain || request.mask.is_some();
        Options { show: self.show.clone(), before: self.before, explain, ..Options::default() }
    }
}
