"""Scenarios, and the compiled kernel that prices a plan on them."""
