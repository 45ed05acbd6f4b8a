// The terms around k, in rows that begin at multiples of a power of the base where one suits.

const GRID_ROWS = 13;
const gridColumns = (() => {
  const { base } = automaton;
  if (base > 13) return 10;
  return base === 2 ? 8 : base === 3 ? 9 : base;
})();
const grid = { first: null, states: [] };

// The final states for `count` indices from `first` on. Their high digits are read only once.
function finalStates(first, count) {
  const { base, msd } = automaton;
  const length = Math.ceil(Math.log(1e6) / Math.log(base));
  const block = BigInt(base) ** BigInt(length);
  const states = [];
  let [high, low] = [first / block, first % block];
  for (; states.length < count; high++, low = 0n) {
    const upper = msd ? toDigits(high, base) : toDigits(high, base).reverse();
    const known = new Map();
    const afterUpper = (state) =>
      known.get(state) ?? known.set(state, automaton.walk(state, upper)).get(state);
    for (; low < block && states.length < count; low++) {
      const lower = toDigits(block + low, base).slice(1);
      states.push(msd ? automaton.walk(afterUpper(0), lower) : afterUpper(automaton.walk(0, lower.reverse())));
    }
  }
  return states;
}

function showGrid(index, select) {
  const [columns, count] = [BigInt(gridColumns), gridColumns * GRID_ROWS];
  // The grid stays put while the index is inside it, so that a click does not move what was hit.
  if (grid.first === null || index < grid.first || index >= grid.first + BigInt(count)) {
    const row = index / columns - BigInt(GRID_ROWS >> 1);
    grid.first = row > 0n ? row * columns : 0n;
    grid.states = finalStates(grid.first, count);
  }
  const chosen = Number(index - grid.first);
  const nameOf = (place) => {
    if (grid.first < 10n ** 6n) return String(grid.first + BigInt(place));
    return place === chosen ? "k" : `k${place < chosen ? "−" : "+"}${Math.abs(place - chosen)}`;
  };
  const cells = [element("span", "margin")];
  for (let column = 0; column < gridColumns; column++) cells.push(element("span", "margin top", column));
  grid.states.forEach((state, place) => {
    if (place % gridColumns === 0) cells.push(element("span", "margin", nameOf(place)));
    const { text } = outputOf(state);
    const kinds = `cell${place === chosen ? " chosen" : ""}${text === "0" ? " zero" : ""}`;
    const cell = painted(element("button", kinds, text), state);
    cell.tabIndex = place === chosen ? 0 : -1;
    cell.title = cell.ariaLabel = `${nameOf(place)}: ${text}`;
    cell.onclick = () => select(grid.first + BigInt(place));
    cells.push(cell);
  });
  byId("grid").style.setProperty("--columns", gridColumns);
  refill(byId("grid"), cells, ".chosen");
  byId("grid").onkeydown = (event) => {
    const move = { ArrowLeft: -1n, ArrowRight: 1n, ArrowUp: -columns, ArrowDown: columns }[event.key];
    if (!move || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    if (index + move >= 0n) select(index + move);
  };
}
