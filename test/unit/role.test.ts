import { decideRole, type RoleRules } from '../../src/sso/origins/role';

describe('from an attribute', () => {
  test.each([
    ['pupil', ['National_1', 'National_ELV', 'Student', ' national_elv ', '["Student"]', 'National_2,National_1']],
    ['teacher', ['National_3', 'National_ENS', 'National_DOC', 'TEACHER', '[National_1, National_3]', 'x;Teacher']],
    ['other', ['National_2', 'National_TUT', 'Relative', 'Personnel', 'National_DIR', 'National_13', 'Students']],
    [null, ['', '[]']],
  ])('%s: %j', (role, values) => {
    expect(values.map((value) => decideRole('zoe', [value], {}, false))).toEqual(values.map(() => role));
  });

  test('teacher wins among several', () => {
    expect(decideRole('claire', ['National_1', 'National_2', 'National_3'], {}, false)).toBe('teacher');
  });

  test.each([
    ['PROF', 'teacher'],
    ['élève', 'pupil'],
    ['National_3', 'other'],
  ])("an origin's own values replace the usual ones: %s is %s", (value, role) => {
    expect(decideRole('zoe', [value], { teacherValues: ['prof'], pupilValues: ['Élève'] }, false)).toBe(role);
  });
});

describe('from the login', () => {
  const both = { teacherPattern: '^ENS', pupilPattern: '^ELV' };

  test.each<[string, string, string[], RoleRules, string | null]>([
    ['a teacher', 'ENS1', [], both, 'teacher'],
    ['a pupil', 'ELV1', [], both, 'pupil'],
    ['neither of two patterns', 'TUT1', [], both, 'other'],
    ['not the only pattern', 'ELV1', [], { teacherPattern: '^ENS' }, null],
    ['both patterns', 'ENS1', [], { ...both, pupilPattern: '1$' }, 'teacher'],
    ['a teacher whose attribute means nothing here', 'ENS1', ['internal'], both, 'teacher'],
    ['a login like a pupil’s, called a teacher', 'ELV1', ['Teacher'], both, 'teacher'],
    ['a login like a teacher’s, called a pupil', 'ENS1', ['Student'], both, 'pupil'],
    ['a login like a teacher’s, called a parent', 'ENS1', ['National_TUT'], both, 'other'],
    ['a login like a teacher’s, called staff', 'ENS1', ['Personnel'], both, 'other'],
    ['a login like a teacher’s, called a head', 'ENS1', ['National_4'], both, 'other'],
    ['a login like a pupil’s, called a parent', 'ELV1', ['Relative'], both, 'other'],
  ])('%s', (_who, login, values, rules, role) => {
    expect(decideRole(login, values, rules, false)).toBe(role);
  });

  test('patterns ignore case unless the origin does not', () => {
    expect(decideRole('ens1', [], both, false)).toBe('teacher');
    expect(decideRole('ens1', [], both, true)).toBe('other');
  });
});
