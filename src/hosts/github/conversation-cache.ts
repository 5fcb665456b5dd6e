import type { Conversation } from '../../model/conversation.ts';
import type { GitHub } from './client.ts';
import { readConversation } from './conversation.ts';

/** Replies that arrive this close together count as simultaneous. */
const SIMULTANEOUS_MS = 200;

interface CachedConversation {
  conversation: Conversation;
  /** How many requests the client had made when it arrived. */
  requests: number;
  readAt: number;
}

/** Keeps a pull request's conversation, so that it is read again only when it may have changed. */
export class ConversationCache {
  private readonly github: GitHub;
  private readonly number: number;
  private latest?: Promise<CachedConversation>;

  constructor(github: GitHub, number: number) {
    this.github = github;
    this.number = number;
  }

  /** Starts the first read beside the first batch of files. If it fails, whoever asks for the result gets the error. */
  prefetch(): void {
    setImmediate(() => this.cached().catch(() => undefined));
  }

  /** The conversation as it was at some time during this run. */
  async cached(): Promise<Conversation> {
    return (await (this.latest ?? this.read())).conversation;
  }

  /**
   * The conversation as it is now. It is read again if the client has waited for any other request since, because such
   * a wait can be long enough for a newer run to post its comment.
   */
  async fresh(): Promise<Conversation> {
    const latest = await this.latest;
    const { requests, lastReplyAt } = this.github;
    const isFresh = latest?.requests === requests && lastReplyAt - latest.readAt <= SIMULTANEOUS_MS;
    return (isFresh ? latest : await this.read()).conversation;
  }

  private read(): Promise<CachedConversation> {
    const { github, number } = this;
    this.latest = readConversation(github, number).then((conversation) => ({
      conversation,
      requests: github.requests,
      readAt: github.lastReplyAt,
    }));
    return this.latest;
  }
}
