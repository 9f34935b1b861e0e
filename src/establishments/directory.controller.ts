import { Controller, Get, Query } from '@nestjs/common';
import { ForAnyone, json, ListField, type Reply } from '../platform';
import { SchoolPicker } from './school-picker';

class UaiDto {
  @ListField() uai!: string[];
}

/** Public data: a school's name, for forms to show while its UAI is typed. */
@Controller('directory')
export class DirectoryController {
  constructor(private readonly picker: SchoolPicker) {}

  @Get()
  @ForAnyone()
  async describe(@Query() { uai }: UaiDto): Promise<Reply> {
    const { schools, error } = await this.picker.check({ uai, search: '', step: '' });
    return json(schools[0] ?? { error });
  }
}
