//! `check --as viterbi`, and the convolutional codes that `check` refuses.

mod common;

use common::{Folder, root, shiftsim};

#[test]
fn codes_that_no_role_knows_are_refused_and_not_misread() {
    for role in ["conv-encoder", "viterbi"] {
        for code in ["3,1,3;1,2,2", "7,5 --feedback 7", "7,5 --puncture 11,10"] {
            shiftsim(&format!("check circuits/conv-encoder.ron --as {role} --taps {code}"))
                .refused(&["rate 1/n", "--against"]);
        }
    }
    shiftsim("check circuits/viterbi.ron --as viterbi --taps 7,5 -t 3").refused(&["free distance is 5"]);
    shiftsim("check circuits/viterbi.ron --as viterbi --taps 110,101").refused(&["catastrophic"]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_faulty_streaming_decoder_is_wrong_and_a_right_one_is_not() {
    let design = std::fs::read_to_string(root().join("tests/outside/streaming_viterbi.v")).unwrap();
    let check = |design: &str| {
        Folder::new().write("d.v", design).shiftsim("check d.v --as viterbi --taps 111,101 --timeout 10")
    };
    let right = check(&design).ended(0).stdout;
    for claim in ["--latency 12", "up to 2 errors, with a reset between any two", "tested and not proved"] {
        assert!(right.contains(claim), "{right}");
    }
    check(&design.replace("+ !miss[0] + !miss[1]", "+ !miss[0]")).ended(1);
}
