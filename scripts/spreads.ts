// Node 20 is about ten times slower at `{ ...a, b }` than at `{ ...null, ...a, b }`, which means the same. V8 clones an
// object that is spread first, and then gives every such clone a shape of its own, which also slows the code that reads it.
import ts from 'typescript';

/** Puts `...null` before each spread that opens an object literal and is followed by more. */
export function withoutLeadingSpreads(code: string): string {
  const file = ts.createSourceFile('part.js', code, ts.ScriptTarget.Latest, false, ts.ScriptKind.JS);
  const starts: number[] = [];
  const visit = (node: ts.Node): void => {
    const [first, second] = ts.isObjectLiteralExpression(node) ? node.properties : [];
    if (first && second && ts.isSpreadAssignment(first)) starts.push(first.getStart(file));
    ts.forEachChild(node, visit);
  };
  visit(file);
  return [0, ...starts].map((start, index) => code.slice(start, starts[index])).join('...null,');
}
