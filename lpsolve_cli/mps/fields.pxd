from lpsolve_cli.mps.layout cimport Line, Record, Text

cdef const char* split_line(const char* start, Line* line) noexcept
cdef bint place_free(Line* line, int first, bint has_owner, Record* record) noexcept
cdef bint place_fixed(Line* line, bint as_displayed, Record* record) noexcept
cdef bint spells(Text text, const char* keyword) noexcept
cdef double parse_number(Text text) except? -1.0
