// Chooses renderings of a template that between them show every branch, without trying every combination.
import type { Span } from '../../model/problem.ts';
import { quote } from '../../model/text.ts';
import { and, type Condition, fact, not } from '../conditions.ts';
import { MAX_DEPTH, MAX_RENDERED, tooDeep, Unreadable } from '../limits.ts';
import type { LineAt } from '../lines.ts';
import type { Tag } from './tags.ts';

/** A stretch of the file's own text with the condition on which it is printed, or a tag that prints something. */
export type Piece = (Span & { when: Condition }) | Tag;

interface Conditional {
  opener: Tag;
  branches: Part[][];
  /** The branches of the enclosing conditionals that lead here. */
  route: Route;
}
type Part = Piece | Conditional;
type Route = [Conditional, number][];

export function* renderings(source: string, tags: Tag[], lineAt: LineAt): Generator<Piece[]> {
  const { parts, conditionals } = nest(source, tags, lineAt);
  const branchCount = conditionals.reduce((sum, { branches }) => sum + branches.length, 0);
  if (2 * branchCount * source.length > MAX_RENDERED) {
    throw new Unreadable('The template has too many branches for its size. Audit the rendered file with `compare`.');
  }
  const routes = conditionals.flatMap((conditional) =>
    conditional.branches.map((_, index): Route => [...conditional.route, [conditional, index]]),
  );
  // Each branch is rendered twice: with all other conditions true, and with all of them false.
  for (const route of routes.length > 0 ? routes : [[]]) {
    yield render(parts, route, 0);
    if (route.length > 0) yield render(parts, route, -1);
  }
}

function render(parts: Part[], route: Route, otherwise: 0 | -1): Piece[] {
  const taken = new Map(route);
  // Conditionals with the same condition go the same way, as when one opens a bracket and another closes it.
  const alike = new Map(route.map(([conditional, index]) => [conditional.opener.body, index]));
  const expand = (part: Part): Piece[] => {
    if (!('branches' in part)) return [part];
    const index = taken.get(part) ?? alike.get(part.opener.body) ?? otherwise;
    return (part.branches.at(Math.min(index, part.branches.length - 1)) ?? []).flatMap(expand);
  };
  return parts.flatMap(expand);
}

function nest(source: string, tags: Tag[], lineAt: LineAt): { parts: Part[]; conditionals: Conditional[] } {
  const parts: Part[] = [];
  const conditionals: Conditional[] = [];
  /** `when` is the condition of the branch that is being read, and `otherwise` that of those after it. */
  const open: (Conditional & { exhaustive: boolean; when: Condition; otherwise: Condition })[] = [];
  const testOf = tests(tags);
  const current = (): Part[] => open.at(-1)?.branches.at(-1) ?? parts;
  let at = 0;
  for (const tag of tags) {
    current().push({ from: at, to: tag.from, when: open.at(-1)?.when ?? true });
    at = tag.to;
    const inner = open.at(-1);
    if (tag.role === 'output') current().push(tag);
    else if (tag.role === 'if' || tag.role === 'block') {
      if (open.length >= MAX_DEPTH) throw tooDeep(lineAt(tag.from));
      const route: Route = inner ? [...inner.route, [inner, inner.branches.length - 1]] : [];
      const [outer, test] = [inner?.when ?? true, tag.role === 'block' || testOf(tag)];
      const [when, otherwise] = [and(outer, test), and(outer, not(test))];
      const conditional = { opener: tag, branches: [[]], route, exhaustive: tag.role === 'block', when, otherwise };
      current().push(conditional);
      conditionals.push(conditional);
      open.push(conditional);
    } else if (tag.role !== 'statement' && tag.role !== 'comment') {
      if (!inner) throw unbalanced(tag, 'closes nothing', lineAt);
      if (tag.role === 'else') inner.exhaustive = true;
      const test = tag.role !== 'else-if' || testOf(tag);
      [inner.when, inner.otherwise] = [and(inner.otherwise, test), and(inner.otherwise, not(test))];
      // Even a branch that prints nothing has a piece, which carries its condition.
      if (tag.role !== 'end' || !inner.exhaustive)
        inner.branches.push([{ from: tag.from, to: tag.from, when: inner.when }]);
      if (tag.role === 'end') open.pop();
    }
  }
  const [unclosed] = open;
  if (unclosed) throw unbalanced(unclosed.opener, 'is never closed', lineAt);
  parts.push({ from: at, to: source.length, when: true });
  return { parts, conditionals };
}

/** Tags with the same text test the same thing, as long as the statements that name one of its words stay the same. */
function tests(tags: Tag[]): (tag: Tag) => Condition {
  const known = new Map<string, Condition>();
  const wordsOf = ({ body }: Tag): string[] => body.match(/\w+/g)?.slice(1) ?? [];
  return (tag) => {
    const feeds = (other: Tag): boolean =>
      other.role === 'statement' && wordsOf(other).some((word) => wordsOf(tag).includes(word));
    const test =
      known.get(tag.body) ??
      fact(() => [tag, ...tags.filter(feeds)].map(({ body }) => body.replaceAll(' ', '')).join('\n'));
    known.set(tag.body, test);
    return test;
  };
}

function unbalanced(tag: Tag, fault: string, lineAt: LineAt): Unreadable {
  return new Unreadable(`The template tag ${quote(tag.source)} ${fault}. Balance the tags.`, lineAt(tag.from));
}
