/** A step that lets every request through. It tells readers, and `waypost check`, that a route is open on purpose. */
export function allowAnyone(): void {}
