import type { Instance, RelationsOf, TargetOf } from './field-types.js'

type Names<C> = keyof RelationsOf<C> & string
type Next<C, Name extends Names<C>> = TargetOf<RelationsOf<C>[Name]>

/** `Path` itself if it names relations all the way, and otherwise the paths that could have been meant. */
export type IncludePath<C, Path extends string> =
  Path extends Names<C>
    ? Path
    : Path extends `${infer Name extends Names<C>}.${infer Rest}`
      ? `${Name}.${IncludePath<Next<C, Name>, Rest>}`
      : Names<C>

/** Written so that the compiler infers `Path` from the argument, and then checks it. */
export type Checked<C, Path extends string> = Path extends IncludePath<C, Path> ? Path : IncludePath<C, Path>

type Head<Path> = Path extends `${infer Name}.${string}` ? Name : Path
type Tail<Path, Name extends string> = Path extends `${Name}.${infer Rest}` ? Rest : never

/** The properties that including these paths adds to a record. */
export type Included<C, Path extends string> = [Path] extends [never]
  ? unknown
  : {
      [Name in Head<Path> & Names<C>]: RelationsOf<C>[Name] extends { kind: 'hasMany' }
        ? With<Next<C, Name>, Tail<Path, Name>>[]
        : With<Next<C, Name>, Tail<Path, Name>> | null
    }

/** A record with relations included: `With<typeof Post, 'comments.author'>`. */
export type With<C, Path extends string> = Instance<C> & Included<C, Path>
