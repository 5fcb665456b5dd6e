// The least that any commenting action can do: post one comment with `fetch`.
const { env } = process;
const reply = await fetch(`${env.GITHUB_API_URL}/repos/${env.GITHUB_REPOSITORY}/issues/7/comments`, {
  method: 'POST',
  headers: { authorization: `token ${env['INPUT_GITHUB-TOKEN']}`, 'content-type': 'application/json' },
  body: JSON.stringify({ body: 'Hello' }),
});
await reply.json();
process.exitCode = reply.ok ? 0 : 1;
