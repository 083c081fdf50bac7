"""The figures of docs/performance.md. From the repository's folder: python -m benchmarks [--quick]."""
