// A stand-in for GitHub on loopback, with a pull request from `change` into `main` of a real repository.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { onCleanUp } from '../cleanup.ts';
import { repositoryWith } from '../repository.ts';
import { answerQuery } from './graphql.ts';
import { Objects } from './objects.ts';
import { answerRest } from './rest.ts';

const tipsOf = (repository) => repository.git('rev-parse', 'main', 'change').split('\n');

export class GitHub {
  number = 7;
  state = 'OPEN';
  author = 'author';
  token = 'ghs_tokenThatMustNeverBeShown';
  viewer = 'github-actions[bot]';
  /** What the token may write. */
  permissions = ['pull-requests', 'statuses'];
  writers = ['author', 'maintainer'];
  /** The teams that the token can read, with their members. */
  teams = {};
  /** When set, only this token can read teams, and it can do nothing else. */
  teamToken = undefined;
  /** The branch that the pull request's stack is to be merged into. */
  trunk = undefined;
  /** Whether the schema has stacks, as an older Enterprise Server's does not. */
  knowsStacks = true;
  /** The owner of the repository that the branch `change` is in. */
  headOwner = 'acme';
  /** The commit that merging the pull request made. */
  mergeCommit = undefined;
  /** The other commits that merging it made, as a rebase does. */
  rebasedCommits = [];
  /** More pull requests, made by `addPullRequest`. They can be read and not written to. */
  otherPullRequests = [];
  /** The entries of main's merge queue, first to last, as `{ number, head }`. Undefined when it has no queue. */
  queue = undefined;
  /** Files of other repositories, by `owner/repo/path@ref`. */
  otherFiles = {};
  /** When set, only this token can read `otherFiles`. */
  otherFilesToken = undefined;
  isLocked = false;
  /** GitHub's reason for refusing every review with a 422. */
  reviewRefusal = undefined;
  /** May change what compare answers: it gets the status and the body, and the page. */
  compares = (answer, _page) => answer;
  /** Replaces GitHub's count of the changed files. */
  changedFiles = undefined;
  /** A query for more objects times out. */
  objectCap = 250;
  treeCap = 100_000;
  pageCap = 100;
  isEnterprise = false;
  /** How long each request takes to arrive. */
  latencyMs = 0;
  refusesLine = (_line) => false;
  /** May take over a request: it gets the request, the response, and a function that handles it as usual. */
  intercept = (_request, _response, _handle) => false;

  comments = [];
  reviews = [];
  inline = [];
  statuses = [];
  requests = [];
  violations = [];
  #lastId = 2 ** 32;

  #repository;
  #copy;

