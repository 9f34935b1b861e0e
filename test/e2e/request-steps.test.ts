// @sqliteOnly: nothing is stored.
import { join } from 'node:path';
import { eventually, freePort, startProcess } from '../support/system';
import { request } from '../support/visitor';

let server, port;

beforeAll(async () => {
  port = await freePort();
  const script = join(__dirname, '../support/probe-routes.js');
  server = await startProcess(process.execPath, [script], { port, env: { PORT: String(port) } });
});

function post(path, body?) {
  const headers = body ? { 'content-type': 'application/x-www-form-urlencoded' } : {};
  return request(`http://127.0.0.1:${port}/${path}`, { method: 'POST', headers, body });
}

const dtoOf = async (path, body) => JSON.parse((await post(path, body)).html);

// JSON writes NaN as null, and leaves undefined out.
test.each([
  ['no body', undefined, { name: '', pupil: [], all: false, at: null, choice: { className: '' } }],
  [
    'each field once',
    'name=+Zo%C3%A9+&back=&pupil=a&all=1&at=12&className=6e+A',
    { name: 'Zoé', back: '', pupil: ['a'], all: true, at: 12, choice: { className: '6e A' } },
  ],
  [
    'each field twice',
    'name=a&name=b&back=a&back=b&pupil=a&pupil=b&all=1&all=1&at=1&at=2&className=a&className=b',
    { name: '', back: '', pupil: ['a', 'b'], all: true, at: null, choice: { className: '' } },
  ],
  [
    'nested and undeclared fields',
    'name[a]=b&pupil[0][a]=b&pupil[1]=c&choice[className]=6e&role=teacher&constructor=x',
    { name: '', pupil: ['c'], all: false, at: null, choice: { className: '' } },
  ],
])('a DTO has its declared fields and types, given %s', async (_case, body, expected) => {
  expect(await dtoOf('every-kind', body)).toEqual(expected);
});

test('a DTO that breaks a rule is refused', async () => {
  expect(await dtoOf('rule', 'answer=no')).toEqual({ answer: 'no' });
  expect(await post('rule', 'answer=maybe')).toMatchObject({ status: 400, code: 'BAD_REQUEST' });
});

test('a form reaches its handler with its errors, which a request cannot set', async () => {
  expect(await dtoOf('form', 'errors=')).toEqual({ name: '', errors: { name: 'Indiquez le nom.' } });
  expect(await dtoOf('form', 'name=Le+Goff&errors=x')).toEqual({ name: 'Le Goff', errors: {} });
});

test.each([
  ['no-permission', 'needs a permission'],
  ['no-dto', 'needs a DTO class'],
])('a route with %s lets nobody in, and the log says what it lacks', async (path, advice) => {
  expect(await post(path, 'className=6e')).toMatchObject({ status: 500, code: 'INTERNAL_ERROR' });
  await eventually(() => server.output().includes(advice));
});
