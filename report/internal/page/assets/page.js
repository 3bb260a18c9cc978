document.documentElement.classList.add('live');

// element builds a node. Strings among its children stay text.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const dataOf = root => JSON.parse(root.querySelector('script[type="application/json"]').textContent);

for (const block of document.querySelectorAll('.code')) {
  const button = block.querySelector('button'), code = block.querySelector('code');
  button.addEventListener('click', async () => {
    getSelection().selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = 'Copied';
    } catch {
      button.textContent = 'Selected';
    }
  });
  button.addEventListener('blur', () => button.textContent = 'Copy');
}

// On paper nothing can be unfolded later. Only the long list of settings stays shut.
addEventListener('beforeprint', () => {
  const shut = document.querySelectorAll('.fold:not([open], :has(.code))');
  for (const fold of shut) fold.open = true;
  addEventListener('afterprint', () => shut.forEach(fold => fold.open = false), { once: true });
});

const sectionWatcher = new IntersectionObserver(entries => {
  const current = entries.findLast(entry => entry.isIntersecting);
  for (const link of current ? document.querySelectorAll('nav a') : []) {
    link.ariaCurrent = link.hash === '#' + current.target.id ? 'true' : null;
  }
}, { rootMargin: '-25% 0px -74% 0px' });
for (const section of document.querySelectorAll('section')) sectionWatcher.observe(section);
