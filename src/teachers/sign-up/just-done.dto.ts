import { TextField } from '../../platform';

/** Says what the last action was, for a page that has no teacher's account yet, and so no page state. */
export class JustDoneDto {
  @TextField() done!: string;
}
