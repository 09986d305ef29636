// Reads what jr 0.1 and 0.2 stored. The rest of the cache asks here only after a miss, and gets a record or some keys.
import { isBareWorkspace } from '../../workspace/top.js';
import { type Facts, fingerprintOf, inputChange, storeKeyOf } from '../recipe/fingerprint.js';
import { RecordFile } from '../record/file.js';
import { parseRecord, recordPath, type RunRecord } from '../record/record.js';
import { type CurrentState, withRecord } from '../skip/current-state.js';
import { type Check, compareWithRun, runToCompare, stalenessOf } from '../skip/staleness.js';
import { parseFormat1, upgrade } from './format-1.js';
import { allFormerFacts, type FormerName } from './former-names.js';

/** Also reads format 2, which is format 3 without the keys that say who wrote each output. */
export function parseRecordOfAnyAge(file: RecordFile | undefined): RunRecord | undefined {
  return parseRecord(file) ?? parseRecord(file, 2);
}

export class LegacyAdapter {
  /** `names` are the names under which 0.2.0 may have known the recipe. */
  constructor(private readonly names: readonly FormerName[]) {}

  /** Checks a recipe that seems out of date against an older record. Returns `miss` if there is no such record. */
  async withOlderRecord(miss: Check): Promise<Check> {
    const state = miss.state.record ? undefined : await this.withOlderFile(miss.state);
    const check = state ? { state, staleness: await stalenessOf(state) } : miss;
    return (await this.underFormerName(check)) ?? check;
  }

  /** The keys under which 0.2.0 may have stored the same result. */
  async keysFor(facts: Facts): Promise<string[]> {
    const { top } = facts.call.identity;
    // Older versions gave the packages of such a workspace one key, so the archive may be another package's.
    if (top !== facts.context.root && isBareWorkspace(top)) return [];
    return (await allFormerFacts(facts, this.names)).flatMap((former) => storeKeyOf(former) ?? []);
  }

  /** Finds a record that is in an older format, or that lies beside the root justfile. */
  private async withOlderFile(state: CurrentState): Promise<CurrentState | undefined> {
    const file =
      state.recordFile ?? this.names.map(({ identity }) => RecordFile.read(recordPath(identity))).find(Boolean);
    if (!file) return undefined;
    const format1 = parseFormat1(file.fields());
    const record = format1 ? await upgrade(format1, file.path, state, this.names) : parseRecordOfAnyAge(file);
    return record && withRecord(state, file, record);
  }

  /** Returns a check only if the recipe is up to date once it is hashed under a former name. */
  private async underFormerName({ state, staleness }: Check): Promise<Check | undefined> {
    const { context, record, recordFile, inputs, salt } = state;
    const run = runToCompare(state);
    if (staleness.reason === undefined || context.noCache || !record || !run) return undefined;
    // A name is part of the hashes of the dependencies and the body, and of nothing else.
    const mayBeRenamed = staleness.outputs ? staleness.body !== undefined : !inputChange(record.inputs, inputs);
    for (const former of mayBeRenamed ? await allFormerFacts(state, this.names) : []) {
      const formerly = await compareWithRun(state, former, run, staleness.body);
      if (formerly.reason !== undefined) continue;
      const renamed = { ...run, fingerprint: fingerprintOf({ ...state, body: formerly.body }, salt) };
      return { state: withRecord(state, recordFile!, record), staleness: { ...formerly, run: renamed } };
    }
    return undefined;
  }
}
