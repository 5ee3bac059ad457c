"""tline beside its peers and beside the hardware's limits. See docs/performance.md."""
