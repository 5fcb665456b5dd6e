import { stringify } from '../../../render/json.ts';
import type { Command } from '../../command.ts';
import { printAnswer, printNote } from '../../print.ts';
import { catalogueOf, lookUp, withOperations } from './explanation.ts';
import { catalogueMarkdown, catalogueText, explanationMarkdown, explanationText } from './render.ts';

export const explain: Command = {
  usage: '[SCOPE]',
  summary: 'What a scope allows, implies and does not imply; without one, the catalogue',
  example: 'explain pullrequest:write',
  audits: false,
  flags: ['platform'],
  async run(invocation) {
    const { args, declaredPlatform, colors } = invocation;
    if (args[0] === undefined) {
      const scopes = await catalogueOf(declaredPlatform?.platform);
      const wanted = invocation.format === 'json' ? scopes : [];
      const explained = await Promise.all(wanted.map((scope) => withOperations(scope, declaredPlatform?.product)));
      return printAnswer(invocation, {
        text: catalogueText(scopes, colors),
        markdown: catalogueMarkdown(scopes),
        json: stringify({ version: 1, scopes: explained }),
      });
    }
    const entry = await lookUp(args[0], declaredPlatform?.platform, (message) => printNote(invocation, message));
    const scope = await withOperations(entry, declaredPlatform?.product);
    return printAnswer(invocation, {
      text: explanationText(scope, colors),
      markdown: explanationMarkdown(scope),
      json: stringify({ version: 1, ...scope }),
    });
  },
};
