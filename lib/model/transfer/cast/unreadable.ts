/** Why a text cannot be read as its type. The caster adds the line, the field and the text. */
export class Unreadable {
  constructor(
    readonly code: string,
    readonly problem: string,
  ) {}
}
