// A NameIndex finds names by what is typed.
class NameIndex {
  constructor(names) { this.names = names; }

  // find gives the name that is just these words, or else all that have them.
  find(words) {
    if (words.length === 0) return [];
    const typed = this.typed ??= this.names.map(asTyped), whole = words.join(' ');
    const found = [...typed.keys()].filter(i => words.every(word => typed[i].includes(word))), exact = found.filter(i => typed[i] === whole);
    return exact.length > 0 ? exact : found;
  }
}
