// Serves the built app, drives it in a browser, and runs the command beside it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, extname, join, resolve } from "node:path";
import { after, afterEach, before, beforeEach, describe } from "node:test";
import { fileURLToPath } from "node:url";

import puppeteer from "puppeteer-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const dist = join(root, "web", "dist");
const program = resolve(root, process.env.SHIFTSIM ?? "target/debug/shiftsim");

/** It knows no type for WebAssembly, as some course sites do not. */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const FOLDER = "/course/tools/";

const folders = [];
process.on("exit", () => folders.forEach((folder) => rmSync(folder, { recursive: true })));

export function shiftsim(args, cwd = root) {
    const ran = spawnSync(program, args, { cwd, encoding: "utf8" });
    assert.ifError(ran.error);
    return ran;
}

export function scratch(files = {}) {
    const folder = mkdtempSync(join(tmpdir(), "shiftsim-web-"));
    folders.push(folder);
    Object.entries(files).forEach(([name, contents]) => writeFileSync(join(folder, name), contents));
    return folder;
}

/** With `isDown` set it answers nothing, and `delay` holds Yosys back. */
export async function serve() {
    const site = { asked: [], isDown: false, delay: 0 };
    const server = createServer((request, response) => {
        const name = request.url.replace(FOLDER, "") || "index.html";
        if (site.isDown) return request.socket.destroy();
        site.asked.push(name);
        if (!request.url.startsWith(FOLDER) || !existsSync(join(dist, name))) return response.writeHead(404).end();
        response.writeHead(200, {
            "Content-Type": TYPES[extname(name)] ?? "application/octet-stream",
            "Cache-Control": "no-store",
        });
        setTimeout(
            () => response.end(readFileSync(join(dist, name))),
            name.startsWith("yowasp") ? site.delay : 0,
        ).unref();
    });
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    const close = () => (server.close(), server.closeAllConnections());
    return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}${FOLDER}`, close });
}

export function launch(name) {
    const names = name === "Firefox" ? ["firefox-esr", "firefox"] : ["chromium"];
    const paths = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
    const executablePath = paths.find(existsSync);
    assert.ok(executablePath, `${names[0]} is not on PATH`);
    if (name === "Firefox") return puppeteer.launch({ browser: "firefox", executablePath });
    const args = ["--disable-gpu", "--disable-quic", "--disable-component-update"];
    return puppeteer.launch({ executablePath, args: process.getuid?.() === 0 ? [...args, "--no-sandbox"] : args });
}

/** The app in a tab. Selectors are taken within the view that is shown. */
export class App {
    async start(browser) {
        this.site = await serve();
        this.page = await browser.newPage();
        this.page.setDefaultTimeout(120_000);
        this.faults = [];
        this.page.on("pageerror", (error) => this.faults.push(String(error)));
        this.page.on("dialog", (dialog) => (this.faults.push(`a dialog: ${dialog.message()}`), dialog.dismiss()));
        await this.page.setViewport({ width: 1366, height: 768 });
        return this;
    }

    async end() {
        await this.page.close();
        this.site.close();
        assert.deepEqual(this.faults, []);
    }

    within(selector) {
        return `main > section:not([hidden]) :is(${selector})`;
    }

    /** Until no request has been on its way for two frames. */
    async settled() {
        await this.page.waitForFunction(
            async () => {
                for (let i = 0; i < 3; i++) {
                    if (
                        !document.querySelector("main > section:not([hidden])") ||
                        document.querySelector("[aria-busy=true]")
                    )
                        return false;
                    await new Promise((later) => setTimeout(later, 40));
                }
                return true;
            },
            { polling: 20 },
        );
    }

    async open(address = "") {
        await this.page.goto("about:blank");
        await this.page.goto(this.site.url + address);
        await this.settled();
    }

    async reload() {
        await this.page.reload();
        await this.settled();
    }

    /** The text of each match that can be seen. */
    texts(selector) {
        return this.page.$$eval(this.within(selector), (all) =>
            all.filter((it) => it.checkVisibility()).map((it) => it.textContent),
        );
    }

    async text(selector) {
        return (await this.texts(selector)).join("\n");
    }

    rows(selector) {
        return this.page.$$eval(this.within(`${selector} tr`), (rows) =>
            rows.map((row) => [...row.cells].map((cell) => cell.textContent)),
        );
    }

    value(selector) {
        return this.page.$eval(this.within(selector), (field) => field.value);
    }

    address() {
        return this.page.evaluate(() => location.hash);
    }

    async shown(selector) {
        for (const match of await this.page.$$(this.within(selector))) if (await match.isVisible()) return match;
        assert.fail(`no ${selector} can be seen`);
    }

    async click(selector) {
        await (await this.shown(selector)).click();
        await this.settled();
    }

    async type(selector, text) {
        const field = await this.shown(selector);
        await field.evaluate((field) => (field.focus(), field.select()));
        await (text ? field.type(text) : field.press("Backspace"));
        await this.settled();
    }

    async paste(selector, text) {
        await (
            await this.shown(selector)
        ).evaluate((field, text) => {
            field.value = text;
            field.dispatchEvent(new InputEvent("input", { inputType: "insertFromPaste", bubbles: true }));
        }, text);
        await this.settled();
    }

    async choose(name, value) {
        await this.page.select(this.within(`[name=${name}]`), value);
        await this.settled();
    }

    async upload(...paths) {
        await (await this.shown("[type=file]")).uploadFile(...paths);
        await this.settled();
    }

    async removeFiles() {
        while ((await this.texts(".files li")).length) await this.click(".files li button");
    }

    /** Something about the stepper, once that has loaded. */
    async stepper(selector) {
        const read = (frame, selector) =>
            document.querySelector(frame)?.contentDocument?.querySelector(selector)?.textContent;
        return (await this.page.waitForFunction(read, {}, this.within("iframe"), selector)).jsonValue();
    }

    /** The name and the text of the file that a button offers. */
    async download(what) {
        await this.page.evaluate(() => {
            const create = URL.createObjectURL;
            URL.createObjectURL = (blob) => ((window.offered = { blob }), (URL.createObjectURL = create), create(blob));
            HTMLAnchorElement.prototype.click = function () {
                window.offered.name = this.download;
            };
        });
        await this.click(`[data-action=download][value=${what}]`);
        return this.page.evaluate(async () => [window.offered.name, await window.offered.blob.text()]);
    }
}

/** Runs a suite in each browser. Every test has a site and a tab of its own, so nothing is kept from the last. */
export function inEachBrowser(suite) {
    for (const name of process.env.BROWSERS?.split(",") ?? ["Chromium", "Firefox"]) {
        describe(name, () => {
            const app = new App();
            let browser;
            before(async () => (browser = await launch(name)));
            after(() => browser.close());
            beforeEach(() => app.start(browser));
            afterEach(() => app.end());
            suite(app);
        });
    }
}

/** The words of some output, without its rules, margins, backticks and spacing. */
export function words(text) {
    return text
        .replaceAll("`", "")
        .split(/\s+/)
        .filter((word) => !/^[-|]*$/.test(word));
}

/** The same of what the app shows. */
export async function wordsShown(app, holder) {
    const all = app.within(`${holder} :is(p, th, td, h3, pre):not(figure *)`);
    return words((await app.page.$$eval(all, (parts) => parts.map((part) => part.textContent))).join(" "));
}

/** The arguments of the command that the app says does the same. */
export async function commandShown(app) {
    const line = await app.text(".command code");
    return [...line.matchAll(/'([^']*)'|(\S+)/g)].map(([, quoted, plain]) => quoted ?? plain).slice(1);
}
