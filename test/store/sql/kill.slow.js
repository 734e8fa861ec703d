import { describeSqlStores } from '../../support/sql-stores.js'
import { survivesKills } from './kill.js'

describeSqlStores('SIGKILL during writes', (place) => {
  it('loses no resolved write and leaves no half transaction, 20 times over', () => survivesKills(place, 20))
})
