"""Dynamic programming, as in the paper's section 4 and appendix A1."""

from sanxl.solvers.dp.search import METHOD

__all__ = ["METHOD"]
