const nameOrder = new Intl.Collator('en', { numeric: true });

// firstNumber reads the first number in a text as the page writes it, or gives NaN.
function firstNumber(text) {
  const match = text.replaceAll(',', '').replaceAll('−', '-').match(/([<>]?)([-+]?[\d.]+(e[-+]?\d+)?)/);
  return match ? Number(match[2]) + { '<': -1e-9, '>': 1e-9, '': 0 }[match[1]] : NaN;
}

const countText = number => number.toLocaleString('en');

// asTyped writes a text as people type it: with a hyphen for a minus, and without capitals, accents or commas in numbers.
const asTyped = text => text.normalize('NFKD').toLowerCase().replace(/[\u0300-\u036f]|(?<=\d),(?=\d{3})/g, '').replace(/[−‐–—]/g, '-').replaceAll('’', "'");

const typedWords = text => asTyped(text).split(/\s+/).filter(Boolean);

// nameEnds parts a long name where it may be shortened. Its end tells a site's sectors and bands apart.
function nameEnds(name) {
  const letters = [...name], longest = 24, kept = 11;
  return letters.length > longest ? [letters.slice(0, -kept).join(''), letters.slice(-kept).join('')] : [name];
}

// nameNodes lets a name that lacks room give way in its middle. All of it is still there to copy and to print.
function nameNodes(name) {
  const [head, tail] = nameEnds(name);
  return tail ? [element('span', { className: 'head' }, head), tail] : [name];
}

// unfold opens the folds that hide a node.
function unfold(node) {
  for (let fold = node.closest('details'); fold; fold = fold.parentElement.closest('details')) fold.open = true;
}

class SortableTable {
  // onChoose, where set, is called with the index of the row whose name is pressed, and chosen is the row to mark.
  onChoose = null;
  chosen = null;
  // onSearch, where set, is called with the words sought, and returns a set of rows that match besides.
  onSearch = null;

  constructor(root) {
    const { columns, rows, order, printsAll } = dataOf(root);
    Object.assign(this, { root, columns, rows, order: order ?? [...rows.keys()], body: root.querySelector('tbody') });
    this.limit = this.body.rows.length;
    this.search = root.querySelector('input');
    this.headers = [...root.querySelectorAll('thead th')];
    this.headers.forEach((header, column) => header.addEventListener('click', () => this.sortBy(column)));
    this.search?.addEventListener('input', () => this.render());
    root.querySelector('.more button')?.addEventListener('click', () => {
      this.limit = this.nextLimit();
      this.render();
    });
    addEventListener('beforeprint', () => printsAll && this.render(Infinity));
    addEventListener('afterprint', () => printsAll && this.render());
    this.render();
  }

  // place is what the reader has made of the table, and where in the window a row of it lies.
  place(row) {
    const { order, limit } = this, top = this.shownRows.get(row)?.getBoundingClientRect().top;
    return { row, top, order, limit, search: this.search?.value, sorts: this.headers.map(header => header.ariaSort) };
  }

  returnTo({ row, top, order, limit, search, sorts }) {
    if (order.length !== this.rows.length) return; // The file has been written again since.
    Object.assign(this, { order, limit });
    if (this.search) this.search.value = search;
    this.headers.forEach((header, column) => header.ariaSort = sorts[column]);
    this.render();
    unfold(this.root);
    const shown = this.shownRows.get(row);
    scrollBy(0, (shown ?? this.search ?? this.root).getBoundingClientRect().top - (top ?? innerHeight / 3));
    (shown?.querySelector('button') ?? this.search)?.focus();
  }

  mark(row) {
    this.chosen = row;
    for (const [index, shown] of this.shownRows) shown.ariaCurrent = index === row ? 'true' : null;
  }

  nextLimit() { return Math.max(500, 2 * this.limit); }

  // sortBy starts with the largest number or the first name. Empty fields come last either way.
  sortBy(column) {
    const isNumber = this.columns[column].kind === 'numbers', before = this.headers[column].ariaSort;
    const descending = before ? before === 'ascending' : isNumber;
    const keys = this.rows.map(row => isNumber ? firstNumber(row.texts[column]) : row.texts[column]);
    const isEmpty = key => key === '' || Number.isNaN(key);
    const compare = isNumber ? (a, b) => a - b : nameOrder.compare;
    this.order.sort((a, b) => isEmpty(keys[a]) - isEmpty(keys[b]) || (descending ? -1 : 1) * compare(keys[a], keys[b]) || 0);
    for (const header of this.headers) header.ariaSort = null;
    this.headers[column].ariaSort = descending ? 'descending' : 'ascending';
    this.render();
  }

  render(limit = this.limit) {
    const words = typedWords(this.search?.value ?? ''), besides = this.onSearch?.(words);
    const typed = row => row.typed ??= asTyped(row.texts.join(' '));
    const found = this.order.filter(i => besides?.has(i) || words.every(word => typed(this.rows[i]).includes(word)));
    const shown = document.createDocumentFragment();
    this.shownRows = new Map(found.slice(0, limit).map(i => [i, shown.appendChild(this.row(i))]));
    this.body.replaceChildren(shown);
    this.mark(this.chosen);
    const more = this.root.querySelector('.more');
    if (!more) return;
    more.querySelector('span').textContent = found.length === 0 ? 'No row matches' :
      `${countText(this.shownRows.size)} of ${countText(found.length)} row${found.length > 1 ? 's' : ''}${words.length ? ` with “${this.search.value.trim()}”` : ''}`;
    Object.assign(more.querySelector('button'), {
      hidden: found.length <= this.limit, textContent: found.length <= this.nextLimit() ? 'Show all' : 'Show more',
    });
  }

  row(index) {
    const { texts, tone } = this.rows[index];
    return element('tr', { className: tone ?? '' }, ...texts.map((text, column) => {
      const className = this.columns[column].kind;
      if (column > 0 && className === 'words') return element('td', { className, title: text }, ...nameNodes(text));
      if (column > 0) return element('td', { className }, className === 'badges' && text ? element('span', {}, text) : text);
      const name = nameNodes(text), button = () => element('button', { title: `Show ${text} on the map`, onclick: () => this.onChoose(index) }, ...name);
      return element('th', { className, scope: 'row', title: text }, ...this.onChoose ? [button()] : name);
    }));
  }
}

const sortableTables = new Map([...document.querySelectorAll('.sortable')].map(root => [root, new SortableTable(root)]));
