import { Injectable } from '@nestjs/common';
import { isUai, localLoginKey, loginKey, normaliseUai, searchWords, tidy } from '../../basics';
import { OriginsService, SchoolsService, type School } from '../../establishments';
import { PupilFinderService, type KeptOutChild } from '../../pupils';
import type { Enrolment } from '../../pupils/model';
import { TeacherFinderService, type FoundTeacher, type SignUp } from '../../teachers';

/** Of each kind. */
export const MAX_FOUND = 30;
const MAX_WORDS = 8;
/** Enough for every school of a large town. */
const MAX_SCHOOLS_OF_PLACE = 2000;

export interface Found {
  /** For each account, its enrolments that match. */
  pupils: Enrolment[][];
  keptOut: KeptOutChild[];
  teachers: FoundTeacher[];
  signUps: SignUp[];
  schools: School[];
  /** Whether some kind had more matches than are given. */
  hasMore: boolean;
}

/** One search for pupils, teachers and schools: by name however it is typed, or by login, address, id or UAI. */
@Injectable()
export class SearchService {
  constructor(
    private readonly origins: OriginsService,
    private readonly schools: SchoolsService,
    private readonly pupils: PupilFinderService,
    private readonly teachers: TeacherFinderService,
  ) {}

  /** `place` is a school's name, town or UAI. It tells namesakes apart. */
  async find(typed: string, place = ''): Promise<Found> {
    const text = tidy(typed);
    const origins = await this.origins.list();
    const schoolsOfPlace = tidy(place) ? await this.schoolsNamed(place, MAX_SCHOOLS_OF_PLACE) : undefined;
    const wanted = {
      words: searchWords(text).slice(0, MAX_WORDS),
      loginKeys: [localLoginKey(text), ...origins.map((origin) => loginKey(origin, text))],
      text,
      uais: schoolsOfPlace?.map(({ uai }) => uai),
    };
    // One more than is given, to know whether there are more.
    const limit = MAX_FOUND + 1;
    const [{ pupils, keptOut }, teachers, signUps, schools] = await Promise.all([
      this.pupils.find(wanted, limit),
      this.teachers.find(wanted, limit),
      this.teachers.findSignUps(wanted),
      this.schoolsNamed(`${text} ${place}`, limit),
    ]);
    return {
      pupils: pupils.slice(0, MAX_FOUND),
      keptOut: keptOut.slice(0, MAX_FOUND),
      teachers: teachers.slice(0, MAX_FOUND),
      signUps: signUps.slice(0, MAX_FOUND),
      schools: schools.slice(0, MAX_FOUND),
      hasMore: [pupils, keptOut, teachers, signUps, schools].some(({ length }) => length > MAX_FOUND),
    };
  }

  /** The UAI of a school that was merged gives the one that was kept. */
  private async schoolsNamed(text: string, limit: number): Promise<School[]> {
    const uai = normaliseUai(text);
    const [todaysUai = text] = isUai(uai) ? await this.schools.asOfToday([uai]) : [];
    return this.schools.search(todaysUai, limit);
  }
}
