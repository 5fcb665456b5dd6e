import { auditApps, type Findings } from '../../audit/apps.ts';
import { verdictOn } from '../../audit/change.ts';
import { hiddenDenied, mayHideDenied } from '../../audit/shared-deny.ts';
import { DescriptorReader } from '../../descriptors/reader.ts';
import { findApps } from '../../descriptors/search.ts';
import { unique } from '../../model/lists.ts';
import type { AppReport, Report } from '../../model/report.ts';
import { enumerateSome } from '../../model/text.ts';
import { platformOf } from '../../platforms/index.ts';
import { changesBetweenFiles } from '../../sources/files.ts';
import type { Command, Invocation } from '../command.ts';
import { inProject, isFolder, noAppIn } from '../folder.ts';
import { auditFiles } from '../named-files.ts';
import { printReport } from '../print.ts';
import { inRepository } from '../selection.ts';

const MAX_BLOCKERS = 10;

export const show: Command = {
  positionals: '[PATH]',
  summary: 'Everything that one descriptor may do, or every app in a folder (default: this one)',
  example: 'show apps/',
  hasGate: true,
  async run(invocation) {
    const [path = '.'] = invocation.args;
    const report = isFolder(path, invocation)
      ? await appsIn(path, invocation)
      : await auditFiles(await changesBetweenFiles(undefined, path), invocation);
    return printReport({ ...report, apps: report.apps.map(asListed) }, invocation);
  },
};

/** What an app holds is what it would gain if it were new. */
function appsIn(folder: string, invocation: Invocation): Promise<Report> {
  return inProject(folder, invocation, async ({ changes, snapshot, policy, reader, isNamed }) => {
    const findingsWith = async (each: DescriptorReader): Promise<Findings> => {
      const { apps, oauthClients } = await findApps(snapshot, each, isNamed);
      const files = unique([...apps, ...oauthClients].map(({ path }) => path)).map((after) => ({ after }));
      return auditApps({ ...changes, files }, each);
    };
    const findings = await findingsWith(reader);
    if (policy.shared && mayHideDenied(policy)) {
      const unhidden = await findingsWith(new DescriptorReader(inRepository(invocation)(policy.shared.selection)));
      findings.apps.push(...hiddenDenied(unhidden.apps, findings.apps, policy.shared));
    }
    if (findings.apps.length === 0) throw noAppIn(folder);
    return verdictOn(findings, changes, { policy, failOn: invocation.failOn, now: Date.now() });
  });
}

function asListed(app: AppReport): AppReport {
  const notes = [...app.notes, ...badgeNotes(app)];
  return { ...app, notes, isListed: true, supportEnds: platformOf(app.platform).supportEnds };
}

function badgeNotes({ badgeBlockers }: AppReport): string[] {
  if (!badgeBlockers) return [];
  return badgeBlockers.length > 0
    ? [`The Runs on Atlassian badge is ruled out by ${enumerateSome(badgeBlockers, MAX_BLOCKERS)}.`]
    : ['Nothing in the manifest rules out the Runs on Atlassian badge. Run `forge eligibility` to be sure.'];
}
