// The comments and reviews of a pull request, and the access of their authors, whichever host it is on.

/** A comment, the text of a review, or a comment in a review thread. */
export interface PostedComment {
  id: number;
  /** Undefined when the account has been deleted. */
  author: string | undefined;
  body: string;
  isEdited: boolean;
  /** Someone has hidden it. An edit does not make it visible again. */
  isHidden?: boolean;
  /** The state of the review that it is or belongs to, such as `PENDING` or `DISMISSED`. */
  review?: string;
}

/** An inline comment and its replies. */
export interface Thread {
  path: string;
  /** Null once the lines that it was written on have changed. */
  line: number | null;
  comments: PostedComment[];
}

export interface Conversation {
  /** The login that the token posts under. */
  viewer: string;
  /** The head commit of the pull request when this was read. */
  head: string;
  isOpen: boolean;
  comments: PostedComment[];
  reviews: PostedComment[];
  threads: Thread[];
}

/** `unknown` when the token is not allowed to find out. */
export type AccessAnswer = 'yes' | 'no' | 'unknown';

export interface AccessChecker {
  canWrite(login: string): Promise<AccessAnswer>;
  isInTeam(login: string, team: string): Promise<AccessAnswer>;
}
