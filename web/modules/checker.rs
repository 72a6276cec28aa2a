//! The module that reads designs and proves them.

#[cfg(target_family = "wasm")]
use wasm_bindgen::prelude::wasm_bindgen;

#[cfg(target_family = "wasm")]
#[wasm_bindgen(raw_module = "./yosys.js")]
extern "C" {
    #[wasm_bindgen(js_name = runYosys)]
    fn run_yosys(request: &str) -> String;
}

/// The reply to a request, both as JSON.
#[cfg(target_family = "wasm")]
#[wasm_bindgen]
pub fn reply(request: &str) -> String {
    shiftsim::web::checker(request, run_yosys)
}

fn main() {}
