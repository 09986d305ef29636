// The compiler's tree in its public shape. The one may change, and the other may not.
import { type Attribute, type Item, pathText } from '../syntax/ast.js';
import type { ParsedFile } from '../syntax/recover.js';
import { expressionNode, expressionNodes, optionalNode, stringNode } from './expressions.js';
import { Places } from './places.js';
import type * as Public from './public.js';
import { dependencyNode, lineNode, parameterNode } from './recipe-node.js';

function attributeNode({ name, span, args, keys }: Attribute, places: Places): Public.AttributeNode {
  const values = expressionNodes(args, places);
  const keywords = Array.from(keys.values(), (key) => {
    const value = optionalNode(key.value, places);
    return { name: key.name.text, range: places.range(key.name.start, value?.range.end.offset ?? key.name.end), value };
  });
  const last = (keywords.at(-1) ?? values.at(-1))?.range.end.offset ?? span.end;
  const end = places.isNext('(', span.end) ? places.endOfNext(')', last) : last;
  return { kind: 'attribute', range: places.range(span.start, end), name, arguments: values, keywords };
}

function itemNode(item: Item, places: Places): Public.Item {
  const range = places.of(item.span);
  if (item.kind === 'comment') return { kind: 'comment', range, text: places.textOf(range) };
  const attributes = item.attributes
    .toSorted((a, b) => a.span.start - b.span.start)
    .map((each) => attributeNode(each, places));
  if (item.kind === 'import')
    return { kind: 'import', range, attributes, optional: item.optional, path: stringNode(item.path, places) };

  const named = { range, attributes, name: item.name.text, nameRange: places.of(item.name) };
  switch (item.kind) {
    case 'recipe':
      return {
        kind: 'recipe',
        ...named,
        doc: item.docComment || null,
        quiet: item.quiet,
        parameters: item.parameters.map((parameter) => parameterNode(parameter, places)),
        dependencies: item.dependencies.map((each, index) => dependencyNode(each, index >= item.priorCount, places)),
        lines: item.body.map((line) => lineNode(line, places)),
      };
    case 'assignment': {
      const { modifier } = item;
      const value = expressionNode(item.value, places);
      return { kind: 'assignment', ...named, exported: modifier === 'export', eager: modifier === 'eager', value };
    }
    case 'alias': {
      const { target } = item;
      return {
        kind: 'alias',
        ...named,
        target: pathText(target),
        targetRange: places.range(target[0]!.start, target.at(-1)!.end),
      };
    }
    case 'function': {
      const parameters = item.parameters.map((name) =>
        parameterNode({ name, kind: 'singular', exported: false, default: undefined }, places),
      );
      return { kind: 'function', ...named, parameters, value: expressionNode(item.body, places) };
    }
    case 'setting':
      return {
        kind: 'setting',
        ...named,
        value: typeof item.value === 'boolean' ? item.value : expressionNode(item.value, places),
      };
    case 'module': {
      const path = item.path ? stringNode(item.path, places) : null;
      return { kind: 'module', ...named, doc: item.docComment || null, optional: item.optional, path };
    }
    case 'unexport':
      return { kind: 'unexport', ...named };
  }
}

export function treeOf({ ast, tokens }: ParsedFile): Public.Tree {
  const places = new Places(ast.source.text, tokens);
  const invalid = ast.broken.map(({ span }): Public.Item => ({ kind: 'invalid', range: places.of(span) }));
  const items = [...ast.items.map((item) => itemNode(item, places)), ...invalid];
  items.sort((a, b) => a.range.start.offset - b.range.start.offset);
  return { kind: 'justfile', range: places.range(0, places.text.length), items };
}
