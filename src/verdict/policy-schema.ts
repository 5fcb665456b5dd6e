// The keys of the policy file. `policy.schema.json` is generated from this.
import * as v from 'valibot';
import { SEVERITIES, THRESHOLDS } from '../model/severity.ts';
import { PLATFORMS } from '../platforms/index.ts';

const about = <S extends v.GenericSchema>(
  schema: S,
  description: string,
): v.SchemaWithPipe<readonly [S, v.DescriptionAction<v.InferOutput<S>, string>]> =>
  v.pipe(schema, v.description(description));

const Name = v.pipe(v.string(), v.nonEmpty('It must not be empty.'));
const Grant = about(Name, 'The name of a grant, or the id of a rule. `*` stands for any text.');
const Glob = about(Name, 'A path from the root of the repository, or a glob.');
const Approver = v.pipe(
  v.string(),
  v.regex(/^@?[\w-]+(\[bot\]|\/[\w.-]+)?$/, 'Write a login, or a team as `org/team`.'),
);
const Day = v.pipe(v.string(), v.isoDate('Write a date as YYYY-MM-DD.'));

export const DescriptorSchema = v.strictObject({ path: Glob, platform: v.picklist(PLATFORMS.map(({ id }) => id)) });

export const AllowanceSchema = v.strictObject({
  grant: Grant,
  path: v.optional(Glob),
  reason: v.optional(about(v.string(), 'Shown beside the accepted power.')),
  until: v.optional(about(Day, 'The last day on which it counts, in UTC.')),
});

export const PolicySchema = v.strictObject({
  'fail-on': v.optional(about(v.picklist(THRESHOLDS), 'The lowest severity that fails the gate.')),
  'comment-on': v.optional(
    about(v.picklist(THRESHOLDS), 'The lowest severity that brings a comment. A failing gate always does.'),
  ),
  approvers: v.optional(about(v.array(Approver), 'Who may approve. By default, anyone with write access.')),
  ignore: v.optional(about(v.array(Glob), 'Files that are not audited.')),
  descriptors: v.optional(
    about(v.array(DescriptorSchema), 'Descriptors that are not detected, or whose platform is not.'),
  ),
  allow: v.optional(about(v.array(AllowanceSchema), 'Power that needs no approval.')),
  deny: v.optional(about(v.array(Grant), 'Power that fails whatever fail-on, allow or an approval says.')),
  severity: v.optional(about(v.record(v.string(), v.picklist(SEVERITIES)), 'Your own ratings, by grant or rule.')),
});

export type PolicyFile = v.InferOutput<typeof PolicySchema>;
