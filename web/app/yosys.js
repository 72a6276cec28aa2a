// Yosys's WebAssembly build, which is fetched when the core first asks for it.

import "./manifest.js";
import { bytesOf, carried } from "./bytes.js";

const BUNDLE = "./yowasp/bundle.js";

/** @type {typeof import("@yowasp/yosys") | undefined} */
let yosys;
let isWanted = false;
let trouble = "it is not loaded";

/**
 * Yosys fetches its own parts, and tells nobody how far it is.
 * @param {(done: number) => void} progress
 */
function watchFetches(progress) {
    const plain = fetch;
    let bytes = 0;
    self.fetch = async (address) => {
        const response = await plain(address);
        if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
        const counter = new TransformStream({
            transform(chunk, output) {
                progress((bytes += chunk.length) / MANIFEST.yosysBytes);
                output.enqueue(chunk);
            },
        });
        // Some servers do not know this type, and a browser compiles no other.
        return new Response(response.body.pipeThrough(counter), { headers: { "Content-Type": "application/wasm" } });
    };
}

/**
 * Whether the last request wanted Yosys and did not have it.
 * @param {(done: number) => void} progress
 */
export async function loadIfWanted(progress) {
    if (!isWanted) return false;
    try {
        progress(0);
        watchFetches(progress);
        const loaded = await import(BUNDLE);
        await loaded.runYosys();
        yosys = loaded;
        isWanted = false;
    } catch (error) {
        trouble = error instanceof Error ? error.message : String(error);
    }
    return true;
}

/** Whether Yosys was wanted and could not be had. A browser does not try a failed import again in the same worker. */
export const isStranded = () => isWanted;

/**
 * What `RunYosys` in `src/web/browser.rs` describes. What Yosys prints goes to the files `output` and `errors`.
 * @param {string} request
 * @returns {string}
 */
export function runYosys(request) {
    if (!yosys) {
        isWanted = true;
        return JSON.stringify({ trouble });
    }
    /** @type {{arguments: string[], files: import("./protocol.js").Files}} */
    const { arguments: args, files } = JSON.parse(request);
    const printed = { output: "", errors: "" };
    /** @type {import("@yowasp/yosys").Tree} */
    let tree = Object.fromEntries(Object.entries(files).map(([name, contents]) => [name, bytesOf(contents)]));
    let succeeded = true;
    try {
        tree = /** @type {import("@yowasp/yosys").Tree} */ (
            yosys.runYosys(args, tree, {
                synchronously: true,
                decodeASCII: false,
                stdout: (bytes) => (printed.output += bytes ? carried(bytes) : ""),
                stderr: (bytes) => (printed.errors += bytes ? carried(bytes) : ""),
            })
        );
    } catch (error) {
        succeeded = false;
        if (error instanceof yosys.Exit) tree = error.files;
    }
    const written = Object.entries(tree).flatMap(([name, file]) =>
        file instanceof Uint8Array ? [[name, carried(file)]] : [],
    );
    return JSON.stringify({ succeeded, files: { ...Object.fromEntries(written), ...printed } });
}
