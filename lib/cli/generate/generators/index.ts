import type { Generator } from '../recipe.js'
import { auth } from './auth.js'

export const GENERATORS: Record<'auth', Generator> = { auth }

export type GeneratorName = keyof typeof GENERATORS
