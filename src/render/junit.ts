// JUnit XML, which CI systems show in their tab of tests. It has every attribute that the schema of Apache Ant requires.
import {
  type AppReport,
  allFindings,
  type Finding,
  fileOf,
  isFolded,
  isProblem,
  labelOf,
  type Report,
} from '../model/report.ts';
import { printable, unicodeEscape } from '../model/text.ts';
import { audited, gate, remarks, sentence, tally } from './phrases.ts';
import { plain } from './plain.ts';

interface TestCase {
  classname: string;
  name: string;
  /** `skipped` is a finding that is neither accepted nor a reason to fail. */
  result: 'passed' | 'skipped' | 'failure';
  type: string;
  message: string;
  details: string;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** One test for the gate, so that there always is one, and one for each finding. A test fails only if the gate does. */
export function renderJunit(report: Report, now: Date): string {
  const summary = [`Scope audit: ${tally(report)}. ${audited(report)}`, ...remarks(report)].join('\n');
  const gateCase: TestCase = {
    classname: 'scope-audit',
    name: 'gate',
    result: report.verdict === 'pass' ? 'passed' : 'failure',
    type: 'gate',
    message: plain(gate(report)),
    details: plain(summary),
  };
  const findings = allFindings(report).filter(({ finding }) => !isFolded(finding));
  const cases = [gateCase, ...findings.map(({ app, finding }) => testCase(finding, app))];
  const suite = attributes({
    name: 'scope-audit',
    tests: cases.length,
    failures: cases.filter(({ result }) => result === 'failure').length,
    errors: 0,
    skipped: cases.filter(({ result }) => result === 'skipped').length,
    time: 0,
    timestamp: now.toISOString().slice(0, 'YYYY-MM-DDTHH:MM:SS'.length),
    hostname: 'localhost',
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuite ${suite}>`,
    '  <properties/>',
    ...cases.map(testCaseElement),
    `  <system-out>${escaped(plain(summary))}</system-out>`,
    '  <system-err/>',
    '</testsuite>\n',
  ].join('\n');
}

/** The name has no line in it, so that a CI system knows the test again when lines move. */
function testCase(finding: Finding, app: AppReport): TestCase {
  const message = plain(sentence(finding));
  const unaccepted = finding.blocking ? 'failure' : 'skipped';
  return {
    classname: printable(app.path),
    name: printable(isProblem(finding) ? `${finding.rule} ${finding.subject}`.trim() : `gains ${labelOf(finding)}`),
    result: finding.accepted ? 'passed' : unaccepted,
    type: finding.severity,
    message,
    details: `${printable(fileOf(finding, app))}:${finding.line}: ${finding.severity}: ${message}`,
  };
}

function testCaseElement({ classname, name, result, type, message, details }: TestCase): string {
  const start = `  <testcase ${attributes({ classname, name, time: 0 })}`;
  if (result === 'passed') return `${start}/>`;
  const about = attributes(result === 'failure' ? { type, message } : { message });
  return `${start}>\n    <${result} ${about}>${escaped(details)}</${result}>\n  </testcase>`;
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}="${escaped(String(value))}"`)
    .join(' ');
}

/** XML has no way to write most control characters, U+FFFE or U+FFFF, so those are spelled as `\uXXXX`. */
function escaped(text: string): string {
  return text
    .split('\n')
    .map(printable)
    .join('\n')
    .replace(/[\ufffe\uffff]/g, unicodeEscape)
    .replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}
