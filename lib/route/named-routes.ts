/** The routes of `app/routes.ts`, by name. `waypost types` fills it in; until then any name compiles. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface NamedRoutes {}

/** The name of a route. */
export type RouteName = [keyof NamedRoutes] extends [never] ? string : keyof NamedRoutes

/** One path of a name: its parameters, and the fields of a record that can stand for them, if they differ. */
interface NamedPath {
  params: string
  fields?: string
}

type PathsOf<Name> = Name extends keyof NamedRoutes ? Extract<NamedRoutes[Name], NamedPath> : never

type Segment = string | number | bigint | boolean | Date | { toHexString(): string }

type Needs<Path extends NamedPath> = Path extends unknown
  ? | Record<Path['params'], Segment>
    | (Record<Path['params'], Segment> & Record<string, unknown>)
    | (Path extends { fields: string } ? Record<Path['fields'], Segment> & { toJSON(): unknown } : never)
  : never

type Bare<Path extends NamedPath> = Path extends { params: never } ? Path : never

/** What `pathTo` takes after the name. */
export type LinkArguments<Name> = Name extends keyof NamedRoutes
  ? [Bare<PathsOf<Name>>] extends [never]
    ? [params: Needs<PathsOf<Name>>]
    : [params?: object]
  : [params?: object]

type Filled<Path extends NamedPath> = Path extends unknown ? Record<Path['params'], string> : never

/** The path parameters of a named route. Those that only some of its paths have are optional. */
export type ParamsOf<Name extends RouteName> = [RouteName] extends [Name]
  ? Record<string, string>
  : Name extends keyof NamedRoutes
    ? Filled<PathsOf<Name>> & Partial<Record<PathsOf<Name>['params'], string>>
    : Record<string, string>
