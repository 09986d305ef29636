// The parts of a recipe in their public shape.
import { textOf } from '../diagnostics/source.js';
import { fragmentSpans } from '../lint/tokens.js';
import { type DependencyNode, type Line, type ParameterNode, pathText } from '../syntax/ast.js';
import { endOf, expressionNode, expressionNodes, optionalNode } from './expressions.js';
import type { Places } from './places.js';
import type * as Public from './public.js';

export function parameterNode(parameter: ParameterNode, places: Places): Public.ParameterNode {
  const { name, kind, exported } = parameter;
  const value = optionalNode(parameter.default, places);
  const start = places.backOver(places.backOver(name.start, '$'), '+', '*');
  const range = places.range(start, value?.range.end.offset ?? name.end);
  return { kind, range, name: name.text, nameRange: places.of(name), exported, default: value };
}

export function dependencyNode(
  { path, args, starred }: DependencyNode,
  after: boolean,
  places: Places,
): Public.DependencyNode {
  const [pathStart, pathEnd] = [path[0]!.start, path.at(-1)!.end];
  const values = expressionNodes(args, places);
  const bracket = places.backOver(pathStart, '(');
  const range =
    bracket === pathStart
      ? places.range(pathStart, pathEnd)
      : places.range(places.backOver(bracket, '*'), places.endOfNext(')', endOf(values, pathEnd)));
  const pathRange = places.range(pathStart, pathEnd);
  return {
    kind: 'dependency',
    range,
    path: pathText(path),
    pathRange,
    arguments: values,
    starred: starred ?? null,
    after,
  };
}

export function lineNode(line: Line, places: Places): Public.LineNode {
  const parts = fragmentSpans(line, places.tokens).map((span, index): Public.LineNode['parts'][number] => {
    const fragment = line.fragments[index]!;
    return typeof fragment === 'string'
      ? { kind: 'text', range: places.of(span), text: textOf(span) }
      : { kind: 'interpolation', range: places.of(span), value: expressionNode(fragment, places) };
  });
  return { kind: 'line', range: places.range(line.start, endOf(parts, line.start)), parts };
}
