const nameOrder = new Intl.Collator('en', { numeric: true });

// firstNumber reads the first number in a text as the page writes it, or gives NaN.
function firstNumber(text) {
  const match = text.replaceAll(',', '').replaceAll('−', '-').match(/([<>]?)([-+]?[\d.]+(e[-+]?\d+)?)/);
  return match ? Number(match[2]) + { '<': -1e-9, '>': 1e-9, '': 0 }[match[1]] : NaN;
}

class SortableTable {
  // onChoose, where set, is called with the index of the row whose name is pressed.
  onChoose = null;

  constructor(root) {
    const { columns, rows, order } = dataOf(root);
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
    this.render();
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

  render() {
    const words = this.search?.value.toLowerCase().split(/\s+/).filter(Boolean) ?? [];
    const found = this.order.filter(i => words.every(word => this.rows[i].texts.some(text => text.toLowerCase().includes(word))));
    const shown = document.createDocumentFragment();
    for (const i of found.slice(0, this.limit)) shown.append(this.row(i));
    this.body.replaceChildren(shown);
    const more = this.root.querySelector('.more');
    if (!more) return;
    const count = number => number.toLocaleString('en');
    more.querySelector('span').textContent = found.length === 0 ? 'No row matches' :
      `${count(this.body.rows.length)} of ${count(found.length)} ${words.length ? 'matching ' : ''}rows`;
    Object.assign(more.querySelector('button'), {
      hidden: found.length <= this.limit, textContent: found.length <= this.nextLimit() ? 'Show all' : 'Show more',
    });
  }

  row(index) {
    const { texts, tone } = this.rows[index];
    return element('tr', { className: tone ?? '' }, ...texts.map((text, column) => {
      const className = this.columns[column].kind;
      if (column > 0) return element('td', { className }, className === 'badges' && text ? element('span', {}, text) : text);
      const name = this.onChoose ? element('button', { title: `Show ${text} on the map`, onclick: () => this.onChoose(index) }, text) : text;
      return element('th', { className, scope: 'row', title: text }, name);
    }));
  }
}

const sortableTables = new Map([...document.querySelectorAll('.sortable')].map(root => [root, new SortableTable(root)]));
