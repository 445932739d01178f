/** Where the client keeps its queue. Once `set` has resolved, the text must outlive a restart. Keys are safe as file names. */
export interface Store {
  get(key: string): Promise<string | undefined>;
  set(key: string, text: string): Promise<void>;
  delete(key: string): Promise<void>;
  keys(): Promise<string[]>;
}

/** Loses everything when the program ends. For tests. */
export function memoryStore(): Store {
  const texts = new Map<string, string>();
  return {
    get: async (key) => texts.get(key),
    set: async (key, text) => void texts.set(key, text),
    delete: async (key) => void texts.delete(key),
    keys: async () => [...texts.keys()],
  };
}

/** For Node 20.16 or later. It has no import, which a bundler for browsers would stumble on. */
export function directoryStore(directory: string): Store {
  const files = process.getBuiltinModule("node:fs/promises");
  const pathOf = (key: string): string => `${directory}/${key}`;
  const ifMissing = (error: { code?: string }): undefined => {
    if (error.code !== "ENOENT") throw error;
    return undefined;
  };
  return {
    get: (key) => files.readFile(pathOf(key), "utf8").catch(ifMissing),
    async set(key, text) {
      const draft = pathOf(`.${crypto.randomUUID()}`);
      await files.mkdir(directory, { recursive: true, mode: 0o700 });
      await files.writeFile(draft, text, { mode: 0o600, flush: true });
      await files.rename(draft, pathOf(key));
    },
    delete: (key) => files.rm(pathOf(key), { force: true }),
    keys: async () => (await files.readdir(directory).catch(ifMissing)) ?? [],
  };
}

/** The parts of IndexedDB that are used here, so that the package's types need no DOM library. */
interface Pending<T> {
  result: T;
  error: unknown;
  onsuccess(): void;
  onerror(): void;
  onupgradeneeded(): void;
}

interface Table {
  get(key: string): Pending<string | undefined>;
  put(text: string, key: string): Pending<unknown>;
  delete(key: string): Pending<undefined>;
  getAllKeys(): Pending<string[]>;
}

interface Database {
  createObjectStore(name: string): void;
  close(): void;
  transaction(
    name: string,
    mode: string,
    options: { durability: "strict" },
  ): { objectStore(name: string): Table; error: unknown; oncomplete(): void; onabort(): void };
}

/** For a browser, in IndexedDB, which a page shares with its service worker. */
export function browserStore(name = "steadybeat"): Store {
  // A connection for each use, since a phone may close one that is kept while the page is in the background.
  async function transact<T>(mode: "readonly" | "readwrite", work: (table: Table) => Pending<T>): Promise<T> {
    const opening: Pending<Database> = Reflect.get(globalThis as object, "indexedDB").open(name);
    opening.onupgradeneeded = () => opening.result.createObjectStore("texts");
    const database = await new Promise<Database>((resolve, reject) => {
      opening.onsuccess = () => resolve(opening.result);
      opening.onerror = () => reject(opening.error);
    });
    return new Promise<T>((resolve, reject) => {
      const transaction = database.transaction("texts", mode, { durability: "strict" });
      const request = work(transaction.objectStore("texts"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    }).finally(() => database.close());
  }
  return {
    get: (key) => transact("readonly", (table) => table.get(key)),
    set: async (key, text) => void (await transact("readwrite", (table) => table.put(text, key))),
    delete: (key) => transact("readwrite", (table) => table.delete(key)),
    keys: () => transact("readonly", (table) => table.getAllKeys()),
  };
}
