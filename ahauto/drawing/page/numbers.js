// Indices of any size: parsing, and conversion to and from digits (most significant first).

const MAX_DIGITS = 1000000;

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

// The spellings of print, such as 7¹⁰⁰+5, 7^{100}, 1e100 and 1,000,000, in plain arithmetic.
function respelled(text) {
  const raised = (run) => `^${[...run].map((digit) => SUPERSCRIPTS.indexOf(digit)).join("")}`;
  const grouped = (run) => (/[, ]0/.test(run) ? run.replace(/\D/g, "") : run);
  const scientific = (_, whole, part = "", power) => `(${whole}${part}*10^${power}/10^${part.length})`;
  return text
    .replace(/[⁰¹²³⁴-⁹]+/g, raised)
    .replace(/\b[1-9]\d{0,2}([, ]\d{3})+\b/g, grouped)
    .replace(/\b(\d{1,99})(?:\.(\d+))?e\+?(\d+)/gi, scientific)
    .replace(/[×·⋅−{}]/g, (sign) => ({ "−": "-", "{": "(", "}": ")" })[sign] ?? "*");
}

function parseIndex(text) {
  const tokens = (respelled(text).match(/[0-9]+(?:_[0-9]+)*|\*\*|\S/g) ?? []).reverse();
  const accept = (...wanted) => (wanted.includes(tokens.at(-1)) ? tokens.pop() : "");
  const size = (number) => number.toString(16).length * Math.log10(16);
  const refuse = (cause) => {
    throw new RangeError(cause);
  };
  const unexpected = () =>
    refuse(tokens.length ? `Unexpected “${tokens.at(-1).slice(0, 20)}”.` : "The index is incomplete.");
  const afford = (digits) => {
    if (digits > MAX_DIGITS + 9) refuse("This page takes indices of up to a million digits.");
  };

  function sum() {
    let value = product();
    for (let sign; (sign = accept("+", "-")); ) value += sign === "+" ? product() : -product();
    return value;
  }
  function product() {
    let value = power();
    for (let operator; (operator = accept("*", "/")); ) {
      const factor = power();
      if (operator === "*") afford(size(value) + size(factor));
      else if (factor === 0n || value % factor) refuse("A division is not exact.");
      value = operator === "*" ? value * factor : value / factor;
    }
    return value;
  }
  function power() {
    const sign = accept("+", "-");
    if (sign) return sign === "+" ? power() : -power();
    const value = atom();
    if (!accept("^", "**")) return value;
    const exponent = power();
    if (exponent < 0n) refuse("An exponent is negative.");
    if (value * value <= 1n) return value ** (exponent && 2n + (exponent % 2n));
    afford(Math.min(size(value), Math.log10(Math.abs(Number(value)))) * Number(exponent));
    return value ** exponent;
  }
  function atom() {
    if (accept("(")) {
      const value = sum();
      return accept(")") ? value : unexpected();
    }
    if (!/^[0-9]/.test(tokens.at(-1) ?? "")) unexpected();
    const digits = tokens.pop().replaceAll("_", "");
    afford(digits.length);
    return BigInt(digits);
  }

  const index = sum();
  if (tokens.length) unexpected();
  return index < 0n ? refuse("The index must not be negative.") : index;
}

// Both conversions halve the number, as taking one digit at a time is quadratic.
function toDigits(number, base) {
  const powers = [BigInt(base)];
  while (powers.at(-1) <= number) powers.push(powers.at(-1) ** 2n);
  let pieces = [number];
  for (const power of powers.slice(0, -1).reverse()) {
    const halves = [];
    for (const piece of pieces) {
      const high = piece / power;
      halves.push(high, piece - high * power);
    }
    pieces = halves;
  }
  const digits = pieces.map(Number);
  return number ? digits.slice(digits.findIndex(Boolean)) : [];
}

function fromDigits(digits, base) {
  let pieces = digits.map(BigInt).reverse();
  for (let power = BigInt(base); pieces.length > 1; power *= power) {
    const joined = [];
    for (let i = 0; i < pieces.length; i += 2) joined.push(pieces[i] + power * (pieces[i + 1] ?? 0n));
    pieces = joined;
  }
  return pieces[0] ?? 0n;
}
