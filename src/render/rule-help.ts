// A rule's help, as docs/rules.md, `explain RULE` and SARIF show it.
import { quote } from '../model/text.ts';
import type { Rule } from '../rules/rule.ts';
import { badge, blocks, fenced } from './markdown/parts.ts';

/** The rule's section on the page of rules, where the address of that page is known. */
export function ruleUrl(id: string, rulesUrl: string | undefined): string | undefined {
  return rulesUrl && `${rulesUrl}#${id}`;
}

/** The rule's name in Markdown, as a link to its section where there can be one. */
export function linkedRule(id: string, rulesUrl: string | undefined): string {
  const url = ruleUrl(id, rulesUrl);
  return url ? `[\`${id}\`](${url})` : `\`${id}\``;
}

/** The help without its heading. Its links are relative to docs/. */
export function helpMarkdown(rule: Rule): string {
  const { when, why, fix } = rule.help;
  return blocks(
    `${badge(rule.severity)} · ${rule.summary}.`,
    when,
    ...exampleFiles(rule).map(({ path, diff }) => fenced([`# ${path}`, ...diff], 'diff')),
    `**Why it matters.** ${why}`,
    `**Fix.** ${fix}`,
    acceptance(rule),
  );
}

/** For help that is shown away from docs/, where a relative link would lead nowhere. */
export function withoutLinks(markdown: string): string {
  return markdown.replace(/\[([^\]\n]+)\]\([\w-]+\.md[^)\n]*\)/g, '$1');
}

export function exampleFiles({ help }: Rule): { path: string; diff: string[] }[] {
  return Object.entries(help.example).map(([path, diff]) => ({ path, diff: diff.split('\n').filter(Boolean) }));
}

/** How the rule differs from the others when it meets a policy or an approval. */
export function acceptance({ id, advice, openEnded, allowable }: Rule): string | undefined {
  if (advice) return 'This is advice: it fails an audit only when the policy names it in `severity` or `deny`.';
  if (!openEnded) return undefined;
  const exception = allowable ? ` A policy may also allow ${quote(id)} as a whole.` : '';
  return `An approval holds for one version of the file, and is written ${quote(`${id}@VERSION`)}.${exception}`;
}
