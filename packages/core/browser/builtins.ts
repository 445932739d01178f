/** What the readers use of `node:buffer` and `node:events`. */

export interface Emitter {
  on(event: string, listener: (value: unknown) => void): void;
}

export function once(emitter: Emitter, event: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    emitter.on(event, resolve);
    emitter.on("error", reject);
  });
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
