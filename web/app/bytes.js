// Bytes as the string that carries them through JSON, with a character for each.

/** @param {Uint8Array} bytes */
export function carried(bytes) {
    // A call takes only so many arguments.
    const PIECE = 8192;
    let text = "";
    for (let i = 0; i < bytes.length; i += PIECE) text += String.fromCharCode(...bytes.subarray(i, i + PIECE));
    return text;
}

/** @param {string} text */
export function bytesOf(text) {
    return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
}

/**
 * What a file would hold if this text were saved in it.
 * @param {string} text
 */
export function saved(text) {
    return carried(new TextEncoder().encode(text));
}
