export const SEVERITIES = ['low', 'medium', 'high', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const THRESHOLDS = [...SEVERITIES, 'never'] as const;
export type Threshold = (typeof THRESHOLDS)[number];

export function rank(severity: Severity | 'none'): number {
  return severity === 'none' ? -1 : SEVERITIES.indexOf(severity);
}

export function reaches(severity: Severity, threshold: Threshold): boolean {
  return threshold !== 'never' && rank(severity) >= rank(threshold);
}

export function worst(items: readonly { severity: Severity }[]): Severity | 'none' {
  return SEVERITIES.findLast((severity) => items.some((item) => item.severity === severity)) ?? 'none';
}

export function worstFirst(a: { severity: Severity }, b: { severity: Severity }): number {
  return rank(b.severity) - rank(a.severity);
}
