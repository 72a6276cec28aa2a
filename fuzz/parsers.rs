//! One binary for every parser, so that the crate is built once. See `README.md`.

#![no_main]

mod mutate;

use std::path::PathBuf;
use std::sync::{LazyLock, Mutex};
use std::{env, fs, panic};

use shiftsim::fuzzing::{TARGETS, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let wanted = env::var("PARSER").unwrap_or_default();
    let target = TARGETS.iter().find(|(name, _)| *name == wanted);
    target.unwrap_or_else(|| panic!("set PARSER to one of {:?}", TARGETS.map(|(name, _)| name))).1
});

/// With this folder, a panic does not end the run: the shortest input for each kind of panic is kept there.
static PANICS: LazyLock<Option<PathBuf>> = LazyLock::new(|| env::var_os("PANICS").map(PathBuf::from));
static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

fn start() {
    // SAFETY: no other thread runs yet. With no PATH, neither Yosys nor GHDL can be started.
    unsafe { env::remove_var("PATH") };
    LazyLock::force(&TARGET);
    if let Some(folder) = &*PANICS {
        fs::create_dir_all(folder).unwrap();
        panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            let cause: String =
                panic.to_string().lines().nth(1).unwrap_or_default().split(['`', '\'']).step_by(2).collect();
            let cause: String = cause.chars().filter(char::is_ascii_alphabetic).take(50).collect();
            *LAST_PANIC.lock().unwrap() = format!("{}-{cause}", place.replace(['/', '\\', ':'], "-"));
        }));
    }
}

libfuzzer_sys::fuzz_target!(init: start(), |bytes: &[u8]| {
    if panic::catch_unwind(|| TARGET(bytes)).is_err()
        && let Some(folder) = &*PANICS
    {
        let path = folder.join(format!("at-{}", LAST_PANIC.lock().unwrap()));
        if !fs::metadata(&path).is_ok_and(|kept| kept.len() <= bytes.len() as u64) {
            fs::write(path, bytes).unwrap();
        }
    }
});

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    let text = str::from_utf8(&bytes[..size]).ok().filter(|_| !seed.is_multiple_of(3));
    match text.and_then(|text| mutate::mutated(text, seed)).filter(|text| text.len() <= most) {
        Some(text) => {
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(bytes, size, most),
    }
});
