import { reportOn } from '../../../analysis/report.ts';
import { verdictOn } from '../../../audit/change.ts';
import type { Descriptor } from '../../../descriptors/descriptor.ts';
import { AuditError } from '../../../model/errors.ts';
import type { UsageOfHosts } from '../../../model/hosts.ts';
import { type Finding, findingsOf, isProblem } from '../../../model/report.ts';
import { reaches, type Threshold } from '../../../model/severity.ts';
import { count } from '../../../model/text.ts';
import { renderSarif } from '../../../render/sarif.ts';
import { paragraphs } from '../../../render/text.ts';
import { ruleOf } from '../../../rules/index.ts';
import type { Command, Invocation } from '../../command.ts';
import { inProject, noAppIn, type Project } from '../../folder.ts';
import { printAnswer, printNote } from '../../print.ts';
import type { FixOutcome } from './fix.ts';
import { usageJson } from './json.ts';
import { type ListedApp, smallestList, summaryOf } from './listed-app.ts';
import { usageMarkdown } from './markdown.ts';
import { appParagraphs } from './text.ts';

/** The rules that say that an app's scopes could not all be read. */
const OBSTACLES = ['unreadable', 'dynamic-scopes', 'unknown-platform', 'unknown-scope', 'mistyped-scope'];

export const usage: Command = {
  positionals: '[FOLDER]',
  summary: 'Which scopes and hosts the code needs or lacks, and the smallest list of scopes (default: this folder)',
  example: 'usage --fail-on medium',
  hasGate: true,
  formats: ['text', 'markdown', 'json', 'sarif'],
  flags: ['config', 'platform', 'fix', 'unsafe'],
  async run(invocation) {
    if (invocation.isUnsafe && !invocation.isFixing)
      throw new AuditError('`--unsafe` only changes what `--fix` does. Add `--fix`.');
    const [folder = '.'] = invocation.args;
    const withApps = <T>(use: (apps: ListedApp[], project: Project) => Promise<T>): Promise<T> =>
      inProject(
        folder,
        invocation,
        async (project) => {
          const apps = await listApps(project);
          if (apps.length === 0) throw noAppIn(folder);
          return use(apps, project);
        },
        { needsSource: true },
      );
    // The project is read again after a fix, so that the report and the gate are about what is left.
    const fixes = invocation.isFixing
      ? await withApps((apps, project) => fixAll(apps, project, invocation))
      : undefined;
    const code = await withApps((apps, project) => print(apps, project, invocation, fixes));
    return fixes?.some(({ failure }) => failure) ? 2 : code;
  },
};

async function listApps({ snapshot, reader, isNamed }: Project): Promise<ListedApp[]> {
  const [{ UsageAnalysis }, { appOf }, { adviceOn }, { adviceOnHosts }] = await Promise.all([
    import('../../../usage/app-usage.ts'),
    import('../../../usage/scopes/app.ts'),
    import('../../../usage/scopes/advice.ts'),
    import('../../../usage/hosts/advice.ts'),
  ]);
  const analysis = new UsageAnalysis(snapshot, reader);
  const descriptors = (await analysis.descriptors()).filter(({ path }) => isNamed(path));
  const readable = (await Promise.all(descriptors.map((each) => appOf(each)))).flatMap((app) => app ?? []);
  const usages = await analysis.usageOf(readable);
  const hostsByDescriptor = new Map<Descriptor, UsageOfHosts>();
  for (const app of readable) hostsByDescriptor.set(app.descriptor, await analysis.hostsOf(app));
  const listed = descriptors.map(async (after): Promise<ListedApp> => {
    const report = await reportOn({ after }, { selection: reader.selection, files: [] });
    const own = usages.find(({ descriptor }) => descriptor === after);
    const obstacles = report.problems.filter(({ rule }) => OBSTACLES.includes(rule));
    const egress = hostsByDescriptor.get(after) ?? { hosts: [], missingHosts: [] };
    const advice = own ? [...(await adviceOn(own, analysis)), ...(await adviceOnHosts(egress, after, analysis))] : [];
    const problems = [...obstacles, ...advice];
    const app = { ...report, isListed: true as const, gained: [], problems };
    return { app, usage: own, egress, obstacles: obstacles.map(({ message }) => message) };
  });
  return (await Promise.all(listed)).filter((each) => each.usage || each.obstacles.length > 0);
}

async function fixAll(apps: ListedApp[], { root }: Project, invocation: Invocation): Promise<FixOutcome[]> {
  const { fixApp } = await import('./fix.ts');
  const { isUnsafe = false, colors, format, stdout, stderr } = invocation;
  const outcomes: FixOutcome[] = [];
  for (const app of apps) {
    const outcome = await fixApp(app, { root, isUnsafe, colors });
    // Standard output holds nothing but the report in the formats that programs read.
    if (outcome.diff.length > 0) (format === 'text' ? stdout : stderr).write(`${outcome.diff.join('\n')}\n\n`);
    for (const note of [outcome.remark, outcome.failure]) if (note) printNote(invocation, note);
    outcomes.push(outcome);
  }
  return outcomes;
}

async function print(
  apps: ListedApp[],
  project: Project,
  invocation: Invocation,
  fixes?: FixOutcome[],
): Promise<number> {
  const { colors, failOn = 'never' } = invocation;
  const findings = { apps: apps.map(({ app }) => app), notes: [] };
  const report = await verdictOn(findings, project.changes, { policy: project.policy, failOn, now: Date.now() });
  const failing = report.apps.flatMap(findingsOf).filter((finding) => fails(finding, failOn)).length;
  const summary = [
    colors.bold(summaryOf(apps)),
    fixes ? whatWasFixed(fixes) : nextStep(apps),
    ...(failing > 0 ? [colors.red(`The gate fails on ${count(failing, 'finding')}.`)] : []),
  ];
  printAnswer(invocation, {
    text: paragraphs([...(fixes ? [] : apps.flatMap((app) => appParagraphs(app, colors))), summary]),
    markdown: usageMarkdown(apps),
    json: usageJson(apps),
    sarif: renderSarif(report),
  });
  return failing > 0 ? 1 : 0;
}

/** Missing and unused scopes and missing hosts are this command's subject, so they count even when the policy does not name them. */
function fails(finding: Finding, failOn: Threshold): boolean {
  const isSubject = isProblem(finding) && ruleOf(finding.rule).failsUsage === true;
  return finding.blocking ?? (isSubject && !finding.accepted && reaches(finding.severity, failOn));
}

function nextStep(apps: ListedApp[]): string {
  const fixes = [
    ...(apps.some(smallestList) ? ['writes the smallest list'] : []),
    ...(apps.some(({ egress }) => egress.missingHosts.length > 0) ? ['adds the missing hosts'] : []),
  ];
  const hasSpare = apps.some(({ egress }) => egress.hosts.some(({ need, narrower }) => need === 'unused' || narrower));
  const steps = [
    ...(fixes.length > 0 ? [`\`scope-audit usage --fix\` ${fixes.join(' and ')}.`] : []),
    ...(hasSpare ? ['Before you remove or narrow an address, check that no request is redirected there.'] : []),
  ];
  return steps.join(' ') || 'No change is advised.';
}

function whatWasFixed(fixes: FixOutcome[]): string {
  const { length } = fixes.filter(({ diff }) => diff.length > 0);
  return length > 0 ? `Changed ${count(length, 'descriptor')}.` : 'Nothing was changed.';
}
