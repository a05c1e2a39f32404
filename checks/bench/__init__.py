"""Measures the plans, the time and the memory of lesovoz, and prints the tables of docs/performance.md."""
