// A Focus is a chosen cell or user, with the users that it concerns under the rule shown and under another.
class Focus {
  constructor({ cell, user }, { rules }, rule, otherRule) {
    const here = rules[rule].cell, there = rules[otherRule].cell, all = user === undefined ? [...here.keys()] : [];
    Object.assign(this, { cell, user, rule, otherRule, here, there });
    this.own = user === undefined ? all.filter(i => here[i] === cell) : [user];
    this.leaving = this.own.filter(i => there[i] !== here[i]);
    this.joining = all.filter(i => there[i] === cell && here[i] !== cell);
    this.users = [...this.own, ...this.joining];
  }

  // cells lists the chosen cell, or the chosen user's, and then those that users go to or come from.
  get cells() {
    const all = [this.cell ?? this.here[this.user], ...this.leaving.map(i => this.there[i]), ...this.joining.map(i => this.here[i])];
    return [...new Set(all)].filter(cell => cell >= 0);
  }
}
