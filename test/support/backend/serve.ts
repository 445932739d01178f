import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

/** Starts `serve` with the given command, and resolves when it says that it is ready. */
export async function startServe([command, ...args], directory, options = {}) {
  const child = spawn(command, [...args, "serve", "--port", "0", "--data", directory, "--json"], {
    stdio: ["ignore", "pipe", "inherit"],
    ...options,
  });
  const closed = once(child, "close");
  const [line] = await Promise.race([
    once(createInterface(child.stdout), "line"),
    closed.then(([status]) => [JSON.stringify({ status })]),
  ]);
  const { url, adminToken, status } = JSON.parse(line);
  if (!url) throw new Error(`serve ended with status ${status}`);
  return {
    url,
    admin: { url, token: adminToken },
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}
