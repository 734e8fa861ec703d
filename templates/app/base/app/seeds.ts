// `npx waypost db seed` runs this in one transaction. Import your models, and insert what the app starts with.
export default async function seed() {}
