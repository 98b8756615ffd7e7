"""The methods that search for a plan, and the scoring that judges them all."""
