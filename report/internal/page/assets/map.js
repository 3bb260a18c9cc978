// mostOffered is how many cells, and how many users, a search offers to show.
const mostOffered = 6;

// NetworkMap joins the controls, the view, the painter, the details and the table of cells.
class NetworkMap {
  choice = {};
  // pick is the chosen cell or user, as { cell } or { user }.
  pick = null;
  pickBefore = null;
  isStale = true;

  constructor(root, data, cells) {
    Object.assign(this, { root, data, cells, canvas: root.querySelector('canvas') });
    this.view = new MapView(this.canvas, data.size, {
      onMove: () => this.repaint(),
      onPoint: (left, top, byKeys) => this.point(left === undefined ? null : () => this.findAt(left, top, byKeys)),
      onPick: (left, top) => this.pickAt(left, top),
    });
    this.painter = new MapPainter(data, this.view, this.choice, cells);
    this.details = new MapDetails(root.querySelector('.details'), this.painter, cells);
    this.panel = new FocusPanel(root.querySelector('.chosen'), this.details, pick => this.goTo(pick), rule => root.querySelectorAll('[name=rule]')[rule].click());
    this.names = { cell: new NameIndex(cells.rows.map(row => row.texts[0])), user: new NameIndex(data.users.names) };
    root.querySelectorAll('img').forEach((picture, i) => {
      data.backdrops[i].picture = picture;
      picture.addEventListener('load', () => { this.repaint(); this.update(); });
    });
    this.listFloors();
    this.readControls();
    root.querySelector('.controls').addEventListener('change', event => {
      if (event.target.name === 'rule' && !this.pick) this.control('users').checked = true;
      if (event.target.name !== 'find') this.readControls();
    });
    this.control('other').addEventListener('change', () => this.readControls());
    // A double click only zooms, whatever its first half chose.
    this.canvas.addEventListener('dblclick', () => this.pick === this.pickBefore || this.choose(this.pickBefore));
    this.control('clear').addEventListener('click', () => this.pickAt());
    this.control('back').addEventListener('click', () => history.back());
    this.control('in').addEventListener('click', () => this.view.zoomBy(2));
    this.control('out').addEventListener('click', () => this.view.zoomBy(0.5));
    this.control('all').addEventListener('click', () => this.view.showAll());
    new ResizeObserver(() => this.resize()).observe(this.canvas);
    this.resize();
    addEventListener('beforeprint', () => this.fitPaper());
    addEventListener('afterprint', () => this.setSize(this.sizeOnScreen));
    this.offerSearch();
    this.joinTable();
    addEventListener('popstate', () => this.followHistory());
    // A browser puts back the scroll and the fields of a page that it loads again only after this script.
    addEventListener('pageshow', event => event.persisted || this.followHistory());
  }

  control(name) { return this.root.querySelector(`[name=${name}]:not([type=radio]:not(:checked))`); }

  listFloors() {
    const { users, ground } = this.data, floors = [...new Set(users.floors)];
    if (ground && !floors.includes(0)) floors.push(0);
    floors.sort((a, b) => a - b);
    this.control('floor').append(...floors.map(floor => element('option', {}, String(floor))));
    this.root.querySelector('.floors').hidden = floors.length < 2;
  }

  // listBands offers those of a layer, and keeps the chosen one if it is among them.
  listBands({ bands }) {
    const select = this.control('band'), chosen = select.value;
    if (this.bands === bands) return;
    this.bands = bands;
    select.replaceChildren(...[{ name: '', label: 'All' }, ...bands].map(({ name, label }) => element('option', { value: name, selected: name === chosen }, label)));
    this.root.querySelector('.bands').hidden = bands.length === 0;
  }

