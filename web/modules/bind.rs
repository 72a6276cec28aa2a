//! Writes the JavaScript that loads a module, with the version of `wasm-bindgen` that the module was built with.
//!
//! `build.js` runs it as `bind MODULE FOLDER`.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] =
        <[_; 3]>::try_from(std::env::args_os().collect::<Vec<_>>()).or(Err("bind MODULE FOLDER"))?;
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).remove_name_section(true).remove_producers_section(true);
    Ok(bindgen.web(true)?.generate(folder)?)
}
