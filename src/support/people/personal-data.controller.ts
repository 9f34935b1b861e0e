import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { isSameWords, Refusal, withQuery } from '../../basics';
import { CurrentOperator, ForAdmins, ForOperators, LooksService, type SignedInOperator } from '../../operators';
import { countNamesakes, PersonalDataService, previewErasure, SearchService } from '../../personal-data';
import { download, redirect, TextField, type PageState, type Reply } from '../../platform';
import { Labels } from '../labels';
import { page } from '../pages';
import { SUPPORT_REFUSALS } from '../refusals';
import { People, PersonReference, queryOf } from './person-reference';

class ErasureDto extends PersonReference {
  /** The admin confirms by typing the person's name. */
  @TextField() name!: string;
  /** That of the preview which they saw. */
  @TextField() stamp!: string;
}

const CHANGED = 'Rien n’est effacé : ces données ont changé depuis votre aperçu. Les voici à jour.';
const GONE =
  'Rien n’est effacé : ce dossier a changé ou disparu depuis votre aperçu. Voici ce qu’on trouve à sa place.';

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
    const { person, data } = await this.require(operator, 'export', asked);
    await this.personalData.noteExport(person, operator.actor);
    return download('donnees-labomep.json', JSON.stringify(data, null, 2));
  }

  @Get('erase')
  @ForAdmins()
  async preview(@CurrentOperator() operator: SignedInOperator, @Query() asked: PersonReference): Promise<Reply> {
    const { person, preview } = await this.require(operator, 'erasure', asked);
    const schools = preview.uais.map((uai) => ({ uai }));
    const label = await this.labels.of(schools);
    return page('erase', {
      ...preview,
      asked,
      confirmLabel: confirmLabelFor(preview.name),
      schools: schools.map(label),
      hasAccount: person.ids.length > 0,
      namesakes: countNamesakes(await this.search.find(preview.name), person, preview),
      personQuery: queryOf(asked),
    });
  }

  @Post('erase')
  @ForAdmins()
  async erase(@CurrentOperator() operator: SignedInOperator, @Body() sent: ErasureDto): Promise<Reply> {
    const refuse = (state: PageState) => redirect(`/support/person/erase${queryOf(sent)}`, state);
    const found = await this.find(operator, 'erasure', sent);
    if (!found) return redirect(withQuery('/support', { q: sent.person }), { warning: GONE, status: 409 });
    const { person, preview } = found;
    const { name, stamp } = preview;
    if (sent.stamp !== stamp) return refuse({ warning: CHANGED, status: 409 });
    if (!isSameWords(sent.name, name || NO_NAME)) {
      return refuse({ errors: { name: `${confirmLabelFor(name)}.` }, status: 422 });
    }
    await this.personalData.erase(person, operator.actor);
    return redirect('/support', { notice: 'Les données de cette personne sont effacées.' });
  }

  private async require(operator: SignedInOperator, pageName: string, asked: PersonReference) {
    const found = await this.find(operator, pageName, asked);
    if (!found) throw new Refusal(SUPPORT_REFUSALS.NOT_AT_DESK);
    return found;
  }

  /** It also records the look. Null if nothing is stored under that reference. */
  private async find(operator: SignedInOperator, pageName: string, asked: PersonReference) {
    const person = await this.people.referredToBy(asked);
    const data = await this.personalData.read(person);
    if (!Object.keys(data).length) return null;

    const [subject] = person.ids;
    const preview = previewErasure(person, data);
    const byLogin = preview.loginKeys.map((loginKey) => ({ loginKey }));
    await this.looks.record(operator, pageName, subject ? [{ subject }] : byLogin);
    return { person, data, preview };
  }
}
