// `wasm-bindgen` writes this module from `module.rs`.

export function reply(request: string): string;
export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
