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
