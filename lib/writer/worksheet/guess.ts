const NUMBER = /^[+-]?(?=\d|\.\d)\d*(\.\d*)?([Ee][+-]?\d+)?$/;
const LEADING_ZEROS = /^0\d+$/;
/** Excel keeps 15 digits, so a longer whole number, such as that of a card, must stay text. */
const TOO_MANY_DIGITS = /^[+-]?0*[1-9]\d{15,}$/;
const LINK = /^([fh]tt?ps?:\/\/|mailto:|(in|ex)ternal:)/;

/** The number that text spells, if a cell can hold it. */
export function numberSpelled(text: string): number | undefined {
  const number = NUMBER.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(number) ? number : undefined;
}

/** What `write` takes a string for. */
export function guessKind(text: string, keepLeadingZeros: boolean): 'number' | 'formula' | 'link' | 'text' {
  if (text[0] === '=') return 'formula';
  if (numberSpelled(text) === undefined) return LINK.test(text) ? 'link' : 'text';
  return (keepLeadingZeros && LEADING_ZEROS.test(text)) || TOO_MANY_DIGITS.test(text) ? 'text' : 'number';
}
