import fc from "fast-check";

/** What parsers tend to trip over, whatever their language. */
const AWKWARD = [
  ...`\\"'\`()[]{}<>,;:=+-*#$%&|!.@/? \t\r\n\0`,
  ...["\\\\", "\\u", "\\ud800", "\\c3", "\ud800", "\ufeff", "\u2028", "é", "😀", "ß"],
  ...["__proto__", "constructor", "null", "true", "[]", "{}", "-0", "1e999", "9007199254740993"],
];

/** Valid samples after a few edits: cuts, awkward pieces, and pieces of the other samples. */
export function mutations(samples) {
  const words = samples.flatMap((sample) => sample.match(/\w+|\W/g));
  const edit = fc.record({
    at: fc.nat(1000),
    cut: fc.nat(6),
    insert: fc.oneof(fc.constant(""), fc.constantFrom(...AWKWARD), fc.constantFrom(...words)),
  });
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([sample, edits]) => edits.reduce(applyEdit, sample));
}

function applyEdit(text, { at, cut, insert }) {
  const start = at % (text.length + 1);
  return text.slice(0, start) + insert + text.slice(start + cut);
}

/** Mutations with one short stretch repeated up to `size`, which is what makes a slow path show. */
export function swollen(samples, size) {
  return fc
    .tuple(mutations(samples), fc.nat(1000), fc.integer({ min: 1, max: 4 }))
    .map(([text, at, length]) => {
      const start = at % (text.length + 1);
      const stretch = text.slice(start, start + length) || " ";
      const times = Math.max(0, Math.floor((size - text.length) / stretch.length));
      return { head: text.slice(0, start), stretch, times, tail: text.slice(start) };
    });
}

/** Apart from `swollen`, so that a failure is reported in a few characters. */
export function expand({ head, stretch, times, tail }) {
  return head + stretch.repeat(times) + tail;
}
