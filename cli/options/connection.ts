import { type Command, Option } from "commander";

/** `--url` and `--token`. The environment can supply them, which keeps a token out of the process list. */
export function addConnectionOptions(command: Command, whose: string): Command {
  return command
    .addOption(new Option("--url <url>", "the API's address").env("STEADYBEAT_URL").makeOptionMandatory())
    .addOption(new Option("--token <token>", `${whose} token`).env("STEADYBEAT_TOKEN").makeOptionMandatory());
}
