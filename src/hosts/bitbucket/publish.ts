import { AuditError } from '../../model/errors.ts';
import { chunks } from '../../model/lists.ts';
import type { BitbucketWriter } from './client.ts';
import type { Insights } from './insights.ts';
import type { PipelineStep } from './step.ts';

const ANNOTATIONS_PER_REQUEST = 100;

/** Replaces this pull request's report on its commit. Another pull request from the same commit keeps its own. */
export async function publish(
  write: BitbucketWriter,
  step: PipelineStep,
  { report, annotations }: Insights,
): Promise<void> {
  if (!step.repository)
    throw new AuditError(
      'BITBUCKET_WORKSPACE and BITBUCKET_REPO_SLUG are not set. Pipelines sets both; if the command runs in a container of its own, pass them in.',
    );
  const id = `scope-audit-${step.pullRequest}`;
  const parts = ['repositories', ...step.repository.split('/'), 'commit', step.commit, 'reports', id];
  const path = `/${parts.map(encodeURIComponent).join('/')}`;
  // An update would keep the old annotations, so the report is deleted first.
  await write('DELETE', path);
  await write('PUT', path, { type: 'report', report_type: 'SECURITY', reporter: 'scope-audit', ...report });
  const named = annotations.map((annotation, index) => ({
    type: 'report_annotation',
    external_id: `${id}-${index + 1}`,
    ...annotation,
  }));
  for (const batch of chunks(named, ANNOTATIONS_PER_REQUEST)) await write('POST', `${path}/annotations`, batch);
}
