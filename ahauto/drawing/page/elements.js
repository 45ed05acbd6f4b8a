// The automaton of this page, and the pieces that its panels share. Text from the automaton's file
// only ever goes in as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const automaton = new Automaton(data);
const outputOf = (state) => data.values[data.outputs[state]];
const labelOf = (state) => `${state}/${outputOf(state).text}`;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function painted(target, state) {
  [target.style.background, target.style.color] = outputOf(state).colours;
  return target;
}

function digitRanges(digits) {
  const ranges = [];
  for (const digit of digits) {
    if (ranges.at(-1)?.[1] === digit - 1) ranges.at(-1)[1] = digit;
    else ranges.push([digit, digit]);
  }
  return ranges.map(([low, high]) => (low === high ? low : `${low}–${high}`)).join(", ");
}

// Replace a panel's content. If the keyboard was in it, it stays there.
function refill(panel, children, focusOn) {
  const hadFocus = panel.contains(document.activeElement);
  panel.replaceChildren(...children);
  if (hadFocus) panel.querySelector(focusOn)?.focus({ preventScroll: true });
}
