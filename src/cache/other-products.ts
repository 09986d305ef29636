// The products of dependencies that did not go through `bringUpToDate`.
import { bodyHash, conditionsOf } from './check.js';
import { DeclaredFiles } from './declared-files.js';
import { keyOf } from './key.js';
import { fingerprintOf, Product, statesOf } from './product.js';
import { parseRecord, recordPath } from './record.js';
import { RecordFile } from './record-file.js';
import type { Declaration, Invoked, Session } from './task.js';

/** Of a recipe with outputs and no inputs. It always runs, so only its outputs can speak for it. */
export async function productOfOutputs(declaration: Declaration, session: Session): Promise<Product> {
  const files = new DeclaredFiles(declaration, session);
  const { clock } = session.writes;
  const outputs = await files.surveyOutputs(undefined);
  const source = { fingerprint: '', key: () => outputs.summary.unreadDigest };
  return new Product(declaration.name, files, session.writes, { source, seen: { outputs, clock } });
}

/** Of a service, which is what its inputs make it. What it writes while it runs is nobody's input. */
export async function productOfService(service: Invoked, text: string, session: Session): Promise<Product> {
  const inputs = await new DeclaredFiles(service, session).surveyInputs(undefined);
  const dependencies = await statesOf(service.dependencies);
  // The hashes go no further than the fingerprint, so they need no salt.
  const run = { ...conditionsOf(service, '', dependencies), body: bodyHash(service, session, '', [text]) };
  const source = {
    fingerprint: fingerprintOf({ inputs }, run),
    key: () => keyOf(service, session, inputs, [text], dependencies),
  };
  return new Product(service.name, new DeclaredFiles({ ...service, outputs: [] }, session), session.writes, { source });
}

/** Of a recipe that may have made anything. Its dependants always run. */
export function unknownProduct(declaration: Declaration, session: Session): Product {
  const files = new DeclaredFiles({ ...declaration, outputs: [] }, session);
  return new Product(declaration.name, files, session.writes, { source: undefined });
}

/** Of a dependency that `--no-deps` passed over: what its last runs left, as it is now. */
export async function productsOnRecord(declaration: Declaration, session: Session): Promise<Product[]> {
  const { name, inputs, outputs } = declaration;
  if (inputs.length === 0) return [await productOfOutputs(declaration, session)];
  const files = new DeclaredFiles(declaration, session);
  const record = parseRecord(RecordFile.read(recordPath(session.justfile, name)));
  if (!record || record.runs.length === 0) {
    const source = outputs.length === 0 ? undefined : { fingerprint: '', key: () => undefined };
    return [new Product(name, files, session.writes, { source })];
  }
  const products: Product[] = [];
  for (const run of record.runs) {
    const source = { fingerprint: fingerprintOf(record, run), key: () => undefined };
    const seen = { clock: session.writes.clock, outputs: await files.resurveyOutputs(run.outputs) };
    products.push(new Product(name, files, session.writes, { source, seen }));
  }
  return products;
}
