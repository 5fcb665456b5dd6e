import { enumerateSome, quote } from '../model/text.ts';
import type { Rule } from './rule.ts';

const MAX_NAMED_HOSTS = 10;

export const unusedEgress: Rule = {
  id: 'unused-egress',
  severity: 'low',
  summary: 'The address is unused, or allows more hosts than the app reaches',
  advice: true,
  help: {
    when: 'The change gains an address that nothing in the app reaches, or a wildcard that is wider than the hosts that it reaches.',
    example: {
      'manifest.yml': `
 app: { id: ari:cloud:ecosystem::app/APP_ID }
 modules:
   function: [{ key: main, handler: index.run }]
 permissions:
   external:
     fetch:
       backend:
         - rates.example.com
+        - logs.example.com`,
      'src/index.js': `
 export const run = () => fetch('https://rates.example.com/today');`,
    },
    why: 'Admins are asked to let data go to a host that the app does not use, and an attacker who takes over the app can send it there.',
    fix: "Remove the address, or list the hosts that the message names. First check that no request is redirected there, since a redirect's target needs an entry too. For that reason `scope-audit usage --fix` removes no host.",
  },

  checkHosts: ({ hosts }) =>
    hosts.flatMap(({ name, need, narrower, declaration }) => {
      if (need !== 'unused' && !narrower) return [];
      const message = narrower
        ? `${quote(name)} allows more hosts than the app reaches. Unless a request is redirected to another, list only ${enumerateSome(narrower.map(quote), MAX_NAMED_HOSTS)}.`
        : `No use was found for ${quote(name)}. Unless a request is redirected there, remove it.`;
      return { message, subject: name, ...declaration };
    }),
};