  readControls() {
    const { choice, root } = this, floor = this.control('floor').value;
    for (const name of ['layer', 'rule']) choice[name] = Number(this.control(name).value);
    for (const name of ['ground', 'users', 'sites', 'buildings']) choice[name] = this.control(name).checked;
    choice.floor = floor === '' ? null : Number(floor);
    const layer = this.data.layers[choice.layer];
    this.listBands(layer);
    choice.band = layer.bands.find(({ name }) => name === this.control('band').value);
    choice.quantity = choice.band ? `${layer.quantity}/${choice.band.name}` : layer.quantity;
    const chosen = [choice.band?.label, floor && `floor ${floor}`].filter(Boolean).join(', ');
    for (const text of root.querySelectorAll('.printed-choice')) text.textContent = chosen && ` (${chosen})`;
    for (const key of root.querySelectorAll('[data-layer]')) key.hidden = Number(key.dataset.layer) !== choice.layer;
    root.querySelector('.printed-rule').textContent = ` (${this.data.users.labels[choice.rule].toLowerCase()})`;
    this.listOtherRules();
    this.painter.focus = this.pick && new Focus(this.pick, this.data.users, choice.rule, Number(this.control('other').value));
    this.panel.show(this.painter.focus, choice.floor);
    this.point(null);
    this.repaint();
  }

  // listOtherRules sets a rule that is newly shown beside today's, and today's beside the one shown before, or the last.
  listOtherRules() {
    const { labels } = this.data.users, { rule } = this.choice, select = this.control('other');
    if (rule === this.listedRule) return;
    const others = [...labels.keys()].filter(other => other !== rule || labels.length === 1);
    select.replaceChildren(...others.map(value => element('option', { value }, labels[value])));
    select.value = rule > 0 ? 0 : this.listedRule ?? labels.length - 1;
    select.parentElement.hidden = others.length < 2;
    this.listedRule = rule;
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const isSame = width === this.view.width && height === this.view.height;
    if (isSame || width === 0 || height === 0 || matchMedia('print').matches) return;
    this.setSize(this.sizeOnScreen = { width, height });
  }

  setSize(size) {
    Object.assign(this.view, size);
    this.repaint();
    this.update();
  }

  // fitPaper draws the same view as large as it will be printed. A map that was never in sight takes its own shape.
  fitPaper() {
    const mostWidth = 690, mostHeight = 620, { width, height } = this.sizeOnScreen ?? { width: this.data.size[0], height: this.data.size[1] };
    const factor = Math.min(mostWidth / width, mostHeight / height);
    this.canvas.style.setProperty('--printed-width', `${factor * width}px`);
    this.findTarget = null;
    this.setSize({ width: factor * width, height: factor * height });
  }

  // offer lists some of what a search has found, as buttons that show it.
  offer(kind, found, onPick) {
    const noun = kind === 'cell' ? 'Cell' : this.data.users.noun;
    if (found.length === 0) return [];
    const links = found.slice(0, mostOffered).map(i => Object.assign(this.panel.link({ [kind]: i }), { onclick: () => onPick({ [kind]: i }) }));
    const more = found.length > mostOffered ? [element('span', {}, `and ${countText(found.length - mostOffered)} more`)] : [];
    return [element('span', {}, `${noun}${found.length > 1 ? 's' : ''}:`), ...links, ...more];
  }

  offerSearch() {
    const input = this.control('find'), list = this.root.querySelector('.found');
    const take = pick => {
      list.replaceChildren();
      this.goTo(pick);
    };
    input.addEventListener('input', () => {
      const words = typedWords(input.value), offers = ['cell', 'user'].flatMap(kind => this.offer(kind, this.names[kind].find(words), take));
      const none = this.data.users.isSample ? 'No cell, and no user of the sample, has that name.' : 'Nothing has that name.';
      list.replaceChildren(...offers.length === 0 && words.length > 0 ? [element('span', {}, none)] : offers);
    });
    input.addEventListener('keydown', event => {
      if (event.key !== 'Enter') return;
      event.preventDefault();
      const links = [...list.querySelectorAll('button')];
      (links.find(link => asTyped(link.title) === typedWords(input.value).join(' ')) ?? links[0])?.click();
    });
  }

  // joinTable lets the table's names lead here, and its search find a few users with their cells.
  joinTable() {
    const { cells } = this, list = element('p', { className: 'found' });
    cells.onChoose = cell => this.leaveTable({ cell });
    cells.onSearch = words => {
      const found = this.names.user.find(words), few = found.length <= mostOffered ? found : [];
      list.replaceChildren(...this.offer('user', found, pick => this.leaveTable(pick)));
      return new Set(few.flatMap(user => this.data.users.rules.map(service => service.cell[user])));
    };
    cells.search?.after(list);
    if (cells.search) cells.search.placeholder = `Search cells and ${this.data.users.noun.toLowerCase()}s`;
    cells.render();
  }

