// Finds the images, frames, scripts and other content that the browser's scripts load by naming an address.
import type { SyntaxNode } from '@lezer/common';
import type { SourceFile } from '../../codebase/source-file.ts';
import { lowestConfidence } from '../../model/confidence.ts';
import { quote } from '../../model/text.ts';
import {
  CONTENT_KINDS,
  EGRESS_KINDS,
  type EgressKind,
  ELEMENTS,
  IMAGE_PROPERTY,
} from '../../platforms/forge/egress.ts';
import { calleeOf, type Expression, literal, literalOf, named } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { isEmpty, isTextual, options } from '../../syntax/tree.ts';
import { expressionAt, occurrencesOf } from '../calls/function-names.ts';
import { References } from '../calls/references.ts';
import { importBehind, onlyValueOf } from '../calls/requests.ts';
import { isSwitchedByEnvironment } from './environment.ts';
import { doubtAt, type HostUse, useOfUrl } from './host-use.ts';
import type { Side } from './sides.ts';

const ANY_URL = '${url}';
/** A file that a bundler copies into the app's own resources. */
const BUNDLED_ASSET = /\.(png|jpe?g|gif|webp|avif|svg|ico|mp[34]|webm|wav)(\?\w+)?$/i;

/** An attribute or a property that is given an address. */
interface Source {
  value: Expression;
  /** The element that it is set on, when the script shows which. */
  element?: string;
}

/** Looks at every `src`, and every prop that is named like the address of an image. */
export async function* contentIn(files: readonly SourceFile[], side: Side): AsyncGenerator<HostUse> {
  const references = new References(side.scripts);
  for (const file of files.filter(({ kind }) => kind === 'script')) {
    const names = [...file.facts.words.keys()].filter((word) => word === 'src' || IMAGE_PROPERTY.test(word));
    const program = names.length > 0 ? await side.scripts.programOf(file) : undefined;
    if (!program) continue;
    for (const node of names.flatMap((name) => sourcesNamed(name, program))) {
      const source = sourceAt(node, program);
      if (!source) continue;
      const name = program.text(node);
      const kind = name === 'src' ? ELEMENTS.get(source.element ?? '') : undefined;
      const urls = await urlsOf(source.value, program, side);
      // In a function, only the first version of UI Kit renders elements, and it does so for the browser.
      const isSure =
        kind !== undefined && urls.length === 1 && side.name === 'browser' && !isSwitchedByEnvironment(node);
      const use: HostUse = {
        ...doubtAt(
          file,
          node.from,
          kind ? EGRESS_KINDS[kind].use : `a value for ${quote(name)}`,
          kindsOf(name, source),
        ),
        confidence: kind
          ? lowestConfidence(side.files.get(file) ?? 'possible', isSure ? 'certain' : 'likely')
          : 'possible',
        canRun: () => references.canRun(node),
      };
      yield* urls.flatMap((url) => useOfUrl(url, use));
    }
  }
}

function kindsOf(name: string, { element = '' }: Source): readonly EgressKind[] {
  const kind = name === 'src' && !/^Avatar/.test(element) ? ELEMENTS.get(element) : 'images';
  return kind ? [kind] : CONTENT_KINDS;
}

/** `occurrencesOf` leaves out the keys of objects, so those are added from the file's object literals. */
function sourcesNamed(name: string, program: Program): SyntaxNode[] {
  const keys = program.literals
    .flatMap((node) => node.getChildren('Property'))
    .flatMap((property) => property.getChild('PropertyDefinition') ?? [])
    .filter((key) => key.nextSibling && program.text(key) === name);
  return [...occurrencesOf(name, program), ...keys];
}

/** Nothing where the name is only read. */
function sourceAt(node: SyntaxNode, program: Program): Source | undefined {
  const target = expressionAt(node);
  const { parent } = target;
  const last = parent?.lastChild;
  if (!parent || !last) return undefined;
  if (parent.name === 'JSXAttribute' && last.from > node.from) {
    const tag = parent.parent?.firstChild?.nextSibling;
    const value =
      last.name === 'JSXAttributeValue'
        ? literal(program.text(last).slice(1, -1), last)
        : program.lower(last.firstChild?.nextSibling);
    return { value, element: tag ? program.text(tag) : undefined };
  }
  if (node.name === 'PropertyDefinition')
    return { value: last.from > node.from ? program.lower(last) : named(program.text(node), node) };
  if (parent.name !== 'AssignmentExpression' || target.name !== 'MemberExpression' || parent.from < target.from)
    return undefined;
  return { value: program.lower(last), element: elementMadeBy(program.lower(target.firstChild), program) };
}

/** `script` for a variable that holds `document.createElement('script')`, and `Image` for `new Image()`. */
function elementMadeBy(variable: Expression, program: Program): string | undefined {
  const value = onlyValueOf(variable, program);
  if (value?.kind !== 'call') return undefined;
  const { name } = calleeOf(value);
  return name === 'createElement' && value.args[0] ? literalOf(value.args[0]) : name;
}

async function urlsOf(value: Expression, program: Program, { scripts }: Side): Promise<string[]> {
  if (BUNDLED_ASSET.test(importBehind(value, program) ?? '')) return [];
  const values = await scripts.evaluate((evaluator) => options(evaluator.evaluate(value)));
  return values?.filter((each) => !isEmpty(each)).map((each) => (isTextual(each) ? each.value : ANY_URL)) ?? [ANY_URL];
}
