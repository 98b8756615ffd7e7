"""The Windows download for people without Python: packing it, installing it and removing it."""
