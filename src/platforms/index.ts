import type { PlatformId } from '../model/grant.ts';
import { bitbucket } from './bitbucket/index.ts';
import { connect } from './connect/index.ts';
import { forge } from './forge/index.ts';
import type { Platform } from './platform.ts';

export const PLATFORMS: Readonly<Record<PlatformId, Platform>> = { 'bitbucket-connect': bitbucket, connect, forge };
