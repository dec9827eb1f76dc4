"""The benchmark; docs/performance.md describes what it measures."""
