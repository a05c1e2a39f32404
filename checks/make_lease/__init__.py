"""Writes a synthetic lease of any size: a DEM, stands, rivers, bogs, a reserve, a road and a landing.

The same options give the same files. The bench's figures rest on that, so keep every random draw and its order.
"""
