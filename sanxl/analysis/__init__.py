"""Judging plans on fresh scenarios: scores, proofs, risks, frontiers and comparisons."""
