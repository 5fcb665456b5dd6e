// A bound on work. It is counted in steps, not in time, so that two runs over the same files give the same result.

export class BudgetSpent extends Error {}

/** One step is about the work of parsing four characters. */
export class Budget {
  private left: number;

  constructor(steps: number) {
    this.left = steps;
  }

  /** Throws `BudgetSpent` in place of work that would go past the budget, and for all work after that. */
  spend(steps: number): void {
    this.left -= steps;
    if (this.left < 0) throw new BudgetSpent('The budget for the analysis is spent.');
  }
}
