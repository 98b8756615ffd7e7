"""Dynamic programming, as in the paper's section 4 and appendix A1."""
