import type { Generator } from '../recipe.js'
import { auth } from './auth.js'
import { migration } from './migration.js'
import { model } from './model.js'
import { resource } from './resource.js'
import { route } from './route.js'
import { scaffold } from './scaffold.js'
import { step } from './step.js'

export const GENERATORS = { auth, migration, model, resource, route, scaffold, step } satisfies Record<
  string,
  Generator
>

export type GeneratorName = keyof typeof GENERATORS
