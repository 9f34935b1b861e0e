import { normaliseAccountName } from '../basics';
import { TextField } from '../platform';

/** A phone's keyboard may add spaces around the @. */
export const cleanAddress = (typed: string) => normaliseAccountName(typed).replace(/ ?@ ?/, '@');

/** Which addresses are accepted depends on a setting, so `SignUpForms.addressError` checks it. */
export class AddressDto {
  @TextField(cleanAddress) email!: string;
}
