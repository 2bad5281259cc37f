"""The reductions, a file each. `docs/formulations.md` proves that none changes the optimum."""
