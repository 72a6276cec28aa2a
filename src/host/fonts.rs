//! The fonts that are installed.

use resvg::usvg::fontdb::Database;

use super::Host;

impl Host {
    pub fn fonts(&self) -> Database {
        let mut fonts = Database::new();
        fonts.load_system_fonts();
        fonts
    }
}
