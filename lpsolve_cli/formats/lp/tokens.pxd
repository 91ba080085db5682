from lpsolve_cli.formats.text cimport Text

cdef enum:
    LINE_END, NUMBER, NAME, SIGN, AT_MOST, AT_LEAST, EQUAL, COLON, TIMES, STRAY

cdef struct Token:
    int kind
    Text text
    double value  # of a number, or 1 or -1 for a sign
    Text digits  # of a number that its double does not give back

cdef int scan(const char* at, bint spaced, Token* token) except -1
cdef const char* scan_label(const char* at, Text* label) noexcept

cdef inline bint is_comparison(int kind) noexcept:
    return kind == AT_MOST or kind == AT_LEAST or kind == EQUAL
