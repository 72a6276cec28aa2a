// Prints the app's figures as Markdown: SHIFTSIM=target/release/shiftsim npm --prefix web run bench

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { App, dist, launch, root, scratch, shiftsim } from "./harness.js";

const RUNS = 5;
const KEYSTROKES = 40;

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
const ms = (time) => `${time.toFixed(0)} ms`;
const megabytes = (files) =>
    `${(files.reduce((sum, file) => sum + gzipSync(readFileSync(join(dist, file))).length, 0) / 1e6).toFixed(2)} MB`;

const folder = scratch();
const sample = (name) => join(root, "tests/designs", name);
const generated = (name, ...args) => (shiftsim(["convert", ...args, name], folder), join(folder, name));
const CHECKS = [
    ["a wrong (7,4) encoder in Verilog", sample("04-encoder.v"), "encoder", "hamming-7-4"],
    ["a (7,4) decoder in Verilog", sample("10-decoder.v"), "decoder", "hamming-7-4"],
    ["a (15,7) decoder in Logisim", generated("bch.circ", "meggitt", "--code", "bch-15-7"), "decoder", "bch-15-7"],
    ["a Golay decoder in BLIF", generated("golay.blif", "meggitt", "--code", "golay"), "decoder", "golay"],
    [
        "an RS(255,223) encoder in BLIF",
        generated("rs.blif", "encoder", "--code", "rs-255-223"),
        "encoder",
        "rs-255-223",
    ],
];

/** From an event until its answer is in the page and laid out. */
function timed(app, selector, value) {
    const act = (target, value) => {
        const view = target.closest("section");
        const start = performance.now();
        if (value) target.value = value;
        if (value) target.dispatchEvent(new Event("input", { bubbles: true }));
        else target.click();
        return new Promise((done) => {
            const watcher = new MutationObserver(() => {
                if (view.ariaBusy === "true") return;
                watcher.disconnect();
                setTimeout(() => done(view.offsetHeight && performance.now() - start));
            });
            watcher.observe(view, { attributeFilter: ["aria-busy"] });
        });
    };
    return app.page.$eval(app.within(selector), act, value);
}

function native(args) {
    const start = performance.now();
    assert.equal(shiftsim(args).stdout.includes("Undecided"), false);
    return performance.now() - start;
}

console.log("| In the browser | | The command | Times as long |\n| --- | --- | --- | --- |");
for (const name of ["Chromium", "Firefox"]) {
    const browser = await launch(name);
    const app = await new App().start(browser);
    await app.open("#explore?circuit=meggitt&code=hamming-15-11&word=000000000000101");
    await app.page.waitForFunction(() => navigator.serviceWorker.controller);
    if (name === "Chromium") {
        const asked = [...new Set(app.site.asked)];
        const isLater = (file) => file.startsWith("checker");
        console.log(`| The first load, with gzip | ${megabytes(asked.filter((file) => !isLater(file)))} | | |`);
        console.log(`| The checker, which follows in the background | ${megabytes(asked.filter(isLater))} | | |`);
    }
    const keystrokes = [];
    for (let i = 1; i <= KEYSTROKES; i++)
        keystrokes.push(await timed(app, "[name=word]", (i * 811).toString(2).padStart(15, "0")));
    console.log(
        `| ${name}: a keystroke in the (15,11) decoder | ${ms(median(keystrokes))}, at worst ${ms(Math.max(...keystrokes))} | | |`,
    );
    for (const [title, path, role, code] of CHECKS) {
        await app.open(`#check?role=${role}&code=${code}`);
        await app.removeFiles();
        await app.upload(path);
        const [ours, theirs] = [[], []];
        for (let i = 0; i < RUNS; i++) {
            ours.push(await timed(app, "[type=submit]"));
            await app.settled();
            theirs.push(
                native([
                    "check",
                    path,
                    "--as",
                    role,
                    "--code",
                    code,
                    ...(title.includes("wrong") ? ["--html", join(folder, "why.html")] : []),
                ]),
            );
        }
        assert.match(await app.text(".verdict h2"), title.includes("wrong") ? /Wrong/ : /Proved/);
        console.log(
            `| ${name}: ${title} | ${ms(median(ours))} | ${ms(median(theirs))} | ${(median(ours) / median(theirs)).toFixed(1)}× |`,
        );
    }
    await app.end();
    await browser.close();
}
