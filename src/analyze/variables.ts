import { errorAt } from '../diagnostics/error.js';
import { variablesIn } from '../evaluate/references.js';
import type { AssignmentNode, FunctionNode } from '../syntax/ast.js';
import { type Items, type Located, replaces } from './collect.js';
import { Definitions } from './definitions.js';
import { describeCycle, sortedByKey, walkDepthFirst } from './graph.js';
import { checkExpression, type Names } from './names.js';

function distinctAssignments(items: Items): Map<string, AssignmentNode> {
  const chosen = new Map<string, Located<AssignmentNode>>();
  for (const assignment of items.assignments) {
    const { name } = assignment.node;
    const earlier = chosen.get(name.text);
    if (earlier && !items.isSet('allow-duplicate-variables')) {
      throw errorAt(
        name,
        `variable \`${name.text}\` is defined twice`,
        '`set allow-duplicate-variables` lets a later definition replace an earlier one',
      );
    }
    if (replaces(assignment, earlier)) chosen.set(name.text, assignment);
    if (items.unexports.has(name.text)) throw errorAt(name, `variable \`${name.text}\` is both defined and unexported`);
  }
  return sortedByKey(new Map(Array.from(chosen, ([name, { node }]) => [name, node])));
}

function distinctFunctions(items: Items): Map<string, FunctionNode> {
  const definitions = new Definitions();
  for (const { name, parameters } of items.functions) {
    definitions.define(name, 'function');
    const repeated = parameters.find(({ text }, index) => parameters.findIndex((other) => other.text === text) < index);
    if (repeated) throw errorAt(repeated, `function \`${name.text}\` has two parameters named \`${repeated.text}\``);
  }
  return sortedByKey(new Map(items.functions.map((node) => [node.name.text, node])));
}

/** Checks the module's variables and functions, and puts each variable after those that it refers to. */
export function resolveVariables(items: Items): Names {
  const names = { assignments: distinctAssignments(items), functions: distinctFunctions(items) };
  const ordered = new Map<string, AssignmentNode>();
  walkDepthFirst(names.assignments.values(), {
    edges({ value }) {
      checkExpression(value, names);
      return value.kind === 'string' ? [] : variablesIn(value, names.functions);
    },
    target: (reference: { readonly text: string }) => names.assignments.get(reference.text),
    cycle: (path, _reference, target) =>
      errorAt(
        target.name,
        `variable \`${target.name.text}\` depends on itself: \`${describeCycle(path, target, (node) => node.name.text)}\``,
      ),
    finish: (assignment) => void ordered.set(assignment.name.text, assignment),
  });
  for (const { body, parameters } of names.functions.values())
    checkExpression(
      body,
      names,
      parameters.map(({ text }) => text),
    );
  return { assignments: ordered, functions: names.functions };
}
