type Constructor = new (...args: unknown[]) => object

/**
 * A function that acts as the class, but can also be called without `new`, as in the `Route.call(this)` of a
 * subclass made with `util.inherits`. The class must not need its constructor to run.
 */
export function callable<Class extends abstract new () => object>(original: Class): Class {
  function Route(): void {}
  Route.prototype = original.prototype as object
  Object.defineProperty(original.prototype, 'constructor', { value: Route })
  return Object.setPrototypeOf(Route, original) as Class
}

/** A subclass from an object of members, which may bring its own `constructor`. */
export function subclass(Parent: Constructor, members: object, statics: object): Constructor {
  function Extended(this: object, ...args: unknown[]): unknown {
    return new.target ? Reflect.construct(Parent, args, new.target) : Reflect.apply(Parent, this, args)
  }
  const Child = (Object.hasOwn(members, 'constructor') ? members.constructor : Extended) as Constructor
  Child.prototype = Object.create(Parent.prototype as object, {
    ...Object.getOwnPropertyDescriptors(members),
    constructor: { value: Child, writable: true, configurable: true },
  }) as object
  Object.setPrototypeOf(Child, Parent)
  return Object.assign(Child, statics, { __super__: Parent.prototype as object })
}

export function isKindOf(Class: abstract new () => unknown, Base: abstract new () => unknown): boolean {
  return Class === Base || Class.prototype instanceof Base
}
