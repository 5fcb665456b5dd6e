import type { PlatformId } from '../model/grant.ts';
import { bitbucket } from './bitbucket/index.ts';
import { connect } from './connect/index.ts';
import { forge } from './forge/index.ts';
import { oauth } from './oauth/index.ts';
import { pipelines } from './pipelines/index.ts';
import type { Platform } from './platform.ts';

/** The one list that a new platform is added to. */
export const PLATFORMS: readonly Platform[] = [bitbucket, connect, forge, pipelines, oauth];

export function platformOf(id: PlatformId): Platform {
  const platform = PLATFORMS.find((candidate) => candidate.id === id);
  if (!platform) throw new Error(`No platform has the id ${id}.`);
  return platform;
}
