"""Giving the data back to a Keystone. Our stores are only read.

`reading.read` takes the records into a `Plan`. `resources`, `people`, `delegations`, `directories` and `federation`
turn each into rows of Keystone's tables, and `writing` stores those that Keystone's database takes.
"""
