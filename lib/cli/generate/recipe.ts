import type { Edit } from './edits.js'
import type { Project } from './project.js'

/** What a generator would do to an app. */
export interface Recipe {
  files: Map<string, string>
  edits: Edit[]
  /** What to tell the user afterwards. */
  notes: string[]
}

/** The command line of a generator. */
export interface Order {
  name: string
  fields: string[]
  method?: string
  path?: string
  on?: 'member' | 'collection'
  force?: boolean
  dryRun?: boolean
  /** The recipe is wanted for `destroy`, so what the generator once wrote is not the user's own. */
  undoing?: boolean
}

export interface Generator {
  /** The same for every spelling of one name. It is a safe relative path. */
  identify(name: string): string
  plan(project: Project, order: Order): Recipe | Promise<Recipe>
}

export function combine(...parts: Partial<Recipe>[]): Recipe {
  return {
    files: new Map(parts.flatMap(({ files = [] }) => [...files])),
    edits: parts.flatMap(({ edits = [] }) => edits),
    notes: parts.flatMap(({ notes = [] }) => notes),
  }
}
