// MapDetails finds what lies at a place on the canvas, and words it.
class MapDetails {
  constructor(box, painter, cells) { Object.assign(this, { box, painter, cells, data: painter.data, view: painter.view }); }

  // find prefers the nearest site or user within reach, and else gives the ground.
  find(left, top) {
    let nearest = null, reach = 9;
    const consider = (at, make) => {
      const distance = Math.hypot(at[0] - left, at[1] - top);
      if (distance < reach) [nearest, reach] = [make, distance];
    };
    for (const shown of this.painter.shownSites) consider(this.middleOf(shown), () => this.site(shown));
    const { x, y } = this.data.users, [groundX, groundY] = this.view.toGround(left, top), reachM = reach / this.view.scale;
    for (const i of this.painter.shownUsers) {
      if (Math.abs(x[i] - groundX) < reachM && Math.abs(y[i] - groundY) < reachM) consider(this.view.toCanvas(x[i], y[i]), () => this.user(i));
    }
    return nearest ? nearest() : this.ground(left, top);
  }

  middleOf({ site, at, size, depth }) {
    const angle = site.azimuth * Math.PI / 180, out = site.kind === 'Sector' ? (depth > 0 ? 1.5 : 1.1) * size : 0;
    return [at[0] + out * Math.sin(angle), at[1] - out * Math.cos(angle)];
  }

  site(shown) {
    const position = ['Position', this.position(shown.site.x, shown.site.y)];
    if (shown.site.isNew) return { shown, at: shown.at, title: shown.site.name, lines: [['Status', shown.site.kind], position] };
    const [title, ...texts] = this.cells.rows[shown.index].texts;
    const lines = this.cells.columns.slice(1).map(({ name, unit }, i) => [unit ? `${name}, ${unit}` : name, texts[i]]);
    return { shown, at: shown.at, pick: { cell: shown.index }, title, lines: [...lines.filter(line => line[1] !== ''), position] };
  }

  user(i) {
    const { noun, names, x, y, rules, labels } = this.data.users, chosen = this.painter.choice.rule;
    const others = rules.flatMap((service, rule) => rule === chosen ? [] :
      [[labels[rule], service.cell[i] < 0 ? 'no service' : `${this.mbps(service, i)} on ${this.cellName(service, i)}`]]);
    const lines = [...this.service(rules[chosen], i), ...others, ['Position', this.position(x[i], y[i])]];
    return { at: this.view.toCanvas(x[i], y[i]), cell: rules[chosen].cell[i], pick: { user: i }, title: `${noun} ${names[i]}`, lines };
  }

  // position is in the input's own terms. Latitude comes first, as a web map takes it.
  position(x, y, decimals = Math.max(...this.data.size) < 500 ? 1 : 0) {
    const { origin, centre, unit } = this.data;
    if (centre) return latLonOf(this.data, x, y).map(degrees => `${this.fixed(degrees, 5 + decimals)}°`).join(', ');
    return [x, y].map((metres, axis) => `${'xy'[axis]} ${this.fixed((origin[axis] + metres) / unit, decimals)}${unit === 1 ? ' m' : ''}`).join(', ');
  }

  ground(left, top) {
    const [x, y] = this.view.toGround(left, top), { ground } = this.data;
    if (!this.painter.showsGround()) return null;
    const column = Math.floor((x - ground.west) / ground.pixel), row = Math.floor((ground.north - y) / ground.pixel);
    if (column < 0 || column >= ground.width || row < 0 || row >= ground.height) return null;
    const i = row * ground.width + column, decimals = ground.pixel < 2 ? 1 : 0;
    const service = this.painter.groundService;
    if (service.cell[i] === outside) return null;
    const position = this.position(ground.west + (column + 0.5) * ground.pixel, ground.north - (row + 0.5) * ground.pixel, decimals);
    return { at: [left, top], cell: service.cell[i], title: `One more user at ${position}`, lines: this.service(service, i) };
  }

  service(service, i) {
    const lines = service.cell[i] < 0 ? [['Cell', 'no service']] :
      [['Cell', this.cellName(service, i)], ['Throughput', this.mbps(service, i)], ['SINR', `${this.fixed(service.sinr[i], 1)} dB`]];
    return [...lines, ...this.data.layers.flatMap(layer => this.signalLines(layer, service, i))];
  }

  // signalLines gives a layer of signal or chance, for all bands and then for the chosen one.
  signalLines({ name, quantity, bands }, service, i) {
    const { band } = this.painter.choice, lines = [[name, service[quantity]?.[i]]];
    if (['cell', 'mbps', 'sinr'].includes(quantity)) return [];
    if (bands.some(own => own.name === band?.name)) lines.push([`${name}, ${band.label}`, service[`${quantity}/${band.name}`]?.[i]]);
    return lines.filter(([, value]) => Number.isFinite(value)).map(([title, value]) => [title, quantity.startsWith('chance') ? `${value}%` : `${this.fixed(value, 1)} dBm`]);
  }

  cellName(service, i) { return this.cells.rows[service.cell[i]].texts[0]; }

  mbps(service, i) { return `${service.mbps[i].toLocaleString('en', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 })} Mbit/s`; }

  fixed(value, decimals) { return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '').replace('-', '−'); }

  // show puts the box beside its target, on the side that has room.
  show(target) {
    const { box, view } = this, gap = 16;
    if (!target) return box.replaceChildren();
    const list = element('dl', {}, ...target.lines.flatMap(([name, text]) => [element('dt', {}, name), element('dd', {}, text)]));
    box.replaceChildren(element('b', {}, target.title), list);
    const [left, top] = target.at, { offsetWidth: width, offsetHeight: height } = box;
    const beside = left + gap + width <= view.width ? left + gap : left - gap - width;
    const under = top + gap + height <= view.height || top - gap - height < 0 ? top + gap : top - gap - height;
    box.style.left = `${beside >= 0 ? beside : Math.max(0, Math.min(left - width / 2, view.width - width))}px`;
    box.style.top = `${beside >= 0 ? Math.max(0, Math.min(top + gap, view.height - height)) : under}px`;
  }
}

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
