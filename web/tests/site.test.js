import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import axe from "axe-core";

import { inEachBrowser, root } from "./harness.js";

inEachBrowser((app) => {
    test("it works offline after the first visit, and with Verilog once that has been read", async () => {
        const design = join(root, "tests/designs/01-encoder.v");
        await app.open();
        await app.page.waitForFunction(() => navigator.serviceWorker.controller);
        app.site.isDown = true;
        await app.open("#explore?circuit=encoder&g=1+X+X^3&word=1101");
        assert.match(await app.text("[data-part=table]"), /gives codeword 0001101/);
        await app.open("#check");
        await app.upload(design);
        assert.match(await app.text(".error"), /Yosys did not run in this browser[^]*online/);
        // Firefox also logs the import that has just failed.
        app.faults = app.faults.filter((fault) => !fault.includes("Failed to load"));
        app.site.isDown = false;
        await app.click("[type=submit]");
        assert.equal(await app.text(".verdict h2"), "✓ Identified");
        app.site.isDown = true;
        await app.reload();
        assert.equal(await app.text(".verdict h2"), "✓ Identified");
    });

    test("each view keeps its state while another is shown", async () => {
        await app.open();
        await app.type("[name=word]", "0110");
        await app.page.click("nav a[data-view=check]");
        await app.reload();
        await app.page.click("nav a[data-view=explore]");
        await app.settled();
        assert.equal(await app.value("[name=word]"), "0110");
    });

    test("each view fits a phone and a projector, light and dark, and breaks no rule of accessibility", async () => {
        const views = {
            "#explore?circuit=meggitt&code=hamming-15-11&word=000000000000101": () => {},
            "#explore?circuit=encoder&g=1+": () => {},
            "#practise": () => app.type(".blank input", "1111").then(() => app.click("[data-action=mark]")),
            "#check?role=encoder&g=1+X^2+X^3": () => app.upload(join(root, "circuits/encoder.ron")),
            "#assignment": () => app.upload(join(root, "examples/lab/lab.ron")),
        };
        for (const [address, use] of Object.entries(views)) {
            await app.open(address);
            await use();
            await app.page.evaluate(axe.source);
            for (const [width, height] of [
                [360, 740],
                [1920, 1080],
            ]) {
                await app.page.setViewport({ width, height });
                await app.page.$eval("[data-action=theme]", (button) => button.click());
                assert.ok(
                    await app.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
                    `${address} ${width}`,
                );
                const { violations } = await app.page.evaluate(() =>
                    window.axe.run({ exclude: ["iframe", "svg"] }, { resultTypes: ["violations"] }),
                );
                assert.deepEqual(
                    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
                    [],
                    `${address} ${width}`,
                );
            }
        }
    });
});
