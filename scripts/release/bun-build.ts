// Bun runs this file, with the options of `Bun.build` as JSON. Its command line has no flag for `trim.remove`.
declare const Bun: {
  build(options: unknown): Promise<{ success: boolean; logs: { message: string }[] }>;
};

/** Bun warns of every `new RegExp(variable)`, and of the worker that only Node starts. No option turns that off. */
const EXPECTED_WARNING = /^TS1000(?:58|82): /;

void Bun.build({ ...JSON.parse(process.argv[2]!), throw: false }).then(({ success, logs }) => {
  for (const log of logs) if (!EXPECTED_WARNING.test(log.message)) console.error(log);
  process.exitCode = success ? 0 : 1;
});
