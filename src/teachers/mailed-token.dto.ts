import { TextField } from '../platform';

/** What a mailed link carries, and what the button on its page sends. */
export class MailedTokenDto {
  @TextField() token!: string;
}
