// Runs of the automaton, and the search of `automata/search.py` for the next index in a set.

class Automaton {
  constructor(data) {
    this.base = data.base;
    this.msd = data.order === "msd";
    this.size = data.outputs.length;
    this.transitions = Int32Array.from(data.transitions);
  }

  step(state, digit) {
    return this.transitions[state * this.base + digit];
  }

  // The digits in the order of reading, and the state before and after each.
  run(digits) {
    const word = this.msd ? digits : digits.slice().reverse();
    const states = [0];
    for (const digit of word) states.push(this.step(states.at(-1), digit));
    return { word, states };
  }

  walk(state, word) {
    for (const digit of word) state = this.step(state, digit);
    return state;
  }

  // A map from each target of a state to the digits that lead there.
  leaving(state) {
    const digitsTo = new Map();
    for (let digit = 0; digit < this.base; digit++) {
      const target = this.step(state, digit);
      if (!digitsTo.has(target)) digitsTo.set(target, []);
      digitsTo.get(target).push(digit);
    }
    return digitsTo;
  }

  // The first few other states that lead to this one.
  entering(state, most) {
    const sources = [];
    for (let cell = -1; sources.length < most; ) {
      if ((cell = this.transitions.indexOf(state, cell + 1)) < 0) break;
      const source = Math.floor(cell / this.base);
      if (source !== state && source !== sources.at(-1)) sources.push(source);
    }
    return sources;
  }

  stateSet(isMember) {
    const members = new Uint8Array(this.size);
    for (let state = 0; state < this.size; state++) members[state] = isMember(state);
    return members;
  }
}

// An index is chosen from its top digit down. The context is the state reached (msd), or the set
// of states that accept the digits chosen (lsd). slack(r) is the set of states that r free digits
// can join to a target (msd) or to the start (lsd); these sets are eventually periodic.
class Finder {
  constructor(automaton, isTarget) {
    this.automaton = automaton;
    const targets = automaton.stateSet(isTarget);
    this.root = automaton.msd ? 0 : targets;
    this.sets = [automaton.msd ? targets : automaton.stateSet((state) => state === 0)];
    this.cycleStart = -1;
  }

  slack(free) {
    const { sets } = this;
    while (free >= sets.length && this.cycleStart < 0) {
      const following = this.advance(sets.at(-1));
      this.cycleStart = sets.findIndex((set) => sameSet(set, following));
      if (this.cycleStart < 0) sets.push(following);
    }
    if (free < sets.length) return sets[free];
    return sets[this.cycleStart + ((free - this.cycleStart) % (sets.length - this.cycleStart))];
  }

  advance(last) {
    const { base, msd, size, transitions } = this.automaton;
    const following = new Uint8Array(size);
    for (let state = 0, cell = 0; state < size; state++) {
      for (let digit = 0; digit < base; digit++, cell++) {
        if (msd) following[state] |= last[transitions[cell]];
        else following[transitions[cell]] |= last[state];
      }
    }
    return following;
  }

  after(context, digit) {
    const { automaton } = this;
    if (automaton.msd) return automaton.step(context, digit);
    return automaton.stateSet((state) => context[automaton.step(state, digit)]);
  }

  leastDigit(context, free, least) {
    const { base, msd, size, transitions } = this.automaton;
    const slack = this.slack(free);
    for (let digit = least; digit < base; digit++) {
      if (msd && slack[transitions[context * base + digit]]) return digit;
      for (let state = 0; !msd && state < size; state++) {
        if (slack[state] && context[transitions[state * base + digit]]) return digit;
      }
    }
    return -1;
  }

  // The least index from `start` on whose run ends in a target, or null.
  atLeast(start) {
    const { base, msd, size } = this.automaton;
    const digits = toDigits(start, base);
    if (!msd && digits.length * size * base > 2e9) {
      throw new RangeError("This search is too long in lsd order; use the msd automaton.");
    }
    let context = this.root;
    let branch = null;
    digits.forEach((digit, position) => {
      const greater = this.leastDigit(context, digits.length - position - 1, digit + 1);
      if (greater >= 0) branch = { position, greater, context };
      context = this.after(context, digit);
    });
    if (msd ? this.slack(0)[context] : context[0]) return start;
    if (branch) {
      const prefix = digits.slice(0, branch.position);
      return this.complete(prefix, branch.context, branch.greater, digits.length);
    }
    for (let more = 1; more <= 1 + (this.cycleStart < 0 ? size : this.sets.length); more++) {
      const top = this.leastDigit(this.root, digits.length + more - 1, 1);
      if (top >= 0) return this.complete([], this.root, top, digits.length + more);
    }
    return null;
  }

  complete(digits, context, digit, length) {
    while (digits.push(digit) < length) {
      context = this.after(context, digit);
      digit = this.leastDigit(context, length - digits.length - 1, 0);
    }
    return fromDigits(digits, this.automaton.base);
  }
}

function sameSet(one, other) {
  for (let state = 0; state < one.length; state++) if (one[state] !== other[state]) return false;
  return true;
}
