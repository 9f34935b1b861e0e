import { Body, Controller, Get, Post, Req, Res, UseGuards } from '@nestjs/common';
import type { Request, Response } from 'express';
import type { Ent } from '../../accounts/ent.entity';
import { LinksService } from '../../accounts/teachers/links.service';
import { ManagedSchool, SchoolGuard } from '../../accounts/teachers/membership/school.guard';
import { SignedIn, type SignedInTeacher } from '../../accounts/teachers/teacher.guard';
import type { School } from '../../establishments/school.entity';
import { Refusal } from '../../platform/errors';
import { textOf } from '../../platform/text';
import { digest } from '../../platform/tokens';
import { sendCsv } from '../../platform/web/csv';
import { hasErrors, type FormBody } from '../../platform/web/forms';
import { pagesIn, redirect } from '../../platform/web/pages';
import { BringsOwnProof } from '../../sessions/form-tokens';
import { FileReader } from '../file-reader';
import type { IdentifiedReview } from '../fingerprint';
import { ImportService } from '../import.service';
import type { Issue } from '../issue';
import { fileTooLarge, MAX_BYTES } from '../readers/limits';
import type { ReadJob, ReadResult } from '../readers/read-file';
import { IMPORT_REFUSALS } from '../refusals';
import { ENT_SCHOOL, type ImportRequest } from '../review';
import { Drafts, newDraft, type Draft } from './drafts';
import { PreviewForm } from './preview-form';
import { issueList, previewView } from './preview-view';
import { UploadGuard } from './upload.guard';

const sendPage = pagesIn(__dirname);
const NOTHING_SENT: Issue = { line: null, code: 'EMPTY_FILE', message: 'Choisissez un fichier, ou collez des lignes.' };
const TWO_LISTS: Issue = {
  line: null,
  code: 'WRONG_FILE',
  message: 'Vous avez choisi un fichier et collé des lignes. Envoyez l’un ou l’autre.',
};

interface Preview {
  form: PreviewForm;
  read: ReadResult;
  request: ImportRequest;
}

/** A teacher linked to an ENT imports that ENT's logins; any other teacher makes a classic import. */
@Controller('schools/:uai/import')
@UseGuards(SchoolGuard)
export class ImportController {
  constructor(
    private readonly links: LinksService,
    private readonly reader: FileReader,
    private readonly imports: ImportService,
    private readonly drafts: Drafts,
  ) {}

  @Get()
  async page(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    this.showUpload(response, school, await this.links.entsOf(teacher));
  }

  @Get('template.csv')
  async template(
    @ManagedSchool() { uai }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const login = (await this.links.entsOf(teacher)).length ? ['login ENT'] : [];
    sendCsv(response, `modele-${uai}.csv`, [[...login, 'nom', 'prénom', 'classe', 'code RNE']]);
  }

  @Post()
  @BringsOwnProof()
  @UseGuards(UploadGuard)
  async upload(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Req() request: Request,
    @Res() response: Response,
  ): Promise<void> {
    const [body, file] = [request.body as FormBody, request.file?.buffer];
    const pasted = textOf(body?.pasted);
    const ents = await this.links.entsOf(teacher);
    const ent = ents.find(({ id }) => id === body?.origin) ?? ents[0];
    const refuse = (errors: Issue[]) => this.showUpload(response, school, ents, { errors, pasted });
    if (!ent && school.entSince) return refuse([]);
    if (!file === !pasted.trim()) return refuse([file ? TWO_LISTS : NOTHING_SENT]);

    const preview = await this.read({ bytes: file ?? Buffer.from(pasted) }, school, ent, new PreviewForm());
    if (!preview.read.packed) return refuse(preview.read.reading.errors);
    const draft = newDraft(ent?.id ?? null, preview.read.packed);
    this.showPreview(response, teacher, draft, preview, await this.imports.review(preview.request));
  }

  /** A preview lives in its form, so its address alone leads back to the start. */
  @Get('preview')
  startAgain(@ManagedSchool() { uai }: School, @Res() response: Response): void {
    redirect(response, `/schools/${uai}/import`);
  }

  /** Shows the preview again under the teacher's choices or, if it is the one that they saw, applies it. */
  @Post('preview')
  @BringsOwnProof()
  @UseGuards(UploadGuard)
  async decide(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const draft = this.drafts.open(textOf(body?.draft), teacher.id, school.uai);
    const ents = await this.links.entsOf(teacher);
    const ent = ents.find(({ id }) => id === draft.origin);
    if (draft.origin ? !ent : ents.length) throw new Refusal(IMPORT_REFUSALS.PREVIEW_EXPIRED);
    const preview = await this.read({ packed: draft.packed }, school, ent, new PreviewForm(body));
    const { form, request } = preview;
    if (!form.wantsImport)
      return this.showPreview(response, teacher, draft, preview, await this.imports.review(request));

    const missing = (review: IdentifiedReview) => form.missingConfirmations(school.uai, request.reading, review);
    const isAsShown = (review: IdentifiedReview) => review.fingerprint === form.fingerprint;
    const id = digest(draft.id + form.fingerprint);
    const { applied, review } = await this.imports.apply(request, {
      id,
      actor: teacher.id,
      accepts: (latest) => isAsShown(latest) && !hasErrors(missing(latest)),
    });
    if (applied) return redirect(response, `/schools/${school.uai}/history?done=${id}`);
    const trouble = isAsShown(review) ? { status: 422, missing: missing(review) } : { status: 409, stale: true };
    this.showPreview(response, teacher, draft, preview, review, trouble);
  }

  private async read(
    input: ReadJob['input'],
    { uai }: School,
    ent: Ent | undefined,
    form: PreviewForm,
  ): Promise<Preview> {
    const { columns, className, answers } = form;
    const read = await this.reader.read({
      input,
      options: { kind: ent ? 'ent' : 'classic', uai, columns, className },
      keep: true,
    });
    return { form, read, request: { uai, ent, reading: read.reading, answers } };
  }

  private showUpload(
    response: Response,
    { entSince }: School,
    ents: Ent[],
    refused?: { errors: Issue[]; pasted: string },
  ): void {
    const obstacle = !ents.length && entSince ? ENT_SCHOOL.message : null;
    const limit = { bytes: MAX_BYTES, message: fileTooLarge().message };
    const data = {
      ents,
      severalEnts: ents.length > 1,
      obstacle,
      limit,
      pasted: refused?.pasted,
      errors: issueList(refused?.errors ?? []),
    };
    sendPage(response, 'upload', data, { status: refused ? 422 : 200 });
  }

  private showPreview(
    response: Response,
    teacher: SignedInTeacher,
    draft: Draft,
    { form, read, request }: Preview,
    review: IdentifiedReview,
    trouble?: { status: number; stale?: boolean },
  ): void {
    const view = previewView(review, read, request.ent ? 'ent' : 'classic');
    const data = {
      ...view,
      ...trouble,
      form,
      // What was agreed to has changed, so the UAI is typed again.
      typedUai: trouble?.stale ? '' : form.typedUai,
      ent: request.ent,
      draft: this.drafts.seal(draft, teacher.id, request.uai),
    };
    sendPage(response, 'preview', data, { status: trouble?.status ?? (view.blocked ? 422 : 200) });
  }
}
