// What the search through an app hands to the assessment of its scopes: each line that requires a scope, or may.

import { placeOf } from '../../analysis/places.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import type { Evidence } from '../../model/grant.ts';
import type { PlacedRequirement, Requirement } from '../../platforms/needs.ts';
import type { Operation, ScopeSet } from '../../platforms/operations.ts';

/** One thing that a line may be doing, such as one operation of an API. */
export interface Candidate {
  /** Any one of these sets allows it. The classic set comes first. */
  anyOf: ScopeSet[];
  /** Sets that may allow it too. An app that holds one lacks nothing, but they are never advised or counted on. */
  unconfirmed?: ScopeSet[];
}

/** A line of an app that requires scopes, or may. `operation` is set when it is a call of exactly one operation. */
export interface Demand extends Evidence, Pick<Requirement, 'confidence' | 'isOptional' | 'anyScopeOf'> {
  /** The line does one of these. There are several when a call's method or path is not fully known. */
  candidates: Candidate[];
  /** Why it leaves a scope unknown, as a sentence, when "<reason> may need it" would not say enough. */
  doubt?: string;
  /** For a call, the operations that it may be. */
  operations?: Operation[];
  /** The file that decides which app it belongs to, when that is not the file in which it is written. */
  owner?: string;
  /** Whether any entry point leads to it. Finding out takes work, so it is asked only when a scope is lacking. */
  canRun?(): Promise<boolean>;
}

export function demandAt(requirement: Requirement, file: string, line: number): Demand {
  const { reason, confidence, isOptional, anyOf, anyScopeOf } = requirement;
  return { file, line, reason, confidence, isOptional, anyScopeOf, candidates: anyOf ? [{ anyOf }] : [] };
}

export function demandInDescriptor(requirement: PlacedRequirement, descriptor: Descriptor): Demand {
  const { file, line } = placeInDescriptor(requirement.line, descriptor);
  return demandAt(requirement, file, line);
}

/** The file and the line that a line of a descriptor's tree stands for. */
export function placeInDescriptor(treeLine: number, descriptor: Descriptor): { file: string; line: number } {
  const { file = descriptor.path, line } = placeOf(descriptor, treeLine);
  return { file, line };
}

/** A reason as the subject of a sentence. A clause after a comma gets its closing comma. */
export function asSubject(reason: string): string {
  return reason.includes(', ') ? `${reason},` : reason;
}
