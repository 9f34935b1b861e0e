import { Body, Controller, Get, Post, UploadedFile } from '@nestjs/common';
import type { Express } from 'express';
import { v5 as uuidOf } from 'uuid';
import { Refusal } from '../../basics';
import type { Origin, School } from '../../establishments';
import {
  csvDownload,
  hasErrors,
  pagesIn,
  readDto,
  redirect,
  TextField,
  type FormErrors,
  type Page,
  type Reply,
} from '../../platform';
import { CurrentSchool, ForSchoolTeachers } from '../../school-pages';
import { CurrentTeacher, TeacherLinksService, type SignedInTeacher } from '../../teachers';
import { fileTooLarge, MAX_BYTES } from '../formats/limits';
import { ImportService } from '../import.service';
import type { Issue } from '../issue';
import { fingerprintOf } from '../plan/fingerprint';
import { ENT_SCHOOL, type Review } from '../plan/review';
import { IMPORT_REFUSALS } from '../refusals';
import { issueList, previewView } from './preview-view';
import { PreviewDto } from './preview.dto';
import { Previews, type Preview } from './previews';
import { TakesUpload } from './upload.interceptor';
import { newUpload, Uploads, type Upload } from './uploads';

const page = pagesIn(__dirname);

const NOTHING_SENT: Issue = { line: null, code: 'EMPTY_FILE', message: 'Choisissez un fichier, ou collez des lignes.' };
const TWO_LISTS: Issue = {
  line: null,
  code: 'WRONG_FILE',
  message: 'Vous avez choisi un fichier et collé des lignes. Envoyez l’un ou l’autre.',
};

class UploadDto {
  @TextField() pasted!: string;
  @TextField() origin!: string;
}

/** Why a preview is shown again instead of being applied. */
interface NotApplied {
  status: number;
  /** The confirmations that the teacher has not given. */
  missing?: FormErrors;
  /** The school has changed since the preview was shown. */
  stale?: boolean;
}

/** A teacher linked to an ENT imports that ENT's logins; any other teacher makes a classic import. */
@Controller('schools/:uai/import')
export class ImportController {
  constructor(
    private readonly teacherLinks: TeacherLinksService,
    private readonly previews: Previews,
    private readonly imports: ImportService,
    private readonly uploads: Uploads,
  ) {}

  @Get()
  @ForSchoolTeachers()
  async show(@CurrentSchool() school: School, @CurrentTeacher() teacher: SignedInTeacher): Promise<Reply> {
    return uploadPage(school, await this.teacherLinks.originsOf(teacher));
  }

  @Get('template.csv')
  @ForSchoolTeachers()
  async downloadTemplate(@CurrentSchool() { uai }: School, @CurrentTeacher() teacher: SignedInTeacher): Promise<Reply> {
    const origins = await this.teacherLinks.originsOf(teacher);
    const login = origins.length ? ['login ENT'] : [];
    return csvDownload(`modele-${uai}.csv`, [[...login, 'nom', 'prénom', 'classe', 'code RNE']]);
  }

  @Post()
  @ForSchoolTeachers()
  @TakesUpload()
  async upload(
    @CurrentSchool() school: School,
    @CurrentTeacher() teacher: SignedInTeacher,
    @Body() { pasted, origin: originId }: UploadDto,
    @UploadedFile() file?: Express.Multer.File,
  ): Promise<Reply> {
    const origins = await this.teacherLinks.originsOf(teacher);
    const origin = origins.find(({ id }) => id === originId) ?? origins[0];
    const refuse = (errors: Issue[]) => uploadPage(school, origins, { errors, pasted });
    // The page itself says why this teacher cannot import.
    if (!origin && school.entSince) return refuse([]);
    if (file && pasted.trim()) return refuse([TWO_LISTS]);
    if (!file && !pasted.trim()) return refuse([NOTHING_SENT]);

    const bytes = file?.buffer ?? Buffer.from(pasted);
    const noChoicesYet = readDto(PreviewDto);
    const preview = await this.previews.read({ bytes }, school.uai, origin, noChoicesYet);
    if (!preview.read.packed) return refuse(preview.read.list.errors);
    const upload = newUpload(origin?.id ?? null, preview.read.packed);
    return this.previewPage(teacher, upload, preview, await this.previews.review(preview));
  }

