"""`python -m benchmarks` reruns the figures of docs/performance.md."""
