"""Times and peak memory, beside baselines from the same run: ``python -m benchmarks``."""
