// The page itself. Text from the automaton's file only ever goes in through `textContent`.

const STEPS_PER_PAGE = 150;
const DIGITS_SHOWN = 5000;

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const automaton = new Automaton(data);
const outputOf = (state) => data.values[data.outputs[state]];
const nonZero = new Finder(automaton, (state) => outputOf(state).text !== "0");
const view = { index: 0n, run: automaton.run([]), firstStep: 0, chosen: 0 };

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function painted(target, state) {
  [target.style.background, target.style.color] = outputOf(state).colours;
  return target;
}

function stateButton(state) {
  const label = `${state}/${outputOf(state).text}`;
  const button = element("button", state === view.chosen ? "state chosen" : "state", label);
  button.dataset.state = state;
  button.onclick = () => chooseState(state);
  return painted(button, state);
}

function showRun() {
  const { word, states } = view.run;
  const first = view.firstStep;
  const last = Math.min(word.length, first + STEPS_PER_PAGE);
  const steps = [stateButton(states[first])];
  for (let i = first; i < last; i++) {
    steps.push(element("span", "step", element("span", "digit", word[i]), stateButton(states[i + 1])));
  }
  byId("run").replaceChildren(...steps);
  byId("pager").hidden = word.length <= STEPS_PER_PAGE;
  byId("earlier").disabled = first === 0;
  byId("later").disabled = last === word.length;
  byId("steps").textContent = `digits ${first + 1} to ${last} of ${word.length}`;
}

function digitRanges(digits) {
  const ranges = [];
  for (const digit of digits) {
    if (ranges.at(-1)?.[1] === digit - 1) ranges.at(-1)[1] = digit;
    else ranges.push([digit, digit]);
  }
  return ranges.map(([low, high]) => (low === high ? low : `${low}–${high}`)).join(", ");
}

function chooseState(state) {
  view.chosen = state;
  byId("state").value = state;
  const remark = state === data.zeroState ? " (the zero state: it is never left)" : "";
  byId("state-output").textContent = outputOf(state).text + remark;

  const least = new Finder(automaton, (each) => each === state).atLeast(0n);
  const link = element("button", "", String(least));
  link.onclick = () => enter(least);
  byId("state-least").replaceChildren(least === null ? "none without zero padding" : link);

  const digitsTo = new Map();
  for (let digit = 0; digit < automaton.base; digit++) {
    const target = automaton.step(state, digit);
    if (!digitsTo.has(target)) digitsTo.set(target, []);
    digitsTo.get(target).push(digit);
  }
  const row = ([target, digits]) =>
    element("tr", "", element("td", "", digitRanges(digits)), element("td", "", stateButton(target)));
  byId("edges").replaceChildren(...[...digitsTo].map(row));
  showRun();
}

function showIndex() {
  byId("answer").hidden = byId("next").disabled = true;
  byId("value").textContent = "";
  view.index = parseIndex(byId("index").value);
  const digits = toDigits(view.index, automaton.base);
  view.run = automaton.run(digits);
  view.firstStep = 0;
  const final = view.run.states.at(-1);
  painted(byId("value"), final).textContent = outputOf(final).text;
  const count = `${digits.length || 1} digit${digits.length > 1 ? "s" : ""}`;
  byId("digits-title").replaceChildren(`k in base ${automaton.base} `, element("small", "", count));
  const shown = digits.slice(0, DIGITS_SHOWN).join(" ") || "0";
  byId("digits").textContent = digits.length > DIGITS_SHOWN ? `${shown} …` : shown;
  byId("answer").hidden = byId("next").disabled = false;
  chooseState(final);
}

function reporting(action) {
  byId("message").textContent = "";
  try {
    action();
  } catch (error) {
    byId("message").textContent = error.message;
  }
}

function enter(index) {
  byId("index").value = index;
  reporting(showIndex);
}

function turnPage(pages) {
  view.firstStep += pages * STEPS_PER_PAGE;
  showRun();
}

byId("term-name").textContent = data.name;
byId("state").max = automaton.size - 1;
byId("index").oninput = () => reporting(showIndex);
byId("earlier").onclick = () => turnPage(-1);
byId("later").onclick = () => turnPage(1);
byId("state").oninput = ({ target }) => {
  if (target.value && target.validity.valid) chooseState(target.valueAsNumber);
};
byId("next").onclick = () =>
  reporting(() => {
    const next = nonZero.atLeast(view.index + 1n);
    if (next === null) throw new RangeError("There is no further non-zero term.");
    enter(next);
  });

enter(data.firstIndex ?? nonZero.atLeast(BigInt(automaton.base) ** 5n) ?? 0n);
