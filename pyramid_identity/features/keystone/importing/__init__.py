"""Taking over a Keystone's data. Its database and files are only read.

`planning.read` turns them into a `Plan`, which holds the records and the report; `writing` stores the records.
"""
