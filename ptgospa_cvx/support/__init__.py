"""What every package may use: arrays, processes, signals, atomic writes and small text tables."""
