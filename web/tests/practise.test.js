import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { commandShown, inEachBrowser, root, scratch, shiftsim, words, wordsShown } from "./harness.js";

const LECTURE = "#practise?circuit=encoder&g=1+X+X^3&word=1011";

inEachBrowser((app) => {
    test("the lecture's table is typed, marked, and kept through a reload", async () => {
        await app.open(LECTURE);
        // Each row is m while it is read, the register, and v.
        await app.type(".blank input", "11101 11011 01000 11001 0100 0010 0001".replaceAll(" ", ""));
        await app.click("[data-action=mark]");
        assert.equal(await app.text(".verdict h2"), "✓ Right");
        await app.type(".blank tr:nth-child(8) td:nth-child(4) input", "1");
        assert.match(await app.text(".outdated"), /before your last change/);
        await app.click("[data-action=mark]");
        await app.reload();
        assert.match(await app.text(".gist"), /first wrong row is shift 7 .*b is 100 and should be 000/);
        assert.deepEqual((await app.texts(".blank .mark")).slice(6), ["✓ right", "✗ wrong"]);
    });

    test("a pasted table gets the command's marks", async () => {
        await app.open(LECTURE);
        await app.click("[data-action=mark]");
        assert.match(await app.text(".error[data-field=files]"), /no shift table with anything filled in/);
        await app.click("[data-action=entry][value=paste]");
        const table = join(root, "examples/tables/answer.csv");
        await app.paste("textarea", readFileSync(table, "utf8"));
        await app.click("[data-action=mark]");
        const own = shiftsim(["compare", "encoder", "1011", "-g", "1+X+X^3", "--table", table]);
        assert.deepEqual(await wordsShown(app, ".report"), words(own.stdout));
    });

    test("every circuit has random problems, whose solutions are right", async () => {
        await app.open(LECTURE);
        await app.click("[data-action=deal][value=code]");
        assert.notEqual(await app.value("[name=word]"), "1011");
        for (const { kind } of JSON.parse(shiftsim(["list", "--format", "json"]).stdout).kinds) {
            await app.choose("circuit", kind);
            await app.click("[data-action=deal][value=code]");
            assert.equal(await app.text(".error"), "", kind);
            const [word, way, code, flags] = await Promise.all(
                ["word", "way", "code", "flags"].map((name) => app.value(`[name=${name}]`)),
            );
            const solution = shiftsim(["run", kind, word, way, code, ...words(flags), "--format", "csv"]).stdout;
            await app.click("[data-action=entry][value=paste]");
            await app.paste("textarea", solution);
            await app.click("[data-action=mark]");
            assert.equal(
                await app.text(".verdict h2"),
                "✓ Right",
                `${await app.address()} ${await app.text(".error")}`,
            );
            assert.equal(shiftsim(await commandShown(app), scratch({ "table.csv": solution })).status, 0);
        }
    });
});