  // leaveTable makes a step in the browser's history, from which Back leads to the same row.
  leaveTable(pick) {
    history.replaceState({ table: this.cells.place(pick.cell) }, '', '#cells');
    history.scrollRestoration = 'manual';
    history.pushState({ isFromTable: true }, '');
    this.goTo(pick);
  }

  followHistory() {
    const [, kind, name] = location.hash.match(/^#(cell|user)=(.*)/) ?? [];
    const index = kind ? this.names[kind].names.findIndex(own => [encodeURIComponent(own), own].includes(name)) : -1;
    this.control('back').hidden = !history.state?.isFromTable;
    if (history.state?.table) this.cells.returnTo(history.state.table);
    else if (index >= 0) this.goTo({ [kind]: index });
    else if (history.state?.isFromTable) this.root.scrollIntoView();
    else history.scrollRestoration = 'auto';
  }

  // choose puts the choice in the page's address, so that it can be sent on or loaded again.
  choose(pick) {
    const kind = pick?.user === undefined ? 'cell' : 'user', isFromTable = Boolean(history.state?.isFromTable);
    history.replaceState({ isFromTable }, '', pick ? `#${kind}=${encodeURIComponent(this.panel.nameOf(pick))}` : '#map');
    this.control('back').hidden = !isFromTable;
    this.pick = this.pickBefore = pick;
    this.cells.mark(pick?.cell);
    this.readControls();
  }

  // pickAt chooses the cell or user at a place on the canvas. Without a place it lets the choice go.
  pickAt(left, top) {
    const before = this.pick, pick = left === undefined ? null : this.details.find(left, top)?.pick;
    if (pick || pick === null && this.pick) this.choose(pick);
    else if (pick === null) this.point(null);
    this.pickBefore = before;
  }

  goTo(pick) {
    unfold(this.root);
    this.resize();
    this.control('floor').value = '';
    this.choose(pick);
    // Where not all fits in the window, the map itself matters most, and then the panel under it.
    this.root.scrollIntoView();
    for (const part of [this.panel.root, this.canvas]) part.scrollIntoView({ block: 'nearest' });
    this.canvas.focus({ preventScroll: true });
    this.showFocus();
  }

  // showFocus lets a tenth of the users fall out of view. A few far ones, as across a wrapped edge, would shrink the rest.
  showFocus() {
    const { sites, users } = this.data, { focus } = this.painter, placeOf = i => ({ x: users.x[i], y: users.y[i] });
    if (sites.length === 0) return this.view.showAll();
    const [centre, ...others] = focus.user === undefined ? [sites[focus.cell], ...focus.users.map(placeOf)] : [placeOf(focus.user), ...focus.cells.map(cell => sites[cell])];
    const distances = others.map(({ x, y }) => Math.max(Math.abs(x - centre.x), Math.abs(y - centre.y))).sort((a, b) => a - b);
    const siteSpacingM = Math.sqrt(this.data.size[0] * this.data.size[1] / sites.length);
    this.view.showAround(centre.x, centre.y, Math.max(1.3 * (distances[Math.floor(0.9 * distances.length)] ?? 0), siteSpacingM));
  }

  findAt(left, top, byKeys) {
    const target = this.details.find(left, top);
    return byKeys ? { at: [left, top], title: 'Nothing here', lines: [], ...target, byKeys } : target;
  }

  // point takes a function that finds the target, to be called once the picture is current.
  point(findTarget) {
    this.findTarget = findTarget;
    this.schedule();
  }

  repaint() {
    this.isStale = true;
    this.schedule();
  }

  schedule() {
    this.root.ariaBusy = 'true';
    this.frame ??= requestAnimationFrame(() => this.update());
  }

  update() {
    cancelAnimationFrame(this.frame);
    if (this.isStale) this.painter.paint();
    const target = this.findTarget?.();
    this.painter.show(target);
    this.details.show(target);
    Object.assign(this, { frame: null, isStale: false });
    this.root.ariaBusy = 'false';
  }
}

const mapRoot = document.querySelector('.map');
new NetworkMap(mapRoot, unpackMap(dataOf(mapRoot)), sortableTables.get(document.querySelector('#cells .sortable')));
