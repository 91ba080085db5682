# What the lines of a section hold.
cdef enum:
    OBJECTIVE, ROWS, BOUNDS, LIST, NOTHING

# What was read last.
cdef enum:
    IDLE  # a whole statement
    OPENED  # what comes before the first term
    SIGNED
    NUMBERED  # a coefficient, or a constant: the next token tells
    MULTIPLIED
    NAMED
    COMPARED
    CLOSED  # the right-hand side

cdef enum:
    MAX_SIGNS = 2  # programs write "+ -3 x"
