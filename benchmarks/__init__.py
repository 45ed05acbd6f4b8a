"""Each row of docs/performance.md, measured beside its peer in one run."""
