declare module "dynalite" {
  import type { Server } from "node:http";
  export default function dynalite(options: { path: string; createTableMs: number }): Server;
}

declare module "dynalite/db/index.js" {
  type Callback<Value> = (error: Error | null, value: Value) => void;
  interface Store {
    db: { close(): Promise<void> };
    tableDb: {
      get(name: string, done: Callback<{ GlobalSecondaryIndexes: unknown[] }>): void;
      del(name: string, done: Callback<void>): void;
    };
  }
  const store: { create(options: { path: string }): Store };
  export default store;
}
