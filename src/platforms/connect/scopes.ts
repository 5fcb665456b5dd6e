import { Catalogue, type ScopeInfo } from '../catalogue.ts';
import type { Product } from '../signs.ts';

/** The scopes of Jira and Confluence Connect. */
const CONNECT_SCOPES = {
  READ: { severity: 'medium', allows: 'Read the issues, pages and users that its app user can see' },
  WRITE: { severity: 'high', allows: 'Create and edit content', implies: ['READ'], not: ['DELETE'] },
  DELETE: { severity: 'high', allows: 'Delete content', implies: ['WRITE'] },
  PROJECT_ADMIN: { severity: 'high', allows: 'Administer Jira projects', implies: ['DELETE'] },
  SPACE_ADMIN: { severity: 'high', allows: 'Administer Confluence spaces', implies: ['DELETE'] },
  ADMIN: {
    severity: 'critical',
    allows: 'Administer the whole site',
    implies: ['PROJECT_ADMIN', 'SPACE_ADMIN'],
    not: ['ACT_AS_USER', 'ACCESS_EMAIL_ADDRESSES'],
  },
  ACT_AS_USER: {
    severity: 'critical',
    allows: 'Act as any user of the site, even one who is not using the app',
    not: ['READ'],
  },
  ACCESS_EMAIL_ADDRESSES: { severity: 'high', allows: "Read users' email addresses, whatever their privacy settings" },
} satisfies Record<string, ScopeInfo>;

/** The scope that only one product has. */
export const PRODUCT_ADMIN = { jira: 'PROJECT_ADMIN', confluence: 'SPACE_ADMIN' } as const;

export const connectScopes = new Catalogue(CONNECT_SCOPES);

const byProduct = new Map<string | undefined, Catalogue>(
  Object.entries(PRODUCT_ADMIN).map(([product, admin]) => [
    product,
    new Catalogue({ ...CONNECT_SCOPES, ADMIN: { ...CONNECT_SCOPES.ADMIN, implies: [admin] } }),
  ]),
);

/** Where the product is not known, ADMIN implies the admin scope of both. */
export function connectScopesOf(product: Product | undefined): Catalogue {
  return byProduct.get(product) ?? connectScopes;
}

/** `read:connect-jira` for READ: a Connect scope as a Forge manifest spells it. */
export function forgeSpelling(scope: string, product: string): string {
  return `${scope.toLowerCase().replaceAll('_', '-')}:connect-${product}`;
}
