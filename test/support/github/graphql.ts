import { execute, parse, validate } from 'graphql';
import { graphqlSchema } from './schemas.ts';

const MAX_TEXT = 512_000;
const checked = new Map();

function actor(login) {
  return login && { __typename: login.endsWith('[bot]') ? 'Bot' : 'User', login: login.replace('[bot]', '') };
}

function page(items) {
  return ({ first, after }) => {
    if (!(first <= 100)) throw new Error('A connection takes `first` of at most 100');
    const from = Number(after ?? 0);
    const nodes = items.slice(from, from + first);
    const endCursor = nodes.length > 0 ? String(from + nodes.length) : null;
    return { nodes, pageInfo: { hasNextPage: from + first < items.length, endCursor } };
  };
}

function remark({ id, author, body, isEdited, isHidden = false, state, review }) {
  const lastEditedAt = isEdited ? '2026-01-01T00:00:00Z' : null;
  return {
    fullDatabaseId: String(id),
    author: actor(author),
    body,
    lastEditedAt,
    isMinimized: isHidden,
    state,
    pullRequestReview: review,
  };
}

function gitObject({ objects }, expression) {
  const [, commit, path] = /^(\w{40}):(.*)$/s.exec(expression);
  const entry = path === '' ? { type: 'tree', sha: commit } : objects.entries(commit).get(path);
  if (entry?.type === 'tree') {
    const entries = () =>
      objects.children(entry.sha).map(({ path, mode }) => ({ name: path, mode: Number.parseInt(mode, 8) }));
    return { __typename: 'Tree', entries };
  }
  if (entry?.type !== 'blob') return null;
  const bytes = objects.blob(entry.sha);
  const text = bytes.subarray(0, 8000).includes(0) ? null : bytes.toString('utf8', 0, MAX_TEXT);
  return { __typename: 'Blob', oid: entry.sha, byteSize: bytes.length, isTruncated: bytes.length > MAX_TEXT, text };
}

function pullRequest(github) {
  const threads = github.inline.map((comment) => ({
    path: comment.path,
    line: github.currentLine(comment),
    comments: page([comment, ...comment.replies].map(remark)),
  }));
  return {
    state: github.state,
    author: actor(github.author),
    headRefOid: github.head,
    headRepository: { nameWithOwner: `${github.headOwner}/app` },
    baseRefOid: github.openedAt,
    baseRef: { target: { __typename: 'Commit', oid: github.tip } },
    stack: github.trunk && { baseRefName: github.trunk },
    changedFiles: () => github.changedFiles ?? github.objects.diff(github.openedAt, github.head).files.length,
    comments: page(github.comments.map(remark)),
    reviews: page(github.reviews.map(remark)),
    reviewThreads: page(threads),
  };
}

/** Returns the status and the body. */
export function answerQuery(github, { query, variables }) {
  if (query.split('object(').length - 1 > github.objectCap)
    return [
      502,
      { errors: [{ message: 'Something went wrong while executing your query. This may be the result of a timeout' }] },
    ];
  if (!github.knowsStacks && /\bstack\b/.test(query)) {
    const message = "Field 'stack' doesn't exist on type 'PullRequest'";
    return [200, { errors: [{ message, extensions: { code: 'undefinedField' } }] }];
  }
  return [200, resultOf(github, query, variables)];
}

function resultOf(github, query, variables) {
  if (!checked.has(query)) {
    const document = parse(query, { noLocation: true });
    checked.set(query, { document, errors: validate(graphqlSchema(), document) });
  }
  const { document, errors } = checked.get(query);
  github.violations.push(...errors.map(String));
  const asked = github.pullRequests.find(({ number }) => number === variables.number);
  if (variables.number !== undefined && !asked) {
    return {
      data: { repository: { pullRequest: null } },
      errors: [{ type: 'NOT_FOUND', message: 'Could not resolve to a PullRequest' }],
    };
  }
  const repository = {
    pullRequest: () => pullRequest(asked),
    mergeQueue: ({ branch }) =>
      branch === 'main' && github.queue
        ? {
            entries: page(
              github.queue.map(({ number, head }, index) => ({
                position: index + 1,
                headCommit: { oid: head },
                pullRequest: { number },
              })),
            ),
          }
        : null,
    ref: ({ qualifiedName }) => {
      const oid = github.tipOf(qualifiedName.replace('refs/heads/', ''));
      return oid && { target: { __typename: 'Commit', oid } };
    },
    object: ({ expression }) => gitObject(github, expression),
  };
  const rootValue = { viewer: { login: github.viewer }, repository };
  return errors.length > 0
    ? { errors }
    : execute({ schema: graphqlSchema(), document, rootValue, variableValues: variables });
}
