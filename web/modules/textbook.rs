//! The module that the app starts with. It reads no design and proves nothing, so it is less than half as large.

/// The reply to a request, both as JSON.
#[cfg(target_family = "wasm")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn reply(request: &str) -> String {
    shiftsim::web::textbook(request)
}

fn main() {}
