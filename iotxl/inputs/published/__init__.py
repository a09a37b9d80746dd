"""Reading a table in its publisher's own layout. Labels only propose and name: the arithmetic decides.

| Step | Modules |
|---|---|
| 1. Cut each sheet into labelled numbers (a `frame`) | `survey`, `stubs`, `row_kinds`, `regions`, `wide`, `long` |
| 2. Find the lines that add up others | `totals` |
| 3. Propose which rows and columns are the sectors | `matching`, `pairing` |
| 4. Find the other lines that make sales equal costs | `sides`, `signs`, `reading` |
| 5. Leave out workings, and keep only symmetric tables | `edges`, `crops`, `kinds`, `search` |
| 6. Sort the lines into blocks | `words`, `evidence`, `supply_rows`, `blocks`, `final_users`, `import_matrix` |
| 7. Make the table, check it against the file's totals, and say what was done | `account`, `printed`, `notes` |

`choosing` runs these steps and picks among a book's tables. `questions` and `refusals` word what stops it. `overrides`
takes the ranges that a user gives for some blocks, and `given` checks a table whose ranges were all given.
`titles` finds the year and the units, and `import_sheets` an import matrix that stands apart from its table.
"""
