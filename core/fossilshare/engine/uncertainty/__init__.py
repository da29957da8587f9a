"""First-order propagation, budgets, Monte Carlo and sums over samples."""
