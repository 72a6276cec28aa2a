// An assignment's files, packed into the address.

import { bytesOf, carried } from "./bytes.js";
import { MOST_BYTES } from "./files.js";

/** @import { Files } from "./protocol.js" */

/** @param {Files} files */
export async function pack(files) {
    const packed = new Blob([JSON.stringify(files)]).stream().pipeThrough(new CompressionStream("deflate"));
    const text = btoa(carried(new Uint8Array(await new Response(packed).arrayBuffer())));
    return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * Null if the text is damaged, or holds more than a link may.
 * @param {string} text
 * @returns {Promise<Files | null>}
 */
export async function unpack(text) {
    try {
        const packed = new Blob([bytesOf(atob(text.replaceAll("-", "+").replaceAll("_", "/")))]);
        const reader = packed.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
        const pieces = [];
        for (let piece, bytes = 0; (piece = (await reader.read()).value); pieces.push(piece)) {
            bytes += piece.length;
            // JSON takes two bytes for some characters.
            if (bytes > 2 * MOST_BYTES) return null;
        }
        const files = JSON.parse(await new Blob(pieces).text());
        return Object.values(files).every((contents) => typeof contents === "string") ? { ...files } : null;
    } catch {
        return null;
    }
}