  /** A preview lives in its form, so its address alone leads back to the start. */
  @Get('preview')
  @ForSchoolTeachers()
  startAgain(@CurrentSchool() { uai }: School): Reply {
    return redirect(`/schools/${uai}/import`);
  }

  /** Shows the preview again under the teacher's choices, or applies it. */
  @Post('preview')
  @ForSchoolTeachers()
  @TakesUpload()
  async decide(
    @CurrentSchool() { uai }: School,
    @CurrentTeacher() teacher: SignedInTeacher,
    @Body() choices: PreviewDto,
  ): Promise<Reply> {
    const upload = this.uploads.open(choices.draft, teacher.id, uai);
    const origins = await this.teacherLinks.originsOf(teacher);
    const origin = origins.find(({ id }) => id === upload.origin);
    const haveLinksChanged = upload.origin ? !origin : origins.length > 0;
    if (haveLinksChanged) throw new Refusal(IMPORT_REFUSALS.PREVIEW_EXPIRED);

    const preview = await this.previews.read({ packed: upload.packed }, uai, origin, choices);
    if (choices.step === 'import') return this.apply(teacher, upload, preview);
    return this.previewPage(teacher, upload, preview, await this.previews.review(preview));
  }

  /** Applies the import only if it is still what the teacher saw, and they have given the confirmations that it needs. */
  private async apply(teacher: SignedInTeacher, upload: Upload, preview: Preview): Promise<Reply> {
    const { choices, request } = preview;
    const missingFor = (review: Review) => choices.missingConfirmations(request.uai, request.list, review);
    const isAsShown = async (review: Review) => (await fingerprintOf(review)) === choices.fingerprint;
    // Both requests of a double click give the same id, and so make one import.
    const id = uuidOf(upload.id + choices.fingerprint, uuidOf.URL);
    const { applied, review } = await this.imports.apply(request, {
      id,
      actor: teacher.id,
      accepts: async (latest) => (await isAsShown(latest)) && !hasErrors(missingFor(latest)),
    });
    if (applied) return redirect(`/schools/${request.uai}/history?done=${id}`);

    const isStale = !review.errors.length && !(await isAsShown(review));
    const notApplied = isStale ? { status: 409, stale: true } : { status: 422, missing: missingFor(review) };
    return this.previewPage(teacher, upload, preview, review, notApplied);
  }

  private async previewPage(
    teacher: SignedInTeacher,
    upload: Upload,
    preview: Preview,
    review: Review,
    notApplied?: NotApplied,
  ): Promise<Page> {
    const { uai } = preview.request;
    const view = previewView(preview, review);
    const data = {
      ...view,
      ...notApplied,
      fingerprint: await fingerprintOf(review),
      // What was agreed to has changed, so the UAI is typed again.
      typedUai: notApplied?.stale ? '' : preview.choices.confirmUai,
      returnPath: `/schools/${uai}/import`,
      draft: this.uploads.seal(upload, teacher.id, uai),
    };
    return page('preview', data, { status: notApplied?.status ?? (view.blocked ? 422 : 200) });
  }
}

function uploadPage({ uai, entSince }: School, origins: Origin[], refused?: { errors: Issue[]; pasted: string }): Page {
  const data = {
    origins,
    severalOrigins: origins.length > 1,
    obstacle: !origins.length && entSince ? ENT_SCHOOL.message : null,
    limit: { bytes: MAX_BYTES, message: fileTooLarge().message },
    pasted: refused?.pasted,
    returnPath: refused && `/schools/${uai}/import`,
    errors: issueList(refused?.errors ?? []),
  };
  return page('upload', data, { status: refused ? 422 : 200 });
}
