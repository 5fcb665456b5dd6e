name: scope-audit
description: Tells a reviewer what new power a pull request gives an Atlassian Connect or Forge app
branding:
  icon: shield
  color: blue

# Only the token has a default here. A default for fail-on would beat the policy file.
inputs:
  github-token:
    description: Needs contents:read, and pull-requests:write to comment.
    default: ${{ github.token }}
  team-token:
    description: Used only to look up the teams among the policy's approvers. May be empty.
  id:
    description: Gives this job its own comments, SARIF category and status "scope-audit/<id>". Set it when several jobs audit one pull request.
  pull-request:
    description: The number of the pull request, for workflow_dispatch.
  fail-on:
    description: The lowest severity that fails the gate (low, medium, high, critical or never). Overrides the policy file, but cannot loosen a shared policy. Default never.
  comment:
    description: Keep one summary comment on the pull request. Default true.
  review-comments:
    description: Comment on the lines that grant high or critical power. Default true.
  commit-status:
    description: Publish the verdict as the commit status "scope-audit". Needs statuses:write. Default false.
  usage:
    description: Say whether the app's code needs each scope that it gains. Default true.
  config:
    description: The policy file on the base branch. Default .github/scope-audit.yml.
  shared-policy:
    description: The organization's policy, as owner/repo/path@ref on the same host. It applies beside the repository's own. If it cannot be read, the run fails.
  shared-policy-token:
    description: Used only to read the shared policy. When empty, github-token is used.
  sarif-file:
    description: Where to write the findings as SARIF.

outputs:
  verdict:
    description: pass or fail.
  severity:
    description: The worst gain or problem (low, medium, high or critical), or none.
  gained:
    description: The names of the gained grants, as a JSON array.
  report-file:
    description: The path of the full report, as JSON.

runs:
  using: node24
  main: dist/action.js
