//! Resets, start pulses and outputs that could be wired so as to give a false verdict.

mod common;

use common::{Folder, Ran};
use serde_json::json;

fn check(verilog: &str, flags: &str) -> Ran {
    Folder::new().write("d.v", verilog).shiftsim(&format!("check d.v -g 1+X+X^3 {flags} --format json"))
}

#[test]
#[ignore = "needs Yosys"]
fn a_reset_that_breaks_the_design_is_not_held_off() {
    let design = "module enc(input clk, rst, m, sel, output c); reg [2:0] r; wire fb = (m ^ r[2]) & ~sel;
        always @(posedge clk) if (rst) r <= 3'b111; else r <= {r[1], r[0] ^ fb, fb};
        assign c = sel ? r[2] : m; endmodule";
    let mistake = check(design, "--as encoder").ended(1).json()["mistake"].take();
    assert_eq!(
        (&mistake["id"], &mistake["repair"]["text"]),
        (&json!("wrong-reset"), &json!("Write `b000` for `b111`."))
    );
    check(design, "--as encoder --drive rst=0").ended(0);
    check(&design.replace("b111", "b000"), "--as encoder").ended(0);
}

#[test]
#[ignore = "needs Yosys"]
fn a_state_machine_may_take_its_start_a_shift_early() {
    let design = "module enc(input clk, rst, start, din, output reg dout);
        reg [2:0] r, count; reg [1:0] state; wire fb = din ^ r[2];
        always @(posedge clk) if (rst) begin r <= 0; state <= 0; count <= 0; dout <= 0; end else case (state)
            0: if (start) begin state <= 1; count <= 0; end
            1: begin dout <= din; r <= {r[1], r[0] ^ fb, fb}; count <= count + 1; if (count == 3) state <= 2; end
            2: begin dout <= r[2]; r <= r << 1; count <= count + 1; if (count == 6) state <= 0; end
        endcase endmodule";
    let found = check(design, "--as encoder --reset-between").ended(0).json();
    let drive = json!({"din": "word", "rst": "reset", "start": "before"});
    assert_eq!(
        found["protocol"],
        json!({"drive": drive, "read": ["dout"], "latency": 1, "gaps": true, "reset_between": true})
    );
    assert_eq!(check(design, "--as encoder --idle 1").ended(0).json()["protocol"]["drive"], drive);
    assert_eq!(check(design, "--as encoder").ended(0).json()["protocol"]["idle"], 1);
    assert_eq!(check(design, "--as encoder --stream").ended(1).json()["mistake"]["id"], "frame-too-long");
    let mirrored = design.replace("{r[1], r[0] ^ fb, fb}", "{r[1] ^ fb, r[0], fb}");
    for flags in ["--as encoder --idle 1", "--as encoder --reset-between"] {
        assert_eq!(check(&mirrored, flags).ended(1).json()["mistake"]["id"], "taps-mirrored");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_syndrome_registers_mistake_is_named_though_it_hides_the_latency() {
    let register = |clear: &str, next: &str| {
        format!(
            "module syn(input clk, {clear}, din, output reg [2:0] s);
                 always @(posedge clk) if ({clear}) s <= 0; else s <= {{{next}}}; endmodule"
        )
    };
    for (next, id) in [
        ("s[1] ^ s[2], s[0], din ^ s[2]", "taps-mirrored"),
        ("s[1], s[0] ^ s[2] ^ din, din ^ s[2]", "input-at-right-end"),
    ] {
        assert_eq!(check(&register("rst", next), "--as syndrome --reset-between").ended(1).json()["mistake"]["id"], id);
    }
    let cleared = register("clr", "s[1], s[0] ^ s[2], din ^ s[2]");
    check(&cleared, "--as syndrome").ended(0);
    assert_eq!(check(&cleared, "--as syndrome --stream").ended(1).json()["mistake"]["id"], "frame-too-long");
    check(&cleared, "--as syndrome --idle 1").ended(0);
}

#[test]
#[ignore = "needs Yosys"]
fn an_encoder_may_give_only_its_parity_unless_the_codeword_is_demanded() {
    let parity_only = "module enc(input clk, rst, en, din, output reg [2:0] parity); wire fb = din ^ parity[2];
        always @(posedge clk) if (rst) parity <= 0; else if (en) parity <= {parity[1], parity[0] ^ fb, fb}; endmodule";
    assert_eq!(check(parity_only, "--as encoder").ended(0).json()["answer"], "parity");
    assert_ne!(check(parity_only, "--as encoder --answer codeword").status, 0);
}

#[test]
fn csv_has_the_same_columns_for_every_verdict() {
    let row =
        |g: &str| common::shiftsim(&format!("check circuits/encoder.ron --as encoder -g {g} --format csv")).stdout;
    let header = "verdict,covered,mistake,words,expected,got\n";
    assert!(row("0xB").starts_with(&format!("{header}proved,")));
    assert_eq!(row("0xD"), format!("{header}wrong,,taps-mirrored,1000,1011000,1101000\n"));
}
