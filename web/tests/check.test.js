import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { commandShown, inEachBrowser, root, scratch, shiftsim, words, wordsShown } from "./harness.js";

const DESIGNS = join(root, "tests/designs");
const ENCODER = "#check?role=encoder&g=1+X+X^3";
const design = (name) => readFileSync(join(DESIGNS, name), "utf8");

inEachBrowser((app) => {
    async function assertAsCommand(folder, name) {
        await app.removeFiles();
        await app.upload(join(folder, name));
        assert.equal(await app.text(".error"), "", name);
        assert.deepEqual(
            await wordsShown(app, ".report"),
            words(shiftsim(await commandShown(app), folder).stdout),
            name,
        );
    }

    test("each sample design gets the command's verdict, and the command's name", async () => {
        await app.open(ENCODER);
        const table = design("README.md");
        for (const name of readdirSync(DESIGNS).filter((name) => name.endsWith(".v"))) {
            await app.choose("role", name.includes("encoder") ? "encoder" : "decoder");
            await assertAsCommand(DESIGNS, name);
            const isRight = table
                .split("\n")
                .some((row) => row.startsWith(`| \`${name}\``) && row.includes("| right |"));
            assert.equal(await app.text(".verdict h2"), isRight ? "✓ Proved" : "✗ Wrong", name);
            await app.choose("role", "");
            await assertAsCommand(DESIGNS, name);
        }
    });

    test("so does a design in each format that needs no Yosys, which is then not fetched", async () => {
        const folder = scratch();
        await app.open(ENCODER);
        for (const name of ["a.circ", "a.ron", "a.blif", "a.bench"]) {
            assert.equal(shiftsim(["convert", join(DESIGNS, "06-encoder.v"), name], folder).status, 0);
            await assertAsCommand(folder, name);
            assert.equal(await app.text(".verdict h2"), "✗ Wrong");
        }
        assert.deepEqual(
            app.site.asked.filter((name) => name.startsWith("yowasp")),
            [],
        );
    });

    test("VHDL is sent to the command line", async () => {
        await app.open(ENCODER);
        for (const name of readdirSync(DESIGNS).filter((name) => name.endsWith(".vhd"))) {
            await app.paste("textarea", design(name));
            await app.click("[type=submit]");
            assert.match(await app.text(".error[data-field=files]"), /is VHDL.*\n(.*\n)*.*`shiftsim check`/, name);
        }
    });

    test("a pasted design has its mistake at its line, and its failing word to step through, after a reload too", async () => {
        await app.open(ENCODER);
        await app.paste("textarea", design("04-encoder.v"));
        await app.click("[type=submit]");
        await app.reload();
        assert.match(await app.text(".gist"), /The feedback is never cut/);
        assert.match(await app.text(".report mark"), /^ +6 +assign t = m \^ r2;/);
        assert.match(await app.stepper("#fault"), /The first wrong digit is in shift/);
        await app.paste("textarea", design("04-encoder.v").replace("m ^ r2;", "(m ^ r2) & ~sel;"));
        await app.click("[type=submit]");
        assert.equal(await app.text(".verdict h2"), "✓ Proved");
    });

    test("a dropped design may have macros, an included file, any encoding, or a syntax error", async () => {
        const text = design("04-encoder.v").replace("m ^ r2;", "`FEEDBACK; // größer");
        const files = [
            ["a.vh", [...Buffer.from("`define FEEDBACK (m ^ r2) & ~sel\r\n")]],
            ["b.v", [...Buffer.from(`\ufeff\`include "a.vh"\n${text}`, "utf16le")]],
        ];
        const drop = async (files) => {
            await (
                await app.shown(".drop")
            ).evaluate((box, files) => {
                const event = new Event("drop", { bubbles: true });
                event.dataTransfer = { files: files.map(([name, bytes]) => new File([new Uint8Array(bytes)], name)) };
                box.dispatchEvent(event);
            }, files);
            await app.settled();
        };
        await app.open(ENCODER);
        await drop(files);
        assert.equal(await app.text(".verdict h2"), "✓ Proved", await app.text(".error"));
        await drop([["b.v", [...Buffer.from(design("04-encoder.v").replace("m ^ r2;", "m ^ ;"))]]]);
        assert.match(await app.text(".error[data-field=files]"), /syntax error[^]*b\.v:6/);
    });

    test("long work shows its progress, and can be cancelled", async () => {
        app.site.delay = 60_000;
        await app.open(ENCODER);
        await (await app.shown("[type=file]")).uploadFile(join(DESIGNS, "01-encoder.v"));
        await app.page.waitForSelector(app.within(".progress:not([hidden])"));
        await app.page.waitForFunction(
            (stage) => /Fetching Yosys/.test(document.querySelector(stage).textContent),
            {},
            app.within(".stage"),
        );
        await app.click("[data-action=cancel]");
        assert.deepEqual(await app.texts(".progress, .verdict"), []);
        await app.removeFiles();
        await app.upload(join(root, "circuits/encoder.ron"));
        assert.equal(await app.text(".verdict h2"), "✓ Proved");
    });
});
