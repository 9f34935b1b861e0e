import { Controller, Get, Query } from '@nestjs/common';
import { SchoolPicker, type PickedSchool } from './school-picker';

/** Public data: a school's name, for forms to show while its UAI is typed. */
@Controller('directory')
export class DirectoryController {
  constructor(private readonly picker: SchoolPicker) {}

  @Get()
  async describe(@Query('uai') uai: unknown): Promise<Partial<PickedSchool>> {
    const { schools, error } = await this.picker.read({ uai });
    return schools[0] ?? { error };
  }
}
