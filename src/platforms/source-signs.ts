// The signs in source code that several platforms share.
import { mayUseAny, type SourceSign } from './needs.ts';

/** `issue.self + '/comment'`. A `self` link alone leads to what was already read, and a longer path may lead anywhere. */
export const EXTENDED_SELF_LINK: SourceSign = {
  ...mayUseAny('a path that is added to a `self` link', 'apis'),
  pattern: /(\.self|["']self["']\])(\.href|\[["']href["']\])?\s*(\+\s*["'`]|\})\//,
};

export const GIT_CLONE = /\bgit\W{1,6}(clone|fetch|pull)\b|x-token-auth|\.clone(_from)?\(/;
export const GIT_PUSH = /\bgit\W{1,6}push\b|\b(git|repo|origin|remote)\w*(\(\))?\.push\(/;
