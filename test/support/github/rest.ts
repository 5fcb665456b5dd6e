import { restChecker } from './schemas.ts';

const MAX_BODY = 65_536;
const REPO = '/repos/{owner}/{repo}';
const NOT_FOUND = [404, { message: 'Not Found' }];

function isPlaceable(github, commit, { path, side, line, start_line = line, body }) {
  const hunks = github.objects.commentable(github.tip, commit, path, side);
  return (
    body.length <= MAX_BODY &&
    !github.refusesLine(line) &&
    hunks.some((lines) => lines.includes(line) && lines.includes(start_line))
  );
}

function review(github, { commit_id, comments, body = '' }) {
  if (!comments.every((comment) => isPlaceable(github, commit_id, comment)))
    return [422, { message: 'Line could not be resolved' }];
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
  [`GET ${REPO}/compare/{basehead}`]: ({ objects }, { basehead }) => [200, objects.compare(...basehead.split('...'))],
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
  [`GET ${REPO}/commits/{ref}/statuses`]: ({ statuses }, { ref }) => [
    200,
    statuses.filter(({ sha }) => sha === ref).reverse(),
  ],
  'GET /orgs/{org}/teams/{team_slug}': ({ teams }, { org, team_slug }) =>
    teams[`${org}/${team_slug}`] ? [200, {}] : NOT_FOUND,
  'GET /orgs/{org}/teams/{team_slug}/memberships/{username}': ({ teams }, { org, team_slug, username }) =>
    teams[`${org}/${team_slug}`]?.includes(username) ? [200, { state: 'active' }] : NOT_FOUND,
  [`POST ${REPO}/issues/{issue_number}/comments`]: (github, _, { body }) => [
    201,
    { id: github.comment(github.viewer, body).id },
  ],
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
    check: restChecker(method, path),
    pattern: new RegExp(`^${path.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`),
  };
});

/** Returns the status and the body. */
export function answerRest(github, { method, path, query, body }) {
  const route = routes.find((each) => each.method === method && each.pattern.test(path));
  const mistakes = route ? route.check(query, body) : ['no such route'];
  github.violations.push(...mistakes.map((mistake) => `${method} ${path}: ${mistake}`));
  if (!route) return NOT_FOUND;
  if (method !== 'GET' && !github.permissions.includes(path.includes('/statuses/') ? 'statuses' : 'pull-requests')) {
    return [403, { message: 'Resource not accessible by integration' }];
  }
  if (body?.body?.length > MAX_BODY) return [422, { message: 'Body is too long' }];
  return route.handle(github, { ...Object.fromEntries(query), ...route.pattern.exec(path).groups }, body);
}
