"""How the work is run: compilation, threads, joblib, BLAS and progress."""
