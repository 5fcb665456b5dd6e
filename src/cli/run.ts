// Parses the command line, runs the command, and returns the exit code.
import colors from 'picocolors';
import manifest from '../../package.json' with { type: 'json' };
import { AuditError } from '../model/errors.ts';
import { THRESHOLDS } from '../model/severity.ts';
import { nearest, oneOf, quote } from '../model/text.ts';
import { describeFailure } from '../render/failure.ts';
import { type Command, flagsOf, formatsOf, type Terminal } from './command.ts';
import { compare } from './commands/compare.ts';
import { diff } from './commands/diff.ts';
import { explain } from './commands/explain/index.ts';
import { history } from './commands/history/index.ts';
import { migrate } from './commands/migrate/index.ts';
import { pipeline } from './commands/pipeline.ts';
import { pr } from './commands/pr.ts';
import { show } from './commands/show.ts';
import { usage } from './commands/usage/index.ts';
import { type Flag, PLATFORM_CHOICES, parse } from './flags.ts';
import { helpOn, overview, synopsis } from './help.ts';
import { printNote } from './print.ts';

export const COMMANDS = new Map<string, Command>(
  Object.entries({ diff, compare, pr, pipeline, show, usage, explain, history, migrate }),
);

/** Giving one of these to a command that lacks it is an error. Ignoring it would hide that it had no effect. */
const NEVER_IGNORED: Flag[] = ['fail-on', 'shared-policy', 'staged', 'direct', 'fix'];

export async function run(argv: string[], terminal: Terminal): Promise<number> {
  try {
    return await dispatch(argv, terminal);
  } catch (error) {
    printNote(terminal, describeFailure(error));
    return 2;
  }
}

async function dispatch(argv: string[], terminal: Terminal): Promise<number> {
  const { env, stdout, stderr } = terminal;
  const { values, positionals } = parse(argv);
  const [name, ...args] = positionals;
  if (values.version) {
    stdout.write(`${manifest.version}\n`);
    return 0;
  }
  if (values.help || name === 'help') {
    const topic = name === 'help' ? args[0] : name;
    stdout.write(topic === undefined ? overview(COMMANDS) : helpOn(topic, commandCalled(topic)));
    return 0;
  }
  if (name === undefined) {
    stderr.write(overview(COMMANDS));
    return 2;
  }
  const command = commandCalled(name);
  const words = command.positionals.split(' ').filter(Boolean);
  if (args.length > words.length || args.length < words.filter((word) => !word.startsWith('[')).length)
    throw new AuditError(`Wrong number of arguments. Usage: scope-audit ${synopsis(name, command)}`);
  const stray = NEVER_IGNORED.find((flag) => values[flag] !== undefined && !flagsOf(command).includes(flag));
  if (stray)
    throw new AuditError(
      `${quote(name)} has no ${stray === 'fail-on' ? 'gate that could fail' : 'such flag'}. Leave out \`--${stray}\`.`,
    );
  return command.run({
    ...terminal,
    args,
    format: oneOf('`--format`', values.format, formatsOf(command)) ?? 'text',
    failOn: oneOf('`--fail-on`', values['fail-on'], THRESHOLDS),
    config: values.config,
    sharedPolicy: values['shared-policy'],
    declaredPlatform: PLATFORM_CHOICES[oneOf('`--platform`', values.platform, Object.keys(PLATFORM_CHOICES)) ?? ''],
    usage: !values['no-usage'],
    isStaged: values.staged,
    isDirect: values.direct,
    isFixing: values.fix,
    isUnsafe: values.unsafe,
    colors: colors.createColors(stdout.isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb'),
  });
}

function commandCalled(name: string): Command {
  const command = COMMANDS.get(name);
  if (command) return command;
  throw new AuditError(
    `Unknown command ${quote(name)}. The nearest is ${quote(nearest(name, [...COMMANDS.keys()]) ?? '')}; see \`--help\`.`,
  );
}
