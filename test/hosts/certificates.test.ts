import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWriter } from '../../src/hosts/bitbucket/client.ts';
import { realClock } from '../../src/hosts/retry.ts';
import { onCleanUp, temporaryFolder } from '../support/cleanup.ts';
import { reply } from '../support/github/server.ts';
import { cli } from '../support/processes.ts';

/** A server on loopback with a certificate that it signed itself. It refuses every token. */
async function selfSigned() {
  const folder = temporaryFolder();
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
  const flags =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...flags.split(' '), '-keyout', key, '-out', cert], { stdio: 'pipe' });
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_, response) =>
    reply(response, 401, { message: 'Bad credentials' }),
  );
  const connections = [];
  server.on('connection', (socket) => connections.push(socket));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onCleanUp(() => server.close().closeAllConnections());
  return { url: `https://127.0.0.1:${server.address().port}`, cert, connections };
}

test("GitHub's untrusted certificate is tried once, and the advice leads past it", async () => {
  const { url, cert, connections } = await selfSigned();
  const env = { GITHUB_TOKEN: 'secret', GITHUB_API_URL: url };
  const run = await cli(['pr', 'acme/app#7'], { env });
  expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('set NODE_EXTRA_CA_CERTS') });
  expect(connections).toHaveLength(1);
  expect((await cli(['pr', 'acme/app#7'], { env: { ...env, NODE_EXTRA_CA_CERTS: cert } })).stderr).toContain(
    'Bad credentials',
  );
});

test("Bitbucket's is tried once too", async () => {
  const { url, connections } = await selfSigned();
  await expect(createWriter({ api: url }, realClock)('DELETE', '/report')).rejects.toThrow('set NODE_EXTRA_CA_CERTS');
  expect(connections).toHaveLength(1);
});
