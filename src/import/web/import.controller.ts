import { Body, Controller, Get, Post, Req, Res, UseGuards } from '@nestjs/common';
import type { Request, Response } from 'express';
import { v5 as uuidOf } from 'uuid';
import { Refusal, textOf } from '../../basics';
import type { Origin, School } from '../../establishments';
import { hasErrors, pagesIn, redirect, sendCsv, type FormBody } from '../../platform';
import { ManagedSchool, SchoolGuard } from '../../school-pages';
import { BringsOwnProof } from '../../sessions';
import { SignedIn, TeacherLinksService, type SignedInTeacher } from '../../teachers';
import { FileReader } from '../file-reader';
import { fileTooLarge, MAX_BYTES } from '../formats/limits';
import { ImportService } from '../import.service';
import type { Issue } from '../issue';
import { fingerprintOf } from '../plan/fingerprint';
import { ENT_SCHOOL, type ImportRequest, type Review } from '../plan/review';
import type { ReadJob, ReadResult } from '../read-file';
import { IMPORT_REFUSALS } from '../refusals';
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
    private readonly teacherLinks: TeacherLinksService,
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
    this.showUpload(response, school, await this.teacherLinks.originsOf(teacher));
  }

  @Get('template.csv')
  async template(
    @ManagedSchool() { uai }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const login = (await this.teacherLinks.originsOf(teacher)).length ? ['login ENT'] : [];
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
    const origins = await this.teacherLinks.originsOf(teacher);
    const origin = origins.find(({ id }) => id === body?.origin) ?? origins[0];
    const refuse = (errors: Issue[]) => this.showUpload(response, school, origins, { errors, pasted });
    if (!origin && school.entSince) return refuse([]);
    if (file && pasted.trim()) return refuse([TWO_LISTS]);
    if (!file && !pasted.trim()) return refuse([NOTHING_SENT]);

    const preview = await this.read({ bytes: file ?? Buffer.from(pasted) }, school, origin, new PreviewForm());
    if (!preview.read.packed) return refuse(preview.read.list.errors);
    const draft = newDraft(origin?.id ?? null, preview.read.packed);
    await this.showPreview(response, teacher, draft, preview, await this.review(preview.request));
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
    const origins = await this.teacherLinks.originsOf(teacher);
    const origin = origins.find(({ id }) => id === draft.origin);
    if (draft.origin ? !origin : origins.length) throw new Refusal(IMPORT_REFUSALS.PREVIEW_EXPIRED);
    const preview = await this.read({ packed: draft.packed }, school, origin, new PreviewForm(body));
    const { form, request } = preview;
    if (!form.wantsImport) return this.showPreview(response, teacher, draft, preview, await this.review(request));

    const missing = (review: Review) => form.missingConfirmations(school.uai, request.list, review);
    const isAsShown = async (review: Review) => (await fingerprintOf(review)) === form.fingerprint;
    const id = uuidOf(draft.id + form.fingerprint, uuidOf.URL);
    const { applied, review } = await this.imports.apply(request, {
      id,
      actor: teacher.id,
      accepts: async (latest) => (await isAsShown(latest)) && !hasErrors(missing(latest)),
    });
    if (applied) return redirect(response, `/schools/${school.uai}/history?done=${id}`);
    const trouble =
      review.errors.length || (await isAsShown(review))
        ? { status: 422, missing: missing(review) }
        : { status: 409, stale: true };
    await this.showPreview(response, teacher, draft, preview, review, trouble);
  }

  private async read(
    input: ReadJob['input'],
    { uai }: School,
    origin: Origin | undefined,
    form: PreviewForm,
  ): Promise<Preview> {
    const { columns, lines, className, corrections, answers, wholeSchool, replaceLogins, acceptsLikely, keptApart } =
      form;
    const knownLogins = await this.imports.knownLogins(uai, origin);
    const read = await this.reader.read({
      input,
      options: { kind: origin ? 'ent' : 'classic', uai, columns, lines, className, corrections, knownLogins },
      keep: true,
    });
    read.list.errors.push(...form.faults.map((message): Issue => ({ line: null, code: 'UNKNOWN_COLUMNS', message })));
    return {
      form,
      read,
      request: {
        uai,
        origin,
        list: read.list,
        answers,
        assumes: false,
        wholeSchool,
        replaceLogins,
        acceptsLikely,
        keptApart,
      },
    };
  }

  /** When most lines have a known name and a new login, the ENT has changed: moving the accounts is proposed. */
  private async review(request: ImportRequest): Promise<Review> {
    const review = await this.imports.review(request);
    if (request.replaceLogins !== undefined || review.movable < 2 || review.movable <= request.list.pupils.length / 2)
      return review;
    request.replaceLogins = true;
    return this.imports.review(request);
  }

  private showUpload(
    response: Response,
    { entSince }: School,
    origins: Origin[],
    refused?: { errors: Issue[]; pasted: string },
  ): void {
    const obstacle = !origins.length && entSince ? ENT_SCHOOL.message : null;
    const limit = { bytes: MAX_BYTES, message: fileTooLarge().message };
    const data = {
      origins,
      severalOrigins: origins.length > 1,
      obstacle,
      limit,
      pasted: refused?.pasted,
      returnPath: refused && `${String(response.locals.schoolPath)}/import`,
      errors: issueList(refused?.errors ?? []),
    };
    sendPage(response, 'upload', data, { status: refused ? 422 : 200 });
  }

  private async showPreview(
    response: Response,
    teacher: SignedInTeacher,
    draft: Draft,
    { form, read, request }: Preview,
    review: Review,
    trouble?: { status: number; stale?: boolean },
  ): Promise<void> {
    const view = previewView(review, read, form, request.origin ? 'ent' : 'classic');
    const data = {
      ...view,
      ...trouble,
      fingerprint: await fingerprintOf(review),
      form,
      // What was agreed to has changed, so the UAI is typed again.
      typedUai: trouble?.stale ? '' : form.typedUai,
      origin: request.origin,
      returnPath: `${String(response.locals.schoolPath)}/import`,
      lacksLogins:
        request.origin &&
        request.list.columns.login === undefined &&
        review.errors.some(({ code, line }) => !line && (code === 'WRONG_FILE' || code === 'UNKNOWN_COLUMNS')) &&
        !request.list.namesSchool,
      logins:
        request.replaceLogins === undefined
          ? null
          : { replaced: request.replaceLogins, isNewEnt: review.comesFromAnotherEnt },
      draft: this.drafts.seal(draft, teacher.id, request.uai),
    };
    sendPage(response, 'preview', data, { status: trouble?.status ?? (view.blocked ? 422 : 200) });
  }
}
