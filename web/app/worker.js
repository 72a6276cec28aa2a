// Runs the core away from the page, which ends this worker to cancel it.

import { isStranded, loadIfWanted } from "./yosys.js";

/** @param {import("./protocol.js").Message} message */
const tell = (message) => postMessage(message);

addEventListener("message", async ({ data: { name, module, request } }) => {
    try {
        /** @type {import("./protocol.js").Module} */
        const { default: init, reply } = await import(`./${name}.js`);
        await init({ module_or_path: module });
        let answer = reply(request);
        // The core cannot wait for a download, so a request that turns out to need Yosys is made again.
        if (await loadIfWanted((done) => tell({ stage: "Fetching Yosys, which reads Verilog", done }))) {
            tell({ stage: "Working" });
            answer = reply(request);
        }
        tell({ reply: answer, isSpent: isStranded() });
    } catch (error) {
        tell({ crash: String(error) });
    }
});
