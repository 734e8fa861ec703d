import { Route, type App } from 'waypost'

declare const app: App, name: string

export class Show extends Route<'posts/show'> {
  override model(): (string | undefined)[] {
    return [this.pathTo('anything'), this.pathTo(name, { id: 1 }), app.pathTo(name, this), this.params().any]
  }
}
