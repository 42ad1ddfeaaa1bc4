"""Speed as ratios to peers, from one run: python -m benchmarks"""
