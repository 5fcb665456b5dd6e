// Finds the OAuth client in a file: every list of scopes that the file asks Atlassian for, as one descriptor.
import { uniqueBy } from '../../../model/lists.ts';
import { oauth } from '../../../platforms/oauth/index.ts';
import { isAtlassianScope } from '../../../platforms/oauth/names.ts';
import { MAX_BYTES, tooLarge, Unreadable } from '../../../syntax/limits.ts';
import { type Dynamic, type Node, type Text, under } from '../../../syntax/tree.ts';
import type { DetectedDescriptor, OAuthList } from '../../descriptor.ts';
import { formatOf, isScope, platformsOf } from '../../formats.ts';
import { type DetectionInput, descriptorsInFile } from '../in-file.ts';
import { mayHoldOAuthList } from './signs.ts';

const NO_LIST = "The file holds no list of Atlassian's scopes. Write the scopes in it, or name another file.";

/** The descriptors of apps in a file, and after them its OAuth client. */
export async function descriptorsAndClientIn(input: DetectionInput): Promise<DetectedDescriptor[]> {
  const { file, source, expected } = input;
  if (expected?.declaredPlatform?.platform === oauth.id) return [await declaredClient(input)];
  const apps = await descriptorsInFile(input);
  if (expected?.declaredPlatform || file.linkTarget || !mayHoldOAuthList(file.path, source)) return apps;

  // A file that the user names, and that shows no platform, is unreadable only as an app's descriptor.
  const real = apps.filter(({ tree, platform }) => platform || expected?.earlier || !(tree instanceof Unreadable));
  const platforms = real.flatMap((app) => {
    const format = app.hasNoScopeNames ? undefined : formatOf(app);
    return format ? platformsOf(format) : [];
  });
  // Names that an app in the same file could have are that app's.
  if (isScope('read:repository:bitbucket', platforms)) return apps;
  const lists = (await listsIn(input, false)).filter(
    ({ scopes }) => platforms.length === 0 || scopes.some(({ value }) => isAtlassianScope(value)),
  );
  return lists.length > 0 ? [...real, clientOf(lists)] : apps;
}

/** The tree of a client that asks for these scopes. A scope that stands twice keeps its first line. */
export function clientTree(scopes: (Text | Dynamic)[]): Node {
  const items = uniqueBy(scopes, ({ value }) => value);
  return under(['scopes'], { type: 'list', items, line: items[0]?.line ?? 1 });
}

function clientOf(oauthLists: OAuthList[]): DetectedDescriptor {
  return { platform: oauth.id, oauthLists, tree: clientTree(oauthLists.flatMap(({ scopes }) => scopes)) };
}

async function declaredClient(input: DetectionInput): Promise<DetectedDescriptor> {
  const failure = input.file.failure ?? (input.file.size > MAX_BYTES ? tooLarge() : undefined);
  const lists = failure ? [] : await listsIn(input, true);
  return lists.length > 0 ? clientOf(lists) : { ...clientOf([]), tree: failure ?? new Unreadable(NO_LIST) };
}

async function listsIn(input: DetectionInput, isDeclared: boolean): Promise<OAuthList[]> {
  return (await import('./lists.ts')).oauthListsIn(input, isDeclared);
}
