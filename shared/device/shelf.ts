import type { Store } from "./stores.ts";

/** One patient's values in a store. A full or broken store stops no reading: what it will not take stays in memory. */
export class Shelf {
  private readonly store: Store;
  private readonly prefix: string;
  /** Undefined stands for a value that could not be deleted. */
  private readonly unstored = new Map<string, string | undefined>();

  constructor(store: Store, patientId: string) {
    this.store = store;
    this.prefix = `${patientId}.`;
  }

  isStored(key: string): boolean {
    return !this.unstored.has(key);
  }

  async get<T>(key: string): Promise<T | undefined> {
    try {
      const text = this.isStored(key) ? await this.store.get(this.prefix + key) : this.unstored.get(key);
      return text ? JSON.parse(text) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Undefined deletes it. */
  async setOrThrow(key: string, value: unknown): Promise<void> {
    const [stored, text] = [this.prefix + key, JSON.stringify(value)];
    await (text ? this.store.set(stored, text) : this.store.delete(stored));
    this.unstored.delete(key);
  }

  async set(key: string, value: unknown): Promise<void> {
    await this.setOrThrow(key, value).catch(() => this.unstored.set(key, JSON.stringify(value)));
  }

  /** The values whose keys begin with a word, in the order of their keys. */
  async list<T>(word: string): Promise<T[]> {
    const stored = (await this.store.keys().catch(() => [])).filter((key) => key.startsWith(this.prefix));
    const keys = new Set([...stored.map((key) => key.slice(this.prefix.length)), ...this.unstored.keys()]);
    const wanted = [...keys].filter((key) => key.startsWith(word)).sort();
    const values: T[] = [];
    for (const key of wanted) {
      const value = await this.get<T>(key);
      if (value) values.push(value);
    }
    return values;
  }
}
