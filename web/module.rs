//! The WebAssembly module that `app/worker.js` loads.

#![cfg(target_family = "wasm")]

use shiftsim::web::Page;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(raw_module = "./yosys.js")]
extern "C" {
    #[wasm_bindgen(js_name = runYosys)]
    fn run_yosys(request: &str) -> String;
}

/// The reply to a request, both as JSON.
#[wasm_bindgen]
pub fn reply(request: &str) -> String {
    shiftsim::web::reply(request, Page { run_yosys })
}
