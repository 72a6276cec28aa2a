//! Headless browsers, driven with real keys and clicks.

// Each test binary uses its own part of this.
#![allow(dead_code)]

mod chromium;
mod firefox;

use std::path::Path;
use std::time::Duration;

use serde_json::Value;

const PATIENCE: Duration = Duration::from_secs(120);

/// A function that gives the text of each match that can be seen, with a `^` before each exponent.
pub const TEXTS: &str = "selector => [...document.querySelectorAll(selector)]
    .filter(e => e.checkVisibility({visibilityProperty: true}))
    .map(e => [...e.childNodes].map(n => (n.nodeName == 'SUP' ? '^' : '') + n.textContent).join(''))";

/// Any console message, uncaught error, dialog or request for anything but the page fails the test.
pub trait Driver {
    fn resize(&mut self, width: u32, height: u32);
    fn go_to(&mut self, url: &str);
    fn reload(&mut self);
    /// The value of an expression, or of the promise that it gives.
    fn evaluate(&mut self, script: &str) -> Value;
    fn click_at(&mut self, x: i64, y: i64);
    fn press(&mut self, key: &str);
    /// Types into whatever has the focus.
    fn type_in(&mut self, text: &str);
}

pub type Browser = Box<dyn Driver>;

pub fn chromium() -> Browser {
    Box::new(chromium::Chromium::start())
}

pub fn firefox() -> Browser {
    Box::new(firefox::Firefox::start())
}

impl dyn Driver {
    pub fn open(&mut self, page: &Path) {
        self.go_to(&format!("file://{}", page.display()));
    }

    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        serde_json::from_value(self.evaluate(&format!("({TEXTS})({selector:?})"))).unwrap()
    }

    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).concat()
    }

    /// Clicks the middle of the `nth` match with the mouse, so it must be in reach.
    pub fn click(&mut self, selector: &str, nth: usize) {
        let middle = self.evaluate(&format!(
            "{{ const e = document.querySelectorAll({selector:?})[{nth}]; e.scrollIntoView({{block: 'center'}});
                const r = e.getBoundingClientRect(); [r.x + r.width / 2, r.y + r.height / 2].map(Math.round) }}"
        ));
        self.click_at(middle[0].as_i64().unwrap(), middle[1].as_i64().unwrap());
    }

    /// Whether the first match is in the window, with nothing over its corners, as the page stands.
    pub fn is_in_sight(&mut self, selector: &str) -> bool {
        let script = format!(
            "{{ const e = document.querySelector({selector:?}), r = e.getClientRects()[0];
                [[r.left + 3, r.top + 3], [r.right - 3, r.bottom - 3]].every(p => e.contains(document.elementFromPoint(...p))) }}"
        );
        self.evaluate(&script) == true
    }
}
