"""How the work is run: compilation, threads, joblib and progress."""
