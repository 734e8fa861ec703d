const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/))

const KEYWORDS = words(`
  arguments await break case catch class const continue debugger default delete do else enum eval export extends
  false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield`)

// A class of one of these names would hide what the generated files, or any code beside them, rely on.
const CLASSES = words(`
  Array Boolean Date Error Function Number Object Promise Resource ResourceRoute Route String Symbol TestContext`)

// Handlebars reads these as literals, and the default routes give every nested view a `parent`.
const VIEW_KEYS = words('constructor else false null parent prototype q this true undefined')

// Windows has no files of these names, with any extension.
const DEVICES = /^(con|prn|aux|nul|com\d|lpt\d)$/

/** Whether it cannot name a variable or a function. */
export function isReservedWord(name: string): boolean {
  return KEYWORDS.has(name)
}

export function isReservedClass(name: string): boolean {
  return CLASSES.has(name)
}

export function isReservedInViews(key: string): boolean {
  return VIEW_KEYS.has(key)
}

export function isReservedFile(name: string): boolean {
  return DEVICES.test(name)
}
