import { stringify } from '../../../render/json.ts';
import { isRule, ruleOf } from '../../../rules/index.ts';
import type { Command } from '../../command.ts';
import { printAnswer, printNote } from '../../print.ts';
import { catalogueMarkdown, catalogueText, explanationMarkdown, explanationText } from './render-scopes.ts';
import { ruleJson, ruleMarkdown, ruleText } from './rule.ts';
import { catalogueOf, findScope, withOperations } from './scopes.ts';

export const explain: Command = {
  positionals: '[SCOPE|RULE]',
  summary: 'What a scope allows and implies, or what a rule means; by itself, every scope',
  example: 'explain pullrequest:write',
  hasGate: false,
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
    if (isRule(args[0])) {
      const rule = ruleOf(args[0]);
      return printAnswer(invocation, {
        verbatim: ruleText(rule, colors),
        markdown: ruleMarkdown(rule),
        json: ruleJson(rule),
      });
    }
    const entry = await findScope(args[0], declaredPlatform?.platform, (message) => printNote(invocation, message));
    const scope = await withOperations(entry, declaredPlatform?.product);
    return printAnswer(invocation, {
      text: explanationText(scope, colors),
      markdown: explanationMarkdown(scope),
      json: stringify({ version: 1, ...scope }),
    });
  },
};
