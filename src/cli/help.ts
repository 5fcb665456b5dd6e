// The text of `--help`.
import { paragraphs } from '../render/text.ts';
import { type Command, flagsOf, formatsOf } from './command.ts';
import { FLAGS, type Flag } from './flags.ts';

const EXIT_CODES =
  'Exits with 0 when the gate passes, 1 when it fails (as --fail-on or the policy decides), and 2 on an error.';

export function overview(commands: ReadonlyMap<string, Command>): string {
  return paragraphs([
    ['scope-audit: what new power does a change give an Atlassian app?'],
    ['Usage: scope-audit COMMAND [FLAGS]'],
    [...commands].map(([name, command]) => row(synopsis(name, command), command.summary)),
    [row('COMMAND --help', "A command's flags, and an example"), flagRow('version')],
    [EXIT_CODES],
  ]);
}

export function helpOn(name: string, command: Command): string {
  const formats = `${formatsOf(command).join(', ')} `;
  return paragraphs([
    [`Usage: scope-audit ${synopsis(name, command)} [FLAGS]`],
    [`${command.summary}.`],
    ['Example:', `  scope-audit ${command.example}`],
    ['Flags:', ...flagsOf(command).map((flag) => flagRow(flag, flag === 'format' ? formats : ''))],
    command.hasGate ? [EXIT_CODES] : [],
  ]);
}

export function synopsis(name: string, { positionals }: Command): string {
  return `${name} ${positionals}`.trimEnd();
}

function flagRow(name: Flag, choices = ''): string {
  const { short, value, help }: { short?: string; value?: string; help: string } = FLAGS[name];
  return row(`${short ? `-${short}, ` : ''}--${name} ${value ?? ''}`, choices + help);
}

function row(term: string, meaning: string): string {
  return `  ${term.padEnd(21)} ${meaning}`;
}
