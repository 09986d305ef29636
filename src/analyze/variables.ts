import { errorAt, type JrError } from '../diagnostics/error.js';
import { variablesIn } from '../evaluate/references.js';
import type { AssignmentNode, FunctionNode } from '../syntax/ast.js';
import { type Items, type Located, replaces } from './collect.js';
import { Definitions } from './definitions.js';
import { describeCycle, sortedByKey, walkDepthFirst } from './graph.js';
import { checkExpression, type Names } from './names.js';

function distinctAssignments(items: Items, rejected: AssignmentNode[]): Map<string, AssignmentNode> {
  const { problems } = items;
  const mayRepeat =
    items.isSet('allow-duplicate-variables') || problems.gaps.hasLost('setting', 'allow-duplicate-variables');
  const chosen = new Map<string, Located<AssignmentNode>>();
  for (const assignment of items.assignments) {
    const { name } = assignment.node;
    const earlier = chosen.get(name.text);
    if (earlier && !mayRepeat) {
      const help = '`set allow-duplicate-variables` lets a later definition replace an earlier one';
      problems.report(errorAt(name, `variable \`${name.text}\` is defined twice`, help));
      problems.gaps.lose('variable', name.text);
      rejected.push(assignment.node);
      continue;
    }
    if (replaces(assignment, earlier)) chosen.set(name.text, assignment);
    if (!earlier && items.unexports.has(name.text))
      problems.report(errorAt(name, `variable \`${name.text}\` is both defined and unexported`));
  }
  return sortedByKey(new Map(Array.from(chosen, ([name, { node }]) => [name, node])));
}

function repeatedParameter({ name, parameters }: FunctionNode): JrError | undefined {
  const repeated = parameters.find(({ text }, index) => parameters.findIndex((other) => other.text === text) < index);
  return repeated && errorAt(repeated, `function \`${name.text}\` has two parameters named \`${repeated.text}\``);
}

function distinctFunctions({ functions, problems }: Items): Map<string, FunctionNode> {
  const definitions = new Definitions();
  for (const node of functions) {
    const error = definitions.define(node.name, 'function') ?? repeatedParameter(node);
    if (!error) continue;
    problems.report(error);
    problems.gaps.lose('function', node.name.text);
  }
  return sortedByKey(new Map(functions.map((node) => [node.name.text, node])));
}

/** Checks the module's variables and functions, and puts each variable after those that it refers to. */
export function resolveVariables(items: Items): Names {
  const { problems } = items;
  const rejected: AssignmentNode[] = [];
  const names = { assignments: distinctAssignments(items, rejected), functions: distinctFunctions(items) };
  const ordered = new Map<string, AssignmentNode>();
  walkDepthFirst(names.assignments.values(), {
    edges({ value }) {
      checkExpression(value, names, problems);
      return value.kind === 'string' ? [] : variablesIn(value, names.functions);
    },
    target: (reference: { readonly text: string }) => names.assignments.get(reference.text),
    cycle(path, _reference, target) {
      const { name } = target;
      if (problems.gaps.hasLost('variable', name.text)) return;
      const cycle = describeCycle(path, target, (node) => node.name.text);
      problems.report(errorAt(name, `variable \`${name.text}\` depends on itself: \`${cycle}\``));
      problems.gaps.lose('variable', name.text);
    },
    finish(assignment) {
      ordered.set(assignment.name.text, assignment);
    },
  });
  for (const { body, parameters } of names.functions.values()) {
    const locals = parameters.map(({ text }) => text);
    checkExpression(body, names, problems, locals);
  }
  for (const { value } of rejected) checkExpression(value, names, problems);
  return { assignments: ordered, functions: names.functions };
}