  /** `copy` makes a repository with the same commits, when `repository` is shared and must stay as it is. */
  constructor(repository, settings = {}, { tips = tipsOf(repository), copy = undefined } = {}) {
    Object.assign(this, settings);
    [this.#repository, this.#copy] = [repository, copy];
    [this.tip, this.head] = tips;
    this.openedAt = this.tip;
  }

  get repository() {
    [this.#repository, this.#copy] = [this.#copy?.() ?? this.#repository, undefined];
    return this.#repository;
  }

  get objects() {
    return new Objects(this.#repository);
  }

  async listen() {
    const server = createServer((request, response) => this.#serve(request, response));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onCleanUp(() => server.close().closeAllConnections());
    this.origin = `http://127.0.0.1:${server.address().port}`;
    this.apiUrl = this.isEnterprise ? `${this.origin}/api/v3` : this.origin;
    return this;
  }

  get pullRequests() {
    return [this, ...this.otherPullRequests];
  }

  addPullRequest(fields) {
    const defaults = { state: 'OPEN', author: 'author', headOwner: 'acme', tip: this.tip, openedAt: this.tip };
    const lists = { rebasedCommits: [], comments: [], reviews: [], inline: [] };
    this.otherPullRequests.push({ ...defaults, ...lists, changedFiles: 1, ...fields });
    return this.otherPullRequests.at(-1);
  }

  push(files, options = {}) {
    this.head = this.repository.commit('change', files, options);
  }

  advanceBase(files) {
    this.tip = this.repository.commit('main', files);
  }

  tipOf(branch) {
    return this.#repository.git('for-each-ref', '--format=%(objectname)', `refs/heads/${branch}`) || undefined;
  }

  /** The bodies of scope-audit's summary comments. */
  get summaries() {
    return this.comments.map(({ body }) => body).filter((body) => body.startsWith('<!-- scope-audit:report'));
  }

  /** What a required check of this name shows for the head. */
  stateOf(context = 'scope-audit') {
    return this.statuses.findLast((status) => status.sha === this.head && status.context === context)?.state;
  }

  remark(author, body, fields = {}) {
    return { id: ++this.#lastId, author, body, ...fields };
  }

  comment(author, body, fields = {}) {
    this.comments.push(this.remark(author, body, fields));
    return this.comments.at(-1);
  }

  review(author, body, state = 'COMMENTED') {
    this.reviews.push(this.remark(author, body, { state }));
    return this.reviews.at(-1);
  }

  /** A comment follows its line, and is outdated once that line's text is gone. */
  currentLine({ path, side, line, commit_id }) {
    if (side === 'LEFT' || commit_id === this.head) return line;
    const lines = (commit) => String(this.objects.blob(this.objects.entries(commit).get(path)?.sha) ?? '').split('\n');
    return lines(this.head).indexOf(lines(commit_id)[line - 1]) + 1 || null;
  }

  payload(event) {
    const stack = this.trunk && { base: { ref: this.trunk, sha: this.tipOf(this.trunk) } };
    const pull_request = { number: this.number, head: { sha: this.head }, base: { sha: this.openedAt }, stack };
    const repository = { id: 1, default_branch: 'main' };
    if (event === 'push') return { ref: 'refs/heads/main', before: this.tip, after: this.head, repository };
    if (event === 'workflow_dispatch') return { repository };
    if (event === 'workflow_run') {
      const pull_requests = this.headOwner === 'acme' ? [{ number: this.number, base: { repo: repository } }] : [];
      const head = {
        head_sha: this.head,
        head_branch: 'change',
        head_repository: { full_name: `${this.headOwner}/app`, owner: { login: this.headOwner } },
      };
      return { repository, workflow_run: { event: 'pull_request', ...head, pull_requests } };
    }
    const head_ref = `refs/heads/gh-readonly-queue/main/pr-${this.number}-${this.tip}`;
    if (event === 'merge_group') return { merge_group: { base_sha: this.tip, head_sha: this.head, head_ref } };
    return event === 'issue_comment' ? { issue: { number: this.number, pull_request: {} } } : { pull_request };
  }

  async #serve(incoming, response) {
    const { pathname, searchParams } = new URL(incoming.url, this.origin);
    const sent = await text(incoming);
    if (this.latencyMs > 0) await sleep(this.latencyMs);
    const prefix = this.isEnterprise ? /^\/api(\/v3(?!\/graphql)|(?=\/graphql))/ : /^/;
    const path = prefix.test(pathname) ? pathname.replace(prefix, '') : `unknown ${pathname}`;
    const { method, headers } = incoming;
    const isWrite = method !== 'GET' && path !== '/graphql';
    const request = {
      method,
      path,
      query: searchParams,
      body: sent ? JSON.parse(sent) : undefined,
      isWrite,
      index: this.requests.length,
    };
    this.requests.push(request);
    if (path !== '/graphql' && !headers['x-github-api-version']) this.violations.push(`${path}: no API version`);
    const handle = () => {
      const otherToken = path.includes('/contents/') ? this.otherFilesToken : undefined;
      const token = (path.startsWith('/orgs/') ? this.teamToken : otherToken) ?? this.token;
      if (token !== this.token && headers.authorization?.endsWith(` ${this.token}`))
        return [404, { message: 'Not Found' }];
      if (!headers.authorization?.endsWith(` ${token}`))
        return [401, { message: `Bad credentials: ${headers.authorization}` }];
      return path === '/graphql' ? answerQuery(this, request.body) : answerRest(this, request);
    };
    if (this.intercept(request, response, handle)) return;
    const [status, body] = handle();
    const isLarge = body && headers['accept-encoding']?.includes('gzip') && JSON.stringify(body).length > 10_000;
    reply(response, status, body, isLarge ? { 'content-encoding': 'gzip' } : {});
  }
}

/** Returns true, for `intercept`. */
export function reply(response, status, body, headers = {}) {
  const content = JSON.stringify(body);
  response.writeHead(status, { 'content-type': 'application/json; charset=utf-8', ...headers });
  response.end(headers['content-encoding'] ? gzipSync(content, { level: 1 }) : content);
  return true;
}

const shared = new Map();

/** A pull request that makes `head` of `base`. Git is slow to start, so small ones share a repository until it is used. */
export function pullRequest(base, head, settings = {}) {
  const make = () => repositoryWith(base, head);
  if (Object.keys({ ...base, ...head }).length > 10) return new GitHub(make(), settings).listen();
  const key = JSON.stringify([base, head]);
  if (!shared.has(key)) {
    const repository = make();
    shared.set(key, { repository, tips: tipsOf(repository) });
    onCleanUp(() => shared.delete(key));
  }
  const { repository, tips } = shared.get(key);
  return new GitHub(repository, settings, { tips, copy: make }).listen();
}
