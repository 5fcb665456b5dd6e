import { mistakesIn } from './schemas.ts';

const MAX_BODY = 65_536;
const REPO = '/repos/{owner}/{repo}';
const NOT_FOUND = [404, { message: 'Not Found' }];

const unprocessable = (reason) => [422, { message: 'Unprocessable Entity', errors: [reason] }];

function pageOf(items, { page = 1, per_page = 30 }) {
  const size = Math.min(per_page, 100);
  return items.slice((page - 1) * size, page * size);
}

function pull({ number, head, state, mergeCommit }) {
  const merged_at = state === 'MERGED' ? '2026-01-01T00:00:00Z' : null;
  return { number, head: { sha: head }, merged_at, merge_commit_sha: mergeCommit ?? head };
}

function isPlaceable(github, commit, { path, side, line, start_line = line, body }) {
  const hunks = github.objects.commentable(github.tip, commit, path, side);
  return (
    body.length <= MAX_BODY &&
    !github.refusesLine(line) &&
    hunks.some((lines) => lines.includes(line) && lines.includes(start_line))
  );
}

function review(github, { commit_id, comments, body = '' }) {
  if (github.isLocked) return unprocessable('lock prevents review');
  if (github.reviewRefusal) return unprocessable(github.reviewRefusal);
  if (!comments.every((comment) => isPlaceable(github, commit_id, comment)))
    return unprocessable('Line could not be resolved');
  const created = github.review(github.viewer, body);
  for (const comment of comments)
    github.inline.push({
      ...github.remark(github.viewer, comment.body),
      ...comment,
      commit_id,
      review: created,
      replies: [],
    });
  return [200, { id: created.id }];
}

const edit =
  (list) =>
  (github, { comment_id }, { body }) => {
    const comment = github[list].find(({ id }) => id === Number(comment_id));
    return comment ? [200, { id: Object.assign(comment, { body, isEdited: true }).id }] : NOT_FOUND;
  };

const remove =
  (list) =>
  (github, { comment_id }) => {
    const index = github[list].findIndex(({ id }) => id === Number(comment_id));
    if (index < 0) return NOT_FOUND;
    github[list].splice(index, 1);
    return [204];
  };

const ROUTES = {
  [`GET ${REPO}/compare/{basehead}`]: ({ objects, compares }, { basehead, page = 1 }) =>
    compares(objects.compare(...basehead.split('...'), Number(page)), Number(page)),
  [`GET ${REPO}/commits`]: ({ objects, pageCap }, query) => [
    200,
    pageOf(objects.log(query.sha), query).slice(0, pageCap),
  ],
  [`GET ${REPO}/pulls`]: ({ pullRequests }, { head }) => [
    200,
    pullRequests.filter(({ state, headOwner }) => state === 'OPEN' && head === `${headOwner}:change`).map(pull),
  ],
  [`GET ${REPO}/commits/{commit_sha}/pulls`]: ({ pullRequests }, { commit_sha }) => [
    200,
    pullRequests.filter((each) => [each.head, each.mergeCommit, ...each.rebasedCommits].includes(commit_sha)).map(pull),
  ],
  [`GET ${REPO}/contents/{path}`]: ({ otherFiles }, { owner, repo, path, ref }) => {
    const name = `${owner}/${repo}/${decodeURIComponent(path)}`;
    const content = otherFiles[`${name}@${ref}`];
    if (content === undefined)
      return Object.keys(otherFiles).some((key) => key.startsWith(`${name}/`)) ? [200, []] : NOT_FOUND;
    // GitHub leaves out the content of a file over 1 MB.
    const bytes = Buffer.from(content);
    return [200, { type: 'file', size: bytes.length, content: bytes.length > 2 ** 20 ? '' : bytes.toString('base64') }];
  },
  [`GET ${REPO}/git/trees/{tree_sha}`]: ({ objects, treeCap }, { tree_sha, recursive }) => {
    const tree = recursive ? [...objects.entries(tree_sha).values()] : objects.children(tree_sha);
    return [200, { truncated: tree.length > treeCap, tree: tree.slice(0, treeCap) }];
  },
  [`GET ${REPO}/git/blobs/{file_sha}`]: ({ objects }, { file_sha }) => [
    200,
    { encoding: 'base64', content: objects.blob(file_sha).toString('base64') },
  ],
  [`GET ${REPO}/collaborators/{username}/permission`]: ({ writers }, { username }) => [
    200,
    { permission: writers.includes(username) ? 'write' : 'read' },
  ],
  [`GET ${REPO}/commits/{ref}/statuses`]: ({ statuses }, query) => [
    200,
    pageOf(statuses.filter(({ sha }) => sha === query.ref).reverse(), query),
  ],
  'GET /orgs/{org}/teams/{team_slug}': ({ teams }, { org, team_slug }) =>
    teams[`${org}/${team_slug}`] ? [200, {}] : NOT_FOUND,
  'GET /orgs/{org}/teams/{team_slug}/memberships/{username}': ({ teams }, { org, team_slug, username }) =>
    teams[`${org}/${team_slug}`]?.includes(username) ? [200, { state: 'active' }] : NOT_FOUND,
  [`POST ${REPO}/issues/{issue_number}/comments`]: (github, _, { body }) =>
    github.isLocked
      ? [403, { message: 'Unable to create comment because issue is locked.' }]
      : [201, { id: github.comment(github.viewer, body).id }],
  [`PATCH ${REPO}/issues/comments/{comment_id}`]: edit('comments'),
  [`DELETE ${REPO}/issues/comments/{comment_id}`]: remove('comments'),
  [`POST ${REPO}/pulls/{pull_number}/reviews`]: (github, _, body) => review(github, body),
  [`POST ${REPO}/pulls/{pull_number}/comments`]: (github, _, { commit_id, ...comment }) =>
    review(github, { commit_id, comments: [comment] }),
  [`PATCH ${REPO}/pulls/comments/{comment_id}`]: edit('inline'),
  [`DELETE ${REPO}/pulls/comments/{comment_id}`]: remove('inline'),
  [`POST ${REPO}/statuses/{sha}`]: ({ statuses }, { sha }, body) =>
    body.description.length > 140
      ? [422, { message: 'Description is too long' }]
      : [201, { id: statuses.push({ sha, ...body }) }],
};

const routes = Object.entries(ROUTES).map(([route, handle]) => {
  const [method, path] = route.split(' ');
  return {
    method,
    handle,
    path,
    pattern: new RegExp(`^${path.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`),
  };
});

/** Returns the status and the body. */
export function answerRest(github, { method, path, query, body }) {
  const route = routes.find((each) => each.method === method && each.pattern.test(path));
  const mistakes = route ? mistakesIn(method, route.path, query, body) : ['no such route'];
  github.violations.push(...mistakes.map((mistake) => `${method} ${path}: ${mistake}`));
  if (!route) return NOT_FOUND;
  if (method !== 'GET' && !github.permissions.includes(path.includes('/statuses/') ? 'statuses' : 'pull-requests')) {
    return [403, { message: 'Resource not accessible by integration' }];
  }
  if (body?.body?.length > MAX_BODY) return [422, { message: 'Body is too long' }];
  return route.handle(github, { ...Object.fromEntries(query), ...route.pattern.exec(path).groups }, body);
}
