// The page reads without this script. It adds sorting and filtering to tables, and zoom and search to flame graphs.
const unitSizes = { ns: 1e-6, 'µs': 1e-3, ms: 1, s: 1e3, m: 6e4, h: 3.6e6, MB: 2 ** 20, GB: 2 ** 30 };

// The figure in a cell such as "1,250", "+3.5%", "40 µs" or "1m30s"; NaN when it has none.
function figureOf(text) {
  const plain = text.replaceAll(',', '');
  const parts = [...plain.matchAll(/(-?[\d.]+(?:E[+-]\d+)?) ?([a-zµ]*)/gi)];
  const isDuration = /^(\d+[hm])+[\d.]*s?$/.test(plain);
  const figures = parts.map(([, number, unit]) => number * (unitSizes[unit] ?? 1));
  return isDuration ? figures.reduce((sum, part) => sum + part) : figures[0] ?? NaN;
}

// A first click puts the largest figure, or the first name, on top. The total and unknown figures stay at the end.
function sortBy(heading) {
  const table = heading.closest('table');
  const isNumber = heading.classList.contains('number') && !heading.textContent.includes('UTC');
  const isFalling = heading.ariaSort ? heading.ariaSort === 'ascending' : isNumber;
  table.querySelectorAll('th').forEach((other) => other.removeAttribute('aria-sort'));
  heading.ariaSort = isFalling ? 'descending' : 'ascending';
  const sign = isFalling ? -1 : 1;
  const rows = [...table.querySelectorAll('tbody tr:not(.total)')].map((row) => {
    const text = row.cells[heading.cellIndex].textContent;
    return { row, text, figure: figureOf(text) };
  });
  rows.sort((a, b) => isNumber
    ? isNaN(a.figure) - isNaN(b.figure) || sign * (a.figure - b.figure)
    : sign * a.text.localeCompare(b.text, undefined, { numeric: true }));
  table.tBodies[0].prepend(...rows.map(({ row }) => row));
}

function addSorting(heading) {
  const button = document.createElement('button');
  button.append(...heading.childNodes);
  heading.append(button);
  heading.addEventListener('click', () => sortBy(heading));
}

function addFilter(section) {
  const rows = [...section.querySelectorAll('tbody tr:not(.total), .change')];
  if (rows.length < 3) return;
  const line = Object.assign(document.createElement('p'), { className: 'filter' });
  const input = Object.assign(document.createElement('input'), { type: 'search', placeholder: 'Filter', ariaLabel: 'Filter' });
  const count = document.createElement('span');
  line.append(count, input);
  section.prepend(line);
  input.addEventListener('input', () => {
    const wanted = input.value.toLowerCase();
    rows.forEach((row) => { row.hidden = !row.textContent.toLowerCase().includes(wanted); });
    section.querySelectorAll('details').forEach((details) => { details.open = wanted !== ''; });
    count.textContent = wanted === '' ? '' : `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
  });
}

function addZoom(section) {
  const search = section.querySelector('input');
  search.parentElement.hidden = false;
  search.addEventListener('input', () => {
    const wanted = search.value.toLowerCase();
    for (const label of section.querySelectorAll('.frame > span')) {
      label.classList.toggle('found', wanted !== '' && label.textContent.toLowerCase().includes(wanted));
    }
  });
  section.addEventListener('click', ({ target }) => {
    if (!target.matches('.frame > span')) return;
    target.closest('details').querySelectorAll('.zoomed').forEach((frame) => frame.classList.remove('zoomed'));
    for (let frame = target.parentElement; frame; frame = frame.parentElement.closest('.frame')) {
      frame.classList.add('zoomed');
    }
  });
}

function enhance() {
  document.querySelectorAll('th').forEach(addSorting);
  document.querySelectorAll('section').forEach(addFilter);
  document.querySelectorAll('.flames').forEach(addZoom);
}
