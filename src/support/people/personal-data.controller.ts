import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { fullName, isSameWords, Refusal, type Names } from '../../basics';
import { CurrentOperator, ForAdmins, ForOperators, LooksService, type SignedInOperator } from '../../operators';
import {
  PersonalDataService,
  previewErasure,
  SearchService,
  type DataSubject,
  type ErasurePreview,
} from '../../personal-data';
import { download, redirect, TextField, type PageState, type Reply } from '../../platform';
import { Labels } from '../labels';
import { page } from '../pages';
import { SUPPORT_REFUSALS } from '../refusals';
import { People, PersonReference, queryOf, referenceTo } from './person-reference';

class ErasureDto extends PersonReference {
  /** The admin confirms by typing the person's name. */
  @TextField() name!: string;
  /** That of the preview which they saw. */
  @TextField() stamp!: string;
}

const CHANGED = 'Rien n’est effacé : ces données ont changé depuis votre aperçu. Les voici à jour.';

/** What to type for someone whom nothing names. */
const NO_NAME = 'effacer';

const confirmLabelFor = (name: string) => `Pour confirmer, recopiez « ${name || NO_NAME} »`;

/** « Envoyez-moi les données de mon enfant », and « effacez-les ». */
@Controller('support/person')
export class PersonalDataController {
  constructor(
    private readonly people: People,
    private readonly personalData: PersonalDataService,
    private readonly search: SearchService,
    private readonly labels: Labels,
    private readonly looks: LooksService,
  ) {}

  @Get('data.json')
  @ForOperators()
  async export(@CurrentOperator() operator: SignedInOperator, @Query() asked: PersonReference): Promise<Reply> {
    const { person, data } = await this.read(operator, 'export', asked);
    await this.personalData.noteExport(person, operator.actor);
    return download('donnees-labomep.json', JSON.stringify(data, null, 2));
  }

  @Get('erase')
  @ForAdmins()
  async preview(@CurrentOperator() operator: SignedInOperator, @Query() asked: PersonReference): Promise<Reply> {
    const { person, preview } = await this.read(operator, 'erasure', asked);
    const schools = preview.uais.map((uai) => ({ uai }));
    const label = await this.labels.of(schools);
    return page('erase', {
      ...preview,
      asked,
      confirmLabel: confirmLabelFor(preview.name),
      schools: schools.map(label),
      hasAccount: person.ids.length > 0,
      namesakes: await this.countNamesakes(person, preview),
      personQuery: queryOf(asked),
    });
  }

  @Post('erase')
  @ForAdmins()
  async erase(@CurrentOperator() operator: SignedInOperator, @Body() sent: ErasureDto): Promise<Reply> {
    const refuse = (state: PageState) => redirect(`/support/person/erase${queryOf(sent)}`, state);
    const { person, preview } = await this.read(operator, 'erasure', sent);
    const { name, stamp } = preview;
    if (sent.stamp !== stamp) return refuse({ warning: CHANGED, status: 409 });
    if (!isSameWords(sent.name, name || NO_NAME)) {
      return refuse({ errors: { name: `${confirmLabelFor(name)}.` }, status: 422 });
    }
    await this.personalData.erase(person, operator.actor);
    return redirect('/support', { notice: 'Les données de cette personne sont effacées.' });
  }

  /** The others who have this name. One may be the person who is meant, or the same child under another login. */
  private async countNamesakes({ ids }: DataSubject, { name, loginKeys }: ErasurePreview): Promise<number> {
    const { pupils, teachers, withoutAccount } = await this.search.find(name);
    const hasName = (other: Names) => isSameWords(fullName(other), name);
    const accounts = [...pupils.flatMap((enrolments) => enrolments.slice(0, 1)), ...teachers];
    let count = accounts.filter((other) => hasName(other) && !ids.includes(other.id)).length;
    for (const child of withoutAccount.filter(hasName)) {
      const found = await this.people.referredToBy(referenceTo(child));
      const isSamePerson = loginKeys.includes(child.loginKey) && found.ids[0] === ids[0];
      if (!isSamePerson) count += 1;
    }
    return count;
  }

  private async read(operator: SignedInOperator, pageName: string, asked: PersonReference) {
    const person = await this.people.referredToBy(asked);
    const data = await this.personalData.read(person);
    if (!Object.keys(data).length) throw new Refusal(SUPPORT_REFUSALS.NOT_AT_DESK);

    const [subject] = person.ids;
    const preview = previewErasure(person, data);
    const byLogin = preview.loginKeys.map((loginKey) => ({ loginKey }));
    await this.looks.record(operator, pageName, subject ? [{ subject }] : byLogin);
    return { person, data, preview };
  }
}
