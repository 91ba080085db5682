"""The headline: lpsolve against HiGHS and Clp."""
