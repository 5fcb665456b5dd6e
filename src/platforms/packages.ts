// Where the npm packages that apps commonly import can send a request. Any package that is not here can send one
// anywhere, and so keeps an address from being called unused. HTTP clients, whose requests are followed, are in clients.ts.
import { isBuiltin } from 'node:module';

export type PackageReach = 'nowhere' | 'Atlassian' | 'anywhere';

/** Where Atlassian's components load avatars, emoji and fonts from, and send analytics to. */
export const ATLASSIAN_HOSTS = ['*.atlassian.com', '*.atlassian.net', '*.atl-paas.net', '*.gravatar.com', '*.wp.com'];

/** Node's own modules that open a connection, or run code that can. */
const NETWORK_BUILTIN = /^(node:)?(net|tls|http2|dgram|child_process|worker_threads|vm)$/;
/** These show content that users wrote, which may come from any host. */
const SHOWS_USER_CONTENT = /^@atlaskit\/(editor|renderer|media|smart-card|link-)/;
const ATLASSIAN_COMPONENTS = /^@atlaskit\/|^@forge\/(react|ui)$|^@atlassian\/forge-graphql/;

/** Every package of these npm scopes. Requests through @forge/api's `fetch` are followed like any other. */
const OFFLINE_SCOPES = ['@forge', '@types', '@emotion', '@compiled', '@testing-library', '@babel', '@dnd-kit'];
const OFFLINE_PACKAGES = [
  ...[
    'react',
    'react-dom',
    'react-router',
    'react-router-dom',
    'react-hook-form',
    'react-intl',
    'prop-types',
    'history',
  ],
  ...['redux', 'react-redux', 'zustand', 'immer', '@tanstack/react-query', 'styled-components', 'classnames', 'clsx'],
  ...['lodash', 'lodash-es', 'underscore', 'ramda', 'uuid', 'nanoid', 'semver', 'qs', 'query-string', 'url-parse'],
  ...['moment', 'moment-timezone', 'dayjs', 'date-fns', 'date-fns-tz', 'luxon', 'ms', 'zod', 'yup', 'joi', 'ajv'],
  ...['yaml', 'js-yaml', 'papaparse', 'jszip', 'form-data', 'crypto-js', 'js-base64', 'jsonwebtoken', 'jwt-decode'],
  ...[
    'p-limit',
    'p-retry',
    'dotenv',
    'tslib',
    'core-js',
    'reflect-metadata',
    'web-vitals',
    'lucide-react',
    'react-icons',
  ],
];

export function reachOfPackage(name: string): PackageReach {
  if (isBuiltin(name)) return NETWORK_BUILTIN.test(name) ? 'anywhere' : 'nowhere';
  if (SHOWS_USER_CONTENT.test(name)) return 'anywhere';
  if (ATLASSIAN_COMPONENTS.test(name)) return 'Atlassian';
  return OFFLINE_PACKAGES.includes(name) || OFFLINE_SCOPES.includes(name.split('/')[0] ?? '') ? 'nowhere' : 'anywhere';
}
