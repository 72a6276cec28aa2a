import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { inEachBrowser, root, scratch, shiftsim, words, wordsShown } from "./harness.js";

const LAB = readFileSync(join(root, "examples/lab/lab.ron"), "utf8");

inEachBrowser((app) => {
    async function openLink(...paths) {
        await app.open("#assignment");
        await app.removeFiles();
        await app.upload(...paths);
        assert.match(await app.text(".made"), /Nothing in a link is secret/, await app.text(".error"));
        const link = new URL(await app.text(".made code")).hash;
        await app.open(link);
        return link;
    }

    test("a teacher's link gives the mark and the feedback of `grade`, and honours withhold_repair", async () => {
        const work = scratch();
        shiftsim(["convert", join(root, "tests/designs/04-encoder.v"), "mine.blif"], work);
        for (const isWithheld of [false, true]) {
            const folder = scratch({ "lab.ron": LAB.replace("points:", `withhold_repair: ${isWithheld}, points:`) });
            await openLink(join(folder, "lab.ron"));
            assert.match(
                await app.text("h1, .brief"),
                /Lab 3\nDesign an encoder for the \(7,4\).*at most 3 flip-flops/,
            );
            await app.upload(join(work, "mine.blif"));
            await app.reload();
            shiftsim(["grade", "lab.ron", work, "--student", "s", "--feedback", "text", "-o", "out"], folder);
            const feedback = words(readFileSync(join(folder, "out/feedback/s.txt"), "utf8")).join(" ");
            assert.ok(feedback.includes((await wordsShown(app, ".report")).join(" ")), feedback);
            assert.match(await app.text(".remark"), /6 of 10 points/);
            assert.equal(/Repair:/.test(await app.text(".report")), !isWithheld);
            assert.equal(/Repair:/.test(await app.stepper("header")), !isWithheld);
        }
    });

    test("a link to individual problems asks whose it is", async () => {
        const folder = scratch({ "class.csv": "id\nann\nbob\n" });
        shiftsim(["exercise", "encoder", "-n", "7", "--class", "class.csv", "--seed", "7", "-o", "."], folder);
        await openLink(join(folder, "assignment.ron"));
        await app.type("[name=student]", "eve");
        assert.match(await app.text(".error[data-field=student]"), /lists no student `eve`/);
        await app.type("[name=student]", "Bob");
        await app.click("[data-action=entry][value=paste]");
        for (const [whose, heading] of [
            ["ann", /Wrong|Undecided/],
            ["bob", /Right/],
        ]) {
            await app.paste(".sheet textarea", readFileSync(join(folder, `solutions/${whose}.md`), "utf8"));
            await app.click("[data-action=mark]");
            assert.match(await app.text(".verdict h2"), heading);
        }
    });

    test("a link carries the test vectors that its assignment names", async () => {
        const folder = scratch({
            "lab.ron": 'Assignment(format: 1, points: 4, task: Vectors(tests: ["tests/encoder.csv"]))',
        });
        copyFileSync(join(root, "examples/vectors/encoder.csv"), join(folder, "encoder.csv"));
        await app.open("#assignment");
        await app.upload(join(folder, "lab.ron"));
        assert.match(await app.text(".error[data-field=assignment]"), /there is no file tests\/encoder.csv/);
        await openLink(join(folder, "lab.ron"), join(folder, "encoder.csv"));
        await app.upload(join(root, "circuits/encoder.ron"));
        const isRight = shiftsim(["test", join(root, "circuits/encoder.ron"), "encoder.csv"], folder).status === 0;
        assert.match(await app.text(".remark"), isRight ? /4 of 4/ : /0 of 4/);
    });

    test("a link that is cut short says so", async () => {
        const link = await openLink(join(root, "examples/lab/lab.ron"));
        await app.open(link.slice(0, -9));
        assert.match(await app.text(".error"), /damaged or cut short/);
    });

    test("text from a link or a file stays text", async () => {
        const markup = "<img src=x onerror=alert(1)>";
        const name = "<i onclick=alert(1)>.bench";
        const folder = scratch({
            "lab.ron": LAB.replace("Lab 3", markup),
            [name]: "INPUT(<b>d)\nOUTPUT(</script><u>)\n</script><u> = DFF(<b>d)\n",
        });
        const injected = () => app.page.$$eval("main :is(img, i, u, script)", (all) => all.length);
        await openLink(join(folder, "lab.ron"));
        assert.equal(await app.text("h1"), markup);
        await app.upload(join(folder, name));
        assert.ok((await app.text(".report")).includes(name));
        assert.equal(await injected(), 0);
        for (const field of ["circuit", "g", "word", "flags", "shift", "practice"]) {
            await app.open(`#explore?circuit=encoder&g=1011&word=1&${field}=${encodeURIComponent(markup)}`);
            assert.equal(await injected(), 0, field);
        }
    });
});
