// What `explain RULE` prints.
import type { Colors } from 'picocolors/types.js';
import { stringify } from '../../../render/json.ts';
import { plain } from '../../../render/plain.ts';
import { acceptance, exampleFiles, helpMarkdown, withoutLinks } from '../../../render/rule-help.ts';
import { paragraphs, severityColumn } from '../../../render/text.ts';
import type { Rule } from '../../../rules/rule.ts';

/** The prose is made plain here, so that the code of the example keeps its backticks. */
export function ruleText(rule: Rule, colors: Colors): string {
  const { when, why, fix } = rule.help;
  const prose = (text: string | undefined): string[] => (text ? [plain(withoutLinks(text))] : []);
  const painted = (line: string): string =>
    line.startsWith('+') ? colors.green(line) : line.startsWith('-') ? colors.red(line) : line;
  return paragraphs([
    [`${colors.bold(rule.id)} · rule · ${severityColumn(rule.severity, colors)}`.trimEnd(), ...prose(when)],
    ...exampleFiles(rule).map(({ path, diff }) => [`  ${path}`, ...diff.map((line) => `  ${painted(line)}`)]),
    prose(`Why it matters: ${why}`),
    prose(`Fix: ${fix}`),
    prose(acceptance(rule)),
  ]);
}

export function ruleMarkdown(rule: Rule): string {
  return `### \`${rule.id}\`\n\n${withoutLinks(helpMarkdown(rule))}\n`;
}

export function ruleJson(rule: Rule): string {
  const { id, severity, summary, help } = rule;
  return stringify({
    version: 1,
    rule: id,
    severity,
    summary,
    advice: rule.advice ?? false,
    when: withoutLinks(help.when),
    example: exampleFiles(rule),
    why: withoutLinks(help.why),
    fix: withoutLinks(help.fix),
  });
}
