//! Writes Verilog 2001, which is SystemVerilog too.

use crate::formats::hdl::export::{Language, Module, Row, Testbench, Vector};

pub(crate) static VERILOG: Language = Language {
    reserved: include_str!("reserved.txt"),
    ignores_case: false,
    reads_outputs: true,
    constants: ["1'b0", "1'b1"],
    not: "~",
    operators: [" & ", " | ", " ^ "],
    mux: |select, on, off| format!("{select} ? {on} : {off}"),
    slice,
    design,
    testbench,
};

fn slice(name: &str, highest: usize, lowest: usize) -> String {
    if highest == lowest { format!("{name}[{lowest}]") } else { format!("{name}[{highest}:{lowest}]") }
}

fn declared(kind: &str, vector: &Vector) -> String {
    match vector.wires.len() {
        1 => format!("{kind} {}", vector.name),
        width => format!("{kind} [{}:0] {}", width - 1, vector.name),
    }
}

/// Without its leading zeros, since tools bound the length of a word.
fn literal(digits: &str) -> String {
    let short = digits.len() > 64 && !digits.contains('1');
    format!("{}'b{}", digits.len(), if short { "0" } else { digits })
}

fn design(module: &Module) -> String {
    let mut text: String =
        module.heading.iter().map(|line| format!("// {line}").trim_end().to_string() + "\n").collect();
    let clock = module.clock.iter().map(|clock| format!("input  wire {clock}"));
    let inputs = module.inputs.iter().map(|input| declared("input  wire", input));
    let ports: Vec<String> =
        clock.chain(inputs).chain(module.outputs.iter().map(|output| declared("output wire", output))).collect();
    text += &format!("module {} (\n    {}\n);\n", module.name, ports.join(",\n    "));
    text.extend(
        module
            .registers
            .iter()
            .map(|(register, init)| format!("    {} = {};\n", declared("reg", register), literal(init))),
    );
    text.extend(module.wires.iter().map(|wire| format!("    {};\n", declared("wire", wire))));
    text.push('\n');
    for (comment, target, value) in &module.assignments {
        text.extend(comment.iter().map(|line| format!("    // {line}\n")));
        text += &format!("    assign {target} = {value};\n");
    }
    if let Some(clock) = &module.clock {
        text += &format!("\n    always @(posedge {clock}) begin\n");
        text.extend(module.rows.iter().map(row));
        text += "    end\n";
    }
    text + "endmodule\n"
}

fn row(row: &Row) -> String {
    let loads = |indent: &str| {
        row.loads.iter().map(|(target, value)| format!("{indent}{target} <= {value};\n")).collect::<String>()
    };
    let clear = row
        .clear
        .iter()
        .map(|clear| format!("if ({clear}) begin\n            {} <= {}'b0;\n        end else ", row.target, row.width));
    let opening: String = clear.chain(row.enable.iter().map(|enable| format!("if ({enable}) "))).collect();
    if opening.is_empty() {
        loads("        ")
    } else {
        format!("        {opening}begin\n{}        end\n", loads("            "))
    }
}

fn testbench(module: &Module, bench: &Testbench) -> String {
    let (name, own_name, legend) = (&module.name, &module.testbench_name, Testbench::legend(module));
    let [input, output] = bench.widths.map(|width| width - 1);
    let pins: Vec<String> = bench.pins(module, slice).iter().map(|(pin, net)| format!(".{pin}({net})")).collect();
    let pins = pins.join(", ");
    let rows: String =
        bench.rows.iter().map(|[a, b]| format!("        shift({}, {});\n", literal(a), literal(b))).collect();
    format!(
        "// Checks {name} against the values that shiftsim found.
// {legend}
module {own_name};
    reg clk = 1'b0;
    reg [{input}:0] applied;
    wire [{output}:0] got;
    integer shifts = 0;

    {name} dut ({pins});

    task shift(input [{input}:0] inputs, input [{output}:0] expected);
        begin
            shifts = shifts + 1;
            applied = inputs;
            #1 if (got !== expected) $fatal(1, \"FAIL: shift %0d gives %b, not %b\", shifts, got, expected);
            clk = 1'b1;
            #1 clk = 1'b0;
        end
    endtask

    initial begin
{rows}        $display(\"PASS: %0d shifts\", shifts);
        $finish;
    end
endmodule
"
    )
}
