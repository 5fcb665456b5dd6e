import { reportOn } from '../../../analysis/report.ts';
import { verdictOn } from '../../../audit/change.ts';
import { type AppReport, findingsOf } from '../../../model/report.ts';
import { reaches } from '../../../model/severity.ts';
import { renderSarif } from '../../../render/sarif.ts';
import type { Command, Invocation } from '../../command.ts';
import { inProject, noAppIn, type Project } from '../../folder.ts';
import { printAnswer } from '../../print.ts';
import { type ListedApp, usageJson, usageMarkdown, usageText } from './render.ts';

export const usage: Command = {
  usage: '[FOLDER]',
  summary: 'Which scopes the code needs, which it lacks, and the smallest list (default: this folder)',
  example: 'usage --fail-on medium',
  audits: true,
  run(invocation) {
    const [folder = '.'] = invocation.args;
    return inProject(folder, invocation, async (project) => {
      const apps = await surveyed(project);
      if (apps.length === 0) throw noAppIn(folder);
      return print(apps, project, invocation);
    });
  },
};

async function surveyed({ snapshot, reader, isNamed }: Project): Promise<ListedApp[]> {
  const [{ Survey }, { appOf }, { allProblems }] = await Promise.all([
    import('../../../usage/app-usage.ts'),
    import('../../../usage/scopes/app.ts'),
    import('../../../usage/scopes/advice.ts'),
  ]);
  const survey = new Survey(snapshot, reader);
  const descriptors = (await survey.descriptors()).filter(({ path }) => isNamed(path));
  const usages = await survey.usageOf(
    (await Promise.all(descriptors.map((each) => appOf(each)))).flatMap((app) => app ?? []),
  );
  const found = descriptors.map(async (after): Promise<ListedApp> => {
    const whole = await reportOn({ after }, { selection: reader.selection, files: [] });
    const own = usages.find(({ descriptor }) => descriptor === after);
    // Scopes that cannot be read are the first thing to know about their use.
    const hidden = whole.problems.filter(({ rule }) =>
      ['unreadable', 'dynamic-scopes', 'unknown-platform', 'unknown-scope', 'mistyped-scope'].includes(rule),
    );
    const app: AppReport = {
      ...whole,
      isListed: true,
      gained: [],
      problems: [...hidden, ...(own ? await allProblems(own, survey) : [])],
    };
    return { app, usage: own };
  });
  return (await Promise.all(found)).filter(({ app, usage: own }) => own || app.problems.length > 0);
}

async function print(apps: ListedApp[], { changes, policy }: Project, invocation: Invocation): Promise<number> {
  // Here the advice is the subject, so it counts whatever the policy's own gate is.
  const failOn = invocation.failOn ?? 'never';
  const report = await verdictOn({ apps: apps.map(({ app }) => app), notes: [] }, changes, {
    policy,
    failOn,
    now: Date.now(),
  });
  const failing = report.apps
    .flatMap(findingsOf)
    .filter(({ accepted, severity, denied }) => denied || (!accepted && reaches(severity, failOn)));
  printAnswer(invocation, {
    text: usageText(apps, failing.length, invocation.colors),
    markdown: usageMarkdown(apps),
    json: usageJson(apps),
    sarif: renderSarif(report),
  });
  return failing.length > 0 ? 1 : 0;
}
