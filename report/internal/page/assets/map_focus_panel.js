// A FocusPanel says under the map what is chosen, and where its users go.
class FocusPanel {
  constructor(root, details, onPick, onRule) {
    Object.assign(this, { root, details, onPick, onRule, data: details.data });
    this.part('details').addEventListener('toggle', () => this.listUsers());
  }

  part(selector) { return this.root.querySelector(selector); }

  nameOf({ cell, user }) { return user === undefined ? this.details.cells.rows[cell].texts[0] : this.data.users.names[user]; }

  link(pick) {
    if (pick.cell < 0) return 'no service';
    const name = this.nameOf(pick);
    return element('button', { type: 'button', className: 'link', title: name, onclick: () => this.onPick(pick) }, ...nameNodes(name));
  }

  // ruleName leads to a rule that is not the one shown.
  ruleName(rule) {
    const label = this.data.users.labels[rule];
    return rule === this.focus.rule ? label : element('button', { type: 'button', className: 'link', title: 'Show the map under this rule', onclick: () => this.onRule(rule) }, label);
  }

  counted(count) { return `${countText(count)} ${this.data.users.noun.toLowerCase()}${count === 1 ? '' : 's'}`; }

  show(focus, floor) {
    this.focus = focus;
    this.root.hidden = !focus;
    if (!focus) return;
    const { users, sites } = this.data, isCell = focus.user === undefined, site = sites[focus.cell];
    const place = isCell ? site && [site.x, site.y] : [users.x[focus.user], users.y[focus.user]];
    const elsewhere = floor === null ? 0 : focus.users.filter(i => users.floors[i] !== floor).length;
    this.part('h3').textContent = `${isCell ? 'Cell' : users.noun} ${this.nameOf(focus)}`;
    this.part('.position').textContent = place ? `at ${this.details.position(...place)}` : '';
    this.part('dl').replaceChildren(...(isCell ? this.cellLines(focus) : this.userLines(focus)).flatMap(([mark, name, ...text]) =>
      [element('dt', {}, element('i', { className: mark }), name), element('dd', {}, ...text)]));
    this.part('.note').textContent = [
      isCell && users.isSample && 'These are counts of the sample on the map; the table has those of all.',
      elsewhere > 0 && `Not drawn, as on other floors: ${this.counted(elsewhere)}.`,
    ].filter(Boolean).join(' ');
    this.part('details').hidden = !isCell || focus.users.length === 0;
    this.listUsers();
  }

  cellLines({ own, leaving, joining, here, there, rule, otherRule }) {
    const lines = [['own', this.ruleName(rule), this.counted(own.length)]];
    if (rule === otherRule) return lines;
    lines.push(['', this.ruleName(otherRule), leaving.length + joining.length === 0 ? 'no change' : this.counted(own.length - leaving.length + joining.length)]);
    if (leaving.length > 0) lines.push(['leaving', `${countText(leaving.length)} would leave`, 'for ', ...this.tally(leaving, there)]);
    if (joining.length > 0) lines.push(['joining', `${countText(joining.length)} would join`, 'from ', ...this.tally(joining, here)]);
    return lines;
  }

  userLines({ user, rule, otherRule, leaving }) {
    return this.data.users.rules.map((service, i) => [i === rule ? 'own' : i === otherRule && leaving.length > 0 ? 'leaving' : '', this.ruleName(i), ...this.served(service, user)]);
  }

  served(service, user) {
    const cell = service.cell[user];
    return cell < 0 ? ['no service'] : [`${this.details.mbps(service, user)} on `, this.link({ cell })];
  }

  // tally names the cells that most of some users have, each with its count.
  tally(users, cellOf) {
    const counts = new Map(), most = 6;
    for (const i of users) counts.set(cellOf[i], (counts.get(cellOf[i]) ?? 0) + 1);
    const named = [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]).slice(0, counts.size > most + 1 ? most : Infinity);
    const parts = named.flatMap(([cell, count], i) => [i > 0 ? ', ' : '', element('span', {}, this.link({ cell }), ` (${countText(count)})`)]);
    return named.length < counts.size ? [...parts, ` and ${counts.size - named.length} more cells`] : parts;
  }

  // listUsers starts with those that would move.
  listUsers() {
    if (!this.focus || !this.part('details').open) return;
    const { leaving, joining, own, rule, otherRule } = this.focus, { noun, labels, rules } = this.data.users, most = 300;
    const users = [...new Set([...leaving, ...joining, ...own])], shownRules = [...new Set([rule, otherRule])];
    this.part('thead tr').replaceChildren(...[noun, ...shownRules.map(i => labels[i])].map(name => element('th', { scope: 'col' }, name)));
    this.part('tbody').replaceChildren(...users.slice(0, most).map(user => element('tr', {},
      element('th', { scope: 'row' }, this.link({ user })), ...shownRules.map(i => element('td', {}, ...this.served(rules[i], user))))));
    this.part('caption').textContent = users.length > most ? `The first ${most} of ${countText(users.length)}; users.csv has them all.` : '';
  }
}
