"""Reading a table in its publisher's own layout.

`wide` and `long` turn a sheet into frames of numbers with labelled lines. In a frame, `totals` finds the lines that
add up others, `pairing` proposes which rows and columns are the sectors, and `signs` finds the remaining lines that
make sales equal costs. `reading` runs those three, `blocks` sorts the result into Z, F, L, M and T, and `search`
chooses among a book's tables. Labels (`words`) only propose and name: the arithmetic decides.
"""
