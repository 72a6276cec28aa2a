//! Random changes to small encoders and decoders: `check` must agree with an exhaustive simulation on each.
//!
//! `MUTANTS=3000 cargo test --test mutants -- --nocapture` tries more, and prints the shares.

mod common;
mod gates;
mod oracle;

use common::Folder;
use gates::{Design, Job, Wired, mutate};
use oracle::Gf;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

/// How many were wrong, and how many of those got a mistake named, and a repair.
fn try_mutants(changes: usize) -> [usize; 3] {
    let total: usize = std::env::var("MUTANTS").map_or(200, |number| number.parse().unwrap());
    let codes = [(0xB, 7, false), (0xD, 7, true), (0x1D, 7, false), (0xB, 7, true), (0x13, 9, false), (0x7, 3, true)];
    let (folder, mut random) = (Folder::new(), TestRng::from_seed(RngAlgorithm::ChaCha, &[changes as u8; 32]));
    let mut counts = [0; 3];
    let mut unreplayed = 0;
    for &(g, n, is_decoder) in codes.iter().cycle().take(total) {
        let job = Job::new(g, n, is_decoder);
        let (design, compiled) = std::iter::repeat_with(|| {
            let mut design = if is_decoder { Design::meggitt(g, n, 1, 0) } else { Design::encoder(g) };
            (0..changes).for_each(|_| mutate(&mut design, &mut random));
            design.compiled().map(|compiled| (design, compiled))
        })
        .flatten()
        .next()
        .unwrap();
        let role = if is_decoder { "decoder" } else { "encoder" };
        let ran = folder
            .write("d.bench", design.bench())
            .shiftsim(&format!("check d.bench --as {role} -g {g:#x} -n {n} --format json"));
        let (found, context) = (ran.json(), format!("g = {g:#x}\n{}{}", design.bench(), ran.stdout));
        let meant = json!({"drive": {"a": "word", "b": job.phases[0].0}, "read": ["y"], "latency": 0});
        let is_right_as_meant = Wired::new(&compiled, &job, &meant).is_right(&job);
        assert!(found["verdict"] == "proved" || !is_right_as_meant, "a right design is not proved\n{context}");
        // The simulation here knows only fixed phases, with single wires for ports.
        let reads_net = compiled.names.iter().any(|name| found["protocol"]["read"] == json!([name]));
        let drives_both = ["a", "b"].iter().all(|input| found["protocol"]["drive"][input].is_string());
        if ran.status == 3
            || !(reads_net && drives_both)
            || ["wait", "reset_between"].iter().any(|key| !found["protocol"][key].is_null())
        {
            assert_ne!(found["verdict"], "proved", "{context}");
            unreplayed += 1;
            continue;
        }
        let wired = Wired::new(&compiled, &job, &found["protocol"]);
        let is_right = wired.is_right(&job);
        assert_eq!(
            (found["verdict"].as_str(), ran.status),
            if is_right { (Some("proved"), 0) } else { (Some("wrong"), 1) },
            "{context}"
        );
        if is_right {
            continue;
        }
        let travelling = |word: &Value| Gf(2).read(word.as_str().unwrap()).into_iter().rev().collect::<Vec<u32>>();
        let [words, expected, got] = ["words", "expected", "got"]
            .map(|key| found["counterexample"][key].as_array().unwrap().iter().map(travelling).collect::<Vec<_>>());
        assert_eq!(wired.answers(&words, n), got, "{context}");
        assert_ne!(got, expected, "{context}");
        assert!(words.iter().cloned().zip(expected).all(|case| job.cases.contains(&case)), "{context}");
        let fails_alone =
            |(word, answer): &&(Vec<u32>, Vec<u32>)| wired.answers(std::slice::from_ref(word), n)[0] != *answer;
        let weights: Vec<usize> = job.cases.iter().filter(fails_alone).map(|(word, _)| oracle::weight(word)).collect();
        assert_eq!(found["alone"]["right"], job.cases.len() - weights.len(), "{context}");
        if let Some(&lightest) = weights.iter().min() {
            assert_eq!((words.len(), oracle::weight(&words[0])), (1, lightest), "{context}");
        }

        for (count, is_met) in
            counts.iter_mut().zip([true, !found["mistake"].is_null(), !found["mistake"]["repair"].is_null()])
        {
            *count += usize::from(is_met);
        }
    }
    println!("{unreplayed} were undecided, or shown under a wiring that is not simulated here");
    assert!(unreplayed * 10 <= total);
    let [wrong, named, repaired] = counts;
    println!(
        "{changes} changed: {total} mutants, {wrong} wrong, {named} with a mistake named, {repaired} with a repair"
    );
    counts
}

#[test]
fn one_change_gets_the_true_verdict_and_nearly_always_a_diagnosis() {
    let [wrong, named, _] = try_mutants(1);
    assert!(wrong > 0 && named * 100 >= wrong * 95, "{named} of {wrong}");
}

#[test]
fn two_changes_get_the_true_verdict() {
    assert!(try_mutants(2)[0] > 0);
}
