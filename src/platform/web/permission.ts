import { Injectable, SetMetadata, type CanActivate, type ExecutionContext, type Type } from '@nestjs/common';
import { ModuleRef, Reflector } from '@nestjs/core';
import { handlerName } from './request';
import { routeMistake } from './route-mistake';

const PERMISSION = 'permission';

type Access = Type<CanActivate> | 'anyone';

/** Lets in whomever this guard accepts. The guard must be a provider of some module. */
export const Permission = (guard: Type<CanActivate>) => SetMetadata<string, Access>(PERMISSION, guard);

export const ForAnyone = () => SetMetadata<string, Access>(PERMISSION, 'anyone');

/** Applies the permission that stands on a route. A route that has none lets nobody in. */
@Injectable()
export class PermissionGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly modules: ModuleRef,
  ) {}

  canActivate(context: ExecutionContext): ReturnType<CanActivate['canActivate']> {
    const access = this.reflector.get<Access | undefined>(PERMISSION, context.getHandler());
    if (!access)
      throw routeMistake(`${handlerName(context)} needs a permission, such as @ForTeachers() or @ForAnyone()`);
    if (access === 'anyone') return true;
    return this.modules.get(access, { strict: false }).canActivate(context);
  }
}
