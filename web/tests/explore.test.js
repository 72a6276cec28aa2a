import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { commandShown, inEachBrowser, root, scratch, shiftsim, words, wordsShown } from "./harness.js";

const TABLE = "[data-part=table] .content";

inEachBrowser((app) => {
    const result = () => app.text(`${TABLE} > :last-child`);

    test("it opens on the lecture's encoder, and follows each keystroke", async () => {
        await app.open();
        assert.deepEqual(
            (await app.rows(TABLE)).slice(2, 6).map((row) => row[4]),
            ["110", "101", "100", "100"],
        );
        assert.equal(await result(), "Message 1011 gives codeword 1001011");
        const before = await app.page.$$eval(app.within(".picture"), (all) => all.map((it) => it.innerHTML));
        await app.type("[name=code]", "1+X+X^4");
        await app.type("[name=word]", "10000000000");
        // X^4 mod g(X) is 1+X.
        assert.equal(await result(), "Message 10000000000 gives codeword 110010000000000");
        const after = await app.page.$$eval(app.within(".picture"), (all) => all.map((it) => it.innerHTML));
        assert.ok(before[0] !== after[0] && before[2] !== after[2]);
    });

    test("each lecture example has the command's table", async () => {
        await app.open();
        const examples = JSON.parse(readFileSync(join(root, "src/lecture/examples.json"))).filter((it) => it.circuit);
        assert.ok(examples.length > 20);
        for (const { id, words: given } of examples) {
            await app.choose("example", id);
            assert.equal(await app.text(".error"), "", id);
            assert.match(await app.text("[data-part=figure] svg text"), /\w/, id);
            if (!given?.length) continue;
            const own = shiftsim(["lecture", id])
                .stdout.match(/^ *shiftsim (run .*)$/m)[1]
                .split(" ");
            assert.deepEqual(await wordsShown(app, TABLE), words(shiftsim(own).stdout), id);
        }
    });

    test("choosing any circuit gives a run of it, which is the command's", async () => {
        await app.open();
        for (const { kind } of JSON.parse(shiftsim(["list", "--format", "json"]).stdout).kinds) {
            await app.choose("circuit", kind);
            assert.equal(await app.text(".error"), "", kind);
            const command = await commandShown(app);
            assert.equal(command[1], kind);
            assert.deepEqual(await wordsShown(app, TABLE), words(shiftsim(command).stdout), kind);
        }
    });

    test("an error stands beside its field, in the command's words", async () => {
        for (const [field, address, args] of [
            ["code", "g=1+X+&word=1011", ["1011", "-g", "1+X+"]],
            ["word", "g=1+X+X^3&word=10z1", ["10z1", "-g", "1+X+X^3"]],
            ["flags", "g=1+X+X^3&word=1011&flags=--field%206", ["1011", "-g", "1+X+X^3", "--field", "6"]],
        ]) {
            await app.open(`#explore?circuit=encoder&${address}`);
            assert.deepEqual(
                words(await app.text(`.error[data-field=${field}]`)),
                words(shiftsim(["run", "encoder", ...args]).stderr),
            );
            assert.equal((await app.texts(`[name=${field}][aria-invalid=true]`)).length, 1);
        }
        await app.type("[name=flags]", "--oder high-first");
        assert.match(await app.text(".error[data-field=flags]"), /unexpected argument '--oder'.*--order/);
        await app.type("[name=flags]", "");
        assert.equal(await app.text(".error"), "");
    });

    test("the downloads are the command's files", async () => {
        await app.open("#explore?circuit=meggitt&code=hamming-7-4&word=1011011");
        const folder = scratch();
        const run = ["meggitt", "1011011", "--code", "hamming-7-4"];
        const made = {
            figure: (name) => ["draw", ...run, "-o", name],
            tikz: (name) => ["draw", ...run, "-o", name],
            page: (name) => ["draw", ...run, "-o", name],
            timing: (name) => ["draw", ...run, "--timing", "-o", name],
            vcd: (name) => ["run", ...run, "--vcd", name],
            verilog: (name) => ["convert", ...run, name],
        };
        for (const [what, args] of Object.entries(made)) {
            const [name, text] = await app.download(what);
            assert.equal(shiftsim(args(name), folder).status, 0);
            assert.equal(text, readFileSync(join(folder, name), "utf8"), what);
        }
        assert.equal((await app.download("latex"))[1], shiftsim(["run", ...run, "--format", "latex"]).stdout);
    });

    test("it steps by keyboard, and the address keeps the example and the shift", async () => {
        await app.open();
        await app.type("[name=word]", "1101");
        await app.click("[data-action=mode][value=stepper]");
        assert.equal(await app.stepper("#place"), "Start");
        await app.page.waitForFunction(() => document.activeElement.localName === "iframe");
        await app.page.keyboard.press("ArrowRight");
        await app.page.keyboard.press("ArrowRight");
        await app.page.waitForFunction(() => location.hash.endsWith("shift=2"));
        assert.equal(await app.address(), "#explore?circuit=encoder&g=1+X+X%5E3&word=1101&shift=2");
        await app.open(await app.address());
        assert.equal(await app.value("[name=word]"), "1101");
        assert.equal(await app.stepper("#place"), "Shift 2, message phase");
    });
});
