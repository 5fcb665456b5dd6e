// Decides which of a file's lists are requests to Atlassian, and which scopes each asks for.
import { factsOf } from '../../../codebase/facts.ts';
import { groupBy, uniqueBy } from '../../../model/lists.ts';
import {
  isAtlassianScope,
  isCompanionScope,
  isOlderBitbucketScope,
  withoutReadSuffix,
} from '../../../platforms/oauth/names.ts';
import { Unreadable } from '../../../syntax/limits.ts';
import { languageOf } from '../../../syntax/read.ts';
import type { Text } from '../../../syntax/tree.ts';
import type { OAuthList } from '../../descriptor.ts';
import type { DetectionInput } from '../in-file.ts';
import { AUTHORIZE_URL, isSettingsFile, NAMES_CLIENT, SIGN_IN } from './signs.ts';
import type { Reference } from './values.ts';
import { namesRequirement } from './vocabulary.ts';
import { type Candidate, writtenLists } from './written.ts';

/** More lists than this under one label are a table of what each operation needs. A client has one for each product. */
const MAX_ALIKE = 4;
/** A list without a label that is longer than this is a catalogue. Atlassian advises a client to ask for fewer. */
const MAX_UNLABELLED = 50;
/** Among Bitbucket's older names, those that are not everyday words of other services. */
const TYPICAL_OF_BITBUCKET = /^pullrequest$|:/;

/** `isDeclared` says that the policy or `--platform` names the file as a client, so less evidence is enough. */
export async function oauthListsIn(input: DetectionInput, isDeclared: boolean): Promise<OAuthList[]> {
  const { path } = input.file;
  const facts = factsOf(path, input.source);
  const file: FileSigns = {
    isDeclared,
    hasAuthorizeUrl: AUTHORIZE_URL.test(facts.code),
    hasSignIn: SIGN_IN.test(`${path}\n${facts.code}`),
    mentionsBitbucket: /bitbucket/i.test(`${path}\n${facts.code}`),
    path,
  };
  const { candidates, references } = writtenLists(facts, isSettingsFile(path));
  const written = requestsAmong(candidates, file);
  const showsClient = isDeclared || file.hasAuthorizeUrl || written.length > 0 || NAMES_CLIENT.test(facts.code);
  const isWorthEvaluating = references.length > 0 && showsClient;
  const evaluated = isWorthEvaluating && languageOf(path) ? await evaluate(input, references) : [];
  return [...written, ...requestsAmong(evaluated, file)];
}

interface FileSigns {
  path: string;
  isDeclared: boolean;
  hasAuthorizeUrl: boolean;
  hasSignIn: boolean;
  mentionsBitbucket: boolean;
}

async function evaluate(
  { file, source, parseCache, imports }: DetectionInput,
  references: Reference[],
): Promise<Candidate[]> {
  const content = await parseCache.parse(file.path, file.blob, source, 'code');
  if (content instanceof Unreadable || !('program' in content)) return [];
  imports.add({ path: file.path, id: file.blob, text: source, ...content });
  return (await import('./evaluated.ts')).evaluatedLists(content.program, references, imports);
}

function requestsAmong(candidates: Candidate[], file: FileSigns): OAuthList[] {
  const hasOwnNames = candidates.some(({ words }) => words.some(({ value }) => isAtlassianScope(value)));
  const lists = candidates
    .map(withoutReadSuffixes)
    .map((candidate) => ({
      ...candidate,
      words: uniqueBy(scopesOf(candidate, file, hasOwnNames), ({ value }) => value),
    }))
    .filter(({ words }) => words.length > 0);
  const alike = groupBy(lists, ({ label }) => label?.text);
  const isRequest = ({ label, words }: Candidate): boolean => {
    // Only a client asks for a refresh token.
    const asksToStaySignedIn = words.some(({ value }) => value === 'offline_access');
    if (!label)
      return words.length <= MAX_UNLABELLED && (asksToStaySignedIn || (file.hasAuthorizeUrl && words.length > 1));
    return asksToStaySignedIn || file.hasAuthorizeUrl || (alike.get(label.text)?.length ?? 0) <= MAX_ALIKE;
  };
  return lists
    .filter((list) => file.isDeclared || isRequest(list))
    .map(({ path, label, words }) => ({
      name: path,
      scopes: words,
      isRequirement: label !== undefined && namesRequirement(label.text),
    }));
}

/** Other services have names such as `project:read` too, so the suffix is dropped only in a list that is Bitbucket's. */
function withoutReadSuffixes(candidate: Candidate): Candidate {
  const { path, words } = candidate;
  if (!/bitbucket/i.test(path) && !words.some(({ value }) => value.startsWith('pullrequest'))) return candidate;
  return { ...candidate, words: words.map((word) => ({ ...word, value: withoutReadSuffix(word.value) })) };
}

/** The words of a list that are Atlassian's scopes. There are none when the list is for another service. */
function scopesOf(candidate: Candidate, file: FileSigns, isBesideOwnNames: boolean): Text[] {
  const { words, unpublished = [] } = candidate;
  const hasOwnName = words.some(({ value }) => isAtlassianScope(value));
  // `offline_access` is often added in a statement of its own.
  const isAddition =
    isBesideOwnNames &&
    candidate.label !== undefined &&
    /jira|confluence|atlassian/i.test(`${file.path} ${candidate.path}`);
  const isForAtlassian = hasOwnName || isAddition || file.isDeclared;
  const isForBitbucket = !hasOwnName && hasOlderBitbucketNames(candidate, file);
  const known = words.filter(
    ({ value }) =>
      (isForAtlassian && (isAtlassianScope(value) || isCompanionScope(value))) ||
      (isForBitbucket && isOlderBitbucketScope(value)),
  );
  return [...known, ...unpublished];
}

/** `account` and `project` mean many things, so the plainer the names are, the closer Bitbucket must be named. */
function hasOlderBitbucketNames({ path, label, words }: Candidate, file: FileSigns): boolean {
  if (file.isDeclared) return true;
  if (!label || !file.mentionsBitbucket) return false;
  const names = words.map(({ value }) => value);
  const known = names.filter(isOlderBitbucketScope);
  if (known.some((name) => TYPICAL_OF_BITBUCKET.test(name))) return true;
  const isNamedClosely = /bitbucket/i.test(`${file.path} ${path} ${label.text}`);
  if (isNamedClosely) return names.length > 1 || file.hasSignIn || /bitbucket/i.test(label.text);
  return known.length === names.length && names.length > 1 && names.some((name) => /^(account|repository)$/.test(name));
}
