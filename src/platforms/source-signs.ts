// The signs in source code that several platforms share.
import { mayUseAny, type SourceSign } from './needs.ts';

/** A Connect client that is passed as an argument. It has another name where it is used, so its calls are not seen. */
export const PASSED_CLIENT: SourceSign = {
  ...mayUseAny('a client that is passed to other code', 'apis'),
  pattern: new RegExp(
    [
      /\w\([^()]{0,200}\bhttpClient\([^()]{0,200}\)\s*[,)]/.source,
      /\b(?!httpClient)(\w{1,40}) = [\w.]{0,40}httpClient\([\s\S]{0,1000}?\w\((?:[^()]{0,100}, ?)?\1[,)]/.source,
    ].join('|'),
  ),
};

/** `issue.self + '/comment'`. A `self` link alone leads to what was already read, and a longer path may lead anywhere. */
export const EXTENDED_SELF_LINK: SourceSign = {
  ...mayUseAny('a path that is added to a `self` link', 'apis'),
  pattern: /(\.self|["']self["']\])(\.href|\[["']href["']\])?\s*(\+\s*["'`]|\})\//,
};

export const GIT_CLONE = /\bgit\W{1,6}(clone|fetch|pull)\b|x-token-auth|\.clone(_from)?\(/;
export const GIT_PUSH = /\bgit\W{1,6}push\b|\b(git|repo|origin|remote)\w*(\(\))?\.push\(/;
