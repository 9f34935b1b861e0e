import { tidy } from '../../src/basics';

describe('tidy', () => {
  it.each([
    ['Le Goff', 'Le Goff'],
    [' Léa', 'Léa'],
    ['Léa ', 'Léa'],
    ['Le  Goff', 'Le Goff'],
    ['Le\u00a0Goff', 'Le Goff'],
    ['Le\u007fGoff', 'Le Goff'],
    ['Du\u00adpont', 'Dupont'],
    ['Le\u0301a', 'Léa'],
  ])('makes %j %j', (text, tidied) => {
    expect(tidy(text)).toBe(tidied);
  });

  it('treats each character alike, whether or not the rest of the text needs tidying', () => {
    const texts = Array.from({ length: 0x10000 }, (_, code) => `e${String.fromCharCode(code)}e`);
    expect(texts.filter((text) => tidy(text) !== tidy(`\t${text}`))).toEqual([]);
  });
});
