// Works out which of its addresses a Forge app needs, and which hosts it lacks. This is the way into this folder.

import type { Codebase } from '../../codebase/codebase.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import type { MissingHost, UsageOfHosts } from '../../model/hosts.ts';
import { ALL_KINDS, addressesInManifest, CONTENT_KINDS, LOADS_MORE } from '../../platforms/forge/egress.ts';
import { partsNotRead } from '../../platforms/forge/needs.ts';
import { BudgetSpent } from '../../syntax/budget.ts';
import { filesOfApp } from '../ownership/app-files.ts';
import { CODE_PAST_BUDGET } from '../ownership/missing-source.ts';
import type { App } from '../scopes/app.ts';
import { placeInDescriptor } from '../scopes/demand.ts';
import { missingHostsOf, usageOfAddress } from './assess.ts';
import { contentIn } from './content.ts';
import { allowedBy, type DeclaredAddress, declaredIn } from './declared.ts';
import { doubtsOn, mentionsOf } from './doubts.ts';
import type { HostUse } from './host-use.ts';
import { markupIn, styleSheetsOf } from './markup.ts';
import { requestsOf } from './requests.ts';
import { type Side, sidesOf } from './sides.ts';

/** A string that starts with a URL, or the option in which Node's clients take a host. */
const HAS_URL = /["'`](https:|wss:)?\/\/[\w$]|\bhost(name)?\s*[:,]/;

export interface AppHosts extends UsageOfHosts {
  /** The budget ran out before all the source was analysed. */
  isCutShort: boolean;
}

/**
 * `wanted` names the grants to assess, which is all of them by default. Missing hosts are always looked for.
 * When the budget runs out, the uses that were found stand, and every other address is in doubt.
 */
export async function hostsOfApp(
  app: App,
  { codebase, descriptors }: { codebase: Codebase; descriptors: Descriptor[] },
  wanted?: string[],
): Promise<AppHosts> {
  const { descriptor, tree } = app;
  const declared = await declaredIn(app);
  const addresses = declared.addresses.filter(({ name }) => wanted?.includes(name) ?? true);
  const uses = usesInManifest(app);
  let missingHosts: MissingHost[] = [];
  let isCutShort = false;
  try {
    const sides = await sidesOf(app, await filesOfApp(app, descriptors, codebase), codebase);
    for (const side of sides) for await (const use of usesOn(side, addresses, app, codebase)) uses.push(use);
    missingHosts = await missingHostsOf(uses, declared);
  } catch (error) {
    if (!(error instanceof BudgetSpent)) throw error;
    isCutShort = true;
    uses.push({
      ...placeInDescriptor(tree.line, descriptor),
      reason: CODE_PAST_BUDGET,
      kinds: ALL_KINDS,
      confidence: 'possible',
    });
  }
  const all = [...uses, ...uses.flatMap(whatItLoads)];
  const hosts = addresses.map((address) => usageOfAddress(address, all, { file: descriptor.path, ...address.place }));
  return { hosts, missingHosts, isCutShort };
}

/** What can only leave a doubt is looked for only when an address of that kind is to be assessed. */
async function* usesOn(
  side: Side,
  addresses: DeclaredAddress[],
  app: App,
  codebase: Codebase,
): AsyncGenerator<HostUse> {
  const { files } = side.scripts;
  const isBrowser = side.name === 'browser';
  const own = addresses.filter(({ kind }) => kind && side.kinds.includes(kind));
  const wantsContent = addresses.some(({ kind }) => kind && CONTENT_KINDS.includes(kind));
  // A request has a known host only if some file spells one out.
  if (own.length > 0 || files.some(({ text }) => HAS_URL.test(text))) yield* requestsOf(side);
  if (isBrowser) {
    // A script from another host can reach any other, so all of them count for each of the browser's addresses.
    const isWanted = (file: SourceFile): boolean =>
      own.length > 0 || (side.files.get(file) === 'certain' && HAS_URL.test(file.text));
    yield* contentIn(files.filter(isWanted), side);
    yield* markupIn(side);
    if (wantsContent) yield* await styleSheetsOf(side, codebase);
  } else if (wantsContent) yield* contentIn(files, side);
  if (own.length > 0) yield* doubtsOn(side, app, codebase);
  // A function can hand an image's address to one of Forge's own modules, which then shows it.
  for (const address of addresses)
    if (address.kind && (own.includes(address) || address.kind === 'images'))
      yield* mentionsOf(address.host, files, address.kind);
}

function usesInManifest({ tree, descriptor }: App): HostUse[] {
  const named = addressesInManifest(tree).map(({ url, line, ...use }): HostUse => {
    const target = { ...allowedBy(url), scheme: 'https' };
    const isKnown = /^[\w*.-]+$/.test(target.host);
    return { ...use, ...placeInDescriptor(line, descriptor), ...(isKnown ? { target } : { confidence: 'possible' }) };
  });
  const unread = partsNotRead(tree)
    .filter(({ anyScopeOf }) => anyScopeOf === 'everything')
    .map(
      ({ line, reason }): HostUse => ({
        ...placeInDescriptor(line, descriptor),
        reason,
        kinds: ALL_KINDS,
        confidence: 'possible',
      }),
    );
  return [...named, ...unread];
}

/** A script or a style sheet from another host can load from hosts that no line of the app names. */
function whatItLoads({ file, line, reason, kinds: [kind, another], confidence, target }: HostUse): HostUse[] {
  const kinds = kind && !another && (confidence !== 'possible' || !target) ? LOADS_MORE[kind] : undefined;
  return kinds ? [{ file, line, reason: `${reason}, which can load more`, kinds, confidence: 'possible' }] : [];
}
