// The table of flags, from which both the parser and the help are made.
import { parseArgs } from 'node:util';
import type { DetectedPlatform } from '../descriptors/descriptor.ts';
import { AuditError, messageOf } from '../model/errors.ts';
import { THRESHOLDS } from '../model/severity.ts';
import { nearest } from '../model/text.ts';

export const PLATFORM_CHOICES: Record<string, DetectedPlatform> = {
  'bitbucket-connect': { platform: 'bitbucket-connect', product: 'bitbucket' },
  connect: { platform: 'connect' },
  jira: { platform: 'connect', product: 'jira' },
  confluence: { platform: 'connect', product: 'confluence' },
  forge: { platform: 'forge' },
  oauth: { platform: 'oauth' },
};

export const FLAGS = {
  staged: { type: 'boolean', help: 'Audit what is staged (default BASE: HEAD)' },
  direct: { type: 'boolean', help: 'Compare with BASE itself, not with the merge base' },
  format: { type: 'string', value: 'FORMAT', help: '(default: text)' },
  'fail-on': {
    type: 'string',
    value: 'LEVEL',
    help: `The lowest severity that fails: ${THRESHOLDS.join(', ')} (default: never, or for a change the policy's)`,
  },
  config: { type: 'string', value: 'FILE', help: "A local policy file, in place of the repository's" },
  'shared-policy': {
    type: 'string',
    value: 'FILE',
    help: "The organization's policy: a local file, or owner/repo/path@ref on GitHub",
  },
  platform: { type: 'string', value: 'NAME', help: Object.keys(PLATFORM_CHOICES).join(', ') },
  'no-usage': {
    type: 'boolean',
    help: 'Skip the usage check, which tells whether the code needs the scopes and hosts',
  },
  fix: {
    type: 'boolean',
    help: 'Write the smallest list of scopes and the missing hosts into the descriptor, and print the difference',
  },
  unsafe: { type: 'boolean', help: 'Let --fix remove scopes from a Connect descriptor too' },
  help: { type: 'boolean', short: 'h', help: 'Show this help' },
  version: { type: 'boolean', short: 'v', help: 'Show the version' },
} as const;

export type Flag = keyof typeof FLAGS;

export function parse(args: string[]): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    const [cause = ''] = messageOf(error).split(/\.\s/);
    const meant = nearest(/^Unknown option '--(.*)'/.exec(cause)?.[1] ?? '', Object.keys(FLAGS), 2);
    throw new AuditError(
      `${cause}.${meant ? ` Did you mean \`--${meant}\`?` : ''} See \`scope-audit COMMAND --help\`.`,
    );
  }
}
